"""Turns a target's scripts into the saved graph of blocks."""

import hashlib
import json
import re
from functools import lru_cache
from typing import Any

from vid2prog.program.blocks import TABLE
from vid2prog.program.layout import has_children
from vid2prog.program.literals import value_of
from vid2prog.program.model import Block, Input, Monitor, Project, Stack, Target
from vid2prog.program.saved import restored
from vid2prog.program.spec import Slot
from vid2prog.program.tree import definitions, parameter_names, walk
from vid2prog.program.validity import BLOCK, MUTATION, acceptable, is_foreign

_PRIMITIVES = {"number": 4, "colour": 9, "value": 10, "boolean": 10}
_ANY = Slot("", "value")
_GAP = 56


@lru_cache(1024)
def identifier(kind: str, *parts: str) -> str:
    """An id that depends on nothing else in the project, so that a small edit makes a small difference."""
    return f"{kind}-{hashlib.sha256(json.dumps(parts).encode()).hexdigest()[:16]}"


def data_id(project: Project, target: Target, name: str, is_list: bool) -> tuple[str, str]:
    """The saved name and id of the variable or list that `target` knows by `name`."""
    local = target.variable(name, is_list=is_list) if target is not project.stage else None
    variable = local or project.stage.variable(name, is_list=is_list)
    owner = target.name if local else None
    for monitor in project.monitors:
        if monitor.switched_by and (owner, name) in monitor.switched_by and monitor.is_of_a_list == is_list:
            return variable.label if variable else name, monitor_id(monitor)
    return variable.label if variable else name, _own_id(owner, name, is_list)


def monitor_id(monitor: Monitor) -> str:
    """A monitor of a variable or list has the id of all that switch it."""
    if monitor.switches:
        return _own_id(*monitor.switches[0], monitor.is_of_a_list)
    values = (value for _, value in monitor.reporter.fields)
    return identifier("monitor", monitor.reporter.opcode, monitor.sprite or "", *values)


def _own_id(owner: str | None, name: str, is_list: bool) -> str:
    return identifier("list" if is_list else "variable", *((name,) if owner is None else (owner, name)))


class BlockWriter:
    def __init__(self, project: Project, target: Target, messages: dict[str, str]) -> None:
        self.project = project
        self.target = target
        self.messages = messages
        self.definitions = definitions(target)
        self.graph: dict[str, dict[str, Any]] = {}

    def write(self) -> dict[str, dict[str, Any]]:
        y = 0
        for script in self.target.scripts:
            top = self.graph[self._stack(script, None)]
            top.update(topLevel=True, x=top.get("x", 0), y=top.get("y", y))
            y += _GAP * (2 + sum(1 for _ in walk(script)))
        return self.graph

    def _add(self, opcode: str, parent: str | None, **rest: Any) -> str:
        # Ids are never whole numbers, which Scratch would start first.
        key = f"b{len(self.graph)}"
        links: dict[str, Any] = {
            "next": None,
            "parent": parent,
            "inputs": {},
            "fields": {},
            "shadow": False,
            "topLevel": False,
        }
        self.graph[key] = {"opcode": opcode, **links, **rest}
        return key

    def _stack(self, stack: Stack, parent: str | None) -> str:
        keys: list[str] = []
        for block in stack:
            keys.append(self._block(block, keys[-1] if keys else parent))
            if len(keys) > 1:
                self.graph[keys[-2]]["next"] = keys[-1]
        return keys[0]

    def _block(self, block: Block, parent: str | None) -> str:
        key = self._add(block.opcode, parent)
        saved = self.graph[key]
        if block.extra or block.foreign:
            saved.update(acceptable(BLOCK, {**restored(block.extra), **restored(block.foreign)}))
        if "mutation" in saved:
            saved["mutation"] = acceptable(MUTATION, saved["mutation"])
            if not (has_children(saved["mutation"]) or is_foreign(block.opcode)):
                saved["mutation"]["children"] = []
        if block.opcode == "procedures_definition":
            saved["inputs"] = {"custom_block": [1, self._prototype(block, key)]}
        elif block.opcode == "procedures_call":
            self._call(block, key)
        else:
            spec = TABLE.get(block.opcode)
            for name, value in block.inputs:
                saved["inputs"][name] = self._input(value, (spec and spec.slot(name)) or _ANY, key)
            saved["fields"] = {name: self._field(name, value) for name, value in block.fields}
        if block.opcode == "control_stop":
            has_next = block.option("STOP_OPTION").startswith("other")
            saved["mutation"] = {"tagName": "mutation", "children": [], "hasnext": json.dumps(has_next)}
        return key

    def _field(self, name: str, value: str) -> list[str | None]:
        if name in ("VARIABLE", "LIST"):
            return list(data_id(self.project, self.target, value, name == "LIST"))
        return [value, self._message(value) if name == "BROADCAST_OPTION" else None]

    def _message(self, name: str) -> str:
        key = identifier("message", name)
        if name:
            self.messages[key] = name
        return key

    def _input(self, value: Input, slot: Slot, parent: str) -> list[Any]:
        if isinstance(value, tuple):
            return [2, self._stack(value, parent) if value else None]
        if not isinstance(value, Block):
            return [1, self._shadow(value, slot, parent)]
        if value.opcode in ("data_variable", "data_listcontents") and not value.extra and len(value.fields) == 1:
            content: Any = [12 if value.opcode == "data_variable" else 13, *self._field(*value.fields[0])]
        else:
            content = self._block(value, parent)
            if self.graph[content]["shadow"]:
                return [1, content]
        if slot.kind == "boolean":
            return [2, content]
        return [3, content, self._shadow("message1" if slot.names == "message" else slot.default, slot, parent)]

    def _shadow(self, value: str | float, slot: Slot, parent: str) -> str | list[Any]:
        if slot.names == "message":
            return [11, str(value), self._message(str(value))]
        if slot.shadow:
            return self._add(slot.shadow[0], parent, shadow=True, fields={slot.shadow[1]: [value, None]})
        if slot.kind == "colour" and not re.fullmatch("#[0-9a-fA-F]{6}", str(value)):
            return [10, value]
        return [_PRIMITIVES[slot.kind], value]

    def _prototype(self, definition: Block, parent: str) -> str:
        label, names = definition.option("PROCCODE"), parameter_names(definition)
        key = self._add("procedures_prototype", parent, shadow=True)
        for i, name in enumerate(names):
            opcode = "argument_reporter_boolean" if _is_boolean(label, i) else "argument_reporter_string_number"
            reporter = self._add(opcode, key, shadow=True, fields={"VALUE": [name, None]})
            self.graph[key]["inputs"][f"argument{i}"] = [1, reporter]
        defaults = [value_of(value) for _, value in definition.inputs]
        mutation = _mutation(label, len(names), definition.option("WARP"))
        self.graph[key]["mutation"] = mutation | {
            "argumentnames": json.dumps(names),
            "argumentdefaults": json.dumps(defaults),
        }
        return key

    def _call(self, block: Block, key: str) -> None:
        label = block.option("PROCCODE")
        hat = self.definitions[label][0] if label in self.definitions else None
        count = len(parameter_names(hat)) if hat else len(re.findall("%[snb]", label))
        self.graph[key]["mutation"] = _mutation(label, count, hat.option("WARP") if hat else "false")
        for name, value in block.inputs:
            slot = Slot("", "boolean") if name.isdigit() and _is_boolean(label, int(name)) else _ANY
            self.graph[key]["inputs"][f"argument{name}"] = self._input(value, slot, key)


def _is_boolean(label: str, place: int) -> bool:
    return re.findall("%[snb]", label)[place : place + 1] == ["%b"]


def _mutation(label: str, count: int, warp: str) -> dict[str, Any]:
    ids = json.dumps([f"argument{i}" for i in range(count)])
    return {"tagName": "mutation", "children": [], "proccode": label, "argumentids": ids, "warp": warp}
