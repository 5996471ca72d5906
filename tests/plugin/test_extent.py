"""A subject that leaves out, lacks or declines nearly everything does not pass, and a modest one does."""

from functools import cache

import pytest

import vid2prog
from pytest_vid2prog import PropertyError, assert_keeps_behaviour, assert_runs_like_scratch
from pytest_vid2prog.findings.runner import run_cases
from pytest_vid2prog.properties.registry import properties
from pytest_vid2prog.reports.summary import Summary
from pytest_vid2prog.settings import Settings
from pytest_vid2prog.subjects.harness import Harness
from vid2prog import UnusableInputError, World
from vid2prog import blocks as b
from vid2prog.program.tree import block_count, blocks_of
from vid2prog.render.engine import BuiltinEngine

pytestmark = pytest.mark.usefixtures("without_scratch")
BUSY = vid2prog.project(
    vid2prog.sprite("Cat", [b.when_flag(), b.wait(0.1), b.set_x(5), b.say("hi"), b.hide(), b.set_variable("v", 3)]),
    variables={"v": 0},
    shown=["v"],
)


def runtime(change):
    """Our own engine, after `change` has had each frame and its number."""

    def run(project, world):
        frames = BuiltinEngine().trace(project, World.from_json(world), world["frames"]).to_json()["frames"]
        return {"frames": [change(frame, number) for number, frame in enumerate(frames)]}

    return run


def only(keeps):
    """It keeps the keys of a sprite for which `keeps(key, value)` holds."""

    def change(frame, _):
        return frame | {"sprites": [{k: v for k, v in each.items() if keeps(k, v)} for each in frame["sprites"]]}

    return runtime(change)


def renaming(old, new):
    def renamed(owner):
        return {new if key == old else key: value for key, value in owner.items()}

    return runtime(lambda frame, _: renamed(frame | {"sprites": list(map(renamed, frame["sprites"]))}))


def summary_of(name, cases, lacks=(), **subject):
    harness, rule = Harness(Settings(lacks=lacks), **subject), properties()[name]
    cases = rule.cases(harness, cases) if isinstance(cases, range) else cases
    summary = Summary(harness.settings, run_cases(harness, rule, rule.judged_each(harness, cases)))
    summary.lacks = harness.runtime.lacks if "runtime" in subject else frozenset()
    summary.close(0, 0)
    assert not summary.result.failures
    return summary


@pytest.mark.parametrize(
    ("subject", "said"),
    [
        (only(lambda key, value: key != "x" or value == 0), "x: 5 in Scratch, .absent"),
        (only(lambda key, value: key != "bubble" or value is None), "bubble: say hi in Scratch, .absent"),
        (only(lambda key, value: key != "visible" or value), "visible: false in Scratch, .absent"),
        (runtime(lambda frame, number: frame if number < 2 else {"backdrop": 0}), "sprites: Cat in Scratch, .absent"),
        (runtime(lambda frame, number: {"sprites": frame["sprites"]} if number else frame), "monitor v: 0 in"),
    ],
)
def test_a_field_that_is_given_anywhere_is_compared_everywhere(subject, said):
    with pytest.raises(PropertyError, match=said):
        assert_runs_like_scratch(BUSY, runtime=subject)


@pytest.mark.parametrize(
    ("field", "key"),
    [
        ("sprites", "sprits"),
        ("sprites", "targets"),
        ("monitors", "Monitors"),
        ("x", "X"),
        ("y", "posY"),
        ("direction", "dir"),
        ("rotation_style", "rotationStyle"),
        ("costume", "currentCostume"),
        ("size", "szie"),
    ],
)
def test_a_misspelt_field_is_named(field, key):
    with pytest.raises(PropertyError, match=f"it has '{key}' and no '{field}'"):
        assert_runs_like_scratch(BUSY, runtime=renaming(field, key))


@pytest.mark.parametrize(
    "subject",
    [
        only(lambda key, value: key != "bubble"),
        only(lambda key, value: value not in (None, {}) and (key, value) != ("x", 0)),
        runtime(lambda frame, number: {"monitors": frame["monitors"], "milliseconds": number}),
        renaming("size", "id"),
    ],
)
def test_a_runtime_may_always_leave_a_field_out_or_leave_out_usual_values_or_add_keys(subject):
    assert assert_runs_like_scratch(BUSY, runtime=subject)


def test_the_summary_says_what_was_compared_and_what_is_lacked():
    subject = only(lambda key, value: key in ("name", "clone", "x"))
    summary = summary_of("runs_like_scratch", range(25), ("pen_*", "random", "monitors"), runtime=subject)
    assert summary.passed
    assert summary.remarks[:3] == [
        "Fields compared: backdrop, stage effects, sprites, layers, x.",
        "Fields not compared: monitors, y, direction, costume, visible, size, rotation_style, effects, bubble.",
        "The runtime lacks: monitors, random, pen_*.",
    ]


def test_a_field_that_only_some_traces_have_fails_the_run():
    whole, partial = only(lambda key, value: True), only(lambda key, value: key != "x")

    def subject(project, world):
        return (whole if world["seed"] % 2 and block_count(project) else partial)(project, world)

    (problem,) = summary_of("runs_like_scratch", range(25), runtime=subject).problems
    assert problem.startswith("The runtime gives 'x' in some traces, and leaves it out of")


@pytest.mark.parametrize("lacks", [("event_*",), ("*",)])
def test_a_runtime_that_runs_nothing_does_not_pass_by_lacking_it(lacks):
    (problem,) = summary_of("runs_like_scratch", range(22), lacks, runtime=runtime(lambda frame, _: frame)).problems
    assert "a script changes a compared field in only 0 of" in problem


@cache
def programs():
    return list(properties()["keeps_behaviour"].cases(Harness(Settings()), range(120)))


@pytest.mark.parametrize(("most_blocks", "said"), [(3, "to mean anything"), (15, "of 20 blocks or more: 0 of")])
@pytest.mark.slow
def test_a_transform_that_declines_all_but_small_programs_fails(most_blocks, said):
    summary = summary_of(
        "keeps_behaviour", programs(), transform=lambda p: p if block_count(p) <= most_blocks else None
    )
    (problem,) = summary.problems
    assert said in problem and "The transform declined" in problem


@pytest.mark.slow
def test_a_checker_that_refuses_all_but_small_programs_fails():
    def checker(left, right):
        if block_count(left) > 15:
            raise UnusableInputError("too large")

    (problem,) = summary_of("never_different_from_itself", filter(None, programs()), checker=checker).problems
    assert "of 20 blocks or more: 0 of" in problem


@pytest.mark.slow
def test_a_transform_may_decline_a_modest_share():
    def without_pen(project):
        return None if any(block.opcode.startswith("pen_") for block in blocks_of(project)) else project

    summary = summary_of("keeps_behaviour", programs(), transform=without_pen)
    assert summary.passed and summary.total("declined") > 10


def test_a_transform_is_not_blamed_for_an_oddity_that_it_was_handed():
    odd = vid2prog.project(vid2prog.sprite("Cat", [b.when_flag(), b.say("").with_input("MESSAGE", b.hide())]))
    assert not assert_keeps_behaviour(odd, transform="cmd:cp {project} {out}")


def test_the_assertion_says_whether_it_judged():
    assert assert_keeps_behaviour(BUSY, transform=lambda project: project)
    assert not assert_keeps_behaviour(BUSY, transform=lambda project: None)
