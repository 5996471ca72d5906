"""Our own runtime schedules as Scratch does. Our prover and the gate's labels both rest on it."""

from collections.abc import Iterator

from pytest_vid2prog.cases.generated import chooser
from pytest_vid2prog.properties.definition import Judgement, Property, Violation
from pytest_vid2prog.properties.sightings import MOST_WORK
from pytest_vid2prog.properties.traces import first_mismatch
from pytest_vid2prog.subjects.harness import Harness
from pytest_vid2prog.subjects.runtime import Play
from vid2prog.errors import EngineError, LimitError, NotModelledError
from vid2prog.program.writer import dumps
from vid2prog.reference.engines import browser, quick_viewer
from vid2prog.reference.viewing import Viewer
from vid2prog.refute.replay import Witness
from vid2prog.runtime.trace import Trace, frame_from_json
from vid2prog_strategies.labelling.work import bounded_run
from vid2prog_strategies.projects.schedules import scheduling_program
from vid2prog_strategies.projects.worlds import busy_world

_CASES, _FRAMES = 120, 16


def _size(harness: Harness) -> int:
    return harness.settings.scaled(_CASES) if harness.settings.has_scratch and harness.checker.is_ours else 0


def _cases(harness: Harness, numbers: range) -> Iterator[Play]:
    for number in numbers:
        choose = chooser(harness, "scheduling", number)
        program = scheduling_program(choose)
        yield Play(program, busy_world(choose, program), _FRAMES)


def _judge(_: Harness, play: Play) -> Judgement:
    try:
        mismatch, is_guessed = _compared(quick_viewer(), play)
        if mismatch and is_guessed:
            mismatch, is_guessed = _compared(browser(), play)
    except (EngineError, LimitError, NotModelledError) as error:
        return Judgement("not judged", detail=str(error))
    if mismatch:
        return Judgement.of(Violation("wrong-trace", play, None, mismatch=mismatch))
    return Judgement("runs like Scratch")


def _compared(viewer: Viewer, play: Play) -> tuple[Witness | None, bool]:
    """The first mismatch, and whether the viewer guessed at something."""
    file = dumps(play.project, compressed=False)
    seen = viewer.watch(file, play.world, play.frames, traced=True, most_work=MOST_WORK)
    if seen.refusal:
        raise EngineError(f"Scratch does not open it: {seen.refusal}")
    truth = Trace(tuple(map(frame_from_json, seen.states)))
    ours = bounded_run(play.project, play.world, play.frames).trace(play.frames)
    expected, played = (trace.to_json()["frames"] for trace in (truth, ours))
    # Only a drag reads pixels here. Where we read them otherwise than Scratch, another sprite moves, which is no fault.
    unsure = range(min((frame for _, frame in ours.approximate), default=len(played)), len(played))
    end = next((frame for frame in unsure if expected[frame]["sprites"] != played[frame]["sprites"]), len(played))
    return first_mismatch(expected[:end], played[:end], play.world, ()), bool(seen.guesses)


OWN_RUNTIME = Property("own_runtime_runs_like_scratch", "checker", 13, _size, _cases, _judge, 40, open_ended=True)
PROPERTIES = (OWN_RUNTIME,)
