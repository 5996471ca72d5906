"""Paints the frames of one run."""

from functools import lru_cache
from operator import itemgetter
from typing import NamedTuple

import numpy as np

from vid2prog.program.model import Costume, Project
from vid2prog.render.bubbles import bubble_patch, bubble_place
from vid2prog.render.images import HEIGHT, WIDTH, Image, Patch, blend
from vid2prog.render.pen import PenLayer
from vid2prog.render.sprites import anchor, placed_patch, sprite_patch
from vid2prog.runtime.trace import NO_EFFECTS, Effects, Frame, SpriteState


@lru_cache(16)
def backdrop_picture(backdrop: Costume, effects: Effects = NO_EFFECTS) -> Image:
    """The empty stage as RGB. Do not write to it."""
    picture = np.full((HEIGHT, WIDTH, 3), 255, np.uint8)
    blend(picture, sprite_patch(backdrop, effects=effects), *anchor(0, 0))
    picture.flags.writeable = False
    return picture


class Piece(NamedTuple):
    """A visible sprite, or with `bubble` its bubble: a patch, and the column and row of its corner."""

    sprite: SpriteState
    bubble: tuple[Patch, int, int] | None = None


class Painter:
    """Give it every frame in order, through `paint` or `advance`: pen marks and the side of a bubble carry over."""

    def __init__(self, project: Project) -> None:
        self._backdrops = project.stage.costumes
        self._costumes = {sprite.name: sprite.costumes for sprite in project.sprites}
        self.pen = PenLayer(project)
        self._on_right: dict[tuple[str, int], bool] = {}
        # The last frame and its picture, if painting it again would change nothing.
        self._settled: tuple[Frame, Image] | None = None

    def paint(self, frame: Frame) -> Image:
        """The stage as 360 rows of 480 RGB pixels. Monitors are not part of it."""
        if self._settled and self._settled[0] == frame:
            return self._settled[1].copy()
        sides = dict(self._on_right)
        pieces = self.advance(frame)
        picture = backdrop_picture(self._backdrops[frame.backdrop], frame.effects).copy()
        if self.pen.pixels is not None:
            blend(picture, Patch(self.pen.pixels, 0, 0))
        for sprite, bubble in pieces:
            blend(picture, *(bubble or placed_patch(self._costumes[sprite.name][sprite.costume], sprite)))
        if not frame.marks and sides == self._on_right:
            self._settled = frame, picture.copy()
        return picture

    def advance(self, frame: Frame) -> list[Piece]:
        """What stands over the pen's layer, back to front."""
        self._settled = None
        self.pen.add(frame.marks)
        speakers = {(s.name, s.clone): s for s in frame.sprites if s.bubble and s.visible}
        layers = {(name, clone): behind for name, clone, behind in frame.bubbles if (name, clone) in speakers}
        pieces = [(layers.get(key, len(frame.sprites)), self._bubble(speakers[key])) for key in layers | speakers]
        pieces += [(behind, Piece(sprite)) for behind, sprite in enumerate(frame.sprites) if sprite.visible]
        return [piece for _, piece in sorted(pieces, key=itemgetter(0))]

    def _bubble(self, sprite: SpriteState) -> Piece:
        assert sprite.bubble
        key, costume = (sprite.name, sprite.clone), self._costumes[sprite.name][sprite.costume]
        column, row, side = bubble_place(costume, sprite, sprite.bubble[1], self._on_right.get(key, True))
        self._on_right[key] = side
        return Piece(sprite, (bubble_patch(*sprite.bubble, side), column, row))
