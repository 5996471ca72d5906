"""One program's machine, and its state as a value that can be compared, generalised and put back."""

from collections.abc import Callable
from typing import Any, NoReturn

from vid2prog.program.blocks import EFFECTS
from vid2prog.prove.facts import Facts, Key
from vid2prog.prove.induction.counters import find_counters
from vid2prog.prove.induction.observe import as_shown
from vid2prog.prove.induction.sensings import Sensings
from vid2prog.prove.induction.symbolic import SymbolicCompiler
from vid2prog.prove.induction.terms import Oracle, OutOfReachError
from vid2prog.runtime.actor import Actor
from vid2prog.runtime.code import Script
from vid2prog.runtime.lens import Axis
from vid2prog.runtime.machine import Machine, Thread
from vid2prog.runtime.monitors import ListReading
from vid2prog.runtime.shapes import Links
from vid2prog.runtime.state import Saver, blank_like
from vid2prog.runtime.thread import Awaited
from vid2prog.runtime.trace import Mark
from vid2prog.runtime.world import time_of

# Nested tuples, in the order in which the fields are declared. Only `Saver` knows which is which.
State = tuple[Any, ...]
# Gives the value to keep for a cell, from the cell's key, its value and its actor.
Abstraction = Callable[[Key, Any, Actor], Any]

# Stands for all that the pen drew in earlier steps, which was compared then.
OLD_INK: Mark = None
WIDENED = ("x", "y", "direction", "size", "costume")
READINGS: Key = ("reading", None, "")


def _no_randomness() -> NoReturn:
    raise OutOfReachError("a block draws a random number in a way that is not followed")


class Side:
    def __init__(self, facts: Facts, oracle: Oracle) -> None:
        self.facts = facts
        self.counters = find_counters(facts)
        self.sensings = Sensings(facts.textured)
        uses_pen = any(opcode.startswith("pen_") for opcode in facts.all_opcodes)
        self.compiler = SymbolicCompiler(oracle, uses_pen, self.sensings)
        self.machine = Machine(facts.project, self.compiler)
        self.machine.random = _no_randomness
        self.machine.events = [] if Axis.EVENTS in facts.sees else None
        self._numbers_clones = Axis.POSES in facts.sees
        self._sees_only_endings = Axis.DRAWN not in facts.sees and Axis.ENDING in facts.sees
        machine = self.machine
        # The targets that can end the threads of the global monitors, if they are the editing target or its clones are.
        has_guests = any(gauge.is_hosted for gauge in machine.gauges)
        self._stoppers = facts.stoppers if has_guests else set()
        self._deleters = {owner for owner, _ in facts.each("control_delete_this_clone") if has_guests}
        self._links = Links()
        self._blank_actors = {facts.owner(a.role.target): blank_like(a) for a in machine.layers.running}
        self._blank_thread = Thread(machine, machine.stage, Script((), 0))
        self._machines = Saver(machine)
        self._actors = Saver(machine.stage)
        self._threads = Saver(self._blank_thread)
        self._layers, self._compilers = Saver(machine.layers), Saver(self.compiler)

    @property
    def host_matters(self) -> bool:
        return bool(self._stoppers - {None} or self._deleters)

    def as_host(self, actor: Actor | None) -> Actor | None:
        """The actor as the editing target. All that cannot stop a monitor's thread are alike."""
        if actor and (_owner(actor) in self._stoppers or (actor.clone and _owner(actor) in self._deleters)):
            return actor
        return None

    def run(self, passes: int) -> bool:
        """Runs up to that many passes. Returns whether a further one could change anything."""
        if not all(self.machine.run_pass() for _ in range(passes - 1)):
            return False
        before = self._fingerprint()
        return self.machine.run_pass() and self._fingerprint() != before

    def _fingerprint(self) -> str:
        return repr((self.save(), self.machine.events))

    def save(self, abstract: Abstraction | None = None) -> State:
        """Every kept field. Times are relative to now, and actors and threads are named by their places."""
        machine, links = self.machine, self._links
        if machine.approximate or machine.questions:
            raise OutOfReachError(f"the run depends on {next(iter(machine.approximate), 'a question')}")
        actors, threads = machine.layers.running, machine.threads
        links.now = machine.now
        links.places = {each: place for place, each in enumerate((machine.layers, *actors, *threads))}
        self._forget_unlisted_threads()
        if any(thread.actor not in links.places for thread in threads):
            raise OutOfReachError("an error in Scratch leaves a deleted clone's script behind")
        return (
            self._machines.save(machine, links, self._coarser_machine(abstract)),
            self._layers.save(machine.layers, links),
            self._compilers.save(self.compiler, links),
            tuple([(_owner(a), self._actors.save(a, links, self._coarser_actor(a, abstract))) for a in actors]),
            tuple([self._threads.save(thread, links) for thread in threads]),
        )

    def restore(self, state: State, frame: int) -> None:
        machine, links = self.machine, self._links
        of_machine, of_layers, of_compiler, of_actors, of_threads = state
        actors = [blank_like(self._blank_actors[owner]) for owner, _ in of_actors]
        threads = [blank_like(self._blank_thread) for _ in of_threads]
        machine.frame = frame
        links.now = machine.now = time_of(frame)
        links.objects = [machine.layers, *actors, *threads]
        self._machines.restore(machine, of_machine, links)
        self._layers.restore(machine.layers, of_layers, links)
        self._compilers.restore(self.compiler, of_compiler, links)
        for actor, (_, saved) in zip(actors, of_actors, strict=True):
            self._actors.restore(actor, saved, links)
        for thread, saved in zip(threads, of_threads, strict=True):
            self._threads.restore(thread, saved, links)
        machine.rewire()

    def _forget_unlisted_threads(self) -> None:
        """Such a thread never runs again, so its alarm does nothing, and no block waits for it."""
        machine, listed = self.machine, self._links.places
        machine.alarms = [alarm for alarm in machine.alarms if alarm.thread in listed]
        for thread in machine.threads:
            if isinstance(thread.memo, Awaited):
                thread.memo = Awaited(tuple(other for other in thread.memo.threads if other in listed))

    def _coarser_machine(self, abstract: Abstraction | None) -> dict[str, Any]:
        """What is saved in place of the true value, where nothing can tell the two apart. All else is saved exactly."""
        machine = self.machine
        readings = list(machine.readings)
        for place, reading in enumerate(readings):
            if reading is not None and not isinstance(reading, ListReading):
                shown = as_shown(reading)
                readings[place] = abstract(READINGS, shown, machine.stage) if abstract else shown
        return {
            "births": machine.births if self._numbers_clones else {},
            "interrupted": machine.interrupted and self._sees_only_endings,
            "timer_start": max(machine.timer_start, machine.now - (self.compiler.timer_limit or 0)),
            "canvas": [OLD_INK] if machine.canvas else [],
            "readings": readings,
            "editing": self.as_host(machine.editing),
        }

    def _coarser_actor(self, actor: Actor, abstract: Abstraction | None) -> dict[str, Any]:
        owner = _owner(actor)
        variables = dict(actor.variables)
        for (_, holder, name), counter in self.counters.items():
            if holder == owner and name in variables:
                variables[name] = counter.representative(variables[name])
        coarser = {
            "variables": variables,
            "clone": actor.clone if self._numbers_clones else min(actor.clone, 1),
            # Only blocks that read pixels look at it, and a proof takes those for unknown functions.
            "hull_known": False,
        }
        if abstract:
            for name in WIDENED:
                coarser[name] = abstract(("own", owner, name), getattr(actor, name), actor)
            effects = zip(EFFECTS, actor.effects, strict=True)
            coarser["effects"] = tuple([abstract(("own", owner, name), value, actor) for name, value in effects])
            for name, value in variables.items():
                variables[name] = abstract(("variable", owner, name), value, actor)
        return coarser


def _owner(actor: Actor) -> str | None:
    return None if actor.is_stage else actor.role.name
