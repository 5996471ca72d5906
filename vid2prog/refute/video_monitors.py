"""Finds the monitors of variables, which the editor's page draws over the stage and a screen capture shows."""

import cv2
import numpy as np

from vid2prog.refute.video_layers import Box, Layer
from vid2prog.render.colour_space import comparable
from vid2prog.render.images import Image

# The editor's colours for a monitor's panel and for the field of its value.
_PANEL, _VALUE = (229, 240, 255), (255, 140, 26)
_LIKE_PANEL, _LIKE_VALUE = (8, 3, 3), (12, 7, 7)
_LEAST_FIELD, _MOST_FIELD_HEIGHT = (28, 10), 24
_LABEL_REACH, _BORDER = 200, 2


def monitor_layers(seen: Image) -> list[Layer]:
    """Each monitor as an opaque layer of the recording's own pixels, which hides what is behind it."""
    fields = _like(seen, _VALUE, _LIKE_VALUE)
    if cv2.countNonZero(fields) < _LEAST_FIELD[0] * _LEAST_FIELD[1] / 2:
        return []
    panels, layers = _like(seen, _PANEL, _LIKE_PANEL), []
    for left, top, width, height, _ in cv2.connectedComponentsWithStats(fields)[2][1:].tolist():
        if width >= _LEAST_FIELD[0] and _LEAST_FIELD[1] <= height <= _MOST_FIELD_HEIGHT:
            box = _panel_round(Box(left, top, left + width, top + height), panels)
            if box:
                pixels = box.of(seen).copy()
                layers.append(Layer(pixels, np.zeros_like(pixels), box.left, box.top))
    return layers


def _like(seen: Image, rgb: tuple[int, int, int], gaps: tuple[int, int, int]) -> Image:
    colour = comparable(np.full((1, 1, 3), rgb, np.uint8))[0, 0].astype(int)
    return cv2.inRange(seen, tuple((colour - gaps).tolist()), tuple((colour + gaps).tolist()))


def _panel_round(field: Box, panels: Image) -> Box | None:
    """The panel lies close round the field, but for its label on the left."""
    near = Box(field.left - _LABEL_REACH, field.top - 8, field.right + 16, field.bottom + 8).grown(0)
    closed = cv2.morphologyEx(near.of(panels), cv2.MORPH_CLOSE, np.ones((9, 13), np.uint8))
    _, labels, boxes, _ = cv2.connectedComponentsWithStats(closed)
    label = labels[(field.top + field.bottom) // 2 - near.top, max(field.left - near.left - 6, 0)]
    left, top, width, height, _ = boxes[label].tolist()
    if not label or left == 0 < near.left or height < field.bottom - field.top:
        return None
    panel = Box(near.left + left, near.top + top, near.left + left + width, near.top + top + height)
    return panel.join(field._replace(right=field.right + 10)).grown(_BORDER + 2)
