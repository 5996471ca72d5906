"""A tool that is broken, or a run that judges nothing, never passes."""

import contextlib
import json
import os
import shlex
import signal
import subprocess
import sys
import time
import zipfile
from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree

import pytest

import vid2prog
from pytest_vid2prog import PropertyError, assert_keeps_behaviour, assert_no_false_accept, assert_round_trip
from pytest_vid2prog.properties import witnesses
from pytest_vid2prog.properties.transforms import KEEPS_BEHAVIOUR
from pytest_vid2prog.settings import Settings
from pytest_vid2prog.subjects.harness import Harness
from vid2prog import blocks as b
from vid2prog.commands import parse_command

PYTHON = f"{shlex.quote(sys.executable)} -S"


def program(*body, name="Cat"):
    return vid2prog.project(vid2prog.sprite(name, [b.when_flag(), *body]))


LEFT, RIGHT = program(b.move(5), b.turn_right(1)), program(b.move(9))


def damaged(folder, damage):
    """The path of LEFT's file, after `damage` has had its JSON."""
    vid2prog.save(LEFT, folder / "whole.sb3")
    with zipfile.ZipFile(folder / "whole.sb3") as whole, zipfile.ZipFile(folder / "damaged.sb3", "w") as out:
        document = json.loads(whole.read("project.json"))
        damage(document)
        for name in whole.namelist():
            out.writestr(name, json.dumps(document) if name == "project.json" else whole.read(name))
    return folder / "damaged.sb3"


def on_blocks(change):
    return lambda document: [block.update(change(block)) for block in document["targets"][1]["blocks"].values()]


DAMAGE = {
    "misspelt opcodes": on_blocks(lambda block: {"opcode": block["opcode"] + "x"}),
    "links to missing blocks": on_blocks(lambda block: {"next": "missing"}),
    "no meta": lambda document: document.pop("meta"),
    "the stage last": lambda document: document["targets"].reverse(),
}


@pytest.mark.parametrize("name", DAMAGE)
def test_an_output_that_scratch_refuses_or_that_cannot_be_judged_fails(name, tmp_path):
    output = damaged(tmp_path, DAMAGE[name])
    with pytest.raises(PropertyError) as transformed:
        assert_keeps_behaviour(LEFT, transform=lambda project: output)
    with pytest.raises(PropertyError) as recovered:
        assert_round_trip(LEFT, recoverer=lambda video, assets: output, frames=2)
    assert transformed.value.kind == recovered.value.kind == "unusable-output"


def test_a_program_that_runs_too_slowly_is_not_judged_and_does_not_hang_the_gate():
    scripts = (
        [b.when_flag(), b.forever(b.create_clone("_myself_"), b.broadcast("go"))],
        [b.when_received("go"), b.broadcast("go")],
    )
    storm, longer = (vid2prog.project(vid2prog.sprite("Cat", *scripts, *more)) for more in ([], [[b.when_flag()]]))
    judgement = KEEPS_BEHAVIOUR.judged(Harness(Settings(), transform=lambda project: longer), storm)
    assert (judgement.outcome, judgement.detail) == ("not judged", witnesses.TOO_SLOW)


DEATHS = {
    "syntax error": ("def (", "SyntaxError"),
    "long traceback": ("raise KeyError('x' * 5000)", "Traceback"),
    "Go panic": ("import sys; print('panic: nil map', 'goroutine 1 [running]:', sep=chr(10)); sys.exit(2)", "nil map"),
    "any language": ("import sys; sys.exit('kaputt')", "kaputt"),
}


@pytest.mark.parametrize("name", DEATHS)
def test_a_checker_that_dies_is_stopped_before_the_run_with_what_it_printed(name, pytester):
    code, printed = DEATHS[name]
    pytester.makepyfile(dies=code)
    checker = f"cmd:{PYTHON} dies.py {{left}} {{right}}"
    with pytest.raises(pytest.UsageError, match=printed):
        pytester.parseconfigure(f"--vid2prog-checker={checker}")
    with pytest.raises((PropertyError, vid2prog.UnusableInputError), match=printed):
        assert_no_false_accept(LEFT, RIGHT, checker=checker)


def test_a_mistyped_checker_neither_passes_an_assertion_nor_touches_the_baseline(pytester):
    checker = f"cmd:{PYTHON} chekcer.py {{left}} {{right}}"
    with pytest.raises(vid2prog.UnusableInputError, match="can't open file"):
        assert_no_false_accept(LEFT, RIGHT, checker=checker)
    with pytest.raises(pytest.UsageError, match="can't open file"):
        pytester.parseconfigure(f"--vid2prog-checker={checker}", "--vid2prog-baseline=b", "--vid2prog-update-baseline")


@pytest.mark.parametrize("name", ["baseline", "projects", "known", "report", "runtime", "budget"])
def test_an_option_from_an_unset_variable_is_refused(name, pytester):
    with pytest.raises(pytest.UsageError, match=f"--vid2prog-{name} is empty"):
        pytester.parseconfigure(f"--vid2prog-{name}", "")


@pytest.mark.slow
def test_a_saved_counterexample_fails_if_it_is_refused_or_no_subject_is_named(gate):
    vid2prog.save(LEFT, gate.path / "saved/left.sb3")
    vid2prog.save(RIGHT, gate.path / "saved/right.sb3")
    case = {"version": 1, "property": "no_false_accept", "right": "right.sb3"}
    (gate.path / "saved/case.vid2prog.json").write_text(json.dumps(case))
    unnamed = gate.pytester.runpytest_subprocess()
    unnamed.assert_outcomes(failed=1)
    unnamed.stdout.fnmatch_lines(["*no checker is named to run it on*"])
    refused = gate("--vid2prog-replay", "--vid2prog-checker=tools:picky")
    refused.assert_outcomes(failed=1)
    refused.stdout.fnmatch_lines(["*refused, so it tests nothing: cannot read"])


@pytest.mark.slow
def test_selecting_nothing_fails_in_every_report(gate):
    gate.pytester.makepyfile(test_mine="def test_mine(): assert True is not False")
    result = gate("--vid2prog-checker=tools:cautious", "-k", "test_mine", "--junitxml=own.xml")
    assert (result.ret, gate.report["passed"]) == (pytest.ExitCode.TESTS_FAILED, False)
    for name in ("own.xml", "out/junit.xml"):
        assert "No case was judged" in ElementTree.parse(gate.path / name).find(".//failure").text


@pytest.mark.slow
def test_last_failed_reruns_the_failing_shard_with_its_seed(gate):
    def run(*more):
        options = "--vid2prog-checker=tools:contrary", "--vid2prog-profile=quick", "--vid2prog-report=out"
        return gate.pytester.runpytest_subprocess(*options, *more)

    run("-k", "never_different or no_false_accept").assert_outcomes(failed=1, passed=3)
    seed = gate.report["seed"]
    run("--lf").assert_outcomes(failed=1)
    assert gate.report["seed"] == seed


@pytest.mark.slow
def test_a_subject_in_the_ini_file_is_found_from_a_subfolder(pytester, monkeypatch):
    pytester.makepyfile(at_the_top="def same(project): return project", script="raise SystemExit(3)")
    subjects = f"vid2prog_transform = at_the_top:same\nvid2prog_checker = cmd:{PYTHON} script.py {{left}} {{right}}"
    pytester.makeini(f"[pytest]\n{subjects}")
    monkeypatch.chdir(pytester.mkdir("deeper"))
    result = pytester.runpytest_subprocess("--vid2prog-profile=quick", "-k", "never_different")
    result.assert_outcomes(passed=1)


@pytest.mark.parametrize(
    ("line", "words"),
    [
        (r"C:\tools\check.exe {left}", (r"C:\tools\check.exe", "{left}")),
        (r'"C:\Program Files\node.exe" \\host\a.js {left}', (r"C:\Program Files\node.exe", r"\\host\a.js", "{left}")),
        (r"my\ tool 'a\b' {left}", ("my tool", r"a\b", "{left}")),
    ],
)
def test_backslashes_in_a_path_survive(line, words):
    assert parse_command(line, ["left"]) == words


@pytest.mark.skipif(not Path("/proc/self/stat").exists(), reason="reads the state of a process from /proc")
def test_terminating_the_run_ends_a_hung_subject(tmp_path):
    def wait_for(condition):
        deadline = time.monotonic() + 60
        while not (found := condition()) and time.monotonic() < deadline:
            time.sleep(0.02)
        return found

    def has_ended():
        with contextlib.suppress(OSError):
            return Path(f"/proc/{subject}/stat").read_text().split()[2] == "Z"
        return True

    checker = "--vid2prog-checker=cmd:sh -c 'echo $$ > new; mv new pid; exec sleep 600' {left} {right}"
    with subprocess.Popen([sys.executable, "-m", "pytest", checker], cwd=tmp_path, stdout=subprocess.DEVNULL) as run:
        wait_for((tmp_path / "pid").exists)
        run.terminate()
    subject = int((tmp_path / "pid").read_text())
    if not wait_for(has_ended):
        os.kill(subject, signal.SIGKILL)
        pytest.fail("the subject outlived the run")


def test_no_text_of_a_project_or_a_subject_starts_a_workflow_command():
    left = program(b.move(5), name="Cat\n::error::from a name ##[error]too")
    right = replace(left, sprites=(replace(left.sprites[0], scripts=()),))

    def echoes(left, right):
        raise ValueError(left.sprites[0].name)

    for checker in (lambda left, right: True, echoes):
        with pytest.raises(PropertyError, match="from a name") as caught:
            assert_no_false_accept(left, right, checker=checker)
        assert not any(line.lstrip().startswith("::") or "##[" in line for line in str(caught.value).splitlines())
