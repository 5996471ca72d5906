"""Whether two projects plainly look different when they are drawn."""

from collections import deque
from collections.abc import Collection, Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np

from vid2prog.program.model import Project
from vid2prog.refute.compare import Comparer
from vid2prog.refute.replay import Witness
from vid2prog.render.colour_space import comparable
from vid2prog.render.engine import start
from vid2prog.render.images import PLAIN_LEVELS, Image, colour_gap
from vid2prog.render.painter import Painter
from vid2prog.runtime.trace import Frame
from vid2prog.runtime.world import World

# A video shows positions rounded, and colours a little off. More than these few stray pixels is another picture.
_STRAY_PIXELS = 20


def stray_pixels(one: Image, other: Image, reach: int = 1, levels: int = PLAIN_LEVELS) -> int:
    """How many pixels of either picture have no like colour within `reach` pixels in the other."""
    near = np.ones((2 * reach + 1,) * 2, np.uint8)
    gaps = (colour_gap(a, b, near) for a, b in ((one, other), (other, one)))
    return max(int(np.count_nonzero(gap.max(axis=2) > levels)) for gap in gaps)


class Leeway(NamedTuple):
    """How many pixels an edge may be off and how many frames a picture, and whether colour is as soft as in a video."""

    pixels: int = 1
    frames: int = 0
    soft_colour: bool = False


def plain_difference(
    left: Project,
    right: Project,
    frames: Collection[int],
    delay: int = 0,
    leeway: Leeway = Leeway(),  # noqa: B008
) -> Witness | None:
    """The first of these frames whose two pictures plainly differ, with a field in which the two states do.

    The right project is taken `delay` frames later.
    """
    comparer, late = Comparer(left, right, "camera"), _painted(right, leeway.soft_colour, max(delay - leeway.frames, 0))
    near = deque(islice(late, min(delay, leeway.frames) + leeway.frames), 2 * leeway.frames + 1)
    for frame, (state, picture) in enumerate(islice(_painted(left, leeway.soft_colour), max(frames, default=0) + 1)):
        near.append(next(late))
        if frame in frames and (found := comparer.compare(state, near[-1 - leeway.frames][0])):
            gaps = (stray_pixels(picture, other, leeway.pixels) for _, other in near)
            if all(gap > _STRAY_PIXELS for gap in gaps):
                return Witness.of(World(), frame, found)
    return None


def _painted(project: Project, soft_colour: bool, first: int = 0) -> Iterator[tuple[Frame, Image]]:
    painter, run = Painter(project), start(project, World())
    for state in islice(run, first):
        painter.advance(state)
    for state in run:
        picture = painter.paint(state)
        yield state, comparable(picture) if soft_colour else picture
