"""One running script."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple, Protocol

from vid2prog.errors import LimitError
from vid2prog.program.values import Datum
from vid2prog.runtime.actor import Actor
from vid2prog.runtime.code import END, IDLE, MOVED, PARK, POLL, RETURN, THROW, TICK, TURN, Compiles, Script
from vid2prog.runtime.meter import Meter
from vid2prog.runtime.shapes import Linked, Moment
from vid2prog.runtime.state import Derived, Kept, Passing

RUNNING, PARKED, NEXT_FRAME, DONE = range(4)
WARP_LOOKS = 100_000
_WAITS, _MOVES = (IDLE, POLL), (TURN, MOVED)


class Caller(NamedTuple):
    """Where a custom block returns to."""

    script: Script
    place: int
    parameters: Mapping[str, Datum]
    warp: bool
    loops: int


class Timed(NamedTuple):
    """The memo of a block that goes by the clock."""

    start: Moment
    milliseconds: float
    path: tuple[float, ...] = ()


class Awaited(NamedTuple):
    """The memo of a block that waits for the threads that it started."""

    threads: tuple[BaseThread, ...]


class Host(Protocol):
    """What stepping a script needs of the machine."""

    stage: Actor
    compiler: Compiles
    meter: Meter
    call_depth: int
    thrown: bool

    def warp_ran_out(self) -> None: ...


class BaseThread(Linked):
    """A position in a script, and the stepping from it. Blocks get `machine.Thread`, which knows more."""

    machine: Derived[Host]
    # The stage's and the actor's variables, and then their lists.
    stores: Derived[tuple[dict[str, Any], ...]]
    actor: Kept[Actor]
    top: Kept[Script]
    script: Kept[Script]
    place: Kept[int]
    status: Kept[int]
    killed: Kept[bool]
    woken: Kept[bool]
    warp: Kept[bool]
    looks: Passing[int]
    # What the block that is now waiting remembers between its polls.
    memo: Kept[Timed | Awaited | None]
    loops: Kept[list[float]]
    callers: Kept[list[Caller]]
    parameters: Kept[Mapping[str, Datum]]

    def __init__(self, machine: Host, actor: Actor, script: Script) -> None:
        self.actor = actor
        self.top = self.script = script
        self.place = self.looks = 0
        self.status = RUNNING
        self.killed = self.woken = self.warp = False
        self.memo = None
        self.loops = []
        self.callers = []
        self.parameters = {}
        self.rewire(machine)

    def rewire(self, machine: Host) -> None:
        stage, actor = machine.stage, self.actor
        self.machine, self.stores = machine, (stage.variables, actor.variables, stage.lists, actor.lists)

    def operations(self) -> list[Any]:
        if not self.script.operations:
            self.machine.compiler.compile(self.actor.role, self.script)
        return self.script.operations

    def wake(self) -> None:
        self.status, self.woken = RUNNING, True

    def kill(self) -> None:
        self.status, self.killed = DONE, True

    def step(self) -> bool:
        """Runs until the thread yields. Returns False if all it did was find that it must go on waiting."""
        moved = self.woken
        if moved:
            self._resume()
        code, place, idled = self.script.operations or self.operations(), self.place, None
        self.looks = 0
        meter = self.machine.meter
        while True:
            for _ in meter.fuel:
                signal = code[place](self)
                if signal is None:
                    place += 1
                elif signal >= 0:
                    place = signal
                elif signal in _WAITS and not self.warp:
                    self.place = place
                    return moved or signal == POLL
                else:
                    if signal in _MOVES:
                        idled = None
                    elif signal == RETURN and self.callers:
                        self.leave()
                        signal, idled = MOVED, None
                    else:
                        self.place = place
                        if signal == THROW:
                            self.machine.thrown = True
                            return True
                        if signal not in _WAITS:
                            self.status = {TICK: NEXT_FRAME, PARK: PARKED, END: DONE, RETURN: DONE}[signal]
                            return True
                        if signal == IDLE:
                            # The clock stands still within a frame, so the warp timer would run out.
                            if idled == place:
                                self.machine.warp_ran_out()
                                return True
                            idled = place
                    if signal != MOVED and not (self.warp and self.look()):
                        return True
                    code, place = self.operations(), self.place
                moved = True
            meter.refill(self.actor)

    def look(self) -> bool:
        """Looks at the warp timer, and says whether there is time left."""
        self.looks += 1
        if self.looks > WARP_LOOKS:
            self.machine.warp_ran_out()
        return self.looks <= WARP_LOOKS

    def enter(self, script: Script, place: int, parameters: dict[str, Datum], warp: bool) -> None:
        if len(self.callers) >= self.machine.call_depth:
            raise LimitError(f"{self.actor} nests more than the limit of {self.machine.call_depth:,} calls")
        self.callers.append(Caller(self.script, place, self.parameters, self.warp, len(self.loops)))
        self.script, self.place, self.parameters, self.warp = script, 0, parameters, self.warp or warp

    def leave(self) -> None:
        self.script, place, self.parameters, self.warp, loops = self.callers.pop()
        self.place = place + 1
        del self.loops[loops:]

    def _resume(self) -> None:
        """Moves past the block that slept.

        Scratch does so outside the scheduler, with two consequences: if the block ends a loop's turn the
        loop does not yield, and if the next block is at the top level of a custom block, that custom
        block loses its own "without screen refresh".
        """
        self.woken, self.memo = False, None
        self.place += 1
        while True:
            if self.place in self.script.links:
                self.place, ends_turn = self.script.links[self.place]
                if ends_turn:
                    return
            elif self.place == len(self.script.operations) - 1 and self.callers:
                self.leave()
            else:
                if self.callers and self.script.depths[self.place] == 0:
                    self.warp = self.callers[-1].warp
                return
