"""What perception believes to be on the stage in one frame."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

import cv2

from vid2prog.program.model import Costume
from vid2prog.recover.manifest import Manifest
from vid2prog.render.bubbles import bubble_patch
from vid2prog.render.compare.layers import Box, Layer, costume_layer, layer_of
from vid2prog.render.drawable import is_drawable
from vid2prog.render.images import HEIGHT, WIDTH
from vid2prog.runtime.trace import NO_EFFECTS, SpriteState

EFFECT_CHANNELS = ("ghost", "color", "brightness")
# The fields of a pose that are measured rather than counted.
MEASURED = ("direction", "size", *EFFECT_CHANNELS)
NUMERIC = ("x", "y", *MEASURED)
PERIODS = {"direction": 360.0, "color": 200.0}
_LAYERS_AT_HAND = 96


class Pose(NamedTuple):
    """A sprite as it is drawn: at a whole position, and facing 90 if it is mirrored. `sprite` counts in the cast."""

    sprite: int
    costume: int
    x: int = 0
    y: int = 0
    direction: float = 90.0
    size: float = 100.0
    ghost: float = 0.0
    color: float = 0.0
    brightness: float = 0.0
    mirrored: bool = False

    def shifted(self, **changes: float) -> Pose:
        return self.altered(**{name: getattr(self, name) + change for name, change in changes.items()})

    def altered(self, **values: float) -> Pose:
        """A copy with these values, each brought into its range."""
        pose = self._replace(**values)  # type: ignore[arg-type]
        return pose._replace(
            direction=90.0 if pose.mirrored else 180 - (180 - pose.direction) % 360,
            size=min(max(pose.size, 1.0), 3000.0),
            ghost=min(max(pose.ghost, 0.0), 99.0),
            color=pose.color % 200,
            brightness=min(max(pose.brightness, -100.0), 100.0),
        )

    def state(self, name: str = "") -> SpriteState:
        style, direction = ("left-right", -90.0) if self.mirrored else ("all around", self.direction)
        effects = (self.color, *NO_EFFECTS[1:5], self.brightness, self.ghost)
        return SpriteState(name, 0, self.x, self.y, direction, self.costume, True, self.size, style, effects)


class Doubt(NamedTuple):
    """How far the truth may be from a pose: either way in each numeric field, and the other looks that fit."""

    spread: Mapping[str, float]
    costumes: frozenset[int]
    mirror_known: bool = True
    # Whether the position is plain even to one who trusts the codec little.
    is_firm: bool = True
    # Whether nearly all of the figure is covered, so that many a pose far from this one would fit too.
    is_glimpse: bool = False


@dataclass(frozen=True)
class Figure:
    """One sprite or clone. `loss` is what was left unexplained of it when its pose was last weighed."""

    identity: int
    pose: Pose
    doubt: Doubt | None = None
    loss: float = -math.inf


# The stage under no effect.
PLAIN = Figure(-1, Pose(-1, 0), Doubt(dict.fromkeys(EFFECT_CHANNELS, 2.0), frozenset()))


class Speech(NamedTuple):
    """A bubble, with its top left corner in pixels."""

    kind: str
    text: str
    on_right: bool
    left: int
    top: int
    speaker: int = -1

    @property
    def layer(self) -> Layer:
        return _bubble_layer(self.kind, self.text, self.on_right).moved(self.left, self.top)


@lru_cache(64)
def _bubble_layer(kind: str, text: str, on_right: bool) -> Layer:
    return layer_of(bubble_patch(kind, text, on_right))


@dataclass
class Scene:
    """Figures stand back to front.

    `unexplained` are the places that the scene does not account for. `out_of_sight` are the identities that were
    lost in this frame with no sign that they are gone. `in_front` holds each pair seen to overlap, the front one first.
    """

    backdrop: int
    figures: list[Figure] = field(default_factory=list)
    bubbles: list[Speech] = field(default_factory=list)
    unexplained: list[Box] = field(default_factory=list)
    out_of_sight: set[int] = field(default_factory=set)
    in_front: set[tuple[int, int]] = field(default_factory=set)
    # Whether a figure turned out to have been misread, so that earlier frames may be too.
    was_rethought: bool = False
    # Holds the effects on the backdrop.
    tint: Figure = PLAIN

    def successor(self) -> Scene:
        return Scene(self.backdrop, list(self.figures), list(self.bubbles), tint=self.tint)

    def figure(self, identity: int) -> Figure | None:
        return next((figure for figure in self.figures if figure.identity == identity), None)


class PosePainter:
    """Draws poses with a manifest's costumes, as blurred as the recording is."""

    def __init__(self, manifest: Manifest, blur: float = 0.0) -> None:
        self.blur = blur
        self.manifest = manifest
        self._placed: dict[Pose, Layer] = {}
        self._middles: dict[tuple[int, int], complex] = {}

    def costume(self, pose: Pose) -> Costume:
        return self.manifest.cast[pose.sprite].costumes[pose.costume]

    def costumes(self, sprite: int) -> list[int]:
        """Those whose picture is at hand."""
        return [i for i, costume in enumerate(self.manifest.cast[sprite].costumes) if is_drawable(costume)]

    def first_backdrop(self) -> int:
        """The saved one, if it can be drawn."""
        backdrops, saved = self.manifest.backdrops, self.manifest.backdrop
        return next((i for i in (saved, *range(len(backdrops))) if is_drawable(backdrops[i])), saved)

    def layer(self, pose: Pose) -> Layer:
        if pose not in self._placed:
            if len(self._placed) >= _LAYERS_AT_HAND:
                self._placed.clear()
            self._placed[pose] = self.sharp_layer(pose).blurred(self.blur)
        return self._placed[pose]

    def sharp_layer(self, pose: Pose) -> Layer:
        state = pose.state()
        drawn = costume_layer(self.costume(pose), state.direction, pose.size, state.rotation_style, state.effects)
        return drawn.moved(pose.x + WIDTH // 2, HEIGHT // 2 - pose.y)

    def middle(self, pose: Pose) -> complex:
        """The centroid of the opaque part, in stage coordinates."""
        key = pose.sprite, pose.costume
        if key not in self._middles:
            layer = costume_layer(self.costume(pose), 90.0, 100.0, "all around", NO_EFFECTS)
            moments = cv2.moments(255 - layer.clear[..., 0]) if layer.clear.size else {"m00": 0.0}
            mass = moments["m00"]
            column, row = (moments["m10"] / mass, moments["m01"] / mass) if mass else (0.0, 0.0)
            self._middles[key] = complex(column + layer.left + 0.5, -(row + layer.top + 0.5))
        offset = -self._middles[key].conjugate() if pose.mirrored else self._middles[key]
        angle = math.radians(90 - pose.direction)
        return complex(pose.x, pose.y) + offset * complex(math.cos(angle), math.sin(angle)) * pose.size / 100

    def centred(self, pose: Pose, middle: complex) -> Pose:
        """The pose, moved so that its centroid is as near to `middle` as a whole position allows."""
        way = middle - self.middle(pose)
        return pose._replace(x=round(pose.x + way.real), y=round(pose.y + way.imag))
