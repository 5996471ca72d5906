"""Cuts a failing case down, for any kind of case."""

import time
from collections.abc import Callable
from dataclasses import replace
from itertools import chain

from pytest_vid2prog.causes.evidence import WHOLE_KINDS, symptom_of
from pytest_vid2prog.findings.steps import reporters_alone, showing_only, with_a_call_inlined, with_a_value
from pytest_vid2prog.properties.definition import Case, Violation, programs_of
from pytest_vid2prog.subjects.runtime import Play
from vid2prog.program.model import Project
from vid2prog.program.tree import block_count
from vid2prog.refute.difference import Kind, Part
from vid2prog.runtime.world import World
from vid2prog_strategies.files.pairs import FilePair
from vid2prog_strategies.labelling.pair import Pair
from vid2prog_strategies.labelling.witnesses import is_plain
from vid2prog_strategies.shrinking.reduce import reduce_pair, reduce_program

_SECONDS = 25.0
# Frames after the first wrong one that a runtime's case keeps, since a smaller program may go wrong a little later.
_SPARE_FRAMES = 2


def stands_out(violation: Violation) -> bool:
    """Whether real Scratch's trace can show it."""
    pair = violation.shown
    return pair is None or pair.witness is None or is_plain(pair.witness, pair.left, pair.right)


class _SmallEnoughError(Exception):
    pass


class Shrinker:
    """`failure` judges a case. Shrinking ends early at a violation for which `is_enough` holds."""

    def __init__(
        self,
        violation: Violation,
        failure: Callable[[Case], Violation | None],
        is_enough: Callable[[Violation], bool] = lambda _: False,
    ) -> None:
        self.smallest = self._first = violation
        self._failure, self._is_enough = failure, is_enough
        self._deadline = time.monotonic() + _SECONDS

    def run(self) -> bool:
        """Whether `smallest` is then as small as it gets."""
        case = self._first.case
        if self._first.kind in WHOLE_KINDS:
            return False
        try:
            assert not isinstance(case, FilePair)
            if isinstance(case, Project):
                return self._program()
            return self._play() if isinstance(case, Play) else self._pair(case)
        except _SmallEnoughError:
            return False

    def _fails(self, case: Case) -> bool:
        found, first = self._failure(case), self._first
        if not found or (found.kind, symptom_of(found)) != (first.kind, symptom_of(first)):
            return False
        if stands_out(first) and not stands_out(found):
            return False
        self.smallest = found
        if self._is_enough(found):
            raise _SmallEnoughError
        return True

    def _program(self) -> bool:
        def latest() -> Project:
            return programs_of(self.smallest.case)[0]

        while reduce_program(latest(), self._fails, seconds=self._deadline - time.monotonic()).minimal:
            if not any(map(self._fails, with_a_call_inlined(latest()))):
                return True
        return False

    def _pair(self, case: Pair) -> bool:
        # A crash does not depend on the label, which then need not be kept.
        start = replace(case, label="unlabelled", witness=None) if self._first.kind == "crash" else case
        pair, minimal = reduce_pair(start, self._fails, seconds=_SECONDS)
        if self.smallest.shown is self.smallest.case:
            self.smallest = replace(self.smallest, case=pair, shown=pair)
        return minimal

    def _play(self) -> bool:
        def latest() -> Play:
            assert isinstance(self.smallest.case, Play)
            return self.smallest.case

        def fails_with(project: Project) -> bool:
            return time.monotonic() < self._deadline and self._fails(replace(latest(), project=project))

        def plainer_world() -> None:
            if (wrong := self.smallest.mismatch) and wrong.frame + _SPARE_FRAMES < latest().frames:
                self._fails(replace(latest(), frames=wrong.frame + _SPARE_FRAMES))
            if latest().world != World():
                self._fails(replace(latest(), world=World()))
            for event in reversed(latest().world.inputs):
                rest = tuple(each for each in latest().world.inputs if each is not event)
                self._fails(replace(latest(), world=replace(latest().world, inputs=rest)))

        plainer_world()
        fails_with(reporters_alone(latest()))
        if wrong := self.smallest.mismatch:
            fails_with(showing_only(latest().project, wrong.part))
        while reduce_program(latest().project, fails_with, seconds=self._deadline - time.monotonic()).minimal:
            if not any(map(fails_with, chain(with_a_value(latest()), with_a_call_inlined(latest().project)))):
                # Once more, for the plain name that it gives a single result.
                if block_count(alone := reporters_alone(latest())) == block_count(latest().project):
                    fails_with(showing_only(alone, Part(Kind.MONITOR, name="result")))
                plainer_world()
                return time.monotonic() < self._deadline
        return False
