"""Speech and thought bubbles."""

import math
import re
from functools import lru_cache
from xml.etree import ElementTree

import numpy as np
from PIL import Image as Pillow
from PIL import ImageDraw

from vid2prog.program import svg
from vid2prog.program.model import Costume
from vid2prog.program.outline import detail_for
from vid2prog.render.fonts import bubble_font
from vid2prog.render.images import Image, Patch, blend
from vid2prog.render.silhouette import hull_points, shape_of_sprite
from vid2prog.render.sprites import anchor
from vid2prog.render.textures import rasterise
from vid2prog.runtime.geometry import HALF_HEIGHT, HALF_WIDTH
from vid2prog.runtime.trace import SpriteState

FONT_SIZE, LINE_HEIGHT, LINE_WIDTH = 14, 16, 170
PADDING, BORDER, TAIL, RADIUS, LEAST_TEXT_WIDTH = 10, 2, 12, 16, 50
INK = (0x57, 0x5E, 0x75)
# A browser places letters at this many places to a pixel.
_FINE = 4
GLYPH_SIDE, GLYPH_ORIGIN = 20, (2, 15)
_UNITS, _SUPERSAMPLING = 2048, 16
# Heights over the baseline as hinted, and in the outline: descender, baseline, x, capital and ascender.
_HINTED_HEIGHTS = (-5, -3, -1, 0, 1, 7, 8, 10, 11, 15)
_OUTLINE_HEIGHTS = (-5, -2.9, -1, 0, 0.95, 6.55, 7.5, 9.65, 10.3, 14)
CROWN = 8


@lru_cache(8192)
def advance(letter: str, following: str = "") -> float:
    """From the start of a letter to the start of the next. A browser does not kern across a space."""
    font = bubble_font(_UNITS)
    following = "" if " " in (letter, following) else following
    return float(font.getlength(letter + following) - font.getlength(following)) * FONT_SIZE / _UNITS


def text_width(text: str) -> float:
    return sum(advance(letter, text[i + 1 : i + 2]) for i, letter in enumerate(text))


@lru_cache(4096)
def glyph(letter: str, quarters: int) -> Image:
    """How much ink covers each pixel, from 0 to 1, of a letter that starts so many quarters after GLYPH_ORIGIN."""
    ink = _outline_ink(letter)
    shifted = np.roll(ink, quarters * _SUPERSAMPLING // _FINE, axis=1)
    return np.asarray(shifted.reshape(GLYPH_SIDE, GLYPH_SIDE, _SUPERSAMPLING).mean(axis=2))


@lru_cache(1024)
def _outline_ink(letter: str) -> Image:
    """Whole rows and fine columns. A browser's hinting moves the font's main heights to whole rows."""
    side, (left, baseline) = GLYPH_SIDE * _SUPERSAMPLING, (_SUPERSAMPLING * place for place in GLYPH_ORIGIN)
    ink = Pillow.new("L", (side, side))
    ImageDraw.Draw(ink).text((left, baseline), letter, 255, bubble_font(FONT_SIZE * _SUPERSAMPLING), anchor="ls")
    so_far = np.vstack([np.zeros(side), np.asarray(ink).cumsum(axis=0) / 255])
    heights = np.interp(GLYPH_ORIGIN[1] - np.arange(GLYPH_SIDE + 1), _HINTED_HEIGHTS, _OUTLINE_HEIGHTS)
    borders = np.clip(np.rint(baseline - heights * _SUPERSAMPLING).astype(np.intp), 0, side)
    return np.asarray(np.diff(so_far[borders], axis=0) / np.maximum(np.diff(borders), 1)[:, None])


def baseline_of(line: int) -> int:
    return round(BORDER + PADDING + LINE_HEIGHT * line + 0.9 * FONT_SIZE)


@lru_cache(256)
def wrap_lines(text: str) -> tuple[str, ...]:
    """Breaks after spaces and hyphens, and anywhere in a word that fits no line."""
    lines = []
    for paragraph in text.encode(errors="replace").decode().split("\n"):
        line = ""
        for word in re.findall(r"[^ -]*(?:-+ *| +)|[^ -]+", paragraph):
            for piece in word if text_width(word) > LINE_WIDTH else (word,):
                if line and text_width(line + piece) > LINE_WIDTH:
                    lines.append(line)
                    line = ""
                line += piece
        lines.append(line)
    return tuple(lines)


def bubble_size(text: str) -> tuple[float, float]:
    lines = wrap_lines(text)
    margin = 2 * (PADDING + BORDER)
    return max(LEAST_TEXT_WIDTH, *map(text_width, lines)) + margin, LINE_HEIGHT * len(lines) + margin + TAIL


@lru_cache(128)
def bubble_ink(text: str) -> Image:
    """How much ink covers each pixel of the bubble's canvas, from 0 to 1."""
    columns, rows = map(math.ceil, bubble_size(text))
    cover = np.zeros((rows, columns + GLYPH_SIDE), np.float32)
    for i, line in enumerate(wrap_lines(text)):
        place, top = float(BORDER + PADDING - GLYPH_ORIGIN[0]), baseline_of(i) - GLYPH_ORIGIN[1]
        for j, letter in enumerate(line):
            left, quarters = divmod(round(place * _FINE), _FINE)
            cover[top : top + GLYPH_SIDE, left : left + GLYPH_SIDE] += glyph(letter, quarters)
            place += advance(letter, line[j + 1 : j + 2])
    return np.minimum(cover[:, :columns], 1)


@lru_cache(128)
def bubble_patch(kind: str, text: str, on_right: bool) -> Patch:
    """The bubble, relative to its top left corner. `on_right` is its side of the sprite."""
    width, height = bubble_size(text)
    pixels = rasterise(_balloon(kind, width, height, on_right))
    blend(pixels, Patch((bubble_ink(text)[..., None] * (*INK, 255) + 0.5).astype(np.uint8), 0, 0))
    # The canvas is a whole number of pixels wide, and is squeezed into the bubble's own width, in sixteenths.
    columns, width = pixels.shape[1], round(width * 16) / 16
    shown = ((np.arange(round(width)) + 0.5) * columns / width).astype(np.intp).clip(0, columns - 1)
    return Patch(np.ascontiguousarray(pixels[:, shown]), 0, 0)


def _balloon(kind: str, width: float, height: float, on_right: bool) -> ElementTree.Element:
    inner_width, bottom = width - 2 * BORDER, height - 2 * BORDER - TAIL
    root = ElementTree.Element("svg", xmlns=svg.NAMESPACE, width=str(math.ceil(width)), height=str(math.ceil(height)))
    flip = f"translate({width - BORDER} {BORDER}) scale(-1 1)" if on_right else f"translate({BORDER} {BORDER})"
    x = inner_width - RADIUS
    shapes: list[tuple[str, dict[str, object]]] = [("rect", {"width": inner_width, "height": bottom, "rx": RADIUS})]
    if kind == "say":
        shapes.append(("path", {"d": f"M{x} {bottom - 1}q0 5 3.5 9.5q1.5 3.5 -2 3.5q-12 -2 -18 -13z"}))
    else:
        puffs = ((-16, 0, 4), (-9.25, 7.25, 2.25), (-1.5, 9.5, 1.5))
        shapes += [("circle", {"cx": x + dx, "cy": bottom + dy, "r": r}) for dx, dy, r in puffs]
    for paint in ({"stroke": "#000", "stroke-width": str(2 * BORDER), "opacity": "0.15"}, {"fill": "#fff"}):
        group = ElementTree.SubElement(root, "g", paint, transform=flip)
        for tag, attributes in shapes:
            ElementTree.SubElement(group, tag, {key: str(value) for key, value in attributes.items()})
    return root


def bubble_foot(costume: Costume, sprite: SpriteState, detail: float, crown: float) -> tuple[float, float, float]:
    """The left, right and bottom of the top `crown` pixels of the sprite's outline."""
    xs, ys = hull_points(costume, detail, sprite)
    if len(xs) and np.isfinite(ys).all():
        top = ys > ys.max() - crown
        return float(xs[top].min()), float(xs[top].max()), float(ys[top].min())
    left, right, _, base = shape_of_sprite(costume, sprite).box(sprite.x, sprite.y)
    return left, right, base


def bubble_place(costume: Costume, sprite: SpriteState, text: str, on_right: bool) -> tuple[int, int, bool]:
    """The column and row of the bubble's corner, and its side, which changes only when the bubble does not fit."""
    width, height = bubble_size(text)
    left, right, base = bubble_foot(costume, sprite, detail_for(costume, sprite.size), CROWN)
    fits_left, fits_right = left - width > -HALF_WIDTH, right + width < HALF_WIDTH
    on_right = fits_right if fits_left != fits_right else on_right
    x = min(max(right if on_right else left - width, -HALF_WIDTH), HALF_WIDTH - width)
    return (*anchor(x, min(HALF_HEIGHT, base + height)), on_right)
