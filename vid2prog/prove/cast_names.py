"""Gives one project's sprites, costumes and sounds the other's names, wherever no name can be seen or computed.

Which gets which name is a guess. It cannot make a proof wrong, since the renamed project behaves as it did before.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple, TypeVar

from vid2prog.program.blocks import TABLE
from vid2prog.program.model import Asset, Block, Monitor, Project, Target
from vid2prog.program.tree import map_blocks
from vid2prog.prove.facts import Facts
from vid2prog.runtime.lens import Axis

AnyAsset = TypeVar("AnyAsset", bound=Asset)
# A set of names among which a block chooses: the sprites, or the costumes or sounds of one target.
Namespace = tuple[str, str | None]
_SPRITES: Namespace = ("sprite", None)
_BACKDROPS: Namespace = ("costume", None)


class Renamed(NamedTuple):
    project: Project
    # What the model calls each thing that was renamed, and its name before.
    renaming: tuple[tuple[str, str], ...]


def named_like(model: Project, facts: Facts) -> Renamed:
    """The project of `facts`, with the names of `model` as far as the lens cannot tell."""
    project = facts.project
    if facts.unknown or not facts.sees.isdisjoint({Axis.EVENTS, Axis.STEPS}):
        return Renamed(project, ())
    sees_sprite_names = not facts.sees.isdisjoint({Axis.POSES, Axis.DATA})
    partners = {s.name: s for s in model.sprites} if sees_sprite_names else _partners(model, project)
    shown = {monitor.sprite for monitor in facts.monitors} | {key[1] for key in facts.revealed if key}
    if facts.has_strays:
        shown |= set(facts.blocks)
    wanted = {_SPRITES: {s.name: s.name if s.name in shown else partners.get(s.name, s).name for s in project.sprites}}
    for target in project.targets:
        owner = facts.owner(target)
        partner = model.stage if owner is None else partners.get(owner, target)
        wanted["costume", owner] = _by_place(target.costumes, partner.costumes)
        wanted["sound", owner] = _by_place(target.sounds, partner.sounds)
    names = {space: new for space, new in wanted.items() if any(a != b for a, b in new.items())}
    for space in set(_unsafe(facts, names)) if names else ():
        names.pop(space, None)
    if not names:
        return Renamed(project, ())
    sprites = names.get(_SPRITES, {})
    renaming = sorted(
        (f"{sprites.get(owner, owner)}: {kind} {new}" if owner else f"{kind} {new}", old)
        for (kind, owner), changes in names.items()
        for old, new in changes.items()
        if old != new
    )
    return Renamed(_renamed(facts, names), tuple(renaming))


def _partners(model: Project, project: Project) -> dict[str, Target]:
    """Matches by name and pictures, then by pictures, then by name, and the rest in the order of their layers."""

    def pictures(sprite: Target) -> tuple[str, ...]:
        return tuple(costume.picture for costume in sprite.costumes)

    likenesses: tuple[Callable[[Target], object], ...] = (
        lambda sprite: (sprite.name, pictures(sprite)),
        pictures,
        lambda sprite: sprite.name,
        lambda _: None,
    )
    partners: dict[str, Target] = {}
    for likeness in likenesses:
        taken = {partner.name for partner in partners.values()}
        free: dict[object, list[Target]] = {}
        for sprite in reversed(model.sprites):
            if sprite.name not in taken:
                free.setdefault(likeness(sprite), []).append(sprite)
        for sprite in project.sprites:
            if sprite.name not in partners and (alike := free.get(likeness(sprite))):
                partners[sprite.name] = alike.pop()
    return partners


def _by_place(assets: tuple[Asset, ...], model: tuple[Asset, ...]) -> dict[str, str]:
    names = {asset.name: other.name for asset, other in zip(assets, model, strict=False)}
    return names if len(names) == len(assets) == len(model) else {}


def _menus(owner: str | None, block: Block) -> Iterator[tuple[str, Namespace]]:
    """The slots of a block that name a sprite, a costume or a sound."""
    spaces = {"sprite": _SPRITES, "backdrop": _BACKDROPS, "costume": ("costume", owner), "sound": ("sound", owner)}
    return ((slot.name, spaces[slot.names]) for slot in TABLE[block.opcode].slots if slot.names in spaces)


def _unsafe(facts: Facts, names: dict[Namespace, dict[str, str]]) -> Iterator[Namespace]:
    """The sets of names whose change could show."""
    for space, new in names.items():
        # A backdrop's hat ignores case, and words such as _mouse_ come before a sprite's name.
        if any(len({name.upper() for name in side}) < len(new) for side in (new, new.values())):
            yield space
        if space == _SPRITES and any(name.startswith("_") for pair in new.items() if len({*pair}) > 1 for name in pair):
            yield space
    for monitor in facts.monitors:
        yield from _reported(facts, monitor.sprite, monitor.reporter)
        yield from (_SPRITES,) * (monitor.reporter.opcode == "sensing_of")
    for owner, found in facts.blocks.items():
        for block in found:
            yield from _reported(facts, owner, block)
            for slot, space in _menus(owner, block):
                if space in names and _new_name(block, slot, space, names[space]) is None:
                    yield space


def _reported(facts: Facts, owner: str | None, block: Block) -> list[Namespace]:
    if block.option("PROPERTY") in ("costume name", "backdrop name"):
        return [("costume", other) for other in facts.named_by(block.input("OBJECT"))]
    if block.option("NUMBER_NAME") == "number":
        return []
    reporters = {"looks_costumenumbername": ("costume", owner), "looks_backdropnumbername": _BACKDROPS}
    return [reporters[block.opcode]] if block.opcode in reporters else []


def _new_name(block: Block, slot: str, space: Namespace, new: dict[str, str]) -> str | float | None:
    """What the slot must hold to mean the same afterwards, or None if nothing does."""
    value = block.input(slot)
    if block.opcode == "event_whenbackdropswitchesto":
        value, new = block.option(slot).upper(), {old.upper(): name.upper() for old, name in new.items()}
    if isinstance(value, float) and space != _SPRITES:
        return value
    if not isinstance(value, str):
        return None
    return new.get(value, None if value in new.values() else value)


def _renamed(facts: Facts, names: dict[Namespace, dict[str, str]]) -> Project:
    sprites = names.get(_SPRITES, {})

    def assets(found: tuple[AnyAsset, ...], space: Namespace) -> tuple[AnyAsset, ...]:
        return tuple(replace(asset, name=names[space][asset.name]) for asset in found) if space in names else found

    def target(old: Target) -> Target:
        owner = facts.owner(old)

        def block(found: Block) -> Block:
            for slot, space in _menus(owner, found):
                if space in names:
                    name = _new_name(found, slot, space, names[space])
                    is_field = found.input(slot) is None
                    found = found.with_option(slot, str(name)) if is_field else found.with_input(slot, name)
            return found

        return replace(
            old,
            name=old.name if owner is None else sprites.get(owner, owner),
            scripts=tuple(map_blocks(script, block) for script in old.scripts),
            costumes=assets(old.costumes, ("costume", owner)),
            sounds=assets(old.sounds, ("sound", owner)),
        )

    def owner_named(owner: str | None) -> str | None:
        return owner and sprites.get(owner, owner)

    def monitor(old: Monitor) -> Monitor:
        switches = old.switched_by and tuple((owner_named(owner), name) for owner, name in old.switched_by)
        return replace(old, sprite=owner_named(old.sprite), switched_by=switches)

    project = facts.project
    return replace(
        project.with_targets([target(old) for old in project.targets]),
        monitors=tuple(map(monitor, project.monitors)),
        listing=tuple(sprites.get(name, name) for name in project.listing),
    )
