"""Where costumes hold text, which the recording may have drawn in a font that this machine lacks."""

from collections.abc import Iterable
from dataclasses import replace
from functools import lru_cache
from xml.etree import ElementTree

import cv2
import numpy as np

from vid2prog.program import svg
from vid2prog.program.model import Costume
from vid2prog.refute.video_layers import sprite_layer
from vid2prog.render.fonts import scratch_font_folder
from vid2prog.render.images import HEIGHT, WIDTH, Image
from vid2prog.runtime.trace import NO_EFFECTS, SpriteState

# How far letters may lie from ours, across and down, with Scratch's fonts at hand and without.
_REACH_WITH_FONTS, _REACH_WITHOUT = (5, 5), (41, 13)


def lettering_mask(worn: Iterable[tuple[Costume, SpriteState]]) -> Image | None:
    """A mask of the stage, or None if none of the costumes has text."""
    mask = None
    for costume, sprite in worn:
        if letters := _letters_alone(costume):
            layer = sprite_layer(letters, sprite._replace(effects=NO_EFFECTS))
            if (box := layer.box).area:
                mask = np.zeros((HEIGHT, WIDTH), np.uint8) if mask is None else mask
                box.of(mask)[box.of(layer.clear, layer.left, layer.top)[..., 0] < 224] = 255
    if mask is None:
        return None
    reach = _REACH_WITH_FONTS if scratch_font_folder() else _REACH_WITHOUT
    return cv2.dilate(mask, np.ones(reach[::-1], np.uint8))


@lru_cache(256)
def _letters_alone(costume: Costume) -> Costume | None:
    if costume.format != "svg" or costume.data is None or b"text" not in costume.data:
        return None
    root = svg.parse(costume.data)
    if root is None or not any("".join(text.itertext()).strip() for text in root.iter("text")):
        return None
    if not svg.view_box(root)[1]:
        return None
    root.set("visibility", "hidden")
    root.set("xmlns", svg.NAMESPACE)
    for text in root.iter("text"):
        text.set("visibility", "visible")
    return replace(costume, data=ElementTree.tostring(root))
