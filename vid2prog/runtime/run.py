"""Runs a project in a world."""

import copy
from collections.abc import Callable, Collection, Iterable

from vid2prog.program.model import Project
from vid2prog.program.values import to_text
from vid2prog.runtime.actor import Actor
from vid2prog.runtime.compiler import Compiler
from vid2prog.runtime.fork import fork
from vid2prog.runtime.inputs import deliver
from vid2prog.runtime.lens import Axis
from vid2prog.runtime.machine import Machine
from vid2prog.runtime.senses import Scene, Senses
from vid2prog.runtime.trace import Entries, Frame, Trace, on_page
from vid2prog.runtime.world import Event, World


class Run:
    """An endless iterator over frames 0, 1, 2 and so on. `axes` asks for the parts of a frame that cost time."""

    def __init__(
        self,
        project: Project,
        world: World,
        senses: Callable[[Scene], Senses] | None = None,
        axes: Collection[Axis] = (),
        compiler: Compiler | None = None,
    ) -> None:
        self.machine = Machine(project, compiler or Compiler(log_steps=Axis.STEPS in axes), world.seed, senses)
        self.machine.events = [] if Axis.EVENTS in axes else None
        self.machine.steps = [] if Axis.STEPS in axes else None
        self._passes = world.passes
        self._with_data = Axis.DATA in axes
        self._started = False
        self._inputs: dict[int, list[Event]] = {}
        for event in world.inputs:
            self._inputs.setdefault(event.frame, []).append(event)

    def __iter__(self) -> "Run":
        return self

    def __next__(self) -> Frame:
        if self._started:
            self.step(self._inputs.get(self.machine.frame + 1, ()))
        self._started = True
        return self.observe()

    def step(self, events: Iterable[Event]) -> None:
        """Runs the next frame with these events, in place of the world's."""
        machine = self.machine
        for log in (machine.events, machine.steps):
            if log:
                log.clear()
        if machine.frame == 0:
            machine.green_flag()
        machine.begin_frame()
        for event in events:
            deliver(machine, event)
        machine.begin_step()
        for _ in range(self._passes):
            if not machine.run_pass():
                break

    def fork(self) -> "Run":
        """A run that goes on from here by itself."""
        twin = copy.copy(self)
        twin.machine = fork(self.machine)
        return twin

    def trace(self, frames: int) -> Trace:
        """Frames 0 to `frames`."""
        return Trace(tuple(next(self) for _ in range(frames + 1)), tuple(self.machine.approximate.items()))

    def observe(self) -> Frame:
        machine = self.machine
        sprites, bubbles = [], []
        for layer in machine.layers.drawn:
            if isinstance(layer, Actor):
                sprites.append(layer.state())
            else:
                bubbles.append((layer.speaker.role.name, layer.speaker.clone, len(sprites)))
        monitors, readouts, rounded = self._shown() if any(machine.shown) else ((), (), ())
        return Frame(
            machine.stage.costume,
            machine.stage.effects,
            tuple(sprites),
            monitors,
            readouts,
            tuple(machine.marks),
            tuple(bubbles),
            machine.frame > 0 and machine.is_idle() and not machine.interrupted,
            self._data() if self._with_data else (),
            tuple(machine.events or ()),
            tuple(machine.steps or ()),
            rounded,
        )

    def _shown(self) -> tuple[Entries, Entries, Entries]:
        """The monitors of variables, those of anything else, and those of either kind that the page rounds."""
        monitors: dict[str, str] = {}
        readouts: dict[str, str] = {}
        rounded = []
        for gauge, caption, value in self.machine.displays():
            text = (monitors if gauge.is_variable else readouts)[caption] = to_text(value)
            if on_page(value) != text:
                rounded.append((caption, text))
        return tuple(sorted(monitors.items())), tuple(sorted(readouts.items())), tuple(sorted(rounded))

    def _data(self) -> tuple[tuple[str, str | tuple[str, ...]], ...]:
        found: dict[str, str | tuple[str, ...]] = {}
        for actor in self.machine.layers.running:
            owner = "" if actor.is_stage else f"{actor}: "
            found.update({f"variable {owner}{name}": to_text(value) for name, value in actor.variables.items()})
            found.update({f"list {owner}{name}": tuple(map(to_text, items)) for name, items in actor.lists.items()})
        return tuple(sorted(found.items()))
