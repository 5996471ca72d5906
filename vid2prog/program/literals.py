"""Constants as inputs. Those that Python's equality would confuse with others are spelt as small reporters."""

import math

from vid2prog.program import blocks
from vid2prog.program.model import Block, Input, Value
from vid2prog.program.values import Datum

TRUE, FALSE = blocks.not_(None), blocks.or_(None, None)
_MINUS_ZERO, _NAN = blocks.multiply(-1, 0), blocks.divide(0, 0)
_SPELT: tuple[tuple[Block, Value], ...] = ((TRUE, True), (FALSE, False), (_MINUS_ZERO, -0.0), (_NAN, math.nan))


def literal(value: Value) -> Input:
    if isinstance(value, bool):
        return TRUE if value else FALSE
    if isinstance(value, float) and (value != value or repr(value) == "-0.0"):
        return _NAN if value != value else _MINUS_ZERO
    return value


def is_constant(value: Input | None) -> bool:
    """An absent input is a constant too: `undefined`."""
    return any(value == block for block, _ in _SPELT) if isinstance(value, Block) else not isinstance(value, tuple)


def value_of(constant: Input | None) -> Datum:
    if isinstance(constant, Block | tuple):
        return next(value for block, value in _SPELT if block == constant)
    return constant
