import time

import pytest

from vid2prog import blocks as b
from vid2prog import check, project, sprite
from vid2prog.program.diff import Diff
from vid2prog.refute.play.guards import GuardGauge
from vid2prog.refute.play.relevance import steps_from
from vid2prog.refute.replay import replay
from vid2prog.refute.search import search
from vid2prog.render.engine import start
from vid2prog.runtime.world import World


def won_at(goal, prize):
    return [b.when_flag(), b.wait_until(b.equals(b.variable("score"), goal)), b.say(prize)]


def combination_lock(prize):
    """Eight keys in the right order, and a wrong one starts it again."""
    code = "adbcdacb"
    hats = [
        [
            b.when_key(key),
            b.if_else(
                b.equals(b.letter_of(b.add(b.variable("score"), 1), code), key),
                [b.change_variable("score", 1)],
                [b.set_variable("score", 0)],
            ),
        ]
        for key in "abcd"
    ]
    return project(sprite("Lock", *hats, won_at(len(code), prize)))


def quiz(prize):
    """Six sums in a row, of numbers that are drawn as it runs."""
    right = b.equals(b.answer(), b.multiply(b.variable("n"), 7))
    question = [b.set_variable("n", b.random(100, 999)), b.ask(b.variable("n"))]
    marking = b.if_else(right, [b.change_variable("score", 1)], [b.set_variable("score", 0)])
    return project(sprite("Quiz", [b.when_flag(), b.forever(*question, marking)], won_at(6, prize)))


def chase(prize):
    """Steer to a coin five times."""
    keys = {"left arrow": b.change_x(-8), "right arrow": b.change_x(8)}
    keys |= {"up arrow": b.change_y(8), "down arrow": b.change_y(-8)}
    hero = sprite("Hero", [b.when_flag(), b.forever(*(b.if_(b.key_pressed(key), step) for key, step in keys.items()))])
    taken = [b.wait_until(b.less(b.distance_to("Hero"), 15)), b.change_variable("score", 1)]
    return project(hero, sprite("Coin", [b.when_flag(), b.forever(b.go_to("_random_"), *taken)], won_at(5, prize)))


@pytest.mark.parametrize("game", [combination_lock, quiz, chase])
def test_play_reaches_an_edit_that_designed_worlds_miss(game):
    left, right = game("Well done"), game("Well dome")
    assert search(left, right, most_worlds=12).witness is None
    witness = search(left, right, most_worlds=0, play_frames=30_000).witness
    assert (witness.left, witness.right) == ("say Well done", "say Well dome")
    assert replay(left, right, witness.world, witness.frame) == witness


def test_a_count_of_frames_gives_one_small_witness():
    first, second = (search(quiz("a"), quiz("b"), most_worlds=0, play_frames=5000).witness for _ in range(2))
    assert first == second
    assert len(first.world.inputs) == 6


def test_play_stops_at_its_count_and_says_what_it_never_reached():
    found = search(combination_lock("a"), combination_lock("b"), most_worlds=0, play_frames=5)
    assert found.witness is None
    assert [edit.lines for edit in found.reach.unreached] == [("- say [a]", "+ say [b]")]


def test_the_distance_from_a_guard_adds_up_what_is_missing():
    guard = b.if_(b.and_(b.greater(b.x_position(), 10), b.not_(b.less(b.y_position(), 4))), b.hide())
    alignment = Diff(*[project(sprite("Cat", [b.when_flag(), guard]))] * 2)
    gauge = GuardGauge(alignment, log_steps=False)
    start(alignment.left, World(), compiler=gauge).trace(1)
    assert {outcome: distance for (_, outcome), distance in gauge.closest.items()} == {False: 0, True: 11 + 5}


def test_what_leads_to_an_edit_is_relevant_and_nothing_else():
    edit, sender, other = b.hide(), b.broadcast("go"), b.broadcast("other")
    guard = b.if_(b.mouse_down(), sender)
    game = project(sprite("Cat", [b.when_received("go"), edit], [b.when_flag(), guard, other]))
    steps = steps_from(game, [edit])
    assert [steps.get(id(block)) for block in (edit, sender, guard, other)] == [0, 2, 3, None]


def test_the_search_ends_within_a_frame_when_its_time_is_up(monkeypatch):
    readings = iter(range(10**9))
    monkeypatch.setattr(time, "monotonic", lambda: next(readings))
    spin = [b.define("spin", warp=True), b.forever(b.change_variable("v", 1))]
    left, right = (project(sprite("Cat", [b.when_flag(), b.call("spin"), b.say(word)], spin)) for word in "ab")
    assert search(left, right, seconds=20).worlds == 1
    assert next(readings) < 40


def test_check_tells_what_it_is_doing():
    told = []
    assert check(quiz("a"), quiz("b"), on_progress=told.append).verdict == "different"
    assert told[:3] == ["replaying the start", "looking for a proof", "looking for a witness, world 1"]
