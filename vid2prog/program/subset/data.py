"""Variables, lists and messages are declared whole under ids of their own, and each mention means one of them."""

from collections.abc import Iterator
from typing import Any

from vid2prog.program.saved import SECTIONS, UNCOVERED, by_loaded_id
from vid2prog.program.subset import text
from vid2prog.program.subset.graph import Declaration, Graph, Reference

_MESSAGE = "BROADCAST_OPTION"


def departures(graphs: list[Graph]) -> Iterator[str]:
    stage = graphs[0]
    for graph in graphs:
        yield from _declarations(graph, stage)
    for graph in graphs:
        yield from _references(graph, stage)
    yield from _creations(graphs)
    yield from _messages(graphs)


def in_scope(graph: Graph, stage: Graph, key: Any) -> Declaration | None:
    """What Scratch finds by an id."""
    return graph.declared.get(key) or stage.declared.get(key)


def by_name(graph: Graph, stage: Graph, wanted: Declaration) -> str | None:
    """The id of what Scratch finds by a name, when an id has led nowhere."""
    return next((key for scope in (graph, stage) for key, found in scope.declared.items() if found == wanted), None)


def _declarations(graph: Graph, stage: Graph) -> Iterator[str]:
    taken: set[str] = set()
    for field, section in SECTIONS.items():
        place = f"the '{section}' of {graph.owner}"
        for key, entry in by_loaded_id(graph.target, section):
            name, *rest = [entry] if field == _MESSAGE else entry or [""]
            if not name or (field != _MESSAGE and not rest):
                yield f"an entry without a name or a value in {place}"
            if key in taken or not text.is_plain_key(key):
                yield f"the id {text.shown(key)}, which is reserved or used twice, in {place}"
            taken.add(key)
            yield from text.departures([name, *(rest[0] if field == "LIST" else rest)], place)
    for key, own in graph.declared.items():
        if key in stage.declared and stage.declared[key].field != own.field:
            yield f"the id {text.shown(key)} for two kinds of thing, in {graph.owner} and the stage"


def _references(graph: Graph, stage: Graph) -> Iterator[str]:
    for reference in graph.references:
        if fault := _reference_fault(reference, graph, stage):
            yield f"{fault} in {graph.place(reference.block)}"


def _reference_fault(reference: Reference, graph: Graph, stage: Graph) -> str | None:
    if reference.key not in (None, "") and not text.is_plain_key(reference.key):
        return f"the id {text.shown(reference.key)}"
    if reference.block not in graph.running:
        return None
    if not isinstance(reference.name, str) or not reference.name or text.fault(reference.name):
        return f"the name {text.shown(reference.name)}"
    found = in_scope(stage if reference.field == _MESSAGE else graph, stage, reference.key)
    if found and found.field != reference.field:
        return f"the id of another kind of thing for {text.shown(reference.name)}"
    return None


def _stale(graph: Graph, stage: Graph) -> list[Reference]:
    """The mentions of variables and lists whose id leads nowhere."""
    return [each for each in graph.references if each.field != _MESSAGE and not in_scope(graph, stage, each.key)]


def undeclared(graph: Graph, stage: Graph) -> list[Reference]:
    """The mentions whose name leads nowhere either. Scratch creates a variable when such a block first runs."""
    return [each for each in _stale(graph, stage) if by_name(graph, stage, Declaration(each.field, each.name)) is None]


def _creations(graphs: list[Graph]) -> Iterator[str]:
    """What is created must not depend on which block runs first."""
    stage = graphs[0]
    for graph in graphs:
        created = undeclared(graph, stage)
        if not created:
            continue
        # All targets see what the stage creates.
        rivals = [(other, each) for other in (graphs if graph is stage else [graph]) for each in _stale(other, stage)]
        for new in {(each.key, each.field, repr(each.name)): each for each in created}.values():
            if not new.key:
                # Scratch would file it under "null", and then find it for every mention without an id.
                yield f"the undeclared {text.shown(new.name)} without an id in {graph.place(new.block)}"
            for other, rival in rivals:
                same_id, same_name = rival.key == new.key, (rival.field, rival.name) == (new.field, new.name)
                if (same_id and not same_name) if other is graph else (same_id or same_name):
                    yield f"the undeclared {text.shown(new.name)} in {graph.place(new.block)}, which others may mean"


def _messages(graphs: list[Graph]) -> Iterator[str]:
    """A message that is sent by its name must be declared, and loading forgets one whose id no block mentions."""
    stage = graphs[0]
    mentions = [(graph, each) for graph in graphs for each in graph.references if each.field == _MESSAGE]
    kept = {stage.declared[each.key].name.lower() for _, each in mentions if _is_declared(stage, each)}
    running = [(graph, each) for graph, each in mentions if each.block in graph.running]
    sent_by_name = any(not each.key and not _is_hat(graph, each) for graph, each in running)
    if sent_by_name or any(map(_computes_messages, graphs)):
        for graph, each in running:
            if _is_hat(graph, each) and each.name.lower() not in kept:
                yield f"the undeclared message {text.shown(each.name)} in {graph.place(each.block)}"


def _is_declared(stage: Graph, mention: Reference) -> bool:
    return mention.key in stage.declared and stage.declared[mention.key].field == _MESSAGE


def _is_hat(graph: Graph, mention: Reference) -> bool:
    return bool(graph.blocks[mention.block]["opcode"] == "event_whenbroadcastreceived")


def _computes_messages(graph: Graph) -> bool:
    inputs = (graph.blocks[key].get("inputs", {}).get("BROADCAST_INPUT") for key in graph.running)
    return any(entry and entry[0] != UNCOVERED for entry in inputs)
