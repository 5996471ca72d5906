"""Forgets concrete values while keeping which of them are equal. Forgetting more is always sound."""

from collections.abc import Container, Iterable, Iterator
from typing import NamedTuple

from vid2prog.program.blocks import EFFECTS, forever
from vid2prog.program.model import Block
from vid2prog.prove.effects import own_effects
from vid2prog.prove.facts import Key
from vid2prog.prove.induction.side import READINGS, WIDENED, Side, State
from vid2prog.prove.induction.terms import Oracle, Span, Term

# Work is counted in threads handled, blocks run and state saved, so that the bound is the same on every machine.
_WORK_WHEN_WIDENED = 5_000
_WORK_WHEN_BRANCHING = 30_000
_WORK_WITH_INPUT = 120_000
_WORK_WHEN_EXACT = 160_000


def widenings(left: Side, right: Side, takes_input: bool) -> Iterator[tuple[frozenset[Key], int]]:
    """The sets of cells to try forgetting, each with the work allowed. The empty one follows every value."""
    sides = left, right
    changed = _changed_cells(sides, {owner for side in sides for owner in side.facts.blocks})
    posed = changed.poses | changed.costumes
    # Keys multiply the states, and a costume that the fence cannot tell from the others is cheap to forget.
    tries = {frozenset(posed): _WORK_WITH_INPUT} if takes_input and posed else {}
    for cells in changed.choices():
        tries.setdefault(cells, _WORK_WHEN_WIDENED)
    yield from tries.items()
    # Exact values come round soon or never, unless all variables are counters and nothing branches on input.
    yield frozenset(), _WORK_WHEN_BRANCHING if changed.computed or takes_input else _WORK_WHEN_EXACT
    # One sprite may need its exact values for a while, beside another whose values never come round.
    endless = {
        owner
        for side in sides
        for owner, found in side.facts.blocks.items()
        if any(block.opcode == forever.opcode for block in found)
    }
    for cells in dict.fromkeys(_changed_cells(sides, endless).choices()):
        if cells not in tries:
            yield cells, _WORK_WHEN_WIDENED


class _Changed(NamedTuple):
    poses: set[Key]
    costumes: set[Key]
    computed: set[Key]
    counted: set[Key]

    def choices(self) -> Iterator[frozenset[Key]]:
        readings = {READINGS}
        for cells in (
            self.poses,
            self.poses | self.computed | readings,
            self.poses | self.computed | self.counted | readings,
            self.computed and self.computed | readings,
        ):
            if cells - readings:
                yield frozenset(cells)


def _changed_cells(sides: Iterable[Side], owners: Container[str | None]) -> _Changed:
    """The cells that the blocks of these targets change."""
    changed = _Changed(set(), set(), set(), set())
    for side in sides:
        for owner, found in side.facts.blocks.items():
            for block in found if owner in owners else ():
                for key in own_effects(side.facts, owner, block).changes:
                    if key[0] == "own" and key[2] in (EFFECTS if owner is None else (*EFFECTS, *WIDENED)):
                        (changed.costumes if key[2] == "costume" else changed.poses).add(key)
                    elif key[0] == "variable" and (
                        block.opcode != "data_setvariableto" or isinstance(block.input("VALUE"), Block)
                    ):
                        (changed.counted if key in side.counters else changed.computed).add(key)
    return changed


class Symbol(NamedTuple):
    """A saved term, of which only its span and its equality with others are kept."""

    number: int
    span: Span | None


def generalised(state: State, symbols: dict[int, Symbol]) -> State:
    """Numbers the terms in order of appearance. `symbols` is shared by the two sides."""
    parts = list(state)
    for place, part in enumerate(state):
        if type(part) is tuple:
            parts[place] = part and generalised(part, symbols)
        elif type(part) is Term:
            parts[place] = symbols.setdefault(part.number, Symbol(len(symbols), part.span))
    return tuple(parts)


def instantiated(state: State, oracle: Oracle) -> State:
    """Gives each symbol a fresh term."""
    parts = list(state)
    for place, part in enumerate(state):
        if type(part) is tuple:
            parts[place] = part and instantiated(part, oracle)
        elif type(part) is Symbol:
            parts[place] = oracle.term("any", part.number, span=part.span)
    return tuple(parts)
