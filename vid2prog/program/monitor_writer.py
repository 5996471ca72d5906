"""Writes the monitors of a project.json."""

from typing import Any

from vid2prog.program.block_writer import data_id, monitor_id
from vid2prog.program.model import DEFAULT_LAYOUT, SLIDER_DEFAULTS, Monitor, Project
from vid2prog.program.tree import data_named


def write_monitors(project: Project) -> list[dict[str, Any]]:
    return [_monitor(project, monitor) for monitor in project.monitors]


def _monitor(project: Project, monitor: Monitor) -> dict[str, Any]:
    key, params = monitor_id(monitor), dict(monitor.reporter.fields)
    if named := data_named(monitor.reporter):
        label, own_key = data_id(project, project.sprite(monitor.sprite) or project.stage, *named)
        params = dict.fromkeys(params, label if monitor.caption is None else monitor.caption)
        key = key if monitor.switched_by else own_key
    return {
        "id": key,
        "opcode": monitor.reporter.opcode,
        "params": params,
        "spriteName": "Stage" if monitor.is_of_the_stage else monitor.former_sprite or monitor.sprite,
        "value": monitor.saved_value,
        "visible": monitor.visible,
        **DEFAULT_LAYOUT,
        **({"mode": "list"} if monitor.is_of_a_list else SLIDER_DEFAULTS),
        **dict(monitor.layout),
    }
