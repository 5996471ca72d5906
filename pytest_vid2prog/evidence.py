"""Looks for a difference when a subject claims that there is none, and asks real Scratch before blaming it."""

from pytest_vid2prog.bench import Bench
from pytest_vid2prog.judgement import Violation
from vid2prog.errors import EngineError
from vid2prog.program.model import Project
from vid2prog.reference.engines import reference_if_installed
from vid2prog.refute.replay import Witness, replay_on
from vid2prog.refute.search import search
from vid2prog.render.engine import Engine
from vid2prog_strategies.labels import is_plain, telling_trial

CONFIRMED = "confirms it"
CONTRADICTED = "does not confirm it"
NOT_INSTALLED = "is not installed (vid2prog install-scratch)"
BEYOND_TRACE = "has no trace of that field"
NOT_ASKED = ""

# Worlds are counted and not timed, so that a seed gives the same result on every machine.
_WORLDS = 5


def witness_against(bench: Bench, left: Project, right: Project, lens: str = "camera") -> Witness | None:
    """Searches further than labelling does, and has real Scratch settle what rests on our rasteriser."""
    if left == right:
        return None
    lead = telling_trial(left, right)
    found = search(left, right, lens, leads=[lead], most_worlds=_WORLDS, referee=reference_if_installed).witness
    if found is None and bench.settings.engine == "scratch" and lens in ("camera", "pose"):
        return replay_on(bench.engine, left, right, *lead, lens)
    return found


def scratch_says(violation: Violation) -> str:
    """What real Scratch makes of the label on which a violation rests."""
    pair = violation.shown
    if pair is None or pair.label == "unlabelled" or violation.kind in ("crash", "timeout", "lost-certificate"):
        return NOT_ASKED
    if (scratch := reference_if_installed()) is None:
        return NOT_INSTALLED
    try:
        if pair.witness is None:
            differs = replay_on(scratch, pair.left, pair.right, *telling_trial(pair.left, pair.right))
            return CONTRADICTED if differs else "shows no difference either"
        return _confirm(scratch, pair.left, pair.right, pair.witness, violation.lens)
    except EngineError as error:
        return f"could not be asked ({error})"


def _confirm(scratch: Engine, left: Project, right: Project, witness: Witness, lens: str) -> str:
    traced = "pose" if lens == "pose" else "camera"
    if replay_on(scratch, left, right, witness.world, witness.frame, traced):
        return CONFIRMED
    if witness.field == "pen marks":
        from vid2prog.render.images import plainly_differ

        first, second = ([*scratch.pictures(side, witness.world, witness.frame)][-1] for side in (left, right))
        return CONFIRMED if plainly_differ(first, second) else CONTRADICTED
    is_readout = witness.field.startswith("monitor ") and not is_plain(witness, left, right)
    return BEYOND_TRACE if lens != traced or is_readout else CONTRADICTED
