"""Whether two projects plainly look different when they are drawn."""

from itertools import islice

import numpy as np

from vid2prog.program.model import Project
from vid2prog.refute.compare import Comparer
from vid2prog.refute.replay import Witness
from vid2prog.render.engine import start
from vid2prog.render.images import Image, colour_gap
from vid2prog.render.painter import Painter
from vid2prog.runtime.world import World

# A video shows positions rounded, and colours a little off. More than these few stray pixels is another picture.
_STRAY_PIXELS = 20


def stray_pixels(one: Image, other: Image, reach: int = 1, levels: int = 48) -> int:
    """How many pixels of either picture have no like colour within `reach` pixels in the other."""
    near = np.ones((2 * reach + 1,) * 2, np.uint8)
    gaps = (colour_gap(a, b, near) for a, b in ((one, other), (other, one)))
    return max(int(np.count_nonzero(gap.max(axis=2) > levels)) for gap in gaps)


def plain_difference(left: Project, right: Project, frames: int) -> Witness | None:
    """The first frame whose two pictures plainly differ, with a field in which the two states do."""
    comparer, painters = Comparer(left, right, "camera"), (Painter(left), Painter(right))
    runs = zip(start(left, World()), start(right, World()), strict=False)
    for frame, states in enumerate(islice(runs, frames + 1)):
        a, b = (painter.paint(state) for painter, state in zip(painters, states, strict=True))
        if frame and (found := comparer.compare(*states)) and stray_pixels(a, b) > _STRAY_PIXELS:
            return Witness(World(), frame, *found)
    return None
