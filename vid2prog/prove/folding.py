"""Folds constants with Scratch's casts, and gives each literal and each reporter one spelling."""

import math

from vid2prog.errors import LimitError
from vid2prog.program import blocks
from vid2prog.program.blocks import TABLE
from vid2prog.program.literals import is_constant, literal, value_of
from vid2prog.program.model import Block, Input, Target, Value
from vid2prog.program.spec import Slot
from vid2prog.program.tree import walk
from vid2prog.program.values import Datum, floor, is_blank, js_number, round_half_up, to_boolean, to_number, to_text
from vid2prog.runtime.behaviour import BEHAVIOUR
from vid2prog.runtime.behaviour.looks import bubble_text
from vid2prog.runtime.behaviour.operators import EXACT_FUNCTIONS

_LONGEST_FOLDED_TEXT = 1000
_TRIGONOMETRY = ("sin", "cos", "tan")


def plain(value: Value) -> Value:
    """The number that a text spells in JavaScript's own way. Operators cannot tell the two apart."""
    if isinstance(value, str) and math.isfinite(number := js_number(value)) and to_text(number) == value:
        return number
    return value


def ignores_type(block: Block, slot: Slot) -> bool:
    """Whether a value in this place acts like its `plain` form."""
    is_operator = block.opcode.startswith("operator_") and block.opcode != "operator_random"
    return slot.kind in ("number", "boolean") or is_operator


def fold(block: Block, target: Target, stage: Target) -> Input:
    """Simplifies a block whose inputs are already simplified. Only a reporter can become a constant."""
    spec = TABLE.get(block.opcode)
    if spec is None or is_constant(block):
        return block
    for slot in spec.slots:
        given = block.input(slot.name)
        if slot.kind in ("field", "stack"):
            continue
        if is_constant(given):
            value = _spelling(block, slot, value_of(given), target, stage)
            block = block if value is None else block.with_input(slot.name, literal(value))
        elif isinstance(given, Block) and (bare := _without_identity(given, slot)) is not given:
            block = block.with_input(slot.name, bare)
    value = _evaluated(block)
    return _respelt(block) if value is None else literal(value)


def _spelling(block: Block, slot: Slot, value: Datum, target: Target, stage: Target) -> Datum:
    if slot.kind == "number":
        return round_half_up(to_number(value)) + 0.0 if slot.name == "TIMES" else to_number(value)
    if slot.kind == "boolean":
        return to_boolean(value)
    if value is None:
        return None
    if slot.name == "MESSAGE":
        return bubble_text(value)
    if slot.names in ("message", "sprite"):
        return to_text(value)
    if slot.names in ("costume", "backdrop") and isinstance(value, str):
        names = [costume.name for costume in (target if slot.names == "costume" else stage).costumes]
        return names.index(value) + 1.0 if value in names else value
    if block.opcode == "operator_equals" and isinstance(value, str) and math.isfinite(js_number(value)):
        return value if is_blank(value) else js_number(value)
    return plain(value) if ignores_type(block, slot) else value


def _without_identity(reporter: Block, slot: Slot) -> Input | None:
    """Drops an operation that only casts, where the slot casts in the same way."""
    if slot.kind == "boolean" and reporter.opcode == "operator_not":
        inner = reporter.input("OPERAND")
        if isinstance(inner, Block) and inner.opcode == "operator_not" and not is_constant(inner):
            return inner.input("OPERAND")
    if slot.kind == "boolean" and reporter.opcode == "operator_and":
        for name, other in (("OPERAND1", "OPERAND2"), ("OPERAND2", "OPERAND1")):
            if reporter.input(name) == literal(True):
                return reporter.input(other)
    if slot.kind == "number" and reporter.opcode in ("operator_multiply", "operator_divide"):
        if reporter.input("NUM2") == 1.0:
            return reporter.input("NUM1")
        if reporter.input("NUM1") == 1.0 and reporter.opcode == "operator_multiply":
            return reporter.input("NUM2")
    return reporter


def _evaluated(block: Block) -> Value | None:
    if not block.opcode.startswith("operator_") or block.opcode == "operator_random":
        return None
    if not all(is_constant(value) for _, value in block.inputs):
        return None
    slots = TABLE[block.opcode].slots
    operands = [block.option(s.name) if s.kind == "field" else value_of(block.input(s.name)) for s in slots]
    if block.opcode == "operator_mathop":
        # Browsers differ in the last bit of the others. Ten places of a whole angle's sine are the same everywhere.
        name, number = block.option("OPERATOR"), to_number(operands[1])
        if name not in EXACT_FUNCTIONS and not (name in _TRIGONOMETRY and number.is_integer() and abs(number) <= 360):
            return None
    try:
        value: Value = BEHAVIOUR[block.opcode](None, *operands)
    except LimitError:
        return None
    return None if isinstance(value, str) and len(value) > _LONGEST_FOLDED_TEXT else value


def negated(condition: Input | None) -> Input:
    """For a boolean slot."""
    if is_constant(condition):
        return literal(not to_boolean(value_of(condition)))
    assert isinstance(condition, Block)
    inner = condition.input("OPERAND") if condition.opcode == "operator_not" else None
    return blocks.not_(condition) if inner is None else inner


def _minus(constant: Input | None) -> Input:
    return literal(-to_number(value_of(constant)))


def _is_known_sum(reporter: Block) -> bool:
    return reporter.opcode == "operator_add" and all(block.opcode in TABLE for block in walk(reporter))


def _respelt(block: Block) -> Block:
    """Inputs keep their order, and so their order of evaluation."""
    match block.opcode:
        case "operator_gt":
            swap = {"OPERAND1": "OPERAND2", "OPERAND2": "OPERAND1"}
            return Block("operator_lt", tuple((swap[name], value) for name, value in block.inputs))
        case "operator_or":
            return blocks.not_(Block("operator_and", tuple((name, negated(value)) for name, value in block.inputs)))
        case "operator_subtract" if is_constant(block.input("NUM2")):
            return Block("operator_add", block.with_input("NUM2", _minus(block.input("NUM2"))).inputs)
        case "motion_turnleft" if is_constant(block.input("DEGREES")):
            return Block("motion_turnright", (("DEGREES", _minus(block.input("DEGREES"))),))
        case "event_whengreaterthan" if block.option("WHENGREATERTHANMENU").lower() == "loudness":
            # The level is a whole number.
            if isinstance(limit := block.input("VALUE"), float):
                return block.with_input("VALUE", floor(limit))
        case "argument_reporter_boolean":
            return blocks.parameter(block.option("VALUE"))
        case "control_while":
            return Block(
                "control_repeat_until", block.with_input("CONDITION", negated(block.input("CONDITION"))).inputs
            )
        case "data_setvariableto" if isinstance(total := block.input("VALUE"), Block) and _is_known_sum(total):
            for name, other in (("NUM1", "NUM2"), ("NUM2", "NUM1")):
                if (
                    total.input(name) == blocks.variable(block.option("VARIABLE"))
                    and (step := total.input(other)) is not None
                ):
                    return Block("data_changevariableby", (("VALUE", step),), block.fields)
    return block
