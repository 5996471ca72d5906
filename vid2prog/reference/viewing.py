"""What a viewer of Scratch's page sees of a file, and where two files look different."""

import base64
import json
import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from datetime import UTC
from typing import Any, NamedTuple, Protocol

from vid2prog.errors import EngineError
from vid2prog.program.blocks import TABLE
from vid2prog.runtime.behaviour.sensing import PINNED_DATE
from vid2prog.runtime.thread import WARP_LOOKS
from vid2prog.runtime.world import World

OPENING, PEN, COSTUME = "opening", "pen marks", "costume"
# What a `Sight` says of a file that Scratch refuses, before the reason.
REFUSED = "does not open"
# How a refusal begins if it comes from the check of project.json against its schema.
INVALID = "invalid project"
# How often Scratch may look for a thread's next block, which is about a second's work.
MOST_WORK = 400_000
# The renderer keeps numbers in single precision.
_TOLERANCE = 1e-4


@dataclass(frozen=True)
class Viewing:
    """One run of a file in real Scratch. If Scratch does not open it, there is only the `refusal`.

    `views` are frames 0 to n. Each has `drawn`, the stage and the visible sprites from back to front; the shown
    `monitors` of every kind, with `label` and `value` as the page has them; the `question` that is being asked; and the
    frame's `pen` marks. `states` are the frames of a trace, as JSON, if they were asked for. `thrown` has each error
    that Scratch threw, with its frame; a step that throws is not drawn. `guesses` are the things that an engine
    without pixels could not know: unless it is empty, the run may not be Scratch's.
    """

    refusal: str = ""
    views: list[dict[str, Any]] = field(default_factory=list)
    states: list[dict[str, Any]] = field(default_factory=list)
    thrown: list[tuple[int, str]] = field(default_factory=list)
    guesses: list[str] = field(default_factory=list)
    # The last frame's canvas, as a PNG in base 64, if it was asked for.
    picture: str = ""

    @classmethod
    def from_answer(cls, text: str | bytes) -> "Viewing":
        answer = json.loads(text)
        if "obstacle" in answer:
            raise EngineError(f"Scratch could not run it: {answer['obstacle']}")
        return cls(**answer)


class Viewer(Protocol):
    def watch(
        self, file: bytes, world: World, frames: int, *, traced: bool = False, most_work: int = MOST_WORK
    ) -> Viewing:
        """Runs these very bytes. Raises EngineError where it cannot tell, as for a run that takes too long."""


def job_for(file: bytes, world: World, most_work: int = MOST_WORK) -> dict[str, Any]:
    """What driver.js needs to open a session."""
    return world.to_json() | {
        "seed": world.seed & 0xFFFFFFFF,
        "project": base64.b64encode(file).decode(),
        "randomOpcodes": [opcode for opcode, spec in TABLE.items() if "random" in spec.writes],
        "warpLooks": WARP_LOOKS,
        "date": PINNED_DATE.replace(tzinfo=UTC).timestamp() * 1000,
        "mostWork": most_work,
    }


class Sight(NamedTuple):
    """A difference that a viewer can see. `aspect` is the kind of thing, and `field` the very one."""

    frame: int
    aspect: str
    field: str
    left: str
    right: str


def first_sight(left: Viewing, right: Viewing) -> Sight | None:
    """The first difference from frame 1 on. Two files that Scratch refuses have none.

    Other pen marks, or another costume's file, can still make the same picture.
    """
    if left.refusal or right.refusal:
        said = [f"{REFUSED} ({side.refusal})" if side.refusal else "opens" for side in (left, right)]
        return None if left.refusal and right.refusal else Sight(1, OPENING, "the file", said[0], said[1])
    for frame, (first, second) in enumerate(zip(left.views, right.views, strict=True)):
        if frame and first != second:
            for aspect, name, one, other in _differences(first, second):
                return Sight(frame, aspect, name, _text(one), _text(other))
    return None


def _differences(left: Mapping[str, Any], right: Mapping[str, Any]) -> Iterator[tuple[str, str, Any, Any]]:
    """Nobody sees a sprite's name, and the camera lens does not see where or how a monitor is laid out."""
    if len(left["drawn"]) != len(right["drawn"]):
        one, other = ([each["name"] for each in view["drawn"]] for view in (left, right))
        yield "visible sprites", "visible sprites", one, other
    for first, second in zip(left["drawn"], right["drawn"], strict=False):
        for key in first:
            if key != "name" and not _is_close(first[key], second[key]):
                yield key, f"{first['name']}: {key}", first[key], second[key]
    one, other = (sorted(f"{m['label']} = {_text(m['value'])}" for m in view["monitors"]) for view in (left, right))
    if one != other:
        yield "monitors", "monitors", [m for m in one if m not in other] or one, [m for m in other if m not in one]
    if left["question"] != right["question"]:
        yield "question", "question", left["question"], right["question"]
    if not _is_close(left["pen"], right["pen"]):
        yield PEN, PEN, left["pen"], right["pen"]


def _is_close(one: Any, other: Any) -> bool:
    if isinstance(one, dict) and isinstance(other, dict):
        return all(_is_close(one.get(key, 0), other.get(key, 0)) for key in one.keys() | other.keys())
    if isinstance(one, list) and isinstance(other, list):
        return len(one) == len(other) and all(map(_is_close, one, other))
    if isinstance(one, int | float) and isinstance(other, int | float):
        return math.isclose(one, other, rel_tol=_TOLERANCE, abs_tol=_TOLERANCE)
    return bool(one == other)


def _text(value: Any) -> str:
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
