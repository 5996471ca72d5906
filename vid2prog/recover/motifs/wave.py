"""A sine of a counter: `forever [change t by 1; set y to (40 * sin(t * 10))]`."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from vid2prog.program import blocks
from vid2prog.program.model import Block
from vid2prog.recover.motifs.numbers import cost_of, snapped
from vid2prog.recover.motifs.plan import Loop, Plan, Wait
from vid2prog.recover.motifs.protocol import Cursor, Proposal, Vocabulary
from vid2prog.recover.motifs.series import Array, Ranges, Series, Value

_RATES = np.arange(1, 90.5, 0.5)
_LONGEST_FIT, _FEWEST_READINGS = 180, 10
_LEAST_HEIGHT = 2


@dataclass(frozen=True)
class Wave:
    """`rate` and `phase` are in degrees; the counter is 1 in the first frame."""

    centre: float
    height: float
    rate: float
    phase: float

    @property
    def cost(self) -> float:
        numbers = (self.centre, self.height, self.rate, self.phase)
        return 5.0 + 0.5 * bool(self.centre) + (self.phase not in (0, 90)) + cost_of(*numbers)

    def play(self, series: Series, frame: int, value: Value) -> tuple[Array, Value]:
        angles = np.radians(np.arange(1, series.left(frame) + 1) * self.rate + self.phase)
        return series.limited(frame, self.centre + self.height * np.sin(angles).round(10)[:, None]), value

    def plan(self, words: Vocabulary) -> Plan:
        counter = f"{words.axes[0]} time"
        angle: Block = blocks.multiply(blocks.variable(counter), self.rate)
        if self.phase not in (0, 90):
            angle = blocks.add(angle, self.phase)
        formula = blocks.multiply(self.height, blocks.math("cos" if self.phase == 90 else "sin", angle))
        put = words.put([blocks.add(self.centre, formula) if self.centre else formula])
        return blocks.set_variable(counter, 0), Loop((blocks.change_variable(counter, 1), *put, Wait(1)), None)


def waves(series: Series, cursor: Cursor) -> Iterator[Proposal]:
    if not (isinstance(series, Ranges) and series.axes == 1 and len(cursor.steps()) in (0, 2)):
        return
    readings = series.middle[cursor.frame : cursor.frame + _LONGEST_FIT, 0]
    turns = np.flatnonzero(~np.isnan(readings)) + 1
    if len(turns) < _FEWEST_READINGS:
        return
    readings = readings[turns - 1]
    if np.ptp(readings) < 2 * _LEAST_HEIGHT or np.ptp(np.sign(np.diff(readings))) < 2:
        return
    angles = np.radians(np.outer(_RATES, turns))
    terms = np.stack([np.ones_like(angles), np.sin(angles), np.cos(angles)], axis=2)
    across = terms.transpose(0, 2, 1)
    fits = np.linalg.solve(across @ terms + 1e-9 * np.eye(3), across @ readings[:, None])
    # Of rates that sparse frames cannot tell apart, the slowest.
    best = int((((terms @ fits)[..., 0] - readings) ** 2).mean(axis=1).round(4).argmin())
    centre, sine, cosine = fits[best, :, 0].tolist()
    height, phase = float(np.hypot(sine, cosine)), float(np.degrees(np.arctan2(cosine, sine)))
    rate = float(_RATES[best])
    for step, turn in itertools.product((1, 0.5, 0.1), (90, rate, 1, 0.1)):
        halves, rest = divmod(snapped(phase, turn) + 45, 180)
        wave = Wave(snapped(centre, step), snapped(height, step) * (-1) ** int(halves % 2), rate, round(rest - 45, 6))
        yield Proposal(cursor, [wave])
