"""What the optimisers ask about a project. All of it is meant to be right: the faults are in the passes."""

import re
from collections.abc import Callable, Iterable

from vid2prog.program.blocks import TABLE
from vid2prog.program.model import Block, Input, Project, Stack, Target
from vid2prog.program.tree import blocks_of, definitions, map_blocks, map_inputs, map_scripts, map_stacks, walk
from vid2prog.program.values import to_text

CALL = "procedures_call"
DEFINITION = "procedures_definition"
FLAG = "event_whenflagclicked"
RECEIVE = "event_whenbroadcastreceived"
SENDS = ("event_broadcast", "event_broadcastandwait")
SET = "data_setvariableto"
VARIABLE = "data_variable"
PARAMETERS = ("argument_reporter_string_number", "argument_reporter_boolean")
PLACEHOLDER = re.compile("%[snb]")


def is_understood(project: Project) -> bool:
    """Whether every block is known, and every name means one thing."""
    if project.oddities or any(block.opcode not in TABLE for block in blocks_of(project)):
        return False
    for target in project.targets:
        if any(variable.cloud or variable.saved_name is not None for variable in target.variables):
            return False
        if len(definitions(target)) != sum(script[0].opcode == DEFINITION for script in target.scripts):
            return False
    return True


def numeral(value: Input | None) -> float | None:
    """The value of a plainly typed number."""
    if isinstance(value, str) and re.fullmatch(r"-?[0-9]{1,9}(\.[0-9]+)?", value):
        return float(value)
    return None


def typed(number: float) -> str | None:
    """The plain numeral that reads back as this very number, if there is one."""
    text = to_text(number)
    return text if repr(numeral(text)) == repr(number) else None


def slot_kind(block: Block, name: str) -> str:
    """Either "number" or "value" where one can type into the slot, and anything else where one cannot."""
    if block.opcode == CALL:
        kinds = {str(place): kind for place, kind in enumerate(PLACEHOLDER.findall(block.option("PROCCODE")))}
        return "value" if kinds.get(name) in ("%s", "%n") else ""
    return next((slot.kind for slot in TABLE[block.opcode].slots if slot.name == name and not slot.shadow), "")


def reached(root: Input | None, target: Target) -> list[Block]:
    """The blocks under `root`, and those in every custom block that it can come to call."""
    uncalled = definitions(target)
    found: list[Block] = []
    pending = [root]
    while pending:
        for block in walk(pending.pop()):
            found.append(block)
            if block.opcode == CALL and block.option("PROCCODE") in uncalled:
                pending.append(uncalled.pop(block.option("PROCCODE"))[1:])
    return found


def has_recursion(target: Target) -> bool:
    return any(
        block.opcode == CALL and block.option("PROCCODE") == label
        for label, script in definitions(target).items()
        for block in reached(script[1:], target)
    )


def may_yield(root: Input, target: Target) -> bool:
    """Whether another script can get a turn before `root` is done."""
    return any(
        has_recursion(target) if block.opcode == CALL else TABLE[block.opcode].yields for block in reached(root, target)
    )


def can_be_restructured(target: Target) -> bool:
    """Whether the depth and number of calls and loops are free to change.

    They decide when a recursive call yields, and when a long run without screen refresh is interrupted.
    """
    warped = [script[1:] for script in definitions(target).values() if script[0].option("WARP") == "true"]
    return not has_recursion(target) and not any(
        TABLE[block.opcode].yields and block.opcode not in (CALL, "control_repeat")
        for body in warped
        for block in reached(body, target)
    )


def variables_read(root: Input | None) -> set[str]:
    return {block.option("VARIABLE") for block in walk(root) if "variable" in TABLE[block.opcode].reads}


def variables_written(blocks: Iterable[Block]) -> set[str]:
    return {block.option("VARIABLE") for block in blocks if "variable" in TABLE[block.opcode].writes}


def has_no_effect(root: Input | None) -> bool:
    return not any(TABLE[block.opcode].writes for block in walk(root))


def is_formula(root: Input | None) -> bool:
    """Whether it is made of operators, variables and literals, and so changes only when a variable does."""
    return has_no_effect(root) and all(
        block.opcode == VARIABLE or block.opcode.startswith("operator_") for block in walk(root)
    )


def ends_in_cap(stack: Stack) -> bool:
    return bool(stack) and TABLE[stack[-1].opcode].shape == "cap"


def substitute(stack: Stack, values: dict[Block, Input]) -> Stack:
    """Replaces these reporters wherever a value could be typed instead."""

    def fill(block: Block) -> Block:
        def operand(name: str, value: Input) -> Input:
            if isinstance(value, Block) and slot_kind(block, name) in ("number", "value"):
                return values.get(value, value)
            return value

        return map_inputs(block, operand)

    return map_blocks(stack, fill)


def rewrite_stacks(project: Project, rule: Callable[[Target, Stack], Stack]) -> Project:
    return map_scripts(project, lambda target, script: map_stacks(script, lambda stack: rule(target, stack)))


def rewrite_reporters(project: Project, rule: Callable[[Target, Block, str, Block], Input]) -> Project:
    """Replaces each reporter, innermost first. `rule` is given its target, parent and slot, and then the reporter."""

    def visit(target: Target, parent: Block) -> Block:
        return map_inputs(parent, lambda slot, old: rule(target, parent, slot, old) if isinstance(old, Block) else old)

    return map_scripts(project, lambda target, script: map_blocks(script, lambda block: visit(target, block)))


def fuse_neighbours(project: Project, fuse: Callable[[Block, Block], Block | None]) -> Project:
    """Replaces two statements in a row by the one that `fuse` gives, if it gives one."""

    def rule(_: Target, stack: Stack) -> Stack:
        result: list[Block] = []
        for statement in stack:
            if result and (fused := fuse(result[-1], statement)):
                result[-1] = fused
            else:
                result.append(statement)
        return tuple(result)

    return rewrite_stacks(project, rule)
