"""Shows a pair of files to a reader. They may be malformed, so nothing is taken for granted about their content."""

import json
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from vid2prog.errors import Vid2ProgError
from vid2prog.program.archive import unpack
from vid2prog.program.reader import loads
from vid2prog.program.text import scratchblocks
from vid2prog_strategies.files.document import graphs, shown
from vid2prog_strategies.files.pairs import FilePair

_MOST_LINES = 12
_ABSENT = object()


def _content(file: bytes) -> dict[str, Any]:
    with suppress(Vid2ProgError):
        contents = unpack(file)
        return contents.document | {"files": contents.files}
    return {}


def blocks_in(file: bytes) -> int:
    """Shadows aside."""
    blocks = (block for graph in graphs(_content(file)) for block in graph.values())
    return sum(not (isinstance(block, dict) and block.get("shadow")) for block in blocks)


def file_listing(pair: FilePair) -> str:
    """The scripts, as far as we can read them, and then the values of project.json that differ."""
    scripts = []
    for file in (pair.left, pair.right):
        with suppress(Vid2ProgError):
            scripts.append(scratchblocks(loads(file)).rstrip())
    lines = list(_differences("", _content(pair.left), _content(pair.right)))
    if len(lines) > _MOST_LINES:
        lines[_MOST_LINES:] = [f"and {len(lines) - _MOST_LINES} more lines"]
    return "\n".join([*scripts[:1], "", *(lines or ["The two differ only in how their JSON is spelt."])]).strip()


def _differences(path: str, left: Any, right: Any) -> Iterator[str]:
    if isinstance(left, dict) and isinstance(right, dict):
        if left.keys() == right.keys() and list(left) != list(right):
            yield f"  {path.lstrip('.')} has its keys in another order"
        for key in left | right:
            step = f".{key}" if key.isidentifier() else f"[{json.dumps(key)}]"
            yield from _differences(path + step, left.get(key, _ABSENT), right.get(key, _ABSENT))
    elif isinstance(left, list) and isinstance(right, list) and len(left) == len(right):
        for place, (first, second) in enumerate(zip(left, right, strict=True)):
            yield from _differences(f"{path}[{place}]", first, second)
    elif type(left) is not type(right) or left != right:
        for sign, value in (("-", left), ("+", right)):
            if value is not _ABSENT:
                yield f"{sign} {path.lstrip('.')}: {shown(_whole(value))}"


def _whole(value: Any) -> Any:
    """Our reader takes every number for a float."""
    if isinstance(value, list):
        return list(map(_whole, value))
    if isinstance(value, dict):
        return {key: _whole(item) for key, item in value.items()}
    return int(value) if isinstance(value, float) and value.is_integer() else value
