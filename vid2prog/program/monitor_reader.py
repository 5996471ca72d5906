"""Reads the monitors of a project.json."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Any

from vid2prog.program.model import DEFAULT_LAYOUT, SLIDER_DEFAULTS, Block, Monitor, Value
from vid2prog.program.saved import loaded_id
from vid2prog.program.scopes import Scope
from vid2prog.program.values import to_text

# The field that names what each of these monitors shows.
DATA_FIELDS = {"data_variable": "VARIABLE", "data_listcontents": "LIST"}
_NOT_LAYOUT = ("id", "opcode", "params", "spriteName", "value", "visible")


def saved_monitors(document: dict[str, Any]) -> list[dict[str, Any]]:
    listed = document.get("monitors")
    return [saved for saved in listed if isinstance(saved, dict)] if isinstance(listed, list) else []


def read_monitors(
    document: dict[str, Any], scopes: dict[str | None, Scope], listing: Sequence[str], shown: Collection[str]
) -> tuple[Monitor, ...]:
    """Reads the monitors whose sprite and variable can be found.

    `scopes` holds each sprite's variables under its name, and the stage's under None. `listing` is the sprites' names
    in the file's order, and `shown` the ids that a block shows.
    """
    found: dict[object, Monitor] = {}
    for saved in saved_monitors(document):
        monitor = _as_saved(saved)
        if monitor.reporter.opcode in DATA_FIELDS:
            key = loaded_id(str(saved.get("id")))
            if attached := _attached(monitor, key, scopes, listing, can_show=monitor.visible or key in shown):
                found[key] = attached
        elif monitor.sprite in scopes:
            found[monitor.reporter, monitor.sprite] = monitor
    return tuple(found.values())


def _as_saved(saved: dict[str, Any]) -> Monitor:
    params, owner, value = saved.get("params"), saved.get("spriteName"), saved.get("value", "")
    fields = tuple((key, _text(text)) for key, text in params.items()) if isinstance(params, dict) else ()
    # Scratch takes the first target of that name, which is the stage.
    sprite = _text(owner) if owner and owner != "Stage" else None
    monitor = Monitor(Block(str(saved.get("opcode")), (), fields), sprite, saved.get("visible") in (True, "true"))
    if monitor.is_of_a_list:
        items = tuple(map(_text, value)) if isinstance(value, list) else ()
        return replace(monitor, layout=_layout(saved, "list"), typed_value=items or None)
    is_fraction = isinstance(value, float) and not value.is_integer()
    return replace(
        monitor, value=_text(value), layout=_layout(saved, "default"), typed_value=value if is_fraction else None
    )


def _text(value: object) -> str:
    if isinstance(value, str | float | bool):
        return to_text(value)
    return "null" if value is None else "0"


def _layout(saved: dict[str, Any], usual_mode: str) -> tuple[tuple[str, Value], ...]:
    defaults = DEFAULT_LAYOUT | {"mode": usual_mode}
    if saved.get("mode") != "slider":
        defaults |= SLIDER_DEFAULTS
    settings = ((key, value) for key, value in saved.items() if isinstance(value, str | float | bool))
    return tuple(
        sorted((key, value) for key, value in settings if key not in _NOT_LAYOUT and defaults.get(key) != value)
    )


def _attached(
    monitor: Monitor, key: str, scopes: dict[str | None, Scope], listing: Sequence[str], *, can_show: bool
) -> Monitor | None:
    """The monitor of the variable or list with the id `key`, in the sprite where Scratch samples it."""
    field, is_list = DATA_FIELDS[monitor.reporter.opcode], monitor.is_of_a_list
    holders = {
        owner: variable
        for owner, scope in scopes.items()
        if (variable := scope.by_id.get(key)) and variable.is_list == is_list
    }
    if not holders:
        return None
    host, former = monitor.sprite, None
    if host not in holders and (None in holders or host is None or not can_show):
        host = next(iter(holders))
    elif host not in scopes:
        # It was hidden when its sprite got a new name. Showing it hands it to the sprite that is being edited.
        host, former = listing[0], host
    caption = dict(monitor.reporter.fields).get(field)
    variable = scopes[host].resolve(key, caption or "", is_list)
    if created := scopes[host].by_id.get(key):
        holders.setdefault(host, created)
    if caption == variable.label or (is_list and former is None):
        # Scratch brings the caption of a list up to date, if it finds the list's sprite.
        caption = None
    # In the order of their names, so that the order of the layers does not change the monitor.
    switches = tuple((owner, holders[owner].name) for owner in sorted(holders, key=lambda owner: owner or ""))
    is_plain = None in holders or switches == ((host, variable.name),)
    return replace(
        monitor,
        reporter=Block(monitor.reporter.opcode, (), ((field, variable.name),)),
        sprite=host,
        caption=caption,
        former_sprite=former,
        switched_by=None if is_plain else switches,
    )
