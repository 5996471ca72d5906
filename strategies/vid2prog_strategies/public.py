"""The strategies themselves: each checks its arguments and wraps a builder."""

from hypothesis import strategies as st
from hypothesis.errors import InvalidArgument

from vid2prog.program.model import Project
from vid2prog.refute.clues import read_clues
from vid2prog.runtime.world import World
from vid2prog_strategies.choices import built
from vid2prog_strategies.general import SPRITE_NAMES, Bounds, general_program
from vid2prog_strategies.timelines import world_for


def _check_range(name: str, value: int, low: int, high: int | None = None) -> None:
    if type(value) is not int or value < low or (high is not None and value > high):
        allowed = f"at least {low}" if high is None else f"from {low} to {high}"
        raise InvalidArgument(f"{name}={value!r} should be a whole number, {allowed}")


def programs(
    *,
    min_sprites: int = 1,
    max_sprites: int = 3,
    max_scripts: int = 3,
    max_statements: int = 5,
    max_depth: int = 2,
    pixels: bool = True,
) -> st.SearchStrategy[Project]:
    """Programs over every modelled block, each in a place where the editor allows it.

    `max_scripts` is for each target, custom blocks aside; `max_statements` is for each script's outermost stack, and
    `max_depth` bounds nesting. With `pixels=False` no block reads pixels or waits for a speech server.
    """
    _check_range("min_sprites", min_sprites, 0, len(SPRITE_NAMES))
    _check_range("max_sprites", max_sprites, min_sprites, len(SPRITE_NAMES))
    _check_range("max_scripts", max_scripts, 1)
    _check_range("max_statements", max_statements, 1)
    _check_range("max_depth", max_depth, 0)
    bounds = Bounds(min_sprites, max_sprites, max_scripts, max_statements, max_depth, pixels)
    return built(lambda choose: general_program(choose, bounds))


def worlds(*programs: Project, frames: int = 30, restarts: bool = False) -> st.SearchStrategy[World]:
    """Seeds, pass budgets that a certificate covers, and such input in frames 1 to `frames` as the programs listen for.

    `restarts` adds later clicks on the green flag.
    """
    _check_range("frames", frames, 1)
    if stray := [program for program in programs if not isinstance(program, Project)]:
        raise InvalidArgument(f"worlds() takes projects, not {stray[0]!r}; for a strategy, use .flatmap(worlds)")
    clues = read_clues(*programs)
    return built(lambda choose: world_for(choose, clues, frames, restarts))
