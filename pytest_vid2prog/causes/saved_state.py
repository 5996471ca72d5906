"""Describes edits outside the scripts: what was edited, and how. A bug in one costume is then no bug in all."""

from collections.abc import Sequence
from dataclasses import fields
from typing import Any

from pytest_vid2prog.causes.traits import FOR, USUAL, Trait, kind_of, ways_of_change
from vid2prog.program.model import Asset, Monitor, Target, Value, Variable

ADDING, REMOVING, REORDERING = "by adding", "by removing", "by reordering"
# Facts that shrinking does not change, so that a smallest case may have them by chance.
OWNER, STATE = "its owner", "its state"


def _only_if(is_unusual: bool, name: str) -> str:
    return name if is_unusual else USUAL


def _changed_parts(old: Any, new: Any) -> str:
    """For two values of one dataclass."""
    names = (part.name for part in fields(old) if part.compare and getattr(old, part.name) != getattr(new, part.name))
    return f"in its {' and '.join(names)}"


def value_edit(what: str, old: Any, new: Any) -> Trait:
    """For a sprite's place, the tempo and the like."""
    if isinstance(old, str | float | int) and isinstance(new, str | float | int):
        return Trait(what, ways=ways_of_change(old, new))
    return Trait(what, ways=frozenset({"in some way"}))


def monitor_edit(monitor: Monitor, change: Monitor | str) -> Trait:
    """`change` is what the monitor became, or a way such as REMOVING."""
    facts = (
        ("the monitor", monitor.reporter.opcode),
        (OWNER, _only_if(monitor.sprite is not None, "a sprite")),
        (STATE, _only_if(not monitor.visible, "hidden")),
    )
    way = change if isinstance(change, str) else _changed_parts(monitor, change)
    return Trait("changes the monitors", ways=frozenset({way}), facts=facts)


def variable_edit(what: str, variable: Variable, is_local: bool, new: Variable | None = None) -> Trait:
    facts = [
        (OWNER, _only_if(is_local, "a sprite")),
        ("its sort", "a list" if variable.is_list else "a variable"),
    ]
    if new is None:
        return Trait(what, facts=tuple(facts))
    old_value, new_value = variable.value, new.value
    if isinstance(old_value, tuple) and isinstance(new_value, tuple):
        ways = _ways_of_list(old_value, new_value)
    elif isinstance(old_value, tuple) or isinstance(new_value, tuple) or repr(old_value) == repr(new_value):
        ways = frozenset({_changed_parts(variable, new)})
    else:
        ways = ways_of_change(old_value, new_value)
        facts.append(("its value", _only_if(kind_of(str(old_value)) in ("text", "beyond ASCII"), "text")))
    return Trait(what, ways=ways, facts=tuple(facts))


def _ways_of_list(old: Sequence[Value], new: Sequence[Value]) -> frozenset[str]:
    if len(old) != len(new):
        return frozenset({f"to {len(new)} items", f"by {len(new) - len(old):+} items"})
    changed = [ways_of_change(a, b) for a, b in zip(old, new, strict=True) if repr(a) != repr(b)]
    shared = frozenset.intersection(*changed) if changed else frozenset()
    return frozenset(f"in its items, {way}" for way in shared) or frozenset({"in its items"})


def sprite_edit(what: str, sprite: Target) -> Trait:
    return Trait(what, facts=(("the sprite", _only_if(not sprite.visible, "hidden")),))


def script_facts(is_of_the_stage: bool) -> tuple[tuple[str, str], ...]:
    return ((OWNER, _only_if(is_of_the_stage, "the stage")),)


class Assets:
    """The costumes or the sounds of a project, and which of them an edited copy has kept.

    Shrinking leaves them all in a case, so those that were spared show what the edited ones have in common.
    """

    def __init__(self, key: str, targets: Sequence[Target], edited: Sequence[Target]) -> None:
        self._key, self._stage = key, targets[0]
        self._spared: set[str] = set()
        self._seen: list[str] = []
        copies = {target.name: getattr(target, key) for target in edited}
        for target in targets:
            for asset in getattr(target, key):
                descriptions = self._descriptions(target, asset)
                self._seen += descriptions
                if asset in copies.get(target.name, (asset,)):
                    self._spared.update(descriptions)

    def edit(self, owner: Target, asset: Asset, change: Asset | str) -> Trait:
        """`change` is what the asset became, or a way such as REMOVING."""
        what = f"changes the saved {self._key}"
        if change in (ADDING, REORDERING):
            return Trait(what, ways=frozenset({str(change)}))
        exact, name, place, *broad = self._descriptions(owner, asset)
        # That all of a sort were edited says nothing if there is only one.
        fitting = {name, place, *(each for each in broad if self._seen.count(each) > 1)} - self._spared
        way = change if isinstance(change, str) else _changed_parts(asset, change)
        return Trait(what, ways=frozenset(f"{way}{FOR}{each}" for each in (exact, *fitting)))

    def _descriptions(self, owner: Target, asset: Asset) -> list[str]:
        assets, whose = getattr(owner, self._key), "the stage's" if owner is self._stage else "a sprite's"
        place = assets.index(asset)
        found = [f"{asset.name!r} of {owner.name!r}", f"those named {asset.name!r}", f"{whose} number {place + 1}"]
        found += [whose, f"those in {asset.format}"]
        if asset == assets[-1]:
            found.append(f"{whose} last")
        if self._key == "costumes":
            found.append(f"{whose} {'current one' if place == owner.costume else 'other ones'}")
        return found
