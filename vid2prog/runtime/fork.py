"""Copies a machine between two frames, so that a run can go on from there in more ways than one."""

import copy
from typing import TypeVar

from vid2prog.runtime.actor import Actor, Bubble
from vid2prog.runtime.behaviour.control import Awaited
from vid2prog.runtime.machine import Alarm, Machine, Thread

T = TypeVar("T")


def fork(machine: Machine) -> Machine:
    """The two share only what never changes, such as compiled scripts."""
    return _Fork(machine).twin


def _shallow(original: T) -> T:
    """As `copy.copy`, at a third of its cost."""
    twin = object.__new__(type(original))
    twin.__dict__.update(original.__dict__)
    return twin


class _Fork:
    def __init__(self, machine: Machine) -> None:
        self.twin = twin = _shallow(machine)
        self._actors: dict[Actor, Actor] = {}
        self._threads: dict[Thread, Thread] = {}
        actor, thread = self._actor, self._thread
        twin.stage = actor(machine.stage)
        twin.sprites = {name: actor(sprite) for name, sprite in machine.sprites.items()}
        twin.layers = _shallow(machine.layers)
        twin.layers.running = list(map(actor, machine.layers.running))
        twin.layers.drawn = [
            actor(a) if isinstance(a, Actor) else Bubble(actor(a.speaker)) for a in machine.layers.drawn
        ]
        twin.threads = list(map(thread, machine.threads))
        twin.alarms = list(map(self._alarm, machine.alarms))
        twin.questions = [question._replace(thread=thread(question.thread)) for question in machine.questions]
        twin.grip = machine.grip and machine.grip._replace(actor=actor(machine.grip.actor))
        twin.random, twin.mouse = _shallow(machine.random), _shallow(machine.mouse)
        twin.meter = machine.meter.copy()
        for name in (
            "births",
            "sizes",
            "keys",
            "marks",
            "canvas",
            "events",
            "steps",
            "approximate",
            "shown",
            "readings",
        ):
            setattr(twin, name, copy.copy(getattr(machine, name)))
        twin.rasteriser = machine.rasteriser and machine.rasteriser.fork(twin)

    def _actor(self, actor: Actor) -> Actor:
        if actor not in self._actors:
            self._actors[actor] = actor.copy()
        return self._actors[actor]

    def _thread(self, thread: Thread) -> Thread:
        if thread not in self._threads:
            twin = self._threads[thread] = _shallow(thread)
            twin.machine, twin.actor = self.twin, self._actor(thread.actor)
            twin.loops, twin.callers = list(thread.loops), list(thread.callers)
            twin.stores = (self.twin.stage.variables, twin.actor.variables, self.twin.stage.lists, twin.actor.lists)
            if isinstance(thread.memo, Awaited):
                twin.memo = Awaited(tuple(map(self._thread, thread.memo.threads)))
        return self._threads[thread]

    def _alarm(self, alarm: Alarm) -> Alarm:
        twin = alarm._replace(thread=self._thread(alarm.thread))
        if alarm.thread.actor.bubble_alarm is alarm:
            twin.thread.actor.bubble_alarm = twin
        return twin
