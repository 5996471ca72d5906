"""Replaces calls by the bodies of their custom blocks, where no thread could tell."""

from dataclasses import replace

from vid2prog.program.literals import is_constant
from vid2prog.program.model import Block, Input, Stack, Target
from vid2prog.program.tree import map_inputs, map_stacks, parameter_names, walk
from vid2prog.prove.calls import CALL, DEFINITION, Calls, called_by
from vid2prog.prove.effects import SCENE_LOCK, effects_of, is_pure, may_interrupt
from vid2prog.prove.facts import Facts

PARAMETERS = ("argument_reporter_string_number", "argument_reporter_boolean")
_LARGEST_BODY = 120


def bind(stack: Stack, values: dict[str, Input | None]) -> Stack:
    """Puts values for parameters. One that has none reads 0."""

    def visit(_: str, node: Input) -> Input:
        if isinstance(node, tuple):
            return bind(node, values)
        if isinstance(node, Block) and node.opcode in PARAMETERS:
            value = values.get(node.option("VALUE"), 0.0)
            return () if value is None else value
        return map_inputs(node, visit) if isinstance(node, Block) else node

    return tuple(map_inputs(block, visit) for block in stack)


def inline_calls(facts: Facts, target: Target) -> Target:
    """Inlines the custom blocks that call no other; repeating this works up the call graph."""
    owner, calls = facts.owner(target), Calls(target)
    if CALL not in facts.opcodes[owner] or facts.unknown:
        return target
    leaves = {label: script for label, script in calls.definitions.items() if _can_inline(script)}

    def expand(call: Block) -> Stack:
        label = call.option("PROCCODE")
        if not all(is_pure(facts, owner, value) for _, value in call.inputs):
            return (call,)
        if label not in leaves:
            return (call,) if label in calls.definitions else ()
        hat, body = leaves[label][0], leaves[label][1:]
        given = {**dict(hat.inputs), **dict(call.inputs)}
        values = {name: given.get(str(place)) for place, name in enumerate(parameter_names(hat))}
        # A default that is absent reads as 0 or as undefined, depending on how it was saved.
        if all(value is not None and _holds_still(facts, owner, value, body) for value in values.values()):
            return bind(body, values)
        return (call,)

    def rewrite(stack: Stack) -> Stack:
        return tuple(new for block in stack for new in (expand(block) if block.opcode == CALL else (block,)))

    return replace(target, scripts=tuple(s if calls.is_rigid(s) else map_stacks(s, rewrite) for s in target.scripts))


def _can_inline(script: Stack) -> bool:
    assert script[0].opcode == DEFINITION
    body = list(walk(script[1:]))
    returns_early = any(b.opcode == "control_stop" and b.option("STOP_OPTION") == "this script" for b in body)
    needs_warp = script[0].option("WARP") == "true" and may_interrupt(script[1:])
    return not (called_by(script) or returns_early or needs_warp) and len(body) <= _LARGEST_BODY


def _holds_still(facts: Facts, owner: str | None, argument: Input, body: Stack) -> bool:
    """An argument is passed by value, so it must read the same wherever the body uses it."""
    if is_constant(argument) or (isinstance(argument, Block) and argument.opcode in PARAMETERS):
        return True
    uses = effects_of(facts, owner, argument)
    unchanged = uses.reads.isdisjoint(effects_of(facts, owner, body).writes) and SCENE_LOCK not in uses.writes
    return unchanged and not may_interrupt(body)
