"""The bugs that the user has listed as known, as today's subject shows them."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

from pytest_vid2prog.causes.cause import Cause, Pattern
from pytest_vid2prog.causes.edits import edits
from pytest_vid2prog.causes.evidence import EDIT_KINDS, has_traits, traits_of
from pytest_vid2prog.causes.experiments import find_cause
from pytest_vid2prog.causes.narrowing import anchored, detailed
from pytest_vid2prog.causes.traits import Trait
from pytest_vid2prog.findings.file_faults import file_cause
from pytest_vid2prog.findings.saved import Saved, read_saved
from pytest_vid2prog.properties.definition import UNJUDGED, Violation, programs_of
from pytest_vid2prog.settings import Settings
from pytest_vid2prog.subjects.harness import Harness
from vid2prog.program.model import Project
from vid2prog.program.reader import loads
from vid2prog_strategies.files.pairs import FilePair
from vid2prog_strategies.labelling.pair import Pair

STILL_THERE, GONE, NOT_JUDGED, CHANGED = "still there", "gone", "not judged", "fails in another way now"


@dataclass(frozen=True)
class KnownBug:
    """One that is not still there has no `causes`, since it must not excuse its own return."""

    name: str
    state: str
    causes: tuple[Cause, ...] = ()
    programs: tuple[Project, ...] = ()


class _Stored(NamedTuple):
    """`edits` are those that the subject made or overlooked when the case was saved."""

    saved: Saved
    edits: list[Trait]


def saved_bugs(settings: Settings) -> dict[str, _Stored]:
    """Those of this run's roles, by their folder."""
    found = {}
    for name, files in settings.known_files.items():
        path = Path(settings.known, name)
        saved, folder = read_saved(str(path), files), Path(name).parent.as_posix()
        if saved.rule.role in settings.roles:
            own = _saved_edits(saved, files.get("right"), path.with_name("right.sb3"))
            found[Path(settings.known).name if folder == "." else folder] = _Stored(saved, own)
    return found


def _saved_edits(saved: Saved, output: bytes | None, path: Path) -> list[Trait]:
    if saved.fields.get("kind") not in EDIT_KINDS:
        return []
    if isinstance(saved.case, Pair):
        # A checker's cause may read from right to left.
        return _with_other_sorts(edits(saved.case.left, saved.case.right), edits(saved.case.right, saved.case.left))
    return edits(saved.case, loads(output, str(path))) if output and isinstance(saved.case, Project) else []


def _with_other_sorts(first: list[Trait], second: list[Trait]) -> list[Trait]:
    sorts = {edit.what for edit in first}
    return [*first, *(edit for edit in second if edit.what not in sorts)]


def known_bugs(harness: Harness) -> list[KnownBug]:
    return [_replayed(harness, name, *stored) for name, stored in saved_bugs(harness.settings).items()]


def _replayed(harness: Harness, name: str, saved: Saved, saved_edits: list[Trait]) -> KnownBug:
    judgement = saved.rule.judged(harness, saved.case)
    violation = judgement.violation
    if violation is None:
        return KnownBug(name, NOT_JUDGED if judgement.outcome in UNJUDGED else GONE)
    if violation.kind != saved.fields.get("kind") or _has_another_value(harness, saved, violation):
        return KnownBug(name, CHANGED)
    if isinstance(saved.case, FilePair):
        return KnownBug(name, STILL_THERE, saved.causes or (file_cause(violation),))
    causes = saved.causes or (_without_details(find_cause(harness, saved.rule, violation), saved_edits),)
    if violation.kind in EDIT_KINDS:
        # Where the saved output is missing or lacks a sort of edit, today's is all that there is to go by.
        evidence = _with_other_sorts(saved_edits, traits_of(violation))
        causes = tuple(each for cause in causes for each in detailed(cause, evidence))
    elif has_traits(violation):
        causes = tuple(filter(None, (anchored(cause, traits_of(violation)) for cause in causes)))
    return KnownBug(name, STILL_THERE, causes, programs_of(saved.case))


def _without_details(cause: Cause, saved_edits: list[Trait]) -> Cause:
    """Today's subject may have a wider bug than the one that was saved, so the details come from the saved edits."""
    of_state = {edit.what for edit in saved_edits if not edit.blocks}
    return replace(cause, patterns=tuple(Pattern(p.what) if p.what in of_state else p for p in cause.patterns))


def _has_another_value(harness: Harness, saved: Saved, violation: Violation) -> bool:
    """Whether a runtime now gets the case wrong with another value than the saved one, and the same each time."""
    then, now = saved.fields.get("witness"), violation.mismatch
    if now is None or not isinstance(then, dict) or (then.get("field"), then.get("right")) == (now.field, now.right):
        return False
    again = saved.rule.judged(harness, saved.case).violation
    return again is not None and again.mismatch == now
