"""An equivalence checker."""

import json
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from pytest_vid2prog.subjects.calls import RefusedError, Spec, Subject, SubjectError, files
from vid2prog.errors import UnusableInputError
from vid2prog.program.model import Project
from vid2prog.program.opening import why_outside
from vid2prog.program.reader import load
from vid2prog.runtime.world import World
from vid2prog.statuses import VERDICTS

_SIDES = ("left", "right")
# For each attempt at an induction. It is about a tenth of a second.
_WORK_ON_FILES = 2000


def builtin(left: Project, right: Project, lens: str = "camera") -> str:
    """Our own checker, without its long search for a witness: it is the proofs that are on trial."""
    from vid2prog.oracle import check

    return check(left, right, lens=lens, seconds=0).verdict


def _builtin_on_files(left: Path, right: Path) -> object:
    """One pair in a hundred would take most of the prover's time, so `check` is asked only where it answers soon."""
    from vid2prog.oracle import check
    from vid2prog.refute.search import search

    sides = load(left), load(right)
    is_quick = (
        why_outside(*sides)
        or prover_alone(*sides, _WORK_ON_FILES) == "equivalent"
        or search(*sides, most_worlds=1).witness
    )
    return check(*sides, seconds=0) if is_quick else "unknown"


def prover_alone(left: Project, right: Project, most_work: int | None = None) -> str:
    """Our prover without the replay that `check` makes first, which would hide some of its faults."""
    from vid2prog.prove.certificate import Certificate
    from vid2prog.prove.prover import prove

    return "equivalent" if isinstance(prove(left, right, most_work=most_work), Certificate) else "unknown"


class Answer(NamedTuple):
    """One of the VERDICTS, with the world and the frame of its witness, if the checker names one."""

    verdict: str
    world: World | None = None
    frame: int = 0


class Checker:
    def __init__(self, spec: Spec | None, seconds: float, home: str = ".") -> None:
        self.is_ours = spec is None
        self.subject = Subject(builtin if spec is None else spec, _SIDES, seconds, home)
        self._for_files = Subject(_builtin_on_files, _SIDES, seconds, home) if spec is None else self.subject

    @property
    def reads_files(self) -> bool:
        return self._for_files.takes_files(len(_SIDES))

    def __call__(self, left: Project, right: Project, lens: str = "camera") -> str:
        """One of the VERDICTS."""
        return _verdict(_asked(self.subject, left, right, lens))

    def on_files(self, left: bytes, right: bytes) -> Answer:
        """Its answer for these very bytes. A command names a witness as `vid2prog check --json` does."""
        if not self.reads_files:
            raise RefusedError("it takes projects, and this case is a pair of files")
        result = _asked(self._for_files, left, right, "camera")
        verdict = _verdict(result)
        witness = _witness_of(result, self._for_files.last_printed) if verdict == "different" else None
        if isinstance(witness, dict) and type(frame := witness.get("frame")) is int and frame >= 1:
            # A witness that leaves out a part of the world does not say which run it means.
            with suppress(UnusableInputError):
                if witness.keys() >= World().to_json().keys():
                    return Answer(verdict, World.from_json(witness), frame)
        return Answer(verdict)


def _asked(subject: Subject, left: Project | bytes, right: Project | bytes, lens: str) -> object:
    if not subject.words:
        return subject.call(left, right, lens=lens)
    with files(left=left, right=right) as paths:
        return VERDICTS[subject.run({"left": paths["left"], "right": paths["right"], "lens": lens})]


def _verdict(result: object) -> str:
    verdict = getattr(result, "verdict", result)
    # False may only mean "not shown to be equal", and a checker must never be blamed for what it did not say.
    if verdict is None or isinstance(verdict, bool):
        return "equivalent" if verdict else "unknown"
    if isinstance(verdict, str) and verdict in VERDICTS.values():
        return verdict
    raise SubjectError("crash", f"it returned {result!r:.200}, and not 'equivalent', 'different' or 'unknown'")


def _witness_of(result: object, printed: str) -> Any:
    if (witness := getattr(result, "witness", None)) is not None:
        return witness.to_json() if hasattr(witness, "to_json") else witness
    for line in printed.splitlines():
        with suppress(ValueError, RecursionError):
            if line.startswith("{") and "witness" in (said := json.loads(line)):
                return said["witness"]
    return None
