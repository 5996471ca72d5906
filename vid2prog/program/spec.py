"""The form of a row in the table of blocks."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias

from vid2prog.program.model import Block, Input

Shape: TypeAlias = Literal["hat", "command", "cap", "reporter", "boolean"]
# "menu" is an input with a drop-down; "field" takes no reporter.
SlotKind: TypeAlias = Literal["number", "value", "boolean", "colour", "menu", "field", "stack"]
Argument: TypeAlias = str | float | Block | Sequence[Block] | None


@dataclass(frozen=True)
class Slot:
    name: str
    kind: SlotKind
    default: str = ""
    options: tuple[str, ...] = ()
    # What else of the project it can name: variable, list, message, sprite, costume, backdrop, sound, parameter.
    names: str = ""
    # The opcode and field of the shadow block that holds a literal.
    shadow: tuple[str, str] | None = None


@dataclass(frozen=True)
class BlockSpec:
    """All that is known of an opcode. Calling it makes the block, from arguments in the order of its text."""

    opcode: str
    shape: Shape
    text: str
    slots: tuple[Slot, ...]
    reads: frozenset[str]
    writes: frozenset[str]
    yields: bool
    redraws: Literal["never", "if visible", "always", "sometimes"]

    def __call__(self, *arguments: Argument) -> Block:
        given = list(arguments)
        if [slot.kind for slot in self.slots].count("stack") == 1:
            start = len(self.slots) - 1
            given[start:] = [[block for part in given[start:] for block in _blocks(part)]]
        if len(given) != len(self.slots):
            raise TypeError(f"'{self.text}' takes {len(self.slots)} arguments, not {len(arguments)}")
        inputs: list[tuple[str, Input]] = []
        fields: list[tuple[str, str]] = []
        for slot, argument in zip(self.slots, given, strict=True):
            if slot.kind == "field":
                if not isinstance(argument, str):
                    raise TypeError(f"{slot.name} of '{self.text}' takes text, not {argument!r}")
                fields.append((slot.name, argument))
            elif slot.kind == "stack":
                if body := _blocks(argument):
                    inputs.append((slot.name, body))
            elif argument is not None:
                inputs.append((slot.name, as_input(argument)))
        return Block(self.opcode, tuple(inputs), tuple(fields))

    def slot(self, name: str) -> Slot | None:
        return next((slot for slot in self.slots if slot.name == name), None)


def as_input(argument: Argument) -> Input:
    """Numbers become text, as the editor saves them."""
    if isinstance(argument, str | Block):
        return argument
    if isinstance(argument, bool):
        return str(argument).lower()
    if isinstance(argument, int | float):
        return repr(float(argument)).removesuffix(".0").replace("inf", "Infinity").replace("nan", "NaN")
    raise TypeError(f"an input takes text, a number or a reporter, not {argument!r}")


def _blocks(argument: Argument) -> tuple[Block, ...]:
    if argument is None:
        return ()
    if isinstance(argument, Block):
        return (argument,)
    if isinstance(argument, str | int | float):
        raise TypeError(f"a body takes blocks, not {argument!r}")
    return tuple(argument)
