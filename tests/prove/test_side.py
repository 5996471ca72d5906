"""The saved state of one side of an induction holds all that a later frame can depend on."""

from itertools import islice

import pytest

from vid2prog import World, project, sprite
from vid2prog import blocks as b
from vid2prog.prove.facts import Facts
from vid2prog.prove.induction.side import Side
from vid2prog.prove.induction.terms import Oracle, OutOfReachError
from vid2prog.runtime.run import Run
from vid2prog.runtime.state import Lifetime, fields_of

FLAG = b.when_flag()
BUSY = project(
    sprite(
        "Cat",
        [FLAG, b.create_clone("_myself_"), b.forever(b.broadcast_and_wait("go"), b.change_variable("v", 1))],
        [b.when_received("go"), b.add_to_list(b.variable("v"), "l"), b.say_for("hi", 0.1), b.go_to_layer("front")],
        [b.when_cloned(), b.repeat(3, b.glide(0.2, b.variable("v"), 9), b.wait(0.1)), b.delete_clone()],
        [FLAG, b.forever(b.wait(0.15), b.broadcast("go"))],
        variables={"l": []},
    ),
    sprite("Dog", [FLAG, b.think_for("hm", 0.3), b.stop("other scripts in sprite"), b.turn_right(5)]),
    variables={"v": 0},
    shown=["v", "l"],
)


def side_after(program, frames, lens="state"):
    side = Side(Facts(program, lens), Oracle())
    list(islice(run_of(side), frames + 1))
    return side


def run_of(side):
    run = Run(side.facts.project, World())
    run.machine = side.machine
    return run


def later_frames(side):
    return repr(list(islice(run_of(side), 1, 12)))


@pytest.mark.parametrize("frames", range(1, 20, 2))
def test_a_restored_state_goes_on_as_the_saved_one_did_even_at_a_later_time(frames):
    side = side_after(BUSY, frames)
    saved = side.save()
    expected = later_frames(side)
    side.restore(saved, frames + 300)
    assert repr(side.save()) == repr(saved)
    assert later_frames(side) == expected


def kept(holder):
    return [field.name for field in fields_of(type(holder)) if field.lifetime is Lifetime.KEPT]


def other_than(value):
    if isinstance(value, bool):
        return not value
    if isinstance(value, int | float):
        return value + 1
    return value + "!" if isinstance(value, str) else None


def test_each_kept_number_or_flag_tells_two_states_apart_unless_it_is_known_not_to_matter():
    side = side_after(BUSY, 2)
    machine, saved, unnoticed = side.machine, repr(side.save()), set()
    for holder in (machine, machine.sprites["Cat"], machine.threads[0], side.compiler):
        for name in kept(holder):
            if (changed := other_than(value := getattr(holder, name))) is not None:
                setattr(holder, name, changed)
                if repr(side.save()) == saved:
                    unnoticed.add(name)
                setattr(holder, name, value)
    assert unnoticed == {"hull_known", "interrupted", "timer_start"}


def test_the_timer_is_kept_up_to_its_limit_and_the_stop_button_where_only_endings_are_seen():
    def state(frames, limit=None, lens="camera", stopped=False):
        side = side_after(project(sprite("Cat")), frames, lens)
        side.compiler.timer_limit, side.machine.interrupted = limit, stopped
        return side.save()

    assert state(3) == state(6)
    assert state(3, limit=150) != state(6, limit=150) == state(9, limit=150)
    assert state(3, lens="final", stopped=True) != state(3, lens="final")


def test_an_error_in_one_step_does_not_end_a_step_from_another_state():
    side = side_after(BUSY, 1)
    saved = side.save()
    side.machine.thrown = True
    side.restore(saved, 1)
    assert not side.machine.thrown


def test_a_deleted_clones_thread_that_stays_listed_is_out_of_reach():
    cat = sprite("Cat", [FLAG, b.create_clone("_myself_")], [b.when_cloned(), b.wait(9)])
    side = side_after(project(cat), 2)
    side.machine.delete_clone(side.machine.threads[0].actor)
    with pytest.raises(OutOfReachError):
        side.save()
