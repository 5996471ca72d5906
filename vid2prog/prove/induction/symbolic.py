"""Runs blocks on terms. A block whose inputs are all known runs as it always does."""

import math
from collections.abc import Callable, Hashable, Sequence
from typing import Any

from vid2prog.program.blocks import EFFECTS, TABLE
from vid2prog.program.footprint import footprint
from vid2prog.program.model import Block
from vid2prog.program.outside import LOUDNESS_RANGE, SENSED
from vid2prog.program.values import to_boolean, to_number, to_text
from vid2prog.prove.effects import only_measures
from vid2prog.prove.induction.lattice import known_outline, whole_move
from vid2prog.prove.induction.sensings import Sensings
from vid2prog.prove.induction.terms import MOUSE, Oracle, OutOfReachError, Span, Term, has_terms
from vid2prog.runtime.actor import Actor
from vid2prog.runtime.behaviour.registry import sleep
from vid2prog.runtime.behaviour.sensing import LOUD
from vid2prog.runtime.code import Cast, Reporter
from vid2prog.runtime.compiler import Compiler
from vid2prog.runtime.devices import key_name
from vid2prog.runtime.machine import Thread
from vid2prog.runtime.state import Given, Kept, Shared

_LOOK = ("x", "y", "direction", "style", "size", "costume", "effects")
_INPUTS = SENSED | {"timer", "random", "pixels"}
_COMMUTATIVE = ("operator_add", "operator_multiply", "operator_equals")
_BUBBLES = ("looks_say", "looks_think", "looks_sayforsecs", "looks_thinkforsecs")
_EFFECT_SETTERS = ("looks_seteffectto", "looks_changeeffectby")
_PLACES = ("motion_goto", "motion_pointtowards", "sensing_distanceto")
# These move values about without looking at them.
_CARRIERS = ("data_variable", "data_setvariableto", "sensing_of")


class SymbolicCompiler(Compiler):
    """One for each machine. It keeps the state that is always symbolic: the random stream, the timer's origin
    and the frames in which the microphone was read.
    """

    log_steps: Shared[bool]
    oracle: Shared[Oracle]
    uses_pen: Shared[bool]
    sensings: Shared[Sensings]
    stream: Kept[Hashable]
    origin: Kept[Hashable]
    samples: Kept[Hashable]
    # If set, the timer is followed exactly, and no block can tell apart the milliseconds past this.
    timer_limit: Given[float | None]

    def __init__(self, oracle: Oracle, uses_pen: bool, sensings: Sensings) -> None:
        super().__init__()
        self.oracle = oracle
        self.uses_pen = uses_pen
        self.sensings = sensings
        self.stream = self.origin = self.samples = "start"
        self.timer_limit = None

    def cast(self, reporter: Reporter, cast: Cast) -> Reporter:
        return lambda thread: self._cast(reporter(thread), cast)

    def _cast(self, value: Any, cast: Cast) -> Any:
        if not isinstance(value, Term):
            return cast(value)
        if value.function == cast.__name__ or (cast is to_boolean and value.is_boolean):
            return value
        return self.oracle.term(cast.__name__, value, is_boolean=cast is to_boolean)

    def decided(self, reporter: Reporter) -> Reporter:
        def decide(thread: Thread) -> Any:
            value = reporter(thread)
            if isinstance(value, Term) and not value.is_boolean:
                raise OutOfReachError("a loop's count depends on the input")
            return self.oracle.decide(value) if isinstance(value, Term) else value

        return decide

    def apply(self, block: Block, function: Callable[..., Any], operands: Sequence[Reporter]) -> Reporter:
        if block.opcode == "sensing_resettimer":
            return self._reset_timer
        reads, measures = footprint(block).reads, only_measures(block)
        # A list or backdrop block draws only for the word "random", and then the machine's stream stops the proof.
        from_outside = not reads.isdisjoint(_INPUTS) and reads.isdisjoint({"list", "backdrop"})
        posed = [name for name in _LOOK if name in reads]

        def run(thread: Thread) -> Any:
            values, actor = [operand(thread) for operand in operands], thread.actor
            if block.opcode in _CARRIERS and not (block.opcode == "sensing_of" and has_terms(values)):
                return function(thread, *values)
            if self.timer_limit is not None and "timer" in reads:
                return function(thread, *values)
            context = _context(block.opcode, thread, values, posed)
            known = not (from_outside or has_terms(values) or has_terms(list(context.values())))
            if known and (not measures or actor.outline().exact):
                return function(thread, *values)
            if measures:
                context["costume"] = known_outline(actor) or actor.costume
            return self._symbolically(block, thread, values, list(context.values()))

        return self.sensings.watching(block, run)

    def _reset_timer(self, thread: Thread) -> None:
        thread.machine.timer_start = thread.machine.now
        self.origin = self.oracle.term("now")

    def _symbolically(self, block: Block, thread: Thread, values: list[Any], context: list[Any]) -> Any:
        opcode, term = block.opcode, self.oracle.term
        shape = TABLE[opcode].shape
        if opcode.startswith("operator_") and opcode != "operator_random":
            ordered = sorted(values, key=repr) if opcode in _COMMUTATIVE else values
            return term(opcode, *ordered, is_boolean=shape == "boolean")
        if opcode == "data_changevariableby":
            operands = sorted((self._cast(context[0], to_number), values[1]), key=repr)
            thread.stores[values[0].store][values[0].name] = term("operator_add", *operands)
            return None
        if opcode in MOUSE:
            return term(opcode)
        if "sample" in TABLE[opcode].writes:
            # A reading may be left over from the frame before, so it depends on when all earlier ones were taken.
            if not (isinstance(self.samples, Term) and self.samples.function == "loudness"):
                self.samples = term("loudness", self.samples, span=Span(*LOUDNESS_RANGE, signed_zero=False))
            return term("operator_lt", LOUD, self.samples, is_boolean=True) if shape == "boolean" else self.samples
        if thread.actor.held and "x" in TABLE[opcode].writes:
            if footprint(block).writes <= {"x", "y", "canvas"} and not TABLE[opcode].yields:
                return None
            raise OutOfReachError(f"{opcode} acts on a sprite that is being dragged")
        if whole_move(self.oracle, thread.actor, opcode, values):
            thread.machine.redraw |= thread.actor.visible
            return None
        if opcode == "sensing_keypressed":
            key = values[0] if isinstance(values[0], Term) or values[0] == "any" else key_name(values[0])
            return term("key", key, is_boolean=True)
        if opcode in _BUBBLES and not has_terms(values[1:]):
            blank = self.oracle.decide(term("blank", values[0], is_boolean=True))
            kind, text = "say" if "say" in opcode else "think", term("bubble", values[0])
            thread.machine.set_bubble(thread.actor, None if blank else (kind, text))  # type: ignore[arg-type]
            return sleep(thread, 1000 * values[1], ends_bubble=True) if values[1:] else None
        if opcode in _EFFECT_SETTERS:
            return self._set_effect(opcode, thread, values[0].lower(), values[1])
        return self._by_footprint(block, thread, values, context)

    def _set_effect(self, opcode: str, thread: Thread, name: str, amount: Any) -> None:
        actor = thread.actor
        if name in EFFECTS:
            effects: list[Any] = list(actor.effects)
            place = EFFECTS.index(name)
            if "change" not in opcode or isinstance(amount, Term) or amount != 0:
                effects[place] = self.oracle.term(opcode, name, amount, effects[place] if "change" in opcode else None)
            actor.effects = tuple(effects)
            thread.machine.redraw |= actor.visible

    def _by_footprint(self, block: Block, thread: Thread, values: list[Any], context: list[Any]) -> Any:
        """Each thing written is an unknown function of all that the block can read."""
        spec, actor, (reads, writes) = TABLE[block.opcode], thread.actor, footprint(block)
        is_reporter = spec.shape in ("reporter", "boolean", "hat")
        modelled = {*_LOOK, *_INPUTS, "canvas", "pen", "clock", "visible", "sprites"}
        senses_by_name = "sprites" in reads and (block.opcode not in _PLACES or has_terms(values))
        if (
            spec.yields
            or senses_by_name
            or not (reads | writes) <= modelled
            or not (is_reporter or block.opcode.startswith(("motion_", "looks_")))
        ):
            raise OutOfReachError(f"{block.opcode} acts on a value that depends on the input")
        if not is_reporter and (actor.is_stage or actor.pen.down or "style" in writes):
            raise OutOfReachError(f"{block.opcode} moves the stage or a pen by a value that depends on the input")
        if "pixels" in reads:
            self.sensings.of_pixels(block, thread, values)
            context = [*context, self._scene(block, thread, values)]
        own = _art(actor) if not reads.isdisjoint((*_LOOK, "pixels")) else None
        state = [self.stream if "random" in reads else None, self.origin if "timer" in reads else None]
        result = self.oracle.term(
            block.opcode, values, context, own, state, is_boolean=spec.shape in ("boolean", "hat")
        )
        if "random" in writes:
            self.stream = self.oracle.term("stream after", result)
        for name in writes.intersection(_LOOK):
            setattr(actor, name, self.oracle.term(f"{name} after", result))
        if spec.redraws != "never" and actor.visible and not thread.machine.redraw:
            # A turn by an infinite angle is ignored.
            turns_safely = "direction" not in writes or all(isinstance(v, float) and math.isfinite(v) for v in values)
            always = spec.redraws == "if visible" and turns_safely
            thread.machine.redraw = always or self.oracle.decide(self.oracle.term("redraws", result, is_boolean=True))
        return result if is_reporter else None

    def _scene(self, block: Block, thread: Thread, values: list[Any]) -> Any:
        """All that a block which reads pixels can depend on."""
        actor, machine = thread.actor, thread.machine
        if not actor.visible:
            raise OutOfReachError("a hidden sprite reads pixels, which depends on when it was last measured")
        has_menu = TABLE[block.opcode].slot("TOUCHINGOBJECTMENU") and not has_terms(values)
        if block.opcode == "motion_ifonedgebounce" or (has_menu and values[0] in ("_edge_", "_mouse_")):
            return _look(actor)
        if self.uses_pen:
            raise OutOfReachError("a block reads pixels that the pen may have drawn")
        layers = [layer for layer in machine.layers.drawn if isinstance(layer, Actor) and layer.visible]
        return [
            (other is actor, other.held, other.role.name, _art(other), _look(other))
            for other in (machine.stage, *layers)
        ]


def _context(opcode: str, thread: Thread, values: list[Any], posed: list[str]) -> dict[str, Any]:
    """The state on which a block depends, beside its operands."""
    actor = thread.actor
    if opcode == "data_changevariableby":
        return {"variable": thread.stores[values[0].store][values[0].name]}
    if opcode in _EFFECT_SETTERS and values[0].lower() in EFFECTS:
        return {"effect": actor.effects[EFFECTS.index(values[0].lower())]} if "change" in opcode else {}
    context = {name: getattr(actor, name) for name in posed}
    if opcode in _PLACES and not has_terms(values):
        goal = thread.machine.sprites.get(to_text(values[0]))
        context["goal"] = (goal.x, goal.y) if goal else None
    # The old direction stays only if the new one is not finite.
    if opcode == "motion_pointindirection" and _is_finite(values[0]):
        del context["direction"]
    if opcode == "motion_pointtowards" and not has_terms(values) and values[0] == "_mouse_":
        context["direction"] = None if _is_finite(actor.x) and _is_finite(actor.y) else actor.direction
    return context


def _is_finite(value: Any) -> bool:
    return value.span is not None if isinstance(value, Term) else math.isfinite(value)


def fence_of(actor: Actor) -> list[Any]:
    """All that decides where the fence stops a move to a given goal."""
    return [
        actor.x,
        actor.y,
        actor.direction,
        actor.style,
        actor.size,
        known_outline(actor) or (actor.costume, _art(actor)),
    ]


def _look(actor: Actor) -> list[Any]:
    return [getattr(actor, name) for name in _LOOK]


def _art(actor: Actor) -> str:
    return repr((actor.is_stage, [(costume.name, costume.picture) for costume in actor.role.target.costumes]))
