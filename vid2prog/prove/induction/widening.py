"""Forgets concrete values while keeping which of them are equal. Forgetting more is always sound."""

from typing import Any, NamedTuple

from vid2prog.program.blocks import EFFECTS
from vid2prog.program.model import Block
from vid2prog.prove.effects import own_effects
from vid2prog.prove.facts import Key
from vid2prog.prove.induction.side import WIDENED, Side, State
from vid2prog.prove.induction.terms import Oracle, Span, Term

# Work is counted in threads handled, blocks run and state saved, so that the bound is the same on every machine.
_WORK_WHEN_WIDENED = 5_000
_WORK_WHEN_BRANCHING = 30_000
_WORK_WITH_INPUT = 120_000
_WORK_WHEN_EXACT = 160_000


def widenings(left: Side, right: Side, takes_input: bool) -> list[tuple[frozenset[Key], int]]:
    """The sets of cells to try forgetting, each with the work allowed. The last is empty: it follows every value."""
    poses: set[Key] = set()
    computed: set[Key] = set()
    counted: set[Key] = set()
    for side in (left, right):
        for owner, found in side.facts.blocks.items():
            for block in found:
                for key in own_effects(side.facts, owner, block).changes:
                    if key[0] == "own" and key[2] in (EFFECTS if owner is None else (*EFFECTS, *WIDENED)):
                        poses.add(key)
                    elif key[0] == "variable" and (
                        block.opcode != "data_setvariableto" or isinstance(block.input("VALUE"), Block)
                    ):
                        (counted if key in side.counters else computed).add(key)
    readings = {("reading", None, "")}
    costumes = {key for key in poses if key[2] == "costume"}
    poses -= costumes
    # Keys multiply the states, and a costume that the fence cannot tell from the others is cheap to forget.
    tries = {frozenset(poses | costumes): _WORK_WITH_INPUT} if takes_input and poses | costumes else {}
    for cells in (
        poses,
        poses | computed | readings,
        poses | computed | counted | readings,
        computed and computed | readings,
    ):
        if cells - readings:
            tries.setdefault(frozenset(cells), _WORK_WHEN_WIDENED)
    # Exact values come round soon or never, unless all variables are counters and nothing branches on input.
    return [*tries.items(), (frozenset(), _WORK_WHEN_BRANCHING if computed or takes_input else _WORK_WHEN_EXACT)]


class Symbol(NamedTuple):
    """A saved term, of which only its span and its equality with others are kept."""

    number: int
    span: Span | None


def generalised(state: Any, symbols: dict[int, Symbol]) -> Any:
    """Numbers the terms in order of appearance. `symbols` is shared by the two sides."""
    if isinstance(state, Term):
        return symbols.setdefault(state.number, Symbol(len(symbols), state.span))
    return tuple(generalised(part, symbols) for part in state) if type(state) is tuple else state


def instantiated(state: State, oracle: Oracle) -> Any:
    """Gives each symbol a fresh term."""
    return tuple(
        oracle.term("any", part.number, span=part.span)
        if isinstance(part, Symbol)
        else instantiated(part, oracle)
        if type(part) is tuple
        else part
        for part in state
    )
