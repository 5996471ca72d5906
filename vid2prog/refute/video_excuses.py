"""The pixels at which a faithful replay may still differ from a recording."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from xml.etree import ElementTree

import cv2
import numpy as np

from vid2prog.program import svg
from vid2prog.program.model import Costume
from vid2prog.refute.video_layers import STAGE, sprite_layer
from vid2prog.render.fonts import scratch_font_folder
from vid2prog.render.images import HEIGHT, WIDTH, Image
from vid2prog.runtime.trace import NO_EFFECTS, SpriteState

# How far letters may lie from ours, across and down, with Scratch's fonts at hand and without.
_REACH_WITH_FONTS, _REACH_WITHOUT = (5, 5), (41, 13)
_SIDES = (
    STAGE._replace(right=2),
    STAGE._replace(bottom=2),
    STAGE._replace(left=WIDTH - 2),
    STAGE._replace(top=HEIGHT - 2),
)


def excused_pixels(backdrop: Costume, sprites: Sequence[tuple[Costume, SpriteState]]) -> Image:
    """A mask of two things. Text in a costume may have been drawn in a font that this machine lacks. And where a
    sprite meets the stage's outermost pixels, an edge that is drawn one pixel off has no neighbour to vouch for it."""
    mask: Image = np.zeros((HEIGHT, WIDTH), np.uint8)
    for costume, sprite in ((backdrop, SpriteState("")), *sprites):
        if letters := _letters_alone(costume):
            layer = sprite_layer(letters, sprite._replace(effects=NO_EFFECTS))
            if (box := layer.box).area:
                box.of(mask)[box.of(layer.clear, layer.left, layer.top)[..., 0] < 224] = 255
    if cv2.countNonZero(mask):
        reach = _REACH_WITH_FONTS if scratch_font_folder() else _REACH_WITHOUT
        mask = cv2.dilate(mask, np.ones(reach[::-1], np.uint8))
    for costume, sprite in sprites:
        box = sprite_layer(costume, sprite).box
        for side in _SIDES:
            if (shared := box.meet(side)).area:
                shared.of(mask)[:] = 255
    return mask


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
