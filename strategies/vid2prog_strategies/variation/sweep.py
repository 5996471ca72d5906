"""Every case that is one plain step from an example. Chance would take several times as long to meet them all."""

import random
from collections.abc import Iterator
from functools import cache, partial
from itertools import zip_longest

from vid2prog.program import blocks as b
from vid2prog.program.model import Block, Input, Project
from vid2prog.program.tree import blocks_of
from vid2prog_strategies.projects.sites import shape
from vid2prog_strategies.scenes.examples import all_rows, example, variations
from vid2prog_strategies.scenes.scene import Change
from vid2prog_strategies.variation.spots import spots_in
from vid2prog_strategies.variation.varying import Sides, changed_alike
from vid2prog_strategies.variation.vocabulary import odd_values, typed_into, with_operands_of, with_value_everywhere

_STATEMENTS = ("command", "cap")


def sweep(sides: Sides, chance: random.Random) -> Iterator[Sides]:
    """The kinds of step take turns, each in a random order."""
    kinds = [list(kind(sides[0])) for kind in (_other_literals, _siblings, _neighbours)]
    for changes in kinds:
        chance.shuffle(changes)
    for turn in zip_longest(*kinds):
        yield from (changed_alike(sides, change) for change in turn if change)


def _other_literals(project: Project) -> Iterator[Change]:
    literals = dict.fromkeys(value for block in blocks_of(project) for value in typed_into(block).values())
    for old in literals:
        values: dict[Input, None] = dict.fromkeys(value for pool in odd_values(old) for value in pool)
        yield from (with_value_everywhere(old, new) for new in values)


def _siblings(project: Project) -> Iterator[Change]:
    """Each row of a block's own category in its place."""
    for spot in spots_in(project):
        if not spot.block.opcode.startswith(("procedures_", "argument_")):
            shapes = _STATEMENTS if shape(spot.block) in _STATEMENTS else (shape(spot.block),)
            category = spot.block.opcode.partition("_")[0]
            for other in (block for block in _examples(*shapes) if block.opcode.startswith(category)):
                yield spot.changing(partial(with_operands_of, new=other))


def _neighbours(project: Project) -> Iterator[Change]:
    """Each statement after each block of a script."""
    for spot in spots_in(project):
        if shape(spot.block) in ("hat", "command"):
            yield from (spot.changing(partial(_followed, by=other)) for other in _examples(*_STATEMENTS))


def _followed(block: Block, by: Block) -> tuple[Block, Block]:
    return block, by


@cache
def _examples(*shapes: str) -> list[Block]:
    """One of each row. The options of `stop` are as unlike as rows are."""
    return [block for spec in all_rows(*shapes) for block in (variations(spec) if spec is b.stop else [example(spec)])]
