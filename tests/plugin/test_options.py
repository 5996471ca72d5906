import pytest

from pytest_vid2prog.hooks.configuration import settings_of
from pytest_vid2prog.hooks.shards import shards
from pytest_vid2prog.settings import Settings
from pytest_vid2prog.subjects.harness import Harness
from vid2prog.render.capture import CAPTURES


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--vid2prog-profile=huge"], "'huge' is not one of quick, default, deep"),
        (["--vid2prog-seed=1.5"], "'1.5' is not a whole number"),
        (["--vid2prog-captures=gif,vhs"], "'vhs' is not all, none or"),
        (["--vid2prog-budget=soon"], "'soon' is not a number from"),
        (["--vid2prog-known=absent"], "needs a folder of saved counterexamples"),
        (["--vid2prog-runtime=json:loads", "--vid2prog-lacks=penn_*"], "'penn_*' is no opcode"),
        (["--vid2prog-known=."], "would make each new bug a known one"),
        (["--vid2prog-timeout=0"], "'0' is not a number from"),
        (["--vid2prog-checker="], "--vid2prog-checker is empty"),
        (["--vid2prog-checker=python check.py"], "neither module:function nor cmd:"),
        (["--vid2prog-checker=json:nothing"], "cannot be imported: AttributeError"),
        (["--vid2prog-checker=cmd:true {left}"], "needs {right}"),
        (["--vid2prog-checker=cmd:./absent {left} {right}"], "cannot be found"),
        (["--vid2prog-baseline=absent.json"], "no such baseline"),
        (["--vid2prog-update-baseline"], "needs --vid2prog-baseline"),
        (["--vid2prog-baseline=newer.json"], "version 99"),
        (["--vid2prog-baseline=other.json", "--vid2prog-update-baseline"], "not a baseline"),
        (["--vid2prog-report=other.json"], "needs a folder"),
        (["--vid2prog-projects=other.json"], "other.json"),
        (["--vid2prog-projects=."], "holds no .sb3 file"),
    ],
)
def test_a_bad_option_is_one_clear_error(pytester, arguments, message):
    pytester.makefile(".json", newer='{"version": 99}', other="[]")
    with pytest.raises(pytest.UsageError) as caught:
        pytester.parseconfigure(*arguments)
    assert message in str(caught.value)


def test_the_command_line_overrides_the_ini_file(pytester):
    pytester.makeini("[pytest]\nvid2prog_profile = deep\nvid2prog_seed = 4\nvid2prog_report = out")
    settings = settings_of(pytester.parseconfig("--vid2prog-seed=0"))
    assert (settings.profile, settings.seed, settings.folder) == ("deep", 0, pytester.path / "out")


def test_anothers_recoverer_gets_only_the_captures_that_are_asked_for(pytester):
    def captures(*arguments):
        return settings_of(pytester.parseconfig(*arguments)).captures

    assert captures("--vid2prog") == tuple(CAPTURES)
    assert captures("--vid2prog-recoverer=json:loads") == ()
    assert captures("--vid2prog-recoverer=json:loads", "--vid2prog-captures=gif, desktop") == ("desktop", "gif")


def test_a_budget_is_shared_in_turns_and_no_case_is_run_twice():
    harness = Harness(Settings({"transform": "a:b", "runtime": "a:b"}, budget=40))
    parts = list(shards(harness, workers=2))
    assert [part.rule.role for part in parts[::2]] == ["transform", "transform", "transform", "runtime"] * 2
    assert [part.until for part in parts[::2]] == [5, 10, 15, 20, 25, 30, 35, 40]
    assert sorted(n for part in parts if part.rule.role == "runtime" for n in part.numbers[:3]) == list(range(12))


@pytest.mark.slow
def test_a_budget_replaces_the_profiles_count(gate):
    result = gate("--vid2prog-transform=optimiser:drop_loose_stacks", "--vid2prog-budget=1", profile="deep")
    result.assert_outcomes(passed=3)
    assert gate.report["budget"] == 1 <= gate.report["seconds"]
    # Which of the three properties get a turn within one second depends on the machine.
    assert 0 < sum(sum(counts.values()) for counts in gate.report["properties"].values()) < 9000
