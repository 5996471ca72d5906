"""Compares a runtime's trace with Scratch's. A field that the runtime leaves out is not compared."""

import json
import math
from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Any

from pytest_vid2prog.subjects.runtime import SPRITE_FIELDS
from vid2prog.program.values import js_number, to_text
from vid2prog.refute import difference
from vid2prog.refute.replay import Witness
from vid2prog.runtime.world import World

# Two JavaScript engines' sines differ in the last bit, so a smaller gap is no evidence.
_POSE_TOLERANCE, _TEXT_TOLERANCE = 1e-6, 1e-13
# Only a number with about as many digits as a double holds can show that bit.
_LONG_NUMBER = 15
_ABSENT = "(absent)"

Difference = tuple[str, str, str]


def first_mismatch(truth: Sequence[Any], played: Sequence[Any], world: World, lacks: Collection[str]) -> Witness | None:
    """The witness has Scratch's value on the left. Frame 0 is the saved state, and is never compared."""
    for number in range(1, len(truth)):
        if truth[number] != played[number]:
            for found in _frame(truth[number], played[number], lacks):
                return Witness(world, number, *found)
            if "monitors" in played[number] and "monitors" not in lacks:
                for shown in _monitors(truth[number]["monitors"], played[number]["monitors"]):
                    return Witness.of(world, number, shown)
    return None


def fields_given(played: Sequence[Any], lacks: Collection[str]) -> set[str]:
    """The fields that are compared in every frame."""

    def given(frame: Mapping[str, Any]) -> set[str]:
        own = {key for sprite in frame.get("sprites", ()) for key in SPRITE_FIELDS if key in sprite}
        return own | frame.keys() & {"backdrop", "effects", "monitors"}

    return set.intersection(*map(given, played[1:])).difference(lacks)


def _frame(truth: Mapping[str, Any], played: Mapping[str, Any], lacks: Collection[str]) -> Iterator[Difference]:
    if "sprites" in played:
        yield from _sprites(truth["sprites"], played["sprites"], lacks)
    for key, label in (("backdrop", "backdrop"), ("effects", "Stage: effect")):
        if key in played and key not in lacks:
            yield from _field(key, label, truth[key], played[key])


def _monitors(truth: Mapping[str, Any], played: Mapping[str, Any]) -> Iterator[difference.Difference]:
    for name in sorted({*truth, *played}, key=str):
        expected, given = (_text(side.get(name, _ABSENT)) for side in (truth, played))
        if not _alike("monitor", expected, given):
            yield difference.Difference(difference.Part(difference.Kind.MONITOR, name=name), expected, given)


def _sprites(truth: Sequence[Any], played: Sequence[Any], lacks: Collection[str]) -> Iterator[Difference]:
    keys = [key for key in ("name", "clone") if all(key in sprite for sprite in played)]
    expected, given = _by_label(truth, keys), _by_label(played, keys)
    if expected.keys() != given.keys():
        yield "sprites", ", ".join(sorted(expected)), ", ".join(sorted(given))
        return
    for label, sprite in expected.items():
        for key in SPRITE_FIELDS:
            if key in given[label] and key not in lacks:
                name = "effect" if key == "effects" else key
                yield from _field(key, f"{label}: {name}", sprite[key], given[label][key])
    if "layers" not in lacks and list(expected) != list(given):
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
