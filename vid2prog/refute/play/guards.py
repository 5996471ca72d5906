"""Measures how close each condition comes to going the other way."""

import math
from collections.abc import Callable, Sequence
from typing import Any

from vid2prog.program import blocks
from vid2prog.program.diff import Diff
from vid2prog.program.model import Block, Input
from vid2prog.program.values import Datum, js_number
from vid2prog.refute.edits.reach import ReachTracker
from vid2prog.runtime.code import Reporter, Role
from vid2prog.runtime.geometry import HALF_HEIGHT, HALF_WIDTH
from vid2prog.runtime.machine import Thread

# The identity of a statement, and a value of its condition.
Outcome = tuple[int, bool]
# The distance of a sprite that is not on stage: more than the stage's diagonal.
_OFF_STAGE = 1000.0


class GuardGauge(ReachTracker):
    """`closest` holds, for each outcome, the least distance from it since `closest` was last emptied.

    A distance is 0 where the outcome came about. It is otherwise in the units of what the condition compares, plus 1.
    """

    def __init__(self, alignment: Diff, log_steps: bool) -> None:
        super().__init__(alignment, log_steps)
        self.closest: dict[Outcome, float] = {}
        # For each test: its last value, and how far it then was from the other value.
        self._last: dict[int, tuple[bool, float]] = {}

    def condition(self, role: Role, block: Block) -> Reporter:
        test, closest = block.input("CONDITION"), self.closest
        condition, outcomes = super().condition(role, block), ((id(block), False), (id(block), True))
        last, key, unmeasured = self._last, id(test), (False, 1.0)

        def measured(thread: Thread) -> bool:
            value: bool = condition(thread)
            closest[outcomes[value]] = 0.0
            distance, missed = last.get(key, unmeasured)[1], outcomes[not value]
            if distance < closest.get(missed, math.inf):
                closest[missed] = distance
            return value

        return measured

    def apply(self, block: Block, function: Callable[..., Any], operands: Sequence[Reporter]) -> Reporter:
        distance = self._distance(block)
        if distance is None:
            return super().apply(block, function, operands)
        last, key = self._last, id(block)

        def measured(thread: Thread, *values: Datum) -> bool:
            value: bool = function(thread, *values)
            last[key] = value, distance(thread, value, *values)
            return value

        return super().apply(block, measured, operands)

    def _distance(self, block: Block) -> Callable[..., float] | None:
        def of(test: Input | None) -> Callable[[], float]:
            last, key, unmeasured = self._last, id(test), (False, 1.0)
            return lambda: last.get(key, unmeasured)[1]

        first, second = of(block.input("OPERAND1") or block.input("OPERAND")), of(block.input("OPERAND2"))

        def of_both(thread: Thread, value: bool, a: bool, b: bool) -> float:
            if a != b:
                return first() if a == value else second()
            # With equal operands, one of `and` and `or` needs both to change, and the other needs either.
            return first() + second() if value == (block.opcode == blocks.or_.opcode) else min(first(), second())

        distances: dict[str, Callable[..., float]] = {
            blocks.less.opcode: _between_values,
            blocks.greater.opcode: _between_values,
            blocks.equals.opcode: _between_values,
            blocks.and_.opcode: of_both,
            blocks.or_.opcode: of_both,
            blocks.not_.opcode: lambda *_: first(),
            blocks.touching.opcode: _between_sprites,
        }
        return distances.get(block.opcode)


def _between_values(thread: Thread, value: bool, a: Datum, b: Datum) -> float:
    gap = abs((a if type(a) is float else js_number(a)) - (b if type(b) is float else js_number(b)))
    return 1.0 + gap if gap < math.inf else 1.0


def _between_sprites(thread: Thread, touches: bool, name: Datum) -> float:
    actor, machine = thread.actor, thread.machine
    if touches:
        return 1.0
    x, y = actor.x, actor.y
    if name == "_edge_":
        return 1.0 + max(0.0, min(HALF_WIDTH - abs(x), HALF_HEIGHT - abs(y)))
    if name == "_mouse_":
        return 1.0 + math.hypot(x - machine.mouse.x, y - machine.mouse.y)
    others = machine.layers.running if actor.visible else ()
    gaps = [math.hypot(x - a.x, y - a.y) for a in others if a.role.name == name and a.visible and a is not actor]
    return 1.0 + min(gaps, default=_OFF_STAGE)
