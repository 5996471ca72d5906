"""Makes a new small program, and varies a case."""

from collections.abc import Collection
from dataclasses import replace
from typing import TypeAlias

from vid2prog.program import blocks as b
from vid2prog.program.art import default_backdrops, default_costumes
from vid2prog.program.model import Block, Project, Stack, Target, Variable
from vid2prog.program.tree import blocks_of, data_named, map_scripts, map_stacks
from vid2prog_strategies.choosing.chooser import Chooser
from vid2prog_strategies.projects.general import SOUNDS
from vid2prog_strategies.projects.palette import ends_stack, fits_all
from vid2prog_strategies.scenes.scene import Change
from vid2prog_strategies.variation.steps import STEPS, Focus, Step, moved, new_custom_block, new_statement

# One program, or the two of a pair.
Sides: TypeAlias = tuple[Project, ...]
_STAGE = Target("Stage", (), default_backdrops())
_SPRITE = Target("Bee", ((b.when_flag(),),), default_costumes(1))


def varied(choose: Chooser, sides: Sides, favoured: Collection[str] = ()) -> Sides:
    """The sides after one step, which is made in all alike. They are unchanged if it does not apply."""
    return _after(choose.pick(STEPS), choose, sides, favoured)


def _after(step: Step, choose: Chooser, sides: Sides, favoured: Collection[str]) -> Sides:
    change = step(Focus(choose, choose.pick(sides), favoured))
    return sides if change is None else changed_alike(sides, change)


def changed_alike(sides: Sides, change: Change) -> Sides:
    """They stay as they are if the change puts a block where the editor does not offer it."""
    changed = _as_the_editor_has_them(tuple(map(change, sides)))
    fit = all(fits_all(blocks_of(target), target is side.stage) for side in changed for target in side.targets)
    return changed if fit else sides


def small_program(choose: Chooser, favoured: Collection[str] = ()) -> Project:
    """A few statements, and a few steps."""
    sprite = replace(_SPRITE, sounds=SOUNDS) if choose.one_in(2) else _SPRITE
    sides: Sides = (Project(_STAGE, (sprite,)),)
    steps: list[Step] = [new_statement] * choose.between(1, 3)
    if any(opcode.startswith("procedures_") for opcode in favoured):
        steps.append(choose.pick((moved, new_custom_block)))
    for step in (*steps, *choose.many(lambda: choose.pick(STEPS), 0, 2)):
        sides = _after(step, choose, sides, favoured)
    return sides[0]


def _as_the_editor_has_them(sides: Sides) -> Sides:
    """Nothing follows the end of a stack, and what one side uses is declared in all."""
    sides = tuple(map_scripts(side, lambda _, script: map_stacks(script, _up_to_its_end)) for side in sides)
    missing = dict.fromkeys(named for side in sides for named in _undeclared(side))
    return tuple(_declaring(side, missing) for side in sides) if missing else sides


def _up_to_its_end(stack: Stack) -> Stack:
    kept: list[Block] = []
    for block in stack:
        kept.append(block)
        if ends_stack(block):
            break
    return tuple(kept)


def _undeclared(project: Project) -> list[tuple[str, bool]]:
    return [
        (name, is_list)
        for target in project.targets
        for name, is_list in filter(None, map(data_named, blocks_of(target)))
        if not any(owner.variable(name, is_list=is_list) for owner in (target, project.stage))
    ]


def _declaring(project: Project, wanted: Collection[tuple[str, bool]]) -> Project:
    stage = project.stage
    new = (
        Variable(name, () if is_list else 0.0) for name, is_list in wanted if not stage.variable(name, is_list=is_list)
    )
    variables = sorted((*stage.variables, *new), key=lambda variable: variable.is_list)
    return replace(project, stage=replace(stage, variables=tuple(variables)))
