"""Optimisers that rewrite a block or two at a time. Each has one fault, which counterexamples.py names."""

import operator
from collections.abc import Callable

from analysis import fuse_neighbours, numeral, rewrite_reporters, slot_kind, typed

from vid2prog import blocks as b
from vid2prog.program.model import Block, Input, Project, Target
from vid2prog.program.tree import blocks_of, walk
from vid2prog.program.values import divide

ARITHMETIC: dict[str, Callable[[float, float], float]] = {
    "operator_add": operator.add,
    "operator_subtract": operator.sub,
    "operator_multiply": operator.mul,
    "operator_divide": divide,
}
WHOLE_REPORTERS = ("operator_round", "operator_length", "data_lengthoflist", "data_itemnumoflist", "looks_size")


def fold_arithmetic(project: Project) -> Project:
    """Works out sums of literals. The result is text, so only where text does as well as a number."""
    takes_text = ("operator_join", "operator_lt", "operator_gt", "operator_equals", "looks_say", "looks_think")

    def rule(_: Target, parent: Block, slot: str, reporter: Block) -> Input:
        left, right = numeral(reporter.input("NUM1")), numeral(reporter.input("NUM2"))
        if reporter.opcode not in ARITHMETIC or left is None or right is None:
            return reporter
        if slot_kind(parent, slot) != "number" and parent.opcode not in takes_text:
            return reporter
        return typed(ARITHMETIC[reporter.opcode](left, right)) or reporter

    return rewrite_reporters(project, rule)


def drop_identities(project: Project) -> Project:
    """Turns `e * 1`, `e / 1` and `e - 0` into e, where the cast to a number that they make is not needed."""
    # `e + 0` is no identity: it loses the sign of a zero.
    neutral = {"operator_multiply": "1", "operator_divide": "1", "operator_subtract": "0"}
    numeric = (*ARITHMETIC, *WHOLE_REPORTERS, "operator_mod", "motion_xposition", "motion_yposition", "sensing_timer")

    def rule(_: Target, parent: Block, slot: str, reporter: Block) -> Input:
        operand = reporter.input("NUM1")
        if reporter.opcode not in neutral or reporter.input("NUM2") != neutral[reporter.opcode]:
            return reporter
        if isinstance(operand, Block) and (slot_kind(parent, slot) == "number" or operand.opcode in numeric):
            return operand
        return reporter

    return rewrite_reporters(project, rule)


def _is_whole(value: Input | None) -> bool:
    if not isinstance(value, Block):
        number = numeral(value)
        return number is not None and number.is_integer()
    if value.opcode == "operator_mod":
        divisor = numeral(value.input("NUM2"))
        return divisor is not None and divisor > 0 and divisor.is_integer()
    return value.opcode in WHOLE_REPORTERS or value.option("NUMBER_NAME") == "number"


def absorb_negations(project: Project) -> Project:
    """Turns `not (n < 5)` into `n > 4`, and `not (n > 5)` into `n < 6`, where n is a whole number."""
    opposites = {"operator_lt": ("operator_gt", -1), "operator_gt": ("operator_lt", 1)}

    def rule(_: Target, _parent: Block, _slot: str, reporter: Block) -> Input:
        test = reporter.input("OPERAND")
        if reporter.opcode != "operator_not" or not isinstance(test, Block) or test.opcode not in opposites:
            return reporter
        bound = numeral(test.input("OPERAND2"))
        if bound is None or not bound.is_integer() or not _is_whole(test.input("OPERAND1")):
            return reporter
        opcode, step = opposites[test.opcode]
        return Block(opcode, test.inputs).with_input("OPERAND2", str(int(bound) + step))

    return rewrite_reporters(project, rule)


def fuse_coordinates(project: Project) -> Project:
    """Turns `set x` and `set y` into one `go to`, if no pen draws the corner and the new y does not depend on x."""
    if any(block.opcode == "pen_penDown" for block in blocks_of(project)):
        return project

    def sees_position(block: Block) -> bool:
        by_name = block.opcode in ("motion_xposition", "motion_yposition", "sensing_of")
        return by_name or "pixels" in b.TABLE[block.opcode].reads

    def fuse(first: Block, second: Block) -> Block | None:
        if (first.opcode, second.opcode) != ("motion_setx", "motion_sety") or any(map(sees_position, walk(second))):
            return None
        return Block("motion_gotoxy", first.inputs + second.inputs)

    return fuse_neighbours(project, fuse)


def fuse_effects(project: Project) -> Project:
    """Turns `set effect to a` and `change effect by b` into one `set`, unless a is cut to the effect's range."""

    def fuse(first: Block, second: Block) -> Block | None:
        if (first.opcode, second.opcode) != ("looks_seteffectto", "looks_changeeffectby"):
            return None
        start, change = numeral(first.input("VALUE")), numeral(second.input("CHANGE"))
        if start is None or change is None or first.fields != second.fields:
            return None
        if first.option("EFFECT").upper() == "GHOST" and not 0 <= start <= 100:
            return None
        total = typed(start + change)
        return first.with_input("VALUE", total) if total else None

    return fuse_neighbours(project, fuse)
