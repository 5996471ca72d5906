"""Runs the two sides of a scene, and says how they differ: on camera, or so far only inside."""

from contextlib import suppress
from itertools import islice
from typing import NamedTuple

from vid2prog.errors import LimitError, NotModelledError, UnusableInputError
from vid2prog.program.model import Project
from vid2prog.refute.replay import Witness
from vid2prog.refute.worlds import Trial
from vid2prog_strategies.labelling.pair import Pair
from vid2prog_strategies.labelling.trials import telling_trial, telling_trials
from vid2prog_strategies.labelling.witnesses import difference_within_limits, first_difference
from vid2prog_strategies.labelling.work import bounded_run
from vid2prog_strategies.scenes.resources import changed, state_of
from vid2prog_strategies.scenes.scene import Scene

# An edit can make a recursion endless, and following that to the runtime's limit takes seconds and 90 MB.
_DEEPEST_CALL = 10_000
# Frames in which the state is compared. By then each script has been started twice, or has had its wait.
_INSPECTED = (1, 2, 3, 4, 5, 8, 13)


class Comparison(NamedTuple):
    """`unseen` are the resources in which the runs differ, if the camera shows no difference."""

    witness: Witness | None
    unseen: frozenset[str] = frozenset()

    @property
    def is_proof_of_difference(self) -> bool:
        """A difference that rests on our rasteriser is no label, but real Scratch may yet confirm it."""
        return self.witness is not None and not self.witness.approximate


class GivenUp(Comparison):
    """A run took too much work, so nothing is known."""


def difference(left: Project, right: Project, leads: tuple[Trial, ...] = ()) -> Witness | None:
    return first_difference(left, right, telling_trials(left, right, leads), call_depth=_DEEPEST_CALL)


def is_too_heavy(project: Project) -> bool:
    """Whether even the first run that would label an edit of it takes too much work."""
    world, frames = telling_trial(project, project)
    try:
        with suppress(NotModelledError):
            bounded_run(project, world, frames).trace(frames)
    except UnusableInputError as error:
        return isinstance(error, LimitError)
    return False


def compared(scene: Scene, instead: tuple[Project, Project] | None = None) -> Comparison:
    """`instead` stands for the scene's two sides."""
    left, right = instead or scene.projects
    trials = list(telling_trials(left, right, scene.leads))
    try:
        if witness := difference_within_limits(left, right, trials, "camera", _DEEPEST_CALL):
            return Comparison(witness)
    except LimitError:
        return GivenUp(None)
    return Comparison(None, unseen_between(left, right, trials[0]))


def unseen_between(left: Project, right: Project, trial: Trial | None = None) -> frozenset[str]:
    """The resources in which the first frames of two runs differ."""
    world, frames = trial or telling_trial(left, right)
    unseen: set[str] = set()
    runs = [bounded_run(side, world, frames) for side in (left, right)]
    for run in runs:
        run.machine.call_depth = _DEEPEST_CALL
    with suppress(NotModelledError, UnusableInputError):
        for frame, _ in enumerate(islice(zip(*runs, strict=False), _INSPECTED[-1] + 1)):
            if frame in _INSPECTED:
                unseen |= changed(*(state_of(run.machine) for run in runs))
    return frozenset(unseen)


def pair_of(scene: Scene, witness: Witness | None = None) -> Pair:
    if witness is None or witness.approximate:
        return Pair(*scene.projects, recipe=scene.recipe)
    return Pair(*scene.projects, "different", witness, scene.recipe)
