"""`glide`, which goes by the clock and stands still in its first frame."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from vid2prog.program import blocks
from vid2prog.recover.motifs.lines import slopes_from
from vid2prog.recover.motifs.numbers import cost_of, roundest
from vid2prog.recover.motifs.plan import Plan, Timed, seconds_for
from vid2prog.recover.motifs.protocol import Cursor, Proposal, Vocabulary
from vid2prog.recover.motifs.series import Array, Ranges, Series, Value, leading
from vid2prog.runtime.world import FRAME_RATE

_SHORTEST = 3
_HALF_SECOND = FRAME_RATE // 2


@dataclass(frozen=True)
class Glide:
    frames: int
    goal: Value
    # If its end was not seen, the goal is a guess.
    overruns: bool = False

    @property
    def cost(self) -> float:
        duration = 0.0 if self.frames % _HALF_SECOND == 0 else 0.4 if self.frames % 3 == 0 else 1.2
        return 2.5 + 0.6 * self.overruns + duration + cost_of(*self.goal)

    def play(self, series: Series, frame: int, value: Value) -> tuple[Array, Value]:
        shares = _elapsed(series, frame, self.frames) / (1000 * seconds_for(self.frames))
        values = series.limited(frame, np.vstack([value + np.outer(shares, np.subtract(self.goal, value)), self.goal]))
        return values[:-1], tuple(values[-1].tolist())

    def plan(self, words: Vocabulary) -> Plan:
        return (Timed(blocks.glide(seconds_for(self.frames), *self.goal)),)


def _elapsed(series: Series, frame: int, count: int) -> Array:
    times = np.arange(series.clock + frame, series.clock + frame + count) * 1000 // FRAME_RATE
    elapsed: Array = times - times[0]
    return elapsed


def glides(series: Series, cursor: Cursor) -> Iterator[Proposal]:
    frame, left = cursor.frame, series.left(cursor.frame) - 1
    if not (isinstance(series, Ranges) and len(cursor.value) == 2 and left >= _SHORTEST):
        return
    span = slice(frame + 1, series.last + 1)
    times = _elapsed(series, frame, left + 1)[1:]
    least, most = slopes_from(cursor.value, series.free_low[span], series.free_high[span], times)
    reach = leading((least <= most).all(axis=1))
    if reach == left:
        lengths = {-(-left // _HALF_SECOND) * _HALF_SECOND, -(-left // FRAME_RATE) * FRAME_RATE}
    else:
        lengths = {*series.ends(frame + 1, reach, play=2), reach + 1, reach // _HALF_SECOND * _HALF_SECOND}
    for frames in lengths:
        if min(frames, reach) >= _SHORTEST:
            met, milliseconds = min(frames, reach) - 1, 1000 * seconds_for(frames)
            bounds = ((cursor.value + slope[met] * milliseconds).tolist() for slope in (least, most))
            goal = tuple(map(roundest, *bounds))
            if goal != cursor.value:
                yield Proposal(cursor, [Glide(frames, goal, frames > left)])
