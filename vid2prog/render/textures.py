"""Turns costumes into the textures that Scratch's renderer would make of them."""

import io
import re
from xml.etree import ElementTree

import cv2
import numpy as np
import resvg_py
from PIL import Image as Pillow
from PIL import ImageOps

from vid2prog.errors import UnusableInputError
from vid2prog.program import svg
from vid2prog.program.model import Costume
from vid2prog.program.outline import LARGEST_TEXTURE, outline
from vid2prog.render import fonts
from vid2prog.render.cache import SizedCache
from vid2prog.render.images import Image, premultiplied
from vid2prog.render.svg_quirks import as_scratch_draws

_UNITS = {"": 1, "px": 1, "pt": 4 / 3, "pc": 16, "in": 96, "cm": 96 / 2.54, "mm": 96 / 25.4, "em": 16, "ex": 8}
_SAMPLES = ((1, 0), (3, 1), (0, 2), (2, 3))
_MOST_SAMPLED_TEXELS = 40_000
# A curve that meets the rasteriser's edge is split there, and then smoothed less like a browser's.
_MARGIN = 2
_BLANK = np.zeros((1, 1, 4), np.uint8)
_TEXTURES: SizedCache[Image] = SizedCache(96 * 2**20, lambda image: image.nbytes)


def texture(costume: Costume, detail: float) -> Image:
    """Premultiplied RGBA. Raises UnusableInputError if the picture is missing or broken."""
    if costume.data is None:
        raise UnusableInputError(f"the picture of costume {costume.name!r} is not in the file")
    make = _vector if costume.format == "svg" else _bitmap
    return _TEXTURES.get((costume.picture, detail), lambda: make(costume, costume.data or b"", detail))


def _unreadable(costume: Costume) -> UnusableInputError:
    return UnusableInputError(f"the picture of costume {costume.name!r} is not a valid {costume.format.upper()}")


def _bitmap(costume: Costume, data: bytes, _: float) -> Image:
    if svg.bitmap_size(data) is None:
        raise _unreadable(costume)
    try:
        pixels = premultiplied(np.asarray(ImageOps.exif_transpose(Pillow.open(io.BytesIO(data))).convert("RGBA")))
    except (OSError, ValueError, SyntaxError) as error:
        raise _unreadable(costume) from error
    doubled = costume.resolution == 1 and max(pixels.shape) <= LARGEST_TEXTURE
    return cv2.resize(pixels, None, fx=2, fy=2, interpolation=cv2.INTER_NEAREST) if doubled else pixels


def opaque_texels(costume: Costume, detail: float) -> Image:
    """Where a browser leaves any paint. It takes four samples a texel of a path, so it misses the faintest edges."""
    width, height = outline(costume)[:2]
    if costume.data is None or costume.format != "svg" or width * height * detail**2 > _MOST_SAMPLED_TEXELS:
        return texture(costume, detail)[..., 3] > 0
    fine = _vector(costume, costume.data, detail, sampled=True)[..., 3] > 0
    solid: Image = np.any([fine[y::4, x::4] for x, y in _SAMPLES], axis=0) if fine.size > 1 else fine
    return solid


def _vector(costume: Costume, data: bytes, detail: float, sampled: bool = False) -> Image:
    root = svg.parse(data)
    if root is None:
        raise _unreadable(costume)
    width, height = outline(costume)[:2]
    # The canvas is cut to whole pixels and then stretched over the whole costume.
    columns, rows = int(width * detail), int(height * detail)
    if not columns or not rows:
        return _BLANK
    box, stated = svg.view_box(root)
    wide, tall = (_length(root.get(side)) if stated else None for side in ("width", "height"))
    if wide is None or tall is None:
        wide, tall = box.width, box.height
    root.attrib.update(x="0", y="0", width=str(wide), height=str(tall), viewBox=" ".join(map(str, box)))
    root.attrib.pop("transform", None)
    if wide * detail >= columns and tall * detail >= rows:
        # The canvas cuts no less than the drawing's own clip would, and a clip doubles the rasteriser's time.
        root.set("overflow", "visible")
    as_scratch_draws(root)
    zoom = 4 if sampled else 1
    width, height = zoom * columns + 2 * _MARGIN, zoom * rows + 2 * _MARGIN
    canvas = ElementTree.Element("svg", xmlns=svg.NAMESPACE, width=str(width), height=str(height))
    ElementTree.SubElement(canvas, "g", transform=f"translate({_MARGIN} {_MARGIN}) scale({zoom * detail})").append(root)
    if sampled:
        for element in root.iter():
            if element.tag in ("path", "polygon", "polyline"):
                element.set("shape-rendering", "crispEdges")
    try:
        return rasterise(canvas)[_MARGIN:-_MARGIN, _MARGIN:-_MARGIN].copy()
    except (ValueError, OSError) as error:
        raise _unreadable(costume) from error


def _length(text: str | None) -> float | None:
    match = re.fullmatch(r"\s*\+?((?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d{1,2})?)([a-z]*)\s*", text or "")
    return float(match[1]) * _UNITS[match[2]] if match and match[2] in _UNITS else None


def rasterise(root: ElementTree.Element) -> Image:
    has_text = any(element.tag == "text" for element in root.iter())
    folder, fallback = (fonts.scratch_font_folder(), fonts.fallback_family()) if has_text else (None, None)
    for element in root.iter():
        if (family := element.get("font-family")) in fonts.FAMILIES:
            element.set("font-family", f"'{fonts.FAMILIES[family]}', sans-serif")
    png = resvg_py.svg_to_bytes(
        ElementTree.tostring(root, encoding="unicode"),
        skip_system_fonts=not has_text,
        font_dirs=[str(folder)] if folder else None,
        font_family=fallback,
        sans_serif_family=fallback,
        serif_family="Liberation Serif",
        dpi=96,
    )
    return premultiplied(np.asarray(Pillow.open(io.BytesIO(png)).convert("RGBA")))
