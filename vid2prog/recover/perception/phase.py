"""Finds where, within Scratch's frames, the pictures of a recording at another rate were taken."""

import numpy as np

from vid2prog.recover.perception.tracks import Observation
from vid2prog.render.recording import Recording

_PHASES = np.arange(0.025, 1, 0.05)
# Another phase must leave no more than this share of the motion's roughness.
_CLEAR_SHARE = 0.75


def better_phase(observation: Observation, recording: Recording) -> float | None:
    """At 25 pictures a second, the wrong phase dates some a frame off, and steady motion seems to jerk."""
    paths = [
        (
            np.array([recording.moments[frame] for frame in track.sightings]),
            np.array([s.pose[2:5] for s in track.sightings.values()]),
        )
        for track in observation.tracks
        if len(track.sightings) > 2
    ]

    def roughness(phase: float) -> float:
        total = 0.0
        for moments, poses in paths:
            moves, frames = np.diff(poses, axis=0), np.diff(np.floor(moments + phase))
            moves[:, 2] = (moves[:, 2] + 180) % 360 - 180
            total += np.abs(np.diff(moves[frames > 0] / frames[frames > 0, None], axis=0)).sum()
            total += np.abs(moves[frames == 0]).sum()
        return total

    found = np.array([roughness(phase) for phase in _PHASES])
    if found.min() >= _CLEAR_SHARE * roughness(recording.phase):
        return None
    best = _PHASES[found <= found.min() + 1e-9]
    return float(best[len(best) // 2])
