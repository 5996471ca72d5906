"""Reads .sb3 files."""

import hashlib
import json
import math
from dataclasses import replace
from typing import Any

from vid2prog import limits
from vid2prog.errors import LimitError, UnusableInputError
from vid2prog.files import PathLike, read_bytes
from vid2prog.program.archive import Contents, unpack
from vid2prog.program.block_reader import BlockReader, Findings
from vid2prog.program.blocks import ROTATION_STYLES
from vid2prog.program.model import Costume, Project, Sound, Target
from vid2prog.program.monitor_reader import read_monitors
from vid2prog.program.outline import check_size
from vid2prog.program.saved import expect, leftovers, optional
from vid2prog.program.scopes import Scope
from vid2prog.program.subset import departure
from vid2prog.program.validity import refusal_of

_TARGET_KEYS = (
    *("isStage", "name", "variables", "lists", "broadcasts", "blocks", "costumes", "sounds", "currentCostume", "tempo"),
    *("layerOrder", "x", "y", "direction", "size", "visible", "rotationStyle", "draggable", "volume"),
)
_ASSET_KEYS = ("name", "assetId", "md5ext", "dataFormat")


def load(path: PathLike) -> Project:
    """Reads an .sb3 or a bare project.json. Raises UnusableInputError, naming the file and the cause."""
    return loads(read_bytes(path, limits.UNPACKED_BYTES), str(path))


def loads(data: bytes, name: str = "project") -> Project:
    """As `load`, from the file's bytes."""
    try:
        contents = unpack(data)
        project = _ProjectReader(contents).read()
    except UnusableInputError as error:
        raise type(error)(f"{name}: {error}") from error
    refusal = contents.refusal or refusal_of(contents.document) or ""
    if not refusal and (oddity := contents.oddity or departure(contents.document, contents.assets)):
        project = replace(project, oddities=(oddity,))
    object.__setattr__(project, "file_digest", hashlib.sha256(data).hexdigest())
    object.__setattr__(project, "refusal", refusal)
    return project


class _ProjectReader:
    def __init__(self, contents: Contents) -> None:
        self.document = contents.document
        self.files = contents.files
        self.used: set[str] = set()
        self.findings = Findings()
        self.scopes: dict[str | None, Scope] = {}

    def read(self) -> Project:
        saved = [expect(target, dict, "a target") for target in self.document["targets"]]
        graphs = (optional(target, "blocks", dict[str, Any]()).values() for target in saved)
        if sum(not (isinstance(b, dict) and b.get("shadow")) for graph in graphs for b in graph) > limits.BLOCKS:
            raise LimitError(f"more than the limit of {limits.BLOCKS:,} blocks")
        stages = [target for target in saved if target.get("isStage")]
        if len(stages) != 1:
            raise UnusableInputError(f"a project needs one stage, and this has {len(stages)}")
        sprites = [target for target in saved if not target.get("isStage")]
        listing = tuple(str(target.get("name")) for target in sprites)
        if all(isinstance(target.get("layerOrder"), float) for target in sprites):
            sprites.sort(key=lambda target: target["layerOrder"])
        read = [self._target(target) for target in (*stages, *sprites)]
        monitors = read_monitors(self.document, self.scopes, listing, self.findings.shown)
        # A monitor too can make Scratch create a variable.
        stage, *cast = (replace(target, variables=tuple(scope.by_id.values())) for target, scope in read)
        return Project(
            stage,
            tuple(cast),
            monitors,
            _finite(stages[0], "tempo", 60.0),
            (),
            () if listing == tuple(sprite.name for sprite in cast) else listing,
            leftovers(self.document, ("targets", "monitors")),
            tuple((name, data) for name, data in self.files.items() if name not in self.used),
        )

    def _target(self, saved: dict[str, Any]) -> tuple[Target, Scope]:
        """The target without its variables, which the scope holds."""
        name = expect(saved.get("name"), str, "a target's name")
        is_stage = bool(saved.get("isStage"))
        try:
            scope = Scope(saved, self.scopes.get(None))
            self.scopes[None if is_stage else name] = scope
            scripts = BlockReader(saved, scope, self.findings).scripts()
            costumes = _uniquely_named([self._costume(c) for c in optional(saved, "costumes", list[Any]())])
            if not costumes:
                raise UnusableInputError("it has no costume")
            target = Target(
                name,
                scripts,
                costumes,
                tuple(self._sound(sound) for sound in optional(saved, "sounds", list[Any]())),
                costume=int(min(max(_finite(saved, "currentCostume", 0.0), 0), len(costumes) - 1)),
                volume=_finite(saved, "volume", 100.0),
                extra=leftovers(saved, _TARGET_KEYS),
            )
            return (target if is_stage else _posed(target, saved)), scope
        except UnusableInputError as error:
            raise type(error)(f"in {name!r}: {error}") from error

    def _asset(self, saved: dict[str, Any]) -> tuple[str, bytes | None, str, str]:
        """Name, content, format, and the id if the content is missing."""
        stem, _, suffix = optional(saved, "md5ext", "").rpartition(".")
        stem, kind = stem or optional(saved, "assetId", ""), optional(saved, "dataFormat", suffix).lower()
        names = (f"{stem}.{suffix or kind}", f"{stem}.{kind}", f"{stem}.{kind.upper()}")
        found = next((name for name in names if name in self.files), "")
        self.used.add(found)
        return optional(saved, "name", ""), self.files.get(found), kind, "" if found else stem

    def _costume(self, entry: object) -> Costume:
        saved = expect(entry, dict, "a costume")
        name, data, kind, missing = self._asset(saved)
        keys = ("rotationCenterX", "rotationCenterY")
        x, y = (_finite(saved, key, 0.0) for key in keys)
        center = None if any(saved.get(key) is None for key in keys) else (x, y)
        extra = leftovers(saved, (*_ASSET_KEYS, *keys, "bitmapResolution"))
        # Scratch doubles a bitmap only if its resolution is stated to be 1.
        resolution = _finite(saved, "bitmapResolution", 1.0 if kind == "svg" else 2.0)
        costume = Costume(name, data, kind, center, resolution, missing_id=missing, extra=extra)
        check_size(costume)
        return costume

    def _sound(self, entry: object) -> Sound:
        saved = expect(entry, dict, "a sound")
        name, data, kind, missing = self._asset(saved)
        rate, samples = _finite(saved, "rate", 0.0), _finite(saved, "sampleCount", 0.0)
        extra = leftovers(saved, (*_ASSET_KEYS, "rate", "sampleCount"))
        return Sound(name, data, kind, rate, samples, missing_id=missing, extra=extra)


def _posed(sprite: Target, saved: dict[str, Any]) -> Target:
    style = optional(saved, "rotationStyle", "all around")
    if style not in ROTATION_STYLES:
        raise UnusableInputError(f"the rotation style {style!r} is unknown")
    return replace(
        sprite,
        x=_finite(saved, "x", 0.0),
        y=_finite(saved, "y", 0.0),
        direction=_finite(saved, "direction", 90.0),
        size=_finite(saved, "size", 100.0),
        visible=optional(saved, "visible", True),
        rotation_style=style,
        draggable=optional(saved, "draggable", False),
    )


def _finite(saved: dict[str, Any], key: str, default: float) -> float:
    number = optional(saved, key, default)
    if not math.isfinite(number):
        raise UnusableInputError(f"'{key}' should be a finite number, not {json.dumps(number)}")
    return number


def _uniquely_named(costumes: list[Costume]) -> tuple[Costume, ...]:
    """Scratch numbers a costume whose name is taken, from 2."""
    named: dict[str, Costume] = {}
    for costume in costumes:
        name, count = costume.name, 1
        while name in named:
            count += 1
            name = f"{costume.name.rstrip('0123456789')}{count}"
        named[name] = replace(costume, name=name)
    return tuple(named.values())
