"""The array types of the renderer, and compositing."""

from typing import Any, NamedTuple, TypeAlias

import cv2
import numpy as np
from numpy.typing import NDArray

# Rows, columns and channels of bytes: RGB for a picture, premultiplied RGBA for a texture.
Image: TypeAlias = NDArray[Any]
WIDTH, HEIGHT = 480, 360
# Far more than two rasterisers, or two encodings of one picture, differ by.
PLAIN_LEVELS = 48


class Patch(NamedTuple):
    """Premultiplied RGBA pixels, with the column and row of their top left corner relative to an anchor."""

    pixels: Image
    left: int
    top: int


EMPTY = Patch(np.zeros((0, 0, 4), np.uint8), 0, 0)


def premultiplied(straight: Image) -> Image:
    return cv2.cvtColor(straight, cv2.COLOR_RGBA2mRGBA)


def overlap(picture: Image, patch: Patch, column: int, row: int) -> tuple[Image, Image]:
    """Views of the picture and of the patch where they meet, with the patch's anchor at (column, row)."""
    left, top = column + patch.left, row + patch.top
    x0, y0 = max(left, 0), max(top, 0)
    x1 = max(x0, min(left + patch.pixels.shape[1], picture.shape[1]))
    y1 = max(y0, min(top + patch.pixels.shape[0], picture.shape[0]))
    return picture[y0:y1, x0:x1], patch.pixels[y0 - top : y1 - top, x0 - left : x1 - left]


def blend(picture: Image, patch: Patch, column: int = 0, row: int = 0) -> None:
    """Draws the patch over an RGB or premultiplied RGBA picture, in place."""
    under, over = overlap(picture, patch, column, row)
    if under.size:
        channels = picture.shape[2]
        clear = cv2.merge([cv2.bitwise_not(cv2.extractChannel(over, 3))] * channels)
        colour = over if channels == 4 else cv2.cvtColor(over, cv2.COLOR_RGBA2RGB)
        under[:] = cv2.add(cv2.multiply(under, clear, scale=1 / 255), colour)


def plainly_differ(one: Image, other: Image) -> bool:
    return int(cv2.absdiff(one, other).max()) > PLAIN_LEVELS


def colour_gap(picture: Image, other: Image, near: Image) -> Image:
    """For each pixel and channel, how far it lies outside the other picture's range within the kernel `near`."""
    return cv2.max(cv2.subtract(picture, cv2.dilate(other, near)), cv2.subtract(cv2.erode(other, near), picture))
