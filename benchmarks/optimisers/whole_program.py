"""Optimisers that look across scripts and sprites. Each has one fault, which counterexamples.py names."""

from dataclasses import replace
from typing import TypeVar

from analysis import (
    CALL,
    DEFINITION,
    PARAMETERS,
    PLACEHOLDER,
    RECEIVE,
    SENDS,
    VARIABLE,
    can_be_restructured,
    ends_in_cap,
    may_yield,
    numeral,
    rewrite_reporters,
    rewrite_stacks,
    slot_kind,
    substitute,
    typed,
    variables_written,
)

from vid2prog import blocks as b
from vid2prog.program.model import Block, Input, Project, Stack, Target
from vid2prog.program.tree import blocks_of, definitions, map_blocks, map_scripts, message_named, parameter_names, walk
from vid2prog.program.values import to_number

T = TypeVar("T")


def _inlined(call: Block, target: Target) -> Stack:
    """The body that stands for the call, or else the call itself."""
    script = definitions(target).get(call.option("PROCCODE"))
    if script is None or not can_be_restructured(target):
        return (call,)
    hat, body = script[0], script[1:]
    if ends_in_cap(body) or any(block.opcode in (CALL, "control_stop") for block in walk(body)):
        return (call,)
    if hat.option("WARP") == "true" and may_yield(body, target):
        return (call,)
    written = variables_written(walk(body))
    arguments: dict[Block, Input] = {}
    for place, name in enumerate(parameter_names(hat)):
        value = call.input(str(place))
        is_steady = isinstance(value, Block) and value.opcode == VARIABLE and value.option("VARIABLE") not in written
        if value is None or not (is_steady or numeral(value) is not None):
            return (call,)
        arguments[b.parameter(name)] = value
    body = substitute(body, arguments)
    return (call,) if any(block.opcode in PARAMETERS for block in walk(body)) else body


def inline_calls(project: Project) -> Project:
    """Inlines custom blocks that call no others, where each argument is a number or a variable that they leave be."""

    def rule(target: Target, stack: Stack) -> Stack:
        return tuple(new for old in stack for new in (_inlined(old, target) if old.opcode == CALL else (old,)))

    return rewrite_stacks(project, rule)


def _without_place(pairs: tuple[tuple[str, T], ...], place: int) -> tuple[tuple[str, T], ...]:
    """Drops a numbered input or field, and closes the gap."""
    return tuple(
        (str(int(key) - 1) if key.isdigit() and int(key) > place else key, value)
        for key, value in pairs
        if key != str(place)
    )


def _without_parameter(target: Target, label: str, place: int) -> Target | None:
    gap = list(PLACEHOLDER.finditer(label))[place]
    shorter = " ".join((label[: gap.start()] + label[gap.end() :]).split())
    mentions = [block for block in blocks_of(target) if block.opcode in (CALL, DEFINITION)]
    if not shorter or any(block.option("PROCCODE") == shorter for block in mentions):
        return None
    arguments = [block.input(str(place)) for block in mentions if block.option("PROCCODE") == label]
    if any(isinstance(argument, Block) and b.TABLE[argument.opcode].writes for argument in arguments):
        return None

    def shorten(block: Block) -> Block:
        if block.option("PROCCODE") != label:
            return block
        inputs, fields = _without_place(block.inputs, place), _without_place(block.fields, place)
        return Block(block.opcode, inputs, fields).with_option("PROCCODE", shorter)

    return replace(target, scripts=tuple(map_blocks(script, shorten) for script in target.scripts))


def remove_unused_parameters(project: Project) -> Project:
    """Drops a parameter that its custom block never reads, if working out the arguments has no effect."""

    def trim(target: Target) -> Target:
        for label, script in definitions(target).items():
            used = {block.option("VALUE") for block in walk(script) if block.opcode in PARAMETERS}
            for place, name in enumerate(parameter_names(script[0])):
                if name not in used and (trimmed := _without_parameter(target, label, place)):
                    return trimmed
        return target

    return project.with_targets([trim(target) for target in project.targets])


def remove_idle_receivers(project: Project) -> Project:
    """Drops the scripts for messages that nothing sends, unless the name of some message is computed."""
    sends = [block for block in blocks_of(project) if block.opcode in SENDS]
    if any(send.opcode == "event_broadcast" and message_named(send) is None for send in sends):
        return project
    sent = {name.casefold() for send in sends if (name := message_named(send)) is not None}

    def rule(_: Target, script: Stack) -> Stack:
        is_idle = script[0].opcode == RECEIVE and script[0].option("BROADCAST_OPTION").casefold() not in sent
        return () if is_idle else script

    return map_scripts(project, rule)


def fold_constant_lists(project: Project) -> Project:
    """Looks up the length and the items of lists that never change, where a number is wanted."""
    changed = {
        block.option("LIST")
        for sprite in project.sprites
        for block in blocks_of(sprite)
        if "list" in b.TABLE[block.opcode].writes
    }

    def rule(target: Target, parent: Block, slot: str, reporter: Block) -> Input:
        name = reporter.option("LIST")
        saved = target.variable(name, is_list=True) or project.stage.variable(name, is_list=True)
        if not saved or not isinstance(saved.value, tuple) or name in changed or slot_kind(parent, slot) != "number":
            return reporter
        if reporter.opcode == "data_lengthoflist":
            return str(len(saved.value))
        index = numeral(reporter.input("INDEX"))
        if reporter.opcode == "data_itemoflist" and index is not None and 1 <= index <= len(saved.value):
            return typed(to_number(saved.value[int(index) - 1])) or reporter
        return reporter

    return rewrite_reporters(project, rule)


def read_own_state_directly(project: Project) -> Project:
    """Within Cat, turns `direction of Cat` into `direction`, and so on, if Cat never has clones."""
    # A position is left out: the direct reporter rounds one that is nearly whole.
    direct = {"direction": b.direction(), "costume #": b.costume("number"), "costume name": b.costume("name")}
    built_in = {*direct, "x position", "y position", "size", "volume"}
    makers = [(t, block) for t in project.targets for block in blocks_of(t) if "CLONE_OPTION" in dict(block.inputs)]
    if any(not isinstance(block.input("CLONE_OPTION"), str) for _, block in makers):
        return project
    cloned = {t.name for t, block in makers if block.input("CLONE_OPTION") in ("_myself_", t.name)}

    def rule(target: Target, parent: Block, slot: str, reporter: Block) -> Input:
        if reporter.opcode != "sensing_of" or reporter.input("OBJECT") != target.name:
            return reporter
        if target is project.stage or target.name in cloned or slot_kind(parent, slot) not in ("number", "value"):
            return reporter
        name = reporter.option("PROPERTY")
        if name not in built_in and target.variable(name):
            return b.variable(name)
        return direct.get(name, reporter)

    return rewrite_reporters(project, rule)
