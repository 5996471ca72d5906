"""The state of a whole run, and the scheduler that steps it."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Hashable, Iterable
from typing import NamedTuple, TypeVar

from vid2prog import limits
from vid2prog.errors import NotModelledError
from vid2prog.program.blocks import TABLE
from vid2prog.program.model import Project
from vid2prog.program.tree import blocks_of, message_named
from vid2prog.runtime.actor import Actor, Bubble
from vid2prog.runtime.code import END, Compiles, Role, Script
from vid2prog.runtime.devices import Microphone, Mouse
from vid2prog.runtime.layers import Layers
from vid2prog.runtime.meter import Meter
from vid2prog.runtime.monitors import Display, Gauge, Sample
from vid2prog.runtime.senses import Reading, Scene, Senses
from vid2prog.runtime.shapes import Linked, Moment
from vid2prog.runtime.state import Derived, Given, Kept, Passing, Shared
from vid2prog.runtime.thread import DONE, NEXT_FRAME, RUNNING, BaseThread
from vid2prog.runtime.trace import NO_EFFECTS, Mark
from vid2prog.runtime.world import RandomStream, time_of

T = TypeVar("T")
CLONE_LIMIT = 300
# What the scheduler's work is worth in blocks, as measured: starting a thread, and reading pixels once.
_START_WORK, _SENSING_WORK = 8, 500
# Passing over this many threads or sprites takes as long as one block.
ITEMS_A_BLOCK = 4
# And so does copying this many items of a list.
_COPIED_A_BLOCK = 50
WARP_TIMER, ODDITY = "warp timer", "the file has "
CLICK_HATS = ("event_whenthisspriteclicked", "event_whenstageclicked")
_EDGE_HATS = ("event_whentouchingobject", "event_whengreaterthan")
_PATIENT_HATS = (*_EDGE_HATS, "event_whenkeypressed", "control_start_as_clone")


class Thread(BaseThread):
    """A running script, as blocks see it."""

    machine: Derived[Machine]


class Alarm(NamedTuple):
    due: Moment
    thread: Thread


class Question(NamedTuple):
    text: str
    thread: Thread
    in_bubble: bool


class Grip(NamedTuple):
    """The sprite that is being dragged, and the way from the pointer to it."""

    actor: Actor
    dx: float
    dy: float


class Doubt(NamedTuple):
    """A question about pixels to which Scratch may give any of so many `answers`. The first is the likeliest.

    Scratch answers two doubts alike if they have the same `question`.
    """

    use: str
    question: Hashable
    answers: int


class Machine(Linked):
    project: Shared[Project]
    compiler: Shared[Compiles]
    gauges: Shared[list[Gauge]]
    # The monitors of lists, by the list's name.
    list_gauges: Shared[dict[str, list[Gauge]]]
    edge_hats: Shared[list[str]]
    has_click_hats: Shared[bool]
    _make_senses: Shared[Callable[[Scene], Senses] | None]
    _messages: Shared[dict[str, str] | None]

    layers: Kept[Layers]
    stage: Derived[Actor]
    sprites: Derived[dict[str, Actor]]
    # How many clones each sprite has had, if any.
    births: Kept[dict[str, int]]
    threads: Kept[list[Thread]]
    alarms: Kept[list[Alarm]]
    questions: Kept[list[Question]]
    timer_start: Kept[Moment]
    # From the stop button to the next green flag. A run that is cut short like this has no ending.
    interrupted: Kept[bool]
    tempo: Kept[float]
    counter: Kept[float]
    shown: Kept[list[bool]]
    readings: Kept[list[Sample]]
    # Scratch's editing target: the first sprite that the editor lists, and then the last that was dragged.
    # None stands for one that can stop no thread, such as a clone that is gone.
    editing: Kept[Actor | None]
    # All marks since the last "erase all", for blocks that sense colours.
    canvas: Kept[list[Mark]]
    sizes: Kept[dict[str, tuple[float, float]]]
    approximate: Kept[dict[str, int]]
    rasteriser: Derived[Senses | None]

    frame: Given[int]
    now: Given[int]
    random: Given[Callable[[], float]]
    keys: Given[set[str]]
    mouse: Given[Mouse]
    grip: Given[Grip | None]
    microphone: Given[Microphone]
    answer: Given[str]
    meter: Given[Meter]
    call_depth: Given[int]
    # Milliseconds by frame. The replay of a live recording puts the wall clock's times here.
    clock: Shared[Callable[[int], int]]
    # Chooses an answer by its number. Without it no margin is worked out, and any reading of pixels is approximate.
    on_doubt: Shared[Callable[[Doubt], int] | None]

    redraw: Passing[bool]
    thrown: Passing[bool]
    is_first_pass: Passing[bool]
    text_built: Passing[int]
    marks: Passing[list[Mark]]
    events: Passing[list[str] | None]
    steps: Passing[list[str] | None]

    def __init__(
        self, project: Project, compiler: Compiles, seed: int = 1, senses: Callable[[Scene], Senses] | None = None
    ) -> None:
        self.project = project
        self.compiler = compiler
        self.stage = Actor(Role(project.stage, is_stage=True))
        self.sprites = {target.name: Actor(Role(target, is_stage=False)) for target in project.sprites}
        self.layers = Layers(self.stage, list(self.sprites.values()))
        self.births = {}
        self.threads = []
        self.alarms = []
        self.questions = []
        self.frame = self.now = self.timer_start = 0
        self.clock = time_of
        self.redraw = self.thrown = self.is_first_pass = self.interrupted = False
        self.random = RandomStream(seed)
        self.keys = set()
        self.mouse = Mouse()
        self.grip = None
        self.microphone = Microphone()
        self.answer = ""
        self.tempo = project.tempo
        self.counter = 0.0
        self.marks = []
        self.canvas = []
        self.events = self.steps = None
        self.approximate = {ODDITY + oddity: 0 for oddity in project.oddities}
        self.on_doubt = None
        self.sizes = {}
        self.meter = Meter()
        self.text_built = 0
        self.call_depth = limits.CALL_DEPTH
        self.gauges = [Gauge(project, index, _sample) for index in range(len(project.monitors))]
        self.shown = [monitor.visible for monitor in project.monitors]
        self.readings = [None] * len(self.gauges)
        self.list_gauges = {}
        for gauge in self.gauges:
            if gauge.is_list:
                self.list_gauges.setdefault(gauge.name, []).append(gauge)
        self.editing = self.sprites[project.listed[0].name] if self.sprites else self.stage
        self._make_senses = senses
        self.rasteriser = self._messages = None
        tops = {script[0].opcode for target in project.targets for script in target.scripts}
        self.edge_hats = [opcode for opcode in _EDGE_HATS if opcode in tops]
        self.has_click_hats = not tops.isdisjoint(CLICK_HATS)
        if foreign := sorted(opcode for opcode in tops if opcode not in TABLE and "when" in opcode.lower()):
            raise NotModelledError(f"the hat block {foreign[0]} is not modelled")

    def rewire(self) -> None:
        """Finds the originals among the layers, after these were copied or restored, and tells the threads."""
        originals = {actor.role: actor for actor in self.layers.running if not actor.clone}
        self.stage = originals[self.stage.role]
        self.sprites = {name: originals[sprite.role] for name, sprite in self.sprites.items()}
        self.rasteriser = self.rasteriser and self.rasteriser.fork(self)
        for thread in self.threads:
            thread.rewire(self)

    def senses(self, use: str) -> Senses:
        if self.rasteriser is None:
            if self._make_senses is None:
                raise NotModelledError(f"'{use}' reads pixels, and this run has no renderer")
            self.rasteriser = self._make_senses(self)
        return self.rasteriser

    def sense(self, use: str, ask: Callable[[Senses, Reading], T], question: Callable[[], Hashable]) -> T:
        """An answer that depends on pixels. It is exact if it is the same however their edges are read."""
        senses = self.senses(use)
        self.meter.note(_SENSING_WORK)
        likely = ask(senses, Reading.LIKELY)
        if not self.on_doubt or use in self.approximate:
            self.rely_on(use)
            return likely
        answers = [likely, ask(senses, Reading.THIN), ask(senses, Reading.THICK)]
        if answers[0] == answers[1] == answers[2]:
            return likely
        if isinstance(likely, bool):
            answers = list(dict.fromkeys(answers))
        return answers[self.on_doubt(Doubt(use, question(), len(answers)))]

    def rely_on(self, approximation: str) -> None:
        self.approximate.setdefault(approximation, self.frame)

    def warp_ran_out(self) -> None:
        self.rely_on(WARP_TIMER)

    def declared_message(self, name: str) -> str | None:
        """The message that a computed name sends. Scratch sends only those that some block names."""
        if self._messages is None:
            names = filter(None, map(message_named, blocks_of(self.project)))
            self._messages = {known.lower(): known for known in names}
        return self._messages.get(name.lower())

    def begin_frame(self) -> None:
        self.marks = []
        self.refuel(limits.STEPS_PER_FRAME)
        self.meter.note(len(self.layers.running))
        self.release_alarms(self.frame + 1)

    def refuel(self, steps: int) -> None:
        self.meter.begin_frame(steps)
        self.text_built = 0

    def release_alarms(self, frame: int) -> None:
        """Enters a frame. Until `begin_step`, blocks still see the last frame's clock."""
        self.frame = frame
        now = self.clock(frame)
        if self.alarms and (due := [alarm for alarm in self.alarms if alarm.due <= now]):
            self.alarms = [alarm for alarm in self.alarms if alarm.due > now]
            for alarm in due:
                alarm.thread.wake()
        for actor in self.layers.running:
            if actor.bubble_alarm is not None and actor.bubble_alarm <= now:
                self.set_bubble(actor, None)

    def begin_step(self) -> None:
        self.threads = [thread for thread in self.threads if not thread.killed]
        for opcode in self.edge_hats:
            for thread in self.start_hats(opcode):
                self._test_edge(thread)
        self.redraw = self.thrown = False
        self.now = self.clock(self.frame)
        if self.gauges:
            self._start_sampling()
        self.is_first_pass = True

    def _start_sampling(self) -> None:
        sampling = [thread.top for thread in self.threads if thread.top.index < 0 and thread.status != DONE]
        for gauge in self.gauges:
            if gauge.is_list:
                gauge.keep_drawing(self)
            if self.shown[gauge.index] and gauge.script not in sampling:
                actor = self.editing if gauge.is_hosted and self.editing else gauge.owner(self)
                self.threads.append(Thread(self, actor, gauge.script))

    def displays(self) -> list[Display]:
        return [gauge.display(self) for gauge in itertools.compress(self.gauges, self.shown)]

    def run_pass(self) -> bool:
        """Steps each thread once. Returns whether the frame, budget allowing, has another pass that matters."""
        active = finished = progress = False
        is_first, self.is_first_pass = self.is_first_pass, False
        # The list grows as hats start. "Stop all" gives the machine a new one, and the rest of this still has its turn.
        threads, place = self.threads, 0
        while place < len(threads):
            thread = threads[place]
            place += 1
            if thread.status == RUNNING or (is_first and thread.status == NEXT_FRAME):
                thread.status = RUNNING
                if thread.step():
                    progress = True
                if self.thrown:
                    return False
                if thread.killed:
                    # Scratch takes the place for vacated. If the script restarted itself, its new thread is there.
                    place -= 1
            if thread.status == RUNNING:
                active = True
            elif thread.status == DONE:
                finished = True
        if place >= ITEMS_A_BLOCK:
            self.meter.note(place // ITEMS_A_BLOCK)
        if finished:
            self.threads[:] = [thread for thread in self.threads if thread.status != DONE]
        return active and (progress or finished) and not self.redraw

    def _test_edge(self, thread: Thread) -> None:
        actor, script = thread.actor, thread.top
        thread.operations()
        assert script.predicate is not None
        raised = script.predicate(thread)
        if not raised or script.index in actor.raised_hats:
            thread.status = DONE
        elif self.events is not None:
            self._log_start(thread)
        actor.raised_hats = actor.raised_hats | {script.index} if raised else actor.raised_hats - {script.index}

    def start_hats(self, opcode: str, field: str | None = None, only: Actor | None = None) -> list[Thread]:
        """Starts the matching scripts, front sprite first, and returns their threads."""
        key, started = (opcode, field if field is None else field.upper()), []
        places: dict[tuple[Actor, Script], list[int]] | None = None
        for actor in (only,) if only else reversed(self.layers.running):
            for script in actor.role.hats.get(key, ()):
                if places is None:
                    places = self._thread_places(() if opcode == "control_start_as_clone" else self.threads)
                existing = places.get((actor, script), ())
                if opcode in _PATIENT_HATS and any(self.threads[i].status != DONE for i in existing):
                    continue
                thread = Thread(self, actor, script)
                if existing and opcode not in _PATIENT_HATS:
                    self.threads[existing[0]] = thread
                else:
                    self.threads.append(thread)
                started.append(thread)
                if self.events is not None and opcode not in _EDGE_HATS:
                    self._log_start(thread)
        if places is not None:
            self.meter.charge(_START_WORK * len(started) + len(places))
        return started

    @staticmethod
    def _thread_places(threads: Iterable[Thread]) -> dict[tuple[Actor, Script], list[int]]:
        places: dict[tuple[Actor, Script], list[int]] = {}
        for index, thread in enumerate(threads):
            places.setdefault((thread.actor, thread.top), []).append(index)
        return places

    def _log_start(self, thread: Thread) -> None:
        hat = thread.top.stack[0]
        self.log_event(" ".join([f"{thread.actor} starts {hat.opcode}", *(value.upper() for _, value in hat.fields)]))

    def log_event(self, text: str) -> None:
        if self.events is not None:
            self.events.append(text)

    def green_flag(self) -> None:
        self.stop_all()
        self.interrupted = False
        self.answer = ""
        self.timer_start = self.now
        for actor in self.layers.running:
            actor.raised_hats = frozenset()
        self.start_hats("event_whenflagclicked")

    def stop_button(self) -> None:
        self.stop_all()
        self.interrupted = True

    def is_idle(self) -> bool:
        return all(thread.status == DONE for thread in self.threads)

    def take_hold(self, actor: Actor) -> None:
        self.layers.shift(actor, math.inf)
        actor.held = True

    def let_go(self, actor: Actor) -> None:
        """The page then selects the sprite for editing, or a clone's original, unless the clone is gone."""
        actor.held = False
        if actor in self.layers.running:
            self.editing = self.sprites[actor.role.name]

    def stop_all(self) -> None:
        self.questions = []
        for actor in list(self.layers.running):
            self.set_bubble(actor, None)
            actor.effects, actor.sound_effects, actor.hull_known = NO_EFFECTS, (0.0, 0.0), False
            if actor.clone:
                self.delete_clone(actor)
        self.redraw = True
        self.threads = []

    def stop_actor(self, actor: Actor, keep: Thread | None = None) -> None:
        asking = bool(self.questions) and self.questions[0].thread.actor is actor
        self.questions = [question for question in self.questions if question.thread.actor is not actor]
        if asking:
            self.set_bubble(actor, None)
            self.ask_next()
        self.meter.note(len(self.threads) // ITEMS_A_BLOCK)
        for thread in self.threads:
            if thread.actor is actor and thread is not keep and not self._has_no_host(thread):
                thread.kill()

    def _has_no_host(self, thread: Thread) -> bool:
        return self.editing is None and thread.top.index < 0 and self.gauges[-1 - thread.top.index].is_hosted

    def ask_next(self) -> None:
        if self.questions and (question := self.questions[0]).in_bubble:
            self.set_bubble(question.thread.actor, ("say", question.text) if question.text else None)

    def create_clone(self, parent: Actor) -> None:
        if parent.is_stage or len(self.layers.running) - len(self.sprites) > CLONE_LIMIT:
            return
        clone, original = parent.copy(), self.sprites[parent.role.name]
        clone.clone = self.births[parent.role.name] = self.births.get(parent.role.name, 0) + 1
        clone.bubble = clone.bubble_alarm = None
        clone.has_bubble_layer = clone.hull_known = clone.held = False
        # These come from the original or start afresh, whichever clone is the parent.
        clone.pen, clone.sound_effects, clone.instrument = original.pen, original.sound_effects, original.instrument
        clone.volume = 100.0
        self.meter.note(_START_WORK + sum(map(len, clone.lists.values())) // _COPIED_A_BLOCK)
        self.log_event(f"{clone} is born")
        self.start_hats("control_start_as_clone", only=clone)
        self.layers.add_behind(clone, parent)
        self.redraw |= clone.visible

    def delete_clone(self, clone: Actor) -> None:
        self.stop_actor(clone)
        self.set_bubble(clone, None)
        self.layers.remove(clone)
        if self.editing is clone:
            self.editing = None
        self.redraw |= clone.visible

    def set_bubble(self, actor: Actor, bubble: tuple[str, str] | None) -> None:
        actor.bubble, actor.bubble_alarm = bubble, None
        self.place_bubble(actor)

    def place_bubble(self, actor: Actor) -> None:
        """A bubble has a layer, in front of all at first, for as long as it is on show."""
        wanted = actor.visible and actor.bubble is not None
        if wanted and not actor.has_bubble_layer:
            self.layers.drawn.append(Bubble(actor))
        elif actor.has_bubble_layer and not wanted:
            self.layers.drawn.remove(Bubble(actor))
        self.redraw |= wanted or actor.has_bubble_layer
        actor.has_bubble_layer = wanted

    def mark(self, mark: Mark) -> None:
        self.marks.append(mark)
        if mark is None:
            self.canvas = []
        else:
            self.canvas.append(mark)
        self.redraw = True


def _sample(thread: Thread) -> int:
    """The whole script of a monitor's thread."""
    thread.machine.gauges[-1 - thread.top.index].sample(thread.machine, thread)
    return END
