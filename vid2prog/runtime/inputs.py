"""Delivers a world's events to a machine."""

from vid2prog.program.blocks import EFFECTS
from vid2prog.program.outside import loudness_near
from vid2prog.runtime.actor import Actor, Bubble
from vid2prog.runtime.behaviour.motion import put
from vid2prog.runtime.behaviour.sensing import covers
from vid2prog.runtime.devices import key_name
from vid2prog.runtime.machine import CLICK_HATS, Grip, Machine
from vid2prog.runtime.senses import Reading
from vid2prog.runtime.world import Event

_GHOST = EFFECTS.index("ghost")


def deliver(machine: Machine, event: Event) -> None:
    if event.key is not None:
        _key(machine, key_name(event.key), bool(event.down))
    if event.mouse is not None:
        _point(machine, *event.mouse, event.down)
    if event.grab and machine.grip is None:
        _grab(machine)
    if event.slider is not None and event.value is not None:
        _slide(machine, event.slider, float(event.value))
    if event.loudness is not None:
        machine.microphone = machine.microphone._replace(level=loudness_near(event.loudness))
    if event.answer is not None:
        _answer(machine, event.answer)
    if event.stop:
        machine.stop_button()
    if event.flag:
        machine.green_flag()


def _key(machine: Machine, key: str, down: bool) -> None:
    if down:
        machine.start_hats("event_whenkeypressed", key)
        machine.start_hats("event_whenkeypressed", "any")
        machine.keys.add(key)
    else:
        machine.keys.discard(key)


def _point(machine: Machine, x: float, y: float, down: bool | None) -> None:
    grip = machine.grip
    machine.mouse.move(x, y)
    if grip:
        put(machine, grip.actor, x + grip.dx, y + grip.dy)
        if down is False:
            machine.let_go(grip.actor)
            machine.grip = None
    if down is not None and down != machine.mouse.down:
        machine.mouse.down = down
        if machine.has_click_hats and not grip and abs(x) < 240 and abs(y) < 180:
            _click(machine, down)


def _under_pointer(machine: Machine) -> Actor:
    x, y = machine.mouse.at
    for layer in reversed(machine.layers.drawn):
        if not isinstance(layer, Actor):
            if layer.may_cover(x, y) and _takes_click(machine, layer, x, y):
                break
        elif layer.visible and layer.effects[_GHOST] < 100 and covers(machine, layer, x, y):
            return layer
    return machine.stage


def _takes_click(machine: Machine, bubble: Bubble, x: float, y: float) -> bool:
    """Its size depends on the fonts, so it never surely does. The stage gets a click on a bubble."""
    use, speaker = "click near a bubble", bubble.speaker
    if not machine.on_doubt or speaker.is_stage:
        machine.rely_on(use)
        return False
    return machine.sense(
        use,
        lambda senses, reading: (
            reading is Reading.THICK and bubble.may_cover(x, y, senses.hull(speaker, Reading.THIN).top)
        ),
        lambda: (x, y, speaker.look(), speaker.bubble),
    )


def _click(machine: Machine, down: bool) -> None:
    picked = _under_pointer(machine)
    # A sprite that can be dragged counts as clicked when the button comes up.
    if picked.draggable != down:
        for hat in CLICK_HATS:
            machine.start_hats(hat, only=picked)


def _grab(machine: Machine) -> None:
    if any(actor.draggable for actor in machine.layers.running) and (picked := _under_pointer(machine)).draggable:
        x, y = machine.mouse.at
        machine.take_hold(picked)
        machine.grip = Grip(picked, picked.x - x, picked.y - y)


def _slide(machine: Machine, label: str, value: float) -> None:
    for gauge, caption, _ in machine.displays():
        if gauge.slider and caption == label:
            gauge.owner(machine).variables[gauge.name] = gauge.slider.settle(value)
            return


def _answer(machine: Machine, text: str) -> None:
    machine.answer = text
    if machine.questions:
        question = machine.questions.pop(0)
        if question.in_bubble:
            machine.set_bubble(question.thread.actor, None)
        question.thread.wake()
        machine.ask_next()
