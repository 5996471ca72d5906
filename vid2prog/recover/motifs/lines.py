"""The slopes of the straight lines that pass through a run of ranges."""

import numpy as np

from vid2prog.recover.motifs.numbers import QUANTA, roundest
from vid2prog.recover.motifs.series import Array, Value, leading

_FIRST_TRY, _LONGEST_FREE = 24, 200


def slopes_from(origin: Value, low: Array, high: Array, places: Array) -> tuple[Array, Array]:
    """The least and greatest slope of a line from `origin` at 0 that meets the ranges up to each place."""
    least, most = ((bound - origin) / places[:, None] for bound in (low, high))
    return np.maximum.accumulate(least), np.minimum.accumulate(most)


def slopes(low: Array, high: Array) -> tuple[Array, Array]:
    """The same for any line, through evenly spaced ranges. It stops soon after no line is left."""
    for count in (min(len(low), _FIRST_TRY), min(len(low), _LONGEST_FREE)):
        gaps = np.subtract.outer(np.arange(count), np.arange(count)).astype(float)
        gaps[gaps <= 0] = np.nan
        lows, highs = low[:count].T, high[:count].T
        least = np.fmax.reduce((lows[:, :, None] - highs[:, None, :]) / gaps, axis=2, initial=-np.inf)
        most = np.fmin.reduce((highs[:, :, None] - lows[:, None, :]) / gaps, axis=2, initial=np.inf)
        found = np.maximum.accumulate(least.T), np.minimum.accumulate(most.T)
        if count == len(low) or (found[0][-1] > found[1][-1]).any():
            break
    return found


def round_slopes(least: Array, most: Array) -> dict[Value, int]:
    """For each number of digits, the slope that lasts longest, with the number of ranges that it meets."""
    found: dict[Value, int] = {}
    for step, _ in QUANTA:
        count = leading((np.ceil(least / step) <= np.floor(most / step)).all(axis=1))
        if count > max(found.values(), default=0):
            found[tuple(map(roundest, least[count - 1].tolist(), most[count - 1].tolist()))] = count
    return found
