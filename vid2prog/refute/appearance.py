"""Settles by pixels whether two costumes, or two sets of pen marks, that are saved differently also look different."""

from collections.abc import Callable
from functools import lru_cache

import numpy as np

from vid2prog.program.model import Costume, Project
from vid2prog.render.images import HEIGHT, WIDTH, Image, blend, plainly_differ
from vid2prog.render.pen import PenLayer
from vid2prog.render.sprites import anchor, sprite_patch
from vid2prog.runtime.trace import Mark, Stroke

# What painting a line and a stamp is worth in blocks, as measured, and how many marks are painted between two charges.
_STROKE_WORK, _STAMP_WORK, _MARKS_A_CHARGE = 100, 300, 20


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
    def __init__(self, left: Project, right: Project, charge: Callable[[int], None] | None = None) -> None:
        self._charge = charge or (lambda _: None)
        self._layers = PenLayer(left), PenLayer(right)

    def differ_after(self, left: list[Mark], right: list[Mark]) -> bool:
        for layer, marks in zip(self._layers, (left, right), strict=True):
            for start in range(0, len(marks), _MARKS_A_CHARGE):
                some = marks[start : start + _MARKS_A_CHARGE]
                self._charge(sum(_STROKE_WORK if isinstance(mark, Stroke) else _STAMP_WORK for mark in some))
                layer.add(some)
        first, second = (_blank() if layer.pixels is None else layer.pixels for layer in self._layers)
        return plainly_differ(first, second)
