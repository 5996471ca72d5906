"""What each axis sees of a machine whose state may hold terms."""

from collections.abc import Callable
from typing import Any

from vid2prog.prove.induction.terms import Term
from vid2prog.runtime.actor import Actor
from vid2prog.runtime.geometry import facing
from vid2prog.runtime.lens import Axis, project_axes
from vid2prog.runtime.machine import Machine
from vid2prog.runtime.trace import SpriteState, on_page


def _unsigned(*numbers: Any) -> list[Any]:
    return [number + 0.0 if isinstance(number, float) else number for number in numbers]


def _look(machine: Machine, sprite: SpriteState, is_stage: bool = False) -> Any:
    costumes = (
        machine.stage if is_stage or sprite.name not in machine.sprites else machine.sprites[sprite.name]
    ).role.target.costumes
    unknown_costume = isinstance(sprite.costume, Term)
    picture = [sprite.costume, *(c.picture for c in costumes)] if unknown_costume else costumes[sprite.costume].picture
    if isinstance(sprite.direction, Term) and sprite.rotation_style == "left-right":
        faces: Any = ("left-right", sprite.direction)
    else:
        faces = _unsigned(*facing(sprite.direction, sprite.rotation_style))
    return (
        "" if is_stage else sprite.name,
        picture,
        faces,
        _unsigned(sprite.x, sprite.y, sprite.size, *sprite.effects),
        sprite.bubble,
    )


def _drawn(machine: Machine) -> Any:
    layers = machine.layers.drawn
    speakers = [machine.stage, *(layer for layer in layers if isinstance(layer, Actor) and layer.visible)]
    shown = [
        _look(machine, layer.state()) if isinstance(layer, Actor) else speakers.index(layer.speaker)
        for layer in layers
        if not isinstance(layer, Actor) or layer.visible
    ]
    return _look(machine, machine.stage.state(), is_stage=True), shown


def _marks(machine: Machine) -> Any:
    return [_look(machine, mark) if isinstance(mark, SpriteState) else mark for mark in machine.canvas]


def as_shown(value: Any) -> Any:
    return value if isinstance(value, Term) else on_page(value)


def _monitors(machine: Machine) -> Any:
    return [
        (caption, gauge.monitor.reporter.opcode, gauge.monitor.layout, as_shown(value))
        for gauge, caption, value in machine.displays()
    ]


def _by_name(machine: Machine) -> list[Actor]:
    return sorted(machine.layers.running, key=lambda actor: (not actor.is_stage, actor.role.name, actor.clone))


def _poses(machine: Machine) -> Any:
    return [(str(a), _unsigned(a.x, a.y, a.direction, a.size), a.costume, a.visible) for a in _by_name(machine)[1:]]


def _data(machine: Machine) -> Any:
    return [
        (str(a), [[(name, store[name]) for name in sorted(store)] for store in (a.variables, a.lists)])
        for a in _by_name(machine)
    ]


Comparison = Callable[[Machine, Machine], bool]


def _same(*views: Callable[[Machine], Any]) -> Comparison:
    return lambda left, right: all(repr(view(left)) == repr(view(right)) for view in views)


look_alike = _same(_drawn)


def _same_ending(left: Machine, right: Machine) -> bool:
    ended = all(machine.is_idle() and not machine.interrupted for machine in (left, right))
    return _same(_marks)(left, right) and (not ended or _same(_drawn, _monitors)(left, right))


def comparisons(lens: str) -> dict[Axis, Comparison]:
    """Each says that two machines surely agree on its axis. There is none for the axis of steps."""
    by_axis = {
        Axis.ENDING: _same_ending,
        Axis.DRAWN: look_alike,
        Axis.MONITORS: _same(_monitors),
        Axis.POSES: _same(_poses),
        Axis.DATA: _same(_data),
        Axis.EVENTS: _same(lambda machine: machine.events),
        Axis.STEPS: lambda left, right: False,
    }
    return project_axes(by_axis, lens)
