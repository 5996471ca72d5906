"""Optimisers that follow values through variables. Each has one fault, which counterexamples.py names."""

from collections.abc import Callable

from analysis import (
    CALL,
    SET,
    VARIABLE,
    has_no_effect,
    is_formula,
    may_yield,
    numeral,
    reached,
    rewrite_reporters,
    rewrite_stacks,
    slot_kind,
    substitute,
    variables_read,
    variables_written,
)

from vid2prog import blocks as b
from vid2prog.program.model import Block, Input, Project, Stack, Target
from vid2prog.program.tree import blocks_of, definitions, walk
from vid2prog.program.values import to_number

# Each reporter, with something cheaper that now has the same value.
Facts = dict[Block, Input]


def _propagate(
    project: Project, learn: Callable[[str, Input | None], Facts], keep: Callable[[Facts, Block, Target], Facts]
) -> Project:
    """Carries facts down each stack until it yields. `learn` reads them off a `set`; `keep` drops the outdated."""

    def rule(target: Target, stack: Stack) -> Stack:
        facts: Facts = {}
        result = []
        for statement in stack:
            after = {} if may_yield(statement, target) else keep(facts, statement, target)
            runs_others = statement.opcode == CALL or any(isinstance(value, tuple) for _, value in statement.inputs)
            usable = after if runs_others or may_yield(statement, target) else facts
            (rewritten,) = substitute((statement,), usable)
            result.append(rewritten)
            facts = after
            if rewritten.opcode == SET:
                facts |= learn(rewritten.option("VARIABLE"), rewritten.input("VALUE"))
        return tuple(result)

    return rewrite_stacks(project, rule)


def propagate_constants(project: Project) -> Project:
    """After `set v to 5`, reads 5 for v until v may have changed."""

    def learn(name: str, value: Input | None) -> Facts:
        return {b.variable(name): value} if value is not None and numeral(value) is not None else {}

    def keep(facts: Facts, statement: Block, target: Target) -> Facts:
        written = variables_written(walk(statement))
        for block in walk(statement):
            if block.opcode == CALL:
                written |= variables_written(walk(definitions(target).get(block.option("PROCCODE"))))
        return {read: value for read, value in facts.items() if read.option("VARIABLE") not in written}

    return _propagate(project, learn, keep)


def propagate_copies(project: Project) -> Project:
    """After `set copy to (source)`, reads the source for the copy until either may have changed."""

    def learn(name: str, value: Input | None) -> Facts:
        return {b.variable(name): value} if isinstance(value, Block) and value.opcode == VARIABLE else {}

    def keep(facts: Facts, statement: Block, target: Target) -> Facts:
        blocks = reached(statement, target)
        written = variables_written(blocks)
        assigned = variables_written(block for block in blocks if block.opcode in (SET, "control_for_each"))
        return {
            copy: source
            for copy, source in facts.items()
            if not variables_read(copy) & written and not variables_read(source) & assigned
        }

    return _propagate(project, learn, keep)


def share_subexpressions(project: Project) -> Project:
    """After `set t to (a * b)`, reads t for `a * b` until any of the three may have changed."""

    def learn(name: str, value: Input | None) -> Facts:
        if isinstance(value, Block) and value.opcode != VARIABLE and is_formula(value):
            return {value: b.variable(name)}
        return {}

    def keep(facts: Facts, statement: Block, target: Target) -> Facts:
        written = variables_written(reached(statement, target))
        return {
            formula: holder
            for formula, holder in facts.items()
            if not (variables_read(formula) | variables_read(holder)) & written
        }

    return _propagate(project, learn, keep)


def remove_dead_stores(project: Project) -> Project:
    """Drops a `set` whose variable is set again before anything can read it."""

    def is_overwritten(name: str, rest: Stack, target: Target) -> bool:
        for statement in rest:
            blocks = tuple(reached(statement, target))
            if may_yield(statement, target) or name in variables_read(blocks):
                return False
            if any(block.opcode in ("control_stop", "control_delete_this_clone", "sensing_of") for block in blocks):
                return False
            if statement.opcode == SET and statement.option("VARIABLE") == name:
                return True
        return False

    def rule(target: Target, stack: Stack) -> Stack:
        return tuple(
            statement
            for place, statement in enumerate(stack)
            if statement.opcode != SET
            or not has_no_effect(statement.input("VALUE"))
            or not is_overwritten(statement.option("VARIABLE"), stack[place + 1 :], target)
        )

    return rewrite_stacks(project, rule)


def _is_unsigned(value: Input | None, variables: set[str]) -> bool:
    """Whether it is never negative as a number, given that these variables never are."""
    if not isinstance(value, Block):
        return numeral(value) is not None and not str(value).startswith("-")
    if value.opcode in ("operator_add", "operator_multiply"):
        return all(_is_unsigned(operand, variables) for _, operand in value.inputs)
    if value.opcode == VARIABLE:
        return value.option("VARIABLE") in variables
    return value.opcode in ("operator_length", "data_lengthoflist") or value.option("OPERATOR") == "abs"


def _unsigned_variables(project: Project) -> set[str]:
    saved = [(v.name, v.value) for t in project.targets for v in t.variables if not isinstance(v.value, tuple)]
    names = {name for name, _ in saved}
    names -= {name for name, value in saved if str(to_number(value)).startswith("-")}
    stores = [block for block in blocks_of(project) if block.opcode in (SET, "data_changevariableby")]
    while signed := names & {s.option("VARIABLE") for s in stores if not _is_unsigned(s.input("VALUE"), names)}:
        names -= signed
    return names


def drop_needless_abs(project: Project) -> Project:
    """Infers which variables are never negative, and drops `abs` where it can change nothing."""
    unsigned = _unsigned_variables(project)

    def rule(_: Target, parent: Block, slot: str, reporter: Block) -> Input:
        operand = reporter.input("NUM")
        if reporter.option("OPERATOR") != "abs" or slot_kind(parent, slot) != "number" or operand is None:
            return reporter
        return operand if _is_unsigned(operand, unsigned) else reporter

    return rewrite_reporters(project, rule)
