"""Reads the monitors of a project.json."""

from typing import Any

from vid2prog.program.model import DEFAULT_LAYOUT, Block, Monitor
from vid2prog.program.saved import entries, expect, optional
from vid2prog.program.scopes import Scope
from vid2prog.program.values import to_text

_MONITOR_KEYS = ("id", "opcode", "params", "spriteName", "value", "visible")


def read_monitors(
    document: dict[str, Any], scopes: dict[str | None, Scope], oddities: list[str]
) -> tuple[Monitor, ...]:
    """`scopes` holds each sprite's variables under its name, and the stage's under None."""
    read = (_monitor(entry, scopes, oddities) for entry in optional(document, "monitors", list[Any]()))
    return tuple({(monitor.reporter, monitor.sprite): monitor for monitor in read if monitor}.values())


def _monitor(entry: object, scopes: dict[str | None, Scope], oddities: list[str]) -> Monitor | None:
    saved = expect(entry, dict, "a monitor")
    opcode, owner = optional(saved, "opcode", ""), optional(saved, "spriteName", "") or None
    fields = tuple((key, str(value)) for key, value in entries(saved, "params"))
    visible, caption = optional(saved, "visible", False), None
    if opcode in ("data_variable", "data_listcontents"):
        key = "VARIABLE" if opcode == "data_variable" else "LIST"
        variable = scopes[owner].by_id.get(optional(saved, "id", "")) if owner in scopes else None
        if variable is None or variable.is_list != (key == "LIST"):
            if visible:
                oddities.append("a shown monitor whose variable does not exist")
            return None
        label = dict(fields).get(key, variable.label)
        caption = label if label != variable.label and key == "VARIABLE" else None
        fields = ((key, variable.name),)
    elif owner not in scopes:
        return None
    value = saved.get("value", "")
    layout = {k: v for k, v in saved.items() if k not in _MONITOR_KEYS and isinstance(v, str | float | bool)}
    defaults = DEFAULT_LAYOUT | ({"mode": "list"} if opcode == "data_listcontents" else {})
    layout = {key: setting for key, setting in layout.items() if defaults.get(key) != setting}
    shown = to_text(value) if isinstance(value, str | float | bool) else "null" if value is None else "0"
    return Monitor(Block(opcode, (), fields), owner, visible, shown, caption, tuple(sorted(layout.items())))
