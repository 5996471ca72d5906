"""Whether two projects plainly look different when they are drawn."""

from collections.abc import Collection
from itertools import islice

import numpy as np

from vid2prog.program.model import Project
from vid2prog.refute.compare import Comparer
from vid2prog.refute.replay import Witness
from vid2prog.render.engine import start
from vid2prog.render.images import PLAIN_LEVELS, Image, colour_gap
from vid2prog.render.painter import Painter
from vid2prog.runtime.world import World

# A video shows positions rounded, and colours a little off. More than these few stray pixels is another picture.
_STRAY_PIXELS = 20


def stray_pixels(one: Image, other: Image, reach: int = 1, levels: int = PLAIN_LEVELS) -> int:
    """How many pixels of either picture have no like colour within `reach` pixels in the other."""
    near = np.ones((2 * reach + 1,) * 2, np.uint8)
    gaps = (colour_gap(a, b, near) for a, b in ((one, other), (other, one)))
    return max(int(np.count_nonzero(gap.max(axis=2) > levels)) for gap in gaps)


def plain_difference(
    left: Project, right: Project, frames: Collection[int], delay: int = 0, reach: int = 1
) -> Witness | None:
    """The first of these frames whose two pictures plainly differ, with a field in which the two states do.

    The right project is taken `delay` frames later. `reach` is how many pixels an edge may be off.
    """
    comparer, painters = Comparer(left, right, "camera"), (Painter(left), Painter(right))
    late = start(right, World())
    for state in islice(late, delay):
        painters[1].advance(state)
    for frame, *states in zip(range(max(frames, default=0) + 1), start(left, World()), late, strict=False):
        a, b = (painter.paint(state) for painter, state in zip(painters, states, strict=True))
        if (found := comparer.compare(*states)) and frame in frames and stray_pixels(a, b, reach) > _STRAY_PIXELS:
            return Witness(World(), frame, *found)
    return None
