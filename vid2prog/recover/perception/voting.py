"""Finds roughly where a look lies: a few dozen points of the costume vote for each place on a coarse grid.

A point votes for a place if its colour is there and is not yet explained, and against it if the picture there is
already explained as something else. Points off the stage abstain, and a covered point counts only a little against.
"""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import cv2
import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from vid2prog.program.model import Costume
from vid2prog.program.outline import outline
from vid2prog.recover.perception.scene import Pose, Wardrobe
from vid2prog.refute.video_layers import Box, costume_layer
from vid2prog.refute.video_slot import beyond
from vid2prog.render.images import HEIGHT, WIDTH, Image
from vid2prog.runtime.trace import NO_EFFECTS

Colour = tuple[int, ...]
# Stands for any colour, to find a figure by its outline alone.
ANY: Colour = ()
_POINTS, _MOST_COLOURS, _SAMPLE_SIDE = 64, 10, 64
_LIKE = (22, 12, 12)
_FOR, _AGAINST, _COVERED = 64, -64, -16
_MOST_PLACES = 4000


class Sample(NamedTuple):
    """Points at size 100, as stage offsets from the position; the colour of each; and the opaque area."""

    points: Image
    colour_of: Image
    palette: tuple[Colour, ...]
    area: float


@lru_cache(1024)
def sample_of(costume: Costume, color: float = 0.0) -> Sample:
    size = 100.0
    side = max(costume_layer(costume, 90.0, size, "all around", NO_EFFECTS).colour.shape[:2]) or max(
        outline(costume)[:2]
    )
    size = 100 * min(_SAMPLE_SIDE / max(side, 1), 4)
    layer = costume_layer(costume, 90.0, size, "all around", (color, *NO_EFFECTS[1:]))
    alpha = 255 - layer.clear[..., 0].astype(np.float32)
    rows, columns = np.nonzero(alpha > 0.8 * alpha.max(initial=1))
    if not len(rows):
        return Sample(np.zeros(0, complex), np.zeros(0, np.intp), (), 0.0)
    area = float((alpha > 0.3 * alpha.max()).sum()) * (100 / size) ** 2
    # Steps of the golden ratio spread the points evenly and are the same in every run.
    picked = (np.arange(_POINTS) * 0.6180339887 % 1 * len(rows)).astype(np.intp)
    rows, columns = rows[picked], columns[picked]
    colours = layer.colour[rows, columns] * (255 / alpha[rows, columns, None])
    near = (np.abs(colours[:, None] - colours[None]) <= np.array(_LIKE) / 2).all(axis=2)
    centres, left = [], np.ones(_POINTS, bool)
    while left.any() and len(centres) < _MOST_COLOURS:
        centres.append(int(np.argmax((near & left).sum(axis=1))))
        left &= ~near[centres[-1]]
    colour_of = np.abs(colours[:, None] - colours[centres][None]).sum(axis=2).argmin(axis=1)
    palette = tuple(tuple(int(level) // 4 * 4 + 2 for level in colours[centre]) for centre in centres)
    points = (columns + layer.left + 0.5 - 1j * (rows + layer.top + 0.5)) * (100 / size)
    return Sample(points, colour_of, palette, area)


class Vote(NamedTuple):
    """`score` is about the number of pixels that the pose would explain, and `share` that over its area."""

    score: float
    share: float
    pose: Pose
    by_outline: bool


class Ballot:
    """The votes for one unexplained place of one frame. `covered` masks what known figures and bubbles take up."""

    def __init__(self, wardrobe: Wardrobe, seen: Image, drawn: Image, covered: Image, place: Box) -> None:
        self._wardrobe, self._seen, self._place = wardrobe, seen, place
        difference = cv2.absdiff(cv2.GaussianBlur(seen, (3, 3), 0), cv2.GaussianBlur(drawn, (3, 3), 0))
        self._fresh = beyond(difference, 10, 7)
        self._against = np.where(self._fresh | covered, np.int8(_COVERED), np.int8(_AGAINST)).astype(np.int16)
        self._for = (self._fresh > 0).astype(np.int16) * _FOR
        self._likes: dict[Colour, Image] = {}
        self._counts: dict[Colour, int] = {}
        self._grids: dict[tuple[Colour, int], Image] = {}

    @property
    def fresh_pixels(self) -> int:
        return cv2.countNonZero(self._place.of(self._fresh))

    def support(self, sample: Sample) -> tuple[float, int]:
        """The share of a sample whose colours are among the place's unexplained pixels, and how many such pixels."""
        for colour in sample.palette:
            if colour not in self._counts:
                like = _like(self._place.of(self._seen), colour)
                self._counts[colour] = cv2.countNonZero(like & self._place.of(self._fresh))
        counts = np.array([self._counts[colour] for colour in sample.palette])
        pixels = min(int(counts.sum()), self.fresh_pixels)
        shares = np.bincount(sample.colour_of, minlength=len(counts)) / _POINTS
        return float(shares[counts > 0.1 * shares * pixels].sum()), pixels

    def best(self, looks: Sequence[Pose], by_outline: bool = False) -> list[Vote]:
        """The best place for each look. All have one costume, size and colour effect."""
        first = looks[0]
        sample = sample_of(self._wardrobe.costume(first), first.color)
        area = sample.area * (first.size / 100) ** 2
        if area < 4:
            return []
        points = (sample.points - sample.points.mean()) * first.size / 100
        radius = float(np.abs(points).max())
        left, top, right, bottom = self._place
        overhang = round(radius * 0.8)
        places = (right - left + 2 * overhang) * (bottom - top + 2 * overhang)
        stride = next((s for s in (1, 2, 3, 4, 6, 8, 12) if s * s >= max(area / 300, places / _MOST_PLACES)), 20)
        x0, y0 = (left - overhang) // stride, (top - overhang) // stride
        columns, rows = (right + overhang) // stride - x0 + 1, (bottom + overhang) // stride - y0 + 1
        reach = math.ceil(radius / stride) + 1
        palette = (ANY,) if by_outline else sample.palette
        area_of_grid = (x0 - reach, y0 - reach, columns + 2 * reach, rows + 2 * reach)
        windows = sliding_window_view(self._stacked(palette, stride, *area_of_grid), (rows, columns), axis=(1, 2))
        colour_of = sample.colour_of * (not by_outline)
        votes = []
        for look in looks:
            offsets = _turned(points, look) / stride
            down, across = (np.rint(part).astype(np.intp) + reach for part in (-offsets.imag, offsets.real))
            totals = windows[colour_of, down, across].sum(axis=0, dtype=np.int16)
            row, column = divmod(int(totals.argmax()), columns)
            share = float(totals[row, column]) / (_FOR * _POINTS)
            middle = complex((x0 + column + 0.5) * stride - WIDTH / 2, HEIGHT / 2 - (y0 + row + 0.5) * stride)
            position = middle - complex(_turned(sample.points.mean(), look)) * look.size / 100
            placed = look._replace(x=round(position.real), y=round(position.imag))
            votes.append(Vote(share * area, share, placed, by_outline))
        return votes

    def _stacked(self, palette: Sequence[Colour], stride: int, left: int, top: int, columns: int, rows: int) -> Image:
        stack = np.zeros((len(palette), rows, columns), np.int8)
        shared = Box(left, top, left + columns, top + rows).meet(Box(0, 0, WIDTH // stride, HEIGHT // stride))
        for plane, colour in zip(stack, palette, strict=True):
            shared.of(plane, left, top)[:] = shared.of(self._grid(colour, stride))
        return stack

    def _grid(self, colour: Colour, stride: int) -> Image:
        if (colour, stride) not in self._grids:
            if colour not in self._likes:
                like = _like(self._seen, colour) if colour else self._fresh
                self._likes[colour] = cv2.copyTo(self._for, like, self._against.copy())
            size = (WIDTH // stride, HEIGHT // stride)
            coarse = cv2.resize(self._likes[colour], size, interpolation=cv2.INTER_AREA)
            self._grids[colour, stride] = coarse.astype(np.int8)
        return self._grids[colour, stride]


def _like(picture: Image, colour: Colour) -> Image:
    low, high = (tuple(level + sign * gap for level, gap in zip(colour, _LIKE, strict=True)) for sign in (-1, 1))
    return cv2.inRange(picture, low, high)


def _turned(points: Image, look: Pose) -> Image:
    turned: Image = -np.conj(points) if look.mirrored else points * np.exp(1j * math.radians(90 - look.direction))
    return turned
