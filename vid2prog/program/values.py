"""JavaScript's values and Scratch's casts. Numbers are always floats, and None is `undefined`."""

import math
import re
import struct
from decimal import ROUND_HALF_UP, Context, Decimal
from functools import lru_cache
from typing import TypeAlias

Datum: TypeAlias = str | float | bool | None

NAN = math.nan
SPACE = "\t\n\v\f\r \xa0\u1680\u2028\u2029\u202f\u205f\u3000\ufeff" + "".join(map(chr, range(0x2000, 0x200B)))
_DECIMAL = re.compile(r"[+-]?(?:Infinity|(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]+)?)")
_PREFIXED = re.compile(r"0(?:[xX][0-9a-fA-F]+|[oO][0-7]+|[bB][01]+)")
_FLOAT32 = struct.Struct("f")
_WIDE = Context(prec=60)


def _parse(text: str) -> float:
    text = text.strip(SPACE)
    if not text:
        return 0.0
    if _DECIMAL.fullmatch(text):
        return float(text)
    if _PREFIXED.fullmatch(text):
        whole = int(text, 0)
        return float(whole) if whole < 2**1024 - 2**970 else math.inf
    return NAN


_parse_short = lru_cache(4096)(_parse)


def js_number(value: Datum) -> float:
    """JavaScript's `Number()`, which may give NaN."""
    if isinstance(value, str):
        return _parse_short(value) if len(value) < 40 else _parse(value)
    return NAN if value is None else float(value)


def to_number(value: Datum) -> float:
    number = value if type(value) is float else js_number(value)
    return number if number == number else 0.0


def to_boolean(value: Datum) -> bool:
    if isinstance(value, str):
        return value not in ("", "0") and value.lower() != "false"
    return bool(value) and value == value


def to_text(value: Datum) -> str:
    if isinstance(value, str):
        return value
    if value is None:
        return "undefined"
    if isinstance(value, bool):
        return "true" if value else "false"
    if not math.isfinite(value):
        return "NaN" if math.isnan(value) else "Infinity" if value > 0 else "-Infinity"
    if abs(value) < 1e15 and value == int(value):
        return str(int(value))
    shortest = repr(float(value))
    if 1e-6 <= abs(value) < 1e21:
        return (f"{Decimal(shortest):f}" if "e" in shortest else shortest).removesuffix(".0")
    return re.sub(r"e([+-])0*", r"e\1", shortest)


def to_fixed(number: float, places: int) -> str:
    """JavaScript's `toFixed`, whose ties go away from zero."""
    if not abs(number) < 1e21:
        return to_text(number)
    return f"{Decimal(number + 0.0).quantize(Decimal(1).scaleb(-places), ROUND_HALF_UP, _WIDE):f}"


def code_units(text: str) -> str:
    """The text with one character for each UTF-16 unit, which is what JavaScript counts and orders."""
    if text.isascii() or max(text) <= "\uffff":
        return text
    return "".join(map(chr, memoryview(text.encode("utf-16", "surrogatepass")[2:]).cast("H")))


def from_code_units(text: str) -> str:
    return text if text.isascii() else text.encode("utf-16", "surrogatepass").decode("utf-16", "surrogatepass")


def is_blank(value: Datum) -> bool:
    return isinstance(value, str) and not value.strip(SPACE)


def compare(left: Datum, right: Datum) -> int:
    """-1, 0 or 1: as numbers if both are, else as text in any case."""
    a = left if type(left) is float else js_number(left)
    b = right if type(right) is float else js_number(right)
    if a != a or b != b or (a == 0 and is_blank(left)) or (b == 0 and is_blank(right)):
        first, second = code_units(to_text(left).lower()), code_units(to_text(right).lower())
        return (first > second) - (first < second)
    return (a > b) - (a < b)


def floor(number: float) -> float:
    return math.copysign(math.floor(number), number) if math.isfinite(number) else number


def ceil(number: float) -> float:
    return -floor(-number)


def round_half_up(number: float) -> float:
    below = floor(number)
    return math.copysign(below + 1, number) if number - below >= 0.5 else below


def divide(a: float, b: float) -> float:
    if b:
        return a / b
    return math.copysign(math.inf, a) * math.copysign(1, b) if a and a == a else NAN


def remainder(a: float, b: float) -> float:
    """JavaScript's `%`."""
    return math.fmod(a, b) if b and math.isfinite(a) else NAN


def clamp(number: float, low: float, high: float) -> float:
    if number != number:
        return number
    raised = low if number <= low else number
    return high if raised >= high else raised


def wrap(number: float, low: float, count: float) -> float:
    """Brings a number into [low, low + count)."""
    return number - floor((number - low) / count) * count


def float32(number: float) -> float:
    """The renderer keeps its geometry in single precision, which decides where the fence is."""
    try:
        return float(_FLOAT32.unpack(_FLOAT32.pack(number))[0])
    except OverflowError:
        return math.copysign(math.inf, number)
