"""A player or a compiler runs a project as Scratch does."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from typing import Any

from pytest_vid2prog.cases.cutting import without_blocks
from pytest_vid2prog.cases.generated import chooser
from pytest_vid2prog.properties.definition import Judgement, Property, Violation
from pytest_vid2prog.properties.traces import first_mismatch, unusual_fields
from pytest_vid2prog.subjects.fields import LAYERS, without_lacked
from pytest_vid2prog.subjects.harness import Harness
from pytest_vid2prog.subjects.runtime import Play, Runtime
from vid2prog.errors import EngineError, NotModelledError, UnusableInputError
from vid2prog.program import blocks as b
from vid2prog.program.build import PACER
from vid2prog.program.model import Project
from vid2prog.program.tree import blocks_of
from vid2prog.reference.engines import reference_if_installed
from vid2prog.refute.clues import read_clues
from vid2prog.render.engine import Engine, start
from vid2prog.runtime.machine import ODDITY, WARP_TIMER
from vid2prog.runtime.trace import Trace
from vid2prog.runtime.world import LEAST_CERTIFIED_PASSES, World
from vid2prog_strategies.choosing.chooser import Chooser
from vid2prog_strategies.files.editor import as_people_save
from vid2prog_strategies.labelling.work import bounded_run
from vid2prog_strategies.projects.compilers import compiler_program
from vid2prog_strategies.projects.general import Bounds, general_program
from vid2prog_strategies.projects.schedules import scheduling_program
from vid2prog_strategies.projects.worlds import world_for

MATCHES = "runs like Scratch"
COMPARED, LEFT_OUT = "compared", "left out"
# A case that a runtime which runs no script would get wrong.
EVENTFUL = "eventful"
_CASES = 1000
_FRAMES, _FRAMES_OF_OWN_PROJECTS = 20, 90
# Of each three cases, one is a general program, which may hold any block.
_GENERAL_EVERY = 3
# Of each nine, one is dense in restarts, stops, broadcasts and clones. The rest lean on what compilers get wrong.
_SCHEDULING_EVERY = 9
_ATTEMPTS = 8
# A run that is the same on a machine ten times as fast does not depend on the pass budget.
_OTHER_PASSES = (LEAST_CERTIFIED_PASSES, 10 * LEAST_CERTIFIED_PASSES + 1)
_DATE_AND_USER = (b.current, b.days_since_2000, b.username)


def _size(harness: Harness) -> int:
    return len(harness.settings.projects) + harness.settings.scaled(_CASES)


def _cases(harness: Harness, numbers: range) -> Iterator[Play | None]:
    lacks = harness.runtime.lacks
    for number in numbers:
        choose = chooser(harness, "runtime", number)
        if number < len(harness.projects):
            yield _play(choose, harness.projects[number], _FRAMES_OF_OWN_PROJECTS, lacks)
        else:
            tries = (_generated(choose, number, lacks) for _ in range(_ATTEMPTS))
            yield next(filter(None, tries), None)


def _generated(choose: Chooser, number: int, lacks: Collection[str]) -> Play | None:
    """The world that a runtime is handed says nothing of the date or the user, so no program asks for them."""
    has_pixels = "pixels" not in lacks and choose.one_in(4)
    if number % _GENERAL_EVERY == 0:
        program = as_people_save(choose, general_program(choose, Bounds(pixels=has_pixels)))
    elif number % _SCHEDULING_EVERY == 1:
        program = scheduling_program(choose)
    else:
        program = compiler_program(choose)
    unwanted = {*lacks, *(spec.opcode for spec in _DATE_AND_USER), *[b.random.opcode] * ("random" in lacks)}
    program = without_blocks(program, lambda block: block.opcode in unwanted)
    play = _play(choose, program, _FRAMES, lacks)
    if _expected(play, lacks):
        return play
    paced = replace(program, stage=replace(program.stage, scripts=(*program.stage.scripts, PACER)))
    play = replace(play, project=paced)
    return play if "passes" in lacks and _expected(play, lacks) else None


def _play(choose: Chooser, program: Project, frames: int, lacks: Collection[str]) -> Play:
    world = world_for(choose, read_clues(program, program), frames, restarts=choose.one_in(4))
    inputs = tuple(event for event in world.inputs if event.to_json().keys().isdisjoint(lacks))
    return Play(program, replace(world, inputs=inputs), frames)


def _expected(play: Play, lacks: Collection[str]) -> Trace | None:
    """The built-in engine's trace, or None if the case needs something that the runtime lacks."""
    used = {block.opcode for block in blocks_of(play.project)}.union(*(e.to_json() for e in play.world.inputs))
    if not used.isdisjoint(lacks):
        return None
    try:
        trace = _trace(play, play.world, lacks)
        if trace and "passes" in lacks:
            others = (_trace(play, replace(play.world, passes=passes), lacks) for passes in _OTHER_PASSES)
            return trace if all(other == trace for other in others) else None
    except (NotModelledError, UnusableInputError):
        return None
    return trace


def _trace(play: Play, world: World, lacks: Collection[str]) -> Trace | None:
    run, draws = bounded_run(play.project, world, play.frames), 0
    stream = run.machine.random

    def counted() -> float:
        nonlocal draws
        draws += 1
        return stream()

    run.machine.random = counted
    trace = run.trace(play.frames)
    reasons = [reason for reason, _ in trace.approximate]
    if any(reason.startswith((WARP_TIMER, ODDITY)) for reason in reasons):
        return None
    return None if (draws and "random" in lacks) or (reasons and "pixels" in lacks) else trace


def against(engine: Engine, play: Play, played: list[Any], runtime: Runtime) -> Violation | None:
    """Judges the runtime's frames by this engine's."""
    return _violation(play, engine.trace(play.project, play.world, play.frames), played, runtime)


def _violation(play: Play, truth: Trace, played: list[Any], runtime: Runtime) -> Violation | None:
    fields = runtime.fields_to_compare(played)
    if not fields or (witness := first_mismatch(truth.to_json()["frames"], played, play.world, fields)) is None:
        return None
    return Violation("wrong-trace", play, None, mismatch=witness, played=played)


def _judge(harness: Harness, play: Play) -> Judgement:
    lacks = harness.runtime.lacks
    if (expected := _expected(play, lacks)) is None:
        return Judgement(
            "not judged",
            detail="it needs what the runtime or vid2prog lacks, or too much work",
        )
    if (played := harness.runtime(play)) is None:
        return Judgement("refused", detail=harness.runtime.subject.last_ending or "it returned None")
    violation = _violation(play, expected, played, harness.runtime)
    # Our rasteriser only approximates Scratch's, so where a run senses pixels its trace proves nothing.
    if (violation and expected.approximate) or harness.settings.engine == "scratch":
        if (scratch := reference_if_installed()) is None:
            return Judgement("not judged", detail="the run senses pixels, and real Scratch is not installed")
        try:
            violation = against(scratch, play, played, harness.runtime)
        except EngineError as error:
            return Judgement("not judged", detail=str(error))
    fields = harness.runtime.fields_to_compare(played)
    compared = tuple(("field", name, COMPARED) for name in fields)
    if violation:
        return replace(Judgement.of(violation), tallies=compared)
    if fields <= {"sprites", LAYERS}:
        return Judgement("not judged", detail="its trace has no field to compare")
    return Judgement(MATCHES, tallies=(*compared, *_tallies(play, expected, fields, lacks)))


def _tallies(play: Play, expected: Trace, fields: frozenset[str], lacks: Collection[str]) -> Iterator[tuple[str, ...]]:
    """What the summary needs in order to tell whether the matches mean anything."""
    truth = expected.to_json()["frames"]
    yield from (("field", name, LEFT_OUT) for name in without_lacked(unusual_fields(truth), lacks) - fields)
    idle = play.project.with_targets([replace(target, scripts=()) for target in play.project.targets])
    still = start(idle, play.world).trace(play.frames).to_json()["frames"]
    if first_mismatch(truth, still, play.world, fields):
        yield (EVENTFUL, "runtime")


RUNS_LIKE_SCRATCH = Property("runs_like_scratch", "runtime", 70, _size, _cases, _judge, open_ended=True)
PROPERTIES = (RUNS_LIKE_SCRATCH,)
