"""A place that is found again in each side of a pair, although the sides differ."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import count
from typing import NamedTuple

from vid2prog.program.blocks import TABLE
from vid2prog.program.model import Block, Input, Project, Stack, Target
from vid2prog.program.tree import blocks_of, map_blocks, map_scripts
from vid2prog_strategies.scenes.scene import Change, changing


class Spot(NamedTuple):
    """The blocks of a target that are like `block`: the one that is `rank`th among them, or all if that is None.

    With `by_opcode` a block need only be of the same row, which finds one whose operand a rule has rewritten.
    """

    target: str
    block: Block
    rank: int | None
    by_opcode: bool

    def matches(self, block: Block) -> bool:
        return block.opcode == self.block.opcode and (self.by_opcode or _head(block) == _head(self.block))

    def changing(self, change: Callable[[Block], Stack | Input]) -> Change:
        """Puts what `change` makes of each block here in its place: statements for one, an input for a reporter."""

        def in_target(target: Target) -> Target:
            ranks = count()

            def visit(block: Block) -> Stack | Input:
                is_here = self.matches(block) and self.rank in (next(ranks), None)
                for name, value in block.inputs:
                    if isinstance(value, tuple | Block):
                        new = in_stack(value) if isinstance(value, tuple) else visit(value)
                        block = block if new is value else block.with_input(name, new)
                return change(block) if is_here else block

            def in_stack(stack: Stack) -> Stack:
                return tuple(new for old in stack for new in _as_stack(visit(old)))

            return replace(target, scripts=tuple(filter(None, map(in_stack, target.scripts))))

        return changing(self.target, in_target)


def spots_in(project: Project) -> Iterator[Spot]:
    """One for each block that is in the table."""
    for target in project.targets:
        earlier = Counter[str]()
        for block in blocks_of(target):
            if block.opcode in TABLE:
                yield Spot(target.name, block, earlier[block.opcode], by_opcode=True)
            earlier[block.opcode] += 1


def _head(block: Block) -> object:
    return block.fields, [pair for pair in block.inputs if not isinstance(pair[1], tuple)]


def _as_stack(made: Stack | Input) -> Stack:
    if isinstance(made, Block):
        return (made,)
    return made if isinstance(made, tuple) else ()


def everywhere(change: Callable[[Block], Block]) -> Change:
    return lambda project: map_scripts(project, lambda _, script: map_blocks(script, change))


def in_scripts(name: str, change: Callable[[tuple[Stack, ...]], tuple[Stack, ...]]) -> Change:
    return changing(name, lambda target: replace(target, scripts=change(target.scripts)))


def in_script(name: str, script: Stack, rank: int, change: Callable[[Stack], tuple[Stack, ...]]) -> Change:
    """Puts other scripts in place of the one that is `rank`th under that hat. A side may have it under another hat."""

    def changed(scripts: tuple[Stack, ...]) -> tuple[Stack, ...]:
        places = [place for place, other in enumerate(scripts) if other[0] == script[0]]
        if not places and len(scripts) != 1:
            return scripts
        place = places[min(rank, len(places) - 1)] if places else 0
        return (*scripts[:place], *change(scripts[place]), *scripts[place + 1 :])

    return in_scripts(name, changed)
