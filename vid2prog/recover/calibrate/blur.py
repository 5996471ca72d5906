"""Measures how soft a recording is, once the sprites are found.

Scaling a video blurs it, by an amount that its size does not tell. A costume is drawn softer when it is slightly turned
or resized, so a sharp drawing of the true pose fits such a recording worse than a drawing of a wrong one.
"""

import itertools

from vid2prog.recover.calibrate import thresholds
from vid2prog.recover.manifest import Manifest
from vid2prog.recover.scene.model import PosePainter
from vid2prog.recover.track.observation import Observation
from vid2prog.render.compare.layers import backdrop_layer
from vid2prog.render.compare.slot import Slot
from vid2prog.render.recording import Recording


def better_blur(recording: Recording, manifest: Manifest, observation: Observation) -> float | None:
    """One under which the sprites fit clearly better than under the blur with which they were read."""
    peopled = sorted({frame for track in observation.tracks for frame in track.sightings})
    frames = peopled[: thresholds.BLUR_PICTURES : thresholds.BLUR_STRIDE]
    if not frames:
        return None
    painter, present = PosePainter(manifest), recording.quality.blur
    present_loss, gains = 0.0, dict.fromkeys((present, *thresholds.BLURS), 0.0)
    for frame, seen in itertools.takewhile(lambda entry: entry[0] <= frames[-1], recording):
        if frame not in frames:
            continue
        backdrop = backdrop_layer(manifest.backdrops[observation.backdrops[frame]])
        slot = Slot(seen, backdrop, (), ())
        for track in observation.tracks:
            if (sighting := track.sightings.get(frame)) and sighting.clean:
                layer = painter.layer(sighting.pose)
                present_loss += slot.fit(layer.blurred(present)).loss
                for blur in gains:
                    gains[blur] += slot.gain(layer.blurred(blur))
    best = max(gains, key=gains.__getitem__)
    return best if gains[best] - gains[present] > thresholds.BLUR_SHARE * present_loss else None
