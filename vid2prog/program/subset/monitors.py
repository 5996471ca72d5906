"""A monitor that can show is saved as the editor saves it, and the blocks that show it name it by its id."""

import math
from collections import Counter
from collections.abc import Iterator
from typing import Any

from vid2prog.program import blocks
from vid2prog.program.block_reader import SHOWING
from vid2prog.program.blocks import TABLE
from vid2prog.program.model import MONITORED_BY_TARGET, SLIDER_DEFAULTS
from vid2prog.program.monitor_reader import DATA_FIELDS
from vid2prog.program.saved import loaded_id
from vid2prog.program.subset import data, slots, text
from vid2prog.program.subset.graph import Declaration, Graph, Reference

_SWITCHING = (*SHOWING, blocks.hide_variable.opcode, blocks.hide_list.opcode)
_SCALAR = (str, float, int, bool)


def departures(document: dict[str, Any], graphs: list[Graph]) -> Iterator[str]:
    monitors = document.get("monitors") or []
    if not isinstance(monitors, list) or not all(map(_is_labelled, monitors)):
        yield "a monitor without an id, an opcode, 'params' or 'visible'"
    switches = [(graph, each) for graph in graphs for each in _switches(graph)]
    shown = {each.key for graph, each in switches if graph.blocks[each.block]["opcode"] in SHOWING}
    keys = Counter(key for monitor in monitors for key in _keys(monitor))
    for monitor in monitors:
        if monitor["visible"] or loaded_id(monitor["id"]) in shown:
            place = f"the monitor {text.shown(monitor['id'])}"
            if any(keys[key] > 1 for key in _keys(monitor)):
                yield f"{place} twice"
            if fault := _look_fault(monitor) or _source_fault(monitor, graphs):
                yield f"{place}, {fault}"
    for graph, each in switches:
        is_stale = not data.in_scope(graph, graphs[0], each.key)
        if is_stale and (
            each.key in keys or data.by_name(graph, graphs[0], Declaration(each.field, each.name)) in keys
        ):
            yield f"an id that is not the variable's in {graph.place(each.block)}"


def _is_labelled(monitor: object) -> bool:
    return (
        isinstance(monitor, dict)
        and text.is_plain_key(monitor.get("id"))
        and text.is_plain_key(monitor.get("opcode"))
        and isinstance(monitor.get("visible"), bool)
        and isinstance(monitor.get("params"), dict)
        and all(isinstance(value, str) for value in monitor["params"].values())
    )


def _switches(graph: Graph) -> Iterator[Reference]:
    running = (each for each in graph.references if each.block in graph.running)
    return (each for each in running if graph.blocks[each.block]["opcode"] in _SWITCHING)


def _keys(monitor: dict[str, Any]) -> list[object]:
    """What Scratch, or the reader, tells it from other monitors by."""
    if monitor["opcode"] in DATA_FIELDS:
        return [loaded_id(monitor["id"])]
    content = (monitor["opcode"], repr(monitor.get("spriteName") or None), repr(monitor["params"]).lower())
    return [content] if monitor["opcode"] in MONITORED_BY_TARGET else [content, loaded_id(monitor["id"])]


def _look_fault(monitor: dict[str, Any]) -> str | None:
    is_list, value = monitor["opcode"] == "data_listcontents", monitor.get("value")
    modes = ["list"] if is_list else ["default", "large"]
    if monitor["opcode"] == "data_variable":
        modes.append("slider")
    if monitor.get("mode", "default") not in modes:
        return f"whose mode is {text.shown(monitor.get('mode'))}"
    if monitor.get("mode") == "slider":
        low, high, whole = (monitor.get(key, default) for key, default in SLIDER_DEFAULTS.items())
        if not (_is_number(low) and _is_number(high) and low <= high and isinstance(whole, bool)):
            return "whose slider has no range"
    # One that is shown from the start is sampled before anyone sees it.
    if value is None and monitor["visible"]:
        return None
    items = value if isinstance(value, list) else [value]
    if isinstance(value, list) != is_list or not all(isinstance(item, _SCALAR) for item in items):
        return "whose saved value is of the wrong kind"
    return None


def _is_number(value: Any) -> bool:
    return type(value) in (int, float) and math.isfinite(value)


def _source_fault(monitor: dict[str, Any], graphs: list[Graph]) -> str | None:
    """What is wrong with the reporter that the monitor shows, or with the target in which that runs."""
    spec, owner = TABLE.get(monitor["opcode"]), monitor.get("spriteName")
    if "targetId" in monitor or not (owner is None or isinstance(owner, str)):
        return "which names its sprite in an unknown way"
    if spec is None or spec.shape not in ("reporter", "boolean") or spec.writes - {"sample"}:
        return "which is not modelled"
    if any(slot.kind != "field" for slot in spec.slots) or monitor["params"].keys() != {s.name for s in spec.slots}:
        return "whose 'params' are not those of its reporter"
    if not all(slots.is_option(slot, monitor["params"][slot.name]) for slot in spec.slots):
        return "which has an unknown option"
    named = [graph for graph in graphs if graph.target["name"] == owner]
    if len(named) > 1:
        return "whose sprite has the name of the stage"
    host = named[0] if named else None
    if monitor["opcode"] in DATA_FIELDS:
        return _data_fault(monitor, host, graphs)
    if any(slot.names for slot in spec.slots) or any(loaded_id(monitor["id"]) in graph.declared for graph in graphs):
        return "which is not modelled"
    if monitor["opcode"] in MONITORED_BY_TARGET:
        return None if host else "whose sprite does not exist"
    return "whose sprite does not exist" if owner and host in (None, graphs[0]) else None


def _data_fault(monitor: dict[str, Any], host: Graph | None, graphs: list[Graph]) -> str | None:
    stage, key, field = graphs[0], loaded_id(monitor["id"]), DATA_FIELDS[monitor["opcode"]]
    holders = [graph for graph in graphs if key in graph.declared]
    if not holders or any(graph.declared[key].field != field for graph in holders):
        return "whose variable does not exist"
    if not monitor["params"][field] or text.fault(monitor["params"][field]):
        return "which has no plain caption"
    if stage in holders or not monitor.get("spriteName") or host is stage:
        is_global = holders == [stage] and not monitor.get("spriteName")
        return None if is_global else "which is both the stage's and a sprite's"
    if host is None:
        # It is handed to the sprite that is being edited when it is first shown, and a drag changes which that is.
        if monitor["visible"] or any(graph.can_be_dragged for graph in graphs[2:]):
            return "whose sprite does not exist"
        host = graphs[1]
    if host in holders:
        return None
    # Scratch goes on by the name, and creates a variable if it finds none.
    namesake = data.by_name(host, stage, Declaration(field, monitor["params"][field]))
    is_mentioned = any(each.key == key for each in host.references) or data.undeclared(host, stage)
    if namesake in stage.declared or is_mentioned or monitor.get("mode") == "slider":
        return "whose variable is another sprite's"
    return None
