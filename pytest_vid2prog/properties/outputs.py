"""Whether a project that a subject made can be judged at all. One that cannot, where its input could, is a failure."""

from itertools import islice

from pytest_vid2prog.properties.definition import Judgement, Violation
from pytest_vid2prog.properties.witnesses import WORLDS
from vid2prog.errors import NotModelledError, UnusableInputError
from vid2prog.program.blocks import TABLE
from vid2prog.program.model import Costume, Project
from vid2prog.program.opening import why_refused
from vid2prog.program.tree import blocks_of
from vid2prog.refute.worlds import trials
from vid2prog.runtime.machine import Doubt
from vid2prog_strategies.labelling.pair import Pair
from vid2prog_strategies.labelling.trials import telling_trials
from vid2prog_strategies.labelling.work import bounded_run


def flaw_of(output: Project, source: Project) -> str | None:
    """What keeps the output from being opened or judged, unless the source has it too."""
    if output is source:
        return None
    if (refusal := why_refused(output)) and not why_refused(source):
        return f"Scratch does not open it: {refusal}"
    if output.oddities and not source.oddities:
        return f"it cannot be judged, since it has {output.oddities[0]}"
    if strange := _unknown_opcodes(output) - _unknown_opcodes(source):
        return f"it cannot be judged, since it has a block that vid2prog does not know: {min(strange)!r}"
    if broken := _broken_costume(output, source):
        return f"it cannot be judged, since the picture of the costume {broken.name!r} is missing or broken"
    return None


def _broken_costume(output: Project, source: Project) -> Costume | None:
    had = {(costume.data, costume.format) for target in source.targets for costume in target.costumes}
    for costume in (costume for target in output.targets for costume in target.costumes):
        if (costume.data, costume.format) not in had:
            from vid2prog.render.drawable import is_drawable

            if not is_drawable(costume):
                return costume
    return None


def _unknown_opcodes(project: Project) -> set[str]:
    return {block.opcode for block in blocks_of(project)} - TABLE.keys()


def runs_exactly(project: Project, share_of_work: float = 1.0) -> bool:
    """Whether the built-in engine runs it without an approximation, in the worlds that are searched first."""
    for world, frames in (*telling_trials(project, project), *islice(trials(project, project), WORLDS)):
        run = bounded_run(project, world, frames)
        run.machine.meter.budget *= share_of_work
        run.machine.on_doubt = _give_up
        try:
            if run.trace(frames).approximate:
                return False
        except (NotModelledError, UnusableInputError):
            return False
    return True


def _give_up(doubt: Doubt) -> int:
    raise NotModelledError(doubt.use)


def unusable(source: Project, output: Project, flaw: str) -> Judgement:
    """A damaged output is not shown, since our writer would mend it."""
    is_whole = not output.oddities and not why_refused(output) and not _broken_costume(output, source)
    return Judgement.of(Violation("unusable-output", source, Pair(source, output) if is_whole else None, flaw))
