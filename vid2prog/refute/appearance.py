"""Settles by pixels whether two costumes, or two sets of pen marks, that are saved differently also look different."""

from functools import lru_cache

import numpy as np

from vid2prog.program.model import Costume, Project
from vid2prog.render.images import HEIGHT, WIDTH, Image, blend, plainly_differ
from vid2prog.render.pen import PenLayer
from vid2prog.render.sprites import anchor, sprite_patch
from vid2prog.runtime.trace import Mark


def _blank() -> Image:
    return np.zeros((HEIGHT, WIDTH, 4), np.uint8)


@lru_cache(256)
def costumes_differ(left: Costume, right: Costume) -> bool:
    if left.data is None or right.data is None:
        return False
    pictures = _blank(), _blank()
    for picture, costume in zip(pictures, (left, right), strict=True):
        blend(picture, sprite_patch(costume), *anchor(0, 0))
    return plainly_differ(*pictures)


class PenLayers:
    def __init__(self, left: Project, right: Project) -> None:
        self._layers = PenLayer(left), PenLayer(right)

    def differ_after(self, left: list[Mark], right: list[Mark]) -> bool:
        for layer, marks in zip(self._layers, (left, right), strict=True):
            layer.add(marks)
        first, second = (_blank() if layer.pixels is None else layer.pixels for layer in self._layers)
        return plainly_differ(first, second)
