"""Loading ends by laying out one target's scripts for the editor, hidden shadows included, and that can fail."""

from collections.abc import Iterator
from typing import Any

from vid2prog.program.saved import contents_of

# The layout recurses once for each block of a script. A new page's stack holds the first number, and not the second.
SAFE_DEPTH, OVERFLOWING_DEPTH = 3000, 4000


def first_shown(targets: list[dict[str, Any]]) -> dict[str, Any]:
    """The first sprite, or else the stage."""
    return targets[:2][-1]


def depth(graph: dict[str, Any]) -> int:
    """The length of the longest chain of links from the top of a script."""
    return max(_heights(graph)[0].values(), default=0)


def faults(graph: dict[str, Any]) -> Iterator[str]:
    heights, circular = _heights(graph)
    if circular:
        yield f"block {circular[0]!r} stands inside itself"
    for key, height in heights.items():
        if "mutation" in graph[key] and not has_children(graph[key]["mutation"]):
            yield f"the mutation of block {key!r} has no list of 'children'"
        if height >= OVERFLOWING_DEPTH:
            yield f"a script has {OVERFLOWING_DEPTH:,} blocks or more, from block {key!r} on"


def has_children(mutation: object) -> bool:
    children = mutation.get("children") if isinstance(mutation, dict) else None
    return isinstance(children, list) and all(map(has_children, children))


def _heights(graph: dict[str, Any]) -> tuple[dict[str, int], list[str]]:
    """The longest chain from each block of a script, and the blocks at which a chain closes on itself."""
    blocks = {key: block for key, block in graph.items() if isinstance(block, dict)}
    heights: dict[str, int] = {}
    circular: list[str] = []
    # The links of each block that the walk is inside.
    entered: dict[str, list[str]] = {}
    pending = [(key, True) for key, block in blocks.items() if block.get("topLevel")]
    while pending:
        key, is_entering = pending.pop()
        if not is_entering:
            heights[key] = 1 + max((heights.get(link, 0) for link in entered.pop(key)), default=0)
        elif key in entered:
            circular.append(key)
        elif key not in heights:
            entered[key] = [link for link in _links(blocks[key]) if isinstance(link, str) and link in blocks]
            pending += [(key, False), *((link, True) for link in entered[key])]
    return heights, circular


def _links(block: dict[str, Any]) -> list[object]:
    return [block.get("next"), *(part for entry in block.get("inputs", {}).values() for part in contents_of(entry))]
