"""Finds the edits that a witness is due to, by undoing the others."""

from collections.abc import Collection

from vid2prog.deadline import Deadline
from vid2prog.errors import NotModelledError, UnusableInputError
from vid2prog.program.diff import Diff
from vid2prog.program.diff.edit import Edit
from vid2prog.program.model import Project
from vid2prog.refute.narrowing import narrowed
from vid2prog.refute.replay import Witness, replay


def blame(left: Project, right: Project, witness: Witness, lens: str, deadline: Deadline | None = None) -> list[Edit]:
    """Edits that are enough to make the witness's difference, and of which none can be undone without changing it.

    Past the deadline it undoes no more, so the list may then hold more than is needed.
    """
    deadline = deadline or Deadline()
    alignment = Diff(left, right)
    if len(alignment.sites) == 1 and not alignment.has_new_names:
        return alignment.edits
    needed = _needed(alignment, witness, lens, deadline)
    if not needed and alignment.has_new_names and deadline.left() > 0:
        alignment = Diff(left, right, match_names=False)
        needed = _needed(alignment, witness, lens, deadline)
    return [alignment.sites[number].edit for number in needed] or alignment.edits


def _needed(alignment: Diff, witness: Witness, lens: str, deadline: Deadline) -> list[int]:
    """Empty if all edits together do not part the two, as when the difference is a name that shows."""

    def difference(made: Collection[int]) -> Witness | None:
        if deadline.left() < 0:
            return None
        try:
            return replay(alignment.left, alignment.between(made), witness.world, witness.frame, lens, deadline)
        except (NotModelledError, UnusableInputError):
            return None

    def shows(found: Witness | None) -> object:
        return found and (found.frame, found.part, found.left, found.right)

    numbers = list(range(len(alignment.sites)))
    if not numbers or not (whole := shows(difference(numbers))):
        return []
    return narrowed(numbers, lambda made: bool(made) and shows(difference(set(made))) == whole)
