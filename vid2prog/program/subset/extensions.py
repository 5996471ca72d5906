"""An extension acts by being loaded, so one that is not modelled must have a block in a script, where we see it."""

from collections.abc import Iterable, Iterator
from typing import Any

from vid2prog.program.blocks import TABLE
from vid2prog.program.subset import text
from vid2prog.program.subset.custom_blocks import DEFINITION
from vid2prog.program.subset.graph import Graph
from vid2prog.program.validity import CORE_CATEGORIES

_MODELLED = CORE_CATEGORIES | {opcode.partition("_")[0] for opcode in TABLE}


def departures(document: dict[str, Any], graphs: list[Graph]) -> Iterator[str]:
    entries = [*(block for graph in graphs for block in graph.blocks.values()), *(document.get("monitors") or ())]
    if loaded := _extensions(entries):
        for name in sorted(loaded - _extensions(block for graph in graphs for block in _in_scripts(graph))):
            yield f"the extension {text.shown(name)}, which no script uses"


def _extensions(entries: Iterable[dict[str, Any]]) -> set[str]:
    opcodes = {entry["opcode"] for entry in entries}
    return {opcode.partition("_")[0] for opcode in opcodes if "_" in opcode[1:]} - _MODELLED - {""}


def _in_scripts(graph: Graph) -> Iterator[dict[str, Any]]:
    """The blocks that the reader keeps, in loose scripts too."""
    pending = [key for key, block in graph.blocks.items() if block.get("topLevel")]
    met: set[str] = set()
    while pending:
        key = pending.pop()
        block = graph.blocks.get(key)
        if block is None or key in met or block.get("shadow"):
            continue
        met.add(key)
        yield block
        if block["opcode"] != DEFINITION:
            pending += [
                entry[1] for entry in block.get("inputs", {}).values() if entry[1:] and isinstance(entry[1], str)
            ]
        spec = TABLE.get(block["opcode"])
        if block.get("next") and (block.get("topLevel") or (spec and spec.shape not in ("reporter", "boolean"))):
            pending.append(block["next"])
