"""Looks for a witness quickly, on the built-in engine and with the same result on every machine."""

from collections.abc import Iterable

from vid2prog import limits
from vid2prog.errors import LimitError, NotModelledError, UnusableInputError
from vid2prog.program import blocks as b
from vid2prog.program.model import Project
from vid2prog.program.tree import blocks_of
from vid2prog.refute.difference import Kind
from vid2prog.refute.margin import with_margin
from vid2prog.refute.replay import Witness, replay
from vid2prog.refute.worlds import Trial
from vid2prog_strategies.labelling.work import most_work

_MEASURES = (Kind.X, Kind.Y, Kind.SIZE, Kind.DIRECTION_AS_DRAWN, Kind.EFFECT)


def first_difference(
    left: Project, right: Project, trials: Iterable[Trial], lens: str = "camera", call_depth: int = limits.CALL_DEPTH
) -> Witness | None:
    """The result is evidence only if it is not `approximate`. There is none after a run that is past a limit."""
    try:
        return difference_within_limits(left, right, trials, lens, call_depth)
    except LimitError:
        return None


def difference_within_limits(
    left: Project, right: Project, trials: Iterable[Trial], lens: str, call_depth: int
) -> Witness | None:
    """Raises LimitError at the first run that is past a limit, since the next would take as long."""
    for world, frames in trials:
        try:
            found = replay(left, right, world, frames, lens, call_depth=call_depth, most_work=most_work(frames))
        except LimitError:
            raise
        # A block that is not modelled, or a costume that cannot be drawn, may not be reached in the next world.
        except (NotModelledError, UnusableInputError):
            continue
        if found and found.approximate:
            return with_margin(left, right, found, lens, most_work=most_work(frames)) or found
        if found:
            return found
    return None


def is_plain(witness: Witness, left: Project, right: Project) -> bool:
    """Whether it stands out in Scratch's own trace: not in pen marks, artwork, a list or a fraction of a pixel."""
    if witness.part is None or _may_throw(left) or _may_throw(right):
        return False
    if witness.part.kind in _MEASURES:
        return witness.gap is None or witness.gap > 1
    if witness.part.kind in (Kind.BACKDROP, Kind.COSTUME, Kind.MONITOR):
        # A trace holds a costume's number, and not its picture, and a monitor's value before the page rounds it.
        return witness.gap != 0
    return witness.part.kind not in (Kind.PEN_MARKS, Kind.READOUT)


def _may_throw(project: Project) -> bool:
    """scratch-vm 5.0.300 raises an error when "switch backdrop and wait" starts a script, which ends some recorders."""
    opcodes = {block.opcode for block in blocks_of(project)}
    return {b.switch_backdrop_and_wait.opcode, b.when_backdrop.opcode} <= opcodes
