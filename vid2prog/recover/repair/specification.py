"""The JSON motion specification, and the builder that checks one and turns it into a project."""

import json
import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from vid2prog.program import blocks as b
from vid2prog.program.build import PACER
from vid2prog.program.model import Block, Project, Stack, Target
from vid2prog.recover.manifest import CastMember, Manifest

MOST_SEGMENTS = MOST_TOGGLES = 8
_LONGEST_TEXT = 200_000
_SPRITE_KEYS = ("name", "x", "y", "direction", "size", "costume", "visible", "segments", "toggles", "costume_period")
_STEPS = {"dx": b.change_x, "dy": b.change_y, "turn": b.turn_right}
DESCRIPTION = f"""\
{{"sprites": [{{"name": NAME, "x": 0, "y": 0, "segments": [{{"frames": 20, "dx": 2, "dy": 0}}, {{"dx": -1}}]}}]}}
- The stage runs from -240 to 240 in x (right is positive) and from -180 to 180 in y (up is positive).
- "x" and "y" are the position before frame 1. "direction" (90 is upright), "size" (percent), "costume" (from 1) and
  "visible" are optional. A sprite that is left out never shows.
- "segments" follow each other from frame 1. In each of its "frames" a segment adds "dx", "dy" and "turn" (degrees).
  A last segment without "frames" never ends. At most {MOST_SEGMENTS}.
- "toggles" lists the frames in which the sprite goes from shown to hidden or back. At most {MOST_TOGGLES}.
- "costume_period": n takes the next costume in frames n, 2n, 3n and so on."""


class InvalidProposalError(Exception):
    """The message is meant for the generator."""


def extract(text: str) -> Mapping[str, Any]:
    """The last JSON object with "sprites" in a text, whatever prose stands around it."""
    text = text[-_LONGEST_TEXT:]
    for match in list(re.finditer(r"\{", text))[:-2000:-1]:
        try:
            found = json.JSONDecoder().raw_decode(text, match.start())[0]
        except (ValueError, RecursionError):
            continue
        if "sprites" in found:
            return dict(found)
    raise InvalidProposalError('the answer holds no JSON object with "sprites"')


def build(specification: Mapping[str, Any], manifest: Manifest) -> Project:
    _check_keys(specification, ("sprites", "version"), "the specification")
    if specification.get("version", 1) != 1:
        raise InvalidProposalError('"version" should be 1')
    cast = {member.name: member for member in manifest.cast}
    given: dict[str, Target] = {}
    for entry in _list(specification, "sprites", len(cast)):
        _check_keys(entry, _SPRITE_KEYS, "a sprite")
        name = entry.get("name")
        if not isinstance(name, str) or name not in cast or name in given:
            raise InvalidProposalError(f'each sprite needs a "name" of its own among {json.dumps(list(cast))}')
        given[name] = _sprite(entry, cast[name])
    # The pacer makes every loop turn once a frame, on any machine, whether or not its sprite shows.
    stage = replace(manifest.stage(), scripts=(PACER,))
    return Project(stage, tuple(given.get(member.name) or member.target() for member in manifest.cast))


def _check_keys(entry: object, known: tuple[str, ...], what: str) -> None:
    if not isinstance(entry, Mapping):
        raise InvalidProposalError(f"{what} should be a JSON object")
    if unknown := [key for key in entry if key not in known]:
        raise InvalidProposalError(f"{what} has the unknown key {str(unknown[0])[:40]!r}")


def _list(entry: Mapping[str, Any], key: str, most: int) -> list[Any]:
    items = entry.get(key, [])
    if not isinstance(items, list | tuple) or len(items) > most:
        raise InvalidProposalError(f'"{key}" should be a list of at most {most}')
    return list(items)


def _number(value: object, what: str, low: float = -10_000, high: float = 10_000) -> float:
    if isinstance(value, bool) or not isinstance(value, int | float) or not low <= value <= high:
        raise InvalidProposalError(f'"{what}" should be a number from {low:g} to {high:g}')
    return float(value)


def _count(value: object, what: str, high: float = 1_000_000) -> int:
    if not (number := _number(value, what, 1, high)).is_integer():
        raise InvalidProposalError(f'"{what}" should be a whole number')
    return int(number)


def _sprite(entry: Mapping[str, Any], member: CastMember) -> Target:
    visible = entry.get("visible", True)
    if not isinstance(visible, bool):
        raise InvalidProposalError('"visible" should be true or false')
    x, y = (_number(entry.get(axis, 0), axis) for axis in "xy")
    bodies = (_motion(entry), _visibility(entry, visible), _costumes(entry))
    return replace(
        member.target(),
        scripts=tuple((b.when_flag(), *body) for body in ((b.go_to_xy(x, y), *bodies[0]), *bodies[1:]) if body),
        x=x,
        y=y,
        visible=visible,
        direction=_number(entry.get("direction", member.direction), "direction"),
        size=_number(entry.get("size", member.size), "size", 1),
        costume=_count(entry.get("costume", member.costume + 1), "costume", len(member.costumes)) - 1,
    )


def _motion(entry: Mapping[str, Any]) -> Stack:
    loops: list[Block] = []
    segments = _list(entry, "segments", MOST_SEGMENTS)
    for place, segment in enumerate(segments, 1):
        _check_keys(segment, ("frames", *_STEPS), "a segment")
        body = [make(amount) for key, make in _STEPS.items() if (amount := _number(segment.get(key, 0), key))]
        if segment.get("frames") is not None:
            loops.append(b.repeat(_count(segment["frames"], "frames"), body))
        elif place < len(segments):
            raise InvalidProposalError('only the last segment may be without "frames"')
        elif body:
            loops.append(b.forever(body))
    return tuple(loops)


def _visibility(entry: Mapping[str, Any], visible: bool) -> Stack:
    blocks: list[Block] = []
    reached = 1
    for frame in sorted({_count(frame, "toggles") for frame in _list(entry, "toggles", MOST_TOGGLES)}):
        visible = not visible
        blocks += [*[b.repeat(frame - reached)] * (frame > reached), b.show() if visible else b.hide()]
        reached = frame
    return tuple(blocks)


def _costumes(entry: Mapping[str, Any]) -> Stack:
    if entry.get("costume_period") is None:
        return ()
    pause = _count(entry["costume_period"], "costume_period") - 1
    return (b.forever(*[b.repeat(pause)] * (pause > 0), b.next_costume()),)
