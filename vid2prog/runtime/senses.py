"""What the runtime asks of a rasteriser. It asks only when the costumes' boxes leave the answer open."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Protocol

from vid2prog.runtime.actor import Actor
from vid2prog.runtime.geometry import Bounds

if TYPE_CHECKING:
    from vid2prog.runtime.machine import Machine


class Senses(Protocol):
    def hull(self, actor: Actor) -> Bounds:
        """The upright box of the costume's opaque pixels."""

    def covers(self, actor: Actor, x: float, y: float) -> bool: ...

    def overlaps(self, actor: Actor, others: Sequence[Actor]) -> bool: ...

    def meets_colour(
        self, machine: Machine, actor: Actor, colour: tuple[int, int, int], own: tuple[int, int, int] | None
    ) -> bool:
        """Whether the actor, or its pixels of the colour `own`, lie over that colour."""
