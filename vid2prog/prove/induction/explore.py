"""Builds the relation: the set of joint states that the two programs can reach together.

If the set closes, and the lens sees the same at the end of every frame in it, the two agree for ever.
"""

import hashlib
from collections import Counter
from collections.abc import Iterator
from typing import Any, NamedTuple

from vid2prog.errors import LimitError, NotModelledError
from vid2prog.program.blocks import KEYS
from vid2prog.program.footprint import footprint
from vid2prog.prove.certificate import Stuck
from vid2prog.prove.facts import Facts, Key, switches_of
from vid2prog.prove.induction.counters import timer_limit
from vid2prog.prove.induction.events import Events
from vid2prog.prove.induction.lattice import span_of
from vid2prog.prove.induction.observe import comparisons
from vid2prog.prove.induction.side import OLD_INK, Side, State
from vid2prog.prove.induction.terms import MOUSE, Oracle, OutOfReachError, Term
from vid2prog.prove.induction.widening import Symbol, generalised, instantiated, widenings
from vid2prog.prove.textures import saved_textures_agree
from vid2prog.runtime.actor import Actor
from vid2prog.runtime.lens import Axis
from vid2prog.runtime.world import FIRST_STOP, LEAST_CERTIFIED_PASSES, Event, World

_BLOCKS_A_UNIT, _CHARACTERS_A_UNIT = 6, 160
# The clock's rounding repeats every three frames.
_CLOCK_PERIOD = 3
_LONGEST_LEAD = 200
# The work allowed for all that follows the stop button, as a multiple of that for the rest.
_WORK_AFTER_STOP = 6


class Relation(NamedTuple):
    states: int
    forgotten_cells: int
    assumes_small_counters: bool


class _Node(NamedTuple):
    """A joint state. `busy` is set within a frame: for each side, whether it wants another pass.

    `dragging` is set in the middle of the events that come before step `frame`.
    """

    states: tuple[State, ...]
    has_symbols: bool
    frame: int
    busy: tuple[bool, ...] | None
    passes: int
    inputs: tuple[Event, ...]
    dragging: bool = False

    @property
    def next_frame(self) -> int:
        return self.frame + (self.busy is None and not self.dragging)


class _MismatchError(Exception):
    def __init__(self, axis: Axis, node: _Node) -> None:
        self.axis, self.node = axis, node


def induct(left: Facts, right: Facts, restarts: bool, most_work: int | None = None) -> Relation | Stuck:
    if unknown := left.unknown | right.unknown:
        return Stuck(f"they differ, and the block {min(unknown)} is not modelled")
    if Axis.STEPS in left.sees:
        return Stuck("their blocks differ, and this lens sees every block")
    for facts in (left, right):
        if facts.revealed.difference(*map(switches_of, facts.project.monitors)):
            return Stuck("a block shows a variable that has no saved monitor, which only the editor can draw")
        if facts.has_strays and (len(facts.project.sprites) > 1 or "control_create_clone_of" in facts.all_opcodes):
            return Stuck("a monitor is saved under a sprite's former name, and may go to any sprite when it is shown")
        if "sound_playuntildone" in facts.all_opcodes and _alters_sounds(facts):
            return Stuck("a script waits for a sound that another block may speed up or stop")
    sees_every_frame = not {Axis.DRAWN, Axis.POSES}.isdisjoint(left.sees)
    if not all(sees_every_frame and saved_textures_agree(name, left, right) for name in left.textured):
        return Stuck(
            f"Scratch senses {min(left.textured)} on its largest texture so far, and the two may make other ones"
        )
    try:
        explorer = _Explorer(left, right, restarts)
    except OutOfReachError as error:
        return Stuck(str(error))
    stuck = Stuck("")
    for cells, work in widenings(*explorer.sides, explorer.takes_input):
        try:
            states = explorer.close(cells, min(work, most_work or work))
            return Relation(
                states, len(cells), any(c.period for side in explorer.sides for c in side.counters.values())
            )
        except _MismatchError as mismatch:
            node = mismatch.node
            lead = (World(passes=max(node.passes, LEAST_CERTIFIED_PASSES), inputs=node.inputs), node.frame + 2)
            stuck = Stuck(f"the '{mismatch.axis}' axis may differ at frame {node.frame}", (lead,))
            # Nothing is forgotten before the first step, except in the middle of a drag.
            is_at_once = node.frame == 1 and node.passes <= LEAST_CERTIFIED_PASSES and not explorer.events.drags
            if (is_at_once and timer_limit(left, right) is None) or not cells:
                break
        except (OutOfReachError, LimitError, NotModelledError) as error:
            stuck = Stuck("it runs past the work limit" if isinstance(error, LimitError) else str(error), stuck.leads)
            if explorer.states_seen == 0 and isinstance(error, OutOfReachError):
                break
    return stuck


def _alters_sounds(facts: Facts) -> bool:
    """In a run every sound lasts its saved length, but in a browser these blocks change that."""
    effects = (block.option("EFFECT").lower() for _, block in facts.each("sound_seteffectto", "sound_changeeffectby"))
    # Starting a sound again ends the wait for it.
    players = Counter(owner for owner, _ in facts.each("sound_play", "sound_playuntildone"))
    replays = any(players[owner] > 1 for owner, _ in facts.each("sound_playuntildone"))
    return replays or "sound_stopallsounds" in facts.all_opcodes or "pitch" in effects


class _Explorer:
    def __init__(self, left: Facts, right: Facts, restarts: bool) -> None:
        self.oracle = Oracle()
        self.sides = Side(left, self.oracle), Side(right, self.oracle)
        self.machines = [side.machine for side in self.sides]
        self.events = Events(self.sides, self.oracle, restarts)
        self.comparisons = comparisons(left.lens)
        used = (block for facts in (left, right) for found in facts.blocks.values() for block in found)
        reads = {name for block in used for name in footprint(block).reads}
        self.period = _CLOCK_PERIOD if "clock" in reads else 1
        # Without input, following every value exactly does as well as spans, and they take time to find.
        self.takes_input = not reads.isdisjoint({"keys", "mouse"})
        self.cells: frozenset[Key] = frozenset()
        self.work = self.states_seen = 0
        for machine in self.machines:
            machine.green_flag()
        self.first_events = [list(machine.events or ()) for machine in self.machines]
        self.start = self._node(0, 0, ())
        # The node whose state the machines hold right now, if any.
        self.loaded: _Node | None = None

    def close(self, cells: frozenset[Key], work: int) -> int:
        """Returns the size of the closed relation."""
        self.cells, self.work, self.loaded = cells, work, None
        for side in self.sides:
            side.compiler.timer_limit = None if cells else timer_limit(*(each.facts for each in self.sides))
        seen: set[bytes] = set()
        # Most attempts fail, and they should not pay for the stop button, so it comes last.
        between_frames = self._explore([(self.start, False)], seen, (False,))
        self.work = _WORK_AFTER_STOP * work
        if self.events.outlast_stop or self.events.stop_changes_view:
            self._explore([(node, True) for node in between_frames], seen, (False, True))
        return len(seen)

    def _explore(self, pending: list[tuple[_Node, bool]], seen: set[bytes], stops: tuple[bool, ...]) -> list[_Node]:
        """Steps from each node, with the stop button or without. Returns the new nodes at which it can be pressed."""
        found = []
        while pending:
            self.states_seen = len(seen)
            for node in self._successors(*pending.pop()):
                can_stop = node.busy is None and node.next_frame >= FIRST_STOP
                text = repr((node.states, node.frame % self.period, node.busy, node.dragging, can_stop))
                if (key := hashlib.sha256(text.encode(errors="surrogatepass")).digest()) not in seen:
                    seen.add(key)
                    pending += [(node, stop) for stop in stops if can_stop or not stop]
                    found += [node] * can_stop
                self.work -= len(text) // (_CHARACTERS_A_UNIT // (1 + node.has_symbols))
                if self.work < 0:
                    raise OutOfReachError(f"the joint state does not repeat within the work limit ({len(seen)} states)")
        return found

    def _successors(self, node: _Node, stop: bool) -> Iterator[_Node]:
        script: tuple[int, ...] | None = ()
        while script is not None:
            self.oracle.reset(script)
            if self.loaded is not node or node.has_symbols:
                for side, state in zip(self.sides, node.states, strict=True):
                    filled = instantiated(state, self.oracle) if node.has_symbols else state
                    side.restore(filled, node.frame - node.dragging)
            self.loaded = None
            after = list(self._step(node, stop))
            # If nothing can start again, every later frame is like this one.
            yield from after if not stop or self.events.outlast_stop else ()
            script = self.oracle.next_script()

    def _step(self, node: _Node, stop: bool) -> Iterator[_Node]:
        """Runs a frame's first 32 passes, or one later pass. From there on the budget may end the frame at any pass."""
        frame, inputs = node.next_frame, list(node.inputs)
        fuel = _BLOCKS_A_UNIT * max(self.work, 1)
        spent = [machine.meter.spent for machine in self.machines]
        for machine, first in zip(self.machines, self.first_events, strict=True):
            machine.events = None if machine.events is None else list(first) * (node.frame == 0)
            machine.refuel(fuel)
            machine.marks, machine.canvas, machine.redraw = [], [OLD_INK] * bool(machine.canvas), False
        for side in self.sides:
            side.sensings.entries.clear()
        if node.busy is None:
            for machine in self.machines:
                # Saved times count from the last step's clock, which goes on only with the next.
                if node.dragging:
                    machine.frame = frame
                else:
                    machine.release_alarms(frame)
            self.events.double_click()
            inputs += self.events.buttons(frame, stop) + self.events.presses_and_clicks(frame)
            if self.events.drag():
                yield self._node(frame, 0, tuple(inputs[:_LONGEST_LEAD]))._replace(dragging=True)
                return
            inputs += self.events.set_variables(frame)
            for machine in self.machines:
                machine.begin_step()
        busy = list(node.busy or (True, True))
        for index, machine in enumerate(self.machines):
            busy[index] = busy[index] and self.sides[index].run(LEAST_CERTIFIED_PASSES if node.busy is None else 1)
            self.work -= 1 + len(machine.threads) + (machine.meter.spent - spent[index]) // _BLOCKS_A_UNIT
        inputs += self._inputs_decided(frame)
        passes = LEAST_CERTIFIED_PASSES if node.busy is None else node.passes + 1
        after = self._node(frame, passes, tuple(inputs[:_LONGEST_LEAD]))
        for axis, agree in self.comparisons.items():
            if not agree(*self.machines):
                raise _MismatchError(axis, after)
        if self.sides[0].sensings.entries != self.sides[1].sensings.entries:
            raise OutOfReachError("they sense a sprite at other times, which may give it other textures")
        self.loaded = after
        if any(busy):
            yield after._replace(busy=tuple(busy))
        yield after

    def _inputs_decided(self, frame: int) -> list[Event]:
        """Input that gives the answers of this step, as a lead for the refuter."""
        asked = ((term.arguments[0], down) for term, down in self.oracle.decided.values() if term.function == "key")
        events = [Event(frame, k.lower(), down) for k, down in asked if isinstance(k, str) and k.lower() in KEYS]
        x, y = (sum(self.oracle.ranges.get(sensor, ())) // 2 for sensor in MOUSE)
        return events + [Event(frame, mouse=(x, y))] * any(sensor in self.oracle.ranges for sensor in MOUSE)

    def _node(self, frame: int, passes: int, inputs: tuple[Event, ...]) -> _Node:
        def abstract(key: Key, value: Any, actor: Actor) -> Any:
            # A monitor ignores `undefined`, so no symbol may stand for it.
            if key not in self.cells or value is None or isinstance(value, Term):
                return value
            name = key[2] if key[0] == "own" else ""
            span = span_of(actor, "xy".index(name)) if name in ("x", "y") and self.takes_input else None
            return self.oracle.term("was", name, value, span=span)

        symbols: dict[int, Symbol] = {}
        states = tuple(side.save(abstract if self.cells else None) for side in self.sides)
        if self.oracle.has_terms:
            states = generalised(states, symbols)
        return _Node(states, bool(symbols), frame, None, passes, inputs)
