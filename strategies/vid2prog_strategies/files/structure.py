"""Changes of structure. They follow from the types that a document holds, and know nothing of what a key means."""

import graphlib
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from vid2prog.program.blocks import TABLE
from vid2prog_strategies.choosing.chooser import Chooser
from vid2prog_strategies.files.document import (
    ASSETS,
    Change,
    Document,
    Embedded,
    Entry,
    Place,
    at,
    copied,
    drop,
    find,
    graphs,
    inner_pattern,
    odd_place,
    places,
    put,
    rekey,
    short,
    shown,
)


def restructuring(choose: Chooser, document: Document) -> Change:
    """Each kind of place is as likely as any other, however many blocks the document has."""
    everywhere = [place for place in places(document) if place.path != (ASSETS,)]
    kinds: dict[tuple[str, str], list[Place]] = {}
    for place in everywhere:
        kinds.setdefault((place.pattern, _role(document, place)), []).append(place)
    like = choose.pick(list(kinds.values()))
    place = choose.pick(like)
    donors = [other for other in everywhere if other.pattern == place.pattern and other.value != place.value]
    if donors and choose.one_in(4):
        return _borrowing(choose, place, choose.pick(donors))
    chosen = like if choose.one_in(3) else [place]
    verb, action = choose.pick(list(_actions(place)))

    def apply(document: Document) -> None:
        # Backwards, since dropping an item moves those after it.
        for each in reversed(chosen):
            if (found := find(document, each.path)) and type(found.value) is type(place.value):
                action(found)

    where = f"{'each' if len(chosen) > 1 else 'one'} {short(place.pattern)}"
    return Change(odd_place(place.pattern), f"{where} {verb}", apply, True, False)


def _role(document: Document, place: Place) -> str:
    """What the place belongs to, where things of one pattern serve different ends."""
    match place.path:
        case ("monitors", int(number), *_):
            return str(document["monitors"][number]["mode"])
        case ("targets", int(number), "costumes", int(costume), *_):
            return str(document["targets"][number]["costumes"][costume]["dataFormat"])
        case ("targets", int(number), "blocks", str(key), *_):
            return _block_role(document["targets"][number]["blocks"][key])
        case ("targets", 0, _):
            return "stage"
    return ""


def _block_role(block: Any) -> str:
    if not isinstance(block, dict):
        return "loose reporter"
    if block["opcode"].startswith("procedures_"):
        return str(block["opcode"])
    spec = TABLE.get(block["opcode"])
    if block["shadow"] or spec is None:
        return "shadow"
    return {"cap": "command", "boolean": "reporter"}.get(spec.shape, spec.shape)


def _actions(place: Place) -> Iterator[tuple[str, Callable[[Place], None]]]:
    """Each with the words for it. Dropping is what other tools do most, so it stands here more than once."""
    yield from [("is dropped", drop)] * 3
    if isinstance(place.value, bytes):
        yield "is cut short", partial(_convert, lambda data: data[: len(data) // 2])
        yield "is empty", put(b"")
        return
    yield from [("is null", put(None))] * 2
    for verb, convert in _conversions(place.value).items():
        yield verb, partial(_convert, convert)
    if isinstance(place.holder, list):
        yield "stands twice", lambda found: found.holder.insert(found.key, copied(found.value))
    elif len(place.path) > 1 and place.path[-2] in ("inputs", "fields", "params"):
        yield "has its key in the other case", lambda found: rekey(found.holder, found.key, found.key.swapcase())


def _convert(convert: Callable[[Any], Any], place: Place) -> None:
    place.holder[place.key] = convert(place.value)


def _conversions(value: Any) -> dict[str, Callable[[Any], Any]]:
    """To another type, and to other values of the same type."""
    if isinstance(value, bool):
        return {"is text": shown, "is a number": int, "is the opposite": lambda flag: not flag}
    if isinstance(value, int | float):
        return {
            "is text": shown,
            "is true": lambda _: True,
            "is 0": lambda _: 0,
            "is below 0": lambda number: -number - 1,
            "is greater by a half": lambda number: number + 0.5,
            "is greater by 1": lambda number: number + 1,
            "is huge": lambda _: 1e21,
        }
    if isinstance(value, str):
        return {
            "is a number or a flag": _unquoted,
            "is in a list": lambda text: [text],
            "is empty": lambda _: "",
            "is in the other case": str.swapcase,
            "is a key of Object.prototype": lambda _: "constructor",
        }
    if isinstance(value, list):
        return {
            "is empty": lambda items: type(items)(),
            "is reversed": lambda items: type(items)(reversed(items)),
            "has one more item": lambda items: type(items)([*items, True]),
            "is of another type": lambda items: list(items) if isinstance(items, Embedded) else next(iter(items), {}),
        }
    if isinstance(value, dict):
        return {"is empty": lambda _: {}, "is a list": lambda _: [], "is reversed": lambda d: dict(reversed(d.items()))}
    return {"is empty text": lambda _: "", "is false": lambda _: False, "is some text": lambda _: "null"}


def _unquoted(text: str) -> float | bool:
    if text in ("true", "false"):
        return text == "true"
    return float(text) if text.removeprefix("-").replace(".", "", 1).isdecimal() else 1


def _borrowing(choose: Chooser, place: Place, donor: Place) -> Change:
    """Takes the value of a like place, which shares an id or doubles a link, or one key of it."""
    where, path = short(place.pattern), donor.path
    if isinstance(place.value, dict) and isinstance(donor.value, dict):
        lacking = [key for key in donor.value if key not in place.value]
        if lacking:
            key = choose.pick(lacking)

            def graft(document: Document) -> None:
                source, host = find(document, (*path, key)), find(document, place.path)
                if source and host and isinstance(host.value, dict):
                    host.value[key] = copied(source.value)

            return Change(
                odd_place(inner_pattern(place.path, place.pattern, key)),
                f"one {where} gains {shown(key)}",
                graft,
                True,
                False,
            )

    def borrow(document: Document) -> None:
        if source := find(document, path):
            at(place.path, put(dict(source.value) if isinstance(source.value, Entry) else source.value))(document)

    return Change(odd_place(place.pattern), f"one {where} becomes {shown(donor.value)}", borrow, True, False)


def has_a_circle(document: Document) -> bool:
    """Whether links lead from a block back to itself. That hangs Scratch, and fills the memory of a simple tool."""
    for saved in graphs(document):
        blocks = {key: block for key, block in saved.items() if isinstance(block, dict)}
        for links in (_children, _parent):
            try:
                graphlib.TopologicalSorter({key: map(_as_key, links(block)) for key, block in blocks.items()}).prepare()
            except graphlib.CycleError:
                return True
    return False


def _parent(block: dict[str, Any]) -> list[Any]:
    return [block.get("parent")]


def _children(block: dict[str, Any]) -> list[Any]:
    inputs = block["inputs"].values() if isinstance(block.get("inputs"), dict) else ()
    return [block.get("next"), *(link for each in inputs if isinstance(each, list) for link in each[1:])]


def _as_key(link: Any) -> str | None:
    """The key that JavaScript would look up."""
    if isinstance(link, list) and len(link) == 1:
        return _as_key(link[0])
    return link if isinstance(link, str) or link is None else shown(link)
