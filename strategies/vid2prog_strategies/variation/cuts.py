"""The ways to make a case smaller, in all its sides alike."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from vid2prog.program import blocks as b
from vid2prog.program.model import Block, Input, Project, Stack
from vid2prog_strategies.projects.sites import shape
from vid2prog_strategies.scenes.scene import Change
from vid2prog_strategies.variation.spots import in_script, in_scripts, spots_in


def cuts(project: Project) -> Iterator[Change]:
    """The larger ones first."""
    for sprite in project.sprites if len(project.sprites) > 1 else ():
        yield partial(_without_sprite, sprite.name)
    for target in project.targets:
        hats = [script[0] for script in target.scripts]
        for place, script in enumerate(target.scripts):
            rank = hats[:place].count(script[0])
            yield in_script(target.name, script, rank, lambda _: ())
            if shape(script[0]) == "hat" and script[0].opcode not in (b.when_flag.opcode, "procedures_definition"):
                yield in_scripts(target.name, partial(_under_the_flag, script[0]))
    for spot in spots_in(project):
        if shape(spot.block) in ("command", "cap"):
            yield spot.changing(lambda _: ())
            bodies = [name for name, value in spot.block.inputs if isinstance(value, tuple)]
            yield from (spot.changing(partial(Block.body, name=name)) for name in bodies)
        elif shape(spot.block) == "reporter":
            yield spot.changing(_plain_operand)


def _without_sprite(name: str, project: Project) -> Project:
    sprites = tuple(sprite for sprite in project.sprites if sprite.name != name)
    return replace(project, sprites=sprites, monitors=tuple(each for each in project.monitors if each.sprite != name))


def _under_the_flag(hat: Block, scripts: tuple[Stack, ...]) -> tuple[Stack, ...]:
    return tuple((b.when_flag(), *script[1:]) if script[0] == hat else script for script in scripts)


def _plain_operand(_: Block) -> Input:
    return "3"
