"""Asks real Scratch before a subject is blamed."""

from typing import Any

from pytest_vid2prog.findings.counterexample import Counterexample
from pytest_vid2prog.findings.shrinking import Shrinker
from pytest_vid2prog.properties.definition import Property, Violation
from pytest_vid2prog.properties.files import FALSE_ACCEPT, FALSE_WITNESS, holds_in_browser
from pytest_vid2prog.properties.runtimes import against
from pytest_vid2prog.subjects.harness import Harness
from pytest_vid2prog.subjects.runtime import Play, Runtime
from vid2prog.errors import EngineError
from vid2prog.program.model import Project
from vid2prog.reference.engines import reference_if_installed
from vid2prog.refute.difference import Kind
from vid2prog.refute.replay import Witness, replay_on
from vid2prog.render.engine import Engine
from vid2prog_strategies.files.pairs import FilePair
from vid2prog_strategies.labelling.trials import telling_trial

CONFIRMED = "confirms it"
CONTRADICTED = "does not confirm it"
NOT_INSTALLED = "is not installed (vid2prog install-scratch)"
BEYOND_TRACE = "has no trace of that field"
NOT_ASKED = ""


def confirmed(
    harness: Harness, rule: Property[Any], whole: Violation, small: Violation, minimal: bool
) -> Counterexample:
    """Asks real Scratch. If it disputes the small case, the whole one is tried."""
    said = _scratch_says(harness, small)
    if said == CONTRADICTED and small is not whole:
        small, minimal, said = whole, False, _scratch_says(harness, whole)
    return Counterexample.of(small, rule.name, rule.role, harness.spec_of(rule.role), said, minimal)


def settle(harness: Harness, rule: Property[Any], violation: Violation) -> Counterexample:
    """The small, confirmed counterexample for one violation by itself."""
    shrinker = Shrinker(violation, lambda case: rule.judged(harness, case).violation)
    minimal = shrinker.run()
    return confirmed(harness, rule, violation, shrinker.smallest, minimal)


def _scratch_says(harness: Harness, violation: Violation) -> str:
    """What real Scratch makes of the label or the trace on which a violation rests."""
    if isinstance(violation.case, Play) and violation.played:
        return _confirm_trace(violation.case, violation.played, harness.runtime)
    if isinstance(violation.case, FilePair) and violation.kind in (FALSE_ACCEPT, FALSE_WITNESS):
        try:
            return CONFIRMED if holds_in_browser(violation) else CONTRADICTED
        except EngineError:
            # Nothing but Scratch speaks against the checker here, so without its word there is no blame.
            return CONTRADICTED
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


def _confirm_trace(play: Play, played: list[Any], runtime: Runtime) -> str:
    if (scratch := reference_if_installed()) is None:
        return NOT_INSTALLED
    try:
        return CONFIRMED if against(scratch, play, played, runtime) else CONTRADICTED
    except EngineError as error:
        return f"could not be asked ({error})"


def _confirm(scratch: Engine, left: Project, right: Project, witness: Witness, lens: str) -> str:
    traced = "pose" if lens == "pose" else "camera"
    if replay_on(scratch, left, right, witness.world, witness.frame, traced):
        return CONFIRMED
    kind = witness.part.kind if witness.part else None
    if kind is Kind.PEN_MARKS:
        from vid2prog.render.images import plainly_differ

        first, second = ([*scratch.pictures(side, witness.world, witness.frame)][-1] for side in (left, right))
        return CONFIRMED if plainly_differ(first, second) else CONTRADICTED
    return BEYOND_TRACE if lens != traced or kind in (Kind.READOUT, None) else CONTRADICTED
