"""Operator blocks. All but `pick random` depend on their operands alone, and accept None for the thread."""

import math
from collections.abc import Callable
from functools import lru_cache

from vid2prog import limits
from vid2prog.errors import LimitError
from vid2prog.program import blocks, values
from vid2prog.program.values import NAN, Datum, code_units, compare, from_code_units, to_number, to_text
from vid2prog.runtime.behaviour.registry import does
from vid2prog.runtime.machine import Thread

does(blocks.add)(lambda _, a, b: a + b)
does(blocks.subtract)(lambda _, a, b: a - b)
does(blocks.multiply)(lambda _, a, b: a * b)
does(blocks.divide)(lambda _, a, b: values.divide(a, b))
does(blocks.less)(lambda _, a, b: compare(a, b) < 0)
does(blocks.equals)(lambda _, a, b: compare(a, b) == 0)
does(blocks.greater)(lambda _, a, b: compare(a, b) > 0)
does(blocks.and_)(lambda _, a, b: a and b)
does(blocks.or_)(lambda _, a, b: a or b)
does(blocks.not_)(lambda _, a: not a)
does(blocks.round_)(lambda _, a: values.round_half_up(a))
does(blocks.length_of)(lambda _, a: float(len(code_units(to_text(a)))))
does(blocks.contains)(lambda _, a, b: code_units(to_text(b).lower()) in code_units(to_text(a).lower()))

# Handling this much text takes as long as a simple block.
_LETTERS_A_BLOCK = 500


def account_for_text(thread: Thread | None, length: int) -> None:
    if length > limits.TEXT_LENGTH:
        raise LimitError(f"a text grows past the limit of {limits.TEXT_LENGTH:,} characters")
    if thread:
        thread.machine.text_built += length
        if length >= _LETTERS_A_BLOCK:
            thread.machine.meter.note(length // _LETTERS_A_BLOCK)
        if thread.machine.text_built > limits.TEXT_PER_FRAME:
            raise LimitError(f"one frame builds more than the limit of {limits.TEXT_PER_FRAME:,} characters of text")


@does(blocks.join)
def _join(thread: Thread | None, first: Datum, second: Datum) -> str:
    text = to_text(first) + to_text(second)
    account_for_text(thread, len(text))
    return from_code_units(text)


@does(blocks.letter_of)
def _letter_of(_: object, index: float, text: Datum) -> str:
    units = code_units(to_text(text))
    return units[int(index - 1)] if 0 <= index - 1 < len(units) else ""


@does(blocks.mod)
def _mod(_: object, number: float, modulus: float) -> float:
    rest = values.remainder(number, modulus)
    return rest + modulus if values.divide(rest, modulus) < 0 else rest


def _looks_whole(value: Datum) -> bool:
    if isinstance(value, str):
        return "." not in value
    if isinstance(value, float):
        return value != value or (abs(value) < 1e21 and value.is_integer())
    return value is not None


def _range_of(first: Datum, second: Datum) -> tuple[float, float, bool]:
    """The two ends, and whether only whole numbers are drawn."""
    low, high = sorted((to_number(first), to_number(second)))
    return low, high, _looks_whole(first) and _looks_whole(second)


# A `wait` with a random time draws again at every poll, and the ends are nearly always literals.
_range_of_literals = lru_cache(256)(_range_of)


@does(blocks.random)
def _random(thread: Thread, first: Datum, second: Datum) -> float:
    are_literals = type(first) is str and type(second) is str and len(first) + len(second) < 40
    low, high, whole = (_range_of_literals if are_literals else _range_of)(first, second)
    if low == high:
        return low
    draw = thread.machine.random()
    if whole:
        return low + values.floor(draw * (high + 1 - low))
    return draw * (high - low) + low


def _ten_places(function: Callable[[float], float]) -> Callable[[float], float]:
    def of_degrees(degrees: float) -> float:
        return round(function(math.pi * degrees / 180) + 0.0, 10)

    return of_degrees


def _tan(degrees: float) -> float:
    angle = values.remainder(degrees, 360)
    if angle in (90, -270, -90, 270):
        return math.inf if angle in (90, -270) else -math.inf
    return _ten_places(math.tan)(angle)


def _ln(number: float) -> float:
    return math.log(number) if number else -math.inf


_FUNCTIONS: dict[str, Callable[[float], float]] = {
    "abs": abs,
    "floor": values.floor,
    "ceiling": values.ceil,
    "sqrt": math.sqrt,
    "sin": _ten_places(math.sin),
    "cos": _ten_places(math.cos),
    "tan": _tan,
    "asin": lambda n: math.asin(n) * 180 / math.pi,
    "acos": lambda n: math.acos(n) * 180 / math.pi,
    "atan": lambda n: math.atan(n) * 180 / math.pi,
    "ln": _ln,
    "log": lambda n: _ln(n) / math.log(10),
    "e ^": math.exp,
    "10 ^": lambda n: math.pow(10, n),
}
# Every browser gives these to the last bit.
EXACT_FUNCTIONS = ("abs", "floor", "ceiling", "sqrt")


@does(blocks.math)
def _math(_: object, name: str, number: float) -> float:
    function = _FUNCTIONS.get(name.lower())
    try:
        return function(number) if function else 0.0
    except ValueError:
        return NAN
    except OverflowError:
        return math.inf
