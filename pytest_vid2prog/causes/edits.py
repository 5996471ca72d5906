"""Lists the edits that lead from one program to another, and takes chosen ones back."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import fields, replace
from functools import partial
from itertools import combinations
from operator import attrgetter
from typing import Any, TypeVar

from pytest_vid2prog.causes.alignment import gaps, partners, swapped_inputs
from pytest_vid2prog.causes.saved_state import (
    ADDING,
    REMOVING,
    REORDERING,
    Assets,
    monitor_edit,
    script_facts,
    sprite_edit,
    value_edit,
    variable_edit,
)
from pytest_vid2prog.causes.traits import Trait, ways_of_change
from vid2prog.program.build import declare_missing
from vid2prog.program.model import Asset, Block, Input, Monitor, Project, Stack, Target, Variable
from vid2prog.program.tree import data_named, walk

T = TypeVar("T", bound=Hashable)

CHANGES_LITERAL, REPLACES, REORDERS, ADDS, REMOVES = "changes a literal of", "replaces", "reorders", "adds", "removes"
_WAYS = {ADDS: ADDING, REMOVES: REMOVING, REORDERS: REORDERING}
_TARGET_STATE = [each.name for each in fields(Target) if each.compare and each.name not in ("scripts", "variables")]


def edits(left: Project, right: Project) -> list[Trait]:
    found: list[Trait] = []

    def note(edit: Trait) -> bool:
        found.append(edit)
        return False

    _Undoing(note).project(left, right)
    return found


def undone(left: Project, right: Project, is_unwanted: Callable[[Trait], bool]) -> Project:
    """The right program, without the edits that are unwanted."""
    rest = _Undoing(is_unwanted).project(left, right)
    return rest if rest == left else _consistent(rest)


def _consistent(project: Project) -> Project:
    """What is put back may name a variable, a sprite or a costume that is still gone."""
    targets = [replace(t, costume=min(t.costume, len(t.costumes) - 1)) for t in project.targets]
    project = declare_missing(project.with_targets(targets))

    def can_show(monitor: Monitor) -> bool:
        owner = project.stage if monitor.sprite is None else project.sprite(monitor.sprite)
        named = data_named(monitor.reporter)
        return owner is not None and (named is None or owner.variable(named[0], is_list=named[1]) is not None)

    return replace(project, monitors=tuple(filter(can_show, project.monitors)))


class _Undoing:
    def __init__(self, is_unwanted: Callable[[Trait], bool]) -> None:
        self._undo = is_unwanted

    def _either(self, left: T, right: T, describe: Callable[[T, T], Trait]) -> T:
        return left if left != right and self._undo(describe(left, right)) else right

    def project(self, left: Project, right: Project) -> Project:
        def about_sprites(verb: str, sprites: Sequence[Target]) -> Trait:
            return Trait(f"{verb} a sprite") if verb == REORDERS else sprite_edit(f"{verb} a sprite", sprites[0])

        def about_monitors(verb: str, monitors: Sequence[Monitor]) -> Trait:
            return monitor_edit(monitors[0], _WAYS[verb])

        target = partial(self._target, left, right)
        monitor = partial(self._either, describe=monitor_edit)
        return replace(
            right,
            sprites=self._sequence(left.sprites, right.sprites, about_sprites, attrgetter("name"), target),
            stage=target(left.stage, right.stage),
            monitors=self._sequence(
                left.monitors, right.monitors, about_monitors, attrgetter("reporter", "sprite"), monitor
            ),
            tempo=self._either(left.tempo, right.tempo, partial(value_edit, "changes the tempo")),
            listing=self._either(left.listing, right.listing, partial(value_edit, "changes the list of sprites")),
        )

    def _target(self, source: Project, edited: Project, left: Target, right: Target) -> Target:
        is_stage = left is source.stage

        def about_variables(verb: str, variables: Sequence[Variable]) -> Trait:
            what = f"{verb} a variable"
            return Trait(what) if verb == REORDERS else variable_edit(what, variables[0], not is_stage)

        def about_a_variable(old: Variable, new: Variable) -> Trait:
            return variable_edit(f"changes a saved {'list' if old.is_list else 'variable'}", old, not is_stage, new)

        def about_scripts(verb: str, scripts: Sequence[Stack]) -> Trait:
            hats = () if verb == REORDERS else (scripts[0][0],)
            return Trait(f"{verb} a script", hats, facts=script_facts(is_stage))

        state = {}
        for key in _TARGET_STATE:
            old, new = getattr(left, key), getattr(right, key)
            if key in ("costumes", "sounds") and old != new:
                state[key] = self._assets(Assets(key, source.targets, edited.targets), left, old, new)
            else:
                state[key] = self._either(old, new, partial(value_edit, f"changes the saved {key.replace('_', ' ')}"))
        variable = partial(self._either, describe=about_a_variable)
        variables = self._sequence(left.variables, right.variables, about_variables, _identity, variable)
        scripts = self._sequence(left.scripts, right.scripts, about_scripts, lambda each: each[0].opcode, self._stack)
        return replace(right, variables=variables, scripts=tuple(filter(None, scripts)), **state)

    def _assets(self, assets: Assets, owner: Target, left: Sequence[Asset], right: Sequence[Asset]) -> Any:
        def about(verb: str, items: Sequence[Asset]) -> Trait:
            return assets.edit(owner, items[0], _WAYS[verb])

        merge = partial(self._either, describe=partial(assets.edit, owner))
        return self._sequence(left, right, about, attrgetter("name"), merge)

    def _stack(self, left: Stack, right: Stack) -> Stack:
        return self._sequence(left, right, _about_statements, attrgetter("opcode"), self._block)

    def _sequence(
        self,
        left: Sequence[T],
        right: Sequence[T],
        about: Callable[[str, Sequence[T]], Trait],
        key: Callable[[T], object],
        merge: Callable[[T, T], T],
    ) -> tuple[T, ...]:
        """`about` describes what a verb does to some of the items."""
        if left == right:
            return tuple(right)
        paired = partners(left, right, key)
        crossed = {i for pair in combinations(sorted(paired), 2) if paired[pair[0]] > paired[pair[1]] for i in pair}
        order = sorted(paired, key=paired.__getitem__)
        if crossed and self._undo(about(REORDERS, [left[i] for i in sorted(crossed)])):
            order.sort()
        merged, unpaired = list[T](), gaps(paired, len(left), len(right))
        for place in (-1, *order):
            if place >= 0:
                merged.append(merge(left[place], right[paired[place]]))
            gone, new = unpaired.get(place, ([], []))
            before, after = [left[i] for i in gone], [right[j] for j in new]
            if before and after and isinstance(before[0], Block):
                merged += before if self._undo(about("rewrites", before)) else after
            else:
                merged += [item for item in before if self._undo(about(REMOVES, [item]))]
                merged += [item for item in after if not self._undo(about(ADDS, [item]))]
        return tuple(merged)

    def _block(self, left: Block, right: Block) -> Block:
        if left == right:
            return right
        if left.opcode != right.opcode:
            if not self._undo(Trait(REPLACES, (left,), frozenset({f"with {right.opcode}"}))):
                return right
            if dict(left.inputs).keys() != dict(right.inputs).keys():
                return left
            right = replace(left, inputs=right.inputs)
        for name in dict(left.fields + right.fields):
            old, new = left.option(name), right.option(name)
            if old != new and self._undo(Trait(f"changes the {name.lower()} of", (left,))):
                right = replace(right, fields=left.fields)
        places = {name: name for name in dict(left.inputs + right.inputs)}
        crossed = places | swapped_inputs(left, right)
        if crossed != places and not self._undo(Trait("swaps the inputs of", (left,))):
            places = crossed
        merged = {places[name]: self._input(left, name, right.input(crossed[name])) for name in places}
        return replace(right, inputs=tuple((n, v) for n in places if (v := merged[n]) is not None and v != ()))

    def _input(self, owner: Block, name: str, new: Input | None) -> Input | None:
        old = owner.input(name)
        if old == new:
            return new
        if isinstance(old, tuple) or isinstance(new, tuple):
            return self._stack(owner.body(name), new if isinstance(new, tuple) else ())
        # To put a reporter round an input is one edit, whatever the input is.
        if isinstance(old, Block) and isinstance(new, Block) and old not in list(walk(new)):
            return self._block(old, new)
        if isinstance(new, Block):
            edit = Trait("puts a reporter into", (owner,), frozenset({f"namely {new.opcode}"}))
        elif isinstance(old, Block):
            edit = Trait(REPLACES, (old,), frozenset({"with a literal"}))
        else:
            edit = Trait(CHANGES_LITERAL, (owner,), ways_of_change(old, new), name)
        return old if self._undo(edit) else new


def _about_statements(verb: str, statements: Sequence[Block]) -> Trait:
    return Trait(verb, tuple(statements))


def _identity(variable: Variable) -> object:
    return variable.name, variable.is_list
