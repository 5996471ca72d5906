"""Chooses an engine by name."""

from functools import cache
from typing import TYPE_CHECKING

from vid2prog.deadline import Deadline
from vid2prog.errors import EngineError, UnusableInputError
from vid2prog.reference import ENGINES
from vid2prog.reference.install import node_path, what_is_missing
from vid2prog.reference.viewing import Viewer
from vid2prog.render.engine import BuiltinEngine, Engine, Tracer

if TYPE_CHECKING:
    from vid2prog.reference.scratch import ScratchEngine


@cache
def engine_named(name: str) -> Engine:
    """One of ENGINES. There is one of each a process, so one browser serves a whole run."""
    if name == "builtin":
        return BuiltinEngine()
    if name != "scratch":
        raise UnusableInputError(f"no engine is named {name!r}; choose {' or '.join(ENGINES)}")
    from vid2prog.reference.scratch import ScratchEngine

    return ScratchEngine()


def reference_if_installed() -> Engine | None:
    return None if what_is_missing() else engine_named("scratch")


@cache
def quick_viewer() -> Viewer:
    """Real Scratch for many small files: in Node, or else in the browser. There is one a process."""
    from vid2prog.reference.headless import HeadlessScratch

    if problem := what_is_missing():
        raise EngineError(problem)
    return HeadlessScratch() if node_path() else browser()


def browser() -> "ScratchEngine":
    """The reference engine, with all that it can do beyond an `Engine`. Raises EngineError if it is not installed."""
    from vid2prog.reference.scratch import ScratchEngine

    engine = engine_named("scratch")
    assert isinstance(engine, ScratchEngine)
    return engine


def hurried_reference(deadline: Deadline) -> Tracer | None:
    """As `reference_if_installed`, but a run that is not over by the deadline ends in an EngineError."""
    if reference_if_installed() is None:
        return None
    from vid2prog.reference.scratch import HurriedEngine

    return HurriedEngine(browser(), deadline)
