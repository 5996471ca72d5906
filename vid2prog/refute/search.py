"""Searches for a witness, in worlds that are designed from the programs' text and by playing towards their edits."""

import itertools
import math
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass

from vid2prog.deadline import Deadline, OutOfTimeError
from vid2prog.errors import NotModelledError, UnusableInputError
from vid2prog.program.diff.edit import Reach
from vid2prog.program.model import Project
from vid2prog.refute.clues import read_clues
from vid2prog.refute.judge import Judge, Referee
from vid2prog.refute.replay import Witness, replay
from vid2prog.refute.worlds import Trial, trials
from vid2prog.runtime.compiler import Compiler
from vid2prog.runtime.lens import Axis, axes_of

# Play begins after this many designed worlds, which settle most pairs.
_OPENING_WORLDS = 3
# Then it gets this many frames for each frame of a designed world, up to a limit for the very long ones.
_PLAY_SHARE, _LONGEST_TURN = 3, 6000
# Play is given up after this many frames without progress.
_PATIENCE = 40_000
# How long a difference that needs the referee waits for a better one, in seconds. A browser takes longer to start.
_WAIT_FOR_BETTER = 1.5


@dataclass(frozen=True)
class Search:
    """A witness that can be trusted, or else what was tried and what got in the way.

    `worlds` counts designed worlds and stretches of play. Only a search that plays has a `reach`.
    """

    witness: Witness | None
    worlds: int
    obstacle: str = ""
    reach: Reach | None = None


def search(
    left: Project,
    right: Project,
    lens: str = "camera",
    *,
    leads: Iterable[Trial] = (),
    restarts: bool = False,
    most_worlds: int | None = None,
    play_frames: float | None = None,
    seconds: float | None = None,
    most_work: float = math.inf,
    referee: Referee | None = None,
    on_world: Callable[[int], None] | None = None,
) -> Search:
    """Tries `leads` and designed worlds, `most_worlds` at most, and between them plays for `play_frames` in all.

    Without `seconds`, a bound by the wall clock, the result is the same on every machine. A difference that rests on
    an approximation counts only if the engine that `referee` gives shows one too. `on_world` is told how many worlds
    have been tried. `most_work` is the budget, in blocks, of each run that is replayed.
    """
    deadline = None if seconds is None else Deadline(seconds)
    designed = itertools.islice(itertools.chain(leads, trials(left, right, restarts)), most_worlds)
    judge = Judge(left, right, lens, referee, deadline, most_work)
    searcher = _Searcher(left, right, lens, judge, deadline, most_work, on_world)
    return searcher.run(designed if play_frames is None else searcher.with_play(designed, restarts, play_frames))


class _Searcher:
    def __init__(
        self,
        left: Project,
        right: Project,
        lens: str,
        judge: Judge,
        deadline: Deadline | None,
        most_work: float,
        on_world: Callable[[int], None] | None,
    ) -> None:
        self._pair, self._lens, self._judge, self._deadline = (left, right), lens, judge, deadline
        self._most_work, self._on_world = most_work, on_world
        self._tracker: Compiler | None = None
        self._reach: Callable[[], Reach | None] = lambda: None
        self._tried, self._obstacle = 0, ""
        # Set while there is play to go back to, so that one long world does not take all the time.
        self._shares_time = False

    def run(self, worlds: Iterable[Trial | None]) -> Search:
        """A None stands for a stretch of play in which nothing showed."""
        judge, witness, wait = self._judge, None, Deadline(_WAIT_FOR_BETTER)
        with suppress(OutOfTimeError):
            for trial in worlds:
                self._tried += 1
                if self._on_world:
                    self._on_world(self._tried)
                if not judge.doubtful:
                    wait = Deadline(_WAIT_FOR_BETTER)
                if trial and (found := self._replay(trial)):
                    witness = judge.accepted(found)
                if self._deadline and not witness and wait.left() < 0:
                    witness = judge.confirmed()
                if witness:
                    return Search(witness, self._tried)
                if self._deadline:
                    self._deadline.check()
        return Search(judge.confirmed(), self._tried, judge.obstacle or self._obstacle, self._reach())

    def _replay(self, trial: Trial) -> Witness | None:
        deadline = Deadline(self._deadline.left() / 2) if self._deadline and self._shares_time else self._deadline
        try:
            return replay(*self._pair, *trial, self._lens, deadline, compiler=self._tracker, most_work=self._most_work)
        except (NotModelledError, UnusableInputError) as error:
            self._obstacle = self._obstacle or str(error)
            return None

    def with_play(self, designed: Iterator[Trial], restarts: bool, most_frames: float) -> Iterator[Trial | None]:
        # Loaded here, since most pairs are decided without them and the command should start quickly.
        from vid2prog.program.diff import Diff
        from vid2prog.refute.edits.reach import ReachTracker
        from vid2prog.refute.play.explorer import Explorer

        alignment = Diff(*self._pair)
        self._pair = alignment.left, alignment.right
        self._tracker = tracker = ReachTracker(alignment, Axis.STEPS in axes_of(self._lens))
        self._reach = tracker.reach
        yield from itertools.islice(designed, _OPENING_WORLDS)
        clues = read_clues(*self._pair)
        if not (most_frames and (clues.listens or clues.uses_random)):
            yield from designed
            return
        try:
            explorer = Explorer(alignment, clues, self._lens, restarts, self._deadline)
        except NotModelledError as error:
            self._obstacle = str(error)
            return

        def play_until(frames: float) -> Iterator[Trial | None]:
            while explorer.frames < min(frames, most_frames) and explorer.stale < _PATIENCE:
                try:
                    trial = explorer.play(most_frames - explorer.frames)
                finally:
                    tracker.ran |= explorer.gauge.ran
                self._obstacle = self._obstacle or explorer.obstacle
                yield trial

        allowed = 0
        for world, frames in designed:
            allowed += min(_PLAY_SHARE * frames, _LONGEST_TURN)
            yield from play_until(allowed)
            self._shares_time = clues.listens and explorer.stale < _PATIENCE
            yield world, frames
            self._shares_time = False
        yield from play_until(math.inf)
