"""Steady acceleration: `repeat 30 [change y by (speed); change speed by -1]`."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from vid2prog.program import blocks
from vid2prog.recover.motifs.hold import Put
from vid2prog.recover.motifs.numbers import cost_of, snapped
from vid2prog.recover.motifs.plan import Loop, Plan, Wait
from vid2prog.recover.motifs.protocol import Cursor, Proposal, Step, Vocabulary
from vid2prog.recover.motifs.series import Array, Ranges, Series, Value

_WINDOWS = (6, 9, 13, 19, 27, 38, 54, 80, 120, 240)
_SHORTEST, _LEAST_BEND = 6, 1.5
# For the origin, the speed and the acceleration.
_ROUNDINGS = ((1, 1, 1), (1, 0.5, 0.5), (1, 0.1, 0.1), (1, 0.1, 0.01), (0.1, 0.01, 0.001))


@dataclass(frozen=True)
class Fall:
    speed: Value
    acceleration: Value
    times: int | None

    @property
    def cost(self) -> float:
        used = sum(3.5 if pull else bool(speed) for speed, pull in zip(self.speed, self.acceleration, strict=True))
        return 1.0 + used + 0.7 * cost_of(*self.speed, *self.acceleration)

    def play(self, series: Series, frame: int, value: Value) -> tuple[Array, Value]:
        terms = _terms(self.times or series.left(frame))
        values = series.limited(frame, terms @ np.array([value, self.speed, self.acceleration]))
        return values, tuple(values[-1].tolist()) if len(values) else value

    def plan(self, words: Vocabulary) -> Plan:
        axes = list(zip((f"{axis} speed" for axis in words.axes), self.speed, self.acceleration, strict=True))
        moves = words.change([blocks.variable(name) if pull else speed or None for name, speed, pull in axes])
        pulls = [blocks.change_variable(name, pull) for name, _, pull in axes if pull]
        starts = [blocks.set_variable(name, speed) for name, speed, pull in axes if pull]
        return (*starts, Loop((*moves, *pulls, Wait(1)), self.times))


def _terms(count: int) -> Array:
    turns = np.arange(1.0, count + 1)
    return np.column_stack([np.ones(count), turns, turns * (turns - 1) / 2])


def falls(series: Series, cursor: Cursor) -> Iterator[Proposal]:
    if not isinstance(series, Ranges):
        return
    frame, found = cursor.frame, set()
    for fit in _parabolas(series, frame)[-2:]:
        for steps in _ROUNDINGS:
            origin, speed, pull = (tuple(snapped(v, step) for v in row) for row, step in zip(fit, steps, strict=True))
            carried = bool(cursor.value) and math.dist(cursor.value, fit[0]) < 1.2
            if any(pull) and (carried or not isinstance(cursor.step, Put)):
                found.add((cursor.value if carried else origin, speed, pull))
    for origin, speed, pull in sorted(found):
        opening: list[Step] = [] if origin == cursor.value else [Put(origin)]
        reach = series.reach(frame, Fall(speed, pull, None).play(series, frame, origin)[0])
        if reach >= _SHORTEST:
            for times in [None] if reach == series.left(frame) else series.ends(frame, reach, play=1):
                yield Proposal(cursor, [*opening, Fall(speed, pull, times)])


@lru_cache(256)
def _parabolas(series: Ranges, frame: int) -> list[list[list[float]]]:
    """Least-squares fits over ever longer windows, until one misses. Those that hardly bend are left out."""
    fits = []
    for window in _WINDOWS:
        middle = series.middle[frame : frame + window]
        seen = ~np.isnan(middle).any(axis=1)
        if seen.sum() >= _SHORTEST - 1:
            terms = _terms(len(middle))[seen]
            fit = np.linalg.lstsq(terms, middle[seen])[0]
            room = (series.high - series.low)[frame : frame + window][seen] * 0.8
            if (np.abs(terms @ fit - middle[seen]) > room).any():
                break
            if np.abs(fit[2]).max() * len(middle) ** 2 / 8 > _LEAST_BEND:
                fits.append(fit.tolist())
        if window >= series.left(frame):
            break
    return fits
