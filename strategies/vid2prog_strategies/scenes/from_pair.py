"""Makes a scene of any pair, so that the contexts can be added to it."""

from dataclasses import replace

from vid2prog.program.model import Project, Stack, Target
from vid2prog_strategies.projects.sites import shape
from vid2prog_strategies.scenes.cast import FLAG
from vid2prog_strategies.scenes.scene import EDIT, Scene, Script, Side


def scene_of(left: Project, right: Project) -> Scene | None:
    """None unless they differ in the scripts of one target alone. All its scripts count as the edit."""
    if [target.name for target in left.targets] != [target.name for target in right.targets]:
        return None
    differing = [(a, b) for a, b in zip(left.targets, right.targets, strict=True) if a.scripts != b.scripts]
    if len(differing) != 1:
        return None
    [(ours, theirs)] = differing
    cast = left.with_targets([replace(target, scripts=()) if target is ours else target for target in left.targets])
    first, second = _first_started(ours), _first_started(theirs)
    if not (first and second and first[0] == second[0]):
        sides, hat = (Side((), ours.scripts), Side((), theirs.scripts)), FLAG
    else:
        sides, hat = (_side(ours, first), _side(theirs, second)), first[0]
    return Scene(*sides, (Script(ours.name, (hat, EDIT)),), cast, steps=("example",))


def _first_started(target: Target) -> Stack | None:
    started = (script for script in target.scripts if shape(script[0]) == "hat")
    return next((script for script in started if script[0].opcode != "procedures_definition"), None)


def _side(target: Target, main: Stack) -> Side:
    return Side(main[1:], tuple(script for script in target.scripts if script is not main))
