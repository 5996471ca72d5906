"""Paints the frames of one run."""

from functools import lru_cache

import numpy as np

from vid2prog.program.model import Costume, Project
from vid2prog.render.bubbles import bubble_patch, bubble_place
from vid2prog.render.images import HEIGHT, WIDTH, Image, Patch, blend
from vid2prog.render.pen import PenLayer
from vid2prog.render.sprites import anchor, placed_patch, sprite_patch
from vid2prog.runtime.trace import NO_EFFECTS, Effects, Frame


@lru_cache(16)
def backdrop_picture(backdrop: Costume, effects: Effects = NO_EFFECTS) -> Image:
    """The empty stage as RGB. Do not write to it."""
    picture = np.full((HEIGHT, WIDTH, 3), 255, np.uint8)
    blend(picture, sprite_patch(backdrop, effects=effects), *anchor(0, 0))
    picture.flags.writeable = False
    return picture


class Painter:
    """Give it every frame in order, through `paint` or `skip`: pen marks and the side of a bubble carry over."""

    def __init__(self, project: Project) -> None:
        self._backdrops = project.stage.costumes
        self._costumes = {sprite.name: sprite.costumes for sprite in project.sprites}
        self._pen = PenLayer(project)
        self._on_right: dict[tuple[str, int], bool] = {}

    def skip(self, frame: Frame) -> None:
        self._advance(frame)

    def paint(self, frame: Frame) -> Image:
        """The stage as 360 rows of 480 RGB pixels. Monitors are not part of it."""
        bubbles = self._advance(frame)
        picture = backdrop_picture(self._backdrops[frame.backdrop], frame.effects).copy()
        if self._pen.pixels is not None:
            blend(picture, Patch(self._pen.pixels, 0, 0))
        for behind in range(len(frame.sprites) + 1):
            for bubble in bubbles.get(behind, ()):
                blend(picture, *bubble)
            if behind < len(frame.sprites) and (sprite := frame.sprites[behind]).visible:
                blend(picture, *placed_patch(self._costumes[sprite.name][sprite.costume], sprite))
        return picture

    def _advance(self, frame: Frame) -> dict[int, list[tuple[Patch, int, int]]]:
        """Returns the bubbles, by the number of sprites behind them."""
        self._pen.add(frame.marks)
        speakers = {(s.name, s.clone): s for s in frame.sprites if s.bubble and s.visible}
        layers = {(name, clone): behind for name, clone, behind in frame.bubbles if (name, clone) in speakers}
        bubbles: dict[int, list[tuple[Patch, int, int]]] = {}
        for key in layers | speakers:
            sprite = speakers[key]
            assert sprite.bubble
            costume = self._costumes[sprite.name][sprite.costume]
            column, row, side = bubble_place(costume, sprite, sprite.bubble[1], self._on_right.get(key, True))
            self._on_right[key] = side
            bubbles.setdefault(layers.get(key, len(frame.sprites)), []).append(
                (bubble_patch(*sprite.bubble, side), column, row)
            )
        return bubbles
