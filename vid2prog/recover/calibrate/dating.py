"""Which of Scratch's steps each picture of a recording shows."""

import itertools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TypeVar

import numpy as np

from vid2prog.recover.motifs.wall_clock import WallClock
from vid2prog.recover.track.observation import Observation, Track

T = TypeVar("T")


@dataclass(frozen=True)
class Dating:
    """`pictures` are the numbers that their timestamps give them, and the rest says how the truth differs.

    `slips` gives, for a picture that was taken early or late, the one that it is a double of. `spans` gives the steps
    since the picture before. `idle` steps pass before the flag. If `holds`, a picture stands for all steps up to the
    next. `period` is the milliseconds a step, if Scratch ran by the wall clock. If it `stalls`, the time that
    the pictures fall behind their timestamps was lost by Scratch, and otherwise by the recorder alone.
    """

    pictures: Sequence[int]
    slips: Mapping[int, int] = field(default_factory=dict)
    spans: Mapping[int, int] = field(default_factory=dict)
    idle: int = 0
    holds: bool = False
    period: float | None = None
    stalls: bool = True

    @property
    def timely(self) -> list[int]:
        return [picture for picture in self.pictures if picture not in self.slips]

    def steps(self) -> dict[int, int]:
        """By picture. The flag's step is 1."""
        timely = self.timely
        spans = (self.spans.get(picture, picture - before) for before, picture in itertools.pairwise(timely))
        steps = dict(zip(timely, itertools.accumulate(spans, initial=timely[0] - self.idle), strict=True))
        return {picture: steps[self.slips.get(picture, picture)] for picture in self.pictures}

    def frames(self) -> dict[int, range]:
        """By picture, the frames that it shows from the flag on."""
        steps = self.steps()
        ends = [*list(steps.values())[1:], 0]
        return {
            picture: range(max(step, 1), max(end * self.holds, step + 1))
            for (picture, step), end in zip(steps.items(), ends, strict=True)
        }

    def wall_clock(self) -> WallClock | None:
        if self.period is None:
            return None
        if not self.stalls:
            return WallClock(self.period)
        steps = self.steps()
        behind = [picture - self.idle - steps[picture] for picture in self.timely]
        # Time that is made up again later was the recorder's, and not Scratch's.
        lasting = np.minimum.accumulate(behind[::-1])[::-1]
        lost = np.repeat([steps[picture] for picture in self.timely[1:]], np.diff(lasting))
        return WallClock(self.period, tuple(lost.tolist()))

    def applied(self, observation: Observation) -> Observation:
        """The observation by frame, where it was by picture."""
        frames = self.frames()
        shown = {frame: picture for picture in self.timely for frame in frames[picture]}
        last_idle = max((picture for picture in self.timely if not frames[picture]), default=0)

        def dated(by_picture: Mapping[int, T]) -> dict[int, T]:
            return {frame: by_picture[picture] for frame, picture in shown.items() if picture in by_picture}

        tracks: dict[Track, Track] = {}
        for track in observation.tracks:
            if sightings := dated(track.sightings):
                down = track.trail and dated(track.trail.down)
                trail = replace(track.trail, down=down) if track.trail and down else None
                unsure = set(dated(dict.fromkeys(track.unsure)))
                idle_pose = track.sightings[last_idle].pose if last_idle in track.sightings else None
                tracks[track] = replace(track, sightings=sightings, unsure=unsure, trail=trail, idle_pose=idle_pose)
        in_front = [
            (frames[picture].start, tracks[front], tracks[back])
            for picture, front, back in observation.in_front
            if front in tracks and back in tracks
        ]
        return replace(
            observation,
            backdrops=dated(observation.backdrops),
            tracks=list(tracks.values()),
            in_front=in_front,
            unexplained=dated(observation.unexplained),
            tints=dated(observation.tints),
            wall_clock=self.wall_clock(),
        )
