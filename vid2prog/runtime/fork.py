"""Copies a machine between two frames, so that a run can go on from there in more ways than one."""

from typing import Any

from vid2prog.runtime.actor import Remains
from vid2prog.runtime.machine import Machine
from vid2prog.runtime.shapes import Links
from vid2prog.runtime.state import blank_like, unshare


def fork(machine: Machine) -> Machine:
    """The two share only what never changes, such as compiled scripts."""
    twins: dict[Any, Any] = {}

    def twin_of(original: Any) -> Any:
        if original not in twins:
            if isinstance(original, Remains):
                return original
            twins[original] = blank_like(original)
            unshare(twins[original], links)
        return twins[original]

    links = Links()
    links.twin = twin_of
    twin: Machine = twin_of(machine)
    twin.rewire()
    return twin
