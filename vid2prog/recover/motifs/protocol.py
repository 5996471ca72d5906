"""What a motif is: a function that proposes steps, each of which can predict its values and spell itself."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol, TypeAlias

from vid2prog.program.model import Block
from vid2prog.recover.motifs.plan import Plan
from vid2prog.recover.motifs.series import Array, Series, Value


class Vocabulary(NamedTuple):
    """The blocks that set and change a channel, given a number or a reporter for each axis, or None to leave it."""

    axes: tuple[str, ...]
    put: Callable[[Sequence[float | Block | None]], list[Block]]
    change: Callable[[Sequence[float | Block | None]], list[Block]]


class Step(Protocol):
    """A step starts in some frame, and the next one starts as many frames later as this one has values."""

    @property
    def cost(self) -> float:
        """Its description length, in blocks."""

    def play(self, series: Series, frame: int, value: Value) -> tuple[Array, Value]:
        """The value in each of its frames, and the one that it hands on. An endless step lasts as the series does."""

    def plan(self, words: Vocabulary) -> Plan: ...


@dataclass(frozen=True, eq=False)
class Cursor:
    """The end of a sequence of steps. `value` is empty until something has set it."""

    frame: int
    value: Value
    cost: float = 0.0
    step: Step | None = None
    before: Cursor | None = None

    def steps(self) -> list[Step]:
        found, cursor = [], self
        while cursor.step and cursor.before:
            found.append(cursor.step)
            cursor = cursor.before
        return found[::-1]


class Proposal(NamedTuple):
    """Steps to take from a cursor: the present one, or an earlier one whose sequel they replace."""

    start: Cursor
    steps: Sequence[Step]


Motif: TypeAlias = Callable[[Series, Cursor], Iterable[Proposal]]
