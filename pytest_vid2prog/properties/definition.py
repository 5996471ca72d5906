"""What a property is, and what it makes of one case."""

import traceback
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from typing import Any, Generic, TypeAlias, TypeVar

from pytest_vid2prog.subjects.calls import RefusedError, SubjectError
from pytest_vid2prog.subjects.harness import Harness
from pytest_vid2prog.subjects.runtime import Play
from vid2prog.commands import abridged
from vid2prog.program.build import project
from vid2prog.program.model import Project
from vid2prog.refute.replay import Witness
from vid2prog_strategies.files.pairs import FilePair
from vid2prog_strategies.labelling.pair import Pair

Case: TypeAlias = Pair | Project | Play | FilePair
C = TypeVar("C", Pair, Project, Play, FilePair)

HARNESS_FAULT = "harness-fault"
KNOWN = "known bug"
# A known bug that could not be taken out of the case, and so may hide another.
KNOWN_ONLY = "hidden by a known bug"
# Outcomes under which a case was not judged.
UNJUDGED = ("not made", "refused", "disputed", "not run", "not judged", KNOWN_ONLY)


def programs_of(case: Case) -> tuple[Project, ...]:
    """For a pair of files, which our reader may misread, the program that they were made from."""
    if isinstance(case, FilePair):
        return (case.derivation.program if case.derivation else project(),)
    if isinstance(case, Pair):
        return case.left, case.right
    return (case.project if isinstance(case, Play) else case,)


def mapped(case: Case, change: Callable[[Project], Project]) -> Case:
    """The case with each of its programs changed. A pair's label no longer holds then."""
    assert not isinstance(case, FilePair)
    if isinstance(case, Pair):
        return Pair(change(case.left), change(case.right), recipe=case.recipe)
    return replace(case, project=change(case.project)) if isinstance(case, Play) else change(case)


@dataclass(frozen=True)
class Violation:
    """Judging `case` again gives the violation again. `shown` is the two programs that a reader should compare."""

    kind: str
    case: Case
    shown: Pair | None
    detail: str = ""
    lens: str = "camera"
    # Where a runtime parts from Scratch, whose value is the left one, and the runtime's own frames as JSON.
    mismatch: Witness | None = None
    played: list[Any] | None = field(default=None, compare=False)

    @classmethod
    def of_harness(cls, case: Case, error: Exception) -> "Violation":
        """For an error in our own code."""
        return cls(HARNESS_FAULT, case, None, describe_fault(error))


def describe_fault(error: Exception) -> str:
    return abridged("".join(traceback.format_exception(error, limit=-4)).rstrip())


@dataclass(frozen=True)
class Judgement:
    """`outcome` is the row of the summary under which the case is counted. `verdict` is a checker's own word."""

    outcome: str
    violation: Violation | None = None
    verdict: str = ""
    detail: str = ""
    # Further rows of the run's counts to add one to, each a section and then a key within it.
    tallies: tuple[tuple[str, ...], ...] = ()

    @classmethod
    def of(cls, violation: Violation, verdict: str = "") -> "Judgement":
        return cls(violation.kind, violation, verdict)


@dataclass(frozen=True)
class Property(Generic[C]):
    """`cases` makes the cases with these numbers, from 0 to `size`, and the same ones for the same seed.

    `judge` must be able to judge any case by itself, since shrinking, grouping and saved counterexamples rely on it.
    """

    name: str
    role: str
    # Properties run in this order.
    rank: int
    size: Callable[[Harness], int]
    cases: Callable[[Harness, range], Iterable[C | None]]
    judge: Callable[[Harness, C], Judgement]
    shard_size: int = 50
    # The outcomes that show that the subject can do its job. A run without any fails.
    useful: tuple[str, ...] = ()
    # What such a run is told, if not that the subject answered no case.
    if_useless: str = ""
    # Whether numbers past `size` give further cases. Such properties share the seconds of --vid2prog-budget.
    open_ended: bool = False
    # Runs a shard in place of `cases`, for a property that chooses each case by the answers so far.
    search: Callable[[Harness, range], Iterable[tuple[C, Judgement] | None]] | None = None

    def run(self, harness: Harness, numbers: range) -> Iterable[tuple[C, Judgement] | None]:
        """Each case with its judgement, as they are asked for, or None where no case could be made."""
        if self.search:
            return self.search(harness, numbers)
        return self.judged_each(harness, self.cases(harness, numbers))

    def judged_each(self, harness: Harness, cases: Iterable[C | None]) -> Iterable[tuple[C, Judgement] | None]:
        return (None if case is None else (case, self.judged(harness, case)) for case in cases)

    def judged(self, harness: Harness, case: Any) -> Judgement:
        return judged_by(self.judge, harness, case)


def judged_by(judge: Callable[[Harness, Any], Judgement], harness: Harness, case: Any) -> Judgement:
    """A refusal, a crash and a fault of our own are judgements too."""
    try:
        return judge(harness, case)
    except RefusedError as error:
        return Judgement("refused", detail=str(error))
    except SubjectError as error:
        return Judgement.of(Violation(error.kind, case, case if isinstance(case, Pair) else None, str(error)))
    except Exception as error:
        return Judgement.of(Violation.of_harness(case, error))
