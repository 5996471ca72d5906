"""Parses SVG costumes into trees that refer to nothing outside themselves."""

import base64
import binascii
import io
import json
import math
import re
import warnings
from contextlib import suppress
from typing import NamedTuple
from xml.etree import ElementTree

from vid2prog import limits
from vid2prog.errors import LimitError

NAMESPACE = "http://www.w3.org/2000/svg"
BITMAP_FORMATS = ("PNG", "JPEG", "GIF", "BMP", "WEBP")
_EMBEDDED = re.compile(r"\s*data:(?:image|img)/(png|jpe?g|gif|webp);base64,(.*)", re.DOTALL | re.IGNORECASE)
# Well within single precision, in which the renderer keeps its geometry.
_LARGEST_SIDE = 1e30
_XML_DECLARATION = re.compile(r"^\s*<\?xml[^>]*>")


class ViewBox(NamedTuple):
    x: float
    y: float
    width: float
    height: float


def parse(data: bytes) -> ElementTree.Element | None:
    """The root element with plain tag names, or None if Scratch could not parse it either."""
    text = _XML_DECLARATION.sub("", data.decode(json.detect_encoding(data), errors="replace"))
    if text.count("<") > 2 * limits.SVG_ELEMENTS:
        raise LimitError(f"an SVG has more than the limit of {limits.SVG_ELEMENTS:,} elements")
    # Scratch mends these leftovers of other editors.
    if "<!DOCTYPE" not in text:
        text = re.sub(r"&ns_\w+;", "urn:unknown", text)
    text = re.sub(r"<(/?)\s*svg:", r"<\1", text)
    text = re.sub(r'(xmlns:(?!xml=)[\w.-]+=)"http://www.w3.org/XML/1998/namespace"', r'\1"urn:unknown"', text)
    before, opening, rest = text.partition("<metadata>")
    if opening and "</metadata>" in rest:
        text = before + rest.rpartition("</metadata>")[2]
    try:
        root = ElementTree.fromstring(text)
    except (ElementTree.ParseError, ValueError):
        return None
    _confine(root)
    return root if root.tag == "svg" else None


def _confine(root: ElementTree.Element) -> None:
    pending = [(root, 0)]
    while pending:
        element, depth = pending.pop()
        if depth > limits.NESTING:
            raise LimitError(f"an SVG is nested deeper than the limit of {limits.NESTING}")
        element.tag = element.tag.removeprefix(f"{{{NAMESPACE}}}")
        links = [element.attrib.pop(key) for key in list(element.attrib) if key.rpartition("}")[2] == "href"]
        for link in links:
            if link.startswith("#") and element.tag != "image":
                element.set("href", link)
            elif (match := _EMBEDDED.match(link)) and _is_bitmap(match[2]):
                element.set("href", f"data:image/{match[1].lower()};base64,{match[2]}")
        element[:] = [child for child in element if not child.tag.endswith(("script", "foreignObject"))]
        pending.extend((child, depth + 1) for child in element)


def _is_bitmap(encoded: str) -> bool:
    try:
        return bitmap_size(base64.b64decode(encoded)) is not None
    except (binascii.Error, ValueError):
        return False


def bitmap_size(data: bytes) -> tuple[int, int] | None:
    """The size from the header, upright, or None if it is no picture."""
    from PIL import Image

    size = (limits.COSTUME_PIXELS, 2)
    try:
        with warnings.catch_warnings(action="ignore"), suppress(Image.DecompressionBombError):
            image = Image.open(io.BytesIO(data), formats=BITMAP_FORMATS)
            on_its_side = image.format == "JPEG" and image.getexif().get(0x0112, 1) in (5, 6, 7, 8)
            size = (image.height, image.width) if on_its_side else image.size
    except (OSError, ValueError, SyntaxError):
        return None
    if size[0] * size[1] > limits.COSTUME_PIXELS:
        raise LimitError(f"a picture has more than the limit of {limits.COSTUME_PIXELS:,} pixels")
    return size


def view_box(root: ElementTree.Element) -> tuple[ViewBox, bool]:
    """The costume's box, and whether it is stated. Without a viewBox, Scratch measures the drawing."""
    stated = root.get("viewBox")
    with suppress(ValueError, TypeError):
        box = ViewBox(*map(float, stated.replace(",", " ").split())) if stated else _measure(root)
        if all(abs(side) < _LARGEST_SIDE for side in box) and box.width >= 0 and box.height >= 0:
            return box, bool(stated)
    return ViewBox(0.0, 0.0, 0.0, 0.0), False


def _measure(root: ElementTree.Element) -> ViewBox:
    """The shapes' bounding box, grown by half of the widest stroke."""
    import svgelements

    drawing = ElementTree.Element("svg")
    drawing.extend(root)
    widest, corners = float(any(element.get("stroke") for element in root.iter())), []
    if sum(element.tag == "use" for element in root.iter()) > 16:
        # Each `use` can double the work, so a drawing with many is measured without them.
        for element in drawing.iter():
            element[:] = [child for child in element if child.tag != "use"]
    # The library raises many kinds of error on a malformed shape, which a browser skips.
    with suppress(Exception):
        for shape in svgelements.SVG.parse(io.BytesIO(ElementTree.tostring(drawing)), reify=False).elements():
            if isinstance(shape, svgelements.Image):
                shape = (
                    svgelements.Rect(shape.x or 0, shape.y or 0, shape.width or 0, shape.height or 0) * shape.transform
                )
            if isinstance(shape, svgelements.Shape) and (box := shape.bbox()) and all(map(math.isfinite, box)):
                corners.append(box)
                # Scratch bakes transforms into paths first, and scales their strokes to match, drawn or not.
                matrix = shape.transform
                scale = math.hypot(matrix.a, matrix.b, matrix.c, matrix.d) / math.sqrt(2)
                widest = max(widest, shape.stroke_width * (scale if isinstance(shape, svgelements.Path) else 1))
    if not corners:
        return ViewBox(0.0, 0.0, 0.0, 0.0)
    left, top = (float(min(box[i] for box in corners)) for i in (0, 1))
    width, height = (float(max(box[i] for box in corners)) - start for i, start in ((2, left), (3, top)))
    pad = widest / 2 if width and height and math.isfinite(widest) else 0.0
    return ViewBox(left - pad, top - pad, width + 2 * pad, height + 2 * pad)
