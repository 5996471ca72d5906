"""The open search. It attacks any case that shows a rule of the subject: a user's example, or one that it generates."""

import random
from collections.abc import Callable, Iterator
from contextlib import nullcontext, suppress
from dataclasses import replace
from functools import partial
from typing import Any

from pytest_vid2prog.cases.examples import examples_of
from pytest_vid2prog.properties.definition import Case, Judgement, Property, Violation, judged_by
from pytest_vid2prog.properties.outputs import flaw_of
from pytest_vid2prog.properties.searching import searching
from pytest_vid2prog.properties.soundness import OUTCOMES, judge_pair
from pytest_vid2prog.properties.transforms import KEEPS_BEHAVIOUR, declined, judge_output
from pytest_vid2prog.properties.witnesses import TOO_SLOW
from pytest_vid2prog.subjects.branches import Branches
from pytest_vid2prog.subjects.calls import RefusedError, Subject, SubjectError
from pytest_vid2prog.subjects.harness import Harness
from vid2prog.program.model import Project
from vid2prog_strategies.labelling.glance import glance
from vid2prog_strategies.labelling.pair import Pair
from vid2prog_strategies.search.answers import Answer, Asking
from vid2prog_strategies.search.exploration import Exploration
from vid2prog_strategies.variation.varying import Sides

Judged = Iterator[tuple[Any, Judgement]]

# The cases of one part. A fault that needs several steps at once needs a long search more than it needs many.
_CASES, _PARTS = 3000, 2
# A call that starts a process costs ten times what all else does.
_CASES_FOR_A_COMMAND = 300
_ACCEPTED, _REWRITTEN = OUTCOMES["equivalent"], "no difference found"


class _Explorer:
    """Puts the cases of one part to the subject of a role, and tells the search what it answered."""

    def __init__(self, harness: Harness, role: str, number: int) -> None:
        self._harness, self._role = harness, role
        self._subject: Subject = getattr(harness, role).subject
        function = self._subject.function if role in harness.specs else None
        self._branches = Branches(function) if function else None
        self._harmless: tuple[Project, Project] | None = None
        # A transform that is named beside a checker is its normal form, and makes the second sides.
        needs_pairs = role == "checker" and "transform" not in harness.specs
        chance = random.Random(repr((harness.settings.seed, role, number)))
        self.search = Exploration(chance, self._branches.opcodes if self._branches else list, needs_pairs=needs_pairs)
        count = _CASES_FOR_A_COMMAND if self._subject.starts_for_each_call else _CASES
        # A deeper profile has more parts, and not longer ones.
        self.count = min(count, harness.settings.scaled(count))

    def each(self, asking: Asking[None]) -> Judged:
        with suppress(StopIteration):
            sides = next(asking)
            while True:
                self._harmless = None
                if judged := self._judged(sides):
                    yield judged
                took_a_new_branch = self._branches is not None and self._branches.took_a_new_one()
                sides = asking.send(Answer(self._harmless, took_a_new_branch))

    def _judged(self, sides: Sides) -> tuple[Case, Judgement] | None:
        """None if the normal form gives no second side."""
        case: Case | None = sides[0] if self._role == "transform" else self._as_a_pair(sides)
        if case is None:
            return None
        judge = self._rewritten if self._role == "transform" else self._checked
        if self._branches:
            self._subject.watching = self._branches.watching
        try:
            return case, judged_by(judge, self._harness, case)
        finally:
            self._subject.watching = nullcontext

    def _as_a_pair(self, sides: Sides) -> Pair | None:
        left, right = sides[0], sides[-1]
        if len(sides) == 1:
            # What goes wrong with the transform itself is for its own properties to report.
            try:
                output = self._harness.transform(left)
            except (SubjectError, RefusedError):
                return None
            if output is None or flaw_of(output, left) is not None:
                return None
            right = output
        return Pair(left, right, recipe="explored")

    def _checked(self, harness: Harness, pair: Any) -> Judgement:
        verdict = harness.checker(pair.left, pair.right)
        if verdict != "equivalent":
            return Judgement(OUTCOMES[verdict], verdict=verdict)
        if _are_alike(pair.left, pair.right):
            return Judgement("identical")
        seen = glance(pair.left, pair.right)
        if seen.is_given_up:
            return Judgement("not judged", verdict=verdict, detail=TOO_SLOW)
        if seen.witness is None:
            self._harmless = pair.left, pair.right
            return Judgement(_ACCEPTED, verdict=verdict)
        if seen.witness.approximate:
            return Judgement("accepted, in doubt", verdict=verdict)
        shown = replace(pair, label="different", witness=seen.witness)
        return Judgement.of(Violation("false-accept", shown, shown), verdict)

    def _rewritten(self, harness: Harness, program: Any) -> Judgement:
        if (output := harness.transform(program)) is None:
            return declined(harness)
        if flaw_of(output, program) is None:
            if _are_alike(program, output):
                return Judgement("unchanged")
            seen = glance(program, output)
            if seen.is_given_up:
                return Judgement("not judged", detail=TOO_SLOW)
            if seen.witness is None:
                self._harmless = program, output
                return Judgement(_REWRITTEN)
        return judge_output(harness, program, output)


def _are_alike(left: Project, right: Project) -> bool:
    """A subject is handed the sprites in the order of their names."""
    return replace(left, listing=()) == replace(right, listing=())


def _from_examples(role: str, harness: Harness, numbers: range) -> Judged:
    examples = examples_of(harness.settings, as_pairs=role == "checker")
    for number in numbers:
        explorer = _Explorer(harness, role, number)
        yield from explorer.each(explorer.search.from_examples(examples, explorer.count))


def _from_nothing(role: str, harness: Harness, numbers: range) -> Judged:
    for number in numbers:
        explorer = _Explorer(harness, role, number)
        yield from explorer.each(explorer.search.from_nothing(explorer.count))


def _parts_from_examples(harness: Harness) -> int:
    return harness.settings.scaled(_PARTS) if harness.settings.examples else 0


def _parts_from_nothing(role: str, harness: Harness) -> int:
    """Our own prover has a search of its own."""
    return harness.settings.scaled(_PARTS) if role in harness.specs else 0


def _properties(
    role: str, name: str, ranks: tuple[int, int], judge: Callable[[Harness, Any], Judgement], useful: str
) -> tuple[Property[Any], ...]:
    near = searching(
        f"{name}_near_examples", role, ranks[0], _parts_from_examples, partial(_from_examples, role), judge
    )
    parts = partial(_parts_from_nothing, role)
    explored = searching(f"{name}_when_explored", role, ranks[1], parts, partial(_from_nothing, role), judge)
    return replace(near, useful=(useful,), if_useless="no example shows a rule of the subject"), explored


PROPERTIES = (
    *_properties("checker", "no_false_accept", (7, 12), judge_pair, _ACCEPTED),
    *_properties("transform", "keeps_behaviour", (58, 61), KEEPS_BEHAVIOUR.judge, _REWRITTEN),
)
