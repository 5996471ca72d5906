"""A call finds one definition, whose parameters are saved once, under names that Scratch can store."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any

from vid2prog.program.block_reader import PARAMETER_LISTS, parameters_in, prototype_of
from vid2prog.program.saved import INHERITED_KEYS
from vid2prog.program.subset import slots, text
from vid2prog.program.subset.graph import Graph

CALL, DEFINITION, _PROTOTYPE = "procedures_call", "procedures_definition", "procedures_prototype"
# Scratch gives an input with one of these names a meaning of its own.
_SPECIAL_INPUTS = ("mutation", "custom_block", "BROADCAST_INPUT", "BROADCAST_OPTION")


class CustomBlocks:
    def __init__(self, graph: Graph) -> None:
        self._graph = graph
        self._called: set[str] = set()

    def departures_of_call(self, key: str) -> Iterator[str]:
        graph, call = self._graph, self._graph.blocks[key]
        label = _label(call)
        if not label or label in INHERITED_KEYS or text.fault(label):
            yield f"the custom block's label {text.shown(label)} in {graph.place(key)}"
        if call.get("fields") or not all(map(_is_plain_input, call.get("inputs", ()))):
            yield f"a field, or an input that is no argument, in {graph.place(key)}"
        # Scratch looks through all prototypes for the label, and throws at one that has none.
        if self._unlabelled:
            yield f"no label in {graph.place(self._unlabelled[0])}"
        if label and label not in self._called and (fault := self._fault(label)):
            yield f"the custom block {text.shown(label)} of {graph.owner}, {fault}"
        if label in self._definitions:
            ids, _, defaults = (parameters_in(self._prototypes[label], part) or [] for part in PARAMETER_LISTS)
            if any(slots.is_empty(call.get("inputs", {}).get(name, [])) for name in ids[len(defaults) :]):
                yield f"an empty argument without a default in {graph.place(key)}"

    def first_use(self, call: dict[str, Any]) -> str | None:
        """The id of the definition that a call runs, unless an earlier call has brought it up."""
        label = call["mutation"]["proccode"]
        if label in self._called:
            return None
        self._called.add(label)
        return self._definitions.get(label)

    def _fault(self, label: str) -> str | None:
        key, first = self._definitions.get(label), self._prototypes.get(label)
        if first is None:
            return None
        ids, names, defaults = lists = [parameters_in(first, part) for part in PARAMETER_LISTS]
        if ids is None or names is None or defaults is None:
            return "whose parameters are not saved as lists"
        if key is None:
            return None
        definition = self._graph.blocks[key]
        if not definition.get("topLevel"):
            return "whose definition is not at the top of a script"
        if definition.get("fields") or definition["inputs"].keys() != {"custom_block"}:
            return "whose definition has more than a prototype"
        own = prototype_of(definition, self._graph.blocks)["mutation"]
        if repr(lists) != repr([parameters_in(own, part) for part in PARAMETER_LISTS]):
            return "whose parameters are saved in two ways"
        return _parameter_fault(ids, names, defaults)

    @cached_property
    def _prototypes(self) -> dict[str | None, dict[str, Any]]:
        """The mutation of the first with each label, from which Scratch takes the parameters."""
        found = (block for block in reversed(self._graph.blocks.values()) if block["opcode"] == _PROTOTYPE)
        return {_label(block): block.get("mutation", {}) for block in found}

    @cached_property
    def _definitions(self) -> dict[str | None, str]:
        """The id of the first with each label, which is the one that runs."""
        blocks = self._graph.blocks
        found = (key for key in reversed(blocks) if blocks[key]["opcode"] == DEFINITION)
        return {_label(prototype_of(blocks[key], blocks)): key for key in found}

    @cached_property
    def _unlabelled(self) -> list[str]:
        blocks = self._graph.blocks
        prototypes = [key for key, block in blocks.items() if block["opcode"] == _PROTOTYPE and "mutation" not in block]
        definitions = [key for key, block in blocks.items() if block["opcode"] == DEFINITION]
        return prototypes + [key for key in definitions if not _has_prototype_or_nothing(blocks[key], blocks)]


def _label(block: dict[str, Any]) -> str | None:
    label: str | None = block.get("mutation", {}).get("proccode")
    return label


def _has_prototype_or_nothing(definition: dict[str, Any], blocks: dict[str, Any]) -> bool:
    has_nothing = slots.is_empty(definition.get("inputs", {}).get("custom_block", []))
    return has_nothing or prototype_of(definition, blocks).get("opcode") == _PROTOTYPE


def _is_plain_input(name: object) -> bool:
    return text.is_plain_key(name) and name not in _SPECIAL_INPUTS and not str(name).startswith("SUBSTACK")


def _parameter_fault(ids: list[Any], names: list[Any], defaults: list[Any]) -> str | None:
    if not all(map(_is_plain_input, ids)) or len(set(ids)) < len(ids) or len(names) < len(ids):
        return "whose parameters do not each have an id and a name"
    for name in names[: len(ids)]:
        # Of the inherited keys, only this one cannot be overwritten.
        if not isinstance(name, str) or name == "__proto__" or text.fault(name):
            return f"which has the parameter {text.shown(name)}"
    for default in defaults[: len(ids)]:
        if not isinstance(default, str | float | bool) or text.fault(default):
            return f"which has the default {text.shown(default)}"
    return None
