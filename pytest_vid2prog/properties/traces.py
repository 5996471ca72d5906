"""Compares a runtime's trace with Scratch's. A field that the runtime never gives is not compared."""

import json
import math
from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Any

from pytest_vid2prog.subjects.fields import LAYERS, SPRITE_DEFAULTS, STAGE_DEFAULTS, field_of, fields_in
from vid2prog.program.values import js_number, to_text
from vid2prog.refute import difference
from vid2prog.refute.replay import Witness
from vid2prog.runtime.world import World

# Two JavaScript engines' sines differ in the last bit, so a smaller gap is no evidence.
_POSE_TOLERANCE, _TEXT_TOLERANCE = 1e-6, 1e-13
# Only a number with about as many digits as a double holds can show that bit.
_LONG_NUMBER = 15
_ABSENT = difference.ABSENT
# Characters of a value. A runtime may give megabytes.
_LONGEST_SHOWN = 1000

Difference = tuple[str, str, str]


def first_mismatch(
    truth: Sequence[Any], played: Sequence[Any], world: World, fields: Collection[str] = ()
) -> Witness | None:
    """The witness has Scratch's value on the left. Frame 0 is the saved state, and is never compared.

    Without `fields`, those that the played frames have are compared.
    """
    fields = fields or fields_in(played[1:])
    for number in range(1, len(truth)):
        if truth[number] != played[number]:
            for label, expected, given in _frame(truth[number], played[number], fields):
                return Witness(world, number, label, expected[:_LONGEST_SHOWN], given[:_LONGEST_SHOWN])
            if "monitors" in fields:
                for shown in _monitors(truth[number]["monitors"], played[number].get("monitors", {})):
                    return Witness.of(world, number, shown._replace(right=shown.right[:_LONGEST_SHOWN]))
    return None


def unusual_fields(truth: Sequence[Any]) -> set[str]:
    """Those that somewhere have another value than the one that a runtime may leave out."""
    found = set()
    for frame in truth[1:]:
        found |= {field_of(key) for key, usual in STAGE_DEFAULTS.items() if frame[key] != usual}
        for sprite in frame["sprites"]:
            found |= {key for key, usual in SPRITE_DEFAULTS.items() if sprite[key] != usual}
    return found


def _frame(truth: Mapping[str, Any], played: Mapping[str, Any], fields: Collection[str]) -> Iterator[Difference]:
    if "sprites" in fields:
        yield from _sprites(truth["sprites"], played.get("sprites", []), fields)
    for key, label in (("backdrop", "backdrop"), ("effects", "Stage: effect")):
        if field_of(key) in fields:
            yield from _given_or_left_out(key, label, truth[key], played, STAGE_DEFAULTS[key])


def _given_or_left_out(key: str, label: str, truth: Any, owner: Mapping[str, Any], usual: Any) -> Iterator[Difference]:
    """Many writers of JSON leave out what has its usual value."""
    for field, expected, given in _field(key, label, truth, owner.get(key, usual)):
        yield field, expected, given if key in owner else _ABSENT


def _monitors(truth: Mapping[str, Any], played: Mapping[str, Any]) -> Iterator[difference.Difference]:
    for name in sorted({*truth, *played}, key=str):
        expected, given = (_text(side.get(name, _ABSENT)) for side in (truth, played))
        if not _alike("monitor", expected, given):
            yield difference.Difference(difference.Part(difference.Kind.MONITOR, name=name), expected, given)


def _sprites(truth: Sequence[Any], played: Sequence[Any], fields: Collection[str]) -> Iterator[Difference]:
    keys = [key for key in ("name", "clone") if all(key in sprite for sprite in played)]
    expected, given = _by_label(truth, keys), _by_label(played, keys)
    if expected.keys() != given.keys():
        yield "sprites", ", ".join(sorted(expected)), ", ".join(sorted(given)) or _ABSENT
        return
    for label, sprite in expected.items():
        for key, usual in SPRITE_DEFAULTS.items():
            if key in fields:
                name = "effect" if key == "effects" else key
                yield from _given_or_left_out(key, f"{label}: {name}", sprite[key], given[label], usual)
    if LAYERS in fields and list(expected) != list(given):
        yield "layers, back to front", ", ".join(expected), ", ".join(given)


def _by_label(sprites: Sequence[Any], keys: Sequence[str]) -> dict[str, Any]:
    """Sprites that the given keys do not tell apart are told apart by their order."""
    seen: Counter[str] = Counter()
    found = {}
    for sprite in sprites:
        label = str(sprite["name"]) if "name" in keys else "sprite"
        if "clone" in keys and sprite["clone"]:
            label += f" clone {_text(sprite['clone'])}"
        seen[label] += 1
        found[label if seen[label] == 1 else f"{label} ({seen[label]})"] = sprite
    return found


def _field(key: str, label: str, truth: Any, played: Any) -> Iterator[Difference]:
    if key == "effects":
        # A trace may list the effects that are zero.
        for name in sorted({*truth, *played}, key=str):
            yield from _field("effect", f"{label} {name}", truth.get(name, 0), played.get(name, 0))
    elif key == "bubble" and truth and isinstance(played, list | tuple) and len(played) == len(truth):
        if truth[0] != played[0] or not _alike("text", truth[1], _text(played[1])):
            yield label, _text(truth), _text(played)
    elif not _alike(key, _text(truth), _text(played)):
        yield label, _text(truth), _text(played)


def _alike(key: str, truth: str, played: str) -> bool:
    first, second = js_number(truth), js_number(played)
    if truth == played or not (math.isfinite(first) and math.isfinite(second) and played.strip()):
        return truth == played
    if key in ("monitor", "text"):
        return max(len(truth), len(played)) >= _LONG_NUMBER and 0 < abs(first - second) <= _TEXT_TOLERANCE * abs(first)
    gap = (first - second + 180) % 360 - 180 if key == "direction" and abs(first) > 179 else first - second
    return abs(gap) <= _POSE_TOLERANCE * max(1.0, abs(first) * _POSE_TOLERANCE)


def _text(value: Any) -> str:
    if isinstance(value, str | bool):
        return to_text(value)
    if isinstance(value, int | float):
        return to_text(js_number(repr(value)) if isinstance(value, int) else value)
    if isinstance(value, list | tuple):
        return " ".join(map(_text, value))
    return "none" if value is None else json.dumps(value, default=repr)
