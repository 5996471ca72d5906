"""Monitors, each sampled by a thread of its own in a frame's first pass."""

from vid2prog.program.model import Monitor, Project
from vid2prog.program.outside import slider_of
from vid2prog.program.text import script_text
from vid2prog.program.tree import data_named
from vid2prog.program.values import to_text
from vid2prog.runtime.code import Operation, Script
from vid2prog.runtime.thread import BaseThread


def caption_of(project: Project, monitor: Monitor) -> str:
    """The monitor's name in a trace."""
    owner, data = project.sprite(monitor.sprite) or project.stage, data_named(monitor.reporter)
    variable = owner.variable(data[0], is_list=data[1]) if data else None
    name = variable.label if variable else script_text((monitor.reporter,))[1:-1]
    return (f"{monitor.sprite}: " if monitor.sprite else "") + (monitor.caption or name)


class Gauge:
    """A monitor's fixed part. Whether it shows, and what, is in `Machine.shown` and `Machine.readings`."""

    def __init__(self, project: Project, index: int, sample: Operation) -> None:
        self.monitor = monitor = project.monitors[index]
        self.index = index
        self.is_variable = monitor.reporter.opcode == "data_variable"
        self.data = data_named(monitor.reporter)
        self.slider = slider_of(monitor)
        self.caption = caption_of(project, monitor)
        self.script = Script((monitor.reporter,), -1 - index, [sample], [monitor.reporter], [0])

    def read(self, thread: BaseThread) -> str:
        if self.data and self.data[1]:
            # A list monitor keeps its items apart, which the reporter does not.
            return repr([to_text(item) for item in thread.actor.lists[self.data[0]]])
        if self.script.predicate is None:
            self.script.predicate = thread.machine.compiler.reporter(thread.actor.role, self.monitor.reporter, to_text)
        reading: str = self.script.predicate(thread)
        return reading
