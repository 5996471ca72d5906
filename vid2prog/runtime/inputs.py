"""Delivers a world's events to a machine."""

from vid2prog.program.blocks import EFFECTS
from vid2prog.runtime.actor import Actor
from vid2prog.runtime.behaviour.sensing import under_mouse
from vid2prog.runtime.devices import key_name
from vid2prog.runtime.machine import CLICK_HATS, Machine
from vid2prog.runtime.world import Event

_GHOST = EFFECTS.index("ghost")


def deliver(machine: Machine, event: Event) -> None:
    if event.key is not None:
        _key(machine, key_name(event.key), bool(event.down))
    if event.mouse is not None:
        machine.mouse.move(*event.mouse)
        if event.down is not None and event.down != machine.mouse.down:
            machine.mouse.down = event.down
            if machine.has_click_hats and abs(event.mouse[0]) < 240 and abs(event.mouse[1]) < 180:
                _click(machine, event.down)
    if event.answer is not None:
        _answer(machine, event.answer)
    if event.flag:
        machine.green_flag()


def _key(machine: Machine, key: str, down: bool) -> None:
    if down:
        machine.start_hats("event_whenkeypressed", key)
        machine.start_hats("event_whenkeypressed", "any")
        machine.keys.add(key)
    else:
        machine.keys.discard(key)


def _click(machine: Machine, down: bool) -> None:
    picked = machine.stage
    for layer in reversed(machine.layers.drawn):
        if not isinstance(layer, Actor):
            machine.rely_on("click near a bubble")
        elif layer.visible and layer.effects[_GHOST] < 100 and under_mouse(machine, layer):
            picked = layer
            break
    # A sprite that can be dragged counts as clicked when the button comes up.
    if picked.draggable != down:
        for hat in CLICK_HATS:
            machine.start_hats(hat, only=picked)


def _answer(machine: Machine, text: str) -> None:
    machine.answer = text
    if machine.questions:
        question = machine.questions.pop(0)
        if question.in_bubble:
            machine.set_bubble(question.thread.actor, None)
        question.thread.wake()
        machine.ask_next()
