"""Tells the costumes that can be drawn from those that a file lacks."""

from functools import lru_cache

from vid2prog.errors import UnusableInputError
from vid2prog.program.model import Costume
from vid2prog.program.outline import detail_for
from vid2prog.render.textures import texture


@lru_cache(4096)
def is_drawable(costume: Costume) -> bool:
    """False if its picture is missing or broken."""
    try:
        texture(costume, detail_for(costume, 100))
    except UnusableInputError:
        return False
    return True
