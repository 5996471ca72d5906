"""Finds the parts of a recorded picture that differ from a drawn one by more than a codec's noise."""

from typing import NamedTuple

import cv2
import numpy as np

from vid2prog.refute.video_layers import Box
from vid2prog.refute.video_slot import beyond
from vid2prog.render.images import Image

# Limits for luma and chroma, once both pictures are smoothed over 3 pixels, and over 9.
_SHARP_LIMITS, _BROAD_LIMITS = (16, 11), (7, 5)
# The limits grow with the mean error, from that of a good recording up to this factor.
_USUAL_NOISE, _MOST_ALLOWANCE = 1.0, 1.6
# Near an edge or a thin line, codecs ring and blur by a share of its contrast.
_SHARP_RINGING, _BROAD_RINGING = 0.25, 0.06
_LEAST_PIXELS = 9
# Rasterisers disagree by up to a pixel on where an edge is.
_NEAR = np.ones((3, 3), np.uint8)


class Stray(NamedTuple):
    """A cluster of unexplained pixels."""

    box: Box
    pixels: int


def strays(seen: Image, drawn: Image, scale: float = 1.0, excused: Image | None = None) -> list[Stray]:
    """Largest first. `scale` is the recording's resolution, and `excused` a mask of what cannot be judged."""
    if scale < 0.95:
        drawn = cv2.GaussianBlur(drawn, (0, 0), 0.45 / scale)
    difference = cv2.absdiff(seen, drawn)
    left, top, width, height = cv2.boundingRect(beyond(difference, *_BROAD_LIMITS))
    if not width:
        return []
    box = Box(left, top, left + width, top + height).grown(8)
    allowance = min(max(cv2.mean(difference)[0] / _USUAL_NOISE, 1), _MOST_ALLOWANCE)
    seen, drawn = box.of(seen), box.of(drawn)
    contrast = cv2.morphologyEx(drawn, cv2.MORPH_GRADIENT, _NEAR, iterations=2)
    sharp = _excess(cv2.GaussianBlur(seen, (3, 3), 0), cv2.GaussianBlur(drawn, (3, 3), 0))
    broad = _excess(cv2.blur(seen, (9, 9)), cv2.blur(drawn, (9, 9)))
    sharp = cv2.addWeighted(sharp, 1, contrast, -_SHARP_RINGING, 0)
    broad = cv2.addWeighted(broad, 1, cv2.dilate(contrast, _NEAR, iterations=2), -_BROAD_RINGING, 0)
    mask = cv2.bitwise_or(
        beyond(sharp, *(round(limit * allowance) for limit in _SHARP_LIMITS)),
        beyond(broad, *(round(limit * allowance) for limit in _BROAD_LIMITS)),
    )
    if excused is not None:
        mask[box.of(excused) > 0] = 0
    if cv2.countNonZero(mask) < _LEAST_PIXELS:
        return []
    _, _, clusters, _ = cv2.connectedComponentsWithStats(cv2.dilate(mask, np.ones((7, 7), np.uint8)))
    found = []
    for x, y, across, down, _ in clusters[1:].tolist():
        if (pixels := cv2.countNonZero(mask[y : y + down, x : x + across])) >= _LEAST_PIXELS:
            found.append(Stray(Box(box.left + x, box.top + y, box.left + x + across, box.top + y + down), pixels))
    return sorted(found, key=lambda stray: -stray.pixels)


def _excess(seen: Image, drawn: Image) -> Image:
    """How far each pixel of either picture lies outside the range of the other's pixels near it."""
    extra, missing = (
        cv2.max(cv2.subtract(one, cv2.dilate(other, _NEAR)), cv2.subtract(cv2.erode(other, _NEAR), one))
        for one, other in ((seen, drawn), (drawn, seen))
    )
    return cv2.max(extra, missing)
