"""Lists the edits between two projects, and builds the projects that lie in between."""

from collections.abc import Callable, Collection, Hashable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, TypeVar

from vid2prog.files import printable
from vid2prog.program.blocks import TABLE
from vid2prog.program.diff.alignment import head_of, paired_scripts, runs
from vid2prog.program.diff.edit import Edit
from vid2prog.program.diff.names import with_names_of
from vid2prog.program.model import Block, Monitor, Project, Stack, Target, Variable
from vid2prog.program.text import SAVED_STATE, script_text
from vid2prog.program.tree import blocks_of, definitions, map_blocks, map_scripts, walk
from vid2prog.program.values import to_text

T = TypeVar("T")
K = TypeVar("K", bound=Hashable)
# Builds one part of a project, from the numbers of the edits that are made.
Part = Callable[[Collection[int]], T]
_DEFINITION, _CALL = "procedures_definition", "procedures_call"


@dataclass
class LocatedEdit:
    """An edit and its blocks, which are told apart by identity.

    The edit is reached when one of `left` or `right` runs; one without either is part of the saved state. The two
    projects run alike until one of `heralds` runs on the left. Without any, they may part at any time.

    `removed` and `added` are the blocks that the edit takes out and puts in. For an edit of the saved state they are
    empty, and `saved` says what it changes, such as "x" or "costumes".
    """

    edit: Edit
    left: list[Block] = field(default_factory=list)
    right: list[Block] = field(default_factory=list)
    heralds: list[Block] = field(default_factory=list)
    removed: Stack = ()
    added: Stack = ()
    saved: str = ""


class _Script(NamedTuple):
    """The script that is being lined up. `unpaired` holds the runs of blocks that only one side has there."""

    edit: Edit
    unpaired: dict[tuple[Stack, Stack], int]


class Diff:
    """`left` and `right` are copies in which no block stands in two places.

    Loose blocks, and the custom blocks and variables that only one side has, do nothing by themselves. They are no
    edits, and every project in between has them all. A new name is no edit either, and they all have the old one.
    """

    def __init__(self, left: Project, right: Project, match_names: bool = True) -> None:
        self.left, self.right = _copy(left), _copy(right)
        renamed = with_names_of(left, self.right) if match_names else self.right
        self.has_new_names = renamed is not self.right
        self.sites: list[LocatedEdit] = []
        self._as_written = dict(zip(map(id, blocks_of(renamed)), blocks_of(self.right), strict=True))
        self._own_definitions: tuple[dict[str, Stack], dict[str, Stack]] = ({}, {})
        self._build = self._project(self.left, renamed)
        for site in self.sites:
            site.right = [self._as_written[id(block)] for block in site.right]

    @property
    def edits(self) -> list[Edit]:
        return [site.edit for site in self.sites]

    def between(self, made: Collection[int]) -> Project:
        """The left project with only these edits made."""
        return self._build(made)

    def _either(self, site: LocatedEdit, left: T, right: T) -> Part[T]:
        self.sites.append(site)
        return _switch(len(self.sites) - 1, left, right)

    def _saved(self, sprite: str | None, what: str, left: T, right: T, text: Callable[[T], str]) -> Part[T]:
        if left == right:
            return lambda _: left
        shown = (("-", left), ("+", right))
        lines = tuple(printable(f"{sign} // {what} {text(value)}") for sign, value in shown if value is not None)
        return self._either(LocatedEdit(Edit(sprite, lines), saved=what), left, right)

    def _ordered(
        self, sprite: str | None, what: str, keys: tuple[Sequence[K], Sequence[K]], text: Callable[[K], str] = str
    ) -> Part[list[K]]:
        """All keys of both sides, in the order of either."""
        common = set(keys[0]) & set(keys[1])
        first, second = ([key for key in side if key in common] for side in keys)
        order = self._saved(sprite, f"order of {what}:", first, second, lambda found: ", ".join(map(text, found)))
        return lambda made: _with_rest(_with_rest(order(made), keys[0]), keys[1])

    def _project(self, left: Project, right: Project) -> Part[Project]:
        stage = self._target(left.stage, right.stage)
        ours, theirs = ({sprite.name: sprite for sprite in project.sprites} for project in (left, right))
        sprites: dict[str, Part[Target | None]] = {
            name: self._target(ours[name], theirs[name])
            if name in ours and name in theirs
            else self._saved(name, "sprite", ours.get(name), theirs.get(name), lambda _, name=name: name)  # type: ignore[misc]
            for name in ours | theirs
        }
        layers = self._ordered(None, "layers", (list(ours), list(theirs)))
        listing = self._ordered(None, "sprites", ([s.name for s in left.listed], [s.name for s in right.listed]))
        tempo = self._saved(None, "tempo", left.tempo, right.tempo, to_text)
        monitors = self._monitors(left, right)

        def build(made: Collection[int]) -> Project:
            cast = {name: sprite for name in layers(made) if (sprite := sprites[name](made))}
            return replace(
                left,
                stage=stage(made),
                sprites=tuple(cast.values()),
                monitors=tuple(m for m in monitors(made) if m.sprite is None or m.sprite in cast),
                tempo=tempo(made),
                listing=tuple(name for name in listing(made) if name in cast),
            )

        return build

    def _monitors(self, left: Project, right: Project) -> Part[list[Monitor]]:
        def text(monitor: Monitor | None) -> str:
            assert monitor
            layout = "".join(f", {key} {to_text(value)}" for key, value in monitor.layout)
            return f"{script_text((monitor.reporter,))} {'shown' if monitor.visible else 'hidden'}{layout}"

        ours, theirs = (
            {(m.sprite, m.reporter, m.switched_by): m for m in project.monitors} for project in (left, right)
        )
        parts = [self._saved(key[0], "monitor", ours.get(key), theirs.get(key), text) for key in ours | theirs]
        return lambda made: [monitor for part in parts if (monitor := part(made))]

    def _target(self, left: Target, right: Target) -> Part[Target]:
        parts: dict[str, Part[Any]] = {"scripts": self._scripts(left, right), "variables": self._variables(left, right)}
        for key in SAVED_STATE:
            if key != "costume":
                what = key.replace("_", " ")
                parts[key] = self._saved(left.name, what, getattr(left, key), getattr(right, key), to_text)
        parts["sounds"] = self._saved(
            left.name, "sounds", left.sounds, right.sounds, lambda sounds: ", ".join(sound.name for sound in sounds)
        )
        wardrobe = self._saved(
            left.name,
            "costumes",
            (left.costume, left.costumes),
            (right.costume, right.costumes),
            lambda saved: ", ".join(f"{c.name} ({c.asset_id[:6]})" for c in saved[1]) + f"; wears {saved[0] + 1}",
        )

        def build(made: Collection[int]) -> Target:
            costume, costumes = wardrobe(made)
            return replace(left, costume=costume, costumes=costumes, **{key: part(made) for key, part in parts.items()})

        return build

    def _variables(self, left: Target, right: Target) -> Part[tuple[Variable, ...]]:
        def text(variable: Variable) -> str:
            items = variable.value if isinstance(variable.value, tuple) else (variable.value,)
            return f"{variable.name} = {', '.join(map(to_text, items))}"

        ours, theirs = ({(v.name, v.is_list): v for v in target.variables} for target in (left, right))
        parts = [
            self._saved(left.name, "list" if key[1] else "variable", ours.get(key, saved), saved, text)
            for key, saved in (ours | theirs).items()
        ]
        return lambda made: tuple(part(made) for part in parts)

    def _scripts(self, left: Target, right: Target) -> Part[tuple[Stack, ...]]:
        """A script is known by its number on the left, or else by minus its number on the right."""
        ours, theirs = ({n: s for n, s in enumerate(t.scripts, 1) if _is_script(s)} for t in (left, right))
        partner = paired_scripts(ours, theirs)
        key_of = {number: -number for number in theirs} | {number: key for key, number in partner.items()}
        added = {key_of[number]: script for number, script in theirs.items() if key_of[number] < 0}
        labels = definitions(left), definitions(right)
        self._own_definitions = (
            {label: script for label, script in labels[0].items() if label not in labels[1]},
            {label: script for label, script in labels[1].items() if label not in labels[0]},
        )
        parts: dict[int, Part[Stack]] = {}
        for key, script in (ours | added).items():
            numbers = (key, partner.get(key)) if key > 0 else (None, -key)
            edit = Edit(left.name, (), script_text(script[:1]), numbers)
            first, second = ours.get(key, ()), theirs.get(numbers[1] or 0, ())
            parts[key] = self._script(_Script(edit, {}), first, second)
        hats = {key: script_text(script[:1]) for key, script in ours.items()}
        keys = list(ours), [key_of[number] for number in theirs]
        order = self._ordered(left.name, "scripts", keys, lambda key: f"{key} ({hats[key]})")
        loose = tuple(dict.fromkeys(s for target in (left, right) for s in target.scripts if not _is_script(s)))
        return lambda made: (*(script for key in order(made) if (script := parts[key](made))), *loose)

    def _script(self, script: _Script, left: Stack, right: Stack) -> Part[Stack]:
        either = left or right
        if left == right or (not (left and right) and either[0].opcode == _DEFINITION):
            return lambda _: either
        if not (left and right):
            edit = self._described(script, left, right)
            site = LocatedEdit(edit, list(left[1:2]), list(right[1:2]), list(left[1:2]), left, right)
            return self._either(site, left, right)
        hat: Part[Block] = _constant(left[0])
        if left[0] != right[0]:
            edit = self._described(script, left[:1], right[:1])
            site = LocatedEdit(edit, list(left[1:2]), list(right[1:2]), [], left[:1], right[:1])
            hat = self._either(site, left[0], right[0])
        body = self._stack(script, left[1:], right[1:], next(iter(left[1:]), None))
        return lambda made: (hat(made), *body(made))

    def _stack(self, script: _Script, left: Stack, right: Stack, herald: Block | None) -> Part[Stack]:
        """`herald` runs no later than anything in the left stack, or in its place, does."""
        parts: list[Part[Stack]] = []
        for ours, theirs, paired in runs(left, right):
            if ours == theirs:
                parts.append(_constant(ours))
            elif paired:
                parts += [self._block(script, *pair) for pair in zip(ours, theirs, strict=True)]
            else:
                parts.append(self._run(script, ours, theirs, ours[0] if ours else herald))
            herald = ours[-1] if ours else herald
        return lambda made: tuple(block for part in parts for block in part(made))

    def _run(self, script: _Script, left: Stack, right: Stack, herald: Block | None) -> Part[Stack]:
        edit = self._described(script, left, right)
        site = LocatedEdit(edit, list(left[:1]), list(right[:1]), [herald] if herald else [], left, right)
        if (number := script.unpaired.pop((right, left), None)) is None:
            script.unpaired[left, right] = len(self.sites)
            return self._either(site, left, right)
        # The same blocks are taken out in one place and put in at another, which is one edit.
        moved = self.sites[number]
        self.sites[number] = LocatedEdit(
            replace(site.edit, lines=(*moved.edit.lines, "  ...", *site.edit.lines)),
            moved.left + site.left,
            moved.right + site.right,
            moved.heralds + site.heralds if moved.heralds and site.heralds else [],
            moved.removed + left,
            moved.added + right,
        )
        return _switch(number, left, right)

    def _block(self, script: _Script, left: Block, right: Block) -> Part[Stack]:
        """Two blocks of one opcode. Their own inputs are one edit, and what they enclose is lined up in its turn."""
        head: Part[Block] = _constant(left)
        if head_of(left) != head_of(right):
            lines = (f"- {_first_line(left)}", f"+ {_first_line(self._as_written[id(right)])}")
            removed, added = (_without_bodies(left),), (_without_bodies(right),)
            site = LocatedEdit(replace(script.edit, lines=lines), [left], [right], [left], removed, added)
            head = self._either(site, left, right)
        slots = dict.fromkeys(key for key, value in (*left.inputs, *right.inputs) if isinstance(value, tuple))
        bodies = {slot: self._stack(script, left.body(slot), right.body(slot), left) for slot in slots}

        def build(made: Collection[int]) -> Stack:
            block = head(made)
            for slot, body in bodies.items():
                block = block.with_input(slot, body(made))
            return (block,)

        return build

    def _described(self, script: _Script, left: Stack, right: Stack) -> Edit:
        """The lines of both sides, and of the custom blocks that they call and the other side lacks."""
        lines = []
        for sign, stack, own in zip("-+", (left, right), self._own_definitions, strict=True):
            called = dict.fromkeys(block.option("PROCCODE") for block in walk(stack) if block.opcode == _CALL)
            for shown in (stack, *(own[label] for label in called if label in own)):
                written = tuple(self._as_written.get(id(block), block) for block in shown)
                lines += [f"{sign} {line}" for line in script_text(written).splitlines()]
        return replace(script.edit, lines=tuple(lines))


def _copy(project: Project) -> Project:
    return map_scripts(project, lambda _, script: map_blocks(script, lambda block: block))


def _constant(value: T) -> Part[T]:
    return lambda _: value


def _switch(number: int, left: T, right: T) -> Part[T]:
    return lambda made: right if number in made else left


def _is_script(stack: Stack) -> bool:
    top = stack[0].opcode
    return top not in TABLE or TABLE[top].shape == "hat" or top == _DEFINITION


def _without_bodies(block: Block) -> Block:
    return replace(block, inputs=tuple(entry for entry in block.inputs if not isinstance(entry[1], tuple)))


def _first_line(block: Block) -> str:
    return script_text((block,)).partition("\n")[0]


def _with_rest(order: Sequence[K], more: Sequence[K]) -> list[K]:
    """Adds the keys that `order` lacks, each after the one that it follows in `more`."""
    merged, known, last = list(order), set(order), None
    for key in more:
        if key not in known:
            merged.insert(0 if last is None else merged.index(last) + 1, key)
        last = key
    return merged
