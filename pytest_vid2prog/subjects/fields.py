"""The fields of a runtime's trace: which it gives, and whether it has misspelt one."""

import difflib
import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any

# Each with the value that it stands for where a runtime that gives it elsewhere leaves it out.
STAGE_DEFAULTS: dict[str, Any] = {"backdrop": 0, "effects": {}, "monitors": {}, "sprites": []}
SPRITE_DEFAULTS: dict[str, Any] = {
    "x": 0,
    "y": 0,
    "direction": 90,
    "costume": 0,
    "visible": True,
    "size": 100,
    "rotation_style": "all around",
    "effects": {},
    "bubble": None,
}
# The order of the sprites, which has no key.
LAYERS = "layers"
# The stage's and a sprite's effects are given or left out apart, and so have a name each.
STAGE_EFFECTS = "stage effects"
# Fields by the names under which reports list them.
FIELDS = ("backdrop", STAGE_EFFECTS, "monitors", "sprites", LAYERS, *SPRITE_DEFAULTS)
_FRAME_KEYS, _SPRITE_KEYS = (*STAGE_DEFAULTS, "readouts"), ("name", "clone", *SPRITE_DEFAULTS)
# One slip in a word of four letters stays above this likeness.
_LIKENESS = 0.74
_SHORTEST_ABBREVIATION = 3


def field_of(stage_key: str) -> str:
    return STAGE_EFFECTS if stage_key == "effects" else stage_key


def fields_in(frames: Iterable[Mapping[str, Any]]) -> set[str]:
    """Those that any frame or sprite has."""
    frame_keys, sprite_keys = _keys(frames)
    found = {field_of(key) for key in frame_keys if key in STAGE_DEFAULTS} | (sprite_keys & SPRITE_DEFAULTS.keys())
    return found | {LAYERS} if "sprites" in found else found


def without_lacked(fields: Iterable[str], lacks: Collection[str]) -> frozenset[str]:
    return frozenset(field for field in fields if field.removeprefix("stage ") not in lacks)


def _keys(frames: Iterable[Mapping[str, Any]]) -> tuple[set[str], set[str]]:
    frame_keys, sprite_keys = set[str](), set[str]()
    for frame in frames:
        frame_keys.update(frame)
        sprite_keys.update(*frame.get("sprites", ()))
    return frame_keys, sprite_keys


def malformed(frame: object) -> str | None:
    if not isinstance(frame, dict):
        return "a frame should be an object"
    sprites = frame.get("sprites", [])
    if not isinstance(sprites, list) or not all(isinstance(each, dict) for each in sprites):
        return "'sprites' should be a list of objects"
    tables = [(frame, "monitors"), *((owner, "effects") for owner in (frame, *sprites))]
    return next((f"{key!r} should be an object" for o, key in tables if not isinstance(o.get(key, {}), dict)), None)


def misspelling(frames: Sequence[Mapping[str, Any]], lacks: Collection[str]) -> str | None:
    """A runtime may add keys of its own, but not one that seems to stand for a field which it leaves out."""
    frame_keys, sprite_keys = _keys(frames)
    for given, known in ((frame_keys, _FRAME_KEYS), (sprite_keys, _SPRITE_KEYS)):
        absent = [field for field in known if field not in given and field not in lacks and field != "readouts"]
        for key in sorted(given.difference(known), key=str):
            for field in absent:
                if _resembles(str(key), field) or (field == "sprites" and _holds_sprites(frames, key)):
                    return f"it has {key!r} and no {field!r}, which would then not be compared; rename or drop it"
    return None


def _resembles(key: str, field: str) -> bool:
    words = re.findall(r"[a-z]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", key).lower())
    letters, wanted = "".join(words), field.replace("_", "")
    if len(wanted) == 1:
        return re.fullmatch(f"(pos(ition)?)?{wanted}+(pos(ition)?)?", letters) is not None
    is_abbreviation = len(letters) >= _SHORTEST_ABBREVIATION and wanted.startswith(letters)
    return is_abbreviation or wanted in letters or difflib.SequenceMatcher(None, letters, wanted).ratio() >= _LIKENESS


def _holds_sprites(frames: Sequence[Mapping[str, Any]], key: str) -> bool:
    """Whether its value is a list or a table of objects that have a sprite's fields."""
    for frame in frames:
        value = frame.get(key)
        items = value.values() if isinstance(value, dict) else value if isinstance(value, list) else ()
        if any(isinstance(item, dict) and not item.keys().isdisjoint(SPRITE_DEFAULTS) for item in items):
            return True
    return False
