"""One normal form for branches and loops, and removal of what can never run."""

from collections.abc import Callable

from vid2prog.program.literals import FALSE, TRUE
from vid2prog.program.model import Block, Input, Stack
from vid2prog.prove.calls import DEFINITION, LANDING
from vid2prog.prove.folding import negated

Purity = Callable[[Input | None], bool]


def tidy(stack: Stack, is_pure: Purity) -> Stack:
    """Simplifies a stack whose inner stacks and inputs are already simplified."""
    result: list[Block] = []
    for block in stack:
        for new in _statement(block, is_pure):
            result.append(new)
            if _never_ends(new):
                return tuple(result)
    return tuple(result)


def without_last_stop(script: Stack) -> Stack:
    """In a custom block the stop stays, since it makes Scratch evaluate the call's arguments again."""
    stops = script[-1].opcode == "control_stop" and script[-1].option("STOP_OPTION") == "this script"
    return script[:-1] if stops and script[0].opcode != DEFINITION else script


def _never_ends(block: Block) -> bool:
    if block.opcode == "control_if_else":
        return all(body and _never_ends(body[-1]) for body in (block.body(), block.body("SUBSTACK2")))
    stops = block.opcode == "control_stop" and block.option("STOP_OPTION") in ("all", "this script")
    return stops or block.opcode == "control_forever"


def _statement(block: Block, is_pure: Purity) -> Stack:
    condition = block.input("CONDITION")
    match block.opcode:
        case "control_if" | "control_if_else":
            return _branch(condition, block.body(), block.body("SUBSTACK2"), is_pure)
        case "control_all_at_once" if block != LANDING:
            return block.body()
        case "control_repeat" if isinstance(times := block.input("TIMES"), float) and times < 1:
            return ()
        case "control_repeat_until" | "control_wait_until":
            if condition == TRUE:
                return ()
            if condition == FALSE:
                return (Block("control_forever").with_input("SUBSTACK", block.body()),)
            if not block.body():
                return (Block("control_wait_until", block.inputs),)
    return (block,)


def _branch(condition: Input | None, then: Stack, otherwise: Stack, is_pure: Purity) -> Stack:
    """Every branch becomes an if-else whose condition is not a negation."""
    if condition in (TRUE, FALSE):
        return then if condition == TRUE else otherwise
    if then == otherwise and is_pure(condition):
        return then
    assert isinstance(condition, Block)
    if condition.opcode == "operator_not":
        return _branch(negated(condition), otherwise, then, is_pure)
    outer, only = (condition, then) if then else (negated(condition), otherwise)
    if not (then and otherwise) and len(only) == 1 and only[0].opcode == "control_if_else":
        inner, first, second = only[0].input("CONDITION"), only[0].body(), only[0].body("SUBSTACK2")
        # `and` evaluates both sides, so the inner condition must be free to evaluate.
        if inner is not None and not (first and second) and is_pure(inner):
            condition = Block("operator_and", (("OPERAND1", outer), ("OPERAND2", inner if first else negated(inner))))
            then, otherwise = first or second, ()
    branch = Block("control_if_else", (("CONDITION", condition),))
    return (branch.with_input("SUBSTACK", then).with_input("SUBSTACK2", otherwise),)
