from xml.etree import ElementTree

import pytest

import vid2prog
from pytest_vid2prog.findings.result import Result
from pytest_vid2prog.findings.runner import run_cases
from pytest_vid2prog.properties.registry import properties
from pytest_vid2prog.reports.folder import write_reports
from pytest_vid2prog.reports.summary import ShardRecord, Summary
from pytest_vid2prog.settings import Settings
from pytest_vid2prog.subjects.harness import Harness
from vid2prog import blocks as b
from vid2prog_strategies import Pair

HOSTILE = "<script>alert(1)</script>\n```\x1b[2J"


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / ".cache"))
    left, right = (vid2prog.project(vid2prog.sprite(HOSTILE, [b.when_flag(), b.say(text)])) for text in (HOSTILE, "hi"))
    harness = Harness(Settings(report=str(tmp_path)), checker=lambda left, right: True)
    rule = properties()["no_false_accept"]
    result = run_cases(harness, rule, rule.judged_each(harness, [Pair(left, right)]))
    shard = ShardRecord("vid2prog::no_false_accept[0-0]", 0.1, result.counterexamples[0].text())
    write_reports(Summary(harness.settings, Result.from_wire(result.to_wire()), [shard]), tmp_path)
    return tmp_path


def test_a_projects_text_stays_text(folder):
    assert not any("\x1b" in path.read_text() for path in folder.iterdir())
    assert "alert(1)" in ElementTree.parse(folder / "junit.xml").find(".//failure").text
    fence = None
    for line in (folder / "summary.md").read_text().splitlines():
        if line.startswith("```") and (fence is None or line.startswith(fence)):
            fence = None if fence else line.removesuffix("diff")
        else:
            assert fence or "alert" not in line


@pytest.mark.parametrize(
    ("recovered", "floor", "passes"), [(0, 0, False), (1, 0, True), (30, 90, False), (52, 90, True)]
)
def test_a_recoverer_that_mostly_abstains_fails_the_run(recovered, floor, passes):
    summary = Summary(Settings(min_recovered=floor))
    for outcome, count in (("certified", recovered), ("abstained", 60 - recovered)):
        summary.result.counts["outcome", "round_trip", outcome] = count
    summary.close(1.0, 0)
    assert summary.passed == passes
