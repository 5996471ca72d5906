"""The colour space in which a recording and a rendering are compared.

It is luma and two weakened, blurred chroma channels, since video keeps colour at half resolution. A video is
converted to it directly: by way of RGB, a dark line on a bright colour would be clipped. It is linear in RGB, so
layers are converted once and then blended there.
"""

import cv2
import numpy as np

from vid2prog.render.images import Image

_CHROMA_WEIGHT, _COLOUR_BLUR = 0.6, 0.9
# How far the blur spreads colour.
FRINGE = 2
_MIX = np.array([[0.299, 0.587, 0.114], [-0.1687, -0.3313, 0.5], [0.5, -0.4187, -0.0813]])
_MIX[1:] *= _CHROMA_WEIGHT
_GREY = np.array([0, 128, 128])
FROM_RGB = np.column_stack([_MIX, _GREY])
FROM_PREMULTIPLIED_RGBA = np.column_stack([_MIX, _GREY / 255]).astype(np.float32)
_TO_RGB = np.column_stack([np.linalg.inv(_MIX), -np.linalg.inv(_MIX) @ _GREY])


def comparable(rgb: Image) -> Image:
    return with_soft_colour(cv2.transform(rgb, FROM_RGB))


def to_rgb(picture: Image) -> Image:
    return cv2.transform(picture, _TO_RGB)


def softened(channel: Image) -> Image:
    return cv2.GaussianBlur(channel, (2 * FRINGE + 1,) * 2, _COLOUR_BLUR)


def with_soft_colour(picture: Image) -> Image:
    luma, *chroma = cv2.split(picture)
    return cv2.merge([luma, *map(softened, chroma)])
