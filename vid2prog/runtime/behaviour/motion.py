"""Motion blocks."""

import math

from vid2prog.program import blocks
from vid2prog.program.values import Datum, round_half_up, to_text, wrap
from vid2prog.runtime.actor import Actor
from vid2prog.runtime.behaviour.registry import does
from vid2prog.runtime.behaviour.sensing import COSTUME_SIZE, at_edges, knows_size, position_of
from vid2prog.runtime.code import IDLE, POLL
from vid2prog.runtime.geometry import HALF_HEIGHT, HALF_WIDTH, Bounds, clear_of_fence, fenced
from vid2prog.runtime.machine import Machine, Thread
from vid2prog.runtime.thread import Timed
from vid2prog.runtime.trace import Stroke

# After a bounce, at least this much of the heading points away from the edge.
_LEAST_REBOUND = 0.2
# A drawing without a stated size is measured to within a hundredth of this, in pixels.
_MEASURING_ERROR = 0.01


def put(machine: Machine, actor: Actor, x: float, y: float) -> None:
    """Moves a sprite as far as the fence allows."""
    shape = actor.shape()
    if not clear_of_fence(shape, x, y):
        if not actor.outline().exact and not (knows_size(machine, actor) and _is_fenced_alike(actor, x, y)):
            machine.rely_on(COSTUME_SIZE)
        x, y = fenced(shape, (actor.x, actor.y), (x, y))
    actor.x, actor.y = x, y


def _is_fenced_alike(actor: Actor, x: float, y: float) -> bool:
    """Whether the fence acts the same on a costume that is measured a little larger or smaller."""
    shape, error = actor.shape(), _MEASURING_ERROR * abs(actor.size) / 100
    sizes = (
        shape._replace(half_width=shape.half_width + d, half_height=shape.half_height + d) for d in (-error, error)
    )
    return len({fenced(size, (actor.x, actor.y), (x, y)) for size in sizes}) == 1


@does(blocks.go_to_xy)
def _place(thread: Thread, x: float, y: float) -> None:
    actor = thread.actor
    if actor.is_stage or actor.held:
        return
    from_x, from_y = actor.x, actor.y
    put(thread.machine, actor, x, y)
    if actor.pen.down:
        thread.machine.mark(Stroke(from_x, from_y, actor.x, actor.y, actor.pen.ink, actor.pen.width))
    if actor.visible:
        thread.machine.redraw = True


@does(blocks.point_in_direction)
def _point(thread: Thread, direction: float) -> None:
    actor = thread.actor
    if not actor.is_stage and math.isfinite(direction):
        actor.direction = wrap(direction, -179, 360)
        thread.machine.redraw |= actor.visible


does(blocks.change_x)(lambda thread, dx: _place(thread, thread.actor.x + dx, thread.actor.y))
does(blocks.change_y)(lambda thread, dy: _place(thread, thread.actor.x, thread.actor.y + dy))
does(blocks.set_x)(lambda thread, x: _place(thread, x, thread.actor.y))
does(blocks.set_y)(lambda thread, y: _place(thread, thread.actor.x, y))
does(blocks.turn_right)(lambda thread, degrees: _point(thread, thread.actor.direction + degrees))
does(blocks.turn_left)(lambda thread, degrees: _point(thread, thread.actor.direction - degrees))
does(blocks.x_position)(lambda thread: _tidy(thread.actor.x))
does(blocks.y_position)(lambda thread: _tidy(thread.actor.y))
does(blocks.direction)(lambda thread: thread.actor.direction)


def _tidy(coordinate: float) -> float:
    whole = round_half_up(coordinate)
    return whole if abs(coordinate - whole) < 1e-9 else coordinate


def _heading(direction: float) -> tuple[float, float]:
    radians = (90 - direction) * math.pi / 180
    return math.cos(radians), math.sin(radians)


@does(blocks.move)
def _move(thread: Thread, steps: float) -> None:
    dx, dy = _heading(thread.actor.direction)
    _place(thread, thread.actor.x + steps * dx, thread.actor.y + steps * dy)


def _destination(thread: Thread, name: Datum) -> tuple[float, float] | None:
    if name == "_random_":
        draw = thread.machine.random
        return round_half_up(480 * (draw() - 0.5)), round_half_up(360 * (draw() - 0.5))
    return position_of(thread.machine, to_text(name))


@does(blocks.go_to)
def _go_to(thread: Thread, name: Datum) -> None:
    if goal := _destination(thread, name):
        _place(thread, *goal)


@does(blocks.point_towards)
def _point_towards(thread: Thread, name: Datum) -> None:
    if name == "_random_":
        _point(thread, round_half_up(thread.machine.random() * 360) - 180)
    elif goal := position_of(thread.machine, to_text(name)):
        _point(thread, 90 - math.atan2(goal[1] - thread.actor.y, goal[0] - thread.actor.x) * 180 / math.pi)


@does(blocks.glide)
def _glide(thread: Thread, seconds: float, x: float, y: float) -> int | None:
    actor, now = thread.actor, thread.machine.now
    before = (actor.x, actor.y)
    if not isinstance(thread.memo, Timed):
        if seconds > 0:
            thread.memo = Timed(now, seconds * 1000, (*before, x, y))
            return POLL
        _place(thread, x, y)
        return None
    start, milliseconds, (x0, y0, x1, y1) = thread.memo
    if now - start >= milliseconds:
        thread.memo = None
        _place(thread, x1, y1)
        return None
    share = (now - start) / milliseconds
    _place(thread, x0 + share * (x1 - x0), y0 + share * (y1 - y0))
    return IDLE if (actor.x, actor.y) == before else POLL


@does(blocks.glide_to)
def _glide_to(thread: Thread, seconds: float, name: Datum) -> int | None:
    if goal := _destination(thread, name):
        return _glide(thread, seconds, *goal)
    thread.memo = None
    return None


def _edge_met(box: Bounds) -> str | None:
    met = {
        "left": box.left <= -HALF_WIDTH,
        "top": box.top >= HALF_HEIGHT,
        "right": box.right >= HALF_WIDTH,
        "bottom": box.bottom <= -HALF_HEIGHT,
    }
    return next(filter(met.get, met), None)


def _push_onto_stage(box: Bounds) -> tuple[float, float]:
    return (
        max(0.0, -HALF_WIDTH - box.left) + min(0.0, HALF_WIDTH - box.right),
        min(0.0, HALF_HEIGHT - box.top) + max(0.0, -HALF_HEIGHT - box.bottom),
    )


@does(blocks.bounce)
def _bounce(thread: Thread) -> None:
    actor = thread.actor
    edge = at_edges(thread.machine, actor, "if on edge, bounce", _edge_met)
    if edge is None:
        return
    dx, dy = _heading(actor.direction)
    if edge in ("left", "right"):
        dx = max(_LEAST_REBOUND, abs(dx)) * (1 if edge == "left" else -1)
    else:
        dy = max(_LEAST_REBOUND, abs(dy)) * (1 if edge == "bottom" else -1)
    _point(thread, math.atan2(-dy, dx) * 180 / math.pi + 90)
    push_x, push_y = at_edges(thread.machine, actor, "if on edge, bounce", _push_onto_stage)
    _place(thread, actor.x + push_x, actor.y + push_y)


@does(blocks.set_rotation_style)
def _set_rotation_style(thread: Thread, style: str) -> None:
    if style in blocks.ROTATION_STYLES:
        thread.actor.style = style
    thread.machine.redraw |= thread.actor.visible
