"""Turns a target's saved graph of blocks into trees."""

import json
import sys
from dataclasses import dataclass, field
from typing import Any

from vid2prog import limits
from vid2prog.errors import LimitError, UnusableInputError
from vid2prog.program import blocks
from vid2prog.program.blocks import TABLE
from vid2prog.program.literals import literal
from vid2prog.program.model import Block, Input, Stack
from vid2prog.program.saved import LIST, MESSAGE, VARIABLE, entries, expect, leftovers, loaded_id, optional
from vid2prog.program.scopes import Scope
from vid2prog.program.values import to_text

_KNOWN = ("opcode", "next", "parent", "inputs", "fields", "shadow", "topLevel", "mutation")
LITERALS = ("text", "math_number", "math_integer", "math_whole_number", "math_positive_number", "math_angle")
PARAMETER_LISTS = ("argumentids", "argumentnames", "argumentdefaults")
SHOWING = (blocks.show_variable.opcode, blocks.show_list.opcode)


@dataclass
class Findings:
    """What reading has come across so far, in all targets."""

    reused_blocks: int = 0
    # The ids of the variables and lists that a block shows.
    shown: set[str] = field(default_factory=set)


class BlockReader:
    def __init__(self, saved: dict[str, Any], scope: Scope, findings: Findings) -> None:
        self.graph = dict(entries(saved, "blocks"))
        self.scope = scope
        self.messages = (scope.outer or scope).messages
        self.findings = findings
        self.open: set[str] = set()
        self.visited: set[str] = set()
        self.prototypes: dict[str, dict[str, Any]] = {}

    def scripts(self) -> tuple[Stack, ...]:
        for saved in self.graph.values():
            if isinstance(saved, dict) and saved.get("opcode") == "procedures_prototype":
                mutation = optional(saved, "mutation", dict[str, Any]())
                self.prototypes.setdefault(_label(mutation), mutation)
        found: list[Stack] = []
        # Without the flag, a script begins at a block that nothing links to.
        flagged = all(
            isinstance(saved, list) or "topLevel" in expect(saved, dict, "a block") for saved in self.graph.values()
        )
        linked = set() if flagged else {link for saved in self.graph.values() for link in links_of(saved)}
        for key, saved in self.graph.items():
            if isinstance(saved, list):
                if isinstance(loose := self._primitive(saved), Block):
                    place = json.dumps(dict(zip("xy", saved[3:], strict=False)))
                    found.append((Block(loose.opcode, loose.inputs, loose.fields, extra=place),))
            elif expect(saved, dict, "a block").get("topLevel", key not in linked) and not _is_stray_menu(saved):
                found.append(self._stack(key, 0))
        return tuple(found)

    def _stack(self, key: object, depth: int) -> Stack:
        stack, keys = [], []
        while key is not None:
            key = expect(key, str, "a block's id")
            if self._leads_nowhere(key):
                break
            saved = self._enter(key, depth)
            keys.append(key)
            stack.append(self._block(saved, depth))
            key = saved.get("next")
        self.open.difference_update(keys)
        return tuple(stack)

    def _leads_nowhere(self, key: str) -> bool:
        """A loose variable is saved as a list, and Scratch gives it a new id."""
        return key not in self.graph or isinstance(self.graph[key], list)

    def _enter(self, key: str, depth: int) -> dict[str, Any]:
        if key in self.open:
            raise UnusableInputError("its blocks form a cycle")
        if depth > limits.NESTING:
            raise LimitError(f"blocks are nested deeper than the limit of {limits.NESTING}")
        if depth == limits.NESTING // 5:
            # Walks of the tree recurse, at up to a dozen Python frames a level.
            sys.setrecursionlimit(max(sys.getrecursionlimit(), 1000 + 20 * limits.NESTING))
        self.findings.reused_blocks += key in self.visited
        if self.findings.reused_blocks > limits.REUSED_BLOCKS:
            raise LimitError(f"more than the limit of {limits.REUSED_BLOCKS:,} blocks that stand in two places")
        self.open.add(key)
        self.visited.add(key)
        return expect(self.graph[key], dict, "a block")

    def _block(self, saved: dict[str, Any], depth: int) -> Block:
        opcode = expect(saved.get("opcode"), str, "a block's opcode")
        extra = leftovers(saved, _KNOWN)
        if opcode == "procedures_definition":
            return self._definition(saved, extra)
        inputs = tuple(
            (name, value)
            for name, entry in entries(saved, "inputs")
            if (value := self._input(name, entry, depth + 1, opcode in TABLE)) is not None and value != ()
        )
        if opcode == "procedures_call":
            return self._call(saved, inputs, extra)
        fields = _fields(saved)
        named = {name: self._field(name, *entry) for name, entry in fields.items()}
        if opcode in SHOWING:
            self.findings.shown.update(loaded_id(key) for _, key in fields.values() if isinstance(key, str))
        if spec := TABLE.get(opcode):
            wanted = [slot.name for slot in spec.slots if slot.kind == "field"]
            kinds = {slot.name: slot.kind for slot in spec.slots}
            if named.keys() == set(wanted) and all(kinds.get(name, "field") != "field" for name, _ in inputs):
                return Block(opcode, inputs, tuple((name, named[name]) for name in wanted), extra=extra)
            return Block(opcode, inputs, tuple(named.items()), extra=extra)
        foreign = {key: saved[key] for key in ("mutation", "shadow") if saved.get(key)}
        return Block(opcode, inputs, tuple(named.items()), json.dumps(foreign) if foreign else "", extra)

    def _field(self, name: str, value: object, key: object) -> str:
        if name in ("VARIABLE", "LIST"):
            return self.scope.resolve(key, _text(value), name == "LIST").name
        return _text(value)

    def _input(self, name: str, entry: object, depth: int, known: bool) -> Input | None:
        parts = expect(entry, list, f"input {name}")
        content = parts[1] if len(parts) > 1 else None
        if content is None:
            return None
        if name.startswith("SUBSTACK"):
            # A literal or a variable in place of a body does nothing.
            return () if isinstance(content, list) or self._is_literal(content) else self._stack(content, depth)
        return self._primitive(content) if isinstance(content, list) else self._reporter(content, depth, known)

    def _is_literal(self, key: object) -> bool:
        saved = self.graph.get(key) if isinstance(key, str) else None
        return (
            isinstance(saved, dict) and saved.get("opcode") in LITERALS and not (saved.get("next") or links_of(saved))
        )

    def _reporter(self, key: object, depth: int, known: bool) -> Input | None:
        key = expect(key, str, "a block's id")
        if self._leads_nowhere(key):
            return None
        saved = expect(self.graph[key], dict, "a block")
        opcode, fields = expect(saved.get("opcode"), str, "a block's opcode"), _fields(saved)
        if known and saved.get("shadow") and opcode not in TABLE and len(fields) == 1 and not saved.get("inputs"):
            [(name, (value, reference))] = fields.items()
            if name == "BROADCAST_OPTION":
                return self._primitive([MESSAGE, value, reference])
            return _literal(value)
        block = self._block(self._enter(key, depth), depth)
        self.open.remove(key)
        return block

    def _primitive(self, saved: list[Any]) -> Input | None:
        kind, value, key, *_ = [*saved, None, None, None]
        if kind in (VARIABLE, LIST):
            name = self.scope.resolve(key, _text(value), kind == LIST).name
            return blocks.list_contents(name) if kind == LIST else blocks.variable(name)
        if kind == MESSAGE:
            # Scratch sends what the id is declared as, and nothing for an id that is not declared.
            return self.messages.get(loaded_id(_text(key)), "") if key else _text(value)
        if kind not in range(4, 11):
            raise UnusableInputError(f"an input of the unknown kind {json.dumps(kind)[:20]}")
        return None if value is None else _literal(value)

    def _definition(self, saved: dict[str, Any], extra: str) -> Block:
        mutation = optional(prototype_of(saved, self.graph), "mutation", dict[str, Any]())
        ids, names, defaults = (parameters_in(mutation, part) or [] for part in PARAMETER_LISTS)
        warp = "true" if mutation.get("warp") in (True, "true") else "false"
        parameters = ((str(place), _text(name)) for place, name in enumerate(names[: len(ids)]))
        inputs = tuple((str(i), _literal(d)) for i, d in enumerate(defaults[: len(ids)]) if d is not None)
        fields = (("PROCCODE", _label(mutation)), ("WARP", warp), *parameters)
        return Block("procedures_definition", inputs, fields, extra=extra)

    def _call(self, saved: dict[str, Any], inputs: tuple[tuple[str, Input], ...], extra: str) -> Block:
        """Keys each input by the place of its parameter. One that matches none is still evaluated."""
        mutation = optional(saved, "mutation", dict[str, Any]())
        label = _label(mutation)
        ids = parameters_in(self.prototypes.get(label, mutation), "argumentids") or []
        placed = tuple((str(ids.index(k)) if k in ids else f"unused{i}", v) for i, (k, v) in enumerate(inputs))
        return Block("procedures_call", placed, (("PROCCODE", label),), extra=extra)


def prototype_of(definition: dict[str, Any], graph: dict[str, Any]) -> dict[str, Any]:
    """The block that holds a definition's label and parameters, or nothing."""
    link = optional(definition, "inputs", dict[str, Any]()).get("custom_block")
    prototype = graph.get(str(link[1])) if isinstance(link, list) and len(link) > 1 else None
    return prototype if isinstance(prototype, dict) else {}


def parameters_in(mutation: dict[str, Any], key: str) -> list[Any] | None:
    """One of PARAMETER_LISTS, each of which is saved as JSON within the JSON. None if Scratch could not parse it."""
    try:
        parsed = json.loads(mutation[key], parse_int=float, parse_constant=_not_json)
    except (KeyError, TypeError, ValueError, RecursionError):
        return None
    return parsed if isinstance(parsed, list) else None


def _is_stray_menu(saved: dict[str, Any]) -> bool:
    return bool(saved.get("shadow")) and saved.get("opcode") not in TABLE


def _not_json(word: str) -> float:
    raise ValueError(f"{word} is not JSON")


def _label(mutation: dict[str, Any]) -> str:
    return _text(mutation.get("proccode"))


def _fields(saved: dict[str, Any]) -> dict[str, tuple[object, object]]:
    """The value and the id of each field. Scratch skips one that is not saved as a list."""
    listed = ((name, [*entry, None, None]) for name, entry in entries(saved, "fields") if isinstance(entry, list))
    return {name: (entry[0], entry[1]) for name, entry in listed}


def links_of(saved: Any) -> list[str]:
    if not isinstance(saved, dict):
        return []
    inputs = [part for _, entry in entries(saved, "inputs") for part in expect(entry, list, "an input")]
    return [link for link in (saved.get("next"), *inputs) if isinstance(link, str)]


def _literal(value: object) -> Input:
    return literal(value) if isinstance(value, bool | float) else _text(value)


def _text(value: object) -> str:
    """Scratch opens a field whatever it holds."""
    if isinstance(value, str | float | bool):
        return to_text(value)
    return "" if value is None else json.dumps(value)
