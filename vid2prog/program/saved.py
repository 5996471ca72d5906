"""Typed access to saved JSON, with errors that say which part is wrong."""

import json
import math
import re
from collections.abc import Collection, Mapping
from typing import Any, TypeVar

from vid2prog.errors import UnusableInputError
from vid2prog.program.values import is_blank, js_number, to_text

T = TypeVar("T")
_KINDS = {dict: "an object", list: "a list", str: "text", float: "a number", bool: "true or false"}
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


def leftovers(saved: Mapping[str, Any], known: Collection[str]) -> str:
    """The keys that the model has no place for, as JSON."""
    rest = {key: value for key, value in saved.items() if key not in known}
    return json.dumps(rest) if rest else ""


def restored(extra: str) -> dict[str, Any]:
    return dict(json.loads(extra)) if extra else {}
