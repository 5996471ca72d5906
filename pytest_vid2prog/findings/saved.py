"""Reads a saved counterexample."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pytest_vid2prog.cases.stored import MOST_FRAMES, is_frame, parse_versioned, relabelled
from pytest_vid2prog.causes.cause import Cause
from pytest_vid2prog.findings.counterexample import BUILT_IN, CASE_VERSION, MALFORMED_FILES, SAVABLE_FILES
from pytest_vid2prog.properties.definition import Case, Property
from pytest_vid2prog.properties.files import AGREES_ON_FILES
from pytest_vid2prog.properties.registry import properties
from pytest_vid2prog.properties.scheduling import OWN_RUNTIME
from pytest_vid2prog.subjects.runtime import Play
from vid2prog import limits
from vid2prog.errors import UnusableInputError
from vid2prog.files import read_bytes
from vid2prog.program.model import Project
from vid2prog.program.reader import loads
from vid2prog.runtime.world import World
from vid2prog_strategies.files.pairs import FilePair


@dataclass(frozen=True)
class Saved:
    """`fields` is the file's JSON."""

    rule: Property[Any]
    case: Case
    fields: dict[str, Any]
    causes: tuple[Cause, ...]

    @property
    def is_of_ours(self) -> bool:
        """Whether it was found on vid2prog's own checker or recoverer. A file that does not say so was not."""
        return self.fields.get("found_on") == BUILT_IN and self.rule.role in ("checker", "recoverer")


def files_beside(path: Path) -> dict[str, bytes]:
    """The case's JSON and its projects, as they can be sent to a worker."""
    sides = {side: path.with_name(f"{side}.sb3") for side in ("left", "right")}
    projects = {side: read_bytes(file, limits.UNPACKED_BYTES) for side, file in sides.items() if file.exists()}
    return {"case": read_bytes(path, limits.JSON_BYTES), **projects}


def read_saved(source: str, files: Mapping[str, bytes]) -> Saved:
    fields = parse_versioned(files["case"], source, "a counterexample", CASE_VERSION)
    if (rule := properties().get(str(fields.get("property")))) is None:
        raise UnusableInputError(f"{source}: 'property' should be one of {', '.join(properties())}")

    if not isinstance(causes := fields.get("causes", []), list):
        raise UnusableInputError(f"{source}: 'causes' should be a list")
    return Saved(rule, _case(rule, fields, source, files), fields, tuple(Cause.from_json(c, source) for c in causes))


def _case(rule: Property[Any], fields: dict[str, Any], source: str, files: Mapping[str, bytes]) -> Case:
    def file(name: str) -> bytes:
        if name not in files:
            raise UnusableInputError(f"{source}: {name}.sb3 should be in the same folder")
        return files[name]

    def side(name: str) -> Project:
        return loads(file(name), str(Path(source).with_name(f"{name}.sb3")))

    recipe, label = str(fields.get("recipe", "given")), fields.get("label")
    if rule is AGREES_ON_FILES and label in (SAVABLE_FILES, MALFORMED_FILES):
        return FilePair(file("left"), file("right"), *_run(fields.get("world"), source), recipe, label == SAVABLE_FILES)
    if rule.role == "runtime" or rule is OWN_RUNTIME:
        return Play(side("left"), *_run(fields.get("world"), source))
    # For a recoverer or a transform, the right side is only what the subject made of the left.
    if rule.role != "checker" or rule.name == "never_different_from_itself":
        return side("left")
    return relabelled(side("left"), side("right"), fields, recipe, source)


def _run(world: object, source: str) -> tuple[World, int]:
    if not isinstance(world, dict) or not is_frame(world.get("frames")):
        raise UnusableInputError(f"{source}: this case needs a 'world' with 1 to {MOST_FRAMES:,} 'frames'")
    return World.from_json(world, source), world["frames"]
