"""Turns the ids by which a file refers to variables, lists and messages into unique names."""

import math
from dataclasses import replace
from typing import Any

from vid2prog.errors import UnusableInputError
from vid2prog.program.model import Value, Variable
from vid2prog.program.saved import entries, expect
from vid2prog.program.values import to_text


class Scope:
    """The variables and lists of one target. `outer` is the stage's, for a sprite."""

    def __init__(self, saved: dict[str, Any], outer: "Scope | None", oddities: list[str]) -> None:
        self.outer = outer
        self.oddities = oddities
        self.by_id: dict[str, Variable] = {}
        self.messages = {key: str(name) for key, name in entries(saved, "broadcasts")}
        self._names: set[tuple[str, bool]] = set()
        self._undeclared: set[tuple[str, bool]] = set()
        for section in ("variables", "lists"):
            for key, entry in entries(saved, section):
                self._declare(key, _variable(entry, section == "lists"))

    def resolve(self, key: object, label: str, is_list: bool) -> str:
        """Finds by id, then by name; Scratch creates what is still missing in the running target."""
        scopes = [self, self.outer] if self.outer else [self]
        found = next((s.by_id[key] for s in scopes if isinstance(key, str) and key in s.by_id), None)
        found = found or next(
            (v for s in scopes for v in s.by_id.values() if v.label == label and v.is_list == is_list), None
        )
        if found is None:
            found = self._declare(key if isinstance(key, str) else "undefined", Variable(label, () if is_list else 0.0))
            self._undeclared.add((found.name, is_list))
        if found.is_list != is_list or (self.outer and (found.name, is_list) in self.outer._undeclared):
            self.oddities.append(f"a reference to {label!r} that matches no declaration")
        return found.name

    def _declare(self, key: str, variable: Variable) -> Variable:
        label, count = variable.name, 1
        if key in self.by_id or key in self.messages:
            self.oddities.append(f"the id of {label!r}, which is used twice")
            key += f" {len(self.by_id)}"
        while any((variable.name, variable.is_list) in s._names for s in (self, self.outer) if s):
            count += 1
            variable = replace(variable, name=f"{label} #{count if count < 10 else key + str(count)}", saved_name=label)
        self._names.add((variable.name, variable.is_list))
        self.by_id[key] = variable
        return variable


def _variable(entry: object, is_list: bool) -> Variable:
    if not isinstance(entry, list) or len(entry) < 2:
        raise UnusableInputError("a variable or list should be saved as [name, value]")
    name = to_text(entry[0]) if isinstance(entry[0], float) else expect(entry[0], str, "a variable's name")
    if is_list:
        return Variable(name, tuple(_value(item, name) for item in expect(entry[1], list, f"list {name!r}")))
    return Variable(name, _value(entry[1], name), cloud=len(entry) == 3 and entry[2] is True)


def _value(value: object, name: str) -> Value:
    if value is None:
        # JSON has no NaN, and a tool that does not take care saves it as null.
        return math.nan
    if not isinstance(value, str | float | bool):
        raise UnusableInputError(f"{name!r} holds something other than text, a number, true or false")
    return value
