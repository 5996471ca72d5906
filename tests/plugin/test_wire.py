"""Whatever text a failure holds, it comes back from a worker as a failure."""

import enum
from collections import Counter

import execnet
import pytest

from pytest_vid2prog.findings.result import Result
from pytest_vid2prog.settings import Settings

HALF_AN_EMOJI = """
import warnings

import vid2prog
from pytest_vid2prog import assert_keeps_behaviour
from vid2prog import blocks as b


def saying(text):
    return vid2prog.project(vid2prog.sprite("Cat", [b.when_flag(), b.say(text)]))


def test_witness():
    half = saying(b.letter_of(1, "\\N{GRINNING FACE}"))
    assert_keeps_behaviour(half, transform=lambda project: saying("a") if project == half else project)


def test_message():
    raise ValueError("\\ud83d")


def test_warning():
    warnings.warn("\\ud83d")
    raise ValueError
"""


def test_results_and_settings_cross_unchanged():
    verdict = enum.StrEnum("Verdict", ["unknown"]).unknown
    result = Result(Counter({("family", "a\udc80", "different", verdict): 1}), notes=["\ud83d\0"])
    assert Result.from_wire(execnet.loads(execnet.dumps(result.to_wire()))) == result
    settings = Settings(projects={"caf\udce9.sb3": b"\xff"})
    assert Settings.from_wire(execnet.loads(execnet.dumps(settings.to_wire()))) == settings


@pytest.mark.slow
def test_half_an_emoji_fails_its_test_under_xdist(pytester, without_scratch):
    pytester.makepyfile(HALF_AN_EMOJI)
    result = pytester.runpytest_subprocess("-n1", "-k", "witness or message")
    result.assert_outcomes(failed=2)
    result.stdout.fnmatch_lines([r"first difference: *say \ud83d on the left*"])
    assert list(pytester.path.glob(".vid2prog/counterexamples/*/left.sb3"))


@pytest.mark.slow
def test_a_worker_that_breaks_down_is_never_a_pass(pytester):
    pytester.makepyfile(HALF_AN_EMOJI)
    pytester.makeconftest("def pytest_runtest_setup(item): item.user_properties.append((1, object()))")
    assert pytester.runpytest_subprocess("-n1", "-k", "message").ret == pytest.ExitCode.INTERNAL_ERROR
    pytester.makeconftest("")
    assert pytester.runpytest_subprocess("-n1", "-k", "warning").ret != pytest.ExitCode.OK
