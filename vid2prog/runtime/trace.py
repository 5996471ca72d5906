"""What a run leaves behind: one frame of state for each step."""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

from vid2prog.program.blocks import EFFECTS
from vid2prog.program.values import Datum, to_fixed, to_text

# One number for each of EFFECTS.
Effects: TypeAlias = tuple[float, ...]
NO_EFFECTS: Effects = (0.0,) * len(EFFECTS)
TRACE_VERSION = 1
# Captions of monitors, each with its value as text.
Entries: TypeAlias = tuple[tuple[str, str], ...]
_DECIMALS_ON_PAGE = 6


def on_page(value: Datum) -> str:
    """What the player's page shows in a monitor. It rounds a number, and leaves text alone even if it spells one."""
    if isinstance(value, float) and not value.is_integer():
        return to_text(float(to_fixed(value, _DECIMALS_ON_PAGE)))
    return to_text(value)


class SpriteState(NamedTuple):
    """`clone` is 0 for the original, else the birth number; `bubble` is ("say" or "think", text)."""

    name: str
    clone: int = 0
    x: float = 0.0
    y: float = 0.0
    direction: float = 90.0
    costume: int = 0
    visible: bool = True
    size: float = 100.0
    rotation_style: str = "all around"
    effects: Effects = NO_EFFECTS
    bubble: tuple[str, str] | None = None


class Stroke(NamedTuple):
    """A pen line; `colour` is red, green, blue and alpha, each from 0 to 1."""

    x0: float
    y0: float
    x1: float
    y1: float
    colour: tuple[float, float, float, float]
    width: float


# A line, a stamp, or None for "erase all".
Mark: TypeAlias = Stroke | SpriteState | None


class Frame(NamedTuple):
    """Sprites stand back to front, hidden ones included. `marks` are the pen's in this frame only.

    `readouts` are the shown monitors of anything but variables. `bubbles` places each bubble among the
    layers, as (name, clone, number of sprites behind it). `data`, `events` and `steps` are filled only
    when a lens asks for them. `rounded` has those of the monitors and readouts that the page rounds.
    """

    backdrop: int = 0
    effects: Effects = NO_EFFECTS
    sprites: tuple[SpriteState, ...] = ()
    monitors: Entries = ()
    readouts: Entries = ()
    marks: tuple[Mark, ...] = ()
    bubbles: tuple[tuple[str, int, int], ...] = ()
    ended: bool = False
    data: tuple[tuple[str, str | tuple[str, ...]], ...] = ()
    events: tuple[str, ...] = ()
    steps: tuple[str, ...] = ()
    rounded: Entries = ()

    def as_shown(self, entries: Entries) -> dict[str, str]:
        """What the page shows for these monitors or readouts of the frame."""
        return {name: on_page(float(text)) if (name, text) in self.rounded else text for name, text in entries}


@dataclass(frozen=True)
class Trace:
    """Frame 0 is the saved state. `approximate` gives each inexact thing that the run relied on, and since when."""

    frames: tuple[Frame, ...]
    approximate: tuple[tuple[str, int], ...] = ()

    def to_json(self) -> dict[str, Any]:
        frames = [_frame_json(frame) for frame in self.frames]
        return {"version": TRACE_VERSION, "frames": frames, "approximate": dict(self.approximate)}


def frame_from_json(saved: dict[str, Any]) -> Frame:
    def effects(owner: dict[str, Any]) -> Effects:
        return tuple(float(owner["effects"].get(name, 0)) for name in EFFECTS)

    def sprite(s: dict[str, Any]) -> SpriteState:
        x, y, direction, size = (float(s[key]) for key in ("x", "y", "direction", "size"))
        bubble = (s["bubble"][0], s["bubble"][1]) if s["bubble"] else None
        return SpriteState(
            s["name"],
            s["clone"],
            x,
            y,
            direction,
            s["costume"],
            s["visible"],
            size,
            s["rotation_style"],
            effects(s),
            bubble,
        )

    monitors = tuple(sorted(saved["monitors"].items()))
    # Only the reference engine says which of them the page rounds.
    rounded = tuple(entry for entry in monitors if entry[0] in saved.get("rounded", ()))
    return Frame(saved["backdrop"], effects(saved), tuple(map(sprite, saved["sprites"])), monitors, rounded=rounded)


def _number(value: float) -> float | str:
    if not math.isfinite(value):
        return to_text(value)
    return int(value) if abs(value) < 1e15 and value == int(value) else value


def _effects_json(effects: Effects) -> dict[str, float | str]:
    return {name: _number(value) for name, value in zip(EFFECTS, effects, strict=True) if value}


def _frame_json(frame: Frame) -> dict[str, Any]:
    sprites = [
        s._asdict()
        | {key: _number(getattr(s, key)) for key in ("x", "y", "direction", "size")}
        | {"effects": _effects_json(s.effects), "bubble": s.bubble and list(s.bubble)}
        for s in frame.sprites
    ]
    shown = {"monitors": dict(frame.monitors), **({"readouts": dict(frame.readouts)} if frame.readouts else {})}
    return {"backdrop": frame.backdrop, "effects": _effects_json(frame.effects), "sprites": sprites, **shown}
