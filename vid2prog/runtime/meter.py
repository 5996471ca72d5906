"""Counts a run's work, so that it can be bounded alike on every machine, and interrupted inside a frame."""

import itertools
import math
from collections import deque
from collections.abc import Callable, Iterator
from operator import length_hint

from vid2prog import limits
from vid2prog.errors import LimitError

# The limits and the watchdog are looked at after at most twice this much work, which takes about a millisecond.
_STRETCH = 1000


class Meter:
    """The unit is one simple block. Whatever takes longer is charged as the number of blocks that it is worth.

    A thread takes one item of `fuel` for each block, which is quicker than counting, and calls `refill` when it is dry.
    """

    def __init__(self) -> None:
        # The most work for the whole run.
        self.budget = math.inf
        # May raise an error, to end a frame that takes too long.
        self.watchdog: Callable[[], None] | None = None
        self.fuel: Iterator[None] = iter(())
        self._issued = self._next_look = 0
        self._frame_limit = self._frame_end = limits.STEPS_PER_FRAME

    @property
    def spent(self) -> int:
        """The work of the run so far."""
        return self._issued - length_hint(self.fuel)

    def begin_frame(self, limit: int) -> None:
        self._frame_limit, self._frame_end = limit, self.spent + limit
        if self._next_look > self._frame_end:
            self._look("the project")

    def refill(self, worker: object) -> None:
        self._look(worker, wanted=1)
        amount = min(_STRETCH, self._next_look - self._issued)
        self._issued, self.fuel = self._issued + amount, itertools.repeat(None, amount)

    def charge(self, amount: int) -> None:
        """For the scheduler's own work, which counts towards the frame's limit as blocks do."""
        self._issued += amount
        if self._issued > self._next_look:
            self._look("the project")

    def note(self, amount: int) -> None:
        """For a slow block. It counts towards the run's budget, and is still one block of its frame."""
        self._frame_end += amount
        self.charge(amount)

    def __copy__(self) -> "Meter":
        twin = object.__new__(Meter)
        vars(twin).update(vars(self), fuel=itertools.repeat(None, length_hint(self.fuel)))
        return twin

    def _look(self, worker: object, wanted: int = 0) -> None:
        """Takes back the fuel that is left, so that no thread can burn it past a limit."""
        self._issued = self.spent
        deque(self.fuel, maxlen=0)
        if self._issued + wanted > self._frame_end:
            raise LimitError(f"{worker} runs more than the limit of {self._frame_limit:,} blocks in one frame")
        if self._issued + wanted > self.budget:
            raise LimitError(f"the run takes more than its budget of {int(self.budget):,} blocks' work")
        if self.watchdog:
            self.watchdog()
        self._next_look = int(min(self._issued + 2 * _STRETCH, self._frame_end, self.budget))
