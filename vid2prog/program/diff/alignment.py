"""Finds which script, and which statement, of one project became which of another."""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Hashable, Iterator, Mapping, Sequence
from difflib import SequenceMatcher
from itertools import takewhile
from operator import eq

from vid2prog.program.diff.names import best_pairs
from vid2prog.program.model import Block, Stack
from vid2prog.program.tree import walk

_DEFINITION = "procedures_definition"
# Enough for two scripts with one hat to be paired, whatever their bodies.
_SAME_HAT = 0.4


def head_of(block: Block) -> Hashable:
    """A block without what it encloses."""
    return block.opcode, block.fields, block.foreign, tuple(e for e in block.inputs if not isinstance(e[1], tuple))


def paired_scripts(left: Mapping[int, Stack], right: Mapping[int, Stack]) -> dict[int, int]:
    """For each left script, the right one that it became: an equal one if there is one, or else the most alike."""
    equal: dict[Stack, list[int]] = defaultdict(list)
    for number, script in right.items():
        equal[script].append(number)
    pairs = {number: equal[script].pop(0) for number, script in left.items() if equal[script]}

    def bonus(ours: int, theirs: int) -> float:
        first, second = left[ours][0], right[theirs][0]
        if _DEFINITION in (first.opcode, second.opcode):
            return _SAME_HAT if first.option("PROCCODE") == second.option("PROCCODE") else -1.0
        return _SAME_HAT * (first == second)

    def traits(scripts: Mapping[int, Stack], taken: Collection[int]) -> dict[int, Counter[Hashable]]:
        return {
            number: Counter(trait for block in walk(script[1:]) for trait in (block.opcode, head_of(block)))
            for number, script in scripts.items()
            if number not in taken
        }

    return pairs | best_pairs(traits(left, pairs), traits(right, set(pairs.values())), bonus)


def runs(left: Stack, right: Stack) -> Iterator[tuple[Stack, Stack, bool]]:
    """Cuts two stacks into runs, and says of each two whether they match block for block."""
    return _runs(left, right, (lambda block: block, head_of, lambda block: block.opcode))


def _runs(
    left: Stack, right: Stack, keys: Sequence[Callable[[Block], Hashable]]
) -> Iterator[tuple[Stack, Stack, bool]]:
    """Blocks match by the first of the keys that serves."""
    if not (keys and left and right):
        if left or right:
            yield left, right, False
        return
    first, second = list(map(keys[0], left)), list(map(keys[0], right))
    # The matcher takes quadratic time on a long stack of like blocks, so it is spared the ends that agree.
    if head := _agreeing(first, second):
        yield left[:head], right[:head], True
        yield from _runs(left[head:], right[head:], keys)
    elif tail := _agreeing(first[::-1], second[::-1]):
        yield from _runs(left[:-tail], right[:-tail], keys)
        yield left[-tail:], right[-tail:], True
    else:
        for tag, start, end, other_start, other_end in SequenceMatcher(None, first, second, False).get_opcodes():
            ours, theirs = left[start:end], right[other_start:other_end]
            yield from [(ours, theirs, True)] if tag == "equal" else _runs(ours, theirs, keys[1:])


def _agreeing(first: Sequence[Hashable], second: Sequence[Hashable]) -> int:
    return sum(1 for _ in takewhile(bool, map(eq, first, second)))
