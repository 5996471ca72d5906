"""`forever [move; turn; if on edge, bounce]`, which drives position and direction together.

A bounce reads the costume's pixels, so candidates are tried in the runtime.
"""

import cmath
import itertools
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from vid2prog.program import blocks
from vid2prog.program.model import Project, Target
from vid2prog.recover.deadline import Deadline
from vid2prog.recover.motifs.numbers import cost_of, roundest, snapped
from vid2prog.recover.motifs.plan import Loop, Plan, Wait
from vid2prog.recover.motifs.series import Array, Choices, Ranges, Series, leading
from vid2prog.recover.synthesis.channels import WORDS, Channel
from vid2prog.recover.synthesis.scripts import with_plans
from vid2prog.recover.synthesis.spelling import PACER
from vid2prog.render.engine import start
from vid2prog.runtime.trace import SpriteState
from vid2prog.runtime.world import World

_TURNS = np.array(sorted(np.arange(-45, 45.5, 0.5), key=abs))
_WINDOWS = (3, 4, 6, 8, 11, 15, 20, 27, 36, 48, 64, 90, 120)
_MOST_TRIALS, _NUDGED = 16, 4
_NUDGES = sorted(
    itertools.product((0, 0.05, -0.05, 0.15, -0.15, 0.35, -0.35), repeat=2), key=lambda way: math.hypot(*way)
)[1:]


class Course(NamedTuple):
    """From `start`, after `delay` frames. `direction` is that of the first move."""

    start: tuple[float, float]
    direction: float
    speed: float
    turn: float
    delay: int

    @property
    def cost(self) -> float:
        numbers = cost_of(*self.start, self.direction, self.speed, self.turn)
        return 4.0 + bool(self.turn) + bool(self.delay) + numbers

    def plans(self) -> Iterator[Plan]:
        """With each order of the blocks, and with and without the bounce."""
        move, turn = blocks.move(self.speed), WORDS["direction"].change([self.turn or None])
        orders = [([move, *turn], self.direction), *[([*turn, move], self.direction - self.turn)] * len(turn)]
        for before, after in (([], []), ([], [blocks.bounce()]), ([blocks.bounce()], [])):
            for body, direction in orders:
                opening = (*WORDS["direction"].put([direction]), blocks.go_to_xy(*self.start))
                delay = [Wait(self.delay)] * bool(self.delay)
                yield (*opening, *delay, Loop((*before, *body, *after, Wait(1)), None))


def steered(
    channels: Mapping[str, Channel], sprite: Target, stage: Target, looks: Sequence[Plan], deadline: Deadline
) -> tuple[Plan, float] | None:
    """The plan and its cost. `looks` are the plans for the sprite's costume and size, which the edges depend on."""
    positions = channels["position"].series
    assert isinstance(positions, Ranges)
    facing = channels["direction"].series if "direction" in channels else None
    courses = sorted(set(_courses(positions, facing, sprite.direction)), key=lambda course: (course.cost, course))

    def reach(plan: Plan) -> int:
        deadline.check()
        trial = with_plans(replace(sprite, visible=True), [*looks, plan], paced=True)
        run = itertools.islice(
            start(Project(replace(stage, scripts=(PACER,)), (trial,)), World()), 1, positions.last + 1
        )
        misses = (n for n, frame in enumerate(run) if not _allows(positions, facing, n + 1, frame.sprites[0]))
        return next(misses, positions.last)

    tried = []
    for course in courses[:_MOST_TRIALS]:
        for variant, plan in enumerate(course.plans()):
            if (reached := reach(plan)) == positions.last:
                return plan, course.cost
            tried.append((reached, -len(tried), course, variant))
    # Where a sprite bounces depends on fractions of its start that only show after the bounce.
    for *_, course, variant in sorted((entry for entry in tried if entry[0] > _WINDOWS[3]), reverse=True)[:_NUDGED]:
        for across, up in _NUDGES:
            nudged = course._replace(
                start=(snapped(course.start[0] + across, 0.01), snapped(course.start[1] + up, 0.01))
            )
            if reach(plan := list(nudged.plans())[variant]) == positions.last:
                return plan, nudged.cost
    return None


def _allows(positions: Ranges, facing: Series | None, frame: int, state: SpriteState) -> bool:
    if not positions.allows(frame, np.array([[state.x, state.y]]))[0]:
        return False
    if facing is None or frame > facing.last or not facing.known[frame]:
        return True
    if isinstance(facing, Choices):
        return bool(facing.allowed[frame, int(state.direction < 0)])
    assert isinstance(facing, Ranges)
    return bool((state.direction - facing.low[frame, 0]) % 360 <= facing.high[frame, 0] - facing.low[frame, 0])


def _courses(positions: Ranges, facing: Series | None, saved_direction: float) -> Iterator[Course]:
    places = positions.middle[:, 0] + 1j * positions.middle[:, 1]
    seen = np.flatnonzero(~np.isnan(places))
    if len(seen) < _WINDOWS[0]:
        return
    still = int(seen[leading(places[seen] == places[seen[0]]) - 1])
    for delay in {0, *(range(still - 1, still + 1) if still > seen[0] else ())}:
        frames = seen[seen > delay]
        if fit := _arc(frames - delay, places[frames]):
            step, turn, count = fit
            yield from _roundings(positions, frames[:count], step, turn, delay, facing, saved_direction)


def _path(turns: Array | float, count: int) -> Array:
    """Where unit steps lead that start along the x axis and turn right by so much after each."""
    return np.cumsum(np.exp(-1j * np.radians(np.multiply.outer(turns, np.arange(count)))), axis=-1)


def _arc(moves: Array, places: Array) -> tuple[complex, float, int] | None:
    """The first step and the turn of the arc that fits the longest run of places, and the length of that run."""
    found = None
    for count in (window for window in _WINDOWS if window <= len(moves)):
        paths = _path(_TURNS, int(moves[count - 1]))[:, moves[:count] - 1]
        paths, offsets = paths - paths.mean(axis=1, keepdims=True), places[:count] - places[:count].mean()
        steps = paths.conj() @ offsets / ((np.abs(paths) ** 2).sum(axis=1) + 1e-9)
        misses = np.abs(steps[:, None] * paths - offsets)
        errors = (misses**2).mean(axis=1) + 0.3 / count * (_TURNS != 0) + 0.1 / count * (_TURNS % 1 != 0)
        best = int(errors.argmin())
        if misses[best].max() > 1.0:
            break
        found = complex(steps[best]), float(_TURNS[best]), count
    return found


def _roundings(
    positions: Ranges, frames: Array, step: complex, turn: float, delay: int, facing: Series | None, saved: float
) -> Iterator[Course]:
    heading = 90 - math.degrees(cmath.phase(step))
    path = _path(turn, int(frames[-1]) - delay)[frames - delay - 1]
    ways = [round(heading) + change for change in range(-3, 4)] + [snapped(heading, 0.1), snapped(heading, 0.01)]
    ways += [way for way in (saved, saved + turn) if abs((way - heading + 180) % 360 - 180) < 4]
    speeds = {snapped(abs(step), quantum) for quantum in (1, 0.5, 0.1)} - {0.0}
    for way, speed in itertools.product(ways, speeds):
        made = path * speed * cmath.exp(1j * math.radians(90 - way))
        made = np.column_stack([made.real, made.imag]).round(9)
        least, most = (positions.low[frames] - made).max(axis=0), (positions.high[frames] - made).min(axis=0)
        if (least <= most).all():
            x, y = map(roundest, least.tolist(), most.tolist())
            yield Course((x, y), float(way), speed, turn, delay)
            if facing is not None:
                yield Course((x, y), way + 180.0, -speed, turn, delay)
