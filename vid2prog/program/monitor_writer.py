"""Writes the monitors of a project.json."""

from typing import Any

from vid2prog.program.block_writer import data_id, identifier
from vid2prog.program.model import DEFAULT_LAYOUT, Monitor, Project
from vid2prog.program.tree import data_named


def write_monitors(project: Project) -> list[dict[str, Any]]:
    return [_monitor(project, monitor) for monitor in project.monitors]


def _monitor(project: Project, monitor: Monitor) -> dict[str, Any]:
    opcode, params = monitor.reporter.opcode, dict(monitor.reporter.fields)
    key = identifier("monitor", opcode, monitor.sprite or "", *params.values())
    is_list = opcode == "data_listcontents"
    if named := data_named(monitor.reporter):
        label, key = data_id(project, project.sprite(monitor.sprite) or project.stage, *named)
        params = dict.fromkeys(params, label if monitor.caption is None else monitor.caption)
    place = DEFAULT_LAYOUT | ({"mode": "list"} if is_list else {}) | dict(monitor.layout)
    state = {"spriteName": monitor.sprite, "value": [] if is_list else monitor.value, "visible": monitor.visible}
    return {"id": key, "opcode": opcode, "params": params, **state, **place}
