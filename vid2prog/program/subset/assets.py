"""Each costume and sound names one file, and a picture is one that a browser measures as we do."""

import io
import re
import warnings
from collections.abc import Iterator, Mapping
from functools import lru_cache
from typing import Any

from vid2prog.program import svg
from vid2prog.program.subset import text

_XML_DECLARATION = re.compile(
    r"""<\?xml\s+version=(["'])1\.[01]\1(\s+encoding=(["'])[\w.-]+\3)?(\s+standalone=(["'])(yes|no)\5)?\s*\?>"""
)
_ROOT_TAG = re.compile(r"<svg(\s[^>]*)?>")
_IN_NAMESPACE = re.compile(rf"""\sxmlns\s*=\s*["']{re.escape(svg.NAMESPACE)}["']""")
_ORIENTATION, _UPRIGHT = 0x0112, 1
_NUMBER = r"[+-]?([0-9]*\.)?[0-9]+([eE][+-]?[0-9]+)?"
_VIEW_BOX = re.compile(rf"[ \t\r\n]*{_NUMBER}(([ \t\r\n]+|[ \t\r\n]*,[ \t\r\n]*){_NUMBER}){{3}}[ \t\r\n]*")


def departures(target: dict[str, Any], owner: str, files: Mapping[str, bytes]) -> Iterator[str]:
    for costume in target["costumes"]:
        place = f"the costume {text.shown(costume['name'])} of {owner}"
        yield from text.departures([costume["name"]], place)
        if fault := _costume_fault(costume, files):
            yield f"{place}, {fault}"
    for sound in target["sounds"]:
        place = f"the sound {text.shown(sound['name'])} of {owner}"
        yield from text.departures([sound["name"]], place)
        if sound["md5ext"] not in files and _has_namesake(sound["md5ext"], files):
            yield f"{place}, whose file is not where Scratch looks for it"
        if min(sound.get("rate", 0), sound.get("sampleCount", 0)) < 0:
            yield f"{place}, whose length is negative"


def _costume_fault(costume: dict[str, Any], files: Mapping[str, bytes]) -> str | None:
    """A picture that is missing altogether is no fault: a bare project.json has none."""
    sought = f"{costume['assetId']}.{costume['dataFormat']}"
    if costume.get("asset"):
        return "which holds its picture in project.json"
    if costume.get("md5ext", sought) != sought and files.get(costume["md5ext"], b"") != files.get(sought):
        return "whose picture is not where Scratch looks for it"
    if sought not in files:
        return "whose picture is not where Scratch looks for it" if _has_namesake(sought, files) else None
    return _vector_fault(files[sought]) if costume["dataFormat"] == "svg" else _bitmap_fault(files[sought])


def _has_namesake(name: str, files: Mapping[str, bytes]) -> bool:
    """Whether the reader, or Scratch's looser search, may take another file for the missing one."""
    stem = name.partition(".")[0]
    return any(other.startswith(stem) for other in files)


@lru_cache(256)
def _vector_fault(data: bytes) -> str | None:
    """One that does not parse is no fault: its size is taken to be unknown."""
    root = svg.parse(data)
    if root is None:
        return None
    source = data.decode("utf-8-sig", errors="replace")
    declaration = _XML_DECLARATION.match(source)
    start = max(source.find("<svg"), 0)
    head, tag = source[declaration.end() if declaration else 0 : start], _ROOT_TAG.match(source, start)
    if not tag or re.search(r"<\?xml\s", head) or head.count("<!--") != head.count("-->"):
        return "which does not begin as a plain SVG in UTF-8"
    # Scratch adds the namespace only after a space, and deletes all from the first script to the last.
    if not (_IN_NAMESPACE.search(tag[0]) or (tag[0].startswith("<svg ") and "xmlns=" not in tag[0])):
        return "which is not in the namespace of SVG"
    if source.count("<script") > 1:
        return "which has several scripts"
    if root.get("viewBox") and not _VIEW_BOX.fullmatch(root.attrib["viewBox"]):
        return "whose viewBox is not four plain numbers"
    return None


@lru_cache(256)
def _bitmap_fault(data: bytes) -> str | None:
    from PIL import Image

    try:
        with warnings.catch_warnings(action="ignore"):
            Image.open(io.BytesIO(data), formats=svg.BITMAP_FORMATS).verify()
            image = Image.open(io.BytesIO(data), formats=svg.BITMAP_FORMATS)
            image.load()
            is_turned = image.getexif().get(_ORIENTATION, _UPRIGHT) != _UPRIGHT
            is_animated = getattr(image, "is_animated", False)
    # The library raises many kinds of error on a damaged picture.
    except Exception:
        return "which does not decode"
    # Browsers agree with Pillow on the Exif data of a photograph. Elsewhere it depends on where the data stands.
    if is_turned and (image.format != "JPEG" or "xmp" in image.info):
        return "which its metadata turns"
    return "which is animated" if is_animated else None
