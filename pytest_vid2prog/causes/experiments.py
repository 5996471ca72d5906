"""Finds the cause of a smallest failing case, by asking the subject about variations of it.

A cause starts as narrow as the case. It takes in another value or another block only where the subject was seen to fail
on that too, so it errs towards listing one bug twice, and not towards taking two bugs for one.
"""

import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import cycle
from typing import Any

from pytest_vid2prog.cases.cutting import shape_of, without_blocks
from pytest_vid2prog.causes.cause import SOME_INPUT, Cause, Pattern
from pytest_vid2prog.causes.edits import ADDS, CHANGES_LITERAL, REMOVES, REORDERS, REPLACES, edits
from pytest_vid2prog.causes.evidence import EDIT_KINDS, has_traits, opcodes_of, symptom_of, traits_of, without_edits
from pytest_vid2prog.causes.narrowing import anchored
from pytest_vid2prog.causes.traits import CHANGED_LITERAL, COMPUTED, EXAMPLES, HAS, Trait, option_slots, value_slots
from pytest_vid2prog.properties.definition import Case, Property, Violation, mapped, programs_of
from pytest_vid2prog.subjects.calls import RefusedError, SubjectError
from pytest_vid2prog.subjects.harness import Harness
from vid2prog.program import blocks as b
from vid2prog.program.build import declare_missing
from vid2prog.program.model import Block, Input, Project
from vid2prog.program.spec import Argument, BlockSpec
from vid2prog.program.tree import blocks_of, map_blocks, map_scripts
from vid2prog_strategies.labelling.pair import Pair
from vid2prog_strategies.projects.palette import rows

_SECONDS = 20.0
# So many other blocks are tried first. If none fails alike, no more are tried; if all do, any block is taken to.
_SAMPLE = 8
# Fewer blocks that fail alike may each have a bug of their own.
_FEWEST_ALIKE = 6
# An edit that is made to nearly every kind of value only fails to show on the rest, as a swap of two equal inputs does.
_NEARLY_ALL = 0.75
_FAR_VALUE = "73"

Change = Callable[[Block], Block]


def find_cause(harness: Harness, rule: Property[Any], violation: Violation) -> Cause:
    cause = Cause(violation.kind, symptom_of(violation))
    if violation.kind in EDIT_KINDS and rule.role == "checker":
        violation = _as_removal(harness, violation)
    if not has_traits(violation):
        return cause
    widened = _Experiments(harness, rule, violation).widened(cause)
    return anchored(widened, traits_of(violation)) or widened


def holds_for_other_blocks(harness: Harness, rule: Property[Any], violation: Violation, edit: Trait) -> bool:
    """Whether the subject makes or overlooks this edit for the sake of its place, and not of the blocks in it."""
    experiments = _Experiments(harness, rule, violation, [edit])
    return all(experiments.another_will_do(edit, block) for block in dict.fromkeys(edit.blocks))


def _as_removal(harness: Harness, violation: Violation) -> Violation:
    """Where a checker overlooks an edit because it ignores the whole block, that is the bug to describe."""
    left, right = programs_of(violation.case)
    for opcode in sorted({block.opcode for block in blocks_of(left) if shape_of(block) == "command"}):
        bare, other = (without_blocks(side, partial(_is_a, opcode)) for side in (left, right))
        with suppress(SubjectError, RefusedError):
            is_simple = bare == other and all(edit.what == REMOVES for edit in edits(left, bare))
            if is_simple and harness.checker(left, bare, violation.lens) == "equivalent":
                pair = Pair(left, bare)
                return replace(violation, case=pair, shown=pair)
    return violation


def _is_a(opcode: str, block: Block) -> bool:
    return block.opcode == opcode and block != b.when_flag()


class _Experiments:
    def __init__(
        self, harness: Harness, rule: Property[Any], violation: Violation, culprits: Sequence[Trait] = ()
    ) -> None:
        self._harness, self._rule, self._violation = harness, rule, violation
        self._deadline = time.monotonic() + _SECONDS
        self._is_edit = violation.kind in EDIT_KINDS
        self._is_overlooked = self._is_edit and rule.role == "checker"
        self._culprits = culprits or self._to_blame(traits_of(violation))

    def another_will_do(self, trait: Trait, block: Block) -> bool:
        others = _others(block, needs_input=bool(trait.slot))[:_SAMPLE]
        return any(self._varied(trait, block, partial(_recast, spec=spec, first_slot=trait.slot)) for spec in others)

    def _to_blame(self, traits: list[Trait]) -> list[Trait]:
        """A transform may make harmless edits beside the wrong one."""
        traits = list(dict.fromkeys(traits))
        if not self._is_edit:
            own = [trait for trait in traits if not trait.is_scaffolding]
            return own if any(trait.blocks for trait in own) else traits
        for spared in list(traits) if not self._is_overlooked else ():
            rest = [trait for trait in traits if trait != spared]
            if rest and without_edits(self._harness, self._rule, self._violation, rest.__contains__) is None:
                traits = rest
        return traits

    def widened(self, cause: Cause) -> Cause:
        patterns = tuple(self._with_other_blocks(trait, self._with_values(trait)) for trait in self._culprits)
        return replace(cause, patterns=patterns, needs=frozenset(self._needs(patterns)))

    def _seen(self, case: Case, like: Trait) -> list[Trait]:
        """The traits like this one, if the subject does with the case what it did with the first."""
        if time.monotonic() > self._deadline:
            return []
        try:
            traits = self._traits_if_alike(case)
        except (SubjectError, RefusedError):
            return []
        is_alike = {trait.what for trait in traits} >= {trait.what for trait in self._culprits}
        return [trait for trait in traits if trait.what == like.what] if is_alike else []

    def _traits_if_alike(self, case: Case) -> list[Trait]:
        """An edit need not change behaviour here. That the subject makes it or overlooks it is enough."""
        if isinstance(case, Pair) and self._is_overlooked:
            traits = edits(case.left, case.right)
            is_accepted = traits and self._harness.checker(case.left, case.right, self._violation.lens) == "equivalent"
            return traits if is_accepted else []
        if isinstance(case, Project) and self._is_edit:
            return edits(case, self._harness.transform(case) or case)
        found, first = self._rule.judged(self._harness, case).violation, self._violation
        return traits_of(found) if found and (found.kind, symptom_of(found)) == (first.kind, symptom_of(first)) else []

    def _varied(self, trait: Trait, block: Block, change: Change) -> Trait | None:
        """The trait as it shows when that block is changed, or None if the subject no longer fails alike."""
        case, new = self._violation.case, change(block)
        varied = mapped(case, lambda program: _with(program, block.__eq__, change))
        if isinstance(case, Pair) and self._is_overlooked and trait.what not in (ADDS, REMOVES, REORDERS):
            # Its counterpart on the other side is changed too, unless that would take the edit away.
            both = mapped(case, lambda program: _with(program, lambda each: each.opcode == block.opcode, change))
            varied = both if len(set(programs_of(both))) > 1 else varied
        return next((seen for seen in self._seen(varied, trait) if new in seen.blocks), None)

    def _with_values(self, trait: Trait) -> Pattern:
        pattern = Pattern.of(trait)
        if len(trait.blocks) != 1:
            return pattern
        block, values, ways = trait.blocks[0], dict(pattern.values), trait.ways
        # Beside another edit, a new literal is likely to be worked out from that one's.
        if trait.what == CHANGES_LITERAL and (len(self._culprits) > 1 or self._overlooks_any(trait)):
            ways = frozenset()
        # A pair that is changed on one side no longer shows a sum or a count that the other side has worked out.
        if self._is_overlooked and (len(self._culprits) > 1 or trait.what == "rewrites" or "with a literal" in ways):
            return replace(pattern, ways=ways, values={})
        for name, changes in _variations(block):
            key = CHANGED_LITERAL if name == trait.slot else f"{block.opcode} {name}"
            alike = [seen for change in changes if (seen := self._varied(trait, block, change))]
            if len(self._culprits) == 1 and ways:
                # Where the account of the edit changes with the value, it is the account that most values share.
                best = max(sorted(ways), key=lambda way: sum(way in seen.ways for seen in alike))
                alike = [seen for seen in alike if best in seen.ways]
            ways = ways.intersection(*(seen.ways for seen in alike))
            values[key] = values[key].union(seen.values[key] for seen in alike if key in seen.values)
            if len(alike) >= len(changes) * (_NEARLY_ALL if self._is_edit else 1):
                del values[key]
        return replace(pattern, ways=ways, values=values)

    def _overlooks_any(self, trait: Trait) -> bool:
        if not self._is_overlooked:
            return False
        return self._varied(trait, trait.blocks[0], lambda block: block.with_input(trait.slot, _FAR_VALUE)) is not None

    def _with_other_blocks(self, trait: Trait, pattern: Pattern) -> Pattern:
        """Takes in the other blocks with which the subject fails alike."""
        if not trait.blocks or trait.what == REPLACES:
            return pattern
        block = trait.blocks[0]
        others = _others(block, needs_input=bool(trait.slot))

        def fails_alike(spec: BlockSpec) -> bool:
            seen = self._varied(trait, block, lambda old: _recast(old, spec, trait.slot))
            return seen is not None and replace(pattern, opcodes=frozenset()).matches(seen)

        alike = [spec.opcode for spec in others[:_SAMPLE] if fails_alike(spec)]
        # The other blocks were tried with this one's values, so what is asked of those is asked of theirs.
        values = {slot: kinds for slot, kinds in pattern.values.items() if slot != f"{block.opcode} input"}
        if limits := [values[key] for name in value_slots(block) if (key := f"{block.opcode} {name}") in values]:
            values[SOME_INPUT] = min(limits, key=len)
        if len(alike) == _SAMPLE and trait.what != HAS:
            return replace(pattern, opcodes=frozenset(), values=values)
        alike += [spec.opcode for spec in others[_SAMPLE:] if fails_alike(spec)] if alike else []
        is_alone = sum(bool(each.blocks) for each in self._culprits) == 1 and len(trait.blocks) == 1
        if len(alike) + 1 < (_FEWEST_ALIKE if is_alone else 2):
            return pattern
        return replace(pattern, opcodes=pattern.opcodes.union(alike), values=values)

    def _needs(self, patterns: tuple[Pattern, ...]) -> Iterator[str]:
        """The statements around a checker's edit mostly show or hide it, and count only if the edit is of any block.

        A reporter that outlasts shrinking is why the edit matters, which tells two gaps in one rule apart.
        """
        case = self._violation.case
        if self._is_overlooked:
            edited = {block.opcode for trait in self._culprits for block in trait.blocks}
            reporters = (each for each in blocks_of(programs_of(case)[0]) if shape_of(each) in ("reporter", "boolean"))
            yield from {each.opcode for each in reporters} - edited - {b.variable.opcode}
        if not self._is_edit or (self._is_overlooked and all(pattern.opcodes for pattern in patterns)):
            return
        program = programs_of(case)[0]
        culprits = {block.opcode for trait in self._culprits for block in trait.blocks} & opcodes_of(program)
        for opcode, block in sorted({block.opcode: block for block in blocks_of(program)}.items()):
            is_it = partial(_is_a, opcode)
            # Where any other block will do in its place, it is only there to fill a body or an input.
            stand_ins = [] if shape_of(block) == "hat" or block.body() else _others(block, needs_input=False)[-1:]
            changes = [partial(_with, is_chosen=is_it, change=partial(_recast, spec=spec)) for spec in stand_ins]
            rests = [mapped(case, change) for change in (partial(without_blocks, is_unwanted=is_it), *changes)]
            left, *right = programs_of(rests[0])
            is_fair = left != program and culprits <= opcodes_of(left) and right != [left]
            if is_fair and all(map(self._is_spared, rests)):
                yield opcode

    def _is_spared(self, case: Case) -> bool:
        """Whether the subject takes the case, and no longer makes or overlooks the edits."""
        try:
            made = {trait.what for trait in self._traits_if_alike(case)}
        except (SubjectError, RefusedError):
            return False
        return not made >= {trait.what for trait in self._culprits}


def _with(program: Project, is_chosen: Callable[[Block], bool], change: Change) -> Project:
    def visit(block: Block) -> Block:
        return change(block) if is_chosen(block) else block

    return declare_missing(map_scripts(program, lambda _, script: map_blocks(script, visit)))


def _variations(block: Block) -> Iterator[tuple[str, list[Change]]]:
    """For each slot, a change to each kind of value that it can hold."""

    def putting(name: str, value: Input) -> Change:
        return lambda old: old.with_input(name, value)

    def choosing(name: str, option: str) -> Change:
        return lambda old: old.with_option(name, option)

    values: dict[str, Input] = {**EXAMPLES, COMPUTED: b.costume("number")}
    for name in value_slots(block):
        yield name, [putting(name, value) for value in values.values()]
    for name, options in option_slots(block).items():
        yield name, [choosing(name, option) for option in options]


def _others(block: Block, needs_input: bool) -> list[BlockSpec]:
    """The blocks that can stand in its place. Half of the sample are its neighbours in the palette."""
    has_body = any(isinstance(value, tuple) for _, value in block.inputs)
    fitting = [
        spec
        for spec in rows(shape_of(block))
        if spec.opcode != block.opcode and has_body == any(slot.kind == "stack" for slot in spec.slots)
        if not needs_input or any(slot.kind in ("number", "value") for slot in spec.slots)
    ]
    near = [spec for spec in fitting if spec.opcode.partition("_")[0] == block.opcode.partition("_")[0]]
    far = [spec for spec in fitting if spec not in near]
    sample = [spec for group in (near, far) for spec in group[:: max(1, len(group) * 2 // _SAMPLE)][: _SAMPLE // 2]]
    return list(dict.fromkeys((*sample, *fitting)))


def _recast(block: Block, spec: BlockSpec, first_slot: str = "") -> Block:
    """The other block, with this one's values and body, the value in `first_slot` first."""
    names = sorted(value_slots(block), key=lambda name: name != first_slot)
    values = cycle([value for name in names if (value := block.input(name)) is not None] or ["7"])
    condition = next(
        (value for _, value in block.inputs if isinstance(value, Block) and shape_of(value) == "boolean"), None
    )
    arguments: list[Argument] = []
    for slot in spec.slots:
        if slot.kind in ("number", "value"):
            arguments.append(next(values))
        elif slot.kind in ("stack", "boolean"):
            arguments.append(block.body(slot.name) if slot.kind == "stack" else condition)
        else:
            arguments.append(
                block.option(slot.name) if slot.names and block.option(slot.name) else slot.default or slot.names
            )
    return spec(*arguments)
