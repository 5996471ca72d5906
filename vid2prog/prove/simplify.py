"""Applies the rewriting rules until none changes anything. Each keeps a project's behaviour through the lens."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from vid2prog.program.blocks import TABLE
from vid2prog.program.literals import literal
from vid2prog.program.model import Block, Input, Project, Stack, Target, Value
from vid2prog.program.tree import map_inputs, map_stacks, message_named, parameter_names
from vid2prog.prove.calls import DEFINITION, Calls
from vid2prog.prove.constants import constant_variables, untyped_variables, with_fixed_places
from vid2prog.prove.effects import is_pure
from vid2prog.prove.facts import Facts, Key
from vid2prog.prove.folding import fold, plain
from vid2prog.prove.guards import tidy, without_last_stop
from vid2prog.prove.inlining import bind, inline_calls
from vid2prog.prove.reach import without_idle, without_unreachable
from vid2prog.prove.silence import without_silent_ends
from vid2prog.prove.slicing import sliced
from vid2prog.runtime.trace import on_page

_MOST_ROUNDS = 8


def simplify(facts: Facts) -> Facts:
    """The facts of the simplified project, which hold the project itself."""
    return simplify_further(facts.of(_prepared_project(without_unreachable(facts))))


def simplify_further(facts: Facts) -> Facts:
    """For a project that was simplified before, and has been changed since."""
    rules = _folded, with_fixed_places, _inlined, without_unreachable, without_idle, sliced, without_silent_ends
    return _settled(facts, rules, Facts.of)


def simplify_in_place(excerpt: Facts) -> Facts:
    """Applies only the rules that rewrite one script at a time, and keeps the facts of the whole project."""
    excerpt = excerpt.holding(_prepared_project(excerpt.project))
    return _settled(excerpt, (_respelt, _inlined, without_idle), Facts.holding)


def _settled(
    facts: Facts, rules: Sequence[Callable[[Facts], Project]], updated: Callable[[Facts, Project], Facts]
) -> Facts:
    for _ in range(_MOST_ROUNDS):
        before = facts
        for rule in rules:
            if (project := rule(facts)) != facts.project:
                facts = updated(facts, project)
        if facts is before:
            break
    return facts


def _prepared_project(project: Project) -> Project:
    return project.with_targets([_prepared(target) for target in project.targets])


def _prepared(target: Target) -> Target:
    """Adds landings, and names each parameter by its place."""
    calls = Calls(target)

    def numbered(script: Stack) -> Stack:
        hat = script[0]
        names = parameter_names(hat) if hat.opcode == DEFINITION else ()
        values: dict[str, Input | None] = {
            name: Block("argument_reporter_string_number", (), (("VALUE", str(place)),))
            for place, name in enumerate(names)
        }
        if hat.opcode == DEFINITION:
            hat = replace(hat, fields=tuple((key, key if key.isdigit() else value) for key, value in hat.fields))
        return bind((hat, *script[1:]), values)

    return replace(target, scripts=tuple(numbered(calls.with_landings(script)) for script in target.scripts))


def _inlined(facts: Facts) -> Project:
    return facts.project.with_targets([inline_calls(facts, target) for target in facts.project.targets])


def _folded(facts: Facts) -> Project:
    constants, untyped = constant_variables(facts), untyped_variables(facts)
    return facts.project.with_targets([_fold_target(facts, t, constants, untyped) for t in facts.project.targets])


def _respelt(facts: Facts) -> Project:
    return facts.project.with_targets([_fold_target(facts, t, {}, set()) for t in facts.project.targets])


def _fold_target(facts: Facts, target: Target, constants: dict[Key, Value], untyped: set[Key]) -> Target:
    owner, calls = facts.owner(target), Calls(target)

    def stored(key: Key | None, text: str) -> Value:
        """A monitor would round the number, and not the text."""
        if key not in untyped or (key in facts.watched and on_page(plain(text)) != text):
            return text
        return plain(text)

    def visit(_: str, node: Input) -> Input:
        if isinstance(node, tuple):
            return tuple(map(statement, node))
        if not isinstance(node, Block) or (
            node.opcode in TABLE and TABLE[node.opcode].shape not in ("reporter", "boolean")
        ):
            return node
        if node.opcode == "data_variable" and (key := facts.data_key(owner, node)) in constants:
            return literal(constants[key])
        return fold(map_inputs(node, visit), target, facts.project.stage)

    def statement(block: Block) -> Block:
        if block.opcode in TABLE and TABLE[block.opcode].shape in ("reporter", "boolean"):
            return block
        folded = fold(map_inputs(block, visit), target, facts.project.stage)
        assert isinstance(folded, Block)
        message = message_named(folded) or ""
        if message.upper().lower() != message.lower():
            # A computed message is looked up in lower case, and a literal one is not.
            return block
        if folded.opcode == "data_setvariableto" and isinstance(value := folded.input("VALUE"), str):
            return folded.with_input("VALUE", literal(stored(facts.data_key(owner, folded), value)))
        return folded

    scripts = (tuple(map(statement, script)) for script in target.scripts)
    guards = partial(tidy, is_pure=partial(is_pure, facts, owner))
    variables = (
        replace(v, value=stored(("variable", owner, v.name), v.value)) if isinstance(v.value, str) else v
        for v in target.variables
    )
    return replace(
        target,
        scripts=tuple(
            script if calls.is_rigid(script) else without_last_stop(map_stacks(script, guards)) for script in scripts
        ),
        variables=tuple(variables),
    )
