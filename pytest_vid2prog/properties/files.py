"""Real Scratch bears out a checker's verdict on two files. Neither our reader nor our runtime has a say in it."""

from collections.abc import Iterator
from dataclasses import replace

from pytest_vid2prog.cases.generated import chooser
from pytest_vid2prog.properties import sightings
from pytest_vid2prog.properties.definition import Judgement, Property, Violation
from pytest_vid2prog.properties.soundness import OUTCOMES, judge_pair
from pytest_vid2prog.subjects.calls import RefusedError, SubjectError
from pytest_vid2prog.subjects.checker import Answer
from pytest_vid2prog.subjects.harness import Harness
from vid2prog.errors import EngineError
from vid2prog.refute.replay import Witness
from vid2prog_strategies.files.pairs import FilePair, any_file_pairs, one_side_unopenable
from vid2prog_strategies.labelling.pair import Pair

FALSE_ACCEPT, FALSE_WITNESS = "false-accept", "false-witness"
MALFORMED_TALLY = ("files", "of any kind", "malformed")
# The pairs of one program share the work of making it, and Scratch's run of its unchanged file.
_PROGRAMS, _PAIRS_OF_A_PROGRAM = 20, 6
# Well-formed files alone have less to show than the other properties, which then get the rest of a budget.
_MOST_WELL_FORMED_PROGRAMS = 100
# A checker is not blamed for naming a frame a little before the one in which Scratch shows the difference.
_SPARE_FRAMES = 5
_LATEST_WITNESS = 1000


def _size(harness: Harness) -> int:
    """A function that takes projects never sees a file, and must not answer for our reader."""
    applies = harness.settings.has_scratch and harness.checker.reads_files
    return harness.settings.scaled(_PROGRAMS) if applies else 0


def _gets_malformed_files(harness: Harness) -> bool:
    """A checker that accepts a file which Scratch does not even open takes well-formed input for granted.

    A budget is then better spent on its rules, and only the deep profile tells it what it does not look at.
    """
    if harness.checker.is_ours or harness.settings.profile == "deep":
        return True
    if not harness.settings.budget:
        return False
    pair = one_side_unopenable()
    try:
        return harness.checker.on_files(pair.left, pair.right).verdict != "equivalent"
    except (RefusedError, SubjectError):
        return True


def _cases(harness: Harness, numbers: range) -> Iterator[FilePair]:
    malformed = _gets_malformed_files(harness)
    for number in numbers:
        if not malformed and number >= _MOST_WELL_FORMED_PROGRAMS:
            return
        yield from any_file_pairs(chooser(harness, "files", number), _PAIRS_OF_A_PROGRAM, malformed=malformed)


def _judge(harness: Harness, case: FilePair | Pair) -> Judgement:
    """A failure that does not depend on the very bytes is sorted and saved as a pair of programs."""
    if isinstance(case, Pair):
        return judge_pair(harness, case)
    forms = () if case.is_savable else (MALFORMED_TALLY,)
    try:
        answer = harness.checker.on_files(case.left, case.right)
    except (RefusedError, SubjectError) as error:
        # Any way of giving no answer will do for a malformed file. Our own checker must say why.
        is_fair = isinstance(error, RefusedError) or not harness.checker.is_ours
        if case.is_savable or not is_fair:
            raise
        return Judgement("turned down", detail=str(error), tallies=forms)
    try:
        judgement = _second_opinion(case, answer)
    except EngineError as error:
        return Judgement("not judged", verdict=answer.verdict, detail=str(error))
    label = "different" if judgement.outcome == FALSE_ACCEPT else "unlabelled"
    return replace(judgement, tallies=(("family", "file", label, answer.verdict), *forms))


def _second_opinion(pair: FilePair, answer: Answer) -> Judgement:
    verdict = answer.verdict
    if verdict == "equivalent":
        if sight := sightings.difference(pair):
            witness = Witness(pair.world, sight.frame, sight.field, sight.left, sight.right)
            return Judgement.of(Violation(FALSE_ACCEPT, pair, None, mismatch=witness), verdict)
        if sightings.is_guessed(pair):
            return Judgement("accepted, in doubt", verdict=verdict)
    if verdict == "different" and answer.world and answer.frame <= _LATEST_WITNESS:
        named = replace(pair, world=answer.world, frames=answer.frame + _SPARE_FRAMES)
        if sightings.look_the_same(named):
            detail = f"its witness is frame {answer.frame} of this world"
            return Judgement.of(Violation(FALSE_WITNESS, named, None, detail), verdict)
    return Judgement(OUTCOMES[verdict], verdict=verdict)


def holds_in_browser(violation: Violation) -> bool:
    """Whether Scratch with its pixels shows what Node did. Raises EngineError if it cannot tell."""
    assert isinstance(violation.case, FilePair)
    if violation.kind == FALSE_WITNESS:
        return sightings.look_the_same(violation.case, in_browser=True)
    return sightings.difference(violation.case, in_browser=True) is not None


AGREES_ON_FILES = Property("scratch_agrees_on_files", "checker", 12, _size, _cases, _judge, 5, open_ended=True)
PROPERTIES = (AGREES_ON_FILES,)
