"""Turns the ids by which a file refers to variables, lists and messages into unique names."""

import math
from dataclasses import replace
from typing import Any

from vid2prog.errors import UnusableInputError
from vid2prog.program.model import Value, Variable
from vid2prog.program.saved import by_loaded_id, expect, loaded_id
from vid2prog.program.values import to_text


class Scope:
    """The variables and lists of one target, by their loaded ids. `outer` is the stage's, for a sprite."""

    def __init__(self, saved: dict[str, Any], outer: "Scope | None") -> None:
        self.outer = outer
        self.by_id: dict[str, Variable] = {}
        self.messages = {key: str(name) for key, name in by_loaded_id(saved, "broadcasts")}
        self._names: set[tuple[str, bool]] = set()
        for section in ("variables", "lists"):
            for key, entry in by_loaded_id(saved, section):
                self._declare(key, _variable(entry, section == "lists"))

    def resolve(self, key: object, label: str, is_list: bool) -> Variable:
        """Finds by id, then by name; Scratch creates what is still missing in the running target."""
        scopes = [self, self.outer] if self.outer else [self]
        wanted = loaded_id(key) if isinstance(key, str) else None
        for scope in scopes:
            if wanted in scope.by_id and scope.by_id[wanted].is_list == is_list:
                return scope.by_id[wanted]
        for scope in scopes:
            for variable in scope.by_id.values():
                if variable.label == label and variable.is_list == is_list:
                    return variable
        return self._declare(wanted or "undefined", Variable(label, () if is_list else 0.0))

    def _declare(self, key: str, variable: Variable) -> Variable:
        label, count = variable.name, 1
        while key in self.by_id:
            key += f" {len(self.by_id)}"
        while any((variable.name, variable.is_list) in s._names for s in (self, self.outer) if s):
            count += 1
            variable = replace(variable, name=f"{label} #{count if count < 10 else key + str(count)}", saved_name=label)
        self._names.add((variable.name, variable.is_list))
        self.by_id[key] = variable
        return variable


def _variable(entry: object, is_list: bool) -> Variable:
    if not isinstance(entry, list):
        raise UnusableInputError("a variable or list should be saved as [name, value]")
    # What is left out is JavaScript's `undefined`, which is cast as this text is.
    name, value = [*entry, "undefined", "undefined"][:2]
    name = to_text(name) if isinstance(name, float) else expect(name, str, "a variable's name")
    if is_list:
        items = expect(value, list, f"list {name!r}") if len(entry) > 1 else []
        return Variable(name, tuple(_value(item, name) for item in items))
    return Variable(name, _value(value, name), cloud=len(entry) == 3 and entry[2] is True)


def _value(value: object, name: str) -> Value:
    if value is None:
        # JSON has no NaN, and a tool that does not take care saves it as null.
        return math.nan
    if not isinstance(value, str | float | bool):
        raise UnusableInputError(f"{name!r} holds something other than text, a number, true or false")
    return value
