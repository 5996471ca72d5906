"""The things that can be said of a failing case: a block that it has, or an edit between its two programs."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from vid2prog.program import blocks as b
from vid2prog.program.model import Block, Input, Project, Target, Value
from vid2prog.program.text import SAVED_STATE
from vid2prog.program.tree import blocks_of
from vid2prog.program.values import js_number, to_text

HAS = "has"
COMPUTED = "computed"
ORDINARY_NUMBER = "from 2 to 99"
# A fact that is no clue to a bug, such as that a sprite is visible. A bug in such a case is taken to hold for any.
USUAL = "usual"
# In a way such as "in its data, for those in svg", this parts how an edit is made from what it is made to.
FOR = ", for "
# The kinds of literal that tools tend to treat differently, each with the example that is tried in experiments.
EXAMPLES = {
    "0": "0",
    "1": "1",
    ORDINARY_NUMBER: "7",
    "100 or more": "200",
    "negative": "-3",
    "a fraction": "2.5",
    "a negative fraction": "-2.5",
    "empty": "",
    "blank": " ",
    "text": "Pear",
    "true or false": "true",
    "infinite": "Infinity",
    "a number spelt oddly": "01",
    "beyond ASCII": "é",
}
# The key, among a trait's values, of the literal that an edit changes.
CHANGED_LITERAL = "the literal"
# Blocks that nearly every smallest case needs, to start and to show a value.
SCAFFOLDING = frozenset(spec.opcode for spec in (b.when_flag, b.set_variable, b.variable))


@dataclass(frozen=True)
class Trait:
    """`what` is a verb and `blocks` are its objects, if it has any. Each of `ways` is one true account of how."""

    what: str
    blocks: tuple[Block, ...] = ()
    ways: frozenset[str] = frozenset()
    # For an edit of a literal: the input's name.
    slot: str = ""
    # For an edit outside the blocks: what it was made to, as the values of named properties.
    facts: tuple[tuple[str, str], ...] = ()

    @cached_property
    def opcodes(self) -> frozenset[str]:
        return frozenset(block.opcode for block in self.blocks)

    @cached_property
    def values(self) -> dict[str, str]:
        """Its facts and, for a trait of one block, the kind of value in each of its slots."""
        if len(self.blocks) != 1:
            return dict(self.facts)
        block = self.blocks[0]
        found = {f"{block.opcode} {name}": kind_of(block.input(name)) for name in value_slots(block)}
        found |= {f"{block.opcode} {name}": block.option(name) for name in option_slots(block)}
        if self.slot:
            found[CHANGED_LITERAL] = found.pop(f"{block.opcode} {self.slot}", "") or kind_of(block.input(self.slot))
            found[f"{block.opcode} input"] = self.slot
        return found | dict(self.facts)

    @property
    def is_scaffolding(self) -> bool:
        return self.what == HAS and self.opcodes <= SCAFFOLDING


def value_slots(block: Block) -> list[str]:
    """The inputs that take any number or text."""
    if block.opcode == "procedures_call":
        return [name for name, _ in block.inputs]
    spec = b.TABLE.get(block.opcode)
    return [slot.name for slot in spec.slots if slot.kind in ("number", "value")] if spec else []


def option_slots(block: Block) -> dict[str, tuple[str, ...]]:
    """The fields that choose among fixed options, with those options. Names of variables and the like are left out."""
    if block.opcode == "procedures_definition":
        return {"WARP": ("true", "false")}
    spec = b.TABLE.get(block.opcode)
    return {s.name: s.options for s in spec.slots if s.kind == "field" and s.options and not s.names} if spec else {}


def kind_of(value: Input | None) -> str:
    if isinstance(value, Block | tuple):
        return COMPUTED
    text = "" if value is None else to_text(value)
    if not text.strip():
        return "blank" if text else "empty"
    if not text.isascii():
        return "beyond ASCII"
    if math.isnan(number := js_number(text)):
        return "true or false" if text.lower() in ("true", "false") else "text"
    if math.isinf(number):
        return "infinite"
    if to_text(number) != text:
        return "a number spelt oddly"
    if number != int(number):
        return "a fraction" if number > 0 else "a negative fraction"
    return "negative" if number < 0 else text if number < 2 else ORDINARY_NUMBER if number < 100 else "100 or more"


def ways_of_change(old: Value | None, new: Value | None) -> frozenset[str]:
    """From 2 to 4 may be doubling, adding 2 or always writing 4. Only further cases tell which."""
    before, after = (to_text("" if value is None else value) for value in (old, new))
    first, second = js_number(before), js_number(after)
    ways = {f"to {after!r}"}
    if before.strip().lower() == after.strip().lower() or first == second:
        ways.add("in its spelling")
    elif math.isfinite(first) and math.isfinite(second):
        ways.add(f"by {second - first:+.6g}")
        if first:
            ways.add(f"by a factor of {second / first:.6g}")
        if abs(second - first) < 1 and first != int(first):
            ways.add("by rounding")
    return frozenset(ways)


def contents(project: Project) -> Iterator[Trait]:
    """Each block, and each way in which the project is more than one script in a sprite as it is first made."""
    yield from (Trait(HAS, (block,)) for block in blocks_of(project))
    scripts = [script for target in project.targets for script in target.scripts]
    if sum(script[0].opcode != "procedures_definition" for script in scripts) > 1:
        yield Trait("has several scripts")
    plain = Target("")
    for key in (*SAVED_STATE, "sounds"):
        if any(getattr(target, key) != getattr(plain, key) for target in project.targets):
            yield Trait(f"has a saved {key.replace('_', ' ')}")
