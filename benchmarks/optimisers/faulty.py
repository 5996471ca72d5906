"""Twenty optimisers with one fault each, and one without, as subjects on which to measure the gate.

Each is a real optimisation that forgets one case of its side conditions. The faults are model-labelled. With this
folder on the import path, `faulty:NAME` is a transform, and `faulty:NAME_checker` is a checker that takes two projects
for equivalent if the transform makes them equal.
"""

from collections.abc import Callable
from dataclasses import dataclass

import dataflow
import loops_and_events
import peepholes
import whole_program
from analysis import is_understood
from counterexamples import COUNTEREXAMPLES

from examples import EXAMPLES
from vid2prog.program.model import Project

Rewrite = Callable[[Project], Project]


@dataclass(frozen=True)
class Fault:
    """`rewrite` fires harmlessly on `example`, and changes the behaviour of `shows`, which is for diagnosis only."""

    rewrite: Rewrite
    example: Project
    shows: Project


def sound(project: Project) -> Project:
    """The control, which does nothing. Any fault that is reported in it is a false alarm."""
    return project


def _optimiser(rule: Rewrite) -> Rewrite:
    """Repeats the rule until nothing changes, so that a project and its optimised form have one normal form."""

    def rewrite(project: Project) -> Project:
        if not is_understood(project):
            return project
        while (rewritten := rule(project)) != project:
            project = rewritten
        return project

    rewrite.__name__ = rewrite.__qualname__ = rule.__name__
    rewrite.__doc__ = rule.__doc__
    return rewrite


def _checker(rewrite: Rewrite) -> Callable[[Project, Project], bool]:
    def check(left: Project, right: Project) -> bool:
        return rewrite(left) == rewrite(right)

    check.__name__ = check.__qualname__ = f"{rewrite.__name__}_checker"
    return check


_RULES: tuple[Rewrite, ...] = (
    dataflow.propagate_constants,
    dataflow.propagate_copies,
    dataflow.share_subexpressions,
    dataflow.remove_dead_stores,
    dataflow.drop_needless_abs,
    whole_program.inline_calls,
    whole_program.remove_unused_parameters,
    whole_program.remove_idle_receivers,
    whole_program.fold_constant_lists,
    whole_program.read_own_state_directly,
    peepholes.fold_arithmetic,
    peepholes.drop_identities,
    peepholes.absorb_negations,
    peepholes.fuse_coordinates,
    peepholes.fuse_effects,
    loops_and_events.hoist_invariants,
    loops_and_events.unswitch_loops,
    loops_and_events.unroll_loops,
    loops_and_events.merge_scripts,
    loops_and_events.drop_final_waits,
)

FAULTS: dict[str, Fault] = {
    rule.__name__: Fault(_optimiser(rule), EXAMPLES[rule.__name__], COUNTEREXAMPLES[rule.__name__]) for rule in _RULES
}
# No input shows a fault in the control, so its example stands in for one.
FAULTS["sound"] = Fault(sound, EXAMPLES["sound"], EXAMPLES["sound"])

for _name, _fault in FAULTS.items():
    globals()[_name] = _fault.rewrite
    globals()[f"{_name}_checker"] = _checker(_fault.rewrite)
