"""The two tiers together: only a proof certifies, and a replay can only refute."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import Any, Literal

from vid2prog.deadline import Deadline
from vid2prog.program.diff.edit import Edit, Reach
from vid2prog.program.model import Project
from vid2prog.program.opening import why_outside
from vid2prog.prove.certificate import Certificate
from vid2prog.prove.prover import prove
from vid2prog.reference.engines import hurried_reference
from vid2prog.refute.replay import Witness
from vid2prog.refute.search import search
from vid2prog.runtime.lens import axes_of

VERDICT_VERSION = 1
# Seconds past the end of the search: for a browser to confirm what was found, and for finding the blame.
_TO_CONFIRM, _TO_BLAME = 2.5, 1.0
# The first look guards the prover, so it gets this long however short the search is.
_LEAST_FIRST_LOOK = 1.0
# Without a clock it is bounded in blocks, of which this many take about a second.
_WORK_OF_A_FIRST_LOOK = 1_000_000


@dataclass(frozen=True)
class Verdict:
    """`equivalent` comes with a certificate, `different` with a witness and its `blame`, and `unknown` with a reason.

    The lists of edits are worked out when they are first read.
    """

    verdict: Literal["equivalent", "different", "unknown"]
    lens: str
    reason: str
    certificate: Certificate | None = None
    witness: Witness | None = None
    _find_blame: Callable[[], list[Edit]] = field(default=list, compare=False, repr=False, kw_only=True)
    _find_reach: Callable[[], Reach] = field(default=Reach, compare=False, repr=False, kw_only=True)

    def __bool__(self) -> bool:
        raise TypeError("a verdict has three values; compare its .verdict with 'equivalent'")

    @cached_property
    def blame(self) -> tuple[Edit, ...]:
        """For `different`: the edits that the witness is due to."""
        return tuple(self._find_blame())

    @property
    def unreached(self) -> tuple[Edit, ...]:
        """For `unknown`: the edits whose blocks never ran in the worlds that were tried."""
        return self._reach.unreached

    @property
    def reached(self) -> tuple[Edit, ...]:
        """For `unknown`: the edits whose blocks ran, with no effect that makes a witness."""
        return self._reach.reached

    @cached_property
    def _reach(self) -> Reach:
        return self._find_reach()

    def to_json(self) -> dict[str, Any]:
        evidence = {"certificate": self.certificate, "witness": self.witness}
        summary = {"version": VERDICT_VERSION, "verdict": self.verdict, "lens": self.lens, "reason": self.reason}
        lists = {"different": ("blame",), "unknown": ("unreached", "reached")}.get(self.verdict, ())
        edits = {name: [edit.to_json() for edit in getattr(self, name)] for name in lists}
        return summary | {key: value.to_json() for key, value in evidence.items() if value} | edits


def check(
    left: Project,
    right: Project,
    *,
    lens: str = "camera",
    restarts: bool = False,
    seconds: float = 10.0,
    on_progress: Callable[[str], None] | None = None,
) -> Verdict:
    """Decides whether two projects look the same through a lens, in every world.

    Both must lie in the subset of files that we are known to read as Scratch does, or the verdict is `unknown`.

    `restarts` also covers later clicks on the green flag. The search for a witness ends `seconds` after the call, by
    the wall clock, but gets half of them even if the proof took longer to fail. At 0 there is no search, and only the
    first moments without input are replayed. `on_progress` is told what is being done.
    """
    axes_of(lens)
    if objection := why_outside(left, right):
        return Verdict("unknown", lens, objection)
    deadline, tell = Deadline(seconds), on_progress or (lambda _: None)
    tell("replaying the start")
    # Most different pairs part at once. Looking first is cheap, and it guards the prover too.
    if seconds > 0:
        found = search(left, right, lens, most_worlds=1, seconds=max(seconds / 2, _LEAST_FIRST_LOOK))
    else:
        found = search(left, right, lens, most_worlds=1, most_work=_WORK_OF_A_FIRST_LOOK)
    if found.witness is None:
        tell("looking for a proof")
        proof = prove(left, right, lens, restarts)
        if isinstance(proof, Certificate):
            return Verdict("equivalent", lens, f"proved by {proof.rule}", certificate=proof)
        if seconds > 0:
            deadline = Deadline(max(deadline.left(), seconds / 2))
            found = search(
                left,
                right,
                lens,
                leads=proof.leads,
                restarts=restarts,
                play_frames=math.inf,
                seconds=deadline.left(),
                referee=partial(hurried_reference, Deadline(deadline.left() + _TO_CONFIRM)),
                on_world=lambda count: tell(f"looking for a witness, world {count}"),
            )
        if found.witness is None:
            replays = found.obstacle or f"no difference showed in the worlds tried ({found.worlds})"
            reason = f"no proof: {proof.reason}; no witness: {replays}"
            return Verdict("unknown", lens, reason, _find_reach=partial(_reach, left, right, lens, found.reach))
    allowed = max(deadline.left(), _TO_BLAME) if seconds > 0 else math.inf
    find_blame = partial(_blame, left, right, found.witness, lens, allowed)
    return Verdict("different", lens, str(found.witness), witness=found.witness, _find_blame=find_blame)


def _blame(left: Project, right: Project, witness: Witness, lens: str, seconds: float) -> list[Edit]:
    from vid2prog.refute.edits.blame import blame

    return blame(left, right, witness, lens, Deadline(seconds))


def _reach(left: Project, right: Project, lens: str, known: Reach | None) -> Reach:
    return (
        known
        or search(left, right, lens, most_worlds=1, play_frames=0, most_work=_WORK_OF_A_FIRST_LOOK).reach
        or Reach()
    )
