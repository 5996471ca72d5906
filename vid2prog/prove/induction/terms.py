"""Symbolic values: unknown functions of unknown inputs, equal only if they are built alike."""

import math
from collections.abc import Hashable
from typing import Any, NamedTuple, NoReturn

from vid2prog.program.outside import Slider

# How far each reporter of the pointer goes, either way.
MOUSE = {"sensing_mousex": 240, "sensing_mousey": 180}


class OutOfReachError(Exception):
    """The induction cannot follow the programs here."""


class Span(NamedTuple):
    """Says of a term that it is a number between two whole limits, whether it may be -0, and whether it is whole.

    If it has a `slider`, it is also one of that slider's steps.
    """

    low: int
    high: int
    signed_zero: bool
    whole: bool = True
    slider: Slider | None = None

    @classmethod
    def of_slider(cls, slider: Slider) -> "Span | None":
        low, high, has_whole_steps = slider
        if not (math.isfinite(low + high) and low <= high):
            return None
        if has_whole_steps and low.is_integer():
            return cls(int(low), math.floor(high), True)
        return cls(math.floor(low), math.ceil(high), True, False, slider)

    def __repr__(self) -> str:
        # Short, since the length of a state's text counts as work.
        return repr(tuple(self))


class Term:
    __slots__ = ("arguments", "function", "is_boolean", "number", "span")

    def __init__(
        self, number: int, function: str, arguments: tuple[Any, ...], is_boolean: bool, span: Span | None
    ) -> None:
        self.span = span
        self.number = number
        self.function = function
        self.arguments = arguments
        self.is_boolean = is_boolean

    # Values are compared by their repr, which tells 1 from True and 0.0 from -0.0.
    def __repr__(self) -> str:
        return f"<{self.number}>"

    # Code for concrete values that meets a term must fail rather than guess.
    def _refuse(self, *_: object) -> NoReturn:
        raise OutOfReachError("a block needs a value that depends on the input")

    __bool__ = __eq__ = __ne__ = __hash__ = __float__ = __index__ = __lt__ = __gt__ = __le__ = __ge__ = _refuse
    __add__ = __radd__ = __sub__ = __rsub__ = __mul__ = __rmul__ = __abs__ = _refuse


def has_terms(value: Any) -> bool:
    return isinstance(value, Term) or (isinstance(value, tuple | list) and any(map(has_terms, value)))


def _is_off_its_steps(term: Term, value: Any) -> bool:
    slider = term.span and term.span.slider
    return bool(slider and isinstance(value, float) and math.isfinite(value) and slider.settle(value) != value)


class Oracle:
    """Makes the terms of one step, for both programs, and answers the questions that they ask about them.

    It answers as `script` says and after that with 0. Trying every script covers every input.
    """

    def __init__(self) -> None:
        self.reset(())

    def reset(self, script: tuple[int, ...]) -> None:
        self._terms: dict[Hashable, Term] = {}
        self._script = script
        self.answers: list[tuple[int, int]] = []
        self._orders: dict[int, int] = {}
        # What the answers so far have left of each whole number: a sensor of the pointer, or a term by its number.
        self.ranges: dict[str | int, tuple[int, int]] = {}
        self.decided: dict[int, tuple[Term, bool]] = {}

    @property
    def has_terms(self) -> bool:
        return bool(self._terms)

    def term(self, function: str, *arguments: Any, is_boolean: bool = False, span: Span | None = None) -> Term:
        key = (function, repr(arguments), span)
        if key not in self._terms:
            self._terms[key] = Term(len(self._terms), function, arguments, is_boolean, span)
        return self._terms[key]

    def choose(self, options: int) -> int:
        place = len(self.answers)
        answer = self._script[place] if place < len(self._script) else 0
        self.answers.append((answer, options))
        return answer

    def decide(self, value: Any) -> bool:
        if not isinstance(value, Term):
            return bool(value)
        if value.function == "operator_not":
            return not self.decide(value.arguments[0])
        if value.function in ("operator_and", "operator_or"):
            return (all if value.function == "operator_and" else any)(map(self.decide, value.arguments))
        if value.function in ("operator_lt", "operator_equals"):
            return self._order(*value.arguments) == (-1 if value.function == "operator_lt" else 0)
        if value.number not in self.decided:
            self.decided[value.number] = (value, bool(self.choose(2)))
        return self.decided[value.number][1]

    def _order(self, left: Any, right: Any) -> int:
        """-1, 0 or 1, as the left value is less, equal or greater. Exactly one of the three holds."""
        # With the operands in one fixed order, both ways of asking get the same answer.
        if not isinstance(left, Term) or (isinstance(right, Term) and right.number < left.number):
            return -self._order(right, left)
        if isinstance(right, float) and math.isfinite(right):
            if left.function in MOUSE:
                return self._narrow(left.function, (-MOUSE[left.function], MOUSE[left.function]), right)
            if left.span and (left.span.whole or not left.span.low <= right <= left.span.high):
                return self._narrow(left.number, left.span[:2], right)
        key = self.term("order", left, right).number
        if key not in self._orders:
            orders = (-1, 1) if _is_off_its_steps(left, right) else (-1, 0, 1)
            self._orders[key] = orders[self.choose(len(orders))]
        return self._orders[key]

    def _narrow(self, number: str | int, ends: tuple[int, int], limit: float) -> int:
        """For a whole number between two ends, earlier answers rule out some later ones."""
        low, high = self.ranges.get(number, ends)
        ranges = {
            -1: (low, min(high, math.ceil(limit) - 1)),
            0: (max(low, math.ceil(limit)), min(high, math.floor(limit))),
            1: (max(low, math.floor(limit) + 1), high),
        }
        possible = [order for order, (least, most) in ranges.items() if least <= most]
        order = possible[self.choose(len(possible))]
        self.ranges[number] = ranges[order]
        return order

    def next_script(self) -> tuple[int, ...] | None:
        """The script that comes after the answers just given, or None after the last."""
        answers = list(self.answers)
        while answers and answers[-1][0] == answers[-1][1] - 1:
            answers.pop()
        return (*(answer for answer, _ in answers[:-1]), answers[-1][0] + 1) if answers else None
