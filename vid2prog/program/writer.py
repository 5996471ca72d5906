"""Writes .sb3 files. The same project always gives the same bytes."""

import io
import json
import math
import re
import zipfile
from typing import Any

from vid2prog.files import PathLike, write_atomically
from vid2prog.program.block_writer import BlockWriter, data_id, identifier
from vid2prog.program.model import DEFAULT_LAYOUT, Asset, Costume, Monitor, Project, Target
from vid2prog.program.saved import restored
from vid2prog.program.tree import blocks_of, data_named

_CORE = {"argument", "colour", "control", "data", "event", "looks", "math", "motion"}
_CORE |= {"operator", "procedures", "sensing", "sound"}
_TEXT_OR_INFINITY = re.compile(r'("[^"\\]*(?:\\.[^"\\]*)*")|Infinity')


def save(project: Project, path: PathLike) -> None:
    """Writes the project atomically."""
    write_atomically(path, dumps(project))


def dumps(project: Project) -> bytes:
    """The bytes of the project's .sb3."""
    text = json.dumps(_plain(_document(project)), separators=(",", ":"))
    if "Infinity" in text:
        text = _TEXT_OR_INFINITY.sub(lambda match: match[1] or "1e999", text)
    files = {"project.json": text.encode()}
    for target in project.targets:
        files.update({_file_name(a): a.data for a in (*target.costumes, *target.sounds) if a.data is not None})
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, data in (files | dict(project.attachments) | files).items():
            archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED, 1)
    return buffer.getvalue()


def _plain(value: Any) -> Any:
    """Whole numbers lose their point, and NaN, which JSON lacks, becomes text that Scratch casts alike."""
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, float):
        if math.isnan(value):
            return "NaN"
        if value.is_integer() and abs(value) < 2**53 and repr(value) != "-0.0":
            return int(value)
    return value


def _document(project: Project) -> dict[str, Any]:
    messages: dict[str, str] = {}
    targets = [_target(project, target, layer, messages) for layer, target in enumerate(project.targets)]
    targets[0].update(broadcasts=messages, tempo=project.tempo)
    places = {sprite.name: place for place, sprite in enumerate(project.listed)}
    targets[1:] = sorted(targets[1:], key=lambda saved: places[saved["name"]])
    rest = restored(project.extra)
    used = {block.opcode.partition("_")[0] for block in blocks_of(project) if "_" in block.opcode} - _CORE
    listed = rest["extensions"] if isinstance(rest.get("extensions"), list) else []
    meta = rest["meta"] if isinstance(rest.get("meta"), dict) else {}
    return {
        "targets": targets,
        "monitors": [_monitor(project, monitor) for monitor in project.monitors],
        **rest,
        "extensions": sorted(used.union(map(str, listed))),
        "meta": {"semver": "3.0.0", "vm": "5.0.300", "agent": "vid2prog", **meta},
    }


def _target(project: Project, target: Target, layer: int, messages: dict[str, str]) -> dict[str, Any]:
    graph = BlockWriter(project, target, messages).write()
    saved: dict[str, Any] = {"isStage": layer == 0, "name": target.name, "variables": {}, "lists": {}, "broadcasts": {}}
    for variable in target.variables:
        label, key = data_id(project, target, variable.name, variable.is_list)
        saved["lists" if variable.is_list else "variables"][key] = [label, variable.value, *[True] * variable.cloud]
    saved |= {"blocks": graph, "comments": {}, **restored(target.extra)}
    _attach_comments(saved)
    saved |= {
        "currentCostume": target.costume,
        "costumes": [_costume(costume) for costume in target.costumes],
        "sounds": [_asset(s) | {"rate": s.rate, "sampleCount": s.samples} for s in target.sounds],
        "volume": target.volume,
        "layerOrder": layer,
    }
    if layer:
        saved |= {key: getattr(target, key) for key in ("visible", "x", "y", "size", "direction", "draggable")}
        saved["rotationStyle"] = target.rotation_style
    return saved


def _attach_comments(saved: dict[str, Any]) -> None:
    comments = saved["comments"] = saved["comments"] if isinstance(saved["comments"], dict) else {}
    owners = {str(block.pop("comment")): key for key, block in saved["blocks"].items() if "comment" in block}
    for key, comment in comments.items():
        if isinstance(comment, dict):
            comment["blockId"] = owners.get(key)
            if key in owners:
                saved["blocks"][owners[key]]["comment"] = key


def _file_name(asset: Asset) -> str:
    return f"{asset.asset_id}.{asset.format}"


def _asset(asset: Asset) -> dict[str, Any]:
    names = {"name": asset.name, "assetId": asset.asset_id, "md5ext": _file_name(asset), "dataFormat": asset.format}
    return restored(asset.extra) | names


def _costume(costume: Costume) -> dict[str, Any]:
    center = dict(zip(("rotationCenterX", "rotationCenterY"), costume.center or (), strict=False))
    return _asset(costume) | {"bitmapResolution": costume.resolution} | center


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
