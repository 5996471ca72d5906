"""A transform's output behaves as its input does."""

from collections.abc import Iterator

from pytest_vid2prog.bench import Bench
from pytest_vid2prog.dealing import Deck, drawn
from pytest_vid2prog.evidence import witness_against
from pytest_vid2prog.judgement import Judgement, Property, Violation
from vid2prog.program.model import Project
from vid2prog.program.tree import block_count
from vid2prog_strategies.general import Bounds, general_program
from vid2prog_strategies.pair import Pair

# The larger side of a pair holds what an optimiser is tempted by, in a scene that shows the difference.
_BAIT = Deck("bait", ("near-miss", "reordering", "rewrite"), swept=1350)
_GENERAL = 150


def _size(bench: Bench) -> int:
    return len(bench.settings.projects) + _BAIT.size(bench) + bench.settings.scaled(_GENERAL)


def _cases(bench: Bench, numbers: range) -> Iterator[Project | None]:
    staged, own = _BAIT.size(bench), len(bench.projects)
    for pair in _BAIT.cases(bench, range(min(numbers.start, staged), min(numbers.stop, staged))):
        yield max(pair.left, pair.right, key=block_count) if pair else None
    yield from bench.projects[max(0, numbers.start - staged) : max(0, numbers.stop - staged)]
    if count := len(range(max(numbers.start, staged + own), numbers.stop)):
        yield from drawn(
            bench, lambda choose: general_program(choose, Bounds(pixels=False)), count, "bait", numbers.start
        )


def _judge(bench: Bench, program: Project) -> Judgement:
    if (output := bench.transform(program)) is None:
        return Judgement("declined")
    if witness := witness_against(bench, program, output):
        return Judgement.of(Violation("changed-behaviour", program, Pair(program, output, "different", witness)))
    return Judgement("unchanged" if output == program else "no difference found")


KEEPS_BEHAVIOUR = Property(
    "keeps_behaviour", "transform", 60, _size, _cases, _judge, useful=("unchanged", "no difference found")
)
PROPERTIES = (KEEPS_BEHAVIOUR,)
