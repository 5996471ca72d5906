"""The content of an .sb3 as one tree, which can be changed at any place and packed again."""

import json
import pickle
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeAlias

from vid2prog.program.writer import zipped

# The keys of project.json, and under ASSETS the other files by name.
Document: TypeAlias = dict[str, Any]
Path: TypeAlias = tuple[str | int, ...]

ASSETS = "files"
# The objects whose keys are ids or names, and no part of the format.
TABLES = ("blocks", "variables", "lists", "broadcasts", "comments", "inputs", ASSETS)


class Entry(dict[str, Any]):
    """A target, monitor, costume or sound. A path names it by `number`, which stays when others leave its list."""

    number: int


class Embedded(list[Any]):
    """A list that the file holds as JSON inside a text, as a custom block's parameters are."""


def numbered(entries: list[dict[str, Any]]) -> list[Entry]:
    found = list(map(Entry, entries))
    for number, entry in enumerate(found):
        entry.number = number
    return found


def copied(value: Any) -> Any:
    return pickle.loads(pickle.dumps(value))


def packed(document: Document) -> bytes:
    """The bytes of the .sb3."""
    project = {key: _as_json(value) for key, value in document.items() if key != ASSETS}
    # The name of a file in an archive cannot hold half an emoji, or a null character.
    files = {name.encode(errors="replace").decode().replace("\0", "?"): data for name, data in document[ASSETS].items()}
    return zipped(project, files, compressed=False)


def _as_json(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _as_json(item) for key, item in value.items()}
    if isinstance(value, Embedded):
        return json.dumps(value, separators=(",", ":"), ensure_ascii=False)
    return list(map(_as_json, value)) if isinstance(value, list) else value


class Place(NamedTuple):
    """Where a value stands. Like places have one `pattern`, such as `targets[].blocks.*.next`."""

    path: Path
    pattern: str
    holder: Any
    key: Any

    @property
    def value(self) -> Any:
        return self.holder[self.key]


def places(document: Document) -> list[Place]:
    """Every value inside it, parents first."""
    found: list[Place] = []

    def visit(holder: dict[str, Any] | list[Any], path: Path, pattern: str) -> None:
        for key, step, inner in _steps(holder, path, pattern):
            found.append(place := Place((*path, step), inner, holder, key))
            if isinstance(value := place.value, dict | list):
                visit(value, place.path, inner)

    visit(document, (), "")
    return found


def _steps(holder: dict[str, Any] | list[Any], path: Path, pattern: str) -> list[tuple[Any, str | int, str]]:
    """For each value in it: its key, the last step of its path, and its pattern."""
    if isinstance(holder, dict):
        return [(key, key, inner_pattern(path, pattern, key)) for key in holder]
    # In other lists each item has a meaning of its own, such as a variable's name and then its value.
    has_like_items = isinstance(holder, Embedded) or pattern.endswith(("lists.*[1]", "value", "extensions"))
    return [
        (i, item.number, f"{pattern}[]")
        if isinstance(item, Entry)
        else (i, i, f"{pattern}[{'' if has_like_items else i}]")
        for i, item in enumerate(holder)
    ]


def inner_pattern(path: Path, pattern: str, key: str) -> str:
    """The pattern of a key of the object at this path."""
    if not path:
        return key
    return f"{pattern}.*" if path[-1] in TABLES else f"{pattern}.{key}"


def find(document: Document, path: Path) -> Place | None:
    """The place, without its pattern, if the document still has it."""
    found = None
    value: Any = document
    for step in path:
        if (key := _key_of(value, step)) is None:
            return None
        found, value = Place(path, "", value, key), value[key]
    return found


def _key_of(holder: Any, step: str | int) -> str | int | None:
    if isinstance(holder, dict):
        return step if step in holder else None
    if not isinstance(holder, list):
        return None
    return next((i for i, item in enumerate(holder) if (item.number if isinstance(item, Entry) else i) == step), None)


def graphs(document: Document) -> Iterator[dict[str, Any]]:
    """The blocks of each target, however malformed the document is."""
    targets = document.get("targets")
    for target in targets if isinstance(targets, list) else ():
        if isinstance(target, dict) and isinstance(target.get("blocks"), dict):
            yield target["blocks"]


def rekey(table: dict[str, Any], old: str, new: str) -> None:
    """Keeps the order of the keys, which is the order in which scripts start."""
    items = [(new if key == old else key, value) for key, value in table.items()]
    table.clear()
    table.update(items)


@dataclass(frozen=True)
class Change:
    """`apply` makes it in a document, and does nothing where the document lacks the place.

    `kind` is the same for all changes that one fault of a tool would account for, and `detail` tells this very one.
    An `is_odd` change strays from what files usually hold; one that `is_savable` is still a file that the editor saves.
    """

    kind: str
    detail: str
    apply: Callable[[Document], object] = field(compare=False, repr=False)
    is_odd: bool = False
    is_savable: bool = True
    # Changes that do a part of this one. If a case still fails with one of them, the rest is not to blame.
    parts: tuple["Change", ...] = field(default=(), repr=False)


def at(path: Path, action: Callable[[Place], object]) -> Callable[[Document], object]:
    return lambda document: (place := find(document, path)) and action(place)


def put(value: Any) -> Callable[[Place], None]:
    def action(place: Place) -> None:
        place.holder[place.key] = copied(value)

    return action


def drop(place: Place) -> None:
    del place.holder[place.key]


def changed(document: Document, *changes: Change) -> Document:
    result: Document = copied(document)
    for change in changes:
        change.apply(result)
    return result


def shown(value: Any, most: int = 60) -> str:
    """A value for a message."""
    text = f"{len(value)} bytes" if isinstance(value, bytes) else json.dumps(value, default=len)
    return text if len(text) <= most else f"{text[:most]}..."


def odd_place(pattern: str) -> str:
    """The kind of every change that leaves the rest of the file as it is. A tool that misses one misses most."""
    return f"{short(pattern)} is missing or odd"


def short(pattern: str) -> str:
    """A pattern for a message."""
    return f"`{pattern.removeprefix('targets[].')}`"
