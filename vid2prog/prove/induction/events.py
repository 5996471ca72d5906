"""All that can happen to the two machines between two frames, in every order in which it can come."""

import itertools
from collections.abc import Sequence
from typing import Any

from vid2prog.program.blocks import KEYS
from vid2prog.program.outside import WHEEL_KEYS, Settable, settable_variables, ways_into
from vid2prog.prove.induction.observe import look_alike
from vid2prog.prove.induction.side import Side
from vid2prog.prove.induction.symbolic import fence_of
from vid2prog.prove.induction.terms import Oracle, OutOfReachError, Span
from vid2prog.runtime.actor import Actor
from vid2prog.runtime.lens import Axis
from vid2prog.runtime.machine import CLICK_HATS, Machine
from vid2prog.runtime.world import Event

_KEY_HAT, _ANY = "event_whenkeypressed", "ANY"
# A way that gets a row in the table, and no treatment here or as a term, stops every induction that it could touch.
_COVERED = {"keys", "mouse wheel", "pointer", "clicks", "dragging", "answers", "sliders", "cloud variables"}
_COVERED |= {"microphone", "date and user name", "stop button"}


class Events:
    """Whether a key is down, or where the pointer is, is a separate unknown, so events need not agree with it.

    Each method acts on both machines as the oracle chooses, and returns events that may lead the refuter there.
    """

    def __init__(self, sides: Sequence[Side], oracle: Oracle, restarts: bool) -> None:
        self.sides = sides
        self.machines = [side.machine for side in sides]
        self.oracle = oracle
        self.restarts = restarts
        ways = ways_into(*(side.facts.project for side in sides))
        if uncovered := ways - _COVERED:
            raise OutOfReachError(f"it does not follow {min(uncovered)}")
        keys = {block.option("KEY_OPTION").upper() for side in sides for _, block in side.facts.each(_KEY_HAT)}
        # Each press is the hats that it starts. The wheel starts an arrow's, and not that of any key.
        self.presses: list[tuple[str, ...]] = [(key, _ANY) for key in sorted(keys - {_ANY})]
        if _ANY in keys:
            self.presses += [(_ANY,), *((key.upper(),) for key in WHEEL_KEYS if key.upper() in keys)]
        self.clicks, self.drags = "clicks" in ways, "dragging" in ways
        if (self.clicks or self.drags) and Axis.EVENTS in sides[0].facts.sees:
            raise OutOfReachError("this lens sees each of any number of clicks in a frame")
        self.settable: dict[tuple[str, bool], list[tuple[Machine, Settable]]] = {}
        for side in sides:
            for variable in settable_variables(side.facts.project):
                users = self.settable.setdefault((variable.label, variable.slider is None), [])
                if any(machine is side.machine for machine, _ in users):
                    raise OutOfReachError(f"two variables that are set from outside are called {variable.label!r}")
                users.append((side.machine, variable))
        watches = any(machine.edge_hats for machine in self.machines)
        self.outlast_stop = bool(restarts or self.presses or self.clicks or self.drags or watches)
        # Without clones and monitors, the stop button only takes the same effects and bubbles off two equal stages.
        clones = any("control_create_clone_of" in side.facts.all_opcodes for side in sides)
        self.stop_changes_view = clones or any(machine.gauges for machine in self.machines)

    def double_click(self) -> None:
        """The page makes the sprite or clone under it the editing target, which can stop the global monitors."""
        if not any(side.host_matters for side in self.sides):
            return
        now = tuple(side.as_host(side.machine.editing) for side in self.sides)
        ours, theirs = ([side.as_host(a) for a in _solid(side.machine)] for side in self.sides)
        if look_alike(*self.machines):
            hosts = list(dict.fromkeys([now, *zip(ours, theirs, strict=True)]))
        else:
            hosts = list(dict.fromkeys(itertools.product([now[0], *ours], [now[1], *theirs])))
        for machine, host in zip(self.machines, hosts[self.oracle.choose(len(hosts))], strict=True):
            machine.editing = host

    def buttons(self, frame: int, stop: bool) -> list[Event]:
        """Each undoes the presses and clicks that came before it in the frame, so they come first."""
        flag = self.restarts and bool(self.oracle.choose(2))
        for side in self.sides:
            if flag:
                side.machine.green_flag()
                side.compiler.origin = self.oracle.term("the frame before")
            if stop:
                side.machine.stop_button()
        return [Event(frame, flag=True)] * flag + [Event(frame, stop=True)] * stop

    def presses_and_clicks(self, frame: int) -> list[Event]:
        """A second press or click of the same thing adds nothing, for as long as the layers stay as they are."""
        options: list[tuple[str, ...] | tuple[Actor, ...]] = [*self.presses]
        if self.clicks:
            options += [actors for actors in self._in_reach() if any(map(_listens, actors))]
        leads = []
        while options and (choice := self.oracle.choose(len(options) + 1)):
            event = options.pop(choice - 1)
            for part in event:
                if isinstance(part, str):
                    leads += [Event(frame, part.lower(), True)] * (part.lower() in KEYS)
                    for machine in self.machines:
                        machine.start_hats(_KEY_HAT, part)
            for machine, actor in zip(self.machines, event, strict=False):
                if isinstance(actor, Actor):
                    for hat in CLICK_HATS:
                        machine.start_hats(hat, only=actor)
        return leads

    def drag(self) -> bool:
        """Perhaps takes hold of a sprite, moves the one that is held, or lets go. Any events may follow."""
        if not self.drags:
            return False
        held = [(side, actor) for side in self.sides for actor in side.machine.layers.running if actor.held]
        if not held:
            loose = [actors for actors in self._in_reach() if actors[0].draggable]
            choice = self.oracle.choose(len(loose) + 1)
            for machine, actor in zip(self.machines, loose[choice - 1] if choice else (), strict=False):
                machine.take_hold(actor)
            return bool(choice)
        choice = self.oracle.choose(3)
        for side, actor in held:
            if choice == 1:
                side.machine.let_go(actor)
            elif choice == 2:
                # Both were taken at the same place, so the goal is the same, and only the fence can part them.
                fence = fence_of(actor)
                place: Any = [self.oracle.term(f"dragged {axis}", fence) for axis in "xy"]
                actor.x, actor.y = place
        return bool(choice)

    def set_variables(self, frame: int) -> list[Event]:
        """No script runs in between, so only the last setting of each counts."""
        leads = []
        for (label, is_cloud), users in self.settable.items():
            reached = [(machine, v) for machine, v in users if is_cloud or _is_shown(machine, v)]
            if reached and (is_cloud or self.oracle.choose(2)):
                for machine, (owner, name, _, slider) in reached:
                    store: dict[str, Any] = (machine.stage if owner is None else machine.sprites[owner]).variables
                    if slider is None:
                        store[name] = self.oracle.term("from the cloud, or as before", label, store[name])
                    else:
                        store[name] = self.oracle.term("slider", label, slider, span=Span.of_slider(slider))
                        leads.append(Event(frame, slider=label, value=slider.high))
        return leads

    def _in_reach(self) -> list[tuple[Actor, ...]]:
        """What the pointer can be on, in both. Frame 0, a button or a drag may have left stages that no lens saw."""
        first, second = ([m.stage, *_solid(m)] for m in self.machines)
        pairs: list[Any] = list(zip(first, second, strict=False))
        if not look_alike(*self.machines) or any(a.draggable != b.draggable for a, b in pairs):
            raise OutOfReachError("it cannot tell that the pointer falls on the same sprite in both")
        return pairs


def _solid(machine: Machine) -> list[Actor]:
    return [layer for layer in machine.layers.drawn if isinstance(layer, Actor) and layer.visible]


def _listens(actor: Actor) -> bool:
    return any((hat, None) in actor.role.hats for hat in CLICK_HATS)


def _is_shown(machine: Machine, variable: Settable) -> bool:
    return any(machine.shown[g.index] and g.slider and g.caption == variable.label for g in machine.gauges)
