"""Looks blocks."""

import math

from vid2prog.program import blocks
from vid2prog.program.values import (
    Datum,
    clamp,
    code_units,
    from_code_units,
    is_blank,
    js_number,
    round_half_up,
    to_fixed,
    to_text,
    wrap,
)
from vid2prog.runtime.actor import Actor
from vid2prog.runtime.behaviour.control import await_threads
from vid2prog.runtime.behaviour.registry import does, sleep
from vid2prog.runtime.code import THROW
from vid2prog.runtime.geometry import size_limits
from vid2prog.runtime.machine import Thread
from vid2prog.runtime.thread import Awaited
from vid2prog.runtime.trace import NO_EFFECTS

_BUBBLE_LIMIT = 330
_EFFECT_PLACES = {name: i for i, name in enumerate(blocks.EFFECTS)}
EFFECT_LIMITS = {"ghost": (0.0, 100.0), "brightness": (-100.0, 100.0)}
SHAPE_EFFECTS = ("fisheye", "whirl", "pixelate", "mosaic")


def bubble_text(message: Datum) -> str:
    if isinstance(message, float) and abs(message) >= 0.01 and not message.is_integer():
        return to_fixed(message, 2)
    return from_code_units(code_units(to_text(message)[:_BUBBLE_LIMIT])[:_BUBBLE_LIMIT])


def _bubble(thread: Thread, kind: str, message: Datum, seconds: float | None = None) -> int | None:
    text = bubble_text(message)
    thread.machine.set_bubble(thread.actor, (kind, text) if text else None)
    return None if seconds is None else sleep(thread, 1000 * seconds, ends_bubble=True)


does(blocks.say, blocks.say_for)(lambda thread, *operands: _bubble(thread, "say", *operands))
does(blocks.think, blocks.think_for)(lambda thread, *operands: _bubble(thread, "think", *operands))
does(blocks.show)(lambda thread: _set_visible(thread, True))
does(blocks.hide)(lambda thread: _set_visible(thread, False))
does(blocks.size)(lambda thread: round_half_up(thread.actor.size))
does(blocks.costume)(lambda thread, part: _describe(thread.actor, part))
does(blocks.backdrop)(lambda thread, part: _describe(thread.machine.stage, part))
does(blocks.next_costume)(lambda thread: _wear(thread, thread.actor, thread.actor.costume + 1.0))


def _set_visible(thread: Thread, visible: bool) -> None:
    if not thread.actor.is_stage:
        thread.actor.visible = visible
        thread.machine.redraw |= visible
    thread.machine.place_bubble(thread.actor)


def _describe(actor: Actor, part: str) -> Datum:
    return actor.costume + 1.0 if part == "number" else actor.role.target.costumes[actor.costume].name


def _wear(thread: Thread, actor: Actor, index: float) -> None:
    count = len(actor.role.outlines)
    chosen = int(wrap(round_half_up(index), 0, count)) % count if math.isfinite(index) else 0
    actor.hull_known &= chosen == actor.costume
    actor.costume = chosen
    thread.machine.redraw |= actor.visible


def _switch(thread: Thread, actor: Actor, wanted: Datum, noun: str) -> None:
    """A number is a place; text is a name first, then a menu word, and only then a place."""
    count = len(actor.role.outlines)
    if isinstance(wanted, float):
        _wear(thread, actor, wanted - 1)
    elif (named := actor.role.costume_numbers.get(to_text(wanted))) is not None:
        _wear(thread, actor, float(named))
    elif wanted in (f"next {noun}", f"previous {noun}"):
        _wear(thread, actor, actor.costume + (1.0 if wanted == f"next {noun}" else -1.0))
    elif wanted == "random backdrop" and noun == "backdrop":
        if count > 1:
            drawn = math.floor(thread.machine.random() * (count - 1))
            _wear(thread, actor, float(drawn + (drawn >= actor.costume)))
    elif not (math.isnan(js_number(wanted)) or is_blank(wanted)):
        _wear(thread, actor, js_number(wanted) - 1)


@does(blocks.switch_costume)
def _switch_costume(thread: Thread, wanted: Datum) -> None:
    _switch(thread, thread.actor, wanted, "costume")


def _change_scene(thread: Thread, wanted: Datum) -> list[Thread]:
    stage = thread.machine.stage
    _switch(thread, stage, wanted, "backdrop")
    return thread.machine.start_hats("event_whenbackdropswitchesto", stage.role.target.costumes[stage.costume].name)


@does(blocks.switch_backdrop)
def _switch_backdrop(thread: Thread, wanted: Datum) -> None:
    _change_scene(thread, wanted)


@does(blocks.next_backdrop)
def _next_backdrop(thread: Thread) -> None:
    _change_scene(thread, thread.machine.stage.costume + 2.0)


@does(blocks.switch_backdrop_and_wait)
def _switch_backdrop_and_wait(thread: Thread, wanted: Datum) -> int | None:
    if thread.memo is None and (started := _change_scene(thread, wanted)):
        # In scratch-vm 5.0.300 this block raises an error whenever it starts a script. The player goes on.
        thread.memo = Awaited(tuple(started))
        return THROW
    return await_threads(thread, [])


@does(blocks.set_size)
def _set_size(thread: Thread, size: float) -> None:
    actor = thread.actor
    if actor.is_stage:
        return
    least, most = size_limits(actor.outline())
    if not actor.outline().exact and not 2 * least < size / 100 < most / 2:
        thread.machine.rely_on("size of a costume")
    actor.size = clamp(size / 100, least, most) * 100
    if thread.machine.on_doubt:
        sizes = (actor.size, *thread.machine.sizes.get(actor.role.name, ()))
        thread.machine.sizes[actor.role.name] = min(sizes), max(sizes)
    thread.machine.redraw |= actor.visible


@does(blocks.set_effect)
def _set_effect(thread: Thread, effect: str, value: float) -> None:
    actor, name = thread.actor, effect.lower()
    if (place := _EFFECT_PLACES.get(name)) is not None:
        value = clamp(value, *EFFECT_LIMITS[name]) if name in EFFECT_LIMITS else value
        actor.effects = (*actor.effects[:place], value, *actor.effects[place + 1 :])
        actor.hull_known &= name not in SHAPE_EFFECTS
        thread.machine.redraw |= actor.visible


@does(blocks.change_effect)
def _change_effect(thread: Thread, effect: str, amount: float) -> None:
    if (place := _EFFECT_PLACES.get(effect.lower())) is not None:
        _set_effect(thread, effect, amount + thread.actor.effects[place])


@does(blocks.clear_effects)
def _clear_effects(thread: Thread) -> None:
    thread.actor.effects, thread.actor.hull_known = NO_EFFECTS, False
    thread.machine.redraw |= thread.actor.visible


@does(blocks.go_to_layer)
def _go_to_layer(thread: Thread, end: str) -> None:
    _change_layer(thread, "forward" if end == "front" else "backward", math.inf)


@does(blocks.change_layer)
def _change_layer(thread: Thread, way: str, places: float) -> None:
    if not thread.actor.is_stage:
        thread.machine.layers.shift(thread.actor, places if way == "forward" else -places)


does(blocks.change_size)(lambda thread, amount: _set_size(thread, thread.actor.size + amount))
