"""Failing cases are sorted into bugs, and a known bug excuses its like and nothing else."""

import random
from dataclasses import replace

import pytest

import vid2prog
from pytest_vid2prog.causes.edits import edits, undone
from pytest_vid2prog.findings.result import Result
from pytest_vid2prog.findings.runner import run_cases
from pytest_vid2prog.findings.saved import files_beside
from pytest_vid2prog.properties.registry import properties
from pytest_vid2prog.settings import Settings
from pytest_vid2prog.subjects.harness import Harness
from pytest_vid2prog.subjects.runtime import Play
from vid2prog import World
from vid2prog import blocks as b
from vid2prog.program.tree import map_blocks, map_scripts
from vid2prog_strategies import Pair
from vid2prog_strategies.choosing.chooser import SeededChooser
from vid2prog_strategies.projects.general import Bounds, general_program

pytestmark = pytest.mark.usefixtures("without_scratch")
PROPERTY = {"transform": "keeps_behaviour", "checker": "no_false_accept", "runtime": "runs_like_scratch"}


def program(*body):
    return vid2prog.project(vid2prog.sprite("Cat", [b.when_flag(), *body]), variables={"v": 0}, shown=["v"])


@pytest.fixture
def run(tmp_path):
    """Runs some cases, with the counterexamples of an earlier result as the known bugs."""

    def run(*cases, known=None, **subject):
        for found in known.counterexamples if known else ():
            found.save(tmp_path)
        saved = {str(path.relative_to(tmp_path)): files_beside(path) for path in tmp_path.rglob("*.vid2prog.json")}
        harness = Harness(Settings(subjects=dict.fromkeys(subject, "-"), known_files=saved), **subject)
        rule = properties()[PROPERTY[next(iter(subject))]]
        return run_cases(harness, rule, rule.judged_each(harness, cases))

    return run


def causes(result):
    return sorted((found.cause.partition(" (")[0], result.cases_of(found)) for found in result.counterexamples)


def test_a_transforms_bugs_are_listed_once_each_even_where_one_case_has_two(run, beside):
    result = run(
        program(b.change_x(-5)),
        program(b.repeat("2.0", b.change_x(-20.5))),
        program(b.turn_left(10), b.move(5), b.change_x(-7)),
        transform=beside("planted").with_bugs(beside("planted").loses_the_sign, beside("planted").turns_the_wrong_way),
    )
    assert [name for name, _ in causes(result)] == [
        "changes a literal of motion_changexby by a factor of -1",
        "replaces motion_turnleft with motion_turnright",
    ]
    assert (result.failures, [found.blocks for found in result.counterexamples]) == (3, [2, 2])


def test_a_known_bug_does_not_excuse_another_in_the_same_block_or_the_same_case(run, beside):
    planted = beside("planted")
    known = run(program(b.change_x(-5)), transform=planted.five)
    alike = run(program(b.say("hi"), b.change_x(-80)), known=known, transform=planted.six)
    assert (alike.failures, alike.counts["outcome", "keeps_behaviour", "known bug"]) == (0, 1)
    for body in ([b.change_x(150)], [b.change_x(-5), b.change_x(150)]):
        (found,) = run(program(*body), known=known, transform=planted.six).counterexamples
        assert "change x by (100)" in found.listing


def test_a_known_bug_does_not_excuse_the_same_edit_for_another_reason(run, beside):
    planted = beside("planted")
    known = run(program(b.wait(0), b.hide()), transform=planted.with_bugs(planted.drops_wait_zero))
    drops_any = planted.with_bugs(lambda block: [] if block.opcode == b.wait.opcode else [block])
    assert run(program(b.wait(0), b.move(4)), known=known, transform=drops_any).failures == 0
    assert run(program(b.wait(0.5), b.move(4)), known=known, transform=drops_any).failures == 1


def test_an_edit_of_a_block_is_one_bug_whatever_the_block_holds(run, beside):
    def swaps_branches(block):
        is_choice = block.opcode == b.if_else.opcode
        return [b.if_else(block.input("CONDITION"), block.body("SUBSTACK2"), block.body()) if is_choice else block]

    def merges(stack):
        first, second = stack[-2:] if len(stack) > 1 else stack * 2
        if len(stack) < 2 or not first.opcode == second.opcode == b.change_y.opcode:
            return stack
        return (*stack[:-2], b.change_y(float(first.input("DY")) + float(second.input("DY"))))

    bodies = [
        ([b.hide()], []),
        ([], [b.move(4)]),
        ([b.say("a")], [b.say("b"), b.stamp()]),
        ([b.set_x(1)], [b.set_y(1)]),
    ]
    choices = (program(b.if_else(None, *pair)) for pair in bodies)
    swapped = run(*choices, transform=beside("planted").with_bugs(swaps_branches))
    assert causes(swapped) == [("swaps the inputs of control_if_else", 4)]
    steps = (program(b.change_y(400), b.change_y(back)) for back in (-50, -100, -130))
    merged = run(*steps, transform=lambda project: map_scripts(project, lambda _, script: merges(script)))
    assert [count for _, count in causes(merged)] == [3]


def test_a_known_bug_that_is_gone_is_reported(run, beside):
    known = run(program(b.change_x(-5)), transform=beside("planted").five)
    assert list(run(known=known, transform=beside("planted").five).known.values()) == ["still there"]
    assert list(run(known=known, transform=lambda project: project).known.values()) == ["gone"]


def test_a_counterexample_that_states_no_cause_can_be_known_too(run, beside):
    known = run(program(b.change_x(-5)), transform=beside("planted").five)
    known.counterexamples = [replace(found, causes=[]) for found in known.counterexamples]
    assert run(program(b.change_x(-9)), known=known, transform=beside("planted").five).failures == 0


def overlooking(change):
    def checker(left, right):
        first, second = (map_scripts(side, lambda _, script: change(script)) for side in (left, right))
        return first == second

    return checker


def test_a_checkers_bug_is_the_edit_that_it_overlooks_either_way_round(run):
    checker = overlooking(lambda script: tuple(each for each in script if each not in (b.wait(0), b.next_costume())))
    waits = Pair(program(b.wait(0), b.hide()), program(b.hide()))
    known = run(waits, Pair(program(b.move(3)), program(b.wait(0), b.move(3))), checker=checker)
    assert causes(known) == [("removes control_wait", 2)]
    both = Pair(program(b.wait(0), b.next_costume(), b.move(1)), program(b.move(1)))
    assert causes(run(waits.mirrored(), both, known=known, checker=checker)) == [("removes looks_nextcostume", 1)]


def test_every_edit_of_a_block_that_a_checker_ignores_is_one_bug(run):
    checker = overlooking(lambda script: tuple(each for each in script if each.opcode != b.set_x.opcode))
    others = program(b.set_x(2)), program(b.set_x(b.add(3, 4))), program()
    result = run(*(Pair(program(b.set_x(1)), other) for other in others), checker=checker)
    assert causes(result) == [("removes motion_setx", 3)]


def test_a_checker_that_overlooks_any_block_in_one_place_is_not_excused_in_another(run):
    def up_to(*ends):
        return overlooking(lambda script: script[: next((i + 1 for i, e in enumerate(script) if e in ends), None)])

    def after(end, *rest):
        return Pair(program(end, *rest), program(end))

    known = run(after(b.hide(), b.show()), checker=up_to(b.hide()))
    checker = up_to(b.hide(), b.stamp())
    assert run(after(b.hide(), b.set_variable("v", 3)), known=known, checker=checker).failures == 0
    assert run(after(b.stamp(), b.set_variable("v", 3)), known=known, checker=checker).failures == 1


def test_one_gap_in_a_checkers_rule_does_not_excuse_another(run):
    def without_dead_stores(script):
        following = [each.opcode for each in script[1:]] + [None]
        return tuple(
            each
            for each, then in zip(script, following, strict=True)
            if not each.opcode == then == b.set_variable.opcode
        )

    def dropping(first, *rest):
        return Pair(program(b.set_variable("v", first), *rest), program(*rest))

    checker = overlooking(without_dead_stores)
    draws = dropping(b.random(1, 99), b.set_variable("v", b.random(1, 99)))
    reads = dropping(5, b.set_variable("v", b.property_of("v", "_stage_")))
    known = run(draws, checker=checker)
    assert run(draws, known=known, checker=checker).failures == 0
    (found,) = run(reads, known=known, checker=checker).counterexamples
    assert found.cause.endswith("given sensing_of")


def test_a_bug_that_holds_for_any_block_is_one_bug(run):
    checker = overlooking(lambda script: (script[0], *sorted(script[1:], key=repr)))
    swaps = [(b.set_x(1), b.change_x(2)), (b.hide(), b.show()), (b.set_variable("v", 1), b.set_variable("v", 2))]
    result = run(*(Pair(program(*pair), program(*pair[::-1])) for pair in swaps), checker=checker)
    assert causes(result) == [("reorders any block", 3)]


def test_a_runtimes_known_bug_is_recognised_behind_variables_and_hides_no_other(run, beside):
    faults = beside("planted_runtimes")

    def play(*body):
        return Play(program(*body), World(), 3)

    one = faults.FAULTS["halves round to even"]
    known = run(play(b.set_x(b.round_(2.5))), runtime=one)
    assert causes(known) == [("has operator_round", 1)]
    computed = play(b.set_variable("w", b.divide(9, 2)), b.say(b.round_(b.variable("w"))))
    assert run(computed, known=known, runtime=one).failures == 0

    def two(project, world):
        with faults.mock.patch.dict(faults.BEHAVIOUR, {b.mod.opcode: lambda _, first, second: 0.0}):
            return one(project, world)

    both = play(b.set_x(b.round_(2.5)), b.set_y(b.mod(7, 4)))
    assert set(causes(run(both, known=known, runtime=two))) == {("has operator_mod", 1)}


def test_a_bug_in_every_cast_of_one_kind_of_value_excuses_no_other_value(run, beside):
    faults = beside("planted_runtimes")

    def reading(*misread):
        def misreading(block):
            return replace(
                block, inputs=tuple((name, "9" if value in misread else value) for name, value in block.inputs)
            )

        return faults.rewriting(lambda script: map_blocks(script, misreading))

    def play(statement):
        return Play(program(statement), World(), 2)

    known = run(play(b.set_x("true")), runtime=reading("true"))
    assert run(play(b.change_y("true")), known=known, runtime=reading("true", "-4")).failures == 0
    assert run(play(b.change_y("-4")), known=known, runtime=reading("true", "-4")).failures == 1


def test_crashes_are_told_apart_by_their_message_and_their_blocks(run):
    def brittle(project):
        text = vid2prog.scratchblocks(project)
        if "stamp" in text or "hide" in text:
            raise KeyError(len(text))
        return 1 / 0 if "show\n" in text else project

    known = run(program(b.move(1), b.stamp()), program(b.stamp()), transform=brittle)
    assert causes(known) == [("has pen_stamp", 2)]
    result = run(program(b.stamp(), b.hide()), program(b.stamp(), b.show()), known=known, transform=brittle)
    assert causes(result) == [("has looks_hide", 1), ("has looks_show", 1)]


def test_what_two_workers_find_of_one_bug_is_merged(run, beside):
    total = Result()
    for steps in (-5, -0.5):
        part = run(program(b.change_x(steps)), program(b.turn_left(steps)), transform=beside("planted").five)
        total.add(Result.from_wire(part.to_wire()))
    assert [count for _, count in causes(total)] == [2, 2]


@pytest.mark.parametrize("seed", range(15))
def test_taking_back_every_edit_gives_the_first_program_and_none_the_second(seed):
    left, right = (general_program(SeededChooser(random.Random(seed + n)), Bounds()) for n in (0, 100))
    assert edits(left, right) and not edits(left, left)
    assert not edits(left, undone(left, right, lambda edit: True))
    assert not edits(right, undone(left, right, lambda edit: False))


def test_an_edited_block_that_now_equals_its_neighbour_has_not_moved():
    left, right = (program(b.move(first), b.move(first + 1)) for first in (0, 1))
    assert [(edit.what, "by +1" in edit.ways) for edit in edits(left, right)] == [("changes a literal of", True)] * 2
    assert [edit.what for edit in edits(left, program(b.move(1), b.move(0)))] == ["reorders"]


@pytest.mark.parametrize("inner", ["3", b.x_position(), b.add(b.timer(), 1)])
def test_a_reporter_put_round_an_input_is_one_edit_whatever_the_input_is(inner):
    (edit,) = edits(program(b.move(inner)), program(b.move(b.add(inner, 2))))
    assert (edit.what, edit.opcodes) == ("puts a reporter into", {"motion_movesteps"})


def test_a_known_edit_that_makes_a_program_run_away_is_still_the_known_bug(run, beside):
    def transform(*bugs):
        return beside("planted").with_bugs(*bugs)

    def sets_instead(block):
        return [replace(block, opcode=b.set_variable.opcode)] if block.opcode == b.change_variable.opcode else [block]

    def misspells(block):
        return [replace(block, opcode="motion_step")] if block.opcode == b.move.opcode else [block]

    known = run(program(b.repeat(2, b.change_variable("v", 1))), transform=transform(sets_instead))
    count = [b.define("count", warp=True), b.repeat_until(b.greater(b.variable("v"), 2), b.change_variable("v", 1))]
    endless = vid2prog.project(vid2prog.sprite("Cat", [b.when_flag(), b.call("count"), b.move(5)], count))
    assert run(endless, known=known, transform=transform(sets_instead)).failures == 0
    assert run(endless, known=known, transform=transform(sets_instead, misspells)).failures == 1
