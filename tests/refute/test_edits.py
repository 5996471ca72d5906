from dataclasses import replace

import pytest
from hypothesis import given, settings

import vid2prog_strategies as vs
from vid2prog import World, check, project, sprite
from vid2prog import blocks as b
from vid2prog.deadline import Deadline
from vid2prog.program.diff import Diff
from vid2prog.refute.edits.blame import blame
from vid2prog.refute.narrowing import narrowed
from vid2prog.refute.replay import replay


def cat(*blocks, more=(), **options):
    return project(sprite("Cat", [b.when_flag(), *blocks], *more, **options))


def lines(edits):
    return [list(edit.lines) for edit in edits]


A, B, C = b.change_x(1), b.change_y(2), b.turn_right(3)


@pytest.mark.parametrize(
    ("left", "right", "expected"),
    [
        (cat(A, B), cat(A, B), []),
        (cat(b.forever(A, B)), cat(b.forever(A, b.change_y(3))), [["- change y by (2)", "+ change y by (3)"]]),
        (cat(b.repeat(2, A, B)), cat(b.repeat(3, A)), [["- repeat (2)", "+ repeat (3)"], ["- change y by (2)"]]),
        (cat(A, B, C), cat(B, A, C), [["+ change y by (2)", "  ...", "- change y by (2)"]]),
        (cat(A, B), cat(more=[[A, B]]), [["- change x by (1)", "- change y by (2)"]]),
        (cat(A), cat(A, x=4), [["- // x 0", "+ // x 4"]]),
        (cat(A), cat(A, more=[[b.when_clicked(), B]]), [["+ when this sprite clicked", "+ change y by (2)"]]),
        (
            cat(A, B),
            cat(A, b.call("step"), more=[[b.define("step"), B]]),
            [["- change y by (2)", "+ step :: custom", "+ define step", "+ change y by (2)"]],
        ),
    ],
    ids=["none", "number", "nested", "moved", "detached", "saved", "script", "extracted"],
)
def test_edits_are_as_small_as_the_change(left, right, expected):
    assert lines(Diff(left, right).edits) == expected


@settings(max_examples=15, derandomize=True, deadline=None)
@given(vs.programs(), vs.programs())
def test_no_edit_gives_the_left_project_and_all_give_the_right(left, right):
    alignment = Diff(left, right, match_names=False)
    for made, side in (((), left), (range(len(alignment.sites)), right)):
        assert Diff(side, alignment.between(made), match_names=False).edits == []


def game(name, score, message, step):
    return project(
        sprite(name, [b.when_received(message), b.change_variable(score, step), b.set_x(b.variable(score))]),
        sprite("Dog", [b.when_flag(), b.set_variable(score, 0), b.broadcast(message), b.point_towards(name)]),
    )


def test_new_names_are_not_blamed():
    verdict = check(game("Cat", "score", "go", 1), game("Kitty", "points", "start", 2), seconds=0)
    assert lines(verdict.blame) == [["- change [score v] by (1)", "+ change [points v] by (2)"]]


def test_a_new_name_that_shows_is_blamed():
    left, right = (project(sprite("Cat"), variables={name: 0}, shown=[name]) for name in ("score", "points"))
    [[line]] = lines(check(left, right, seconds=0).blame)
    assert line in ("- // monitor (score) shown", "+ // monitor (points) shown")


def test_only_the_edit_that_makes_the_witness_is_blamed():
    left = cat(A, B, b.wait(0.1), C, b.wait(0.5), b.hide(), more=[[b.when_clicked(), A]])
    right = cat(B, A, b.wait(0.1), b.turn_right(4), b.wait(0.5), b.show(), more=[[b.when_clicked(), B]])
    [edit] = check(left, right, seconds=0).blame
    assert (edit.sprite, edit.numbers) == ("Cat", (1, 1))
    assert edit.lines == ("- turn right (3) degrees", "+ turn right (4) degrees")


def test_edits_that_act_together_are_blamed_together():
    right = cat(b.set_variable("v", 5), A, b.set_y(b.variable("v")))
    assert lines(check(cat(A), right, seconds=0).blame) == [["+ set [v v] to (5)"], ["+ set y to (v)"]]


def test_without_time_to_undo_any_all_edits_are_blamed():
    left, right = cat(A, b.wait(1), B), cat(b.change_x(5), b.wait(1), b.change_y(5))
    witness = replay(left, right, World(), 1)
    assert [len(blame(left, right, witness, "camera", Deadline(seconds))) for seconds in (60, -1)] == [1, 2]


def test_an_edit_of_the_layers_is_blamed():
    left = project(sprite("Cat"), sprite("Dog", x=9))
    right = replace(left, sprites=left.sprites[::-1])
    assert lines(check(left, right, seconds=0).blame) == [
        ["- // order of layers: Cat, Dog", "+ // order of layers: Dog, Cat"]
    ]


def test_unknown_tells_the_edits_that_ran_from_those_that_did_not():
    def quiz(word, step):
        never = b.if_(b.equals(b.length_of(b.answer()), 9999), b.change_x(step))
        return cat(b.set_variable("unseen", word), b.ask("?"), never, b.say(b.length_of(b.variable("unseen"))))

    left, right = quiz("a", 1), quiz("b", 2)
    assert replay(left, right, World(), 10) is None
    for seconds in (0, 0.2):
        saved = check(left, right, seconds=seconds).to_json()
        assert [edit["diff"] for edit in saved["unreached"]] == [["- change x by (1)", "+ change x by (2)"]]
        assert [edit["diff"] for edit in saved["reached"]] == [["- set [unseen v] to [a]", "+ set [unseen v] to [b]"]]


def test_narrowing_keeps_only_what_is_needed():
    assert narrowed(range(20), lambda kept: {3, 17} <= set(kept)) == [3, 17]
