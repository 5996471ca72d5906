"""What real Scratch shows of a pair of files. Node answers first, and the browser settles what needs pixels."""

import base64
import io
from functools import lru_cache
from typing import Any

from vid2prog.reference.engines import browser, quick_viewer
from vid2prog.reference.viewing import COSTUME, PEN, Sight, Viewing, first_sight
from vid2prog.runtime.thread import WARP_LOOKS
from vid2prog.runtime.world import World
from vid2prog_strategies.files.pairs import FilePair

# A certificate may assume that no run reaches the warp timer, so a run is given up before it could.
MOST_WORK = WARP_LOOKS // 2
# The renderer rounds a place, and a checker may fairly tell two sprites apart by less.
_POSE = ("x", "y", "direction", "size", "effects", "rotation_style")


@lru_cache(16)
def _viewing(file: bytes, world: World, frames: int, in_browser: bool) -> Viewing:
    viewer = browser() if in_browser else quick_viewer()
    return viewer.watch(file, world, frames, traced=True, most_work=MOST_WORK)


def _viewings(pair: FilePair, in_browser: bool) -> tuple[Viewing, Viewing]:
    left, right = (_viewing(file, pair.world, pair.frames, in_browser) for file in (pair.left, pair.right))
    return left, right


def difference(pair: FilePair, *, in_browser: bool = False) -> Sight | None:
    """The first that a viewer is sure to see in the pair's world. Raises EngineError if Scratch cannot tell."""
    left, right = _viewings(pair, in_browser)
    if (sight := first_sight(left, right)) is None:
        return None
    needs_pixels = sight.aspect in (COSTUME, PEN)
    if not in_browser and (needs_pixels or left.guesses or right.guesses):
        return difference(pair, in_browser=True)
    return None if needs_pixels and not _pictures_differ(pair, sight.frame) else sight


def is_guessed(pair: FilePair) -> bool:
    """Whether the runs in Node may have missed a difference for want of pixels."""
    return any(side.guesses for side in _viewings(pair, in_browser=False))


def look_the_same(pair: FilePair, *, in_browser: bool = False) -> bool:
    """Whether both open, and nothing at all that is shown differs in the pair's world. Raises as `difference`."""
    left, right = _viewings(pair, in_browser)
    if left.refusal or right.refusal or _shown(left) != _shown(right):
        return False
    if in_browser:
        return _picture(pair.left, pair.world, pair.frames) == _picture(pair.right, pair.world, pair.frames)
    return look_the_same(pair, in_browser=True) if left.guesses or right.guesses else True


def _shown(viewing: Viewing) -> list[Any]:
    views = [view | {"drawn": [each | {"name": ""} for each in view["drawn"]]} for view in viewing.views[1:]]
    sprites = (sprite for state in viewing.states[1:] for sprite in state["sprites"] if sprite.get("visible"))
    return [views, [[sprite.get(key) for key in _POSE] for sprite in sprites]]


def _picture(file: bytes, world: World, frame: int) -> str:
    return browser().watch(file, world, frame, pictured=True).picture


def _pictures_differ(pair: FilePair, frame: int) -> bool:
    import numpy as np
    from PIL import Image

    from vid2prog.render.images import plainly_differ

    encoded = (base64.b64decode(_picture(file, pair.world, frame)) for file in (pair.left, pair.right))
    first, second = (np.array(Image.open(io.BytesIO(each)).convert("RGB")) for each in encoded)
    return plainly_differ(first, second)
