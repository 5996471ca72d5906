"""Guesses what was renamed between two projects, so that a new name does not look like an edit of every use."""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Mapping
from dataclasses import replace
from typing import NamedTuple, TypeVar

from vid2prog.program.blocks import TABLE
from vid2prog.program.model import Block, Monitor, Project, Target
from vid2prog.program.tree import map_blocks

A = TypeVar("A", bound=Hashable)
B = TypeVar("B", bound=Hashable)
# What is known of a thing, as a bag of facts.
Traits = Counter[Hashable]
# Two things that share less of their traits than this are taken to be unrelated.
_LEAST_LIKENESS = 0.4


class _Name(NamedTuple):
    """`owner` is the sprite that has it, or None for the stage and the whole project."""

    kind: str
    owner: str | None
    text: str


def likeness(first: Traits, second: Traits) -> float:
    return 2 * (first & second).total() / max(1, first.total() + second.total())


def best_pairs(
    left: Mapping[A, Traits], right: Mapping[B, Traits], score: Callable[[A, B], float] | None = None
) -> dict[A, B]:
    """Pairs things one to one, the most alike first. `score` adds to the likeness of a pair."""
    rated = [(likeness(left[a], right[b]) + (score(a, b) if score else 0), a, b) for a in left for b in right]
    pairs: dict[A, B] = {}
    taken = set()
    for rating, a, b in sorted(rated, key=lambda entry: -entry[0]):
        if rating >= _LEAST_LIKENESS and a not in pairs and b not in taken:
            pairs[a] = b
            taken.add(b)
    return pairs


def with_names_of(model: Project, project: Project) -> Project:
    """The project, with each name that only it has replaced by the like one that only the model has."""
    # Sprites come first, since they own most other names.
    for sprites in (True, False):
        ours, theirs = _traits(project), _traits(model)
        new, lost = (
            {name: traits for name, traits in one.items() if name not in other and (name.kind == "sprite") == sprites}
            for one, other in ((ours, theirs), (theirs, ours))
        )
        if pairs := best_pairs(new, lost, lambda a, b: 0.0 if a[:2] == b[:2] else -1.0):
            project = _renamed(project, pairs)
    return project


def _renamed(project: Project, pairs: Mapping[_Name, _Name]) -> Project:
    return _visit(project, lambda name, _: pairs.get(name, name).text)


def _traits(project: Project) -> dict[_Name, Traits]:
    found: dict[_Name, Traits] = defaultdict(Counter)

    def note(name: _Name, trait: Hashable) -> str:
        found[name][trait] += 1
        return name.text

    _visit(project, note)
    return found


def _visit(project: Project, change: Callable[[_Name, Hashable], str]) -> Project:
    """Replaces every name. `change` is also told something about the place where the name stands."""

    def owner_of(kind: str, target: Target | None, text: str) -> str | None:
        if target is None or target is project.stage or kind in ("message", "sprite", "backdrop"):
            return None
        is_global = kind in ("variable", "list") and not target.variable(text, is_list=kind == "list")
        return None if is_global else target.name

    def named(kind: str, target: Target | None, text: str, trait: Hashable) -> str:
        return change(_Name(kind, owner_of(kind, target, text), text), trait)

    def in_block(target: Target | None, block: Block) -> Block:
        kinds = {slot.name: slot.names for slot in TABLE[block.opcode].slots} if block.opcode in TABLE else {}
        kinds["PROCCODE"] = "custom block"
        kinds |= {key: "parameter" for key, _ in block.fields if key.isdigit()}
        if isinstance(sensed := block.input("OBJECT"), str):
            target = project.sprite(sensed)
        fields = tuple(
            (key, named(kinds[key], target, text, block.opcode) if kinds.get(key) else text)
            for key, text in block.fields
        )
        inputs = tuple(
            (key, named(kinds[key], target, value, block.opcode))
            if isinstance(value, str) and kinds.get(key) and not key.isdigit()
            else (key, value)
            for key, value in block.inputs
        )
        return Block(block.opcode, inputs, fields, block.foreign, block.extra)

    def in_target(target: Target) -> Target:
        look = "backdrop" if target is project.stage else "costume"
        name = target.name
        if target is not project.stage:
            for trait in (*(costume.picture for costume in target.costumes), *(s[0] for s in target.scripts), target.x):
                name = named("sprite", None, target.name, trait)
        return replace(
            target,
            name=name,
            scripts=tuple(map_blocks(script, lambda block: in_block(target, block)) for script in target.scripts),
            costumes=tuple(replace(c, name=named(look, target, c.name, c.picture)) for c in target.costumes),
            sounds=tuple(replace(s, name=named("sound", target, s.name, s.samples)) for s in target.sounds),
            variables=tuple(
                replace(v, name=named("list" if v.is_list else "variable", target, v.name, v.value))
                for v in target.variables
            ),
        )

    def switch(monitor: Monitor, owner: str | None, name: str) -> tuple[str | None, str]:
        kind = "list" if monitor.is_of_a_list else "variable"
        return owner and named("sprite", None, owner, "monitor"), named(kind, project.sprite(owner), name, "monitor")

    monitors = tuple(
        replace(
            monitor,
            reporter=in_block(project.sprite(monitor.sprite), monitor.reporter),
            sprite=monitor.sprite and named("sprite", None, monitor.sprite, "monitor"),
            switched_by=monitor.switched_by and tuple(switch(monitor, *each) for each in monitor.switched_by),
        )
        for monitor in project.monitors
    )
    listing = tuple(named("sprite", None, name, "listed") for name in project.listing)
    return replace(project.with_targets([in_target(t) for t in project.targets]), monitors=monitors, listing=listing)
