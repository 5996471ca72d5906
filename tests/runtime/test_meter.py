"""A run's work is bounded by a count, and can be interrupted inside a frame."""

from itertools import islice

import pytest

from vid2prog import World, project, sprite
from vid2prog import blocks as b
from vid2prog.deadline import Deadline, OutOfTimeError
from vid2prog.errors import LimitError
from vid2prog.refute.replay import replay
from vid2prog.runtime.run import Run

FLAG = b.when_flag()
WALKER = project(sprite("Cat", [FLAG, b.forever(b.turn_right(1))]))
CROWD = project(
    sprite(
        "Cat",
        [FLAG, b.call("fill")],
        [b.define("fill", warp=True), b.repeat(300, b.create_clone("_myself_"))],
        [b.when_cloned(), b.forever(b.broadcast_and_wait("m"))],
        [b.when_received("m"), b.change_variable("n", 1)],
    )
)
SEARCHER = project(
    sprite("Cat", [FLAG, *[b.set_variable("n", b.item_number("x", "items"))] * 50]), variables={"items": ["a"] * 5000}
)


def work_of(game, frames):
    run = Run(game, World())
    run.trace(frames)
    return run.machine.meter.spent


def test_the_budget_counts_the_whole_run():
    needed = work_of(WALKER, 500)
    assert replay(WALKER, WALKER, World(), 500, most_work=needed) is None
    with pytest.raises(LimitError, match="budget"):
        replay(WALKER, WALKER, World(), 500, most_work=needed - 1)


def test_frames_in_which_nothing_runs_count_too():
    run = Run(project(sprite("Cat")), World())
    run.machine.meter.budget = 100
    with pytest.raises(LimitError, match="budget"):
        run.trace(100)


def test_a_crowd_that_broadcasts_and_waits_is_refused_in_its_first_frame():
    run = Run(CROWD, World())
    with pytest.raises(LimitError, match="in one frame"):
        run.trace(45)
    assert run.machine.frame == 1


def test_a_slow_block_counts_for_what_it_takes():
    assert work_of(SEARCHER, 1) > 50 * 5000


@pytest.mark.parametrize("game", [CROWD, SEARCHER])
def test_a_deadline_interrupts_a_frame(game):
    run, deadline = Run(game, World()), Deadline(1000)

    def run_out_after_some_work():
        if run.machine.meter.spent > 20_000:
            deadline.extend(-2000)
        deadline.check()

    run.machine.meter.watchdog = run_out_after_some_work
    with pytest.raises(OutOfTimeError):
        run.trace(1)
    assert run.machine.meter.spent < 30_000


def test_a_fork_counts_for_itself():
    run = Run(WALKER, World())
    list(islice(run, 6))
    twin = run.fork()
    list(islice(twin, 5))
    assert (run.machine.meter.spent, twin.machine.meter.spent) == (work_of(WALKER, 5), work_of(WALKER, 10))
