"""A block has the fields and inputs of its row in the table, and its fields hold options that the editor offers."""

from typing import Any

from vid2prog.program.block_reader import LITERALS
from vid2prog.program.blocks import TABLE
from vid2prog.program.saved import MESSAGE
from vid2prog.program.spec import BlockSpec, Slot
from vid2prog.program.subset import text

_TEXT = 10
# The blocks that stand for the value of their one field, each with that field.
_SHADOWS = {
    *((opcode, "TEXT" if opcode == "text" else "NUM") for opcode in LITERALS),
    ("colour_picker", "COLOUR"),
    *(slot.shadow for spec in TABLE.values() for slot in spec.slots if slot.shadow),
}


def fault(block: dict[str, Any]) -> str | None:
    """What is wrong with a block's fields, or with the names of its inputs."""
    fields, inputs = block.get("fields", {}), block.get("inputs", {})
    for name, entry in fields.items():
        if not (isinstance(entry, list) and entry and isinstance(entry[0], str)):
            return f"a field {name} that is not text"
        if found := text.fault(entry[0]):
            return found
    spec = TABLE.get(block["opcode"])
    if spec is None:
        return "a message" if "BROADCAST_INPUT" in inputs else None
    for slot in spec.slots:
        if slot.kind == "field" and slot.name not in fields:
            return f"no field {slot.name}"
        if slot.kind == "field" and not is_option(slot, fields[slot.name][0]):
            return f"the unknown option {text.shown(fields[slot.name][0])}"
        if _must_be_filled(spec, slot) and is_empty(inputs.get(slot.name, [])):
            return f"nothing for {slot.name}"
    for name in fields:
        if not ((known := spec.slot(name)) and known.kind == "field"):
            return f"the unknown field {text.shown(name)}"
    for name, entry in inputs.items():
        if not is_empty(entry) and not ((known := spec.slot(name)) and known.kind != "field"):
            return f"the unknown input {text.shown(name)}"
    return None


def is_empty(entry: list[Any]) -> bool:
    return entry[1:2] in ([], [None])


def _must_be_filled(spec: BlockSpec, slot: Slot) -> bool:
    """An empty input is JavaScript's `undefined`. Most blocks cast it, but menus and monitors do not."""
    is_stored = (
        slot.name in ("VALUE", "ITEM") and slot.kind == "value" and not spec.writes.isdisjoint(("variable", "list"))
    )
    return slot.kind == "menu" or is_stored


def is_option(slot: Slot, value: str) -> bool:
    """A field that names a thing of the project may hold any text, and so may a key's, which is only compared."""
    if slot.names or slot.name == "KEY_OPTION" or value in slot.options:
        return True
    # Projects that were made in Scratch 2 have in lower case what is now in capitals.
    if value.isascii() and value.islower() and value.upper() in slot.options:
        return True
    return slot.name == "STOP_OPTION" and value == "other scripts in stage"


def is_literal(block: dict[str, Any] | None) -> bool:
    return block is not None and block["opcode"] in LITERALS and not (block.get("next") or block.get("inputs"))


def as_primitive(shadow: dict[str, Any]) -> list[Any] | None:
    """A literal or a menu in the short form in which an input can hold it, or None if it is neither."""
    fields = shadow.get("fields", {})
    if len(fields) != 1 or shadow.get("inputs"):
        return None
    [(name, entry)] = fields.items()
    if not isinstance(entry, list):
        return None
    if (shadow["opcode"], name) == ("event_broadcast_menu", "BROADCAST_OPTION"):
        return [MESSAGE, *entry]
    return [_TEXT, *entry[:1]] if (shadow["opcode"], name) in _SHADOWS else None
