"""Looks for a difference where a subject claims that there is none."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import islice

from pytest_vid2prog.subjects.harness import Harness
from vid2prog.deadline import Deadline
from vid2prog.errors import LimitError, NotModelledError, UnusableInputError
from vid2prog.program.model import Project
from vid2prog.reference.engines import reference_if_installed
from vid2prog.refute.replay import Witness, replay, replay_on
from vid2prog.refute.search import Search, search
from vid2prog.refute.worlds import Trial, trials
from vid2prog_strategies.labelling.trials import telling_trials
from vid2prog_strategies.labelling.work import most_work

# Worlds are counted and not timed, so that a seed gives the same result on every machine.
WORLDS = 4
# Each run's work is bounded. This is for whatever takes far longer than it is counted as.
_MOST_SECONDS = 30.0
TOO_SLOW = "it takes too much work to run"


def witness_against(harness: Harness, left: Project, right: Project, lens: str = "camera") -> Witness | None:
    return search_against(harness, left, right, lens).witness


def search_against(harness: Harness, left: Project, right: Project, lens: str = "camera") -> Search:
    """Searches further than labelling does, and has real Scratch settle what rests on our rasteriser."""
    if left == right:
        return Search(None, 0)
    leads, deadline = list(telling_trials(left, right)), Deadline(_MOST_SECONDS)
    parting, obstacle = _parting_trials(left, right, [*leads, *islice(trials(left, right), WORLDS)], lens, deadline)
    found = Search(None, 0)
    if parting:
        found = search(
            left,
            right,
            lens,
            leads=parting,
            most_worlds=len(parting),
            most_work=max(most_work(frames) for _, frames in parting),
            seconds=_MOST_SECONDS,
            referee=reference_if_installed,
        )
    if found.witness:
        return found
    if obstacle == TOO_SLOW or deadline.left() < 0:
        return replace(found, obstacle=TOO_SLOW)
    found = replace(found, obstacle=found.obstacle or obstacle)
    if harness.settings.engine == "scratch" and lens in ("camera", "pose"):
        return replace(found, witness=replay_on(harness.engine, left, right, *leads[0], lens))
    return found


def _parting_trials(
    left: Project, right: Project, offered: Iterable[Trial], lens: str, deadline: Deadline
) -> tuple[list[Trial], str]:
    """Those in which the runs differ, up to the first difference that is sure, and what kept any from being run."""
    parting, obstacle = list[Trial](), ""
    for world, frames in offered:
        try:
            found = replay(left, right, world, frames, lens, deadline, most_work=most_work(frames))
        except LimitError:
            return parting, TOO_SLOW
        except (NotModelledError, UnusableInputError) as error:
            obstacle = obstacle or str(error)
            continue
        if found:
            parting.append((world, frames))
            if not found.approximate:
                break
    return parting, obstacle
