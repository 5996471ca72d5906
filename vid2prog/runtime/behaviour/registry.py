"""Ties rows of the table of blocks to functions.

A function takes the thread and then one argument for each slot: a float for a number, a bool for a
boolean, a Reference for a variable or list, and otherwise the value as it is.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar

from vid2prog.program.spec import BlockSpec
from vid2prog.runtime.code import IDLE, PARK, POLL
from vid2prog.runtime.machine import Alarm, Thread
from vid2prog.runtime.thread import Timed

F = TypeVar("F", bound=Callable[..., Any])
BEHAVIOUR: dict[str, Callable[..., Any]] = {}


class Reference(NamedTuple):
    """A variable or list: an index into `Thread.stores`, and the name there."""

    store: int
    name: str


def does(*specs: BlockSpec) -> Callable[[F], F]:
    def register(function: F) -> F:
        BEHAVIOUR.update({spec.opcode: function for spec in specs})
        return function

    return register


def pause(thread: Thread, milliseconds: float) -> int | None:
    """Yields at least once, then polls the clock."""
    if not isinstance(thread.memo, Timed):
        thread.memo = Timed(thread.machine.now, milliseconds)
        return POLL
    if thread.machine.now - thread.memo.start < thread.memo.milliseconds:
        return IDLE
    thread.memo = None
    return None


def sleep(thread: Thread, milliseconds: float, ends_bubble: bool = False) -> int:
    """Parks the thread until a timer, which counts whole milliseconds, fires between two frames."""
    whole = milliseconds if milliseconds == math.inf else math.trunc(milliseconds) if milliseconds > 0 else 0
    due = thread.machine.now + whole
    thread.machine.alarms.append(Alarm(due, thread))
    if ends_bubble:
        thread.actor.bubble_alarm = due
    return PARK
