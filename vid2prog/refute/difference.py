"""A difference between two frames, in parts that code can test and as the text that people read."""

import math
from enum import StrEnum
from typing import NamedTuple

from vid2prog.program.values import js_number

ABSENT = "(absent)"
_ALL_DIGITS, _LAST_BITS = 15, 1e-14


class Kind(StrEnum):
    """What differs. Each value is the text for it, in which `{}` stands for the part's name."""

    X = "x"
    Y = "y"
    SIZE = "size"
    DIRECTION = "direction"
    DIRECTION_AS_DRAWN = "direction as drawn"
    MIRRORED = "mirrored"
    VISIBLE = "visible"
    EFFECT = "{} effect"
    BUBBLE = "bubble"
    COSTUME = "costume"
    COSTUME_NUMBER = "costume number"
    BACKDROP = "backdrop"
    SPRITES = "sprites"
    VISIBLE_SPRITES = "visible sprites"
    LAYERS = "visible sprites, back to front"
    PEN_MARKS = "pen marks"
    # The monitor of a variable, and that of a list or any other reporter. Scratch's traces hold only the first.
    MONITOR = "monitor {}"
    READOUT = "readout {}"
    DATA = "{}"
    EVENT = "event {}"
    STEP = "step {}"


class Part(NamedTuple):
    """A part of a frame. `sprite` is None unless the part is of one sprite, and `clone` is 0 for the original.

    `name` is an effect's name, a monitor's caption, the key of a variable or list, or a place in a sequence.
    """

    kind: Kind
    sprite: str | None = None
    clone: int = 0
    name: str = ""

    def __str__(self) -> str:
        what = (Kind.MONITOR if self.kind is Kind.READOUT else self.kind).format(self.name)
        if self.sprite is not None:
            return f"{label_of(self.sprite, self.clone)}: {what}"
        return f"Stage: {what}" if self.kind is Kind.EFFECT else what


class Difference(NamedTuple):
    """`left` and `right` are the values as text. `gap` is how far apart they are, if they are measured or counted.

    It is 0 where a trace has one value for both: a costume's number, or a monitor's that only one side rounds.
    """

    part: Part
    left: str
    right: str
    gap: float | None = None

    @property
    def field(self) -> str:
        return str(self.part)


def is_same_number(left: str, right: str) -> bool:
    """But for the last bits, in which browsers' sines differ."""
    return math.isclose(js_number(left), js_number(right), rel_tol=_LAST_BITS)


def is_same_text(left: str, right: str) -> bool:
    """Only a number that has all of its digits can show those bits."""
    return left == right or (min(len(left), len(right)) >= _ALL_DIGITS and is_same_number(left, right))


def label_of(sprite: str, clone: int) -> str:
    return f"{sprite} clone {clone}" if clone else sprite
