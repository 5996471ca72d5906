"""Scratch's fonts where the reference engine has installed them, and fallbacks."""

from functools import cache
from pathlib import Path

from PIL import ImageFont

from vid2prog.files import cache_folder

FAMILIES = {
    "Sans Serif": "Noto Sans",
    "Serif": "Source Serif Pro",
    "Handwriting": "Handlee",
    "Marker": "Knewave",
    "Curly": "Griffy",
    "Pixel": "Grand9K Pixel",
    "Scratch": "ScratchFont",
}
# What browsers put for Helvetica, in which bubbles are written.
_BUBBLE_FONTS = ("Helvetica.ttc", "LiberationSans-Regular.ttf", "Arial.ttf", "arial.ttf", "DejaVuSans.ttf")


def scratch_font_folder() -> Path | None:
    folder = cache_folder() / "scratch/node_modules/scratch-render-fonts/src"
    return folder if folder.is_dir() else None


@cache
def bubble_font(size: float) -> ImageFont.FreeTypeFont | ImageFont.ImageFont:
    for name in _BUBBLE_FONTS:
        try:
            return ImageFont.truetype(name, size)
        except OSError:
            continue
    return ImageFont.load_default(size)


def fallback_family() -> str | None:
    font = bubble_font(14)
    return font.getname()[0] if isinstance(font, ImageFont.FreeTypeFont) else None
