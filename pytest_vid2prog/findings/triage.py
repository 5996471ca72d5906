"""Sorts failing cases into bugs, so that each bug is shrunk and reported once, and a known one fails nothing.

A case is put down to a bug only if it passes once that bug is taken out of it. If it still fails, what is left is
sorted in turn, which is how a rare bug comes out from behind a common one.
"""

import time
from collections.abc import Collection
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any
from weakref import WeakKeyDictionary

from pytest_vid2prog.causes import evidence
from pytest_vid2prog.causes.cause import Cause
from pytest_vid2prog.causes.edits import ADDS
from pytest_vid2prog.causes.experiments import find_cause, holds_for_other_blocks
from pytest_vid2prog.causes.traits import Trait
from pytest_vid2prog.findings import file_faults
from pytest_vid2prog.findings.confirmation import CONTRADICTED, confirmed
from pytest_vid2prog.findings.counterexample import Counterexample
from pytest_vid2prog.findings.known import KnownBug, known_bugs
from pytest_vid2prog.findings.shrinking import Shrinker
from pytest_vid2prog.findings.steps import reporters_alone
from pytest_vid2prog.properties.definition import HARNESS_FAULT, UNJUDGED, Case, Property, Violation, programs_of
from pytest_vid2prog.subjects.harness import Harness
from pytest_vid2prog.subjects.runtime import Play
from vid2prog.program.tree import block_count
from vid2prog_strategies.files.pairs import FilePair

# Once a run has failed, sorting may take this long, and as long again as all else has taken.
_FREE_SECONDS = 60.0
# No case holds more bugs than this, unless taking one out keeps bringing another in.
_MOST_ROUNDS = 12


@dataclass
class Sorted:
    """What became of one failing case. With neither `bugs` nor `known`, it is disputed or was not sorted."""

    # The keys of the causes that fail the run, and the names of the known bugs.
    bugs: list[str] = field(default_factory=list)
    known: list[str] = field(default_factory=list)
    found: list[Counterexample] = field(default_factory=list)
    # A counterexample that real Scratch does not bear out.
    disputed: Counterexample | None = None
    is_unsorted: bool = False
    # False if a known bug could not be taken out, and so may hide another.
    is_cleared: bool = True
    is_our_fault: bool = False


class Triage:
    """The bugs that one process has met."""

    def __init__(self, harness: Harness) -> None:
        self._harness = harness
        self.found: dict[str, Counterexample] = {}
        self.timeouts = self.runaways = 0
        self._met: list[Cause] = []
        self._began, self._spent = time.monotonic(), 0.0

    @cached_property
    def known(self) -> list[KnownBug]:
        return known_bugs(self._harness)

    @cached_property
    def _known_names(self) -> dict[str, str]:
        return {cause.key: bug.name for bug in self.known for cause in bug.causes}

    def _causes(self, violation: Violation) -> list[Cause]:
        """Known ones first. A case that cannot be cut is known only if it is the very one that was saved."""
        is_whole = violation.kind in evidence.WHOLE_KINDS
        bugs = (bug for bug in self.known if not is_whole or bug.programs == programs_of(violation.case))
        return evidence.alike(violation, [*(cause for bug in bugs for cause in bug.causes), *self._met])

    def sort(self, rule: Property[Any], violation: Violation) -> Sorted:
        began, outcome = time.monotonic(), Sorted()
        try:
            if violation.kind == HARNESS_FAULT:
                self._own_fault(rule, violation, outcome)
            else:
                self._sort_in_rounds(rule, violation, outcome)
        except Exception as error:
            self._own_fault(rule, Violation.of_harness(violation.case, error), outcome)
        self._spent += time.monotonic() - began
        return outcome

    def _sort_in_rounds(self, rule: Property[Any], violation: Violation, outcome: Sorted) -> None:
        rest = self._sort_files(rule, violation, outcome) if isinstance(violation.case, FilePair) else violation
        for _ in range(_MOST_ROUNDS):
            if rest and self._is_due_to_edits(rule, rest, outcome):
                rest = None
            if rest:
                step = self._sort_edits if rest.kind in evidence.EDIT_KINDS else self._sort_contents
                rest = step(rule, rest, outcome)
        outcome.is_unsorted |= rest is not None and not outcome.bugs

    def _own_fault(self, rule: Property[Any], violation: Violation, outcome: Sorted) -> None:
        """Saves the case as it is, since shrinking it would run the code that has just failed. None is ever known."""
        cause = Cause(violation.kind, evidence.symptom_of(violation))
        outcome.bugs.append(cause.key)
        outcome.is_our_fault = True
        if cause.key not in self.found:
            found = Counterexample.of(violation, rule.name, rule.role, self._harness.spec_of(rule.role))
            self.found[cause.key] = replace(found, causes=[cause.to_json()])
            outcome.found.append(self.found[cause.key])

    def _is_out_of_time(self, outcome: Sorted) -> bool:
        """Never while all failures are of known bugs, since then the verdict of the run depends on it."""
        elapsed, budget = time.monotonic() - self._began, self._harness.settings.budget
        is_out = bool(self._met) and (self._spent > _FREE_SECONDS + (elapsed - self._spent) or 0 < budget < elapsed)
        outcome.is_unsorted |= is_out and not outcome.bugs
        return is_out

    def _is_known(self, cause: Cause) -> bool:
        return not any(cause is each for each in self._met)

    def _note(self, cause: Cause, outcome: Sorted) -> None:
        is_known = self._is_known(cause)
        names, name = (outcome.known, self._known_names[cause.key]) if is_known else (outcome.bugs, cause.key)
        names += [name] * (name not in names)

    def _sort_files(self, rule: Property[Any], violation: Violation, outcome: Sorted) -> Violation | None:
        """Returns the failure as one of programs, if the very bytes do not matter to it."""

        def is_met(cause: Cause) -> bool:
            earlier = [*(each for bug in self.known for each in bug.causes), *self._met]
            if same := next((each for each in earlier if file_faults.accounts_for(each, cause)), None):
                self._note(same, outcome)
            return same is not None

        whole = file_faults.isolated(self._harness, rule, violation)
        if is_met(file_faults.file_cause(whole)):
            return None
        if plain := file_faults.as_programs(self._harness, rule, whole):
            return plain
        if self._is_out_of_time(outcome):
            return None
        small, minimal = file_faults.shrunk(self._harness, rule, whole)
        if is_met(cause := file_faults.file_cause(small)):
            return None
        found = confirmed(self._harness, rule, whole, small, minimal)
        if found.scratch == CONTRADICTED:
            outcome.disputed = found
        else:
            self._keep(cause, found, outcome)
        return None

    def _is_due_to_edits(self, rule: Property[Any], violation: Violation, outcome: Sorted) -> bool:
        """A wrong edit that mostly changes behaviour can also make a program run away, so that it cannot be judged."""
        if (rule.role, violation.kind) != ("transform", "unusable-output") or violation.shown is None:
            return False
        as_edits = replace(violation, kind="changed-behaviour")
        causes = self._effective(rule, as_edits, *self._past_edits(rule, as_edits))
        for cause in causes:
            self._note(cause, outcome)
        return bool(causes)

    def _sort_edits(self, rule: Property[Any], violation: Violation, outcome: Sorted) -> Violation | None:
        present, rest = self._past_edits(rule, violation)
        for cause in self._effective(rule, violation, present, rest):
            self._note(cause, outcome)
        if rest is None or rest.kind not in evidence.EDIT_KINDS:
            return rest
        if self._is_out_of_time(outcome):
            return None

        def failure(case: Case) -> Violation | None:
            found = rule.judged(self._harness, case).violation
            return self._past_edits(rule, found)[1] if found and found.kind in evidence.EDIT_KINDS else None

        shrinker = Shrinker(rest, failure)
        minimal = shrinker.run()
        small = shrinker.smallest
        if rule.role == "checker" and _reads_backwards(small):
            small = evidence.turned_round(small)
        # What a reader is shown is the subject's own output, with any other bug that it has.
        shown = rule.judged(self._harness, small.case).violation if rule.role == "transform" else None
        return rest if self._add(rule, rest, small, shown or small, minimal, outcome) else None

    def _past_edits(self, rule: Property[Any], violation: Violation) -> tuple[list[Cause], Violation | None]:
        """The causes whose edits the case has, and what fails without those edits."""
        causes, present = self._causes(violation), list[Cause]()
        rest: Violation | None = violation
        for is_turned in (False, True) if rule.role == "checker" else (False,):
            if not causes or rest is None or rest.kind != violation.kind:
                break
            view = evidence.turned_round(rest) if is_turned else rest
            traits, opcodes = evidence.traits_of(view), evidence.opcodes_of(programs_of(view.case)[0])
            own = [cause for cause in causes if cause.is_among(traits) and cause.needs <= opcodes]
            apart = self._edits_apart(rule, view, traits, own)
            if own := [cause for cause in own if cause.is_among([each for each in traits if each not in apart])]:
                present += own
                rest = self._without(rule, view, own, apart)
        is_pair = rule.role == "checker" and rest and rest.kind == violation.kind
        if rest and is_pair and (ignored := evidence.ignored_blocks(causes, rest)):
            return present or ignored[:1], None
        return present, rest

    def _edits_apart(
        self, rule: Property[Any], violation: Violation, edits: list[Trait], causes: list[Cause]
    ) -> set[Trait]:
        """Those that a known bug of "any block" would excuse, though the subject singles out their blocks."""
        apart = set()
        for edit in (edit for edit in dict.fromkeys(edits) if edit.blocks):
            fitting = [(cause, p) for cause in causes for p in cause.patterns if p.matches(edit)]
            is_guessed = fitting and all(self._is_known(cause) and not p.opcodes for cause, p in fitting)
            if is_guessed and not holds_for_other_blocks(self._harness, rule, violation, edit):
                apart.add(edit)
        return apart

    def _without(
        self, rule: Property[Any], violation: Violation, causes: list[Cause], apart: Collection[Trait] = ()
    ) -> Violation | None:
        def is_unwanted(edit: Trait) -> bool:
            return any(cause.accounts_for(edit) for cause in causes) and edit not in apart

        return evidence.without_edits(self._harness, rule, violation, is_unwanted)

    def _effective(
        self, rule: Property[Any], violation: Violation, present: list[Cause], rest: Violation | None
    ) -> list[Cause]:
        """An edit is often harmless, so a case counts for the first bug that breaks it unaided."""
        if rest is not None or len(present) < 2:
            return present * (rest is None)
        alone = (cause for cause in present if self._without(rule, violation, [c for c in present if c is not cause]))
        return [next(alone, present[0])]

    def _sort_contents(self, rule: Property[Any], violation: Violation, outcome: Sorted) -> Violation | None:
        traits, causes = evidence.traits_of(violation), self._causes(violation)
        if causes and not evidence.has_traits(violation):
            self._note(causes[0], outcome)
            outcome.is_cleared = False
            return None
        suspects = [cause for cause in causes if cause.is_among(traits, loosely=True)]
        cause = next((each for each in suspects if self._shows(rule, violation, each)), None)
        if cause is None:
            if self._is_out_of_time(outcome):
                return None
            small, minimal = self._shrunk_past(rule, violation, causes)
            if (cause := _sole_cause(small, causes)) is None:
                return violation if self._add(rule, violation, small, small, minimal, outcome) else None
        self._note(cause, outcome)
        rest = evidence.without_cause(cause, violation.case)
        judgement = None if rest is violation.case else rule.judged(self._harness, rest)
        outcome.is_cleared = judgement is not None and judgement.outcome not in UNJUDGED
        return judgement.violation if judgement else None

    def _shows(self, rule: Property[Any], violation: Violation, cause: Cause) -> bool:
        """Whether the cause's blocks fail by themselves, which spares shrinking the case to find out."""
        if evidence.is_all_of(cause, violation):
            return True
        case = violation.case
        cases = [case, replace(case, project=reporters_alone(case))] if isinstance(case, Play) else [case]
        failures = (rule.judged(self._harness, evidence.only_blocks_of(cause, each)).violation for each in cases)
        return any(found and _sole_cause(found, [cause]) for found in failures)

    def _shrunk_past(self, rule: Property[Any], violation: Violation, causes: list[Cause]) -> tuple[Violation, bool]:
        """A step may not bring in a bug that the case did not have, as making a number 0 can."""

        def failure(case: Case) -> Violation | None:
            if (found := rule.judged(self._harness, case).violation) is None:
                return None
            before, after = evidence.traits_of(shrinker.smallest), evidence.traits_of(found)
            is_new = (c.is_among(after, loosely=True) and not c.is_among(before, loosely=True) for c in causes)
            return None if any(is_new) else found

        shrinker = Shrinker(violation, failure, lambda found: _sole_cause(found, causes) is not None)
        minimal = shrinker.run()
        return shrinker.smallest, minimal

    def _add(
        self, rule: Property[Any], whole: Violation, small: Violation, shown: Violation, minimal: bool, outcome: Sorted
    ) -> bool:
        """Reports a new bug, unless real Scratch disputes it. Returns whether its cause is a new one."""
        found = confirmed(self._harness, rule, whole, shown, minimal)
        if found.scratch == CONTRADICTED:
            outcome.disputed = found
            return False
        cause = find_cause(self._harness, rule, small)
        if same := [each for each in self._causes(small) if each == cause]:
            self._note(same[0], outcome)
            outcome.is_cleared = False
            return False
        self._keep(cause, found, outcome)
        return True

    def _keep(self, cause: Cause, found: Counterexample, outcome: Sorted) -> None:
        self._met.append(cause)
        self.found[cause.key] = replace(found, causes=[cause.to_json()])
        outcome.found.append(self.found[cause.key])
        self._note(cause, outcome)


def _sole_cause(violation: Violation, causes: list[Cause]) -> Cause | None:
    return next((cause for cause in evidence.alike(violation, causes) if evidence.is_all_of(cause, violation)), None)


def _reads_backwards(violation: Violation) -> bool:
    """A checker's bug is easiest to recognise as a rewrite of the larger program into the smaller."""

    def awkwardness(view: Violation) -> tuple[int, int]:
        traits = evidence.traits_of(view)
        is_built = (t.what.startswith((ADDS, "puts")) or len(t.blocks) > 1 for t in traits)
        return sum(is_built), -block_count(programs_of(view.case)[0])

    return awkwardness(evidence.turned_round(violation)) < awkwardness(violation)


_TRIAGES: WeakKeyDictionary[Harness, Triage] = WeakKeyDictionary()


def triage_of(harness: Harness) -> Triage:
    if harness not in _TRIAGES:
        _TRIAGES[harness] = Triage(harness)
    return _TRIAGES[harness]
