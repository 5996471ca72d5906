"""The parts of a project.json, and typed access to them, with errors that say which part is wrong."""

import json
import math
import re
from collections.abc import Collection, Iterator, Mapping
from typing import Any, TypeVar

from vid2prog.errors import UnusableInputError
from vid2prog.program.values import is_blank, js_number, to_text

T = TypeVar("T")
# The numbers that open an input which shows its own literal or menu, and one in which a reporter covers that.
UNCOVERED, COVERED = 1, 3
# The numbers that open a message, a variable and a list in an input. Lower ones open literals.
MESSAGE, VARIABLE, LIST = 11, 12, 13
# The field that refers to each section of a target.
SECTIONS = {"VARIABLE": "variables", "LIST": "lists", "BROADCAST_OPTION": "broadcasts"}
# Scratch keeps things in plain JavaScript objects, where these keys are taken before it stores anything.
INHERITED_KEYS = frozenset(
    {"constructor", "hasOwnProperty", "isPrototypeOf", "propertyIsEnumerable", "toLocaleString", "toString", "valueOf"}
    | {"__proto__", "__defineGetter__", "__defineSetter__", "__lookupGetter__", "__lookupSetter__"}
)
_PRIMITIVE_FIELDS: dict[float, str] = {VARIABLE: "VARIABLE", LIST: "LIST", MESSAGE: "BROADCAST_OPTION"}
_KINDS = {dict: "an object", list: "a list", str: "text", float: "a number", bool: "true or false"}
_SPELT_OUT = str.maketrans({"<": "lt", ">": "gt", "&": "amp", "'": "apos", '"': "quot"})
_ARRAY_INDEX = re.compile(r"0|[1-9][0-9]{0,9}")


def expect(value: object, kind: type[T], what: str) -> T:
    if not isinstance(value, kind):
        raise UnusableInputError(f"{what} should be {_KINDS[kind]}, not {json.dumps(value)[:40]}")
    return value


def optional(saved: Mapping[str, Any], key: str, default: T) -> T:
    """The value under `key`, as the type of `default`, which stands in if it is absent or null."""
    value = saved.get(key)
    return default if value is None else expect(_as_kind(value, type(default)), type(default), f"'{key}'")


def _as_kind(value: object, kind: type) -> object:
    """Other tools save a number as text or text as a number, a flag as either, and an empty object as a list."""
    if kind is float and isinstance(value, str) and not is_blank(value) and not math.isnan(js_number(value)):
        return js_number(value)
    if kind is str and isinstance(value, float):
        return to_text(value)
    if kind is bool and value in (0, 1, "true", "false"):
        return value in (1, "true")
    return kind() if kind in (dict, list) and value in ([], {}) else value


def entries(saved: Mapping[str, Any], key: str) -> list[tuple[str, Any]]:
    """An object's entries in JavaScript's order: keys that are whole numbers first, ascending."""
    items: list[tuple[str, Any]] = list(optional(saved, key, dict[str, Any]()).items())
    if any(name.isdigit() for name, _ in items):
        items.sort(key=lambda item: min(int(item[0]), 2**32 - 1) if _ARRAY_INDEX.fullmatch(item[0]) else 2**32 - 1)
    return items


def loaded_id(key: str) -> str:
    """The id of a variable, list, message or monitor once Scratch has spelt out the characters that XML reserves."""
    return key.translate(_SPELT_OUT)


def by_loaded_id(target: Mapping[str, Any], section: str) -> list[tuple[str, Any]]:
    """A target's variables, lists or messages as Scratch holds them. One whose id it respells moves to the end."""
    saved = sorted(entries(target, section), key=lambda item: item[0] != loaded_id(item[0]))
    return [(loaded_id(key), entry) for key, entry in saved]


def leftovers(saved: Mapping[str, Any], known: Collection[str]) -> str:
    """The keys that the model has no place for, as JSON."""
    rest = {key: value for key, value in saved.items() if key not in known}
    return json.dumps(rest) if rest else ""


def restored(extra: str) -> dict[str, Any]:
    return dict(json.loads(extra)) if extra else {}


def contents_of(entry: list[Any]) -> list[Any]:
    """What an input holds, and then what that covers, if anything."""
    return entry[1:3] if entry[:1] == [COVERED] else entry[1:2]


def mentions(saved: Any) -> Iterator[tuple[str, list[Any]]]:
    """Each field of a well-formed block that names data, and a list that begins with the name and the id."""
    if isinstance(saved, list):
        if saved[0] in _PRIMITIVE_FIELDS:
            yield _PRIMITIVE_FIELDS[saved[0]], [*saved[1:], None, None]
        return
    for field, entry in saved.get("fields", {}).items():
        if field in SECTIONS and isinstance(entry, list):
            yield field, [*entry, None, None]
    for entry in saved.get("inputs", {}).values():
        for part in contents_of(entry):
            if isinstance(part, list):
                yield from mentions(part)
