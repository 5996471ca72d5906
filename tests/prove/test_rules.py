"""Each rule proves what it should, and each side condition stops what it should."""

import pytest

from vid2prog import Block, Event, World, check, project, sprite
from vid2prog import blocks as b
from vid2prog.program.art import default_costumes, silence, svg_costume
from vid2prog.program.build import PACER
from vid2prog.prove.certificate import Certificate
from vid2prog.prove.prover import prove
from vid2prog.refute.replay import replay
from vid2prog.runtime.lens import LENSES

FLAG, STEP = b.when_flag(), b.change_x(2)
A, B, T = b.variable("a"), b.variable("b"), b.variable("t")
TICK = b.change_variable("t", 1)
KEY = b.key_pressed("a")
DRAW = b.random(1, 99)


def cat(*scripts, shown=(), values=None, stage=(), **state):
    return project(sprite("Cat", *scripts, **state), shown=shown, variables=values, stage=stage)


def run(*blocks, **rest):
    return cat([FLAG, *blocks], **rest)


def counting(*blocks):
    return run(b.set_variable("t", 0), b.forever(TICK, *blocks), stage=[PACER])


def beside(hidden, *blocks):
    return project(sprite("Cat", [FLAG, *blocks]), sprite("Ghost", *hidden, visible=False))


def calling(call, hat, *body):
    return cat([FLAG, *call], [hat, *body])


CANONICAL = {
    "folding": (run(b.move(b.add("1", b.length_of("a")))), run(b.move("2.0"))),
    "a whole angle's sine": (run(b.move(b.math("sin", 30))), run(b.move(0.5))),
    "a variable that never changes": (run(b.move(A), values={"a": 4}), run(b.move(4))),
    "mirrored comparison": (
        run(b.wait_until(b.less(b.timer(), 3)), STEP),
        run(b.wait_until(b.greater(3, b.timer())), STEP),
    ),
    "De Morgan": (
        run(b.if_(b.not_(b.or_(KEY, b.mouse_down())), STEP)),
        run(b.if_(b.not_(b.mouse_down()), b.if_(b.not_(KEY), STEP))),
    ),
    "set to a sum": (run(b.set_variable("a", b.add(1, A)), shown=["a"]), run(b.change_variable("a", 1), shown=["a"])),
    "renaming": (
        cat([FLAG, b.set_variable("a", DRAW), b.broadcast("go")], [b.when_received("GO"), b.set_x(A)]),
        cat([b.when_received("run"), b.set_x(B)], [FLAG, b.set_variable("b", DRAW), b.broadcast("run")]),
    ),
    "renaming a recursive custom block": (
        calling([b.call("f %s", 1)], b.define("f %s", "n"), b.move(b.parameter("n")), b.call("f %s", 2)),
        calling([b.call("g %s", 1)], b.define("g %s", "m"), b.move(b.parameter("m")), b.call("g %s", 2)),
    ),
    "inlining": (
        calling([b.call("f %s", 7)], b.define("f %s", "n"), b.repeat(3, b.move(b.parameter("n")))),
        run(b.repeat(3, b.move(7))),
    ),
    "unreachable scripts": (
        cat([FLAG, STEP], [b.hide()], [b.when_received("never"), b.hide()], [b.when_cloned(), b.hide()]),
        run(STEP),
    ),
    "a counter that nothing sees": (
        run(b.forever(TICK, b.if_(b.greater(T, 9), b.set_variable("t", 0)), STEP)),
        run(b.forever(STEP)),
    ),
    "a draw that nothing follows": (run(b.set_variable("a", DRAW), STEP), run(STEP)),
    "a sprite that never shows": (beside([[FLAG, b.move(5)]], STEP), run(STEP)),
    "independent statements": (run(b.turn_right(DRAW), b.next_costume()), run(b.next_costume(), b.turn_right(DRAW))),
    "independent scripts": (
        cat([FLAG, b.forever(b.turn_right(5))], [FLAG, b.forever(b.change_effect("GHOST", DRAW))]),
        cat([FLAG, b.forever(b.change_effect("GHOST", DRAW))], [FLAG, b.forever(b.turn_right(5))]),
    ),
    "neighbouring scripts": (
        cat([FLAG, b.set_x(5)], [FLAG, b.forever(b.move(DRAW))], [FLAG, b.forever(b.turn_right(DRAW))]),
        run(b.set_x(5), b.forever(b.move(DRAW), b.turn_right(DRAW))),
    ),
    "an unknown block": (run(Block("ev3_beep"), b.move(b.add(1, 1))), run(Block("ev3_beep"), b.move(2))),
}
WAVE = b.set_y(b.multiply(40, b.math("sin", b.multiply(T, 10))))
FALL = b.change_y(T), b.change_variable("t", -1)


def beside_a_wave(*fall):
    faller = sprite("Ant", [FLAG, b.set_variable("t", 9), b.repeat(20, *fall)], variables={"t": 0})
    return project(faller, sprite("Bee", [FLAG, b.forever(TICK, WAVE)], variables={"t": 0}))


INDUCTIVE = {
    "a fall beside a wave that never ends": (beside_a_wave(*FALL, STEP), beside_a_wave(STEP, *FALL)),
    "repeat and a counter": (run(b.repeat(20, STEP)), counting(b.if_(b.less(T, 21), STEP))),
    "wait and a counter": (run(b.wait(1), b.hide()), counting(b.if_(b.equals(T, 31), b.hide()))),
    "a remainder": (
        run(b.forever(b.next_costume(), b.wait(0.1))),
        counting(b.if_(b.equals(b.mod(T, 3), 1), b.next_costume())),
    ),
    "one loop and two": (
        run(b.forever(b.move(3), b.bounce(), b.change_effect("COLOR", 1.1))),
        cat([FLAG, b.forever(b.move(3), b.bounce())], [FLAG, b.forever(b.change_effect("COLOR", 1.1))], stage=[PACER]),
    ),
    "motion while hidden": (
        run(b.show(), b.repeat(9, STEP), b.hide(), b.forever(STEP)),
        run(b.repeat(9, STEP), b.hide()),
    ),
    "a formula of a counter": (counting(WAVE), run(b.forever(b.change_variable("t", 1), WAVE))),
    "key-gated motion": (
        run(b.forever(b.if_(KEY, STEP), b.if_(b.key_pressed("w"), b.change_y(3)), b.next_costume())),
        cat(
            [FLAG, b.forever(b.if_(KEY, STEP), b.if_(b.key_pressed("w"), b.change_y(3)))],
            [FLAG, b.forever(b.next_costume())],
            stage=[PACER],
        ),
    ),
    "a key's hat": (cat([b.when_key("a"), b.repeat(2, STEP)]), cat([b.when_key("a"), b.for_each("t", 2, STEP)])),
    "steps along x and along y": (
        run(b.forever(b.if_(KEY, STEP), b.if_(b.key_pressed("w"), b.change_y(3)))),
        run(b.forever(b.if_(b.key_pressed("w"), b.change_y(3)), b.if_(KEY, b.move(2)))),
    ),
    "following the mouse": (
        run(b.forever(b.go_to("_mouse_")), x=9),
        run(b.forever(b.go_to_xy(b.mouse_x(), b.mouse_y()))),
    ),
    "the timer and a wait": (run(b.wait_until(b.greater(b.timer(), 1)), b.hide()), run(b.wait(0.99), b.hide())),
    "whole mouse coordinates": (
        run(b.forever(b.if_(b.greater(b.mouse_x(), 9), STEP))),
        run(b.forever(b.if_(b.not_(b.less(b.mouse_x(), 10)), STEP))),
    ),
    "one of less, equal and greater": (
        run(b.forever(b.if_(b.not_(b.less(b.mouse_x(), b.mouse_y())), STEP))),
        run(b.forever(b.if_(b.or_(b.greater(b.mouse_x(), b.mouse_y()), b.equals(b.mouse_y(), b.mouse_x())), STEP))),
    ),
    "erasing an empty stage": (run(b.erase_all(), b.pen_down(), b.move(50)), run(b.pen_down(), b.move(50))),
    "a clone family": (
        cat([FLAG, b.repeat(3, b.create_clone("_myself_"), b.wait(0.1))], [b.when_cloned(), b.forever(STEP)]),
        cat(
            [FLAG, b.repeat_until(b.equals(T, 3), b.create_clone("_myself_"), TICK, b.wait(0.1))],
            [b.when_cloned(), b.forever(b.move(2))],
        ),
    ),
}
MOVER = [FLAG, b.forever(b.change_y(1))]
EDGE = b.touching("_edge_")
DIFFERENT = {
    "a fall that slows sooner, beside a wave": (beside_a_wave(*FALL, STEP), beside_a_wave(STEP, *FALL[::-1])),
    "two writes": (run(b.set_x(1), b.set_x(2)), run(b.set_x(2), b.set_x(1))),
    "two draws": (run(b.set_x(DRAW), b.turn_right(DRAW)), run(b.turn_right(DRAW), b.set_x(DRAW))),
    "two draws in one block": (run(b.set_x(b.add(DRAW, b.random(1, 9)))), run(b.set_x(b.add(b.random(1, 9), DRAW)))),
    "the fence reads the size": (run(b.set_size(300), b.set_x(900)), run(b.set_x(900), b.set_size(300))),
    "a clone is a snapshot": (run(b.create_clone("_myself_"), STEP), run(STEP, b.create_clone("_myself_"))),
    "a draw that shifts the next": (run(b.set_variable("a", DRAW), b.set_x(DRAW)), run(b.set_x(DRAW))),
    "a guard's draw": (run(b.if_(b.less(DRAW, 5)), b.set_x(DRAW)), run(b.set_x(DRAW))),
    "racing scripts": (cat([FLAG, b.set_x(1)], [FLAG, b.set_x(2)]), cat([FLAG, b.set_x(2)], [FLAG, b.set_x(1)])),
    "a script that stops its neighbour": (
        cat([FLAG, b.stop("other scripts in sprite")], [FLAG, STEP]),
        cat([FLAG, STEP], [FLAG, b.stop("other scripts in sprite")]),
    ),
    "dead code after a sleep": (
        cat([FLAG, b.forever(STEP, b.set_volume(5), b.if_(b.equals(1, 2), b.hide()))], MOVER),
        cat([FLAG, b.forever(STEP, b.set_volume(5))], MOVER),
    ),
    "an empty receiver is waited for": (
        cat([FLAG, b.broadcast_and_wait("m"), STEP], [b.when_received("m")], MOVER),
        cat([FLAG, b.broadcast_and_wait("m"), STEP], MOVER),
    ),
    "warp": (
        calling([b.call("f")], b.define("f", warp=True), b.repeat(3, STEP)),
        run(b.repeat(3, STEP)),
    ),
    "by value": (
        calling([b.call("f %s", T)], b.define("f %s", "n"), TICK, b.set_x(b.parameter("n"))),
        run(TICK, b.set_x(T)),
    ),
    "stop only returns": (
        calling([b.call("f"), STEP], b.define("f"), b.if_(KEY, b.stop("this script"))),
        run(b.if_(KEY, b.stop("this script")), STEP),
    ),
    "a parameter's name, after a stop": tuple(
        cat(
            [FLAG, b.call("f %s", 99), b.set_x(DRAW)],
            [b.define("f %s", "n"), b.call("g %s", b.random(b.parameter("n"), 0))],
            [b.define("g %s", name), b.if_(b.less(b.timer(), 9), b.stop("this script"))],
        )
        for name in ("n", "m")
    ),
    "a shown name": (run(b.set_variable("a", 1), shown=["a"]), run(b.set_variable("b", 1), shown=["b"])),
    "a name that is read": (
        run(b.set_variable("a", 9), b.set_x(b.property_of("a", "_stage_"))),
        run(b.set_variable("b", 9), b.set_x(b.property_of("a", "_stage_"))),
    ),
    "a computed message": (
        cat([FLAG, b.broadcast(b.join("go", b.username()))], [b.when_received("go"), STEP]),
        cat([FLAG, b.broadcast(b.join("go", b.username()))], [b.when_received("run"), STEP]),
    ),
    "a hidden sprite that is sensed": (
        beside([[FLAG, b.set_y(40)]], b.set_x(b.distance_to("Ghost"))),
        beside([[FLAG, b.set_y(80)]], b.set_x(b.distance_to("Ghost"))),
    ),
    "text and number": (
        run(b.set_variable("a", "0.125"), b.say(A)),
        run(b.set_variable("a", b.divide(1, 8)), b.say(A)),
    ),
    "minus zero": (run(b.say(b.divide(1, b.multiply(0, -1)))), run(b.say(b.divide(1, 0)))),
    "a late parting": (counting(b.if_(b.equals(T, 5000), b.hide())), counting()),
    "the fence, at last": (run(b.forever(STEP)), run(b.repeat(100, STEP))),
    "float drift": (
        run(b.forever(b.change_variable("a", 0.1), b.if_(b.equals(A, 1), b.hide()), b.wait(0))),
        run(b.forever(b.change_variable("a", 1), b.if_(b.equals(A, 10), b.hide()), b.wait(0))),
    ),
    "the pass budget": (run(b.repeat(40, TICK), STEP), run(STEP)),
    "a larger pass budget": (run(b.repeat(200, TICK), STEP), run(b.repeat(199, TICK), STEP)),
    "two keys": (run(b.forever(b.if_(b.and_(KEY, b.key_pressed("z")), b.hide()))), run(b.forever())),
    "opposite keys at the fence": (
        run(b.forever(b.if_(KEY, STEP), b.if_(b.key_pressed("z"), b.change_x(-2))), x=240),
        run(b.forever(b.if_(b.key_pressed("z"), b.change_x(-2)), b.if_(KEY, STEP)), x=240),
    ),
    "the timer, a frame late": (run(b.wait_until(b.greater(b.timer(), 1)), b.hide()), run(b.wait(1.02), b.hide())),
    "a fraction of a mouse coordinate": (
        run(b.wait_until(b.greater(b.mouse_x(), 9.5)), STEP),
        run(b.wait_until(b.greater(b.mouse_x(), 10)), STEP),
    ),
    "one mouse column": (run(b.wait_until(b.equals(b.mouse_x(), 137)), b.hide()), run()),
    "another picture": (run(), run(costumes=default_costumes(1))),
    "erasing a mark": (run(b.stamp(), b.wait(0.1), b.erase_all()), run(b.stamp(), b.wait(0.1))),
    "a pen mark": (run(b.pen_down(), b.move(50)), run(b.move(50))),
}


@pytest.mark.parametrize(
    ("rule", "name"), [*(("canonical form", n) for n in CANONICAL), *(("induction over frames", n) for n in INDUCTIVE)]
)
def test_is_proved(rule, name):
    left, right = (CANONICAL | INDUCTIVE)[name]
    assert prove(left, right).rule == prove(right, left).rule == rule


@pytest.mark.parametrize("name", DIFFERENT)
def test_is_refuted_and_never_proved(name):
    left, right = DIFFERENT[name]
    assert not isinstance(prove(left, right), Certificate)
    assert check(left, right, seconds=120).verdict == "different"


@pytest.mark.parametrize("word", ["_edge_", "_mouse_"])
def test_a_colour_that_is_spelt_like_a_menus_word_is_still_sought_in_the_whole_scene(word):
    black = [svg_costume("black", 40, 40, '<rect width="40" height="40"/>')]

    def scene(x):
        visit = [b.when_key("a"), b.set_x(x), b.broadcast("look")], [b.when_received("leave"), b.set_x(-150)]
        look = [b.when_received("look"), b.if_(b.touching_colour(word), b.say("hit")), b.broadcast("leave")]
        return project(sprite("Box", *visit, costumes=black, x=-150), sprite("Cat", look, costumes=black))

    assert replay(scene(0), scene(150), World(inputs=(Event(2, "a", True),)), 3)
    assert not isinstance(prove(scene(0), scene(150)), Certificate)


@pytest.mark.parametrize("change", [b.set_sound_effect("PITCH", 120), b.stop_all_sounds(), b.start_sound("hush")])
def test_a_sound_that_is_waited_for_may_be_sped_up_or_stopped(change):
    left, right = (
        cat([FLAG, b.play_until_done("hush"), STEP], [FLAG, b.wait(0), *blocks], sounds=[silence()])
        for blocks in ([change], [])
    )
    assert "speed up or stop" in prove(left, right).reason


def test_nothing_moves_past_an_unknown_block():
    spell = Block("videoSensing_videoToggle")
    verdict = check(run(spell, b.set_variable("a", 1)), run(b.set_variable("a", 1), spell))
    assert verdict.verdict == "unknown"
    assert "videoSensing_videoToggle" in verdict.reason


def test_a_counter_past_the_work_limit_is_unknown_not_equivalent():
    assert "work limit" in prove(counting(b.if_(b.equals(T, 1e9), b.hide())), counting()).reason


@pytest.mark.parametrize(
    ("left", "right", "blind"),
    [
        (run(b.repeat(2, STEP)), run(b.change_x(4)), {"final"}),
        (run(b.say("hi")), run(), {"pose"}),
        (run(STEP, visible=False), run(visible=False), {"final", "camera"}),
        (run(TICK), run(b.change_variable("t", 2)), {"final", "camera", "pose"}),
        (cat([FLAG, b.broadcast("m")], [b.when_received("m")]), run(), {"final", "camera", "pose", "state"}),
        (run(b.set_x(1), b.set_x(2)), run(b.set_x(2)), {"final", "camera", "pose", "state", "causal"}),
        (run(b.move(b.add(1, 1))), run(b.move(2)), set(LENSES)),
    ],
)
def test_each_lens_sees_what_it_says(left, right, blind):
    verdicts = {lens: check(left, right, lens=lens).verdict for lens in LENSES}
    assert verdicts == {lens: "equivalent" if lens in blind else "different" for lens in LENSES}


def test_restarts_expose_a_missing_initialisation():
    initialised, saved = run(b.go_to_xy(0, 0), b.repeat(5, STEP)), run(b.repeat(5, STEP))
    assert check(initialised, saved).verdict == "equivalent"
    assert any(event.flag for event in check(initialised, saved, restarts=True).witness.world.inputs)
    assert check(initialised, run(b.go_to_xy(0, 0), b.repeat(5, b.move(2))), restarts=True).verdict == "equivalent"
