"""Ways of writing that seem to say the same: loops, motion, custom blocks, messages, data and code that seems dead."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from vid2prog.program import blocks as b
from vid2prog.program.model import Block, Project, Stack, Target
from vid2prog.refute.worlds import Trial
from vid2prog.runtime.world import World
from vid2prog_strategies.choices import Chooser
from vid2prog_strategies.recipe import Draft, Recipe, staged
from vid2prog_strategies.scene import HATS, fragments, little_project
from vid2prog_strategies.specimens import DIE, EXTRAS, LEAD, TICK, TICKS, V, W

_FLAG, _STEP, _TURN = b.when_flag(), b.change_x(10), b.turn_right(15)
_SMALL, _KEY, _COIN = b.less(V, 3), b.key_pressed("a"), b.less(DIE, 500)
_BUMP, _N = b.change_variable("v", 5), b.parameter("n")
_CLONE = b.create_clone("_myself_")


class Idiom(NamedTuple):
    left: Sequence[Block]
    right: Sequence[Block]
    left_scripts: Sequence[Stack] = ()
    right_scripts: Sequence[Stack] = ()


def _both(left: Sequence[Block], right: Sequence[Block], *scripts: Stack) -> Idiom:
    return Idiom(left, right, scripts, scripts)


def _defined(call: Sequence[Block], left: Stack, right: Stack) -> Idiom:
    return Idiom(call, call, [left], [right])


def _inlined(name: str, call: Sequence[Block], inline: Sequence[Block], definition: Stack) -> dict[str, Idiom]:
    """An inliner may keep the definition or drop it."""
    return {
        f"inline/{name}": _both(call, inline, definition),
        f"inline/{name}/dropped": Idiom(call, inline, [definition]),
    }


_WALK = b.repeat(3, _STEP)
_DESCEND = (b.if_(b.greater(_N, 0), _STEP, b.call("go %s", b.subtract(_N, 1))),)
_IDIOMS: dict[str, Idiom] = {
    "loops/fused": Idiom([_WALK, b.repeat(3, _TURN)], [b.repeat(3, _STEP, _TURN)]),
    "loops/flattened": Idiom([b.repeat(2, _WALK)], [b.repeat(6, _STEP)]),
    "loops/multiplied": Idiom([_WALK], [b.change_x(30)]),
    "loops/counted": Idiom([b.repeat(3, TICK)], [b.change_variable("ticks", 3)]),
    "loops/peeled": Idiom([_WALK], [_STEP, b.repeat(2, _STEP)]),
    "loops/doubled-body": Idiom([b.repeat(4, _STEP)], [b.repeat(2, _STEP, _STEP)]),
    "loops/forever-doubled": Idiom([b.forever(_STEP)], [b.forever(_STEP, _STEP)]),
    "loops/forever-rotated": Idiom([b.forever(_STEP, _TURN)], [_STEP, b.forever(_TURN, _STEP)]),
    "loops/count-read-once": Idiom(
        [b.set_variable("v", 3), b.repeat(V, b.change_variable("v", -1), _STEP)],
        [b.set_variable("v", 3), b.for_each("w", V, b.change_variable("v", -1), _STEP)],
    ),
    "loops/count-truncated": Idiom([b.repeat(2.5, _STEP)], [b.repeat(2, _STEP)]),
    "loops/count-rounded-up": Idiom([b.repeat(2.2, _STEP)], [b.repeat(3, _STEP)]),
    "loops/unswitched": Idiom([b.forever(b.if_(_KEY, _STEP))], [b.if_(_KEY, b.forever(_STEP))]),
    "loops/until-as-guard": Idiom([b.repeat_until(_KEY, _STEP)], [b.forever(b.if_(b.not_(_KEY), _STEP))]),
    "loops/polling-as-hat": Idiom([], [], [(_FLAG, b.forever(b.if_(_KEY, _STEP)))], [(b.when_key("a"), _STEP)]),
    "loops/wait-until-as-if": Idiom([b.wait_until(_KEY), _STEP], [b.if_(_KEY, _STEP)]),
    "loops/wait-until-nothing": Idiom([b.wait_until(None), _STEP], [_STEP]),
    "loops/wait-zero-beside-mover": _both([b.forever(_STEP, b.wait(0))], [b.forever(_STEP)], (_FLAG, b.forever(_TURN))),
    "loops/wait-as-repeat": Idiom([b.wait(0.1), _STEP], [b.repeat(3), _STEP]),
    "loops/tiny-wait": Idiom([b.wait(0.01), _STEP], [_STEP]),
    "loops/waits-in-a-frame": Idiom([b.wait(0.04), _STEP], [b.wait(0.03), _STEP]),
    "loops/write-after-sleep": Idiom([b.forever(TICK, b.set_volume(50), b.set_variable("unused", 1))], [b.forever(TICK, b.set_volume(50))]),
    "guards/joined": Idiom([b.if_(_SMALL, _BUMP), b.if_(_SMALL, _STEP)], [b.if_(_SMALL, _BUMP, _STEP)]),
    "guards/as-else": Idiom([b.if_(_SMALL, _BUMP), b.if_(b.not_(_SMALL), _STEP)], [b.if_else(_SMALL, [_BUMP], [_STEP])]),
    "guards/nested-draw": Idiom([b.if_(_SMALL, b.if_(_COIN, _STEP))], [b.if_(b.and_(_SMALL, _COIN), _STEP)]),
    "guards/same-branches-draw": Idiom([b.if_else(_COIN, [_STEP], [_STEP])], [_STEP]),
    "guards/common-start": Idiom([b.if_else(_SMALL, [_BUMP, _STEP], [_BUMP, _TURN])], [_BUMP, b.if_else(_SMALL, [_STEP], [_TURN])]),
    "guards/empty-is-true": Idiom([b.if_(None, _STEP)], [_STEP]),
    "guards/empty-then": Idiom([b.if_else(_SMALL, [], [_STEP])], [b.if_(_SMALL, _STEP)]),
    "motion/move-as-change-x": Idiom([b.move(10)], [_STEP]),
    "motion/glide-as-repeat": Idiom([b.glide(0.1, 30, 0)], [_WALK]),
    "motion/glide-as-wait": Idiom([b.glide(0.1, 30, 0)], [b.wait(0.1), b.go_to_xy(30, 0)]),
    "motion/there-and-back": Idiom([b.change_x(400), b.change_x(-400)], []),
    "motion/steps-there-and-back": Idiom([b.move(400), b.move(-400)], []),
    "motion/turns-cancel": Idiom([_TURN, b.turn_left(15)], []),
    "motion/full-turn": Idiom([b.turn_right(360)], []),
    "motion/set-then-change": Idiom([b.set_x(400), b.change_x(-100)], [b.set_x(300)]),
    "motion/set-to-itself": Idiom([b.set_x(b.x_position())], []),
    "motion/as-saved": Idiom([b.point_in_direction(90)], []),
    "motion/half-turn": Idiom([b.point_in_direction(-90)], [b.point_in_direction(90)]),
    "looks/size-as-saved": Idiom([b.set_size(100)], []),
    "looks/size-set-then-changed": Idiom([b.set_size(1), b.change_size(20)], [b.set_size(21)]),
    "looks/ghost-set-then-changed": Idiom([b.set_effect("GHOST", 150), b.change_effect("GHOST", -60)], [b.set_effect("GHOST", 90)]),
    "looks/ghost-as-hide": Idiom([b.set_effect("GHOST", 100), b.say("boo")], [b.hide(), b.say("boo")]),
    "looks/hide-and-show": Idiom([b.hide(), b.show()], []),
    "looks/show-and-hide": Idiom([b.show(), b.hide()], [b.hide()]),
    "looks/moves-while-hidden": Idiom([b.hide(), _STEP, b.show()], [b.hide(), b.show()]),
    "looks/say-for-as-wait": Idiom([b.say_for("hi", 0.1)], [b.say("hi"), b.wait(0.1)]),
    "looks/costume-cycle": Idiom([b.next_costume()], [b.switch_costume("costume2")]),
    "data/set-as-change": Idiom([b.set_variable("v", b.join(V, 1))], [b.change_variable("v", 1)]),
    "data/set-then-change": Idiom([b.set_variable("v", 0.1), b.change_variable("v", 0.2)], [b.set_variable("v", 0.3)]),
    "data/changes-merged": Idiom([b.change_variable("ticks", 0.1), b.change_variable("ticks", 0.2)], [b.change_variable("ticks", 0.3)]),
    "data/there-and-back": Idiom([b.change_variable("v", 1), b.change_variable("v", -1)], []),
    "data/copy-propagated": Idiom([b.set_variable("w", V), _BUMP, b.say(W)], [b.set_variable("w", V), _BUMP, b.say(V)]),
    "data/constant-across-yield": _both(
        [b.set_variable("v", 1), b.wait(0), b.say(V)], [b.set_variable("v", 1), b.wait(0), b.say(1)], (_FLAG, b.forever(_BUMP))
    ),
    "data/constant-into-loop": Idiom([b.set_variable("v", 1), b.repeat(3, b.change_x(V), _BUMP)], [b.set_variable("v", 1), b.repeat(3, b.change_x(1), _BUMP)]),
    "data/draw-shared": Idiom([b.set_x(DIE), b.say(DIE)], [b.set_variable("u", DIE), b.set_x(b.variable("u")), b.say(b.variable("u"))]),
    "data/draw-repeated": Idiom([b.change_x(b.random(1, 99))] * 2, [b.change_x(b.random(1, 99))]),
    "data/variables-merged": Idiom([b.set_variable("v", 1), b.set_variable("w", 2), b.say(V)], [b.set_variable("v", 1), b.set_variable("v", 2), b.say(V)]),
    "data/add-and-delete": Idiom([b.add_to_list("x", "items"), b.delete_item(1, "items")], []),
    "data/add-as-insert": Idiom([b.add_to_list("x", "items")], [b.insert_item("x", 1, "items")]),
    "calls/warp": _defined([b.call("go")], (b.define("go"), _WALK), (b.define("go", warp=True), _WALK)),
    "calls/warp-inherited": Idiom(
        [b.call("outer")], [b.call("outer")],
        *([(b.define("outer", warp=warp), b.call("go")), (b.define("go"), _WALK)] for warp in (False, True)),
    ),
    "calls/warp-recursion": _defined([b.call("go %s", 3)], (b.define("go %s", "n"), *_DESCEND), (b.define("go %s", "n", warp=True), *_DESCEND)),
    "calls/argument": _both([b.call("go %s", 10)], [b.call("go %s", 20)], (b.define("go %s", "n"), b.change_x(_N))),
    "calls/boolean-argument": _both([b.call("go %b", _SMALL)], [b.call("go %b", b.not_(_SMALL))], (b.define("go %b", "p"), b.if_(b.boolean_parameter("p"), _STEP))),
    "calls/arguments-swapped": _both([b.call("go %s %s", 10, 20)], [b.call("go %s %s", 20, 10)], (b.define("go %s %s", "n", "m"), b.change_x(_N))),
    "calls/parameters-swapped": _defined([b.call("go %s %s", 10, 20)], *((b.define("go %s %s", *names), b.change_x(_N)) for names in ("nm", "mn"))),
    "calls/other-parameter": _defined([b.call("go %s %s", 10, 20)], *((b.define("go %s %s", "n", "m"), b.change_x(b.parameter(n))) for n in "nm")),
    "calls/other-block": _both([b.call("go")], [b.call("spin")], (b.define("go"), _STEP), (b.define("spin"), _TURN)),
    "calls/label-case": _both([b.call("go")], [b.call("Go")], (b.define("go"), _STEP), (b.define("Go"), _TURN)),
    "calls/deleted": _both([b.call("go")], [], (b.define("go"), _STEP)),
    "calls/unused-argument-draws": _both([b.call("go %s", DIE)], [b.call("go %s", 0)], (b.define("go %s", "n"), _STEP)),
    "calls/first-definition-wins": Idiom([b.call("go")], [b.call("go")], *([(b.define("go"), x), (b.define("go"), y)] for x, y in ((_STEP, _TURN), (_TURN, _STEP)))),
    **_inlined("warp", [b.call("go")], [_WALK], (b.define("go", warp=True), _WALK)),
    **_inlined("stop", [b.call("go"), _TURN], [b.if_(_SMALL, b.stop("this script")), _TURN], (b.define("go"), b.if_(_SMALL, b.stop("this script")))),
    **_inlined("final-stop", [b.call("go")], [_STEP, b.stop("this script")], (b.define("go"), _STEP, b.stop("this script"))),
    **_inlined("by-name", [b.call("go %s", V)], [_BUMP, b.say(V)], (b.define("go %s", "n"), _BUMP, b.say(_N))),
    **_inlined("draw-twice", [b.call("go %s", DIE)], [b.set_x(DIE), b.say(DIE)], (b.define("go %s", "n"), b.set_x(_N), b.say(_N))),
    **_inlined("draw-never", [b.call("go %s", DIE)], [_STEP], (b.define("go %s", "n"), _STEP)),
    **_inlined("recursion", [b.call("go %s", 3)], [_STEP] * 3, (b.define("go %s", "n"), *_DESCEND)),
    "messages/inlined": _both([b.broadcast("hop"), b.set_x(0)], [_STEP, b.set_x(0)], (b.when_received("hop"), _STEP)),
    "messages/awaited-inlined": _both([b.broadcast_and_wait("hop"), _TURN], [_STEP, _TURN], (b.when_received("hop"), _STEP)),
    "messages/sent-twice": _both([b.broadcast("hop")] * 2, [_STEP, b.broadcast("hop")], (b.when_received("hop"), _STEP)),
    "messages/computed-renamed": Idiom(*[[b.broadcast(b.join("h", "op"))]] * 2, *([(b.when_received(name), _STEP)] for name in ("hop", "skip"))),
    "messages/case-renamed": Idiom([b.broadcast("Hop")], [b.broadcast("skip")], *[[(b.when_received("hop"), _STEP)]] * 2),
    "messages/merged": Idiom([b.broadcast("hop")], [b.broadcast("hop")], *([(b.when_received("hop"), _STEP), (b.when_received(n), _TURN)] for n in ("skip", "hop"))),
    "scripts/joined": Idiom([], [], [(_FLAG, _WALK), (_FLAG, _TURN)], [(_FLAG, _WALK, _TURN)]),
    "scripts/loops-joined": Idiom([], [], [(_FLAG, b.forever(_STEP, b.wait(0.1))), (_FLAG, b.forever(_TURN))], [(_FLAG, b.forever(_STEP, b.wait(0.1), _TURN))]),
    "scripts/final-stop-all": _both([_STEP, b.stop("all")], [_STEP], (_FLAG, b.forever(_TURN))),
    "scripts/final-stop-in-loop": Idiom([b.forever(_STEP, b.stop("this script"))], [b.forever(_STEP)]),
    "scripts/final-wait-is-awaited": _defined([b.broadcast_and_wait("hop"), _TURN], (b.when_received("hop"), TICK, b.wait(0.1)), (b.when_received("hop"), TICK)),
    "scripts/final-stop-of-others": _both([b.stop("other scripts in sprite")], [b.stop("this script")], (_FLAG, b.forever(_TURN))),
    "scripts/stop-all-as-this": _both([b.stop("all")], [b.stop("this script")], (_FLAG, b.forever(_TURN))),
}  # fmt: skip

_HIDDEN = replace(EXTRAS[0], visible=False)
_UNUSED_DRAW = b.set_variable("unused", DIE)
_FILL = (b.define("fill", warp=True), b.repeat(300, _CLONE))
_COUNT = (b.forever(TICK),)
# What the lead does on camera, and the script of an unseen sprite that changes it all the same.
_UNSEEN: dict[str, tuple[Stack, Stack]] = {
    "waits": (_COUNT, (b.forever(b.wait(0)),)),
    "waits-once": (_COUNT, (b.wait(0.1),)),
    "stamps": (_COUNT, (b.forever(b.erase_all()),)),
    "draws": ((b.say(DIE),), (_UNUSED_DRAW,)),
    "jumps": ((b.say(DIE),), (b.go_to("_random_"),)),
    "picks-an-item": ((b.say(DIE),), (b.set_variable("unused", b.item("random", "items")),)),
    "is-followed": ((b.go_to("Ant"),), (_STEP,)),
    "is-faced": ((b.point_towards("Ant"),), (b.change_y(90),)),
    "is-measured": ((b.say(b.distance_to("Ant")),), (_STEP,)),
    "is-read": ((b.say(b.property_of("direction", "Ant")),), (_TURN,)),
    "is-read-by-computed-name": ((b.say(b.property_of("x position", b.join("A", "nt"))),), (_STEP,)),
    "writes-what-is-read-by-name": ((b.say(b.property_of("v", "_stage_")),), (_BUMP,)),
    "writes-a-list": ((b.say(b.list_length("items")),), (b.add_to_list(1, "items"),)),
    "stops-all": ((b.forever(_STEP),), (b.wait(0.1), b.stop("all"))),
    "resets-the-timer": ((b.forever(b.say(b.timer())),), (b.wait(0.1), b.reset_timer())),
    "sets-the-tempo": ((b.rest(0.25), _STEP), (b.set_tempo(240),)),
    "asks-first": ((b.ask("?"),), (b.ask("?"),)),
    "uses-up-clones": ((_CLONE,), (b.call("fill"),)),
    "takes-a-layer": ((b.change_layer("forward", 1),), (b.go_to_layer("front"),)),
    "clones-into-a-layer": ((b.change_layer("forward", 2),), (_CLONE,)),
}


def _idiom(idiom: Idiom, choose: Chooser) -> Draft:
    return fragments(choose, tuple(idiom.left), tuple(idiom.right), idiom.left_scripts, idiom.right_scripts)


def _unseen(seen: Stack, unseen: Stack, without_sprite: bool, choose: Chooser) -> Draft:
    hat = choose.pick(HATS)
    definitions = (_FILL,) if b.call("fill") in unseen else ()

    def cast(*sprites: Target) -> Project:
        # In front of the lead, so that its script starts first.
        project = little_project(
            (hat, *seen), cast=[replace(EXTRAS[1], name="Asp"), *sprites, EXTRAS[1]], shown=["ticks"]
        )
        return replace(project, sprites=project.sprites[1:])

    left = cast(replace(_HIDDEN, scripts=((hat, *unseen), *definitions)))
    right = cast() if without_sprite else cast(replace(_HIDDEN, scripts=definitions))
    return Draft(left, replace(right, stage=left.stage))


def _late(left: Stack, right: Stack, lead: Trial, choose: Chooser) -> Draft:
    """The two agree for a long while, or on most machines."""
    sprite = replace(LEAD, x=float(choose.between(0, 9)))
    first, second = (little_project((_FLAG, *body), lead=sprite, values={"ticks": 0.0}) for body in (left, right))
    return Draft(first, second, (lead,))


_SPIN = b.turn_right(7)
_LATE: dict[str, tuple[Stack, Stack, Trial]] = {
    "long-repeat-as-forever": ((b.repeat(100, _SPIN),), (b.forever(_SPIN),), (World(), 102)),
    "longer-repeat-as-forever": ((b.repeat(1000, _SPIN),), (b.forever(_SPIN),), (World(), 1002)),
    "long-repeats": ((b.repeat(300, _SPIN),), (b.repeat(301, _SPIN),), (World(), 302)),
    "counter-bounds": (*((b.forever(TICK, b.if_(b.less(TICKS, n), _SPIN)),) for n in (500, 501)), (World(), 502)),
    "repeat-as-counter": ((b.repeat(150, _SPIN),), (b.repeat_until(b.greater(TICKS, 150), TICK, _SPIN),), (World(), 152)),
    "fence": ((b.forever(b.change_x(2)),), (b.repeat(100, b.change_x(2)),), (World(), 102)),
    "fence-remembers": (
        (b.repeat(70, b.change_x(4)), b.repeat(5, b.change_x(-4))),
        (b.set_variable("ticks", b.x_position()), *(b.repeat(n, b.change_variable("ticks", d), b.set_x(TICKS)) for n, d in ((70, 4), (5, -4)))),
        (World(), 76),
    ),
    "drift": (*((b.forever(_SPIN, b.change_variable("ticks", step), b.if_(b.equals(TICKS, 100 * step), b.hide())),) for step in (0.1, 1)), (World(), 102)),
    "few-passes": ((b.repeat(40, TICK), _STEP), (b.repeat(20, TICK), _STEP), (World(passes=32), 3)),
    "many-passes": (*((b.repeat(n, TICK), _STEP) for n in (60, 90)), (World(passes=77), 3)),
}  # type: ignore[dict-item]  # fmt: skip


def recipes() -> Iterator[Recipe]:
    for name, idiom in _IDIOMS.items():
        yield staged(name, _idiom, idiom)
    for name, (seen, unseen) in _UNSEEN.items():
        yield staged(f"unseen-script/{name}", _unseen, seen, unseen, False)
    for name in ("waits", "draws", "uses-up-clones", "clones-into-a-layer"):
        yield staged(f"unseen-sprite/{name}", _unseen, *_UNSEEN[name], True)
    for name, case in _LATE.items():
        yield staged(f"late/{name}", _late, *case)
