"""What can run is a tree of blocks as the editor builds them. Loose blocks may be anything that Scratch opens."""

from collections.abc import Iterator
from typing import Any, Literal, NamedTuple

from vid2prog.program import layout
from vid2prog.program.blocks import TABLE
from vid2prog.program.saved import COVERED, INHERITED_KEYS, LIST, MESSAGE, UNCOVERED, VARIABLE
from vid2prog.program.subset import slots, text
from vid2prog.program.subset.custom_blocks import CALL, DEFINITION, CustomBlocks
from vid2prog.program.subset.graph import Graph

_SHAPES = {"hat": ("hat",), "statement": ("command", "cap"), "reporter": ("reporter", "boolean")}


class _Link(NamedTuple):
    """`returns` is true in a stack whose end leads back into a branch or a call, and not to a loop or to nothing."""

    key: str
    position: Literal["hat", "statement", "reporter"]
    source: str
    returns: bool = False


class Scripts:
    """Walks all that can run in one target, and notes it in the graph's `running`."""

    def __init__(self, graph: Graph) -> None:
        self._graph = graph
        self._custom_blocks = CustomBlocks(graph)
        self._pending: list[_Link] = []
        # The blocks whose parents are known to lead to the top of a script.
        self._rooted: set[str] = set()

    def departures(self) -> Iterator[str]:
        graph = self._graph
        for key in graph.saved:
            if not text.is_plain_key(key):
                yield f"a block with the id {text.shown(key)} in {graph.owner}"
        if graph.is_laid_out and layout.depth(graph.saved) > layout.SAFE_DEPTH:
            yield f"a script of more than {layout.SAFE_DEPTH:,} blocks in {graph.owner}"
        yield from self._find_hats()
        while self._pending:
            yield from self._follow(self._pending.pop())

    def _find_hats(self) -> Iterator[str]:
        """A block that is not in the table may be an extension's hat."""
        graph = self._graph
        for key, block in reversed(graph.blocks.items()):
            spec = TABLE.get(block["opcode"])
            if block["opcode"] == DEFINITION or (spec and spec.shape != "hat"):
                continue
            if not spec and block.get("shadow"):
                if block.get("topLevel") and block.get("next"):
                    yield f"a script under the shadow {graph.place(key)}"
            elif block.get("topLevel"):
                self._pending.append(_Link(key, "hat", key))
            elif "topLevel" not in block and key not in graph.linked:
                yield f"no 'topLevel' in {graph.place(key)}"

    def _follow(self, link: _Link) -> Iterator[str]:
        graph = self._graph
        if link.key not in graph.blocks:
            yield f"a link to a block that does not exist, in {graph.place(link.source)}"
        if link.key in graph.running:
            yield f"two links to {graph.place(link.key)}"
        graph.running.add(link.key)
        block = graph.blocks[link.key]
        spec = TABLE.get(block["opcode"])
        if block["opcode"] in INHERITED_KEYS or (spec and spec.shape not in _SHAPES[link.position]):
            yield f"{graph.place(link.key)} in the place of a {link.position}"
        if link.position != "reporter":
            yield from self._statement(link, block)
        if block["opcode"] == DEFINITION:
            return
        if block["opcode"] == CALL:
            yield from self._call(link.key, block)
        elif fault := slots.fault(block):
            yield f"{fault} in {graph.place(link.key)}"
        for name, entry in block.get("inputs", {}).items():
            if fault := self._input(link, block, name, entry):
                yield f"{fault} in input {name} of {graph.place(link.key)}"

    def _statement(self, link: _Link, block: dict[str, Any]) -> Iterator[str]:
        graph = self._graph
        if block.get("next") is not None:
            self._pending.append(_Link(block["next"], "statement", link.key, link.returns))
        elif "next" not in block and link.returns and _may_sleep(block):
            # Scratch tests for null when the block wakes, and otherwise runs the enclosing block again.
            yield f"no 'next' in {graph.place(link.key)}"
        if not self._is_rooted(link.key):
            # Even the player follows them, to light up a running script. If it cannot, it does not draw the frame.
            yield f"parents that lead to no top of a script, from {graph.place(link.key)}"

    def _is_rooted(self, key: Any) -> bool:
        path: set[str] = set()
        while key is not None and key not in self._rooted:
            if key in path or "parent" not in self._graph.blocks.get(key, ()):
                return False
            path.add(key)
            key = self._graph.blocks[key]["parent"]
        self._rooted |= path
        return True

    def _call(self, key: str, block: dict[str, Any]) -> Iterator[str]:
        yield from self._custom_blocks.departures_of_call(key)
        if definition := self._custom_blocks.first_use(block):
            self._pending.append(_Link(definition, "hat", key, returns=True))

    def _input(self, link: _Link, block: dict[str, Any], name: str, entry: list[Any]) -> str | None:
        """What is wrong with an input. The blocks in it are noted for later."""
        content = entry[1] if len(entry) > 1 else None
        if name.startswith("SUBSTACK"):
            if isinstance(content, str) and not slots.is_literal(self._graph.blocks.get(content)):
                spec = TABLE.get(block["opcode"])
                is_loop = bool(spec and spec.yields)
                self._pending.append(_Link(content, "statement", link.key, returns=not is_loop))
            return None
        inner = self._graph.blocks.get(content) if isinstance(content, str) else None
        if inner and inner.get("shadow") and inner["opcode"] not in TABLE and block["opcode"] in TABLE:
            content = slots.as_primitive(inner)
            self._graph.running.add(entry[1])
            if content is None:
                return f"the unknown menu {text.shown(inner['opcode'])}"
        elif isinstance(content, str):
            self._pending.append(_Link(content, "reporter", link.key))
        if name == "BROADCAST_INPUT":
            return _message_fault(entry, content, inner)
        if content is None:
            return "nothing" if link.position == "hat" else None
        return _primitive_fault(content) if isinstance(content, list) else None


def _may_sleep(block: dict[str, Any]) -> bool:
    """Whether the thread may wake at the end of this block. A loop is gone back into instead."""
    spec = TABLE.get(block["opcode"])
    has_body = bool(spec and spec.slot("SUBSTACK"))
    return spec is None or spec.yields != has_body


def _primitive_fault(primitive: list[Any]) -> str | None:
    if len(primitive) < 2 or not isinstance(primitive[1], str | float | int):
        return "a literal without a value"
    if primitive[0] == MESSAGE:
        return "a message"
    return text.fault(primitive[1])


def _message_fault(entry: list[Any], content: Any, inner: dict[str, Any] | None) -> str | None:
    """Scratch takes an uncovered input for a menu of messages, and any other for a reporter."""
    is_uncovered = entry[:1] == [UNCOVERED] or (inner is not None and entry[0] == COVERED and entry[2:3] == entry[1:2])
    if isinstance(content, list):
        is_right = content[0] == MESSAGE if is_uncovered else content[0] in (VARIABLE, LIST)
    else:
        is_right = not is_uncovered and inner is not None and inner["opcode"] in TABLE
    return None if is_right else "neither a menu of messages nor a reporter"
