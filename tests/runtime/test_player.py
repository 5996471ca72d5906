"""What each input does, and how the layers, bubbles and questions answer to it."""

from dataclasses import replace

import pytest

from vid2prog import Event, World, project, sprite, trace
from vid2prog import blocks as b

FLAG, STEP, V = b.when_flag(), b.change_x(1), b.variable("v")
CLICKED = [b.when_clicked(), b.change_variable("v", 1)]
STAGE_CLICKED = [b.when_stage_clicked(), b.change_variable("v", 100)]


def cat(*scripts, others=(), stage=(), **state):
    return project(sprite("Cat", *scripts, **state), *others, stage=stage, variables={"v": 0}, shown=["v"])


def slid(low, high, *scripts):
    return project(sprite("Cat", *scripts), variables={"v": 2}, sliders={"v": (low, high)})


def press(frame, key="a"):
    return [Event(frame, key, True), Event(frame, key, False)]


def click(frame, *at):
    return [Event(frame, mouse=at, down=True), Event(frame + 1, mouse=at, down=False)]


def slide(*values, label="v"):
    return [Event(frame, slider=label, value=value) for frame, value in enumerate(values, 1)]


def take(frame, *at):
    return [Event(frame, mouse=at, down=True), Event(frame, grab=True)]


def v(frame):
    return frame["monitors"].get("v")


def of_cat(*keys):
    def view(frame):
        values = [next(s for s in frame["sprites"] if (s["name"], s["clone"]) == ("Cat", 0))[key] for key in keys]
        return tuple(values) if len(values) > 1 else values[0]

    return view


def layers(frame):
    return " ".join(f"{s['name']}{s['clone'] or ''}" for s in frame["sprites"])


def bubbles(frame):
    return [s["bubble"] and s["bubble"][1] for s in frame["sprites"]]


def layering(*blocks):
    middle = sprite("C", [FLAG, *(part for block in blocks for part in (block, b.repeat(1, b.show())))])
    return project(sprite("A"), sprite("B"), middle, sprite("D"))


X = of_cat("x")
DOG = sprite("Dog", [b.when_clicked(), b.change_variable("v", 10)])
GHOST = replace(DOG, scripts=(*DOG.scripts, (FLAG, b.set_effect("GHOST", 100))))
ASKS = [FLAG, b.ask("one"), b.set_variable("v", b.answer())]
PLAYS = {
    "a key's script is not restarted": (cat([b.when_key("a"), b.repeat(2, STEP)]), press(1) + press(2), X, [1, 2, 2]),
    "any key": (cat([b.when_key("any"), STEP], [b.when_key("b"), b.set_x(9)]), press(2), X, [0, 1]),
    "a key is down until it comes up": (
        cat([FLAG, b.forever(b.set_variable("v", b.key_pressed("any")), STEP)]),
        [Event(2, "a", True), Event(3, "a", False)],
        v,
        ["false", "true", "false"],
    ),
    "the pointer stays on the stage, at whole places": (
        cat([FLAG, b.forever(b.set_variable("v", b.join(b.mouse_x(), b.mouse_y())), STEP)]),
        [Event(n, mouse=at) for n, at in enumerate([(999, -999), (-999, 999), (10.5, -20.5), (-240, 180)], 1)],
        v,
        ["240-180", "-240180", "10-21", "10-21"],
    ),
    "a click goes to the front sprite": (cat(CLICKED, others=[DOG]), click(2, 0, 0), v, ["0", "10", "10"]),
    "a click goes through a hidden sprite": (
        cat(CLICKED, others=[replace(DOG, visible=False)]),
        click(1, 0, 0),
        v,
        ["1"],
    ),
    "a click goes through a ghost": (cat(CLICKED, others=[GHOST]), click(2, 0, 0), v, ["0", "1"]),
    "a click beside the sprite is the stage's": (cat(CLICKED, stage=[STAGE_CLICKED]), click(1, 239, -179), v, ["100"]),
    "a click off the stage is nobody's": (
        cat(stage=[STAGE_CLICKED]),
        click(1, 240, 0) + click(3, 0, -180) + click(5, 250, 190),
        v,
        ["0"] * 6,
    ),
    "a held button is one click": (cat(CLICKED), [Event(n, mouse=(0, 0), down=True) for n in (1, 2)], v, ["1", "1"]),
    "a draggable sprite is clicked on release": (cat(CLICKED, draggable=True), click(1, 0, 0), v, ["0", "1"]),
    "a drag keeps its grip, and is fenced": (
        cat(CLICKED, draggable=True, x=10, y=-10),
        [*take(1, 7, -12), Event(2, mouse=(50, 60)), Event(3, mouse=(900, 0), down=False), Event(4, mouse=(0, 0))],
        of_cat("x", "y"),
        [(10, -10), (53, 62), (249, 2), (249, 2)],
    ),
    "a drag ends without a click": (
        cat(CLICKED, draggable=True),
        [*take(1, 0, 0), Event(2, mouse=(0, 0), down=False)],
        v,
        ["0", "0", "0"],
    ),
    "a held sprite ignores its moves": (
        cat([FLAG, b.set_drag_mode("draggable"), b.forever(STEP)]),
        [*take(2, 0, 0), Event(4, mouse=(0, 0), down=False)],
        X,
        [1, 1, 1, 2],
    ),
    "a held sprite comes to the front": (
        cat(draggable=True, others=[replace(DOG, x=99.0)]),
        take(2, 0, 0),
        layers,
        ["Cat Dog", "Dog Cat"],
    ),
    "a fixed sprite shields one that can be dragged": (
        cat(draggable=True, others=[DOG]),
        [*take(1, 0, 0), Event(2, mouse=(50, 0))],
        X,
        [0, 0],
    ),
    "nothing touches a held sprite": (
        cat(
            draggable=True,
            others=[sprite("Dog", [FLAG, b.forever(b.set_variable("v", b.touching("Cat")), b.show())], x=20)],
        ),
        take(2, -14, 8),
        v,
        ["true", "false"],
    ),
    "a slider keeps to its range and step": (slid(-5, 9), slide(99, -99, 2.5, -0.2), v, ["9", "-5", "3", "0"]),
    "a slider with a fraction at one end": (slid(0, 1.5), slide(0.25), v, ["0.25"]),
    "a slider moves in hundredths": (slid(0, 1.5), slide(0.127, 0.07, 1.1), v, ["0.13", "0.07", "1.1"]),
    "a slider counts its steps from its minimum": (slid(0.005, 1), slide(0.502, 9), v, ["0.505", "0.995"]),
    "the loudness is a whole number up to 100": (
        cat([FLAG, b.forever(b.set_variable("v", b.loudness()), STEP)]),
        [Event(1, loudness=10.4), Event(3, loudness=250)],
        v,
        ["-1", "10", "100"],
    ),
    "a slider with another label": (slid(0, 9), slide(5, label="w"), v, ["2"]),
    "a readout is no slider": (cat(), slide(5), v, ["0"]),
    "a hidden slider": (slid(0, 9, [FLAG, b.hide_variable("v"), b.forever(b.set_x(V))]), slide(3, 4), X, [3, 3]),
    "the loudness is kept for a frame's time": (
        cat([FLAG, b.forever(b.set_variable("v", b.join(b.loudness(), b.loud())), STEP)]),
        [Event(frame, loudness=7 + frame) for frame in range(1, 7)],
        v,
        ["-1false", "9false", "10false", "10false", "12true", "13true"],
    ),
    "a loudness hat fires on the way up": (
        cat([b.when_greater("LOUDNESS", 10), STEP]),
        [Event(frame, loudness=level) for frame, level in enumerate((10, 11, 50, 0, 11), 1)],
        X,
        [0, 1, 1, 1, 2],
    ),
    "hats fire after the stop button": (
        cat([FLAG, b.forever(STEP)], [b.when_key("a"), b.set_x(9)]),
        [Event(2, stop=True), *press(3)],
        X,
        [1, 1, 9],
    ),
    "the stop button clears clones": (
        cat([FLAG, b.create_clone("_myself_")]),
        [Event(2, stop=True)],
        layers,
        ["Cat1 Cat", "Cat"],
    ),
    "the stop button clears bubbles and effects": (
        cat([FLAG, b.think("hm"), b.set_effect("GHOST", 500), b.change_effect("BRIGHTNESS", -500)]),
        [Event(2, stop=True)],
        of_cat("bubble", "effects"),
        [(["think", "hm"], {"ghost": 100, "brightness": -100}), (None, {})],
    ),
    "the flag resets the timer and the answer": (
        cat([FLAG, b.set_variable("v", b.join(b.answer(), b.timer()))]),
        [Event(2, answer="x"), Event(3, flag=True)],
        v,
        ["0.033", "0.033", "0.034"],
    ),
    "questions wait their turn": (
        cat(ASKS, others=[sprite("Dog", [FLAG, b.ask("two")])]),
        [Event(2, answer="a"), Event(3, answer="b")],
        lambda frame: (bubbles(frame), v(frame)),
        [([None, "two"], "0"), (["one", None], "0"), ([None, None], "b")],
    ),
    "a stopped sprite's question makes way": (
        cat(ASKS, others=[sprite("Dog", [FLAG, b.ask("two")], [b.when_key("a"), b.stop("other scripts in sprite")])]),
        press(2),
        bubbles,
        [[None, "two"], ["one", None]],
    ),
    "a hidden sprite asks without a bubble": (cat(ASKS, visible=False), [], bubbles, [[None]]),
    "a newer bubble outlasts an older one's time": (
        cat([FLAG, b.say_for("one", 0.05)], [b.when_key("a"), b.say("two")]),
        press(2),
        bubbles,
        [["one"]] + [["two"]] * 3,
    ),
    "a bubble shows two decimals of a fraction from 0.01": (
        cat([FLAG, *(b.say_for(b.add(n, 0), 0) for n in (0.01, -1.005, 0.009, 7)), b.say("x" * 400)]),
        [],
        bubbles,
        [["0.01"], ["-1.00"], ["0.009"], ["7"], ["x" * 330]],
    ),
    "layers": (
        layering(
            b.go_to_layer("back"), b.change_layer("forward", 2), b.change_layer("backward", 1), b.go_to_layer("front")
        ),
        [],
        layers,
        ["C A B D", "A B C D", "A C B D", "A B D C"],
    ),
    "layers by a fraction, and past the ends": (
        layering(*(b.change_layer("forward", places) for places in (-0.5, 9, -9, 1.5))),
        [],
        layers,
        ["A C B D", "A B D C", "C A B D", "A C B D"],
    ),
    "a clone stands behind its parent": (
        cat(
            [FLAG, b.create_clone("_myself_"), b.create_clone("Dog"), b.create_clone("Gone"), b.delete_clone()],
            [
                b.when_cloned(),
                b.if_(b.equals(V, 0), b.set_variable("v", 1), b.create_clone("_myself_"), b.wait(0), b.delete_clone()),
            ],
            others=[DOG],
        ),
        [],
        layers,
        ["Cat2 Cat1 Cat Dog1 Dog", "Cat2 Cat Dog1 Dog"],
    ),
    "the front sprite starts first": (
        cat(
            [FLAG, b.set_variable("v", b.join(V, "c"))],
            others=[sprite("Dog", [FLAG, b.set_variable("v", b.join(V, "d"))])],
            stage=[[FLAG, b.set_variable("v", b.join(V, "s"))]],
        ),
        [],
        v,
        ["0dcs"],
    ),
    "a sprite's own variable has its own monitor": (
        project(
            sprite("Cat", [FLAG, b.hide_variable("v"), b.wait(0), b.show_variable("v")], variables={"v": 4}),
            shown=["v"],
        ),
        [],
        lambda frame: frame["monitors"],
        [{}, {"Cat: v": "4"}],
    ),
    "the volume keeps to its range": (
        cat(
            [
                FLAG,
                *(
                    part
                    for change in (b.set_volume(-5), b.change_volume(30), b.set_volume(500))
                    for part in (change, b.set_x(b.volume()))
                ),
            ]
        ),
        [],
        X,
        [0, 0, 30, 100],
    ),
}


@pytest.mark.parametrize("name", PLAYS)
def test_play(engine, name):
    program, inputs, view, expected = PLAYS[name]
    frames = trace(program, len(expected), world=World(inputs=tuple(inputs)), engine=engine)["frames"][1:]
    assert list(map(view, frames)) == expected
