"""The description length of a number, and the shortest number in a range."""

import math
from functools import lru_cache

# Each quantum with its cost, in blocks.
QUANTA = ((1.0, 0.0), (0.5, 0.3), (0.1, 0.8), (0.01, 1.2), (0.001, 1.5))
_DEAREST = 1.8


@lru_cache(4096)
def cost_of(*numbers: float) -> float:
    return sum(next((cost for step, cost in QUANTA if snapped(n, step) == n), _DEAREST) for n in numbers)


def snapped(number: float, step: float) -> float:
    return round(round(number / step) * step, 6) + 0.0


def roundest(low: float, high: float, near: float | None = None) -> float:
    """The number in the range with the fewest digits; of several, the one closest to `near` or to the middle."""
    if near is None or math.isnan(near):
        near = (low + high) / 2 if math.isfinite(high - low) else 0.0
    near = min(max(near, low), high)
    five = snapped(near, 5)
    if low <= five <= high and abs(five - near) <= min((high - low) / 4, 1.0):
        return five
    for step, _ in QUANTA:
        best = snapped(near, step)
        for option in (best, snapped(best + math.copysign(step, near - best), step)):
            if low <= option <= high:
                return option
    return round(near, 6)
