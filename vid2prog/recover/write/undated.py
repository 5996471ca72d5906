"""Finds sudden changes that a recording with missing frames cannot date."""

from collections.abc import Collection, Container, Iterable, Iterator
from typing import NamedTuple

import numpy as np

from vid2prog.recover.motifs.cycle import Cycle
from vid2prog.recover.motifs.hold import Pause, Put
from vid2prog.recover.motifs.protocol import Step
from vid2prog.recover.motifs.ramp import Ramp
from vid2prog.recover.motifs.series import Array, Choices, Ranges, Series, Value
from vid2prog.recover.write.routine import Part

# Frames by which a date may be off in an answer. Beyond that, recovery abstains.
_LOOSEST = 2


class Undated(NamedTuple):
    """A change that may be so many frames sooner or later. A `stutter` is so brief that a misdating could make it."""

    frame: int
    play: int
    repeats: bool = False
    stutter: bool = False

    @property
    def is_guess(self) -> bool:
        """What repeats between pictures two frames apart may as well be a slower or a smoother change."""
        return self.stutter or self.play > _LOOSEST - self.repeats


def undated_changes(parts: Iterable[Part], recorded: Collection[int], loose: Container[int]) -> Iterator[Undated]:
    """Where a part jumps, though it might as well have done so a frame sooner or later.

    Beside a `loose` picture, whose own frame is in doubt, no change at all can be dated.
    """
    for part in parts:
        series, frame = part.channel.series, 1
        value: Value = ()
        for step in part.steps:
            values, after = step.play(series, frame, value)
            date = series.clock + frame
            is_loose = frame > 1 and any(date - back in loose for back in (0, 1, 2))
            if value and (is_loose or not _is_dated(step, series, frame, np.vstack([value, values]), recorded)):
                stutter = is_loose and 0 < len(values) <= _LOOSEST and frame <= series.last - _LOOSEST
                yield Undated(date, _missing_round(date, recorded) + is_loose, isinstance(step, Ramp | Cycle), stutter)
            frame, value = frame + len(values), after


def hiccups(parts: Iterable[Part]) -> Iterator[int]:
    """The frames of the steps that are seen so briefly, amid others, that a browser's stall could have made them."""
    for part in parts:
        series, frame = part.channel.series, 1
        value: Value = ()
        for step in part.steps:
            values, value = step.play(series, frame, value)
            # A cycle of costumes often opens with a short turn. A move that starts so late was misdated.
            is_amid = (frame > 1 or isinstance(series, Ranges)) and frame <= series.last - _LOOSEST
            # A sprite that has been hidden shows only the end of the step.
            seen = np.flatnonzero(series.known[frame : frame + len(values)])
            unseen = int(seen[0]) if len(seen) else 0
            if series.wall_clock and 0 < len(values) - unseen <= _LOOSEST and is_amid:
                yield series.clock + frame + unseen
            frame += len(values)


def undated_birth(frame: int, recorded: Collection[int], loose: Container[int]) -> Undated | None:
    play = _missing_round(frame, recorded) + (frame in loose or frame - 1 in loose)
    return Undated(frame, play) if play and frame > 1 else None


def _missing_round(frame: int, recorded: Collection[int]) -> int:
    """The length of the stretch without pictures in which a change into that frame lies."""
    before = max((other for other in recorded if other < frame), default=0)
    return min((other for other in recorded if other >= frame), default=frame) - before - 1


def _is_dated(step: Step, series: Series, frame: int, values: Array, recorded: Container[int]) -> bool:
    """`values` start with the one before the step."""
    if isinstance(step, Pause) or not (isinstance(step, Put) or isinstance(series, Choices)):
        return True
    if series.clock + frame in recorded and series.clock + frame - 1 in recorded:
        return True
    sooner, later = series.reach(frame - 1, values[1:]), series.reach(frame, values)
    return max(sooner - 1, later) < min(len(values) - 1, series.left(frame))
