"""Prints projects in the scratchblocks notation."""

import re
from collections.abc import Iterator

from vid2prog.files import printable
from vid2prog.program.blocks import TABLE
from vid2prog.program.model import Block, Input, Project, Stack, Target
from vid2prog.program.spec import Slot
from vid2prog.program.tree import parameter_names
from vid2prog.program.values import to_text

_MENU_WORDS = {"_mouse_": "mouse-pointer", "_random_": "random position", "_myself_": "myself", "_edge_": "edge"}
_MENU_WORDS["_stage_"] = "Stage"
_BARE_NAMES = {
    "data_variable": "{}",
    "data_listcontents": "{} :: list",
    "argument_reporter_string_number": "{} :: custom",
    "argument_reporter_boolean": "{} :: custom",
}
_NUMBER = re.compile(r"-?[0-9.]+(e[+-]?[0-9]+)?")
SAVED_STATE = ("x", "y", "direction", "size", "visible", "rotation_style", "draggable", "volume", "costume")


def scratchblocks(project: Project) -> str:
    """The scripts of every target, with its saved state in comments. Control characters are escaped."""
    parts = []
    for target in project.targets:
        heading = "\n".join(f"// {printable(line)}" for line in _heading(project, target))
        if target is not project.stage or target.scripts or heading != f"// {target.name}":
            parts.append("\n".join(filter(None, (heading, "\n\n".join(map(script_text, target.scripts))))))
    return "\n\n".join(parts) + "\n"


def script_text(script: Stack) -> str:
    return "\n".join(printable(line) for line in _lines(script, ""))


def _heading(project: Project, target: Target) -> Iterator[str]:
    plain = Target("")
    state = [
        f"{key.replace('_', ' ')} {to_text(float(value + 1) if key == 'costume' else value)}"
        for key in SAVED_STATE
        if (value := getattr(target, key)) != getattr(plain, key)
    ]
    if target is project.stage and project.tempo != Project(plain).tempo:
        state.append(f"tempo {to_text(project.tempo)}")
    yield f"{target.name}: {', '.join(state)}" if state else target.name
    for variable in target.variables:
        saved = variable.value
        shown = f"[{', '.join(map(to_text, saved))}]" if isinstance(saved, tuple) else to_text(saved)
        yield f"{variable.name} = {shown}"
    for monitor in project.monitors:
        if monitor.visible and monitor.sprite == (None if target is project.stage else target.name):
            yield f"shows {_input(monitor.reporter, None)}"


def _lines(stack: Stack, indent: str) -> Iterator[str]:
    for block in stack:
        spec = TABLE.get(block.opcode)
        loose = spec is not None and spec.shape in ("reporter", "boolean")
        yield indent + (_input(block, None) if loose else _label(block))
        if spec:
            bodies = [slot.name for slot in spec.slots if slot.kind == "stack"]
        else:
            bodies = [name for name, value in block.inputs if isinstance(value, tuple)]
        for i, name in enumerate(bodies):
            if i:
                yield indent + "else"
            yield from _lines(block.body(name), indent + "  ")
        if bodies:
            yield indent + "end"


def _label(block: Block) -> str:
    spec = TABLE.get(block.opcode)
    if spec is None:
        inputs = [_input(value, None) for _, value in block.inputs if not isinstance(value, tuple)]
        return " ".join([_escaped(block.opcode), *(f"[{_escaped(v)} v]" for _, v in block.fields), *inputs, ":: grey"])
    if block.opcode.startswith("procedures_"):
        return _custom_label(block)
    if block.opcode in _BARE_NAMES:
        return _BARE_NAMES[block.opcode].format(_escaped(block.option(spec.slots[0].name)))
    parts = {
        slot.name: f"[{_escaped(block.option(slot.name))} v]"
        if slot.kind == "field"
        else _input(block.input(slot.name), slot)
        for slot in spec.slots
        if slot.kind != "stack"
    }
    return spec.text.format_map(parts)


def _custom_label(block: Block) -> str:
    is_call, names = block.opcode == "procedures_call", parameter_names(block)
    pieces = re.split("(%[snb])", block.option("PROCCODE"))
    pieces[::2] = map(_escaped, pieces[::2])
    for place, kind in enumerate(pieces[1::2]):
        if is_call:
            part = _input(block.input(str(place)), Slot("", "boolean" if kind == "%b" else "value"))
        else:
            part = ("<{}>" if kind == "%b" else "({})").format(_escaped("".join(names[place : place + 1])))
        pieces[2 * place + 1] = part
    if is_call:
        return "".join(pieces) + " :: custom"
    return "define " + "".join(pieces) + (" // without screen refresh" if block.option("WARP") == "true" else "")


def _input(value: Input | None, slot: Slot | None) -> str:
    if isinstance(value, Block):
        spec = TABLE.get(value.opcode)
        return f"<{_label(value)}>" if spec and spec.shape == "boolean" else f"({_label(value)})"
    if value is None or isinstance(value, tuple):
        return "<>" if slot and slot.kind == "boolean" else "()"
    text = to_text(value)
    if slot and slot.kind == "menu":
        return f"({_escaped(_MENU_WORDS.get(text, text))} v)"
    return f"({text})" if _NUMBER.fullmatch(text) else f"[{_escaped(text)}]"


def _escaped(text: str) -> str:
    return re.sub(r"([\\\[\]()<>]|:(?=:)|/(?=/))", r"\\\1", text)
