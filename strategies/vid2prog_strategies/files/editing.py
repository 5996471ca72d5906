"""What a person does to a project in the editor, done to its document. The cuts among them also shrink a case."""

from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, TypeAlias

from vid2prog_strategies.choosing.chooser import Chooser
from vid2prog_strategies.files.document import ASSETS, Change, Document, Place, at, drop, places, put, short, shown
from vid2prog_strategies.files.names import NAME_KINDS, Mention, declared, mentions, renaming

Blocks: TypeAlias = dict[str, Any]

IN_A_SCRIPT = "edits a script"
_LITERAL = "targets[].blocks.*.inputs.*[1][1]"
# The kinds of input that hold a typed number or text.
_TYPED = (4, 5, 6, 7, 8, 10)
_SAVED_STATE = (
    *(f"targets[].{key}" for key in ("x", "y", "size", "direction", "visible", "draggable")),
    *("targets[].variables.*[1]", "targets[].lists.*[1][]", "targets[].costumes[].rotationCenterX"),
    *(f"monitors[].{key}" for key in ("visible", "sliderMax", "isDiscrete")),
)


def ordinary_edit(choose: Chooser, document: Document) -> Change:
    groups = (_literals, _statement_cuts, _saved_values, _swaps, _script_cuts, _renamings, _monitor_cuts)
    weighted = (*groups, _literals, _statement_cuts, _saved_values)
    return choose.pick(list(choose.pick(weighted)(document)) or list(_saved_values(document)))


def cuts(document: Document) -> Iterator[Change]:
    """The larger ones first."""
    for group in (_sprite_cuts, _script_cuts, _statement_cuts, _reporter_cuts, _monitor_cuts, _unused_cuts):
        yield from group(document)


def _another(value: Any) -> Any:
    if isinstance(value, bool):
        return not value
    if isinstance(value, str):
        return str(int(value) + 3) if value.isdecimal() else "4"
    return value + 3 if value < 170 else value - 30


def _literals(document: Document) -> Iterator[Change]:
    for place in places(document):
        if place.pattern == _LITERAL and place.holder[0] in _TYPED:
            new = _another(place.value)
            yield Change(IN_A_SCRIPT, f"{shown(place.value)} becomes {shown(new)}", at(place.path, put(new)))


def _saved_values(document: Document) -> Iterator[Change]:
    for place in places(document):
        if place.pattern in _SAVED_STATE:
            values = [_another(place.value)]
            # A variable holds a number after a sum, and text after it is set to what was typed.
            if "*" in place.pattern and type(place.value) in (int, float):
                values.append(shown(place.value))
            for new in values:
                detail = f"{short(place.pattern)} goes from {shown(place.value)} to {shown(new)}"
                yield Change(f"changes {short(place.pattern)}", detail, at(place.path, put(new)))


def _renamings(document: Document) -> Iterator[Change]:
    for kind, names in declared(document).items():
        if kind in NAME_KINDS:
            yield from (renaming(kind, name) for name in names)


def _blocks(document: Document) -> Iterator[tuple[int, str, dict[str, Any]]]:
    for target in document["targets"]:
        yield from ((target.number, key, block) for key, block in target["blocks"].items() if isinstance(block, dict))


def _on_block(number: int, key: str, detail: str, action: Callable[[Blocks, str], None]) -> Change:
    def act(place: Place) -> None:
        if key in place.value["blocks"]:
            action(place.value["blocks"], key)
            _sweep(place.value)

    return Change(IN_A_SCRIPT, detail, at(("targets", number), act))


def _statements(document: Document) -> Iterator[tuple[int, str, dict[str, Any]]]:
    for number, _, block in _blocks(document):
        graph = next(target["blocks"] for target in document["targets"] if target.number == number)
        yield from ((number, key, graph[key]) for key in (block["next"], *_bodies(block)) if key)


def _bodies(block: dict[str, Any]) -> list[str]:
    return [each[1] for name, each in block["inputs"].items() if name.startswith("SUBSTACK") and each[1]]


def _statement_cuts(document: Document) -> Iterator[Change]:
    for number, key, block in _statements(document):
        yield _on_block(number, key, f"{block['opcode']} is deleted", _delete)
        if _bodies(block):
            yield _on_block(number, key, f"{block['opcode']} gives way to its body", _unwrap)


def _script_cuts(document: Document) -> Iterator[Change]:
    for number, key, block in _blocks(document):
        if block["topLevel"]:
            yield _on_block(number, key, f"a script under {block['opcode']} is deleted", Blocks.__delitem__)


def _reporter_cuts(document: Document) -> Iterator[Change]:
    for number, key, block in _blocks(document):
        for name, each in block["inputs"].items():
            if each[0] == 3:
                yield _on_block(number, key, f"{name} of {block['opcode']} is uncovered", partial(_uncover, name))


def _swaps(document: Document) -> Iterator[Change]:
    for number, key, block in _statements(document):
        if block["next"]:
            yield _on_block(number, key, f"{block['opcode']} and the next block change places", _swap)
    for number, key, block in _blocks(document):
        if block["topLevel"]:
            yield _on_block(number, key, f"a script under {block['opcode']} comes last", _move_last)


def _put_in_place_of(blocks: Blocks, old: str, new: str | None) -> None:
    parent = blocks[old]["parent"]
    if blocks[parent]["next"] == old:
        blocks[parent]["next"] = new
    for name, each in list(blocks[parent]["inputs"].items()):
        if each[1] == old:
            each[1] = new
            if new is None:
                del blocks[parent]["inputs"][name]
    if new:
        blocks[new]["parent"] = parent


def _link(blocks: Blocks, first: str, second: str | None) -> None:
    blocks[first]["next"] = second
    if second:
        blocks[second]["parent"] = first


def _is_cap(block: dict[str, Any]) -> bool:
    ends = block.get("mutation", {}).get("hasnext") == "false"
    return ends or block["opcode"] in ("control_forever", "control_delete_this_clone")


def _delete(blocks: Blocks, key: str) -> None:
    _put_in_place_of(blocks, key, blocks[key]["next"])


def _unwrap(blocks: Blocks, key: str) -> None:
    if bodies := _bodies(blocks[key]):
        last = bodies[0]
        while blocks[last]["next"]:
            last = blocks[last]["next"]
        if not _is_cap(blocks[last]):
            _link(blocks, last, blocks[key]["next"])
        _put_in_place_of(blocks, key, bodies[0])


def _swap(blocks: Blocks, key: str) -> None:
    second = blocks[key]["next"]
    if second and not _is_cap(blocks[second]):
        _put_in_place_of(blocks, key, second)
        _link(blocks, key, blocks[second]["next"])
        _link(blocks, second, key)


def _move_last(blocks: Blocks, key: str) -> None:
    blocks[key] = blocks.pop(key)


def _uncover(name: str, blocks: Blocks, key: str) -> None:
    inputs = blocks[key]["inputs"]
    inputs[name] = [1, inputs[name][-1]]
    if isinstance(inputs[name][1], str):
        blocks[inputs[name][1]]["parent"] = key


def _sweep(target: dict[str, Any]) -> None:
    """Removes the blocks that no script holds any more, and their comments."""
    blocks, held = target["blocks"], set()
    pending = [key for key, block in blocks.items() if isinstance(block, list) or block["topLevel"]]
    while pending:
        held.add(key := pending.pop())
        if isinstance(block := blocks[key], dict):
            links = (block["next"], *(link for each in block["inputs"].values() for link in each[1:]))
            pending += [link for link in links if isinstance(link, str)]
    target["blocks"] = {key: block for key, block in blocks.items() if key in held}
    target["comments"] = {key: each for key, each in target["comments"].items() if each["blockId"] in (None, *held)}


def _monitor_cuts(document: Document) -> Iterator[Change]:
    for monitor in document["monitors"]:
        yield Change("removes a monitor", "a monitor is removed", at(("monitors", monitor.number), drop))


def _sprite_cuts(document: Document) -> Iterator[Change]:
    def remove(number: int, name: str, document: Document) -> None:
        at(("targets", number), drop)(document)
        document["monitors"] = [monitor for monitor in document["monitors"] if monitor["spriteName"] != name]
        for layer, target in enumerate(sorted(document["targets"], key=lambda target: target["layerOrder"])):
            target["layerOrder"] = layer

    for sprite in document["targets"][1:]:
        yield Change("removes a sprite", "a sprite is removed", partial(remove, sprite.number, sprite["name"]))


def _unused_cuts(document: Document) -> Iterator[Change]:
    """Of costumes, sounds, comments and loose reporters, and of what nothing else mentions."""
    uses = Counter(mention.name for mention in mentions(document))
    for place in places(document):
        pattern = place.pattern.removeprefix("targets[].")
        is_declared = pattern in ("variables.*", "lists.*", "broadcasts.*", f"{ASSETS}.*")
        is_unused = is_declared and uses[Mention(place, True).name] == 1
        is_loose = pattern == "blocks.*" and isinstance(place.value, list)
        is_note = pattern == "comments.*" and place.value["blockId"] is None
        if is_loose or is_note or pattern == "sounds[]" or is_unused:
            yield Change("removes what is unused", f"one {short(pattern)} is removed", at(place.path, drop))
        elif pattern == "costumes[]":
            yield Change(
                "removes a costume",
                "a costume is removed",
                at(place.path[:2], partial(_remove_costume, place.value.number)),
            )


def _remove_costume(number: int, place: Place) -> None:
    target = place.value
    current = target["costumes"][target["currentCostume"]].number
    if kept := [costume for costume in target["costumes"] if costume.number != number]:
        target["costumes"] = kept
        target["currentCostume"] = next((i for i, costume in enumerate(kept) if costume.number == current), 0)
