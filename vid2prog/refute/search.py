"""Searches for a witness."""

import itertools
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

from vid2prog.errors import EngineError, NotModelledError, UnusableInputError
from vid2prog.program.model import Project
from vid2prog.refute.replay import Witness, can_be_confirmed, replay, replay_on
from vid2prog.refute.worlds import Trial, trials
from vid2prog.render.engine import Engine

_CONFIRMATIONS = 3


@dataclass(frozen=True)
class Search:
    """A witness that can be trusted, or else what was tried and what got in the way."""

    witness: Witness | None
    worlds: int
    obstacle: str = ""


def search(
    left: Project,
    right: Project,
    lens: str = "camera",
    *,
    leads: Iterable[Trial] = (),
    restarts: bool = False,
    most_worlds: int | None = None,
    seconds: float | None = None,
    referee: Callable[[], Engine | None] | None = None,
) -> Search:
    """Tries `leads`, then worlds designed from the two programs, until one parts them or a bound is reached.

    Without `seconds`, a bound on processor time, the result is the same on every machine. A difference that rests on
    an approximation counts only if the engine that `referee` gives shows one too.
    """
    deadline = None if seconds is None else time.process_time() + seconds
    obstacle, tried, confirmations = "", 0, 0
    for world, frames in itertools.islice(itertools.chain(leads, trials(left, right, restarts)), most_worlds):
        if deadline is not None and time.process_time() > deadline:
            break
        tried += 1
        try:
            witness = replay(left, right, world, frames, lens, deadline)
            if witness and not witness.approximate:
                return Search(_simplified(left, right, witness, lens, deadline), tried)
            if witness:
                obstacle = f"they part at {witness}, but that rests on an approximation ({witness.approximate[0]})"
                if can_be_confirmed(witness) and confirmations < _CONFIRMATIONS and referee and (engine := referee()):
                    confirmations += 1
                    if confirmed := replay_on(engine, left, right, witness.world, witness.frame + 5, lens):
                        return Search(confirmed, tried)
        except (NotModelledError, UnusableInputError, EngineError) as error:
            obstacle = obstacle or str(error)
    return Search(None, tried, obstacle)


def _simplified(left: Project, right: Project, witness: Witness, lens: str, deadline: float | None) -> Witness:
    """Drops the input events that the difference does not need, in halves and then singly."""
    size = len(witness.world.inputs)
    while size and size * witness.frame < 50_000:
        start = 0
        while start < len(events := witness.world.inputs):
            world = replace(witness.world, inputs=events[:start] + events[start + size :])
            try:
                found = replay(left, right, world, witness.frame, lens, deadline)
            except (NotModelledError, UnusableInputError):
                found = None
            if found and not found.approximate:
                witness = found
            else:
                start += size
        size //= 2
    return witness
