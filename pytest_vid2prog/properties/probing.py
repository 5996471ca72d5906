"""What probing recovers from a build answers every input as the build does. It tests vid2prog's own prober."""

from collections.abc import Iterator

from pytest_vid2prog.bench import Bench
from pytest_vid2prog.dealing import chooser
from pytest_vid2prog.judgement import Judgement, Property, Violation
from vid2prog.program.model import Project
from vid2prog_strategies.gated import gated_program
from vid2prog_strategies.pair import Pair

_CASES = 4


def _size(bench: Bench) -> int:
    return 0 if "recoverer" in bench.specs else bench.settings.scaled(_CASES)


def _cases(bench: Bench, numbers: range) -> Iterator[Project]:
    return (gated_program(chooser(bench, "probe", number), max_sprites=1, max_gates=2) for number in numbers)


def _judge(bench: Bench, source: Project) -> Judgement:
    from vid2prog import check, probe

    result = probe(source, source, engine=bench.settings.engine)
    if result.project is None:
        return Judgement(result.outcome, detail=result.reason)
    verdict = check(source, result.project, seconds=2)
    if verdict.witness:
        pair = Pair(source, result.project, "different", verdict.witness)
        return Judgement.of(Violation("wrong-recovery", source, pair))
    return Judgement("certified" if verdict.certificate else "witnessed")


PROPERTIES = (Property("probe", "recoverer", 26, _size, _cases, _judge, shard_size=2),)
