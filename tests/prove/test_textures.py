"""Scratch senses a vector costume on the largest texture that it has made of it, and no proof overlooks that."""

import pytest

from vid2prog import World, check, project, sprite
from vid2prog import blocks as b
from vid2prog.prove.certificate import Certificate
from vid2prog.prove.prover import prove
from vid2prog.refute.replay import replay_on

BOUNCING = b.forever(b.move(20), b.bounce())
GROW, SHRINK, EDGE = b.set_size(400), b.set_size(100), b.touching("_edge_")


def cat(*blocks, **saved):
    return project(sprite("Cat", [b.when_flag(), *blocks], direction=65, **saved))


DIFFERENT = {
    "the saved size": (cat(SHRINK, BOUNCING, size=400), cat(SHRINK, BOUNCING)),
    "saved hidden": tuple(cat(SHRINK, b.show(), BOUNCING, size=400, visible=shown) for shown in (True, False)),
    "an unused collision": (
        cat(b.set_variable("unused", b.touching_colour("#ff0000")), BOUNCING, size=20),
        cat(BOUNCING, size=20),
    ),
    "sensed at a size that is never drawn": (
        cat(GROW, b.if_(b.touching("_mouse_")), SHRINK, BOUNCING),
        cat(GROW, SHRINK, BOUNCING),
    ),
    "a bubble that is never drawn": (
        cat(GROW, b.say("hi"), b.say(""), SHRINK, BOUNCING),
        cat(GROW, SHRINK, BOUNCING),
    ),
    "measured before it grew": (cat(b.if_(EDGE), GROW, BOUNCING), cat(GROW, BOUNCING)),
}
SAME = {
    "one size of texture": (cat(b.set_size(60), b.if_(EDGE), BOUNCING), cat(BOUNCING, size=60)),
    "nothing reads the outline": (cat(SHRINK, b.move(5), size=400), cat(b.move(5))),
    "dead code": (cat(GROW, b.set_variable("unused", 1), BOUNCING), cat(GROW, BOUNCING)),
    "the saved texture is the smallest": (cat(GROW, b.say("hi")), cat(GROW, b.show(), b.say("hi"), visible=False)),
    "the same sensing": (cat(b.set_size(30), b.set_x(9), BOUNCING), cat(b.set_size(30), BOUNCING, x=9)),
}


@pytest.mark.parametrize("name", DIFFERENT)
def test_is_not_proved(name):
    assert "texture" in prove(*DIFFERENT[name]).reason


@pytest.mark.scratch
@pytest.mark.parametrize("name", DIFFERENT)
def test_real_scratch_tells_them_apart(name, scratch):
    assert replay_on(scratch, *DIFFERENT[name], World(), 40)


@pytest.mark.parametrize("name", SAME)
def test_is_still_proved(name):
    assert isinstance(prove(*SAME[name]), Certificate)


def test_the_saved_size_can_move_a_bubble():
    speaks = b.set_size(40), b.say("hi")
    assert check(cat(*speaks, size=400), cat(*speaks, size=40), seconds=0).verdict == "unknown"
