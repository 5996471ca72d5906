"""A program recovered from a video looks like that video."""

import math
from collections.abc import Iterator
from functools import partial

from pytest_vid2prog.cases.generated import chooser, sweep_order
from pytest_vid2prog.properties.definition import Judgement, Property, Violation
from pytest_vid2prog.properties.outputs import flaw_of, runs_exactly, unusable
from pytest_vid2prog.subjects.harness import Harness
from vid2prog.errors import LimitError, NotModelledError
from vid2prog.program.model import Project
from vid2prog.refute.replay import Witness, replay
from vid2prog.render.capture import CAPTURES, Capture
from vid2prog.runtime.world import World
from vid2prog_strategies.labelling.pair import Pair
from vid2prog_strategies.labelling.work import most_work
from vid2prog_strategies.projects.clips.motifs import CLIP_FRAMES, MOTIF_NAMES
from vid2prog_strategies.projects.clips.recoverable import vocabulary_program

RECOVERED = ("certified", "witnessed", "window-only")
H264 = Capture(crf=23)
CAPTURE_PREFIX = "capture_"
_CASES = 30
# In frames: how far the wall clock can shift a change, and the longest that a busy browser takes to click the flag.
_LIVE_PLAY, _LIVE_IDLE = 2, 40
# Those that only move, switch costume, show and hide.
_CUT_OUT_MOTIFS = ("bounded", "two-speeds", "show-hide", "costume-cycle", "segments", "patrol", "glide", "walk")


def _cases(crf: int | None, harness: Harness, numbers: range) -> Iterator[Project]:
    """Each motif in turn for one sprite, and then pairs of them."""
    order = sweep_order(harness.settings.scaled(_CASES), len(MOTIF_NAMES), harness.settings.seed + (crf or 0))
    for number in numbers:
        choose = chooser(harness, "round trip", crf, number)
        if number // len(MOTIF_NAMES) % 2:
            yield vocabulary_program(choose, MOTIF_NAMES, 2, 2)
        else:
            yield vocabulary_program(choose, [MOTIF_NAMES[order[number % len(order)]]], 1, 1)


def _contradiction(source: Project, recovered: Project, capture: Capture, frames: int) -> Witness | None:
    """A difference in a frame that was recorded. An answer may keep any part of the idle time as a wait."""
    from vid2prog.refute.pictures import Leeway, plain_difference

    shown, wrong = capture.frames_shown(frames), None
    leeway = Leeway(math.ceil(1 / capture.scale), _LIVE_PLAY * capture.wall_clock, capture.without_assets)
    for delay in range(_LIVE_IDLE + 1) if capture.wall_clock else reversed(range(capture.idle + 1)):
        if (wrong := plain_difference(source, recovered, shown, delay, leeway)) is None:
            break
    return wrong


def _judge(capture: Capture | None, frames: int, harness: Harness, source: Project) -> Judgement:
    from vid2prog.oracle import check

    recovered = harness.recoverer(harness.engine, source, frames, capture)
    if isinstance(recovered, str):
        return Judgement(recovered)
    if (flaw := flaw_of(recovered, source)) is not None:
        return unusable(source, recovered, flaw)
    try:
        parted = replay(source, recovered, World(), 2 * frames, most_work=most_work(2 * frames))
        if parted and parted.frame <= frames and (wrong := _contradiction(source, recovered, capture or H264, frames)):
            return Judgement.of(Violation("wrong-recovery", source, Pair(source, recovered, "different", wrong)))
    except (NotModelledError, LimitError) as error:
        if runs_exactly(source):
            return unusable(source, recovered, f"it cannot be run: {error}")
        return Judgement("not judged", detail=str(error))
    if parted:
        return Judgement("window-only")
    return Judgement("certified" if check(source, recovered, seconds=0).verdict == "equivalent" else "witnessed")


def round_trip(h264: bool, frames: int = CLIP_FRAMES) -> Property[Project]:
    return Property(
        "round_trip_h264" if h264 else "round_trip",
        "recoverer",
        25,
        lambda harness: harness.settings.scaled(_CASES),
        partial(_cases, H264.crf if h264 else None),
        partial(_judge, H264 if h264 else None, frames),
        shard_size=3,
        useful=RECOVERED,
        open_ended=True,
    )


def captured(form: str, frames: int = CLIP_FRAMES) -> Property[Project]:
    """A recording may lack what would settle the rule, so a recoverer may abstain on all of these."""

    def size(harness: Harness) -> int:
        return harness.settings.scaled(1) * (form in harness.settings.captures)

    def cases(harness: Harness, numbers: range) -> Iterator[Project]:
        motifs = _CUT_OUT_MOTIFS if CAPTURES[form].without_assets else MOTIF_NAMES
        return (vocabulary_program(chooser(harness, form, number), motifs, 1, 1) for number in numbers)

    name = CAPTURE_PREFIX + form.replace("-", "_")
    return Property(name, "recoverer", 27, size, cases, partial(_judge, CAPTURES[form], frames), shard_size=2)


PROPERTIES = (round_trip(h264=False), round_trip(h264=True), *map(captured, CAPTURES))
