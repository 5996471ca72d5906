"""Each report of one made-up run, against its copy in snapshots/. Set VID2PROG_UPDATE_SNAPSHOTS=1 to renew those."""

import os
import re
from collections import Counter
from dataclasses import replace
from pathlib import Path

import pytest

import vid2prog
from pytest_vid2prog.causes.cause import Cause, Pattern
from pytest_vid2prog.findings.counterexample import Counterexample
from pytest_vid2prog.findings.result import Result
from pytest_vid2prog.properties.definition import Violation
from pytest_vid2prog.reports.data import report_json
from pytest_vid2prog.reports.junit import junit_xml
from pytest_vid2prog.reports.markdown import job_summary
from pytest_vid2prog.reports.page import html_page
from pytest_vid2prog.reports.summary import ShardRecord, Summary
from pytest_vid2prog.reports.terminal import terminal_lines
from pytest_vid2prog.settings import Settings
from pytest_vid2prog.subjects.runtime import Play
from vid2prog import World
from vid2prog import blocks as b
from vid2prog.refute.replay import Witness
from vid2prog_strategies import Pair

SNAPSHOTS = Path(__file__).with_name("snapshots")


def program(*body):
    return vid2prog.project(vid2prog.sprite("Cat", [b.when_flag(), *body]))


def bug(violation, name, role, what, opcode):
    cause = Cause(violation.kind, "", (Pattern(what, frozenset({opcode})),))
    found = Counterexample.of(violation, name, role, f"mine:{role}", "confirms it", minimal=True)
    return replace(found, causes=[cause.to_json()]), cause.key


def summary():
    pair = Pair(
        program(b.wait(0), b.hide()),
        program(b.hide()),
        "different",
        Witness(World(), 1, "Cat: visible", "true", "false"),
    )
    accept, first = bug(Violation("false-accept", pair, pair), "no_false_accept", "checker", "removes", "control_wait")
    play, played = Play(program(b.set_x(b.round_(2.5))), World(), 1), [{"sprites": [{"name": "Cat", "x": 2}]}] * 2
    wrong = Violation("wrong-trace", play, None, mismatch=Witness(World(), 1, "Cat: x", "3", "2"), played=played)
    trace, second = bug(wrong, "runs_like_scratch", "runtime", "has", "operator_round")
    counts = {
        ("outcome", "no_false_accept", "unknown"): 90,
        ("outcome", "no_false_accept", "false-accept"): 7,
        ("outcome", "no_false_accept", "known bug"): 3,
        ("outcome", "runs_like_scratch", "runs like Scratch"): 48,
        ("outcome", "runs_like_scratch", "wrong-trace"): 2,
        ("family", "rewrite", "different", "equivalent"): 10,
        ("family", "rewrite", "different", "unknown"): 90,
        ("block", "control_wait", "seen"): 7,
        ("field", "sprites", "compared"): 50,
        ("field", "x", "compared"): 50,
        ("bug", first): 7,
        ("bug", second): 1,
        ("unsorted", "wrong-trace"): 1,
        ("known", "merged-moves"): 3,
    }
    known = {"merged-moves": "still there", "sorted-scripts": "gone"}
    result = Result(Counter(counts), [trace, accept], notes=["The subject refused a case: no"], failures=9, known=known)
    shards = [
        ShardRecord("vid2prog::no_false_accept[0-0]", 1.5, "7 failed", True),
        ShardRecord("vid2prog::symmetry[0-4]", 0.5, ""),
    ]
    settings = Settings({"checker": "mine:checker", "runtime": "mine:runtime"}, seed=7, report="report")
    problems = ["Worker gw1 was lost, so the run is incomplete."]
    return Summary(settings, result, shards, problems, seconds=12.0, lacks=frozenset({"random", "pen_stamp"}))


def page_body(summary):
    """Without the pictures, and the list of all blocks, which other tests are about."""
    body = re.search(r"<body>(.*)<h2>Coverage by block", html_page(summary), re.DOTALL)[1]
    return re.sub(r"(?=<(h\d|p|div|tr|dt|article)[ >])", "\n", re.sub(r'base64,[^"]*', "...", body)) + "\n"


REPORTS = {
    "terminal.txt": lambda summary: "\n".join(terminal_lines(summary)) + "\n",
    "report.json": report_json,
    "junit.xml": junit_xml,
    "summary.md": job_summary,
    "page.html": page_body,
}


@pytest.mark.parametrize("name", REPORTS)
def test_a_report_reads_as_it_did(name, without_scratch):
    # A folder is named by a digest of its files, which depends on the version of zlib.
    text = re.sub(r"(?<=[a-z]-)[0-9a-f]{10}\b", "0123456789", REPORTS[name](summary()))
    if os.environ.get("VID2PROG_UPDATE_SNAPSHOTS"):
        (SNAPSHOTS / name).write_text(text)
    assert text == (SNAPSHOTS / name).read_text()
