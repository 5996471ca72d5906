"""Tests whether a difference holds however Scratch reads the edges of costumes."""

import math
from collections import deque
from collections.abc import Hashable

from vid2prog.deadline import Deadline
from vid2prog.errors import NotModelledError, UnusableInputError
from vid2prog.program.model import Project
from vid2prog.refute.replay import Witness, differences
from vid2prog.runtime.machine import Doubt

# The most ways of answering that are replayed, and the most doubts in one run that leave a hope of staying below that.
_MOST_WAYS, _MOST_DOUBTS = 32, 10
# A sprite that creeps up to another may touch it this many frames later than we find.
LATE_FRAMES = 10
# The number of the answer to each question.
_Way = dict[Hashable, int]


class _TooManyWaysError(Exception):
    pass


def with_margin(
    left: Project,
    right: Project,
    witness: Witness,
    lens: str,
    deadline: Deadline | None = None,
    most_work: float = math.inf,
) -> Witness | None:
    """A witness in the same world whose frame and field differ for every way of answering the doubts before it.

    There is none either if the ways are too many, or a run relies on an approximation whose answers cannot be listed.
    """
    try:
        # Running on brings more doubts, so the witness's own frame is tried by itself first.
        for last in (witness.frame, witness.frame + LATE_FRAMES):
            if common := _common_differences(left, right, witness, last, lens, deadline, most_work):
                return common[0]
    except (_TooManyWaysError, NotModelledError, UnusableInputError):
        pass
    return None


def _common_differences(
    left: Project, right: Project, witness: Witness, last: int, lens: str, deadline: Deadline | None, most_work: float
) -> list[Witness]:
    """Those of the likeliest run that every other has too."""
    pending: deque[_Way] = deque([{}])
    ways, common = 1, None

    def answer(doubt: Doubt) -> int:
        nonlocal ways
        question = doubt.use, doubt.question
        if question not in way:
            pending.extend(way | {question: number} for number in range(1, doubt.answers))
            way[question] = 0
            ways += doubt.answers - 1
            if ways > _MOST_WAYS or len(way) > _MOST_DOUBTS:
                raise _TooManyWaysError
        return way[question]

    while pending and common != []:
        way = pending.popleft()
        runs = differences(left, right, witness.world, last, lens, deadline, on_doubt=answer, most_work=most_work)
        found = [difference for difference in runs if not difference.approximate]
        places = {(w.frame, w.part) for w in found}
        common = [w for w in (found if common is None else common) if (w.frame, w.part) in places]
    return common or []
