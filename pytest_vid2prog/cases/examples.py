"""The user's examples: harmless pairs that a checker accepts, or inputs that a transform rewrites."""

from pathlib import Path

from pytest_vid2prog.settings import Settings
from vid2prog import limits
from vid2prog.errors import UnusableInputError
from vid2prog.files import read_bytes
from vid2prog.program.model import Project
from vid2prog.program.reader import loads

_LEFT, _RIGHT = "left.sb3", "right.sb3"


def example_files(path: str) -> dict[str, dict[str, bytes]]:
    """For each folder at or under the path that has a left.sb3, that file and its right.sb3, if it has one."""
    if not Path(path).is_dir():
        raise UnusableInputError(f"{path}: --vid2prog-examples needs a folder with {_LEFT}, or a folder of those")
    found: dict[str, dict[str, bytes]] = {}
    for file in sorted(Path(path).rglob("*")):
        if file.name.lower() in (_LEFT, _RIGHT):
            found.setdefault(str(file.parent), {})[file.name.lower()] = read_bytes(file, limits.UNPACKED_BYTES)
    if not found:
        raise UnusableInputError(f"{path}: holds no {_LEFT}, and no folder in it does")
    for folder, files in found.items():
        if _LEFT not in files:
            raise UnusableInputError(f"{folder}: has a {_RIGHT} and no {_LEFT}")
    return found


def examples_of(settings: Settings, *, as_pairs: bool) -> list[tuple[Project, ...]]:
    """A checker that names its normal form needs no right side. Raises UnusableInputError for one that cannot serve."""
    examples = []
    for folder, files in settings.examples.items():
        if as_pairs and _RIGHT not in files and "transform" not in settings.subjects:
            raise UnusableInputError(f"{folder}: an example for a checker needs a {_RIGHT} too")
        names = (_LEFT, _RIGHT) if as_pairs and _RIGHT in files else (_LEFT,)
        examples.append(tuple(_usable(files[name], str(Path(folder, name))) for name in names))
    return examples


def _usable(data: bytes, name: str) -> Project:
    project = loads(data, name)
    if project.oddities:
        raise UnusableInputError(f"{name}: no run of it can be trusted, since it has {project.oddities[0]}")
    return project
