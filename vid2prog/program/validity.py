"""What Scratch demands of a project.json before it opens it. We read far more than it does."""

import json
import math
import re
from collections.abc import Callable, Iterator, Mapping
from itertools import chain
from typing import Any, NamedTuple

from vid2prog.program import layout
from vid2prog.program.saved import INHERITED_KEYS, loaded_id, mentions

CORE_CATEGORIES = frozenset(
    {"argument", "colour", "control", "data", "event", "looks", "math", "motion"}
    | {"operator", "procedures", "sensing", "sound"}
)
_OWN_EXTENSIONS = frozenset(
    {"boost", "coreExample", "ev3", "gdxfor", "makeymakey", "microbit", "music", "pen", "text2speech", "translate"}
    | {"faceSensing", "videoSensing", "wedo2"}
)
LONGEST_COMMENT = 8000


class Demand(NamedTuple):
    wanted: str
    test: Callable[[Any], object]
    required: bool = False


Demands = Mapping[str, Demand]


def _of_type(wanted: str, *types: type) -> Demand:
    return Demand(wanted, lambda value: type(value) in types)


def _one_of(*options: str | bool | None) -> Demand:
    wanted = " or ".join(map(json.dumps, options))
    return Demand(wanted, lambda value: any(type(value) is type(option) and value == option for option in options))


def _matching(wanted: str, pattern: str) -> Demand:
    return Demand(wanted, lambda value: isinstance(value, str) and re.fullmatch(pattern, value, re.DOTALL))


def _whole(wanted: str, least: float = -math.inf, most: float = math.inf) -> Demand:
    return Demand(wanted, lambda n: _NUMBER.test(n) and (math.isinf(n) or n == int(n)) and least <= n <= most)


def _required(demand: Demand) -> Demand:
    return demand._replace(required=True)


_TEXT, _FLAG = _of_type("text", str), _of_type("true or false", bool)
_OBJECT, _LIST = _of_type("an object", dict), _of_type("a list", list)
_NUMBER = Demand("a number", lambda value: type(value) in (int, float) and value == value)
_LINK = _of_type("an id or null", str, type(None))
_WHOLE = _whole("a whole number")
_SWITCH = _one_of(True, False, "true", "false", "null", None)
_ASSET = {"name": _required(_TEXT), "assetId": _required(_matching("32 hexadecimal digits", "[0-9a-fA-F]{32}"))}

_DOCUMENT = {"meta": _required(_OBJECT)}
META = {
    "semver": _required(_matching('a version such as "3.0.0"', r"3\.[0-9]+\.[0-9]+")),
    "vm": _matching('a version such as "5.0.300"', r"[0-9]+\.[0-9]+\.[0-9]+(-.*)?"),
    **dict.fromkeys(("agent", "origin"), _TEXT),
}
_TARGET = {
    **dict.fromkeys(("variables", "blocks"), _required(_OBJECT)),
    **dict.fromkeys(("lists", "broadcasts", "comments"), _OBJECT),
    "costumes": Demand("a list of at least one", lambda value: _LIST.test(value) and value, required=True),
    "sounds": _required(_LIST),
    "currentCostume": _whole("a whole number from 0", 0),
    "volume": _NUMBER,
}
STAGE = {
    "isStage": _required(_one_of(True)),
    "name": _required(_one_of("Stage")),
    **_TARGET,
    **dict.fromkeys(("tempo", "videoTransparency"), _NUMBER),
    "videoState": _one_of("on", "off", "on-flipped"),
    "layerOrder": _whole("0", 0, 0),
}
SPRITE = {
    "isStage": _required(_one_of(False)),
    "name": Demand('text other than "_stage_"', lambda name: _TEXT.test(name) and name != "_stage_", required=True),
    **_TARGET,
    **dict.fromkeys(("x", "y", "size", "direction"), _NUMBER),
    **dict.fromkeys(("visible", "draggable"), _FLAG),
    "rotationStyle": _one_of("all around", "left-right", "don't rotate"),
    "layerOrder": _whole("a whole number from 1", 1),
}
COSTUME = {
    **_ASSET,
    "dataFormat": _required(_one_of("svg", "png", "jpg", "jpeg", "bmp", "gif")),
    "md5ext": _matching("the name of an asset's file", r"[0-9a-fA-F]{32}\.[a-zA-Z]+"),
    "bitmapResolution": _WHOLE,
    **dict.fromkeys(("rotationCenterX", "rotationCenterY"), _NUMBER),
}
SOUND = {
    **_ASSET,
    "dataFormat": _required(_one_of("wav", "wave", "mp3")),
    "md5ext": _required(_matching("the name of an asset's file", r"[0-9a-fA-F]{32}\.[a-zA-Z0-9]+")),
    **dict.fromkeys(("rate", "sampleCount"), _WHOLE),
}
COMMENT = {
    "text": _required(_matching(f"text of at most {LONGEST_COMMENT:,} characters", f".{{0,{LONGEST_COMMENT}}}")),
    "blockId": _LINK,
    "minimized": _FLAG,
    **dict.fromkeys(("x", "y"), _of_type("a number or null", int, float, type(None))),
    **dict.fromkeys(("width", "height"), _NUMBER),
}
BLOCK = {
    "opcode": _required(_TEXT),
    "comment": _TEXT,
    **dict.fromkeys(("inputs", "fields", "mutation"), _OBJECT),
    **dict.fromkeys(("next", "parent"), _LINK),
    **dict.fromkeys(("topLevel", "shadow"), _FLAG),
    **dict.fromkeys(("x", "y"), _NUMBER),
}
MUTATION = {
    "tagName": _one_of("mutation"),
    "children": _LIST,
    **dict.fromkeys(("proccode", "argumentids"), _TEXT),
    **dict.fromkeys(("warp", "hasnext"), _SWITCH),
}

_SCALAR = _of_type("text, a number, true or false", str, int, float, bool)
_TYPED = _of_type("text or a number", str, int, float)
_REFERENCE = (_required(_TEXT), _required(_TEXT), _NUMBER, _NUMBER)
# What follows the number that opens a literal, a variable or a list in an input.
_PRIMITIVES: dict[float, tuple[Demand, ...]] = {
    **dict.fromkeys((4, 5, 6, 7, 8, 10), (_TYPED,)),
    9: (_matching("a colour", "#[0-9a-fA-F]{6}"),),
    11: (_TEXT, _TEXT),
    **dict.fromkeys((12, 13), _REFERENCE),
}
_DECLARATIONS = {
    "variables": (_TEXT, _SCALAR, _one_of(True)),
    "lists": (_TEXT, Demand("a list", lambda items: _LIST.test(items) and all(map(_SCALAR.test, items)))),
}


def refusal_of(document: dict[str, Any], *, other_editors: bool = False) -> str | None:
    """Why Scratch does not open a project with this project.json, or None if it does.

    With `other_editors`, a project that uses another editor's extension only has to be well formed.
    """
    if fault := next(_faults_of_form(document), None):
        return fault
    if extension := _foreign_extension(document):
        return None if other_editors else f"it uses the extension {extension!r}, which Scratch does not have"
    targets = document["targets"]
    faults = chain(_id_faults(targets), _monitor_faults(document), layout.faults(layout.first_shown(targets)["blocks"]))
    return next(faults, None)


def is_foreign(opcode: str) -> bool:
    category, underscore, _ = opcode.partition("_")
    return bool(category and underscore) and category not in CORE_CATEGORIES and category not in _OWN_EXTENSIONS


def _foreign_extension(document: dict[str, Any]) -> str | None:
    """Scratch waits for ever for an extension that it does not have."""
    blocks = (block for target in document["targets"] for block in target["blocks"].values())
    monitors = document.get("monitors")
    entries = (*blocks, *(monitors if isinstance(monitors, list) else ()))
    opcodes = {str(entry.get("opcode")) for entry in entries if isinstance(entry, dict)}
    return min((o.partition("_")[0] for o in opcodes if is_foreign(o)), default=None)


def acceptable(demands: Demands, saved: Mapping[str, Any]) -> dict[str, Any]:
    """The entries that Scratch does not object to."""
    return {key: value for key, value in saved.items() if key not in demands or demands[key].test(value)}


def _faults_of_form(document: dict[str, Any]) -> Iterator[str]:
    """Only the first counts: each check may assume that those before it have passed."""
    yield from _unmet(_DOCUMENT, document, "project.json")
    yield from _unmet(META, document["meta"], "'meta'")
    targets = document["targets"]
    if not targets[0].get("isStage"):
        yield "the stage is not the first target"
    for place, target in enumerate(targets):
        owner = f"sprite {target.get('name')!r}" if place else "the stage"
        yield from _unmet(SPRITE if place else STAGE, target, owner)
        yield from _faults_within(target, owner)


def _unmet(demands: Demands, saved: object, what: str) -> Iterator[str]:
    if not isinstance(saved, dict):
        yield f"{what} is not an object"
        return
    for key, (wanted, test, required) in demands.items():
        if key not in saved:
            if required:
                yield f"{what} has no '{key}'"
        elif not test(saved[key]):
            shown = re.sub(r"\.0$", "", json.dumps(saved[key]))[:40]
            yield f"'{key}' of {what} should be {wanted}, not {shown}"


def _is_row(demands: tuple[Demand, ...], row: object) -> bool:
    return (
        isinstance(row, list)
        and sum(demand.required for demand in demands) <= len(row) <= len(demands)
        and all(demand.test(item) for demand, item in zip(demands, row, strict=False))
    )


def _is_primitive(saved: object) -> bool:
    is_numbered = isinstance(saved, list) and saved and _NUMBER.test(saved[0]) and saved[0] in _PRIMITIVES
    return bool(is_numbered) and isinstance(saved, list) and _is_row(_PRIMITIVES[saved[0]], saved[1:])


def _is_input(saved: object) -> bool:
    return (
        isinstance(saved, list)
        and all(_NUMBER.test(kind) and kind in (1, 2, 3) for kind in saved[:1])
        and all(_LINK.test(part) or _is_primitive(part) for part in saved[1:])
    )


def _faults_within(target: dict[str, Any], owner: str) -> Iterator[str]:
    for noun, demands in (("costume", COSTUME), ("sound", SOUND)):
        seen = set()
        for asset in target[f"{noun}s"]:
            yield from _unmet(demands, asset, f"a {noun} of {owner}")
            if (text := json.dumps(asset, sort_keys=True)) in seen:
                yield f"{owner} has the {noun} {asset['name']!r} twice"
            seen.add(text)
    for section, row in _DECLARATIONS.items():
        for entry in target.get(section, {}).values():
            if not _is_row(row, entry):
                yield f"{owner} has {json.dumps(entry)[:40]} among its '{section}'"
    if not all(map(_TEXT.test, target.get("broadcasts", {}).values())):
        yield f"a message of {owner} is not text"
    for comment in target.get("comments", {}).values():
        yield from _unmet(COMMENT, comment, f"a comment of {owner}")
    for key, block in target["blocks"].items():
        if not (_is_primitive(block) and _PRIMITIVES[block[0]] is _REFERENCE):
            what = f"block {key!r} of {owner}"
            yield from _unmet(BLOCK, block, what)
            if "mutation" in block:
                yield from _unmet(MUTATION, block["mutation"], f"the mutation of {what}")
            for name, entry in block.get("inputs", {}).items():
                if not _is_input(entry):
                    yield f"input {name} of {what} is not in Scratch's form: {json.dumps(entry)[:40]}"


def _id_faults(targets: list[dict[str, Any]]) -> Iterator[str]:
    """Scratch gathers blocks, and the mentions of each id, in plain objects, which have these keys already."""
    for target in targets:
        if isinstance(target["blocks"].get("__proto__"), dict):
            yield "a block has the id '__proto__'"
        for block in target["blocks"].values():
            for _, (_, key, *_) in mentions(block):
                if isinstance(key, str) and key in INHERITED_KEYS:
                    yield f"a block mentions the id {key!r}"


def _monitor_faults(document: dict[str, Any]) -> Iterator[str]:
    monitors = document.get("monitors")
    if monitors == {} or (monitors and not isinstance(monitors, list)):
        yield "'monitors' should be a list"
    for monitor in monitors or ():
        if not isinstance(monitor, dict) or not isinstance(monitor.get("opcode"), str):
            yield "a monitor has no 'opcode'"
        params = monitor.get("params")
        named = params if isinstance(params, dict) else {}
        if monitor["opcode"] == "data_variable" and "VARIABLE" not in named:
            yield "a variable's monitor has no 'VARIABLE' among its 'params'"
        lacks_name = monitor["opcode"] == "data_listcontents" and "LIST" not in named
        if lacks_name and not _is_named_on_loading(monitor, document["targets"]):
            yield "a list's monitor has no 'LIST' among its 'params'"


def _is_named_on_loading(monitor: dict[str, Any], targets: list[dict[str, Any]]) -> bool:
    """Scratch fills in the name of a list that it finds."""
    if not isinstance(monitor.get("params"), dict | list):
        return False
    owner = next((target for target in targets if target["name"] == monitor.get("spriteName")), targets[0])
    sections = ("variables", "lists", "broadcasts")
    return any(monitor.get("id") == loaded_id(key) for section in sections for key in owner.get(section, ()))
