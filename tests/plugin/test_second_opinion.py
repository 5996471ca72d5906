"""The properties that ask real Scratch. The checkers here read project.json for themselves."""

import io
import json
import zipfile
from dataclasses import replace
from pathlib import Path

import pytest

from pytest_vid2prog.findings.known import GONE, STILL_THERE
from pytest_vid2prog.findings.runner import run_cases
from pytest_vid2prog.findings.saved import files_beside, read_saved
from pytest_vid2prog.properties import scheduling, sightings
from pytest_vid2prog.properties.files import AGREES_ON_FILES
from pytest_vid2prog.properties.scheduling import OWN_RUNTIME
from pytest_vid2prog.reports.summary import Summary
from pytest_vid2prog.settings import Settings
from pytest_vid2prog.subjects.calls import Subject
from pytest_vid2prog.subjects.checker import Checker
from pytest_vid2prog.subjects.harness import Harness
from vid2prog.errors import UnusableInputError
from vid2prog.program import blocks as b
from vid2prog.program.build import project, sprite
from vid2prog.program.tree import map_blocks, map_scripts
from vid2prog.reference.viewing import Viewing
from vid2prog.runtime.world import Event, World
from vid2prog_strategies.choosing.chooser import SIMPLEST
from vid2prog_strategies.files.document import Change, graphs
from vid2prog_strategies.files.editing import ordinary_edit
from vid2prog_strategies.files.editor import as_saved
from vid2prog_strategies.files.pairs import Derivation, derived
from vid2prog_strategies.labelling.work import bounded_run

WALKER = project(
    sprite("Cat", [b.when_flag(), b.change_x(10), b.say("hi")], [b.when_key("a"), b.turn_right(5)]),
    sprite("Dog", [b.when_flag(), b.next_costume()]),
    variables={"v": 1},
    sliders={"v": (0, 10)},
)


def content(path):
    return json.loads(zipfile.ZipFile(io.BytesIO(Path(path).read_bytes())).read("project.json"))


def trusting(left: Path, right: Path):
    return "equivalent"


def cautious(left: Path, right: Path):
    return "unknown"


def brittle(left: Path, right: Path):
    return content(left)["meta"] == content(right)["meta"] and None


def choosy(left: Path, right: Path):
    raise UnusableInputError("not a project")


def refuting(witness):
    class Verdict:
        verdict = "different"

    Verdict.witness = witness

    def checker(left: Path, right: Path):
        return Verdict

    return checker


def no_hats(document):
    for graph in graphs(document):
        for block in graph.values():
            block["topLevel"] = False


def pair_with(apply, kind="no hats", world=None, program=WALKER):
    change = Change(kind, kind, apply, is_odd=True, is_savable=False)
    return derived(Derivation(program, as_saved(SIMPLEST, program), change), world or World())


def harness_for(checker=None, **settings):
    return Harness(Settings(has_scratch=True, **settings), checker=checker)


def outcome(checker, pair):
    return AGREES_ON_FILES.judged(harness_for(checker), pair).outcome


def run(harness, *pairs):
    return run_cases(harness, AGREES_ON_FILES, AGREES_ON_FILES.judged_each(harness, pairs))


HATLESS = pair_with(no_hats)
HARMLESS = pair_with(lambda document: document["meta"].update(agent="another"))
NO_META = pair_with(lambda document: document.pop("meta"))


@pytest.mark.usefixtures("scratch")
class TestJudging:
    def test_an_accept_stands_or_falls_by_what_scratch_shows(self):
        assert [outcome(trusting, pair) for pair in (HATLESS, NO_META, HARMLESS)] == [*["false-accept"] * 2, "accepted"]

    def test_a_refutation_falls_only_by_the_run_that_it_names(self):
        named = World().to_json() | {"frame": 3}
        assert outcome(refuting(named), HARMLESS) == "false-witness"
        assert outcome(refuting(named), HATLESS) == "refuted"
        assert outcome(refuting(None), HARMLESS) == "refuted"
        assert outcome(refuting({"frame": 3}), HARMLESS) == "refuted"

    def test_a_slider_that_we_cannot_move_as_a_browser_does_is_not_judged(self):
        world = World(inputs=(Event(2, slider="v", value=7),))
        pair = pair_with(lambda document: document["monitors"][0].update(sliderMax=None), world=world)
        assert outcome(trusting, pair) == "not judged"

    def test_a_parameter_that_the_page_does_not_show_is_no_difference(self):
        program = replace(WALKER, monitors=(replace(WALKER.monitors[0], reporter=b.timer(), layout=()),))
        pair = pair_with(lambda document: document["monitors"][0]["params"].update(LIST="l"), program=program)
        assert outcome(trusting, pair) == "accepted"

    def test_a_guess_that_the_browser_does_not_share_blames_nobody(self, monkeypatch):
        def viewing(file, world, frames, in_browser):
            return Viewing() if in_browser else Viewing("" if file == HARMLESS.left else "refused", guesses=["a box"])

        monkeypatch.setattr(sightings, "_viewing", viewing)
        assert outcome(trusting, HARMLESS) == "accepted, in doubt"


def test_any_way_of_giving_no_answer_will_do_for_a_malformed_file():
    assert [outcome(checker, NO_META) for checker in (brittle, choosy)] == ["turned down"] * 2
    savable = replace(NO_META, is_savable=True)
    assert [outcome(checker, savable) for checker in (brittle, choosy)] == ["crash", "refused"]


def test_a_command_names_its_witness_in_json(monkeypatch):
    def run_command(subject, _):
        subject.last_printed = "a warning\n" + json.dumps({"witness": World(seed=4).to_json() | {"frame": 9}})
        return 1

    monkeypatch.setattr(Subject, "run", run_command)
    assert Checker("cmd:tool {left} {right}", 5).on_files(b"", b"") == ("different", World(seed=4), 9)


def test_who_is_asked_about_which_files():
    def savable(harness):
        return {pair.is_savable for pair in AGREES_ON_FILES.cases(harness, range(3))}

    assert savable(harness_for(cautious)) == {True}
    assert savable(harness_for(trusting, budget=5.0)) == {True}
    for harness in (harness_for(), harness_for(cautious, budget=5.0), harness_for(trusting, profile="deep")):
        assert False in savable(harness)
    assert not AGREES_ON_FILES.size(harness_for(lambda left, right: "unknown"))
    assert not OWN_RUNTIME.size(harness_for(cautious))
    assert not any(rule.size(Harness(Settings())) for rule in (AGREES_ON_FILES, OWN_RUNTIME))


@pytest.mark.slow
@pytest.mark.usefixtures("scratch")
def test_a_fault_is_reported_once_as_small_files_that_replay_and_can_be_known(tmp_path):
    document = HATLESS.derivation.document
    edited = replace(HATLESS.derivation, shared=ordinary_edit(SIMPLEST, document))
    result = run(harness_for(trusting), HATLESS, derived(edited, World()), NO_META)
    assert result.failures == 3
    found = {each.cause: each for each in result.counterexamples}
    assert found.keys() == {"no hats", "the file breaks Scratch's schema"}
    bug = found["no hats"]
    assert (bug.blocks, bug.minimal, bug.scratch) == (2, True, "confirms it")
    assert "topLevel: false" in bug.listing

    bug.save(tmp_path)
    files = files_beside(next(tmp_path.rglob("*.json")))
    case = read_saved("case", files).case
    assert (case.left, case.right) == (bug.data("left"), bug.data("right"))
    assert outcome(trusting, case) == "false-accept"

    known = {"known": "known", "known_files": {"bug/case.json": files}}
    again = run(harness_for(trusting, **known), HATLESS, NO_META)
    assert (again.failures, again.known, again.counts["known", "bug"]) == (1, {"bug": STILL_THERE}, 1)
    assert run(harness_for(choosy, **known)).known == {"bug": GONE}


@pytest.mark.slow
@pytest.mark.usefixtures("scratch")
def test_a_fault_that_plain_files_show_too_is_sorted_with_them():
    document = as_saved(SIMPLEST, WALKER)
    pair = derived(Derivation(WALKER, document, ordinary_edit(SIMPLEST, document)), World())
    found = run(harness_for(trusting), pair).counterexamples
    assert {(bug.kind, bug.is_of_files) for bug in found} == {("false-accept", False)}


@pytest.mark.usefixtures("scratch")
def test_a_runtime_that_schedules_otherwise_is_caught(monkeypatch):
    def outcomes():
        return {judgement.outcome for _, judgement in OWN_RUNTIME.run(harness_for(), range(15))}

    def never_waiting(program, world, frames):
        def hurried(block):
            return replace(block, opcode=b.broadcast.opcode) if block.opcode == b.broadcast_and_wait.opcode else block

        return bounded_run(map_scripts(program, lambda _, script: map_blocks(script, hurried)), world, frames)

    assert "runs like Scratch" in outcomes() and "wrong-trace" not in outcomes()
    monkeypatch.setattr(scheduling, "bounded_run", never_waiting)
    assert "wrong-trace" in outcomes()


def test_the_summary_says_when_no_malformed_file_was_offered():
    def remarks(pair):
        harness = harness_for(cautious)
        return Summary(harness.settings, run(harness, pair)).remarks

    assert not remarks(HARMLESS)
    assert "malformed" in remarks(replace(HARMLESS, is_savable=True))[0]


def test_well_formed_files_leave_most_of_a_budget_to_the_other_properties():
    assert not list(AGREES_ON_FILES.cases(harness_for(trusting, budget=5.0), range(100, 10**9)))
