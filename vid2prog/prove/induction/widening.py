"""Forgets concrete values while keeping which of them are equal. Forgetting more is always sound."""

from typing import Any

from vid2prog.program.blocks import EFFECTS
from vid2prog.program.model import Block
from vid2prog.prove.effects import own_effects
from vid2prog.prove.facts import Key
from vid2prog.prove.induction.side import WIDENED, Side, State
from vid2prog.prove.induction.terms import Oracle, Term


def widenings(left: Side, right: Side) -> list[frozenset[Key]]:
    """The sets of cells to try forgetting. The last is empty, which follows every value exactly."""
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
    tries = [
        poses,
        poses | computed | readings,
        poses | computed | counted | readings,
        computed | readings if computed else set(),
    ]
    return [*dict.fromkeys(frozenset(cells) for cells in tries if cells), frozenset()]


class Symbol(int):
    """A saved term, of which only its equality with others is kept."""

    def __repr__(self) -> str:
        return f"?{int(self)}"


def generalised(state: Any, symbols: dict[int, Symbol]) -> Any:
    """Numbers the terms in order of appearance. `symbols` is shared by the two sides."""
    if isinstance(state, Term):
        return symbols.setdefault(state.number, Symbol(len(symbols)))
    return tuple(generalised(part, symbols) for part in state) if type(state) is tuple else state


def instantiated(state: State, oracle: Oracle) -> Any:
    """Gives each symbol a fresh term."""
    return tuple(
        oracle.term("any", int(part))
        if isinstance(part, Symbol)
        else instantiated(part, oracle)
        if type(part) is tuple
        else part
        for part in state
    )
