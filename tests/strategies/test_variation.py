"""The steps that change any pair alike, and the search that is made of them."""

import random
from contextlib import suppress

import pytest

from vid2prog import blocks as b
from vid2prog import project, sprite
from vid2prog.program.opening import why_outside
from vid2prog.program.tree import blocks_of, map_blocks, map_scripts
from vid2prog_strategies.choosing.chooser import SeededChooser
from vid2prog_strategies.labelling.glance import glance
from vid2prog_strategies.projects.sites import is_well_formed
from vid2prog_strategies.scenes.from_pair import scene_of
from vid2prog_strategies.search.answers import Answer
from vid2prog_strategies.search.exploration import Exploration
from vid2prog_strategies.variation.guesses import second_sides
from vid2prog_strategies.variation.observers import with_every_script_started
from vid2prog_strategies.variation.spots import Spot
from vid2prog_strategies.variation.sweep import sweep
from vid2prog_strategies.variation.varying import small_program, varied

FLAG = b.when_flag()


def cat(*statements, scripts=()):
    return project(sprite("Cat", [FLAG, *statements], *scripts))


SET = b.set_variable("v", 5)
FOLDED = cat(SET, b.move(b.variable("v"))), cat(SET, b.move(5))


def test_a_spot_is_found_in_a_side_whose_operand_was_rewritten():
    hiding = Spot("Cat", b.move(5), 0, by_opcode=True).changing(lambda block: (b.hide(), block))
    assert [hiding(side).sprites[0].scripts[0][2] for side in FOLDED] == [b.hide()] * 2
    exact = Spot("Cat", b.move(5), None, by_opcode=False).changing(lambda _: ())
    assert [exact(side) for side in FOLDED] == [FOLDED[0], cat(SET)]


def test_a_spot_counts_like_blocks_from_the_top():
    second = Spot("Cat", b.move(1), 1, by_opcode=True).changing(lambda _: b.hide())
    assert second(cat(b.repeat(2, b.move(1)), b.move(2), b.move(3))) == cat(b.repeat(2, b.move(1)), b.hide(), b.move(3))


def test_varied_programs_are_as_the_editor_could_save_them():
    choose = SeededChooser(random.Random(1))
    for _ in range(60):
        sides = (small_program(choose),)
        for _ in range(4):
            sides = varied(choose, sides)
        assert (why_outside(sides[0], sides[0]), is_well_formed(sides[0])) == (None, True)


def test_equal_sides_stay_equal():
    choose, sides = SeededChooser(random.Random(2)), (FOLDED[0], FOLDED[0])
    for _ in range(40):
        sides = varied(choose, sides)
        assert sides[0] == sides[1]
    assert sides[0] != FOLDED[0]


def test_the_sweep_changes_a_literal_wherever_a_rule_has_copied_it():
    negative = b.set_variable("v", -5)
    wanted = cat(negative, b.move(b.variable("v"))), cat(negative, b.move(-5))
    assert wanted in sweep(FOLDED, random.Random(0))


def test_a_second_side_is_guessed():
    assert FOLDED[1] in second_sides(FOLDED[0])
    assert cat(b.hide(), b.show()) in second_sides(cat(b.hide(), scripts=[[FLAG, b.show()]]))


def test_a_scene_is_made_of_any_pair_that_differs_in_one_target():
    assert scene_of(*FOLDED).projects == FOLDED
    assert scene_of(FOLDED[0], project(sprite("Dog"))) is None


def test_a_script_that_nothing_starts_gets_a_starter():
    loop = [b.define("again"), b.move(1), b.call("again")]
    assert with_every_script_started(cat(scripts=[loop])) == cat(scripts=[loop, [FLAG, b.call("again")]])
    assert with_every_script_started(cat(b.call("again"), scripts=[loop])) == cat(b.call("again"), scripts=[loop])


def test_a_rule_is_named_by_what_it_takes_out_and_puts_in():
    assert (Answer().rule, Answer(FOLDED).rule) == (set(), {"-data_variable"})
    assert Answer((cat(b.hide(), b.show()), cat(b.show(), b.hide()))).rule == {"looks_hide after looks_show"}


def without_rounding(program):
    """Takes a sum for a whole number."""

    def bare(block):
        inner = block.input("NUM")
        return inner if block.opcode == "operator_round" and getattr(inner, "opcode", "") == "operator_add" else block

    return map_scripts(program, lambda _, script: map_blocks(script, bare))


def first_fault(asking):
    with suppress(StopIteration):
        [program] = next(asking)
        while not (seen := glance(program, output := without_rounding(program))).witness:
            is_harmless = output != program and not seen.is_given_up
            [program] = asking.send(Answer((program, output) if is_harmless else None))
        return program
    return None


@pytest.mark.parametrize("has_an_example", [True, False])
def test_the_search_finds_a_fault_from_an_example_or_from_the_opcodes_that_the_subject_names(has_an_example):
    search = Exploration(random.Random(1), lambda: ["operator_round", "operator_add"], needs_pairs=False)
    example = cat(b.say(b.round_(b.add(1, 2))))
    found = first_fault(search.from_examples([(example,)], 300) if has_an_example else search.from_nothing(600))
    assert {"operator_round", "operator_add"} <= {block.opcode for block in blocks_of(found)}
