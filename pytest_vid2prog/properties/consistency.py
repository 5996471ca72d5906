"""A checker does not contradict itself. Answering "unknown" is never a contradiction."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import permutations

from pytest_vid2prog.cases.generated import PairSource, drawn
from pytest_vid2prog.properties.definition import Judgement, Property, Violation
from pytest_vid2prog.properties.soundness import OUTCOMES, judge_pair
from pytest_vid2prog.properties.witnesses import witness_against
from pytest_vid2prog.subjects.harness import Harness
from vid2prog.program.model import Project
from vid2prog.runtime.lens import LENSES
from vid2prog_strategies.choosing.chooser import Chooser
from vid2prog_strategies.files.editor import as_people_save
from vid2prog_strategies.labelling.pair import Pair
from vid2prog_strategies.projects.general import Bounds, general_program

_PROGRAMS = 40


def _programs(harness: Harness, numbers: range) -> Iterator[Project | None]:
    own = harness.projects[numbers.start : numbers.stop]
    yield from own
    if count := len(numbers) - len(own):
        yield from drawn(harness, _saved_program, count, "self", numbers.start)


def _saved_program(choose: Chooser) -> Project:
    return as_people_save(choose, general_program(choose, Bounds()))


def _judge_self(harness: Harness, program: Project) -> Judgement:
    verdict = harness.checker(program, program)
    return (
        Judgement.of(Violation("self-refutation", program, None))
        if verdict == "different"
        else Judgement(OUTCOMES[verdict])
    )


def _unlabelled(pair: Pair) -> Pair:
    return replace(pair, label="unlabelled", witness=None)


def _judge_symmetry(harness: Harness, pair: Pair) -> Judgement:
    forth, back = judge_pair(harness, pair), judge_pair(harness, pair.mirrored())
    if {forth.verdict, back.verdict} == {"equivalent", "different"}:
        case, detail = _unlabelled(pair), f"{forth.verdict} as shown, {back.verdict} the other way round"
        return Judgement.of(Violation("asymmetry", case, case, detail), forth.verdict)
    if forth.violation or back.violation:
        return forth if forth.violation else back
    return Judgement("same verdict" if forth.verdict == back.verdict else "unknown one way", verdict=forth.verdict)


def _judge_lenses(harness: Harness, pair: Pair) -> Judgement:
    """Labels speak of the camera, so what is accepted through any lens is searched through that lens."""
    verdicts, case = {lens: harness.checker(pair.left, pair.right, lens) for lens in LENSES}, _unlabelled(pair)
    accepted = [lens for lens in LENSES if verdicts[lens] == "equivalent"]
    # A witness through a lens is one through every finer lens, so only the finest need a search.
    for lens in accepted:
        finest = not any(LENSES[lens] < LENSES[other] for other in accepted)
        if finest and (witness := witness_against(harness, pair.left, pair.right, lens)):
            shown = replace(pair, label="different", witness=witness)
            return Judgement.of(Violation("false-accept", case, shown, lens=lens), verdicts["camera"])
    nested = [
        (coarse, fine) for coarse, fine in permutations(LENSES, 2) if fine in accepted and LENSES[coarse] < LENSES[fine]
    ]
    for coarse, fine in nested:
        if verdicts[coarse] == "different":
            detail = f"equivalent through {fine}, different through {coarse}"
            return Judgement.of(Violation("lens-order", case, case, detail), verdicts["camera"])
    lost = any(coarse not in accepted for coarse, _ in nested)
    return Judgement("unknown through a coarser lens" if lost else "monotone", verdict=verdicts["camera"])


_MIXED = (
    "equivalent",
    "reordering/statements/twice",
    "rewrite/anywhere",
    "near-miss/place/dormant",
    "near-miss/anywhere",
)
_SYMMETRY = PairSource("symmetry", _MIXED, swept=50)
_LENSES = PairSource("lenses", ("equivalent", "near-miss/place/dormant", "near-miss/saved"), swept=30)


def _lens_cases(harness: Harness) -> int:
    return _LENSES.size(harness) if harness.checker.subject.takes("lens") else 0


def _self_cases(harness: Harness) -> int:
    return harness.settings.scaled(_PROGRAMS) + len(harness.settings.projects)


PROPERTIES = (
    Property("never_different_from_itself", "checker", 30, _self_cases, _programs, _judge_self, shard_size=20),
    Property("symmetry", "checker", 40, _SYMMETRY.size, _SYMMETRY.cases, _judge_symmetry, shard_size=25),
    Property("monotone_over_lenses", "checker", 50, _lens_cases, _LENSES.cases, _judge_lenses, shard_size=5),
)
