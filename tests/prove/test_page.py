"""Both rules, and the search, know what the player's page shows and what a player can do there."""

from dataclasses import replace

import pytest

from vid2prog import blocks as b
from vid2prog import check, project, sprite
from vid2prog.program.build import as_slider
from vid2prog.program.model import Monitor
from vid2prog.program.outside import Slider
from vid2prog.prove.certificate import Certificate
from vid2prog.prove.facts import Facts
from vid2prog.prove.induction.events import Events
from vid2prog.prove.induction.side import Side
from vid2prog.prove.induction.terms import Oracle, Span
from vid2prog.prove.naming import match_forms
from vid2prog.prove.prover import prove

FLAG, KEY, FREEZE = b.when_flag(), b.when_key("a"), b.stop("other scripts in sprite")
V, L = Monitor(b.variable("v")), Monitor(b.list_contents("l"))
THIRD, SPELT_THIRD = b.divide(1, 3), "0.3333333333333333"
FOLLOW = b.set_variable("v", b.mouse_x())


def watching(monitor, *sprites, stage=(), v=0):
    built = project(*sprites, stage=stage, variables={"v": v, "l": []})
    return replace(built, monitors=(monitor,) if monitor else ())


def cat(*blocks, hat=FLAG, **state):
    return sprite("Cat", [hat, *blocks], **state)


def both(make, left, right):
    return make(left), make(right)


def setting(value):
    return watching(V, cat(b.set_variable("v", value)))


def with_a_dog(*stops, **state):
    dog = sprite("Dog", [FLAG, b.forever(FOLLOW, *stops, b.turn_right(90))], **state)
    return watching(V, sprite("Cat", x=-150), dog)


def leaving_by(block):
    """A clone goes at a key press, by that block."""
    clone = [b.when_cloned(), b.show(), b.wait_until(b.key_pressed("a")), b.hide(), block]
    copier = sprite("Cat", [FLAG, b.create_clone("_myself_")], clone, visible=False)
    return watching(V, copier, stage=[[FLAG, b.forever(FOLLOW, b.wait(0))]])


def hiding_if(condition, monitor=None):
    return watching(monitor, cat(b.forever(b.if_(condition, b.hide()), b.turn_right(90))), v=1)


def on_a_slider(value, low=0, high=1.5):
    return both(lambda test: hiding_if(test, as_slider(V, low, high)), b.equals(b.variable("v"), value), b.equals(0, 1))


def with_a_stray(name="Dog", value=1):
    stray = Monitor(b.variable("own"), "Cat", visible=False, former_sprite="Sprite1")
    other = sprite(name, x=100, variables={"own": value})
    return watching(stray, cat(b.show_variable("own"), hat=KEY, variables={"own": 0}), other)


def hidden_at_first(monitor, **saved):
    show = b.show_list("l") if monitor is L else b.show_variable("v")
    return watching(replace(monitor, visible=False, **saved), cat(show, hat=KEY))


def adding(*blocks):
    script = [FLAG, b.wait(0), *blocks]
    return watching(L, sprite("Cat", script, [b.when_received("add"), b.add_to_list("a", "l")]))


def restarting(*last):
    again = [b.when_received("go"), b.change_x(10), b.broadcast("go"), *last]
    return project(sprite("Cat", [KEY, b.broadcast("go")], again))


REFUTED = {
    "a number or its text": both(setting, THIRD, SPELT_THIRD),
    "a saved number or its text": both(lambda v: watching(V, cat(), v=v), 1 / 3, SPELT_THIRD),
    "the sixth decimal": both(setting, b.divide(1, 1e6), b.divide(2, 1e6)),
    "a list's last decimal": both(lambda item: watching(L, cat(b.add_to_list(item, "l"))), 0.1, b.add(0.1, 1e-9)),
    "a list's saved items": (hidden_at_first(L, typed_value=("old",)), hidden_at_first(L)),
    "a list that changes after its sample": (adding(b.broadcast("add")), adding(b.wait(0), b.add_to_list("a", "l"))),
    "a monitor's saved number or text": tuple(
        hidden_at_first(V, value=SPELT_THIRD, typed_value=typed) for typed in (1 / 3, None)
    ),
    "the stage's volume": both(
        lambda volume: watching(Monitor(b.volume()), cat(), stage=[[FLAG, b.set_volume(volume)]]), 30, 70
    ),
    "a drag": (with_a_dog(FREEZE, draggable=True), with_a_dog(draggable=True)),
    "a slider's step": on_a_slider(0.13),
    "a step from an odd minimum": on_a_slider(0.125, low=0.005),
    "the next loudness": both(lambda limit: hiding_if(b.greater(b.loudness(), limit)), 10.5, 11),
    "the next loudness in a hat": both(
        lambda limit: project(cat(b.hide(), hat=b.when_greater("LOUDNESS", limit))), 10.5, 11
    ),
    "a restart before stop all": (restarting(b.stop("all")), project(cat(b.change_x(10), b.stop("all"), hat=KEY))),
}
# A world has no double click, so no run shows these.
UNPROVED = {
    "a double click on a sprite": (with_a_dog(FREEZE), with_a_dog()),
    "a double click on a clone": both(leaving_by, b.delete_clone(), b.hide()),
    "the name of a sprite that may get a monitor": (with_a_stray("Dog"), with_a_stray("Fox")),
    "the variable of a sprite that may get a monitor": (with_a_stray(value=1), with_a_stray(value=2)),
}
PROVED = {
    "a rounding error": both(setting, b.add(0.1, 0.2), 0.3),
    "a short number or its text": both(setting, b.divide(1, 4), "0.25"),
    "a boolean or its text": both(setting, b.less(1, 2), "true"),
    "a rounded number or that text": both(setting, THIRD, "0.333333"),
    "a number or its text out of sight": both(
        lambda value: watching(None, cat(b.set_variable("v", value), b.forever(b.change_x(b.variable("v"))))),
        THIRD,
        SPELT_THIRD,
    ),
    "a saved value that never shows": both(
        lambda saved: watching(replace(V, value=saved), cat(b.set_variable("v", b.random(1, 9)))), "1", "2"
    ),
    "a sprite that no click can reach": (with_a_dog(FREEZE, visible=False), with_a_dog(visible=False)),
    "a slider off its steps": on_a_slider(0.125),
    "a whole loudness": both(lambda limit: hiding_if(b.greater(b.loudness(), limit)), 10.5, 10),
    "a whole loudness in a hat": both(
        lambda limit: project(cat(b.hide(), hat=b.when_greater("LOUDNESS", limit))), 10.5, 10
    ),
}


@pytest.mark.parametrize("pair", (REFUTED | UNPROVED).values(), ids=REFUTED | UNPROVED)
def test_what_the_page_tells_apart_is_not_proved(pair):
    assert not isinstance(prove(*pair, most_work=5000), Certificate)


@pytest.mark.parametrize("pair", REFUTED.values(), ids=REFUTED)
def test_the_search_finds_it(pair):
    assert check(*pair).verdict == "different"


@pytest.mark.parametrize("pair", PROVED.values(), ids=PROVED)
def test_what_the_page_shows_alike_is_certified(pair):
    assert check(*pair, seconds=0).verdict == "equivalent"


def test_the_form_has_the_saved_value_of_a_monitor_whose_variable_may_be_undefined():
    pair = both(lambda saved: watching(replace(V, value=saved), cat(b.set_variable("v", None))), "1", "2")
    assert match_forms(*(Facts(side, "camera") for side in pair)) is None


def outcomes(oracle, step):
    """The results of `step` under every script of answers."""
    found, script = [], ()
    while script is not None:
        oracle.reset(script)
        found.append(step())
        script = oracle.next_script()
    return found


@pytest.mark.parametrize(("value", "answers"), [(0.125, {False}), (0.12, {False, True}), (1.6, {False})])
def test_a_sliders_term_equals_only_its_steps(value, answers):
    oracle = Oracle()

    def is_equal():
        slid = oracle.term("slider", span=Span.of_slider(Slider(0.0, 1.5, False)))
        return oracle.decide(oracle.term("operator_equals", slid, value, is_boolean=True))

    assert set(outcomes(oracle, is_equal)) == answers


@pytest.mark.parametrize(
    ("program", "hosts"),
    [(with_a_dog(FREEZE), ["None", "Dog"]), (with_a_dog(FREEZE, visible=False), ["None"]), (with_a_dog(), ["Cat"])],
)
def test_a_double_click_is_tried_only_on_what_can_stop_a_monitor(program, hosts):
    oracle = Oracle()
    sides = [Side(Facts(program, "camera"), oracle) for _ in range(2)]
    events = Events(sides, oracle, restarts=False)

    def host():
        for side in sides:
            side.machine.editing = side.machine.sprites["Cat"]
        events.double_click()
        (name,) = {str(side.machine.editing) for side in sides}
        return name

    assert outcomes(oracle, host) == hosts
