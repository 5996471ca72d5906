"""What the comparison of two frames finds, and how it names it."""

import math
from dataclasses import replace

import pytest

from vid2prog import Witness, World, project, sprite
from vid2prog import blocks as b
from vid2prog.errors import LimitError
from vid2prog.refute.compare import Comparer
from vid2prog.refute.difference import Kind, Part
from vid2prog.refute.replay import replay
from vid2prog.refute.search import search
from vid2prog.runtime.trace import Frame, SpriteState

CAT = project(sprite("Cat"))


def test_a_saved_costume_number_past_the_last_is_the_last():
    last = len(CAT.sprites[0].costumes) - 1
    beyond, final, first = (project(sprite("Cat", costume=number)) for number in (last + 5, last, 0))
    assert replay(beyond, final, World(), 2) is None
    assert replay(beyond, first, World(), 2).field == "Cat: costume"


def test_a_trace_may_name_a_costume_that_its_project_lacks():
    plain = Frame(sprites=(SpriteState("Cat"),))
    comparer = Comparer(CAT, replace(CAT), "camera")
    for odd in (Frame(sprites=(SpriteState("Cat", costume=99),)), plain._replace(backdrop=99)):
        assert comparer.compare(plain, odd).right == "(absent)"


def parting(left, right):
    """The witness against a cat's two scripts."""
    sides = (project(sprite("Cat clone 1: a", [b.when_flag(), *blocks])) for blocks in (left, right))
    return replay(*sides, World(), 2)


@pytest.mark.parametrize(
    ("left", "right", "kind", "name", "gap"),
    [
        (b.set_size(50), b.set_size(50.5), Kind.SIZE, "", 0.5),
        (b.point_in_direction(180), b.point_in_direction(-179), Kind.DIRECTION_AS_DRAWN, "", 1),
        (b.set_effect("GHOST", 5), b.set_effect("GHOST", 8), Kind.EFFECT, "ghost", 3),
        (b.next_costume(), b.show(), Kind.COSTUME, "", 1),
        (b.say(1), b.say(2), Kind.BUBBLE, "", None),
    ],
)
def test_a_witness_has_its_parts_whatever_the_sprite_is_named(left, right, kind, name, gap):
    found = parting([left], [right])
    assert (found.part, found.gap) == (Part(kind, "Cat clone 1: a", 0, name), gap)


def test_a_variable_named_size_is_no_size():
    sides = (
        project(sprite("Cat", [b.when_flag(), b.set_variable("size", value)], variables={"size": 0}), shown=["size"])
        for value in (1, 2)
    )
    found = replay(*sides, World(), 2)
    assert (found.field, found.part) == ("monitor Cat: size", Part(Kind.MONITOR, name="Cat: size"))


def test_a_list_does_not_hide_the_variable_of_the_same_name():
    left, right = (Frame(monitors=(("a", value),), readouts=(("a", "[]"),)) for value in "12")
    assert Comparer(CAT, CAT, "camera").compare(left, right).part == Part(Kind.MONITOR, name="a")


def test_a_witness_equals_one_made_from_its_text():
    found = parting([b.set_x(1)], [b.set_x(2)])
    assert found == Witness(World(), 1, "Cat clone 1: a: x", "1", "2")


def showing(value, name="v", **layout):
    built = project(sprite("Cat", [b.when_flag(), b.set_variable(name, value)]), variables={name: 0}, shown=[name])
    return replace(built, monitors=(replace(built.monitors[0], layout=tuple(layout.items())),))


def test_a_witness_has_what_the_page_shows_and_says_if_a_trace_would_not():
    found = replay(showing(b.divide(1, 3)), showing("0.3333333333333333"), World(), 1)
    assert (found.left, found.right, found.gap) == ("0.333333", "0.3333333333333333", 0)
    assert replay(showing(1), showing(2), World(), 1).gap is None


def test_a_rounding_that_the_last_bit_tips_is_no_evidence():
    tie = 2**-7 + 100
    assert replay(showing(b.add(tie, 0)), showing(b.add(math.nextafter(tie, 0), 0)), World(), 1) is None


def test_a_large_readout_shows_no_name():
    large = showing(1, mode="large")
    assert replay(large, showing(1, "w", mode="large"), World(), 1) is None
    for other in (showing(2, "w", mode="large"), showing(1, "w", mode="large", x=90.0), showing(1, "w")):
        assert replay(large, other, World(), 1)


def stamping(x):
    return project(sprite("Cat", [b.when_flag(), b.hide(), b.set_x(x), b.repeat(30, *[b.stamp()] * 10)]))


def test_painting_pen_marks_counts_as_work():
    assert replay(stamping(0), stamping(0), World(), 30, most_work=2000) is None
    with pytest.raises(LimitError):
        replay(stamping(0), stamping(50), World(), 1, most_work=2000)
    assert "budget" in search(stamping(0), stamping(50), most_worlds=1, most_work=2000).obstacle
