"""No program and no subject holds a run for long or fills its memory, and a fault of our own is named as one."""

import os
import shlex
import sys
import time
import tracemalloc
from contextlib import suppress
from dataclasses import replace

import pytest

import vid2prog
from pytest_vid2prog import PropertyError, assert_keeps_behaviour, assert_runs_like_scratch
from pytest_vid2prog.findings import runner, triage
from pytest_vid2prog.findings.runner import run_cases
from pytest_vid2prog.properties import transforms
from pytest_vid2prog.properties.registry import properties
from pytest_vid2prog.reports.folder import write_reports
from pytest_vid2prog.reports.summary import Summary
from pytest_vid2prog.settings import Settings
from pytest_vid2prog.subjects.calls import Subject, SubjectError
from pytest_vid2prog.subjects.harness import Harness
from vid2prog import blocks as b
from vid2prog.commands import run_command
from vid2prog_strategies.labelling.comparison import difference
from vid2prog_strategies.projects.files import sb3_bytes

pytestmark = pytest.mark.usefixtures("without_scratch")
KEEPS_BEHAVIOUR = properties()["keeps_behaviour"]


def program(*body, scripts=()):
    return vid2prog.project(vid2prog.sprite("Cat", [b.when_flag(), *body], *scripts))


def storm(*more):
    """Three hundred clones that broadcast and wait."""
    crowd = [b.define("crowd", warp=True), b.repeat(300, b.create_clone("_myself_"))]
    shouts = [b.when_cloned(), b.forever(b.broadcast_and_wait("go"))]
    return program(b.call("crowd"), scripts=[crowd, shouts, [b.when_received("go"), b.change_variable("v", 1)], *more])


def summary_of(harness, judged):
    summary = Summary(harness.settings, run_cases(harness, KEEPS_BEHAVIOUR, judged))
    summary.close(0, 0)
    return summary


def run(*cases, transform, **settings):
    harness = Harness(Settings(**settings), transform=transform)
    return summary_of(harness, KEEPS_BEHAVIOUR.judged_each(harness, cases or harness.projects))


def test_labelling_and_a_runtimes_case_give_up_on_a_storm():
    assert difference(storm(), storm([b.when_flag()])) is None
    assert not assert_runs_like_scratch(storm(), runtime=lambda project, world: {"frames": [{"backdrop": 7}] * 31})


def test_a_users_project_that_is_given_up_is_named_and_is_no_pass():
    summary = run(transform=lambda project: storm([b.when_flag()]), projects={"storm.sb3": sb3_bytes(storm())})
    assert summary.outcomes == {"keeps_behaviour": {"not judged": 1}}
    assert summary.remarks[0] == "Not judged, in all or some of its cases: storm.sb3: it takes too much work to run"
    assert not summary.passed


def test_a_checker_gets_no_edits_of_a_project_that_could_not_be_judged():
    asked, rule = [], properties()["no_false_accept_in_projects"]
    projects = {"storm.sb3": sb3_bytes(storm()), "calm.sb3": sb3_bytes(program(b.move(1), b.hide()))}
    harness = Harness(Settings(projects=projects), checker=lambda left, right: asked.append(left))
    result = run_cases(harness, rule, rule.run(harness, range(1)))
    assert list(result.unjudged_projects) == ["storm.sb3"]
    assert asked and not any("crowd" in vid2prog.scratchblocks(left) for left in asked)


def test_a_transform_that_makes_a_light_program_run_away_is_to_blame():
    harness = Harness(
        Settings(), transform=lambda project: storm([b.when_flag(), b.hide()], [b.when_cloned(), b.hide()])
    )
    assert KEEPS_BEHAVIOUR.judged(harness, program(b.hide())).outcome == "unusable-output"


@pytest.mark.slow
def test_a_run_ends_early_where_every_output_runs_away(monkeypatch):
    monkeypatch.setattr(runner, "_MOST_RUNAWAYS", 2)
    endless = [b.define("spin", warp=True), b.forever(b.reset_timer())], [b.when_flag(), b.call("spin")]

    def spinning(project):
        return project.with_targets([replace(t, scripts=(*t.scripts, *endless)) for t in project.targets])

    summary = run(*(program(b.move(n)) for n in range(5)), transform=spinning)
    assert summary.outcomes == {"keeps_behaviour": {"unusable-output": 2}}
    assert summary.result.notes == ["A worker gave up after 2 outputs that take too much work to run."]


@pytest.mark.parametrize("damage", [{"data": b"<svg"}, {"data": None}, {"format": "png"}])
def test_a_broken_costume_is_a_counterexample(damage, tmp_path):
    def breaks(project):
        return project.with_targets(
            [replace(t, costumes=tuple(replace(c, **damage) for c in t.costumes)) for t in project.targets]
        )

    summary = run(program(b.move(1)), transform=breaks)
    assert [bug.found.kind for bug in summary.bugs] == ["unusable-output"]
    write_reports(summary, tmp_path)
    assert "costume" in (tmp_path / "report.html").read_text()


@pytest.mark.parametrize(("module", "name"), [(transforms, "search_against"), (triage, "find_cause")])
def test_a_fault_in_judging_or_in_sorting_is_named_as_ours_with_its_case(module, name, monkeypatch):
    monkeypatch.setattr(module, name, lambda *_: [][0])
    summary = run(program(b.move(1)), program(b.move(2)), transform=lambda project: program(b.move(9)))
    (bug,) = summary.bugs
    assert (bug.found.kind, bug.cases) == ("harness-fault", 2)
    assert "IndexError" in bug.found.detail and "move (1) steps" in bug.found.listing
    assert summary.problems == ["vid2prog itself failed on 2 of the cases. That is no fault of the subject."]


def test_a_fault_in_making_a_case_is_named_as_ours():
    harness = Harness(Settings(), transform=lambda project: project)
    summary = summary_of(harness, KEEPS_BEHAVIOUR.judged_each(harness, (program(b.move(1 / n)) for n in (1, 0))))
    assert summary.outcomes == {"keeps_behaviour": {"unchanged": 1}}
    assert summary.problems[0].startswith("vid2prog itself failed to make a case of keeps_behaviour")


def serving(code, seconds=30):
    script = (
        f"import json, sys\nfor line in sys.stdin:\n    {code}\n    print(line[:-2] + ', \"status\": 3}}', flush=True)"
    )
    return Subject(f"serve:{shlex.join([sys.executable, '-S', '-c', script])}", (), seconds)


@pytest.mark.parametrize("stream", ["stdout", "stderr"])
def test_a_servers_long_line_is_not_held_in_memory(stream):
    subject = serving(f"[sys.{stream}.write('x' * 2**20) for _ in range(120)]; print(file=sys.{stream})")
    tracemalloc.start()
    try:
        assert subject.run({}) == 3
        assert tracemalloc.get_traced_memory()[1] < 60 * 2**20
    finally:
        tracemalloc.stop()


def test_an_endless_answer_is_a_crash():
    with pytest.raises(SubjectError, match="its answer is longer than the limit of 8 MB"):
        serving("while True: sys.stdout.write('{' * 2**16)").run({})


def test_a_commands_flood_does_not_stay_on_the_disk():
    code = "import os, time; os.write(1, b'x' * 2**26); time.sleep(1); print('', os.fstat(1).st_size)"
    finished = run_command([sys.executable, "-S", "-c", code], {}, 30)
    assert int(finished.printed.split()[-1]) <= 2**24


def test_a_flood_of_blank_lines_is_searched_for_a_stack_trace_in_linear_time():
    code = "import sys; print('a' + '\\n' * 2**22 + 'panic: b'); sys.exit(1)"
    with pytest.raises(SubjectError, match="panic: b"):
        Subject(f"cmd:{shlex.join([sys.executable, '-S', '-c', code])}", (), 30).run({})


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
def test_an_output_that_is_a_pipe_is_not_waited_for():
    with pytest.raises(PropertyError, match="not a regular file"):
        assert_keeps_behaviour(program(), transform="cmd:sh -c 'mkfifo $1' {project} {out}")


def test_a_function_that_swallows_its_interruption_has_still_timed_out():
    def stubborn(project):
        for _ in range(2):
            with suppress(BaseException):
                time.sleep(600)
        return project

    with pytest.raises(PropertyError) as caught:
        assert_keeps_behaviour(program(), transform=stubborn, timeout=0.05)
    assert caught.value.kind == "timeout"
