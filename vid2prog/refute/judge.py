"""Decides whether a difference between two runs can be trusted, and makes its world small."""

import math
from collections.abc import Callable
from dataclasses import replace

from vid2prog.deadline import Deadline
from vid2prog.errors import EngineError, NotModelledError, UnusableInputError
from vid2prog.program.model import Project
from vid2prog.refute.margin import LATE_FRAMES, with_margin
from vid2prog.refute.narrowing import narrowed
from vid2prog.refute.replay import Witness, can_be_confirmed, replay, replay_on
from vid2prog.render.engine import Tracer
from vid2prog.runtime.world import Event

Referee = Callable[[], Tracer | None]
_CONFIRMATIONS = 3
# The frames that may be replayed to shrink one witness, and the seconds that this may take.
_SHRINKING_FRAMES, _SHRINKING_SECONDS = 50_000, 1.5
# After so many doubtful witnesses that stayed so when shrunk, the time is better spent on finding others.
_SHRINKINGS_IN_VAIN = 2
# A difference that is found at the last moment is still judged, for this many seconds.
_OVERTIME = 1.0


class Judge:
    """`doubtful` holds the differences that rest on an approximation and wait for the referee.

    `obstacle` says why the first such difference does not count.
    """

    def __init__(
        self,
        left: Project,
        right: Project,
        lens: str,
        referee: Referee | None,
        deadline: Deadline | None,
        most_work: float = math.inf,
    ) -> None:
        self._most_work = most_work
        self.doubtful: list[Witness] = []
        self.obstacle = ""
        self._pair, self._lens, self._referee = (left, right), lens, referee
        self._deadline = deadline and Deadline(deadline.left() + _OVERTIME)
        self._confirmations = self._shrunk_in_vain = 0
        self._rejected: set[Witness] = set()

    def accepted(self, witness: Witness) -> Witness | None:
        """The witness, without the inputs that it does not need, if the built-in engine alone can vouch for it."""
        if not witness.approximate:
            return self._shrunk(witness, lambda found: None if found.approximate else found)
        if can_be_confirmed(witness.approximate) and witness not in self._rejected:
            # Needless input brings needless doubts, but a smaller world can also lose the margin that a larger has.
            sound = self._with_margin(witness)
            if sound or self._shrunk_in_vain < _SHRINKINGS_IN_VAIN:
                witness = self._shrunk(witness, lambda found: found if can_be_confirmed(found.approximate) else None)
                if found := self._with_margin(witness) or (sound and self._shrunk(sound, self._with_margin)):
                    return found
                self._shrunk_in_vain += 1
            self.doubtful.append(witness)
        self.obstacle = self.obstacle or (
            f"they part at {witness}, but that rests on an approximation ({witness.approximate[0]})"
        )
        return None

    def confirmed(self) -> Witness | None:
        """Has the referee replay the doubtful differences, the smallest first, since it is the likeliest to hold."""
        waiting = sorted(self.doubtful, key=lambda witness: (len(witness.world.inputs), witness.frame))
        self.doubtful = []
        for witness in waiting[: _CONFIRMATIONS - self._confirmations]:
            if not (self._referee and (engine := self._referee())):
                break
            self._confirmations += 1
            try:
                if found := replay_on(engine, *self._pair, witness.world, witness.frame + LATE_FRAMES, self._lens):
                    return found
            except EngineError as error:
                self.obstacle = f"{self.obstacle}, and {error}"
                break
        return None

    def _with_margin(self, witness: Witness) -> Witness | None:
        if not witness.approximate:
            return witness
        found = (
            None
            if witness in self._rejected
            else with_margin(*self._pair, witness, self._lens, self._deadline, self._most_work)
        )
        if found is None:
            self._rejected.add(witness)
        return found

    def _shrunk(self, witness: Witness, vetted: Callable[[Witness], Witness | None]) -> Witness:
        """Drops input events, as long as `vetted` makes a witness of the difference that is left."""
        best, frames = witness, 0
        deadline = self._deadline and Deadline(min(_SHRINKING_SECONDS, self._deadline.left()))

        def suffices(events: list[Event]) -> bool:
            nonlocal best, frames
            frames += best.frame
            if frames > _SHRINKING_FRAMES or (deadline and deadline.left() < 0):
                return False
            try:
                world = replace(best.world, inputs=tuple(events))
                found = replay(*self._pair, world, best.frame, self._lens, deadline, most_work=self._most_work)
            except (NotModelledError, UnusableInputError):
                return False
            smaller = found and vetted(found)
            best = smaller or best
            return smaller is not None

        narrowed(witness.world.inputs, suffices)
        return best
