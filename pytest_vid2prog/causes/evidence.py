"""What a violation shows of its cause, and what is left of it when known causes are taken out."""

import re
from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from typing import Any

from pytest_vid2prog.cases.cutting import without_blocks
from pytest_vid2prog.causes.cause import Cause, Pattern
from pytest_vid2prog.causes.edits import REMOVES, edits, undone
from pytest_vid2prog.causes.narrowing import is_anchor
from pytest_vid2prog.causes.traits import HAS, Trait, contents
from pytest_vid2prog.properties.definition import (
    HARNESS_FAULT,
    Case,
    Judgement,
    Property,
    Violation,
    mapped,
    programs_of,
)
from pytest_vid2prog.properties.transforms import judge_output
from pytest_vid2prog.properties.witnesses import witness_against
from pytest_vid2prog.subjects.harness import Harness
from vid2prog.program.model import Block, Project
from vid2prog.program.tree import blocks_of
from vid2prog_strategies.labelling.pair import Pair
from vid2prog_strategies.labelling.witnesses import first_difference

# The bug is an edit, which a transform makes or a checker overlooks. Other kinds are told apart by what the case has.
EDIT_KINDS = ("false-accept", "changed-behaviour", "asymmetry", "lens-order")
# Cutting these down would change what they say, or take one time-out for each step.
WHOLE_KINDS = ("timeout", "not-recovered", "lost-certificate", HARNESS_FAULT)
_PARTICULARS = re.compile(r"""'[^'\n]*'|"[^"\n]*"|\S*[/\\]\S*|0x[0-9a-f]+|-?\d[\d.]*""")
_ERROR_LINE = re.compile(r"(?m)^.*(\w*(Error|Exception)\b:|panic).*$")
_SYMPTOM_CHARACTERS = 200


def symptom_of(violation: Violation) -> str:
    if violation.kind == "false-refutation":
        assert isinstance(violation.case, Pair)
        return violation.case.recipe
    if violation.kind not in ("crash", "unusable-output", HARNESS_FAULT):
        return "" if violation.lens == "camera" else f"through the {violation.lens} lens"
    errors = [match[0] for match in _ERROR_LINE.finditer(violation.detail)]
    line = (errors or violation.detail.splitlines() or [""])[-1]
    return _PARTICULARS.sub("_", line).strip()[:_SYMPTOM_CHARACTERS]


def has_traits(violation: Violation) -> bool:
    """Cutting a pair that is equivalent by construction could make its label false."""
    return violation.kind not in (*WHOLE_KINDS, "false-refutation")


def traits_of(violation: Violation) -> list[Trait]:
    if violation.kind in EDIT_KINDS:
        assert violation.shown
        return edits(violation.shown.left, violation.shown.right)
    return [trait for program in programs_of(violation.case) for trait in contents(program)]


def alike(violation: Violation, causes: Sequence[Cause]) -> list[Cause]:
    """The causes that fail in the way that this violation does."""
    symptom = symptom_of(violation)
    return [cause for cause in causes if (cause.kind, cause.symptom) == (violation.kind, symptom)]


def is_all_of(cause: Cause, violation: Violation) -> bool:
    """Whether the case has all of the cause's traits, and nothing else to which its failure could be due."""
    traits = traits_of(violation)
    return cause.is_among(traits) and all(trait.is_scaffolding or cause.accounts_for(trait) for trait in traits)


def only_blocks_of(cause: Cause, case: Case) -> Case:
    def is_other(block: Block) -> bool:
        trait = Trait(HAS, (block,))
        return not (trait.is_scaffolding or cause.accounts_for(trait))

    return mapped(case, lambda program: without_blocks(program, is_other))


def without_cause(cause: Cause, case: Case) -> Case:
    """One missing trait rules a cause out, so only the blocks of the rarest anchor are cut."""

    def having(pattern: Pattern) -> Callable[[Block], bool]:
        return lambda block: pattern.matches(Trait(HAS, (block,)), loosely=True)

    blocks = [block for program in programs_of(case) for block in blocks_of(program)]
    patterns = list(filter(is_anchor, cause.patterns)) or cause.patterns
    tests = [having(pattern) for pattern in patterns if pattern.what == HAS]
    for test in sorted(tests, key=lambda test: sum(map(test, blocks))):
        if programs_of(rest := mapped(case, lambda program: without_blocks(program, test))) != programs_of(case):  # noqa: B023
            return rest
    return case


def without_edits(
    harness: Harness, rule: Property[Any], violation: Violation, is_unwanted: Callable[[Trait], bool]
) -> Violation | None:
    """What still fails once those edits are taken back: in a transform's output, or in the pair that a checker got."""
    pair = violation.shown
    assert pair
    if not any(map(is_unwanted, edits(pair.left, pair.right))):
        return violation
    right = undone(pair.left, pair.right, is_unwanted)
    if right == pair.left:
        return None
    if rule.role == "transform":
        return judge_output(harness, pair.left, right).violation
    rest = Pair(pair.left, right, recipe=pair.recipe)
    if pair.witness and violation.lens == "camera":
        witness = first_difference(pair.left, right, [(pair.witness.world, pair.witness.frame)])
        if not (
            witness := witness if witness and not witness.approximate else witness_against(harness, pair.left, right)
        ):
            return None
        rest = replace(rest, label="different", witness=witness)
    judgement: Judgement = rule.judged(harness, rest)
    return judgement.violation


def ignored_blocks(causes: Sequence[Cause], violation: Violation) -> list[Cause]:
    """A checker that overlooks a block's removal overlooks any edit of it. Gives such causes, if no more differs."""
    assert violation.shown
    sides = programs_of(violation.shown)
    patterns = {c.key: c.patterns[0] for c in causes if len(c.patterns) == 1 and c.patterns[0].opcodes and not c.needs}

    def is_ignored(block: Block, keys: Collection[str] = patterns) -> bool:
        return any(patterns[key].matches(Trait(REMOVES, (block,))) for key in keys)

    if without_blocks(sides[0], is_ignored) != without_blocks(sides[1], is_ignored):
        return []
    blocks = [block for side in sides for block in blocks_of(side)]
    return [c for c in causes if c.key in patterns and any(is_ignored(block, [c.key]) for block in blocks)]


def turned_round(violation: Violation) -> Violation:
    """To a checker, it is one edit whichever side is taken for the original."""
    assert isinstance(violation.case, Pair) and violation.shown
    return replace(violation, case=violation.case.mirrored(), shown=violation.shown.mirrored())


def opcodes_of(project: Project) -> set[str]:
    return {block.opcode for block in blocks_of(project)}
