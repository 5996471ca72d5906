"""Runs two projects side by side in one world."""

import dataclasses
import math
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any, Self

from vid2prog import limits
from vid2prog.deadline import Deadline, OutOfTimeError
from vid2prog.program.model import Project
from vid2prog.refute.compare import Comparer
from vid2prog.refute.difference import Difference, Part
from vid2prog.render.engine import Tracer, start
from vid2prog.runtime.compiler import Compiler
from vid2prog.runtime.lens import axes_of
from vid2prog.runtime.machine import ODDITY, WARP_TIMER, Doubt, Machine
from vid2prog.runtime.world import World


@dataclass(frozen=True)
class Witness:
    """A world in which two projects differ, with a frame and field, and the two values there.

    The frame is the first in which they differ, unless that depends on how Scratch reads the edge of a costume.
    It is evidence only while `approximate`, the inexact things that the runs relied on, is empty.

    `field`, `left` and `right` are text for people. Code reads `part`, which is the field in its parts, and `gap`,
    which is how far apart two measures are, as in a `Difference`. A witness that is made from text has neither.
    """

    world: World
    frame: int
    field: str
    left: str
    right: str
    approximate: tuple[str, ...] = ()
    part: Part | None = dataclasses.field(default=None, kw_only=True, compare=False, repr=False)
    gap: float | None = dataclasses.field(default=None, kw_only=True, compare=False, repr=False)

    @classmethod
    def of(cls, world: World, frame: int, found: Difference, approximate: tuple[str, ...] = ()) -> Self:
        return cls(world, frame, found.field, found.left, found.right, approximate, part=found.part, gap=found.gap)

    def to_json(self) -> dict[str, Any]:
        return {
            "frame": self.frame,
            "field": self.field,
            "left": self.left,
            "right": self.right,
            **self.world.to_json(),
        }

    def __str__(self) -> str:
        return f"frame {self.frame}, {self.field}: {self.left} on the left, {self.right} on the right"


def replay(
    left: Project,
    right: Project,
    world: World,
    frames: int,
    lens: str = "camera",
    deadline: Deadline | None = None,
    *,
    call_depth: int = limits.CALL_DEPTH,
    compiler: Compiler | None = None,
    most_work: float = math.inf,
) -> Witness | None:
    """The first difference in frames 1 to `frames` on the built-in engine. Past the deadline there is none.

    Raises NotModelledError or LimitError if a run does. `most_work` is each run's budget, counted in blocks by a
    `Meter`, and past it the error is a LimitError too.
    """
    found = differences(
        left, right, world, frames, lens, deadline, call_depth=call_depth, compiler=compiler, most_work=most_work
    )
    return next(found, None)


def differences(
    left: Project,
    right: Project,
    world: World,
    frames: int,
    lens: str,
    deadline: Deadline | None,
    *,
    call_depth: int = limits.CALL_DEPTH,
    compiler: Compiler | None = None,
    on_doubt: Callable[[Doubt], int] | None = None,
    most_work: float = math.inf,
) -> Iterator[Witness]:
    """Every field that differs, frame by frame."""
    axes = axes_of(lens)
    runs = start(left, world, axes, compiler), start(right, world, axes, compiler)
    machines = [run.machine for run in runs]
    comparer = Comparer(left, right, lens, machines[0].meter.note)
    for machine in machines:
        machine.call_depth, machine.on_doubt = call_depth, on_doubt
        machine.meter.watchdog = deadline.check if deadline else None
        machine.meter.budget = most_work
    last_input = max((event.frame for event in world.inputs), default=0)
    with suppress(OutOfTimeError):
        for frame, a, b in zip(range(frames + 1), *runs, strict=False):
            found = None
            for found in comparer.differences(a, b) if frame else ():
                shown = replace(world, inputs=tuple(event for event in world.inputs if event.frame <= frame))
                approximate = tuple(sorted(machines[0].approximate | machines[1].approximate))
                yield Witness.of(shown, frame, found, approximate)
            if not found and frame > last_input + 1 and all(map(is_at_rest, machines)):
                break


def is_at_rest(machine: Machine) -> bool:
    """Monitors lag by a frame and may show the timer, so a machine that has any gets a while longer."""
    is_still = machine.is_idle() and not machine.edge_hats and not machine.alarms
    return is_still and not (any(machine.shown) and machine.frame % 30)


def replay_on(
    engine: Tracer, left: Project, right: Project, world: World, frames: int, lens: str = "camera"
) -> Witness | None:
    """As `replay`, from another engine's traces. The reference engine's hold poses, bubbles and variable monitors."""
    comparer = Comparer(left, right, lens)
    first, second = (engine.trace(project, world, frames).frames for project in (left, right))
    for frame in range(1, frames + 1):
        if found := comparer.compare(first[frame], second[frame]):
            return Witness.of(world, frame, found)
    return None


def can_be_confirmed(approximations: Iterable[str]) -> bool:
    """The warp timer is outside what a certificate speaks of, and Scratch is handed no oddity."""
    return not any(reason.startswith((WARP_TIMER, ODDITY)) for reason in approximations)
