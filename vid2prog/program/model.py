"""The program model. Every `extra` holds, as JSON, saved keys that do not affect a run."""

from __future__ import annotations

import hashlib
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TypeAlias

Value: TypeAlias = str | float | bool


@dataclass(frozen=True)
class Block:
    """One block. Inputs stand in the order in which Scratch evaluates them; an empty one is absent."""

    opcode: str
    inputs: tuple[tuple[str, Input], ...] = ()
    fields: tuple[tuple[str, str], ...] = ()
    # Only for blocks outside the table: their mutation, field ids and shadow flag, as JSON.
    foreign: str = ""
    extra: str = field(default="", compare=False, repr=False)

    def input(self, name: str) -> Input | None:
        for key, value in self.inputs:
            if key == name:
                return value
        return None

    def option(self, name: str) -> str:
        """The value of a field, or "" if it has none."""
        for key, value in self.fields:
            if key == name:
                return value
        return ""

    def body(self, name: str = "SUBSTACK") -> Stack:
        value = self.input(name)
        return value if isinstance(value, tuple) else ()

    def with_input(self, name: str, value: Input | None) -> Block:
        """A copy with that input replaced in place, added, or removed (by None or an empty stack)."""
        merged = {**dict(self.inputs), name: value}
        inputs = tuple((k, v) for k, v in merged.items() if v is not None and v != ())
        return Block(self.opcode, inputs, self.fields, self.foreign, self.extra)

    def with_option(self, name: str, value: str) -> Block:
        return replace(self, fields=tuple({**dict(self.fields), name: value}.items()))


Stack: TypeAlias = tuple[Block, ...]
# The editor saves a typed number as text; a float is a bare JSON number, which Scratch tells apart.
Input: TypeAlias = str | float | Block | Stack


@dataclass(frozen=True, eq=False)
class Variable:
    """A variable, or a list if its value is a tuple.

    Blocks refer to `name`; a sprite's own comes before the stage's. `saved_name` is set only where
    a file gives two variables one name, and is then the name that Scratch knows.
    """

    name: str
    value: Value | tuple[Value, ...] = 0.0
    cloud: bool = False
    saved_name: str | None = None

    @property
    def label(self) -> str:
        return self.name if self.saved_name is None else self.saved_name

    @property
    def is_list(self) -> bool:
        return isinstance(self.value, tuple)

    # Python takes True for 1 and -0.0 for 0.0. Scratch does not.
    def __eq__(self, other: object) -> bool:
        return isinstance(other, Variable) and repr(self) == repr(other)

    def __hash__(self) -> int:
        return hash(repr(self))


@dataclass(frozen=True)
class Asset:
    """`data` is None where the project names a file that it lacks; `missing_id` is then that file's stem."""

    name: str
    data: bytes | None = field(repr=False)
    format: str
    missing_id: str = field(default="", kw_only=True)
    extra: str = field(default="", compare=False, repr=False, kw_only=True)

    @cached_property
    def asset_id(self) -> str:
        return self.missing_id if self.data is None else hashlib.md5(self.data, usedforsecurity=False).hexdigest()


@dataclass(frozen=True)
class Costume(Asset):
    center: tuple[float, float] | None = None
    resolution: float = 1.0

    @cached_property
    def picture(self) -> str:
        """Equal for two costumes that are drawn alike, whatever their names."""
        content = self.missing_id if self.data is None else hashlib.sha256(self.data).hexdigest()[:32]
        center = self.center and tuple(map(float, self.center))
        return f"{content}.{self.format} {center} {1.0 if self.format == 'svg' else float(self.resolution)}"


@dataclass(frozen=True)
class Sound(Asset):
    rate: float = 0.0
    samples: float = 0.0


@dataclass(frozen=True)
class Target:
    """A sprite or the stage. Scripts stand in the order in which their hats start."""

    name: str
    scripts: tuple[Stack, ...] = ()
    costumes: tuple[Costume, ...] = ()
    sounds: tuple[Sound, ...] = ()
    variables: tuple[Variable, ...] = ()
    costume: int = 0
    x: float = 0.0
    y: float = 0.0
    direction: float = 90.0
    size: float = 100.0
    visible: bool = True
    rotation_style: str = "all around"
    draggable: bool = False
    volume: float = 100.0
    extra: str = field(default="", compare=False, repr=False)

    def variable(self, name: str, *, is_list: bool = False) -> Variable | None:
        return next((v for v in self.variables if v.name == name and v.is_list == is_list), None)


# What a monitor's `layout` leaves unsaid.
DEFAULT_LAYOUT: dict[str, Value] = {"mode": "default", "width": 0.0, "height": 0.0, "x": 5.0, "y": 5.0}
SLIDER_DEFAULTS: dict[str, Value] = {"sliderMin": 0.0, "sliderMax": 100.0, "isDiscrete": True}
# Scratch keeps a monitor of these for each target. Other reporters have one for the whole project.
MONITORED_BY_TARGET = frozenset(
    {"motion_xposition", "motion_yposition", "motion_direction"}
    | {"looks_size", "looks_costumenumbername", "sound_volume"}
)


@dataclass(frozen=True)
class Monitor:
    """A reporter on the stage. `value` is what it shows until it is next sampled."""

    reporter: Block
    sprite: str | None = None
    visible: bool = True
    value: str = "0"
    # Set where the file's caption differs from the variable's name.
    caption: str | None = None
    layout: tuple[tuple[str, Value], ...] = ()
    # Set where `value` is not all: it is a fraction, which the page rounds, or there are a list's items.
    typed_value: float | tuple[str, ...] | None = None
    # The sprite's name in the label until the monitor is first sampled, if it was saved under another than `sprite`.
    former_sprite: str | None = None
    # Set where `switches` is not just the monitor's own variable or list.
    switched_by: tuple[tuple[str | None, str], ...] | None = None

    @property
    def switches(self) -> tuple[tuple[str | None, str], ...]:
        """The sprite and name of each variable, or list, whose show and hide blocks work this monitor.

        Those blocks go by id, and a sprite that is added to a project twice has the same ids twice.
        """
        if self.switched_by is not None:
            return self.switched_by
        return tuple((self.sprite, name) for key, name in self.reporter.fields if key in ("VARIABLE", "LIST"))

    @property
    def saved_value(self) -> str | float | tuple[str, ...]:
        if self.typed_value is not None:
            return self.typed_value
        return () if self.is_of_a_list else self.value

    @property
    def is_of_a_list(self) -> bool:
        return self.reporter.opcode == "data_listcontents"

    @property
    def is_of_the_stage(self) -> bool:
        """Whether it shows something of the stage's own, as its volume, and so is labelled "Stage"."""
        return self.sprite is None and self.reporter.opcode in MONITORED_BY_TARGET


@dataclass(frozen=True)
class Project:
    """Sprites stand back to front.

    `oddities` names the place where the file left the subset that this model is known to express. A run of such a
    project is approximate, and it is neither refuted nor certified.
    """

    stage: Target
    sprites: tuple[Target, ...] = ()
    monitors: tuple[Monitor, ...] = ()
    tempo: float = 60.0
    oddities: tuple[str, ...] = ()
    # The sprites' names as the editor lists them, where that is not back to front.
    listing: tuple[str, ...] = ()
    extra: str = field(default="", compare=False, repr=False)
    attachments: tuple[tuple[str, bytes], ...] = field(default=(), compare=False, repr=False)
    # The SHA-256 of the file that this very object was read from. A changed copy has none.
    file_digest: str = field(default="", init=False, compare=False, repr=False)
    # Why Scratch would not open that file, if so.
    refusal: str = field(default="", init=False, compare=False, repr=False)

    @property
    def listed(self) -> tuple[Target, ...]:
        places = {name: place for place, name in enumerate(self.listing)}
        return tuple(sorted(self.sprites, key=lambda sprite: places.get(sprite.name, len(places))))

    @property
    def targets(self) -> tuple[Target, ...]:
        return (self.stage, *self.sprites)

    def with_targets(self, targets: tuple[Target, ...] | list[Target]) -> Project:
        """A copy with these targets, the stage first."""
        return replace(self, stage=targets[0], sprites=tuple(targets[1:]))

    def sprite(self, name: str | None) -> Target | None:
        return next((sprite for sprite in self.sprites if sprite.name == name), None)
