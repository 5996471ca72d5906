"""What a search asks a subject, and what it is told."""

from collections import Counter
from collections.abc import Generator
from typing import NamedTuple, TypeAlias, TypeVar

from vid2prog.program.model import Project
from vid2prog.program.tree import blocks_of
from vid2prog_strategies.variation.varying import Sides

T = TypeVar("T")
# Stands for an edit whose sides have the same blocks in the same order.
_OTHER_OPERANDS = "other operands"


class Answer(NamedTuple):
    """`harmless` are two programs that differ, which the subject takes for equivalent and a run did not tell apart."""

    harmless: tuple[Project, Project] | None = None
    took_a_new_branch: bool = False

    @property
    def rule(self) -> frozenset[str]:
        """The rows that the edit takes out, puts in or moves. The cases of one rule of a subject mostly share them."""
        if self.harmless is None:
            return frozenset()
        first, second = ([block.opcode for block in blocks_of(side)] for side in self.harmless)
        gone, new = Counter(first) - Counter(second), Counter(second) - Counter(first)
        if gone or new:
            return frozenset({*(f"-{opcode}" for opcode in gone), *(f"+{opcode}" for opcode in new)})
        moved = (f"{one} after {other}" for one, other in zip(first, second, strict=True) if one != other)
        return frozenset({next(moved, _OTHER_OPERANDS)})


# A search yields each case, and is sent the answer. A case is a pair, or one program if the subject rewrites it.
Asking: TypeAlias = Generator[Sides, Answer, T]
