"""Monitors, each sampled by a thread of its own in a frame's first pass, and what the player's page shows of them."""

from collections.abc import Iterable
from typing import NamedTuple, Protocol, TypeAlias

from vid2prog.program.model import Monitor, Project, Value
from vid2prog.program.outside import slider_of
from vid2prog.program.text import script_text
from vid2prog.program.tree import data_named
from vid2prog.program.values import Datum, to_text
from vid2prog.runtime.actor import Actor
from vid2prog.runtime.code import Compiles, Operation, Reporter, Role, Script
from vid2prog.runtime.meter import Meter
from vid2prog.runtime.thread import BaseThread


def list_text(items: Iterable[Datum]) -> str:
    """A list's monitor keeps the items apart, which the reporter does not, and rounds none of them."""
    return repr([to_text(item) for item in items])


class ListReading(NamedTuple):
    """A list's monitor, which does not always show the list as it was when sampled.

    Scratch hands the monitor a copy of a list that has changed since the last sample, and otherwise the list itself.
    The page draws it at the end of a frame in which it has got another one, or has appeared. By then the list itself
    may have changed again.
    """

    # None while the monitor holds the list itself.
    copy: str | None = None
    # None if the page is to draw it anew.
    drawn: str | None = None
    has_changed: bool = True

    def sampled(self, items: list[Datum]) -> "ListReading":
        if self.has_changed:
            return ListReading(list_text(items), None, False)
        return self if self.copy is None else ListReading(None, None, False)

    def before_emptying(self, items: list[Datum]) -> "ListReading":
        """To delete all items is to start another list, which Scratch does not count as a change."""
        return self._replace(copy=list_text(items)) if self.copy is None else self

    def text(self, items: list[Datum]) -> str:
        return self.drawn or self.copy or list_text(items)


# What a monitor was last given. Until then it is None, and the monitor shows its saved value.
Sample: TypeAlias = Value | ListReading | None


class Watched(Protocol):
    """What a monitor needs of the machine."""

    stage: Actor
    sprites: dict[str, Actor]
    shown: list[bool]
    readings: list[Sample]
    compiler: Compiles
    meter: Meter


class Display(NamedTuple):
    """A shown monitor. The value of a list's is its text."""

    gauge: "Gauge"
    caption: str
    value: Value


def caption_of(project: Project, monitor: Monitor) -> str:
    """The monitor's name in a trace."""
    owner, data = project.sprite(monitor.sprite) or project.stage, data_named(monitor.reporter)
    variable = owner.variable(data[0], is_list=data[1]) if data else None
    name = variable.label if variable else script_text((monitor.reporter,))[1:-1]
    sprite = "Stage" if monitor.is_of_the_stage else monitor.sprite
    return (f"{sprite}: " if sprite else "") + (monitor.caption or name)


class Gauge:
    """A monitor's fixed part. Whether it shows, and what, is in `Machine.shown` and `Machine.readings`."""

    def __init__(self, project: Project, index: int, sample: Operation) -> None:
        self.monitor = monitor = project.monitors[index]
        self.index = index
        self.is_variable = monitor.reporter.opcode == "data_variable"
        # One that belongs to no target is sampled in the name of the editing target.
        self.is_hosted = monitor.sprite is None and not monitor.is_of_the_stage
        self.is_list = monitor.is_of_a_list
        # That of its variable or list, if it shows one.
        self.name = monitor.reporter.option("LIST" if self.is_list else "VARIABLE")
        self.switches = monitor.switches if self.is_variable or self.is_list else ()
        self.slider = slider_of(monitor)
        self.caption = self.saved_caption = caption_of(project, monitor)
        if monitor.former_sprite and monitor.sprite:
            self.saved_caption = monitor.former_sprite + self.caption.removeprefix(monitor.sprite)
        saved = monitor.saved_value
        self.saved_value = list_text(saved) if isinstance(saved, tuple) else saved
        # Compiled for each target that samples it, since that decides where a name is looked up.
        self._reporters: dict[Role, Reporter] = {}
        self.script = Script((monitor.reporter,), -1 - index, [sample], [monitor.reporter], [0])

    def owner(self, machine: Watched) -> Actor:
        """The target whose variable, list or property it shows."""
        return machine.sprites.get(self.monitor.sprite or "", machine.stage)

    def items(self, machine: Watched) -> list[Datum]:
        return self.owner(machine).lists[self.name]

    def sample(self, machine: Watched, thread: BaseThread) -> None:
        value: Sample
        if self.is_list:
            last, items = machine.readings[self.index], self.items(machine)
            reading = last if isinstance(last, ListReading) else ListReading()
            if reading.has_changed:
                machine.meter.note(len(items))
            value = reading.sampled(items)
        elif self.is_variable:
            value = self.owner(machine).variables[self.name]
        else:
            role = thread.actor.role
            if role not in self._reporters:
                self._reporters[role] = machine.compiler.reporter(role, self.monitor.reporter)
            value = self._reporters[role](thread)
        # JavaScript's `undefined` leaves a monitor as it was.
        if value is not None:
            machine.readings[self.index] = value

    def keep_drawing(self, machine: Watched) -> None:
        """Between two frames, notes what the page drew of a list. That stays for as long as the monitor is shown."""
        reading = machine.readings[self.index]
        if isinstance(reading, ListReading):
            drawn = reading.text(self.items(machine)) if machine.shown[self.index] else None
            machine.readings[self.index] = ListReading(reading.copy, drawn, reading.has_changed)

    def display(self, machine: Watched) -> Display:
        reading = machine.readings[self.index]
        if reading is None:
            return Display(self, self.saved_caption, self.saved_value)
        value = reading.text(self.items(machine)) if isinstance(reading, ListReading) else reading
        return Display(self, self.caption, value)
