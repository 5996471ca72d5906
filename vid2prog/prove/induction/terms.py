"""Symbolic values: unknown functions of unknown inputs, equal only if they are built alike."""

from collections.abc import Hashable
from typing import Any, NamedTuple, NoReturn


class OutOfReachError(Exception):
    """The induction cannot follow the programs here."""


class Span(NamedTuple):
    """Says of a term that it is a whole number between two limits, and whether it may be -0."""

    low: int
    high: int
    signed_zero: bool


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
        if value.number not in self.decided:
            self.decided[value.number] = (value, bool(self.choose(2)))
        return self.decided[value.number][1]

    def next_script(self) -> tuple[int, ...] | None:
        """The script that comes after the answers just given, or None after the last."""
        answers = list(self.answers)
        while answers and answers[-1][0] == answers[-1][1] - 1:
            answers.pop()
        return (*(answer for answer, _ in answers[:-1]), answers[-1][0] + 1) if answers else None
