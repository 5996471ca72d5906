"""Sets a program's states beside the poses that were read from a recording."""

from collections.abc import Iterator
from typing import NamedTuple

from vid2prog.recover.perception.tracks import Observation, Sighting
from vid2prog.runtime.geometry import facing
from vid2prog.runtime.trace import SpriteState

_PERIODS = {"direction": 360}


class Reading(NamedTuple):
    """One field of one sprite in one frame, as seen and as the program has it. `visible` is a field too."""

    field: str
    seen: float
    expected: float
    slack: float

    @property
    def gap(self) -> float:
        return difference(self.field, self.seen, self.expected)

    @property
    def agrees(self) -> bool:
        return abs(self.gap) <= self.slack


def difference(field: str, a: float, b: float) -> float:
    period = _PERIODS.get(field)
    return (a - b + period / 2) % period - period / 2 if period else a - b


def sightings_of(observation: Observation, name: str) -> dict[int, Sighting | None]:
    """The sprite in each frame, or None where it is surely absent. Frames in doubt, and clones, are left out."""
    tracks = observation.tracks_of(name)
    if not tracks:
        return dict.fromkeys(observation.frames)
    known = (frame for frame in observation.frames if len(tracks) == 1 and frame not in tracks[0].unsure)
    return {frame: tracks[0].sightings.get(frame) for frame in known}


def readings(sighting: Sighting | None, state: SpriteState) -> Iterator[Reading]:
    yield Reading("visible", float(sighting is not None), float(state.visible), 0.0)
    if sighting is None or not state.visible:
        return
    pose, doubt = sighting.pose, sighting.doubt
    direction, mirrored = facing(state.direction, state.rotation_style)
    measured = {"x": state.x, "y": state.y, "direction": direction, "size": state.size, "ghost": state.effects[-1]}
    for field, expected in measured.items():
        yield Reading(field, float(getattr(pose, field)), expected, doubt.spread.get(field, 0.0) + 0.51)
    seen_costume = state.costume if state.costume in doubt.costumes else pose.costume
    yield Reading("costume", float(seen_costume), float(state.costume), 0.0)
    yield Reading("mirrored", float(pose.mirrored), float(mirrored), 0.0 if doubt.mirror_known else 1.0)
