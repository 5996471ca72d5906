"""The bugs that the user has listed as known, as today's subject shows them."""

from dataclasses import dataclass
from pathlib import Path

from pytest_vid2prog.causes.cause import Cause
from pytest_vid2prog.causes.experiments import find_cause
from pytest_vid2prog.findings.file_faults import file_cause
from pytest_vid2prog.findings.saved import Saved, read_saved
from pytest_vid2prog.properties.definition import UNJUDGED, programs_of
from pytest_vid2prog.settings import Settings
from pytest_vid2prog.subjects.harness import Harness
from vid2prog.program.model import Project
from vid2prog_strategies.files.pairs import FilePair

STILL_THERE, GONE, NOT_JUDGED = "still there", "gone", "not judged"


@dataclass(frozen=True)
class KnownBug:
    """One that is not still there has no `causes`, since it must not excuse its own return."""

    name: str
    state: str
    causes: tuple[Cause, ...] = ()
    programs: tuple[Project, ...] = ()


def saved_bugs(settings: Settings) -> dict[str, Saved]:
    """Those of this run's roles, by their folder."""
    saved = {name: read_saved(str(Path(settings.known, name)), files) for name, files in settings.known_files.items()}
    named = {Path(name).parent.as_posix(): each for name, each in saved.items() if each.rule.role in settings.roles}
    return {Path(settings.known).name if name == "." else name: each for name, each in named.items()}


def known_bugs(harness: Harness) -> list[KnownBug]:
    return [_replayed(harness, name, saved) for name, saved in saved_bugs(harness.settings).items()]


def _replayed(harness: Harness, name: str, saved: Saved) -> KnownBug:
    judgement = saved.rule.judged(harness, saved.case)
    violation = judgement.violation
    # Where it fails in another way than it did, that is another bug.
    if violation is None or violation.kind != saved.fields.get("kind"):
        return KnownBug(name, NOT_JUDGED if judgement.outcome in UNJUDGED else GONE)
    if isinstance(saved.case, FilePair):
        return KnownBug(name, STILL_THERE, saved.causes or (file_cause(violation),))
    causes = saved.causes or (find_cause(harness, saved.rule, violation),)
    return KnownBug(name, STILL_THERE, causes, programs_of(saved.case))
