"""The strategies and assertions in tests of your own: pytest test_own_properties.py"""

from hypothesis import given, settings
from optimiser import drop_loose_stacks

from pytest_vid2prog import assert_keeps_behaviour, assert_no_false_accept, assert_round_trip
from vid2prog_strategies import near_misses, programs, recoverable_programs


def my_checker(left, right):
    return "equivalent" if drop_loose_stacks(left) == drop_loose_stacks(right) else "unknown"


@settings(max_examples=20, deadline=None)
@given(near_misses())
def test_no_near_miss_is_accepted(pair):
    assert_no_false_accept(pair, checker=my_checker)


@settings(max_examples=20, deadline=None)
@given(programs())
def test_dropping_loose_stacks_keeps_behaviour(program):
    assert_keeps_behaviour(program, transform=drop_loose_stacks)


@settings(max_examples=2, deadline=None)
@given(recoverable_programs(motifs=["constant", "bounded"], max_sprites=1))
def test_steady_motion_is_recovered(program):
    assert assert_round_trip(program) == "certified"
