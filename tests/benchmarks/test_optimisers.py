"""The faulty optimisers are what they claim to be: harmless on their examples, and wrong on their counterexamples."""

import importlib
from pathlib import Path

import pytest

from vid2prog import load, save
from vid2prog.refute.search import search

with pytest.MonkeyPatch.context() as patch:
    patch.syspath_prepend(Path(__file__).parents[2] / "benchmarks" / "optimisers")
    faulty = importlib.import_module("faulty")

NAMES = [name for name in faulty.FAULTS if name != "sound"]


@pytest.mark.parametrize("name", NAMES)
def test_the_rule_fires_on_its_example_and_does_no_harm(name):
    example = faulty.FAULTS[name].example
    rewritten = getattr(faulty, name)(example)
    assert rewritten != example
    found = search(example, rewritten, most_worlds=3)
    assert found.worlds > 0
    assert (found.witness, found.obstacle) == (None, "")


@pytest.mark.parametrize("name", NAMES)
def test_the_checker_accepts_a_pair_that_has_a_witness(name):
    shows = faulty.FAULTS[name].shows
    rewritten = faulty.FAULTS[name].rewrite(shows)
    assert getattr(faulty, f"{name}_checker")(shows, rewritten)
    assert search(shows, rewritten, most_worlds=3).witness is not None


@pytest.mark.parametrize("source", ["example", "shows"])
@pytest.mark.parametrize("name", NAMES)
def test_the_output_survives_saving(name, source, tmp_path):
    rewritten = faulty.FAULTS[name].rewrite(getattr(faulty.FAULTS[name], source))
    save(rewritten, tmp_path / "rewritten.sb3")
    loaded = load(tmp_path / "rewritten.sb3")
    assert not loaded.refusal
    assert loaded == rewritten


@pytest.mark.parametrize("name", faulty.FAULTS)
def test_a_project_with_nothing_to_optimise_is_left_alone(name):
    plain = faulty.FAULTS["sound"].example
    assert getattr(faulty, name)(plain) == plain
    assert not getattr(faulty, f"{name}_checker")(plain, faulty.FAULTS["fuse_coordinates"].example)


def test_the_control_changes_nothing():
    assert len(NAMES) == 20
    assert all(faulty.sound(fault.shows) == fault.shows for fault in faulty.FAULTS.values())
