"""The seven graphic effects: four move where a texture is sampled, three change the colour found there."""

import math

import cv2
import numpy as np

from vid2prog.program.outline import Outline
from vid2prog.render.images import Image
from vid2prog.runtime.trace import Effects


def distorts(effects: Effects) -> bool:
    return any(effects[1:5])


def _finite(effects: Effects) -> list[float]:
    return [value if math.isfinite(value) else 0.0 for value in effects]


def distort(u: Image, v: Image, effects: Effects, outline: Outline) -> tuple[Image, Image]:
    """Maps places on the sprite to places on its texture. Both run from 0 to 1."""
    _, fisheye, whirl, pixelate, mosaic, _, _ = _finite(effects)
    if mosaic:
        tiles = min(max(math.floor(abs(mosaic) / 10 + 1.5), 1), 512)
        u, v = u * tiles % 1, v * tiles % 1
    if pixelate:
        across, down = (side * 10 / min(max(abs(pixelate), 1e-3), 1e9) for side in outline[:2])
        u, v = (np.floor(u * across) + 0.5) / across, (np.floor(v * down) + 0.5) / down
    if whirl or fisheye:
        # On the unit disc about the middle, a whirl turns a point and a fisheye moves it along its ray.
        point = (2 * u - 1) + 1j * (2 * v - 1)
        radius = np.maximum(np.abs(point), 1e-9)
        turn = math.radians(whirl) * np.maximum(1 - radius, 0) ** 2
        stretch = np.minimum(radius, 1) ** min(max(fisheye / 100, -1), 1e6)
        point = point * np.exp(1j * turn) * stretch
        u, v = (point.real + 1) / 2, (point.imag + 1) / 2
    return u, v


def recolour(pixels: Image, effects: Effects) -> Image:
    """Applies colour, brightness and ghost to premultiplied RGBA."""
    colour, *_, brightness, ghost = _finite(effects)
    if not (colour or brightness or ghost) or not pixels.size:
        return pixels
    if not (colour or brightness):
        return cv2.convertScaleAbs(pixels, alpha=1 - ghost / 100)
    alpha = pixels[..., 3:].astype(np.float32) / 255
    rgb = np.minimum(pixels[..., :3].astype(np.float32) / 255 / (alpha + 1e-3), 1)
    if colour:
        hsv = cv2.cvtColor(rgb, cv2.COLOR_RGB2HSV)
        # Blacks and greys are given a trace of red first, so that they too change with the hue.
        dark, grey = hsv[..., 2] < 0.055, hsv[..., 1] < 0.09
        hsv[grey, :2] = (0, 0.09)
        hsv[dark] = (0, 1, 0.055)
        hsv[..., 0] = (hsv[..., 0] + colour % 200 * 1.8) % 360
        rgb = cv2.cvtColor(hsv, cv2.COLOR_HSV2RGB)
    rgb = np.clip(rgb + brightness / 100, 0, 1)
    return cv2.convertScaleAbs(np.concatenate([rgb * alpha, alpha], axis=2), alpha=255 * (1 - ghost / 100))
