"""Finds the rhythms of a live recording that a program may keep by counting frames, and not by waiting.

By the wall clock `wait 0.1` lasts three steps or four. Turns that vary show that there is such a wait. Turns of four
steps each do not: they may as well be counted, and a program that waits instead would run ahead of one that counts.
"""

import itertools
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from vid2prog.program.model import Project
from vid2prog.recover.calibrate import thresholds
from vid2prog.refute.video import AS_NUMBERED, Timing
from vid2prog.runtime.trace import Frame
from vid2prog.runtime.world import World


class _Field(NamedTuple):
    target: str
    clone: int
    name: str


def counted_rhythm(project: Project, as_seen: Project, timing: Timing, last_frame: int) -> tuple[str, int] | None:
    """The target and the frame by which the project, at 30 frames a second, has drifted from a steady rhythm.

    The project matches the recording under `timing`. In `as_seen`, each wait lasts as many frames as it was seen to.
    """
    recorded = _changes(project, timing, last_frame)
    stated, counted = (_changes(each, AS_NUMBERED, last_frame) for each in (project, as_seen))
    for field, frames in recorded.items():
        if _keeps_time(frames, counted[field]):
            for seen, due in zip(frames, stated[field], strict=False):
                if abs(seen - due) > max(thresholds.MOST_DRIFT, thresholds.DRIFT_SHARE * due):
                    return field.target, seen
    return None


def _keeps_time(frames: Sequence[int], due: Sequence[int]) -> bool:
    """A faulty picture moves one change by a frame. A wait that varies moves all those that follow."""
    delays = [frame - other for frame, other in zip(frames, due, strict=False)]
    is_lasting = any(one and one == following for one, following in itertools.pairwise(delays))
    return not is_lasting and all(abs(delay) <= 1 for delay in delays)


def _changes(project: Project, timing: Timing, last_frame: int) -> dict[_Field, list[int]]:
    """The frames in which each field changes, counted from the flag or from the birth of its clone."""
    changes: dict[_Field, list[int]] = defaultdict(list)
    latest: dict[_Field, object] = {}
    born: dict[_Field, int] = {}
    run = itertools.islice(timing.start(project, World()), 1, last_frame + 1)
    for number, frame in enumerate(run, 1):
        for field, value in _fields(frame):
            born.setdefault(field, number - 1)
            if latest.get(field, value) != value:
                changes[field].append(number - born[field])
            latest[field] = value
    return changes


def _fields(frame: Frame) -> Iterator[tuple[_Field, object]]:
    yield _Field("Stage", 0, "backdrop"), frame.backdrop
    yield _Field("Stage", 0, "effects"), frame.effects
    for sprite in frame.sprites:
        for name, value in sprite._asdict().items():
            yield _Field(sprite.name, sprite.clone, name), value
        if not sprite.clone:
            clones = {other.clone for other in frame.sprites if other.name == sprite.name}
            yield _Field(sprite.name, 0, "clones"), clones
