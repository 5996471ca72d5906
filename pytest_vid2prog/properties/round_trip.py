"""A program recovered from a video looks like that video."""

from collections.abc import Iterator
from functools import partial

from pytest_vid2prog.bench import Bench
from pytest_vid2prog.dealing import chooser, sweep_order
from pytest_vid2prog.judgement import Judgement, Property, Violation
from pytest_vid2prog.subjects.recoverer import assets_of
from vid2prog.errors import LimitError, NotModelledError
from vid2prog.program.model import Project
from vid2prog.refute.replay import replay
from vid2prog.runtime.world import World
from vid2prog_strategies.motifs import CLIP_FRAMES, MOTIF_NAMES
from vid2prog_strategies.pair import Pair
from vid2prog_strategies.vocabulary import vocabulary_program

RECOVERED = ("certified", "witnessed", "window-only")
H264_CRF = 23
_CASES = 30


def _cases(crf: int | None, bench: Bench, numbers: range) -> Iterator[Project]:
    """Each motif in turn for one sprite, and then pairs of them."""
    order = sweep_order(bench.settings.scaled(_CASES), len(MOTIF_NAMES), bench.settings.seed + (crf or 0))
    for number in numbers:
        choose = chooser(bench, "round trip", crf, number)
        if number // len(MOTIF_NAMES) % 2:
            yield vocabulary_program(choose, MOTIF_NAMES, 2, 2)
        else:
            yield vocabulary_program(choose, [MOTIF_NAMES[order[number]]], 1, 1)


def judge_round_trip(crf: int | None, frames: int, bench: Bench, source: Project) -> Judgement:
    from vid2prog.oracle import check
    from vid2prog.refute.pictures import plain_difference

    recovered = bench.recoverer(bench.engine.pictures(source, World(), frames), assets_of(source), crf)
    if isinstance(recovered, str):
        return Judgement(recovered)
    try:
        parted = replay(source, recovered, World(), 2 * frames)
        if parted and parted.frame <= frames and (wrong := plain_difference(source, recovered, frames)):
            return Judgement.of(Violation("wrong-recovery", source, Pair(source, recovered, "different", wrong)))
    except (NotModelledError, LimitError) as error:
        return Judgement("not run", detail=str(error))
    if parted:
        return Judgement("window-only")
    return Judgement("certified" if check(source, recovered, seconds=0).verdict == "equivalent" else "witnessed")


def round_trip(crf: int | None, frames: int = CLIP_FRAMES) -> Property[Project]:
    return Property(
        "round_trip" if crf is None else "round_trip_h264",
        "recoverer",
        25,
        lambda bench: bench.settings.scaled(_CASES),
        partial(_cases, crf),
        partial(judge_round_trip, crf, frames),
        shard_size=3,
        useful=RECOVERED,
    )


PROPERTIES = (round_trip(None), round_trip(H264_CRF))
