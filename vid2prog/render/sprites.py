"""Draws one costume in one pose. Scratch draws at whole positions, so a patch serves wherever the sprite is."""

import math

import cv2
import numpy as np

from vid2prog.program.model import Costume
from vid2prog.program.outline import detail_for, outline
from vid2prog.program.values import round_half_up
from vid2prog.render.cache import SizedCache
from vid2prog.render.effects import distort, distorts, recolour
from vid2prog.render.images import EMPTY, HEIGHT, WIDTH, Image, Patch
from vid2prog.render.textures import texture
from vid2prog.runtime.geometry import Shape, facing, shape_of
from vid2prog.runtime.trace import NO_EFFECTS, Effects, SpriteState

_PATCHES: SizedCache[Patch] = SizedCache(48 * 2**20, lambda patch: patch.pixels.nbytes, poses=True)


def anchor(x: float, y: float) -> tuple[int, int]:
    """The pixel corner, as column and row, at which a sprite at (x, y) is drawn."""
    if not abs(x) + abs(y) < 1e9:
        return -(10**9), -(10**9)
    return int(round_half_up(x)) + WIDTH // 2, HEIGHT // 2 - int(round_half_up(y))


def is_crisp(costume: Costume, direction: float, size: float, style: str, effects: Effects) -> bool:
    """Whether Scratch samples the nearest texel rather than blending four."""
    upright = facing(direction, style)[0] % 90 == 0 and 99 < abs(size) < 101
    return costume.format != "svg" or (upright and not distorts(effects))


def to_texture(shape: Shape) -> Image | None:
    """The 2 by 3 matrix from stage offsets (right and up from the sprite's position) to texture places from 0 to 1."""
    determinant = shape.across_x * shape.down_y - shape.down_x * shape.across_y
    if not 1e-12 < abs(determinant) < 1e30:
        return None
    inverse = np.array([[shape.down_y, -shape.down_x], [-shape.across_y, shape.across_x]]) / determinant
    return np.column_stack([inverse, 0.5 - inverse @ (shape.middle_x, shape.middle_y)])


def sprite_patch(
    costume: Costume,
    direction: float = 90.0,
    size: float = 100.0,
    style: str = "all around",
    effects: Effects = NO_EFFECTS,
) -> Patch:
    """The costume as drawn, relative to its `anchor`, as far as one stage from it. Do not write to the pixels."""
    key = (costume.picture, facing(direction, style), size, effects)
    if any((effects[0], *effects[5:])):
        plain = sprite_patch(costume, direction, size, style, (0.0, *effects[1:5], 0.0, 0.0))
        return _PATCHES.get(key, lambda: plain._replace(pixels=recolour(plain.pixels, effects)))
    reach = (-2 * WIDTH, 2 * WIDTH, -2 * HEIGHT, 2 * HEIGHT)
    return _PATCHES.get(key, lambda: _draw(costume, direction, size, style, effects, reach))


def placed_patch(costume: Costume, sprite: SpriteState) -> tuple[Patch, int, int]:
    """The patch and anchor of a sprite. Only the part on the stage is drawn of one that is very large or far off."""
    column, row = anchor(sprite.x, sprite.y)
    pose = (sprite.direction, sprite.size, sprite.rotation_style, sprite.effects)
    if abs(sprite.x) <= WIDTH and abs(sprite.y) <= HEIGHT:
        return sprite_patch(costume, *pose), column, row
    patch = _draw(costume, *pose, (-column, WIDTH - column, -row, HEIGHT - row))
    return patch._replace(pixels=recolour(patch.pixels, sprite.effects)), column, row


def _draw(
    costume: Costume, direction: float, size: float, style: str, effects: Effects, reach: tuple[int, int, int, int]
) -> Patch:
    shape = shape_of(outline(costume), direction, size, style)
    matrix = to_texture(shape)
    if matrix is None:
        return EMPTY
    box = shape.box(0, 0)
    left, right = max(math.floor(box.left), reach[0]), min(math.ceil(box.right), reach[1])
    top, bottom = max(math.floor(-box.top), reach[2]), min(math.ceil(-box.bottom), reach[3])
    if left >= right or top >= bottom:
        return EMPTY
    source = texture(costume, detail_for(costume, size))
    xs, ys = np.arange(left, right)[None, :] + 0.5, -np.arange(top, bottom)[:, None] - 0.5
    u, v = ((row[0] * xs + (row[1] * ys + row[2])).astype(np.float32) for row in matrix)
    outside = (u < 0) | (u >= 1) | (v < 0) | (v >= 1)
    if distorts(effects):
        u, v = distort(u, v, effects, outline(costume))
    columns, rows = (_texel(t, side) for t, side in ((u, source.shape[1]), (v, source.shape[0])))
    if is_crisp(costume, direction, size, style, effects):
        pixels = cv2.remap(source, np.floor(columns), np.floor(rows), cv2.INTER_NEAREST, None, cv2.BORDER_REPLICATE)
    else:
        pixels = cv2.remap(source, columns - 0.5, rows - 0.5, cv2.INTER_LINEAR, None, cv2.BORDER_REPLICATE)
    pixels[outside] = 0
    return Patch(pixels, left, top)


def _texel(place: Image, side: int) -> Image:
    """Chromium's software renderer keeps 16 bits of a place, which decides a tie between two texels."""
    found: Image = (np.floor(place * 65536) * (side / 65536)).astype(np.float32)
    return found
