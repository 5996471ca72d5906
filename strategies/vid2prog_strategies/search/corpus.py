"""Keeps the cases that taught something, and chooses the one to vary next."""

import random
from collections.abc import Hashable, Iterator
from dataclasses import dataclass

from vid2prog.program.model import Block
from vid2prog.program.tree import block_count, blocks_of
from vid2prog_strategies.variation.varying import Sides

# Later steps should fall on the part that matters, so a case grows by no more than this many blocks.
_MOST_GROWTH = 16
# How often a try builds on a root, on a case that took a new branch, and on one of a new shape.
_SHARES = (3, 4, 3)
# Of so many cases drawn, the one that has had the fewest tries for its size is taken.
_CONTESTANTS = 3
_FLOWS = ("data_setvariableto", "procedures_call")


@dataclass
class _Entry:
    sides: Sides
    size: int
    tries: int = 0


class Corpus:
    def __init__(self, chance: random.Random) -> None:
        self._chance = chance
        self._roots, self._by_branch, self._by_shape = list[_Entry](), list[_Entry](), list[_Entry]()
        self._shapes: set[Hashable] = set()

    def __bool__(self) -> bool:
        return bool(self._roots or self._by_branch or self._by_shape)

    def add_root(self, sides: Sides) -> None:
        self._roots.append(_Entry(sides, size_of(sides)))
        self._shapes.update(_shapes(sides))

    def offer(self, sides: Sides, took_a_new_branch: bool) -> None:
        """Keeps a case that took a new branch, or has blocks that had not met before."""
        size = size_of(sides)
        if size > max((root.size for root in self._roots), default=0) + _MOST_GROWTH:
            return
        shapes = set(_shapes(sides)) - self._shapes
        self._shapes |= shapes
        if took_a_new_branch:
            self._by_branch.append(_Entry(sides, size))
        elif shapes:
            self._by_shape.append(_Entry(sides, size))

    def next_base(self) -> Sides:
        pools = self._roots, self._by_branch, self._by_shape
        weights = [share if pool else 0 for share, pool in zip(_SHARES, pools, strict=True)]
        [pool] = self._chance.choices(pools, weights)
        entry = min(self._chance.choices(pool, k=_CONTESTANTS), key=lambda each: (each.tries + 1) * each.size**2)
        entry.tries += 1
        return entry.sides


def size_of(sides: Sides) -> int:
    return max(1, *map(block_count, sides))


def _shapes(sides: Sides) -> Iterator[Hashable]:
    """Which rows stand in which, how many parameters the custom blocks have, and how values flow between variables."""
    for block in blocks_of(sides[0]):
        yield block.opcode, len(block.fields)
        for name, value in block.inputs:
            if isinstance(value, Block):
                yield block.opcode, name, value.opcode
            elif isinstance(value, tuple):
                yield from ((block.opcode, *_flow(inner)) for inner in value if inner.opcode in _FLOWS)
    for script in (script for target in sides[0].targets for script in target.scripts):
        yield from ((script[0].opcode, *_flow(inner)) for inner in script if inner.opcode in _FLOWS)


def _flow(block: Block) -> tuple[Hashable, ...]:
    value = block.input("VALUE")
    return block.opcode, block.fields, value.fields if isinstance(value, Block) else None
