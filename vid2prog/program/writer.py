"""Writes .sb3 files. The same project always gives the same bytes, in a form that Scratch opens."""

import hashlib
import io
import json
import math
import re
import zipfile
from functools import lru_cache
from typing import Any

from vid2prog.errors import UnusableInputError
from vid2prog.files import PathLike, write_atomically
from vid2prog.program import validity
from vid2prog.program.block_writer import BlockWriter, data_id
from vid2prog.program.model import Asset, Costume, Project, Sound, Target
from vid2prog.program.monitor_writer import write_monitors
from vid2prog.program.saved import restored
from vid2prog.program.tree import blocks_of

# Scratch does not need these, but the editor always writes them, and other tools count on that.
STAGE_DEFAULTS = {"videoTransparency": 50, "videoState": "on", "textToSpeechLanguage": None}
_TEXT_OR_INFINITY = re.compile(r'("[^"\\]*(?:\\.[^"\\]*)*")|Infinity')
_ALREADY_PLAIN = frozenset({str, int, bool, type(None)})


def save(project: Project, path: PathLike) -> None:
    """Writes the project atomically. Raises UnusableInputError for one that no file could make Scratch open.

    Blocks of another editor's extensions are kept, although only that editor opens them.
    """
    document = document_of(project)
    if fault := validity.refusal_of(document, other_editors=True):
        raise UnusableInputError(f"{path}: not written, since Scratch would not open it: {fault}")
    write_atomically(path, zipped(document, assets_of(project)))


def dumps(project: Project, *, compressed: bool = True) -> bytes:
    """The bytes of the project's .sb3."""
    return zipped(document_of(project), assets_of(project), compressed=compressed)


def document_of(project: Project) -> dict[str, Any]:
    """The content of its project.json."""
    return dict(_plain(_document(project)))


def assets_of(project: Project) -> dict[str, bytes]:
    """The other files of its .sb3, by name."""
    files: dict[str, bytes] = {}
    for target in project.targets:
        files.update({_file_name(a): a.data for a in (*target.costumes, *target.sounds) if a.data is not None})
    return files | dict(project.attachments) | files


def zipped(document: dict[str, Any], assets: dict[str, bytes], *, compressed: bool = True) -> bytes:
    text = json.dumps(document, separators=(",", ":"), check_circular=False)
    if "Infinity" in text:
        text = _TEXT_OR_INFINITY.sub(lambda match: match[1] or "1e999", text)
    main = {"project.json": text.encode()}
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, data in (main | assets | main).items():
            archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED if compressed else zipfile.ZIP_STORED, 1)
    return buffer.getvalue()


def _plain(value: Any) -> Any:
    """Whole numbers lose their point, and NaN, which JSON lacks, becomes text that Scratch casts alike."""
    if isinstance(value, dict):
        return {key: item if type(item) in _ALREADY_PLAIN else _plain(item) for key, item in value.items()}
    if isinstance(value, (list, tuple)):
        return [item if type(item) in _ALREADY_PLAIN else _plain(item) for item in value]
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
    targets[0] |= {key: value for key, value in STAGE_DEFAULTS.items() if key not in targets[0]}
    places = {sprite.name: place for place, sprite in enumerate(project.listed)}
    targets[1:] = sorted(targets[1:], key=lambda saved: places[saved["name"]])
    rest = restored(project.extra)
    used = {block.opcode.partition("_")[0] for block in blocks_of(project) if "_" in block.opcode}
    used -= validity.CORE_CATEGORIES
    listed = rest["extensions"] if isinstance(rest.get("extensions"), list) else []
    meta = validity.acceptable(validity.META, rest["meta"]) if isinstance(rest.get("meta"), dict) else {}
    return {
        "targets": targets,
        "monitors": write_monitors(project),
        **rest,
        "extensions": sorted(used.union(map(str, listed))),
        "meta": {"semver": "3.0.0", "vm": "5.0.300", "agent": "vid2prog", **meta},
    }


def _target(project: Project, target: Target, layer: int, messages: dict[str, str]) -> dict[str, Any]:
    graph = BlockWriter(project, target, messages).write()
    name = target.name if layer else "Stage"
    saved: dict[str, Any] = {"isStage": layer == 0, "name": name, "variables": {}, "lists": {}, "broadcasts": {}}
    for variable in target.variables:
        label, key = data_id(project, target, variable.name, variable.is_list)
        saved["lists" if variable.is_list else "variables"][key] = [label, variable.value, *[True] * variable.cloud]
    kept = validity.acceptable(validity.SPRITE if layer else validity.STAGE, restored(target.extra))
    saved |= {"blocks": graph, "comments": {}, **kept}
    _attach_comments(saved)
    saved |= {
        "currentCostume": target.costume,
        "costumes": _distinct([_costume(costume) for costume in target.costumes]),
        "sounds": _distinct([_sound(sound) for sound in target.sounds]),
        "volume": target.volume,
        "layerOrder": layer,
    }
    if layer:
        saved |= {key: getattr(target, key) for key in ("visible", "x", "y", "size", "direction", "draggable")}
        saved["rotationStyle"] = target.rotation_style
    return saved


def _attach_comments(saved: dict[str, Any]) -> None:
    comments = saved["comments"] = {
        key: validity.acceptable(validity.COMMENT, comment)
        | {"text": str(comment.get("text", ""))[: validity.LONGEST_COMMENT]}
        for key, comment in saved["comments"].items()
        if isinstance(comment, dict)
    }
    owners = {str(block.pop("comment")): key for key, block in saved["blocks"].items() if "comment" in block}
    for key, comment in comments.items():
        comment["blockId"] = owners.get(key)
        if key in owners:
            saved["blocks"][owners[key]]["comment"] = key


def _file_name(asset: Asset) -> str:
    return _acceptable_name(asset.asset_id, asset.format, isinstance(asset, Costume))


@lru_cache(1024)
def _acceptable_name(stem: str, kind: str, is_costume: bool) -> str:
    if not validity.COSTUME["assetId"].test(stem):
        stem = hashlib.md5(stem.encode(errors="replace"), usedforsecurity=False).hexdigest()
    # A browser tells one bitmap format from another by the content, and likewise sounds.
    demands, otherwise = (validity.COSTUME, "png") if is_costume else (validity.SOUND, "wav")
    return f"{stem}.{kind if demands['dataFormat'].test(kind) else otherwise}"


def _asset(asset: Asset) -> dict[str, Any]:
    stem, _, kind = (file := _file_name(asset)).partition(".")
    return restored(asset.extra) | {"name": asset.name, "assetId": stem, "md5ext": file, "dataFormat": kind}


def _costume(costume: Costume) -> dict[str, Any]:
    center = dict(zip(("rotationCenterX", "rotationCenterY"), costume.center or (), strict=False))
    # Every resolution but 1 counts as 2.
    resolution = costume.resolution if float(costume.resolution).is_integer() else 2
    return _asset(costume) | {"bitmapResolution": resolution} | center


def _sound(sound: Sound) -> dict[str, Any]:
    return {"format": ""} | _asset(sound) | {"rate": round(sound.rate), "sampleCount": round(sound.samples)}


def _distinct(assets: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """Scratch refuses a list with two equal entries, and ignores the key that tells them apart here."""
    if len({asset["name"] for asset in assets}) == len(assets):
        return assets
    seen: set[str] = set()
    for place, asset in enumerate(assets):
        while (text := json.dumps(asset, sort_keys=True)) in seen:
            asset["copy"] = f"{asset.get('copy', '')}{place}"
        seen.add(text)
    return assets
