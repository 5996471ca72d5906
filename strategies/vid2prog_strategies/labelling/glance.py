"""A quick look at a small pair, for a search that makes thousands."""

from typing import NamedTuple

from vid2prog.errors import NotModelledError, UnusableInputError
from vid2prog.program.model import Project
from vid2prog.program.tree import block_count
from vid2prog.refute.replay import Witness, replay
from vid2prog_strategies.labelling.trials import telling_trials

# The blocks that a run may take for each block of the program: enough for a loop that spins through every pass.
_WORK_FOR_A_BLOCK = 2000
# A variation can make a recursion endless.
_DEEPEST_CALL = 200


class Glance(NamedTuple):
    witness: Witness | None = None
    is_given_up: bool = False


def glance(left: Project, right: Project) -> Glance:
    most_work = _WORK_FOR_A_BLOCK * (1 + max(block_count(left), block_count(right)))
    try:
        for world, frames in telling_trials(left, right):
            if found := replay(left, right, world, frames, call_depth=_DEEPEST_CALL, most_work=most_work):
                return Glance(found)
    except (NotModelledError, UnusableInputError):
        return Glance(is_given_up=True)
    return Glance()
