"""When a thread yields, sleeps and resumes. Each expectation is checked on Scratch too, where it is installed."""

from dataclasses import replace

import pytest

from vid2prog import World, project, sprite, trace
from vid2prog import blocks as b
from vid2prog.program.art import default_backdrops, silence
from vid2prog.program.model import Monitor
from vid2prog.runtime.run import Run

FLAG, STEP, SLEEP = b.when_flag(), b.change_x(1), b.set_volume(5)
PACER = [FLAG, b.forever(b.change_y(0))]
YES, NO, N = b.equals(1, 1), b.equals(1, 2), b.variable("n")
COUNTER = [FLAG, b.forever(b.change_variable("n", 1))]
NESTINGS = {
    "if": lambda *body: b.if_(YES, *body),
    "else": lambda *body: b.if_else(NO, [b.hide()], body),
    "repeat": lambda *body: b.repeat(1, *body),
    "all at once": lambda *body: b.all_at_once(*body),
}


def cat(*scripts, **state):
    return project(sprite("Cat", *scripts, **state))


def calling(*body, warp=False, after=()):
    return cat([FLAG, b.call("f"), *after], [b.define("f", warp=warp), *body])


def recursing(nesting, depth):
    again = b.call("f")
    for _ in range(depth):
        again = nesting(again)
    return calling(STEP, b.if_(b.greater(b.x_position(), 2), b.stop("this script")), again)


def through(others):
    """Recursion by way of that many other custom blocks."""
    links = [[b.define(f"f{n}"), b.call(f"f{n + 1}" if n < others else "f0")] for n in range(1, others + 1)]
    return cat(
        [FLAG, b.call("f0")],
        [b.define("f0"), STEP, b.if_(b.greater(b.x_position(), 2), b.stop("all")), b.call("f1")],
        *links,
    )


def passes_beside(*blocks, **state):
    """The stage counts passes into the sprite's x, a frame later."""
    show = [FLAG, b.wait_until(b.greater(b.timer(), 0.05)), b.set_x(N), b.stop("all")]
    return project(sprite("Cat", [FLAG, *blocks], show, **state), stage=[COUNTER])


NINE = b.repeat(9, STEP)
XS = {
    **{f"recursion in five of {name} yields": (recursing(each, 4), [1, 2]) for name, each in NESTINGS.items()},
    **{f"recursion in six of {name} does not": (recursing(each, 6), [3]) for name, each in NESTINGS.items()},
    "recursion at the edge of sight": (recursing(NESTINGS["if"], 5), [1, 2]),
    "recursion by way of five others": (through(5), [1, 2]),
    "recursion by way of six others": (through(6), [3]),
    **{
        f"a sleep inside {name} keeps warp": (calling(each(SLEEP, STEP), NINE, warp=True), [0, 10])
        for name, each in NESTINGS.items()
    },
    "a sleep that ends a branch loses warp": (calling(b.if_else(YES, [SLEEP], [STEP]), NINE, warp=True), [0, 1, 2]),
    "a sleep that ends a custom block returns from it": (
        cat([FLAG, b.forever(STEP, b.call("f"))], [b.define("f"), SLEEP], PACER),
        [1, 2, 3],
    ),
    "a caller's warp outlasts its callee's sleep": (
        cat([FLAG, b.call("f")], [b.define("f", warp=True), b.call("g")], [b.define("g"), SLEEP, NINE]),
        [0, 9],
    ),
    "warp ends with its custom block": (calling(NINE, warp=True, after=[NINE]), [10, 11]),
    "stop in a loop leaves the caller's count alone": (
        cat([FLAG, b.repeat(2, b.call("f"))], [b.define("f"), b.repeat(9, STEP, b.stop("this script"))]),
        [1, 2, 2],
    ),
    "a glide under warp uses up the timer": (calling(b.glide(0.1, 90, 0), warp=True), [0, 30, 60, 90]),
    "a loop that only watches wakes in the same frame": (
        cat([FLAG, b.forever(b.if_(b.equals(N, 5), STEP, b.stop("all")))], COUNTER),
        [1, 1],
    ),
    "a wait for a condition ends in the same frame": (cat([FLAG, b.wait_until(b.equals(N, 7)), STEP], COUNTER), [1]),
    "a broadcast waits for a sleeper": (
        cat([FLAG, b.broadcast_and_wait("m"), STEP], [b.when_received("m"), b.say_for("", 0.05)]),
        [0, 0, 1],
    ),
    "a script that restarts itself and stops all runs once more": (
        cat([FLAG, b.broadcast("m")], [b.when_received("m"), STEP, b.broadcast("m"), b.stop("all")]),
        [2, 2],
    ),
    "so does one that restarts itself by a backdrop": (
        cat(
            [FLAG, b.switch_backdrop("dusk")],
            [b.when_backdrop("dusk"), STEP, b.switch_backdrop("dusk"), b.stop("all")],
        ),
        [2, 2],
    ),
    "a script that restarts itself and stops the others stops its successor": (
        cat(
            [FLAG, b.broadcast("m")], [b.when_received("m"), STEP, b.broadcast("m"), b.stop("other scripts in sprite")]
        ),
        [1, 1],
    ),
    "a script that restarts itself outlives its clone": (
        cat(
            [FLAG, b.create_clone("_myself_"), b.wait(0), b.set_x(N)],
            [b.when_cloned(), b.set_y(5), b.broadcast("m")],
            [
                b.when_received("m"),
                b.if_(b.equals(b.y_position(), 5), b.broadcast("m"), b.delete_clone()),
                b.change_variable("n", 1),
            ],
        ),
        [0, 2],
    ),
    "a script that waits for a waiting one loses the rest of the frame": (
        cat(
            [FLAG, b.broadcast_and_wait("m"), STEP],
            [b.when_received("m"), b.broadcast_and_wait("n")],
            [b.when_received("n"), SLEEP],
        ),
        [0, 0, 1],
    ),
    "a broadcast that nobody hears takes no time": (cat([FLAG, b.broadcast_and_wait("m"), STEP], PACER), [1]),
    "a backdrop that nobody waits for takes no time": (
        cat([FLAG, b.switch_backdrop_and_wait("dusk"), STEP], PACER),
        [1],
    ),
    "a note of no length takes no time": (cat([FLAG, b.play_note(60, 0), STEP], PACER), [1]),
    "a rest of no length yields": (cat([FLAG, b.rest(-1), STEP], PACER), [0, 1]),
    "a note lasts its beats": (cat([FLAG, b.play_note(60, 0.1), STEP]), [0, 0, 0, 1]),
    "a second is 30 frames to a wait": (cat([FLAG, b.wait(1), STEP]), [0] * 30 + [1]),
    "a second is 30 frames to a bubble": (cat([FLAG, b.think_for("hm", 1), STEP]), [0] * 30 + [1]),
    "a second is 30 frames to a beat": (cat([FLAG, b.play_drum(1, 1), STEP]), [0] * 30 + [1]),
    "a second is 30 frames to a sound": (
        cat([FLAG, b.play_until_done(1), STEP], sounds=[silence("s", 8000)]),
        [0] * 30 + [1],
    ),
    "a bubble's time is cut to whole milliseconds": (cat([FLAG, b.say_for("hi", 0.0339), STEP]), [0, 1]),
    "a bubble of negative time sleeps once": (cat([FLAG, b.say_for("hi", -5), STEP]), [0, 1]),
    "a hat that watches nothing never fires": (cat([b.when_greater("ALTITUDE", -1), STEP]), [0, 0]),
    "the timer's hat needs more than its limit": (cat([b.when_greater("TIMER", 0.1), STEP]), [0, 0, 0, 0, 1, 1]),
    "a draw between two ends that are not numbers": (cat([FLAG, b.set_x(b.random(b.divide(0, 0), 10))]), [6]),
    "one backdrop draws no number": (
        project(
            sprite("Cat", [FLAG, b.switch_backdrop("random backdrop"), b.set_x(b.random(1, 100))]),
            backdrops=default_backdrops()[:1],
        ),
        [63],
    ),
    "inputs are evaluated in their saved order": (
        cat([FLAG, replace(block := b.go_to_xy(b.random(1, 100), b.random(1, 100)), inputs=block.inputs[::-1])]),
        [1],
    ),
    **{
        f"{name} ends the frame": (passes_beside(*blocks), [0, 1])
        for name, blocks in {
            "a turn": [b.turn_right(0)],
            "a rotation style": [b.set_rotation_style("left-right")],
            "a costume": [b.next_costume()],
            "a size": [b.change_size(0)],
            "an effect": [b.change_effect("GHOST", 0)],
            "clearing effects": [b.clear_effects()],
            "show": [b.show()],
            "a bubble": [b.say("hi")],
            "a clone": [b.create_clone("_myself_")],
            "erase all": [b.erase_all()],
        }.items()
    },
    **{
        f"{name} does not end the frame": (passes_beside(*blocks), [0, 50])
        for name, blocks in {
            "hide": [b.hide()],
            "a hidden sprite's change": [
                b.hide(),
                b.turn_right(1),
                b.next_costume(),
                b.change_size(1),
                b.clear_effects(),
            ],
            "a hidden sprite's bubble or clone": [b.hide(), b.say("hi"), b.create_clone("_myself_")],
            "an empty bubble": [b.say("")],
            "a change of layer": [b.go_to_layer("back")],
            "an effect that does not exist": [b.set_effect("SPARKLE", 1), b.change_effect("SPARKLE", 1)],
            "an endless turn": [b.turn_right("Infinity")],
        }.items()
    },
}


@pytest.mark.parametrize("name", XS)
def test_x_in_each_frame(engine, name):
    program, expected = XS[name]
    frames = trace(program, len(expected), engine=engine)["frames"][1:]
    assert [frame["sprites"][-1]["x"] for frame in frames] == pytest.approx(expected, abs=0.7)


def test_stop_all_ends_the_frame(engine):
    program = project(
        sprite("Cat", [FLAG, b.stop("all")], [FLAG, b.broadcast("m")], [b.when_received("m"), *COUNTER[1:]]),
        shown=["n"],
    )
    assert [frame["monitors"]["n"] for frame in trace(program, 3, engine=engine)["frames"][1:]] == ["0", "1", "51"]


def test_a_monitor_that_lost_its_turn_is_not_sampled_twice():
    built = cat([FLAG, b.switch_backdrop_and_wait("dusk"), b.set_x(b.random(1, 100))], [b.when_backdrop("dusk")])
    run = Run(replace(built, monitors=(Monitor(b.random(1, 100)),)), World())
    assert [frame.readouts[0][1] for frame in run.trace(2).frames] == ["0", "0", "63"]


def test_the_warp_timer_runs_out_after_its_looks(monkeypatch):
    monkeypatch.setattr("vid2prog.runtime.thread.WARP_LOOKS", 5)
    found = trace(calling(b.forever(STEP), warp=True), 2)
    assert [frame["sprites"][0]["x"] for frame in found["frames"]] == [0, 6, 12]
    assert found["approximate"] == {"warp timer": 1}
    assert trace(calling(b.repeat(5, STEP), warp=True), 1)["approximate"] == {}
