"""Finds the pen trail that a figure has left along its path.

A sprite covers its newest marks, so a trail is read from the whole path so far whenever something is unexplained.
"""

import itertools
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import cv2
import numpy as np

from vid2prog.refute.video.layers import NOTHING, Layer, compose, layer_of
from vid2prog.refute.video.slot import beyond, loss
from vid2prog.render.colour_space import to_rgb
from vid2prog.render.images import HEIGHT, WIDTH, Image, Patch, blend
from vid2prog.render.pen import stroke_patch
from vid2prog.runtime.trace import Stroke

Point = tuple[int, int]
_WIDTHS = (1, 2, 3, 4, 5, 6, 7, 8, 10, 12, 15, 20, 25, 30, 40, 50)
_FEWEST_INKED = 8
# A thin line is smeared by the codec, so a colour this near to the pen's first, blue, or to a pure one is taken for it.
_NEAR_BLUE, _NEAR_PURE = 70, 14


class Pen(NamedTuple):
    colour: tuple[int, int, int] = (0, 0, 255)
    width: float = 1.0


@dataclass
class Trail:
    """`down` says, by frame, whether the move into it left a mark; a move that was never in view is absent."""

    pen: Pen
    down: dict[int, bool]

    def strokes(self, path: Mapping[int, Point]) -> list[tuple[Point, Point]]:
        is_down, strokes = self.down[min(self.down)], []
        for before, frame in itertools.pairwise(path):
            if is_down := self.down.get(frame, is_down):
                strokes.append((path[before], path[frame]))
        return list(dict.fromkeys(strokes))


class Sheet:
    """The pen's layer, which is drawn on stroke by stroke."""

    def __init__(self) -> None:
        self._pixels = np.zeros((HEIGHT, WIDTH, 4), np.uint8)
        self._drawn: set[tuple[Pen, Point, Point]] = set()
        self.layer = NOTHING

    def draw(self, pen: Pen, strokes: list[tuple[Point, Point]]) -> "Sheet":
        red, green, blue = (level / 255 for level in pen.colour)
        new = [stroke for stroke in strokes if (pen, *stroke) not in self._drawn]
        for start, end in new:
            self._drawn.add((pen, start, end))
            blend(self._pixels, stroke_patch(Stroke(*start, *end, (red, green, blue, 1.0), pen.width)))
        if new:
            self.layer = layer_of(Patch(self._pixels, 0, 0))
        return self


def read_trail(seen: Image, bare: Image, covered: Image, path: Mapping[int, Point]) -> Trail | None:
    """`bare` is the frame as drawn with no trail, and `covered` masks what lies over the pen's layer."""
    covered = cv2.dilate(covered, np.ones((5, 5), np.uint8))
    inked = cv2.dilate(beyond(cv2.absdiff(seen, bare), 20, 12), np.ones((3, 3), np.uint8))
    down, inked_pixels = {}, 0
    for before, frame in itertools.pairwise(path):
        rows, columns = _pixels_along(path[before], path[frame])
        marks = inked[rows, columns][covered[rows, columns] == 0] > 0
        if len(marks) > len(rows) / 2 and path[before] != path[frame]:
            down[frame] = bool(marks.mean() > 0.7)
            inked_pixels += len(marks) * down[frame]
    if inked_pixels < _FEWEST_INKED:
        return None
    strokes, open_to_view = Trail(Pen(), down).strokes(path), cv2.bitwise_not(covered)
    best = np.inf, Pen()
    for width in _WIDTHS:
        misfit, pen = _ink_for(Sheet().draw(Pen(width=width), strokes).layer, width, seen, bare, open_to_view)
        if misfit > best[0]:
            break
        best = misfit, pen
    trail = Trail(best[1], down)

    def loss_of(option: Trail) -> float:
        return loss(seen, compose(bare, [Sheet().draw(option.pen, option.strokes(path)).layer]), open_to_view)

    # A wide line's round end covers the start of the next move, which then looks inked too.
    for one, other in list(itertools.pairwise(down))[::-1] + [pair[::-1] for pair in itertools.pairwise(down)]:
        if trail.down[one] and not trail.down[other] and sum(trail.down.values()) > 1:
            trail = min(trail, Trail(trail.pen, trail.down | {one: False}), key=loss_of)
    return trail


def _pixels_along(start: Point, end: Point) -> tuple[Image, Image]:
    count = max(abs(end[0] - start[0]), abs(end[1] - start[1]), 1)
    xs, ys = np.rint(np.linspace(start, end, count + 1)[1:]).astype(np.intp).T
    rows, columns = HEIGHT // 2 - 1 - ys, xs + WIDTH // 2
    inside = (rows >= 0) & (rows < HEIGHT) & (columns >= 0) & (columns < WIDTH)
    return rows[inside], columns[inside]


def _ink_for(shape: Layer, width: float, seen: Image, bare: Image, mask: Image) -> tuple[float, Pen]:
    """The least-squares colour of a trail of that shape, and the change of loss that it makes."""
    box = shape.box
    seen, bare, mask = box.of(seen), box.of(bare), box.of(mask)
    alpha = (1 - box.of(shape.clear, shape.left, shape.top) / np.float32(255)) * (mask[..., None] > 0)
    levels = (alpha * (seen - (1 - alpha) * bare)).sum(axis=(0, 1)) / ((alpha**2).sum(axis=(0, 1)) + 1e-6)
    rgb = to_rgb(np.clip(levels, 0, 255).astype(np.uint8).reshape(1, 1, 3))[0, 0].astype(int)
    rgb = np.where(rgb < _NEAR_PURE, 0, np.where(rgb > 255 - _NEAR_PURE, 255, rgb))
    is_blue = np.abs(rgb - Pen().colour).max() < _NEAR_BLUE / width**0.5
    drawn = (alpha * np.clip(levels, 0, 255) + (1 - alpha) * bare).astype(np.uint8)
    return loss(seen, drawn) - loss(seen, bare), Pen(Pen().colour if is_blue else tuple(rgb.tolist()), width)
