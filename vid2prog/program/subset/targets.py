"""Sprites have names of their own and one order of layers, and the stage stands still."""

from collections.abc import Iterator
from typing import Any

from vid2prog.program.subset import text

# Menus use these for something other than a sprite.
_RESERVED_NAMES = ("", "_mouse_", "_stage_", "_edge_", "_myself_", "_random_")
_STAGE_POSE = {"x": 0.0, "y": 0.0, "direction": 90.0, "size": 100.0, "visible": True, "draggable": False}


def departures(targets: list[dict[str, Any]]) -> Iterator[str]:
    stage, *sprites = targets
    taken = set(_RESERVED_NAMES)
    for sprite in sprites:
        if sprite["name"] in taken:
            yield f"the sprite name {text.shown(sprite['name'])}, which is reserved or used twice"
        yield from text.departures([sprite["name"]], "a sprite's name")
        taken.add(sprite["name"])
    if len({"layerOrder" in sprite for sprite in sprites}) > 1:
        yield "a layer order that only some sprites have"
    for key, plain in _STAGE_POSE.items():
        value = stage.get(key, plain)
        if value != plain or isinstance(value, bool) != isinstance(plain, bool):
            yield f"a stage whose '{key}' is {text.shown(value)}"
    if stage.get("tempo", 1) <= 0:
        yield "a tempo that is not above 0"
