"""The changing state of a sprite, a clone or the stage."""

from __future__ import annotations

import copy
import math
from collections.abc import Hashable
from typing import NamedTuple, NoReturn

from vid2prog.errors import NotModelledError
from vid2prog.program.outline import Outline, outline
from vid2prog.program.values import Datum, wrap
from vid2prog.runtime.code import Role
from vid2prog.runtime.geometry import HALF_HEIGHT, HALF_WIDTH, Bounds, Shape, shape_of
from vid2prog.runtime.shapes import Linked, Links, Moment
from vid2prog.runtime.state import Kept, Passing, Shared, unshare
from vid2prog.runtime.trace import NO_EFFECTS, Effects, SpriteState

# Bounds on a bubble's size in any font, in stage units.
_WIDEST_BUBBLE, _BUBBLE_FRAME, _LINE_HEIGHT, _FEWEST_LETTERS_A_LINE = 200, 44, 16, 4
# A bubble stands on the topmost 8 pixels of its sprite, at a rounded position.
_BELOW_TOP = 10
# An actor points to no other actor, and to no thread.
_NO_LINKS = Links()


class Pen(NamedTuple):
    down: bool = False
    color: float = 66.66
    saturation: float = 100.0
    brightness: float = 100.0
    transparency: float = 0.0
    shade: float = 50.0
    width: float = 1.0
    ink: tuple[float, float, float, float] = (0.0, 0.0, 1.0, 1.0)


class Actor(Linked):
    """Attributes that are resources in the table of blocks have the same names here."""

    role: Shared[Role]
    is_stage: Shared[bool]
    clone: Kept[int]
    x: Kept[float]
    y: Kept[float]
    size: Kept[float]
    direction: Kept[float]
    style: Kept[str]
    costume: Kept[int]
    visible: Kept[bool]
    effects: Kept[Effects]
    bubble: Kept[tuple[str, str] | None]
    # When the present bubble is taken down, if it is a timed one.
    bubble_alarm: Kept[Moment | None]
    has_bubble_layer: Kept[bool]
    draggable: Kept[bool]
    # While the player drags it, it ignores its own moves and nothing touches it.
    held: Kept[bool]
    volume: Kept[float]
    sound_effects: Kept[tuple[float, float]]
    instrument: Kept[float]
    pen: Kept[Pen]
    variables: Kept[dict[str, Datum]]
    lists: Kept[dict[str, list[Datum]]]
    # The scripts whose edge-triggered hat was true when last asked.
    raised_hats: Kept[frozenset[int]]
    # Scratch measures a costume's opaque part only while it shows, and keeps that until the costume changes.
    hull_known: Kept[bool]
    _box: Passing[tuple[Hashable, Bounds]]

    def __init__(self, role: Role) -> None:
        target = role.target
        self.role = role
        self.is_stage = role.is_stage
        self.clone = 0
        self.x, self.y, self.size = target.x, target.y, target.size
        self.direction = wrap(target.direction, -179, 360)
        self.style = target.rotation_style
        # As Scratch does on loading.
        self.costume = max(min(target.costume, len(target.costumes) - 1), 0)
        self.visible = target.visible
        self.effects = NO_EFFECTS
        self.bubble = self.bubble_alarm = None
        self.has_bubble_layer = self.held = self.hull_known = False
        self.draggable = target.draggable
        self.volume = target.volume
        self.sound_effects = (0.0, 0.0)
        self.instrument = 0.0
        self.pen = Pen()
        self.variables = {v.name: v.value for v in target.variables if not isinstance(v.value, tuple)}
        self.lists = {v.name: list(v.value) for v in target.variables if isinstance(v.value, tuple)}
        self.raised_hats = frozenset()
        self._box = None, Bounds(0, 0, 0, 0)

    def copy(self) -> Actor:
        twin = copy.copy(self)
        unshare(twin, _NO_LINKS)
        return twin

    def outline(self) -> Outline:
        known = self.role.outlines[self.costume]
        if known is None:
            known = self.role.outlines[self.costume] = outline(self.role.target.costumes[self.costume])
        return known

    def shape(self) -> Shape:
        return shape_of(self.outline(), self.direction, self.size, self.style)

    def box(self) -> Bounds:
        """Remembered, since a game asks for the boxes of sprites that stand still many times a frame."""
        pose = self.x, self.y, self.direction, self.size, self.costume, self.style
        if pose != self._box[0]:
            self._box = pose, self.shape().box(self.x, self.y)
        return self._box[1]

    def look(self) -> Hashable:
        """Equal for two actors that cover the same pixels with the same colours."""
        picture = self.role.target.costumes[self.costume].picture
        return picture, self.box(), self.direction, self.size, self.style, self.effects

    def state(self) -> SpriteState:
        return SpriteState(
            self.role.name,
            self.clone,
            self.x,
            self.y,
            self.direction,
            self.costume,
            self.visible,
            self.size,
            self.style,
            self.effects,
            self.bubble,
        )

    def __str__(self) -> str:
        return f"{self.role.name} clone {self.clone}" if self.clone else self.role.name


class Remains(Actor):
    """A deleted clone, for a thread that outlives it. Only blocks that need no sprite can run in it."""

    def __init__(self, clone: Actor) -> None:
        vars(self).update(role=clone.role, clone=clone.clone, is_stage=False)

    def _refuse(self, *_: object) -> NoReturn:
        raise NotModelledError(f"{self} is deleted by a script that has just restarted itself, and is then used")

    __getattr__ = __setattr__ = _refuse


class Bubble(NamedTuple):
    """A bubble's place among the layers."""

    speaker: Actor

    def may_cover(self, x: float, y: float, hull_top: float = -math.inf) -> bool:
        """Whether it could lie over that point. It stands beside its sprite's top, pushed onto the stage.

        `hull_top` is a height that the sprite's opaque part surely reaches.
        """
        text = self.speaker.bubble[1] if self.speaker.bubble else ""
        lines = 1 + len(text) // (_FEWEST_LETTERS_A_LINE if text.isascii() and text.isprintable() else 1)
        width, height = _WIDEST_BUBBLE, _BUBBLE_FRAME + _LINE_HEIGHT * lines
        left, right, bottom, top = self.speaker.box()
        if self.speaker.is_stage or not math.isfinite(left + right + bottom + top):
            return True
        across = min(left, HALF_WIDTH) - width <= x <= max(right, -HALF_WIDTH) + width
        return (
            across
            and min(max(bottom, hull_top - _BELOW_TOP), HALF_HEIGHT - height) <= y <= max(top, -HALF_HEIGHT) + height
        )
