"""Looks for a witness quickly, on the built-in engine and with the same result on every machine."""

from collections.abc import Iterable

from vid2prog.errors import LimitError, NotModelledError
from vid2prog.program.footprint import footprint
from vid2prog.program.model import Project
from vid2prog.program.tree import blocks_of
from vid2prog.program.values import js_number
from vid2prog.refute.clues import read_clues
from vid2prog.refute.replay import Witness, replay
from vid2prog.refute.worlds import Trial
from vid2prog.runtime.world import Event, World

_MEASURES = (": x", ": y", ": size", ": direction as drawn", " effect")
_INPUTS = frozenset({"keys", "mouse", "answer"})


def telling_trial(left: Project, right: Project) -> Trial:
    """One short run in which every input that the programs listen for arrives, each at its own time."""
    touched = {
        resource
        for project in (left, right)
        for block in blocks_of(project)
        for resources in footprint(block)
        for resource in resources
    }
    frames = 36 if "clock" in touched else 12
    if not touched & _INPUTS:
        return World(), frames
    clues, events = read_clues(left, right), []
    for place, key in enumerate(list(clues.keys)[:8]):
        events += [Event(2 + place, key, True), Event(9 + place, key, False)]
    if clues.uses_mouse:
        events += [Event(frame, mouse=(-137, 121), down=frame == 4) for frame in (1, 4, 7)]
    if clues.asks:
        events += [Event(4, answer="pear"), Event(7, answer="7")]
    return World(inputs=tuple(sorted(events, key=lambda event: event.frame))), frames


def first_difference(left: Project, right: Project, trials: Iterable[Trial], lens: str = "camera") -> Witness | None:
    """The result is evidence only if it is not `approximate`."""
    for world, frames in trials:
        try:
            if found := replay(left, right, world, frames, lens):
                return found
        except (NotModelledError, LimitError):
            continue
    return None


def is_plain(witness: Witness, *projects: Project) -> bool:
    """Whether it stands out in Scratch's own trace: not in pen marks, artwork, a list or a fraction of a pixel."""
    if witness.field.endswith(_MEASURES):
        return not abs(js_number(witness.left) - js_number(witness.right)) <= 1
    if witness.field.startswith("monitor "):
        variables = {v.label for p in projects for target in p.targets for v in target.variables if not v.is_list}
        return witness.field.removeprefix("monitor ").rpartition(": ")[2] in variables
    return witness.field != "pen marks" and not witness.right.endswith("(another picture)")
