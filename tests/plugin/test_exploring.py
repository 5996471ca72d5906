"""The open search, as a user meets it."""

import json

import pytest

from pytest_vid2prog.subjects.branches import Branches
from vid2prog import blocks as b
from vid2prog import project, save, sprite

TOOLS = """
from vid2prog import Block
from vid2prog.program.tree import map_blocks, map_scripts


def unrounded(project):
    '''Forgets that a count of sevenths need not be whole.'''

    def bare(block):
        inner = block.input("NUM")
        is_whole = isinstance(inner, Block) and inner.opcode == "operator_divide" and inner.input("NUM2") == "7"
        return inner if block.opcode == "operator_round" and is_whole else block

    return map_scripts(project, lambda _, script: map_blocks(script, bare))


def checker(left, right):
    return unrounded(left) == unrounded(right)


def cautious(left, right):
    return left == right
"""
SEVENTHS = b.divide(14, 7)


@pytest.fixture
def run(pytester):
    pytester.makepyfile(rounding=TOOLS)
    folder = pytester.mkdir("examples") / "sevenths"
    folder.mkdir()
    for name, said in (("left", b.round_(SEVENTHS)), ("right", SEVENTHS)):
        save(project(sprite("Cat", [b.when_flag(), b.say(said)])), folder / f"{name}.sb3")
    options = "--vid2prog-seed=1", "--vid2prog-profile=quick", "--vid2prog-report=out", "-x", "-k", "near_examples"
    return lambda *more: pytester.runpytest_subprocess(*options, *more)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("subjects", "kind"),
    [
        (["--vid2prog-checker=rounding:checker"], "false-accept"),
        (["--vid2prog-transform=rounding:unrounded"], "changed-behaviour"),
    ],
)
def test_a_harmless_example_leads_to_the_fault_of_its_rule(run, pytester, subjects, kind):
    assert run(*subjects, "--vid2prog-examples=examples").ret == pytest.ExitCode.TESTS_FAILED
    [found] = json.loads((pytester.path / "out/report.json").read_text())["counterexamples"]
    assert (found["kind"], found["blocks"] <= 4) == (kind, True)


@pytest.mark.slow
def test_a_checker_that_names_its_normal_form_needs_no_right_side(run, pytester):
    (pytester.path / "examples/sevenths/right.sb3").unlink()
    options = "--vid2prog-checker=rounding:checker", "--vid2prog-examples=examples/sevenths"
    run(*options).stderr.fnmatch_lines(["*sevenths: an example for a checker needs a right.sb3 too"])
    run(*options, "--vid2prog-transform=rounding:unrounded").stdout.fnmatch_lines(["*near_examples*FALSE-ACCEPT*"])


def test_examples_that_show_no_rule_fail_the_run(run):
    result = run("--vid2prog-checker=rounding:cautious", "--vid2prog-examples=examples")
    result.stdout.fnmatch_lines(["*no example shows a rule of the subject*"])
    assert result.ret == pytest.ExitCode.TESTS_FAILED


def test_a_folder_without_examples_is_refused(run, pytester):
    result = run(f"--vid2prog-examples={pytester.mkdir('empty')}")
    result.stderr.fnmatch_lines(["*empty: holds no left.sb3*"])
    assert result.ret == pytest.ExitCode.USAGE_ERROR


def picky(opcode, number):
    return "yes" if opcode == "looks_say" and number > 5 else "no"


def test_each_condition_of_one_line_is_a_branch():
    branches, news = Branches(picky), []
    for arguments in (("a", 0), ("b", 9), ("looks_say", 0), ("looks_say", 1)):
        with branches.watching():
            picky(*arguments)
        news.append(branches.took_a_new_one())
    assert news == [True, False, True, False]
    assert set(branches.opcodes()) == {"looks_say"}
    with branches.watching():
        picky("looks_say", 9)
    assert (branches.took_a_new_one(), branches.opcodes()) == (True, [])
