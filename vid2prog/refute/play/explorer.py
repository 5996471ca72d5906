"""Keeps the states that came closest to something new, and plays on from them."""

import math
import random
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass, replace

from vid2prog.deadline import Deadline
from vid2prog.errors import NotModelledError, UnusableInputError
from vid2prog.program.diff import Diff
from vid2prog.refute.clues import Clues
from vid2prog.refute.compare import Comparer
from vid2prog.refute.play.guards import GuardGauge
from vid2prog.refute.play.player import Player, Tactic, weight_of
from vid2prog.refute.play.relevance import steps_from
from vid2prog.refute.replay import can_be_confirmed, is_at_rest
from vid2prog.refute.worlds import Trial
from vid2prog.render.engine import start
from vid2prog.runtime.lens import Axis, axes_of
from vid2prog.runtime.machine import Machine
from vid2prog.runtime.run import Run
from vid2prog.runtime.world import LEAST_CERTIFIED_PASSES, Event, RandomStream, World

# The frames for which a tactic is kept after it last made progress, and how often each is chosen. Short ones are cheap,
# so each length gets about the same share of the frames.
_STRETCHES = {4: 6, 12: 5, 35: 4, 100: 2, 300: 1}
# Two states this many frames apart are much the same, and a game that has rested so long has nothing more to do.
_A_MOMENT = 20
# An aim that is not met yet, and has come closer before, weighs this much more.
_CLOSING_IN = 4
# Progress is looked for, and a state saved, just after an input and once in this many frames.
_FRAMES_A_LOOK = 5
# The share of stretches that begin at the green flag, with another seed.
_FRESH_SHARE = 0.12
# The chances of going on with the tactic that led to a state, and of going back from a state to the one before it.
_SAME_TACTIC, _STEP_BACK = 0.3, 0.35
# The weight of a state in which the two sides hold other values out of sight, against 1.1 for an edit's own guard.
_HIDDEN_DIFFERENCE = 1.5
# A stretch ends here even if it makes progress, since a counter does so for ever.
_LONGEST_STRETCH = 1500


@dataclass(eq=False)
class _State:
    """Both sides after the inputs of `world`. The right side is left behind, as None, until the two may part."""

    world: World
    left: Run
    right: Run | None
    may_part: bool
    parent: "_State | None" = None
    tactic: Tactic | None = None

    def fork(self) -> "_State":
        return replace(self, left=self.left.fork(), right=self.right.fork() if self.right and self.may_part else None)


@dataclass
class _Record:
    """The best state so far for one aim. `tries` counts the stretches played from it."""

    distance: float
    state: _State
    weight: float
    tries: int = 0


class Explorer:
    """Plays in stretches. `frames` counts the frames played, and `stale` those since the last progress."""

    def __init__(
        self, alignment: Diff, clues: Clues, lens: str, restarts: bool, deadline: Deadline | None = None
    ) -> None:
        self.frames = self.stale = 0
        self.obstacle = ""
        axes = axes_of(lens)
        self.gauge = GuardGauge(alignment, Axis.STEPS in axes)
        projects = alignment.left, alignment.right
        self._steps = steps_from(alignment.left, (b for site in alignment.sites for b in site.left + site.heralds))
        self._steps |= steps_from(alignment.right, (block for site in alignment.sites for block in site.right))
        self._chance = random.Random(0)
        self._player = Player(projects, clues, self._steps, self._chance, restarts)
        # The speed of the machine hardly changes a game, and the slowest is the cheapest to run.
        self._world = World(passes=LEAST_CERTIFIED_PASSES)
        self._starts = [start(project, self._world, axes, self.gauge) for project in projects]
        for run in self._starts:
            run.machine.meter.watchdog = deadline.check if deadline else None
        self._comparer = Comparer(*projects, lens, (lambda _: deadline.check()) if deadline else None)
        self._part_at_once = alignment.has_new_names or not all(site.heralds for site in alignment.sites)
        self._records: dict[Hashable, _Record] = {}
        self._seen: set[int] = set()

    def play(self, most_frames: float = math.inf) -> Trial | None:
        """One stretch of play. Returns its world if the two sides part in it. Raises OutOfTimeError."""
        origin = self._choose()
        keeps_on = origin.tactic and self._chance.random() < _SAME_TACTIC
        tactic = origin.tactic if keeps_on and origin.tactic else self._player.tactic()
        try:
            return self._play(origin, tactic, int(min(most_frames, _LONGEST_STRETCH)))
        except (NotModelledError, UnusableInputError) as error:
            self.obstacle = self.obstacle or str(error)
            # Failing costs something too, or a count of frames would never run out.
            self.frames, self.stale = self.frames + max(_STRETCHES), self.stale + max(_STRETCHES)
            return None

    def _choose(self) -> _State:
        chance, records = self._chance, list(self._records.values())
        if not records or chance.random() < _FRESH_SHARE:
            world = replace(self._world, seed=chance.randrange(1, 1000))
            left, right = (run.fork() for run in self._starts)
            left.machine.random, right.machine.random = RandomStream(world.seed), RandomStream(world.seed)
            return _State(world, left, right, self._part_at_once)
        record = chance.choices(records, [record.weight / (1 + record.tries) for record in records])[0]
        record.tries += 1
        state = record.state
        # The closest state may be past saving, with the last life all but lost.
        while state.parent and chance.random() < _STEP_BACK:
            state = state.parent
        return state

    def _play(self, origin: _State, tactic: Tactic, most_frames: int) -> Trial | None:
        now, saved = origin.fork(), origin
        events: list[Event] = []
        if now.right:
            self._comparer.resume(now.left.machine.canvas, now.right.machine.canvas)
        self.gauge.closest.clear()
        patience = end = self._chance.choices(list(_STRETCHES), list(_STRETCHES.values()))[0]
        last_input = 0
        for age in range(most_frames):
            self.frames, self.stale = self.frames + 1, self.stale + 1
            machine = now.left.machine
            given = tactic(machine, age)
            events += given
            self.gauge.heralded = False
            now.left.step(given)
            if now.right:
                now.right.step(given)
            elif self.gauge.heralded:
                now.right, now.may_part = self._right_after(saved, events, machine.frame), True
                self._comparer.resume(machine.canvas, now.right.machine.canvas)
            machines = [run.machine for run in (now.left, now.right) if run]
            if not all(can_be_confirmed(machine.approximate) for machine in machines):
                return None
            if now.right and self._comparer.compare(now.left.observe(), now.right.observe()):
                return replace(saved.world, inputs=(*saved.world.inputs, *events)), machine.frame
            last_input = age if given else last_input
            if (age + 1) % _FRAMES_A_LOOK == 0 or age == last_input + 1:
                if gains := list(self._gains(machines)):
                    now.world = replace(saved.world, inputs=(*saved.world.inputs, *events))
                    saved, events = replace(now.fork(), parent=self._parent(saved, machine), tactic=tactic), []
                    for aim, distance, weight in gains:
                        self._records[aim] = _Record(distance, saved, weight)
                    end, self.stale = age + patience, 0
                if age >= end or (age > last_input + _A_MOMENT and all(map(is_at_rest, machines))):
                    break
        return None

    @staticmethod
    def _parent(saved: _State, machine: Machine) -> _State:
        """Skips a state that was saved a moment ago, so that a line of states is short and worth going back along."""
        parent = saved.parent
        return parent if parent and machine.frame - parent.left.machine.frame < _A_MOMENT else saved

    def _right_after(self, saved: _State, events: list[Event], frame: int) -> Run:
        """Brings the right side up to that frame, from the last saved state that has one."""
        if saved.right is None:
            known = saved
            while known.right is None and known.parent:
                known = known.parent
            assert known.right
            saved.right = _advanced(known.right, saved.world.inputs, saved.left.machine.frame)
        return _advanced(saved.right, events, frame)

    def _gains(self, machines: list[Machine]) -> Iterator[tuple[Hashable, float, float]]:
        """Each aim that has come closer since the last look, with its distance and its weight."""
        gauge, records, steps = self.gauge, self._records, self._steps
        for outcome, distance in gauge.closest.items():
            if outcome not in records or distance < records[outcome].distance:
                closes_in = distance > 0 and outcome in records
                yield outcome, distance, weight_of(steps.get(outcome[0])) * (_CLOSING_IN if closes_in else 1)
        gauge.closest.clear()
        if len(gauge.ran) > len(self._seen):
            fresh, self._seen = gauge.ran - self._seen, set(gauge.ran)
            yield len(self._seen), 0.0, max(weight_of(steps.get(block)) for block in fresh)
        if len(machines) == 2 and (hidden := frozenset(_hidden_differences(*machines))) and hidden not in records:
            yield hidden, 0.0, _HIDDEN_DIFFERENCE / len(hidden)


def _advanced(run: Run, events: Iterable[Event], frame: int) -> Run:
    by_frame = defaultdict(list)
    for event in events:
        by_frame[event.frame].append(event)
    run = run.fork()
    while run.machine.frame < frame:
        run.step(by_frame.get(run.machine.frame + 1, ()))
    return run


def _hidden_differences(left: Machine, right: Machine) -> Iterator[Hashable]:
    """What the two machines disagree on, which may come to show."""
    if vars(left.random) != vars(right.random):
        yield "chance"
    if len(left.layers.running) != len(right.layers.running):
        yield "clones"
        return
    for ours, theirs in zip(left.layers.running, right.layers.running, strict=True):
        if not ours.visible and ours.state()[1:] != theirs.state()[1:]:
            yield ours.role.name
        for own, other in ((ours.variables, theirs.variables), (ours.lists, theirs.lists)):
            if own != other:
                yield from ((ours.role.name, name) for name in own.keys() & other.keys() if own[name] != other[name])
