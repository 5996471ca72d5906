"""Lenses: sets of axes. `project_axes` is the only place where one acts."""

from collections.abc import Mapping
from enum import StrEnum
from typing import TypeVar

from vid2prog.errors import UnusableInputError

T = TypeVar("T")


class Axis(StrEnum):
    ENDING = "ending"  # what is drawn and shown, once every script has ended
    DRAWN = "drawn"  # visible sprites in their layers, bubbles, backdrop and pen marks
    MONITORS = "monitors"
    POSES = "poses"  # of every sprite, hidden or not
    DATA = "data"  # variables and lists, by name
    EVENTS = "events"  # broadcasts, clone births and script starts, in order
    STEPS = "steps"  # each block's effect, in order


_CAMERA = frozenset({Axis.ENDING, Axis.DRAWN, Axis.MONITORS})
_STATE = _CAMERA | {Axis.POSES, Axis.DATA}
LENSES: Mapping[str, frozenset[Axis]] = {
    "final": frozenset({Axis.ENDING}),
    "camera": _CAMERA,
    "pose": frozenset({Axis.POSES, Axis.MONITORS}),
    "state": _STATE,
    "causal": _STATE | {Axis.EVENTS},
    "complete": frozenset(Axis),
}


def axes_of(lens: str) -> frozenset[Axis]:
    if lens not in LENSES:
        raise UnusableInputError(f"no lens is named {lens!r}; choose from {', '.join(LENSES)}")
    return LENSES[lens]


def project_axes(by_axis: Mapping[Axis, T], lens: str) -> dict[Axis, T]:
    """Deletes the axes that the lens has off."""
    axes = axes_of(lens)
    return {axis: value for axis, value in by_axis.items() if axis in axes}
