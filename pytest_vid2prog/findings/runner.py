"""Runs a shard of cases: counts every outcome, and has the failures sorted into bugs."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any, TypeVar

from pytest_vid2prog.findings.result import LARGE_BLOCKS, Result
from pytest_vid2prog.findings.shrinking import stands_out
from pytest_vid2prog.findings.triage import Triage, triage_of
from pytest_vid2prog.properties.definition import (
    HARNESS_FAULT,
    KNOWN,
    KNOWN_ONLY,
    UNJUDGED,
    Case,
    Judgement,
    Property,
    describe_fault,
    programs_of,
)
from pytest_vid2prog.properties.transforms import DECLINED, RAN_AWAY
from pytest_vid2prog.subjects.harness import Harness
from vid2prog.program.tree import block_count, blocks_of
from vid2prog.render.cache import forget_poses
from vid2prog_strategies.labelling.pair import Pair
from vid2prog_strategies.shrinking.steps import shell

T = TypeVar("T")

# A subject that hangs would cost a time-out for every case, so a process gives up after so many.
_MOST_TIMEOUTS = 2
# Likewise for a transform whose outputs run away, each of which costs a second or two.
_MOST_RUNAWAYS = 20


def run_cases(
    harness: Harness, rule: Property[Any], judged: Iterable[tuple[Case, Judgement] | None], *, stop_early: bool = False
) -> Result:
    triage = triage_of(harness)
    result = Result(known={bug.name: bug.state for bug in triage.known})
    waiting: list[tuple[Case, Judgement]] = []
    for each in _until_a_fault(rule, judged, result) if not _has_given_up(triage) else ():
        if each is None:
            result.counts["outcome", rule.name, "not made"] += 1
            continue
        case, judgement = each
        if rule.role == "recoverer":
            forget_poses()
        if judgement.outcome in ("refused", DECLINED) and not result.notes:
            result.notes.append(f"The subject {judgement.outcome} a case: {judgement.detail}")
        if not judgement.violation:
            _count(result, rule, case, judgement)
            if judgement.outcome in (*UNJUDGED, DECLINED):
                _note_if_own(harness, result, case, judgement)
        elif judgement.outcome == "timeout" or (
            stop_early and judgement.outcome != "crash" and stands_out(judgement.violation)
        ):
            _sort(harness, rule, result, case, judgement)
            if result.failures:
                triage.timeouts += judgement.outcome == "timeout"
                break
        elif RAN_AWAY in judgement.tallies:
            failures = result.failures
            _sort(harness, rule, result, case, judgement)
            triage.runaways += result.failures - failures
            if _has_given_up(triage):
                result.notes.append(f"A worker gave up after {_MOST_RUNAWAYS} outputs that take too much work to run.")
                break
        elif harness.settings.budget and triage.known:
            # Sorting these has no limit of its own, and so must count towards the turn's seconds.
            _sort(harness, rule, result, case, judgement)
        else:
            waiting.append(each)
    for case, judgement in sorted(waiting, key=_best_example_first):
        _sort(harness, rule, result, case, judgement)
    return result


def _has_given_up(triage: Triage) -> bool:
    """Only ever in a run that has failed."""
    return triage.timeouts >= _MOST_TIMEOUTS or triage.runaways >= _MOST_RUNAWAYS


def _until_a_fault(rule: Property[Any], judged: Iterable[T], result: Result) -> Iterator[T]:
    """An error while a case is being made leaves no case to save, but the cases before it still count."""
    try:
        yield from judged
    except Exception as error:
        result.faults.append(f"vid2prog itself failed to make a case of {rule.name}:\n{describe_fault(error)}")


def _best_example_first(each: tuple[Case, Judgement]) -> tuple[bool, int]:
    violation = each[1].violation
    assert violation
    return not stands_out(violation), block_count(programs_of(violation.case)[0])


def _sort(harness: Harness, rule: Property[Any], result: Result, case: Case, judgement: Judgement) -> None:
    assert judgement.violation
    sorted_ = triage_of(harness).sort(rule, judgement.violation)
    result.counterexamples += sorted_.found
    result.counts.update([*(("bug", key) for key in sorted_.bugs), *(("known", name) for name in sorted_.known)])
    if sorted_.disputed:
        text = sorted_.disputed.text()
        result.notes.append(f"Real Scratch disputes this, so the subject is not blamed. Please report it:\n{text}")
    if sorted_.bugs or sorted_.is_unsorted or not (sorted_.known or sorted_.disputed):
        result.failures += 1
        if sorted_.is_our_fault:
            judgement = replace(judgement, outcome=HARNESS_FAULT)
        result.counts.update([("unsorted", judgement.outcome)] * (not sorted_.bugs))
    else:
        outcome = "disputed" if sorted_.disputed else KNOWN if sorted_.is_cleared else KNOWN_ONLY
        judgement = replace(judgement, outcome=outcome, violation=None)
    _count(result, rule, case, judgement)


def _note_if_own(harness: Harness, result: Result, case: Case, judgement: Judgement) -> None:
    """One of the user's projects is a single case among hundreds, and so would go unjudged unnoticed."""
    for name, project in zip(harness.settings.projects, harness.projects, strict=True):
        if programs_of(case)[0] is project:
            result.unjudged_projects[name] = judgement.detail.partition("\n")[0] or judgement.outcome


def _count(result: Result, rule: Property[Any], case: Case, judgement: Judgement) -> None:
    result.counts["outcome", rule.name, judgement.outcome] += 1
    result.counts.update(judgement.tallies)
    if max(map(block_count, programs_of(case))) >= LARGE_BLOCKS:
        result.counts["large", rule.name, judgement.outcome] += 1
    if not isinstance(case, Pair):
        opcodes = {block.opcode for block in blocks_of(programs_of(case)[0])}
        result.counts.update(("block", opcode, "ran") for opcode in opcodes)
    elif judgement.verdict:
        if judgement.violation and isinstance(judgement.violation.case, Pair):
            case = judgement.violation.case if judgement.violation.case.witness else case
        result.counts["family", case.family, case.label, judgement.verdict] += 1
        left, right = (list(map(shell, blocks_of(side))) for side in (case.left, case.right))
        edited = {block.opcode for block in _differing(left, right)}
        result.counts.update(("block", opcode, "ran") for opcode in {block.opcode for block in left + right})
        result.counts.update(("block", opcode, "edited") for opcode in edited)
        result.counts.update(("block", opcode, "seen") for opcode in edited if case.witness)
        if rule.name == "baseline":
            result.verdicts[case.recipe] = judgement.verdict


def _differing(left: list[Any], right: list[Any]) -> list[Any]:
    """The blocks between the start and the end that the two share."""
    shared = min(len(left), len(right))
    start = next((i for i in range(shared) if left[i] != right[i]), shared)
    end = next((i for i in range(shared - start) if left[-1 - i] != right[-1 - i]), shared - start)
    return left[start : len(left) - end] + right[start : len(right) - end]
