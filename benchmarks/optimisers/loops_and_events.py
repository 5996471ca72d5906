"""Optimisers of loops and of how scripts start and end. Each has one fault, which counterexamples.py names."""

from collections.abc import Callable
from dataclasses import replace

from analysis import (
    DEFINITION,
    FLAG,
    RECEIVE,
    SENDS,
    SET,
    can_be_restructured,
    ends_in_cap,
    has_no_effect,
    is_formula,
    may_yield,
    numeral,
    reached,
    variables_read,
    variables_written,
)

from vid2prog import blocks as b
from vid2prog.program.model import Block, Project, Stack, Target
from vid2prog.program.tree import blocks_of, map_scripts, map_stacks, message_named, walk

# Unrolling more than this makes a script longer than it is worth.
MOST_UNROLLED_BLOCKS = 24


def _expand_statements(script: Stack, expand: Callable[[Block], Stack]) -> Stack:
    return map_stacks(script, lambda stack: tuple(new for old in stack for new in expand(old)))


def _changed_elsewhere(project: Project, owner: Target, script: Stack) -> set[str]:
    """The variables that the player, a custom block or another script can change."""
    others = [other for target in project.targets if target is not owner for other in target.scripts]
    own = list(owner.scripts)
    own.remove(script)
    sliders = {m.reporter.option("VARIABLE") for m in project.monitors if dict(m.layout).get("mode") == "slider"}
    return sliders | variables_written(block for other in others + own for block in walk(other))


def hoist_invariants(project: Project) -> Project:
    """Moves a `set` from the top of a loop to before it, if every turn would store the same value."""

    def is_entered(loop: Block) -> bool:
        if loop.opcode == "control_repeat":
            return (numeral(loop.input("TIMES")) or 0) >= 1
        return loop.opcode in ("control_forever", "control_repeat_until")

    def rule(target: Target, script: Stack) -> Stack:
        def hoist(loop: Block) -> Stack:
            if not is_entered(loop) or not loop.body() or loop.body()[0].opcode != SET:
                return (loop,)
            store, rest = loop.body()[0], loop.body()[1:]
            name, value, header = store.option("VARIABLE"), store.input("VALUE"), loop.with_input("SUBSTACK", None)
            changing = _changed_elsewhere(project, target, script) | variables_written(walk(rest))
            if not is_formula(value) or name in changing or variables_read(value) & (changing | {name}):
                return (loop,)
            if name in variables_read(header) or any(block.opcode == "sensing_of" for block in walk(header)):
                return (loop,)
            return (store, loop.with_input("SUBSTACK", rest))

        return _expand_statements(script, hoist) if script[0].opcode == FLAG else script

    return map_scripts(project, rule)


def unswitch_loops(project: Project) -> Project:
    """Turns a loop around an `if else` inside out, if nothing can change the condition while the loop runs."""

    def rule(target: Target, script: Stack) -> Stack:
        def unswitch(loop: Block) -> Stack:
            body = loop.body()
            if loop.opcode not in ("control_forever", "control_repeat") or len(body) != 1:
                return (loop,)
            branch, condition = body[0], body[0].input("CONDITION")
            if branch.opcode != "control_if_else" or not is_formula(condition):
                return (loop,)
            if variables_read(condition) & (
                _changed_elsewhere(project, target, script) | variables_written(walk(body))
            ):
                return (loop,)
            for arm in ("SUBSTACK", "SUBSTACK2"):
                branch = branch.with_input(arm, (loop.with_input("SUBSTACK", branch.body(arm)),))
            return (branch,)

        # Several scripts can be inside one custom block at once.
        return script if script[0].opcode == DEFINITION else _expand_statements(script, unswitch)

    return map_scripts(project, rule)


def unroll_loops(project: Project) -> Project:
    """Writes out short counted loops in custom blocks without screen refresh, where a turn takes no time."""

    def rule(target: Target, script: Stack) -> Stack:
        def unroll(loop: Block) -> Stack:
            times, body = numeral(loop.input("TIMES")), loop.body()
            if loop.opcode != "control_repeat" or times is None or ends_in_cap(body) or may_yield(body, target):
                return (loop,)
            return body * int(times) if times * len(list(walk(body))) <= MOST_UNROLLED_BLOCKS else (loop,)

        is_warped = script[0].opcode == DEFINITION and script[0].option("WARP") == "true"
        return _expand_statements(script, unroll) if is_warped and can_be_restructured(target) else script

    return map_scripts(project, rule)


def merge_scripts(project: Project) -> Project:
    """Joins two neighbouring scripts with one hat, if the first is over in one turn and starts and stops nothing."""

    def can_join(first: Stack, second: Stack, target: Target) -> bool:
        # A message restarts a script in its old place in the order, so joining receivers could reorder them.
        if first[0] != second[0] or first[0].opcode not in (FLAG, "event_whenkeypressed"):
            return False
        touches_threads = any("threads" in b.TABLE[block.opcode].writes for block in reached(first, target))
        return not touches_threads and not may_yield(first, target)

    def merge(target: Target) -> Target:
        scripts: list[Stack] = []
        for script in target.scripts:
            if scripts and can_join(scripts[-1], script, target):
                scripts[-1] += script[1:]
            else:
                scripts.append(script)
        return replace(target, scripts=tuple(scripts))

    return project.with_targets([merge(target) for target in project.targets])


def drop_final_waits(project: Project) -> Project:
    """Ends a script with `broadcast` for `broadcast and wait`, if it cannot be started again while it waits."""
    sends = [block for block in blocks_of(project) if block.opcode in SENDS]
    at_start = [block for t in project.targets for script in t.scripts if script[0].opcode == FLAG for block in script]

    def starts_once(hat: Block) -> bool:
        if hat.opcode != RECEIVE:
            return hat.opcode in (FLAG, "control_start_as_clone")
        message = hat.option("BROADCAST_OPTION").casefold()
        senders = [send for send in sends if (name := message_named(send)) is None or name.casefold() == message]
        return len(senders) == 1 and senders[0] in at_start

    def rule(_: Target, script: Stack) -> Stack:
        if script[-1].opcode != "event_broadcastandwait" or not starts_once(script[0]):
            return script
        # The waiting block works out its message anew in every pass.
        if not has_no_effect(script[-1].input("BROADCAST_INPUT")):
            return script
        return (*script[:-1], Block("event_broadcast", script[-1].inputs))

    return map_scripts(project, rule)
