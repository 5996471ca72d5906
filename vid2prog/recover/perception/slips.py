"""Finds the pictures that a live capture took early or late, so that one frame is shown twice and another never."""

import itertools

import numpy as np

from vid2prog.recover.perception.tracks import Observation
from vid2prog.render.images import Image

_LONGEST_STALL = 4


def find_slips(observation: Observation) -> dict[int, int]:
    """The frame that each such picture shows. The sign is a stall of the whole stage, in steady motion that then
    catches up at once; a program that pauses does not catch up."""

    def state(frame: int) -> object:
        sightings = (track.sightings.get(frame) for track in observation.tracks)
        return observation.backdrops[frame], [seen and (seen.pose, seen.bubble) for seen in sightings]

    slips: dict[int, int] = {}
    for _, group in itertools.groupby(observation.frames, key=state):
        stall = list(group)
        first, last = stall[0], stall[-1]
        places = _places(observation, [first - 2, first - 1, first, last + 1, last + 2])
        if 1 < len(stall) <= _LONGEST_STALL and places.size:
            step = places[1] - places[0]
            play = (np.abs(step) >= 3).astype(int)
            for shown in stall:
                expected = np.multiply.outer([1, shown - first + 1, last + 1 - shown, 1], step)
                if step.any() and (np.abs(np.diff(places, axis=0) - expected) <= play).all():
                    slips |= {frame: shown for frame in stall if frame != shown}
                    break
    return slips


def _places(observation: Observation, frames: list[int]) -> Image:
    """By frame, track and axis, for the tracks that are seen in all these frames."""
    tracks = [track for track in observation.tracks if all(frame in track.sightings for frame in frames)]
    return np.array([[track.sightings[frame].pose[2:4] for track in tracks] for frame in frames])


def forget(observation: Observation, frames: set[int]) -> None:
    for frame in frames:
        del observation.backdrops[frame]
        observation.tints.pop(frame, None)
        for track in observation.tracks:
            track.sightings.pop(frame, None)
