"""Tells the faults of a checker on files apart, by the change without which a case passes."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from pytest_vid2prog.causes.cause import Cause, Pattern
from pytest_vid2prog.causes.evidence import symptom_of
from pytest_vid2prog.properties.definition import Property, Violation
from pytest_vid2prog.properties.files import FALSE_ACCEPT
from pytest_vid2prog.subjects.harness import Harness
from vid2prog.errors import Vid2ProgError
from vid2prog.program import blocks as b
from vid2prog.program.reader import loads
from vid2prog.reference.viewing import INVALID, REFUSED
from vid2prog_strategies.files.document import places
from vid2prog_strategies.files.editing import IN_A_SCRIPT
from vid2prog_strategies.files.pairs import FilePair
from vid2prog_strategies.labelling.pair import Pair
from vid2prog_strategies.shrinking.files import reduce_files, with_less_changed

_SECONDS = 25.0
_IN_A_FILE = "in a file"


def _pair(violation: Violation) -> FilePair:
    assert isinstance(violation.case, FilePair)
    return violation.case


def _refusal(violation: Violation) -> str:
    """Why Scratch opens only one of the files, if so. Many changes end in one and the same error."""
    witness = violation.mismatch
    said = [side for side in (witness.left, witness.right) if side.startswith(REFUSED)] if witness else []
    if not said:
        return ""
    return "the file breaks Scratch's schema" if INVALID in said[0] else f"the file {said[0]}"


def _alike(harness: Harness, rule: Property[Any], first: Violation, pair: FilePair) -> Violation | None:
    found = rule.judged(harness, pair).violation
    if found and all(trait(found) == trait(first) for trait in (lambda each: each.kind, symptom_of, _refusal)):
        return found
    return None


def isolated(harness: Harness, rule: Property[Any], violation: Violation) -> Violation:
    """With as little changed as still fails alike."""
    for pair in with_less_changed(_pair(violation)):
        if found := _alike(harness, rule, violation, pair):
            return isolated(harness, rule, found)
    return violation


def as_programs(harness: Harness, rule: Property[Any], violation: Violation) -> Violation | None:
    """The failure of the same two programs in plain files, if an ordinary edit is all that it takes.

    The other properties meet such a fault too, and it is one bug.
    """
    pair = _pair(violation)
    is_ordinary = pair.derivation and not any(change.is_odd for change in pair.derivation.changes)
    if violation.kind == "crash" or (violation.kind == FALSE_ACCEPT and is_ordinary):
        with suppress(Vid2ProgError):
            found = rule.judged(harness, Pair(loads(pair.left), loads(pair.right), recipe="file")).violation
            return found if found and found.kind == violation.kind else None
    return None


def shrunk(harness: Harness, rule: Property[Any], violation: Violation) -> tuple[Violation, bool]:
    """Also whether it is as small as it gets."""
    if violation.kind == "timeout":
        return violation, False
    smallest = violation

    def fails(pair: FilePair) -> bool:
        nonlocal smallest
        found = _alike(harness, rule, violation, pair)
        smallest = found or smallest
        return found is not None

    is_minimal = reduce_files(_pair(violation), fails, seconds=_SECONDS).minimal
    return isolated(harness, rule, smallest), is_minimal


def file_cause(violation: Violation) -> Cause:
    """An odd change is the cause, whatever edit brought it out. An edit of a script is told by the blocks round it."""
    pair, needs = _pair(violation), frozenset[str]()
    symptom = f"{_IN_A_FILE} {symptom_of(violation)}".strip()
    if violation.kind == "crash":
        return Cause(violation.kind, symptom)
    if refusal := _refusal(violation):
        kinds = [refusal]
    elif pair.derivation is None:
        kinds = [pair.recipe]
    else:
        changes = pair.derivation.changes
        kinds = sorted({change.kind for change in changes if change.is_odd}) or [changes[0].kind]
        if kinds == [IN_A_SCRIPT]:
            needs = frozenset(_steering_opcodes(pair))
    return Cause(violation.kind, symptom, tuple(map(Pattern, kinds)), needs)


def accounts_for(earlier: Cause, cause: Cause) -> bool:
    """A case that needs two odd changes passes without either, so a bug in one of them is its bug."""
    is_alike = (earlier.kind, earlier.symptom, earlier.needs) == (cause.kind, cause.symptom, cause.needs)
    return is_alike and all(pattern in cause.patterns for pattern in earlier.patterns)


def _steering_opcodes(pair: FilePair) -> Iterator[str]:
    """Those of the blocks that start, stop or hold up a script."""
    assert pair.derivation
    for place in places(pair.derivation.document):
        spec = b.TABLE.get(place.value) if place.pattern == "targets[].blocks.*.opcode" else None
        if spec and (spec.yields or "threads" in spec.writes):
            yield spec.opcode
