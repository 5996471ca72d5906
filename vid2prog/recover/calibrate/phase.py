"""Finds where, within Scratch's frames, the pictures of a recording at another rate were taken."""

import math

import numpy as np

from vid2prog.recover.calibrate import thresholds
from vid2prog.recover.scene.model import NUMERIC
from vid2prog.recover.track.observation import Observation
from vid2prog.render.images import Image
from vid2prog.render.recording import Recording

_PHASES = np.arange(0.025, 1, 0.05)


def better_phase(observation: Observation, recording: Recording) -> float | None:
    """At 25 pictures a second, the wrong phase dates some a frame off, and steady motion seems to jerk."""
    *found, present = _roughness(observation, recording, [*_PHASES, recording.phase])
    if min(found) >= thresholds.CLEAR_SHARE * present:
        return None
    best = _PHASES[np.array(found) <= min(found) + 1e-9]
    return float(best[len(best) // 2])


def loosely_dated(observation: Observation, recording: Recording) -> set[int]:
    """The frames whose picture may as well show a neighbouring frame, since the motion does not settle the phase."""
    if not (off_beat := recording.off_beat):
        return set()
    found = np.array(_roughness(observation, recording, list(_PHASES)))
    possible = _PHASES[thresholds.CLEAR_SHARE * found <= found.min()]
    return {frame for frame in off_beat if any(math.floor(recording.moments[frame] + p) != frame for p in possible)}


def _roughness(observation: Observation, recording: Recording, phases: list[float]) -> list[float]:
    paths: list[tuple[Image, Image]] = []
    for track in (track for track in observation.tracks if len(track.sightings) > 2):
        values = [track.values(name, track.sightings) for name in NUMERIC]
        paths.append((np.array([recording.moments[frame] for frame in track.sightings]), np.diff(values).T))
    # A jump is as rough under every phase, and a large one would drown what steady motion shows.
    steady = [(moments, _without_jumps(moves)) for moments, moves in paths]
    if any(moves.any() for _, moves in steady):
        paths = steady

    def under(phase: float) -> float:
        total = 0.0
        for moments, moves in paths:
            frames = np.diff(np.floor(moments + phase))
            total += np.abs(np.diff(moves[frames > 0] / frames[frames > 0, None], axis=0)).sum()
            total += np.abs(moves[frames == 0]).sum()
        return total

    return list(map(under, phases))


def _without_jumps(moves: Image) -> Image:
    """Keeps a change of a field only if the field also changes just before or just after."""
    changes = np.pad(moves != 0, ((1, 1), (0, 0)))
    return np.where(changes[:-2] | changes[2:], moves, 0.0)
