"""The same change again and again: `repeat 20 [change x by 3]`, with or without a wait, and `next costume`."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from vid2prog.recover.motifs.hold import Put
from vid2prog.recover.motifs.lines import round_slopes, slopes, slopes_from
from vid2prog.recover.motifs.numbers import cost_of, roundest
from vid2prog.recover.motifs.plan import Loop, Plan, Wait
from vid2prog.recover.motifs.protocol import Cursor, Proposal, Step, Vocabulary
from vid2prog.recover.motifs.series import Array, Choices, Ranges, Series, Value, leading


@dataclass(frozen=True)
class Ramp:
    """A change every `stride` frames, so many times or for ever."""

    change: Value
    times: int | None
    stride: int = 1

    @property
    def cost(self) -> float:
        loop = {None: 0.9, 1: 0.8}.get(self.times, 1.0) + 0.5 * (self.stride > 1)
        return loop + 0.7 + 0.3 * sum(map(bool, self.change)) + cost_of(*self.change)

    def play(self, series: Series, frame: int, value: Value) -> tuple[Array, Value]:
        frames = self.times * self.stride if self.times else series.left(frame)
        values = series.limited(frame, value + np.outer(np.arange(frames) // self.stride + 1, self.change))
        return values, tuple(values[-1].tolist()) if frames else value

    def plan(self, words: Vocabulary) -> Plan:
        turn = (*words.change([amount or None for amount in self.change]), Wait(self.stride))
        return turn if self.times == 1 else (Loop(turn, self.times),)


def ramps(series: Series, cursor: Cursor) -> Iterator[Proposal]:
    if isinstance(series, Choices) and series.cyclic and cursor.value:
        for stride in _strides(series.best[cursor.frame :, None].astype(float), series.known[cursor.frame :]):
            yield from _lengths(series, cursor, [], cursor.value, (1.0,), stride)
    if isinstance(series, Ranges):
        for stride in _strides(series.middle[cursor.frame :], series.known[cursor.frame :]):
            yield from _lines(series, cursor, stride)


def _strides(readings: Array, known: Array) -> set[int]:
    """1, and the next few times between changes."""
    frames = np.flatnonzero(known)
    steps = np.nan_to_num(np.abs(np.diff(readings[frames], axis=0))).max(axis=1, initial=0)
    changes = frames[1:][steps > 0.3 * steps[:40].max(initial=0)][:3]
    return {1, *np.diff(changes, prepend=0).tolist()}


def _lines(series: Ranges, cursor: Cursor, stride: int) -> Iterator[Proposal]:
    span = slice(cursor.frame, series.last + 1)
    starts = np.arange(0, series.left(cursor.frame), stride)
    low, high = np.maximum.reduceat(series.free_low[span], starts), np.minimum.reduceat(series.free_high[span], starts)
    count = leading((low <= high).all(axis=1))
    if not count:
        return
    low, high, turns = low[:count], high[:count], np.arange(1, count + 1)
    if cursor.value:
        for change in round_slopes(*slopes_from(cursor.value, low, high, turns)):
            yield from _lengths(series, cursor, [], cursor.value, change, stride)
    if not isinstance(cursor.step, Put):
        # A sprite that starts out of sight is taken to have been on its way already.
        skipped = int(series.known[span].argmax()) // stride
        if skipped < count:
            for change, length in round_slopes(*slopes(low[skipped:], high[skipped:])).items():
                if length > 2:
                    made = np.outer(turns[: skipped + length], change)
                    least, most = (low[: len(made)] - made).max(axis=0), (high[: len(made)] - made).min(axis=0)
                    origin = tuple(map(roundest, least.tolist(), most.tolist()))
                    yield from _lengths(series, cursor, [Put(origin)], origin, change, stride)


def _lengths(
    series: Series, cursor: Cursor, opening: list[Step], origin: Value, change: Value, stride: int
) -> Iterator[Proposal]:
    if not any(change):
        return
    endless = Ramp(change, None, stride)
    reach = series.reach(cursor.frame, endless.play(series, cursor.frame, origin)[0])
    if reach == series.left(cursor.frame) and reach > 2 * stride:
        yield Proposal(cursor, [*opening, endless])
        return
    ends = series.ends(cursor.frame, reach, play=2 if isinstance(series, Ranges) else 0)
    for times in {frames // stride for frames in ends}:
        if times > (stride > 1):
            yield Proposal(cursor, [*opening, Ramp(change, times, stride)])
