"""The steps by which a case is varied. Each looks at one side, and gives a change to make to all sides."""

import re
from collections.abc import Callable, Collection
from dataclasses import replace
from functools import cached_property, reduce
from typing import TypeAlias

from vid2prog.program import blocks as b
from vid2prog.program.art import default_costumes
from vid2prog.program.build import as_slider
from vid2prog.program.model import Block, Input, Monitor, Project, Stack, Target
from vid2prog.program.tree import blocks_of, definitions, parameter_names, walk
from vid2prog_strategies.choosing.chooser import Chooser
from vid2prog_strategies.projects.general import SPRITE_NAMES
from vid2prog_strategies.projects.literals import saved_value
from vid2prog_strategies.projects.palette import rows
from vid2prog_strategies.projects.sites import shape
from vid2prog_strategies.scenes.scene import Change, changing
from vid2prog_strategies.variation.spots import Spot, everywhere, in_script, in_scripts
from vid2prog_strategies.variation.vocabulary import Vocabulary, typed_into, with_operands_of, with_value_everywhere

_DEFINITION, _CALL = "procedures_definition", "procedures_call"
_STATEMENTS, _REPORTERS = ("command", "cap"), ("reporter", "boolean")
_TRUE, _FALSE = b.equals(1, 1), b.equals(1, 2)


class Focus:
    """One script of a project, which a step works on."""

    def __init__(self, choose: Chooser, project: Project, favoured: Collection[str]) -> None:
        self.choose, self.project, self._favoured = choose, project, favoured
        # A script with more blocks has more places.
        scripts = [(t, script) for t in project.targets for script in t.scripts for _ in walk(script)]
        self.target, self.script = choose.pick(scripts or [(project.targets[-1], (b.when_flag(),))])

    @cached_property
    def words(self) -> Vocabulary:
        return self.words_for(self.target, self.script)

    def words_for(self, target: Target, script: Stack = ()) -> Vocabulary:
        return Vocabulary(self.choose, self.project, target, script, self._favoured)

    def spot(self, *shapes: str, wanted: Callable[[Block], object] = lambda _: True) -> Spot | None:
        found = [block for block in walk(self.script) if shape(block) in shapes and wanted(block)]
        if not found:
            return None
        block = self.choose.pick(found)
        spot = Spot(self.target.name, block, None, by_opcode=self.choose.one_in(2))
        if self.choose.one_in(3):
            return spot
        alike = [other for other in blocks_of(self.target) if spot.matches(other)]
        return spot._replace(rank=next(rank for rank, other in enumerate(alike) if other is block))

    def in_script(self, change: Callable[[Stack], tuple[Stack, ...]]) -> Change:
        alike = [script for script in self.target.scripts if script[0] == self.script[0]]
        return in_script(self.target.name, self.script, alike.index(self.script) if alike else 0, change)


Step: TypeAlias = Callable[[Focus], Change | None]


def other_literal(focus: Focus) -> Change | None:
    if not (spot := focus.spot("hat", *_STATEMENTS, *_REPORTERS, wanted=typed_into)):
        return None
    choose, words = focus.choose, focus.words
    name, old = choose.pick(list(typed_into(spot.block).items()))
    new = words.operand(None, None, 1) if choose.one_in(4) else words.odd_value(old)
    if choose.one_in(2):
        return spot.changing(lambda block: block.with_input(name, new) if name in typed_into(block) else block)
    return with_value_everywhere(old, new)


def other_word(focus: Focus) -> Change | None:
    def worded(block: Block) -> list[str]:
        spec = b.TABLE[block.opcode]
        if block.opcode.startswith(("procedures_", "argument_")):
            return []
        return [slot.name for slot in spec.slots if slot.kind in ("field", "menu", "colour")]

    if not (spot := focus.spot("hat", *_STATEMENTS, *_REPORTERS, wanted=worded)):
        return None
    spec, name = b.TABLE[spot.block.opcode], focus.choose.pick(worded(spot.block))
    other = focus.words.block(spec, -1) if spec.shape in _REPORTERS else focus.words.block(spec, 0)
    if name in dict(other.fields):
        return spot.changing(lambda block: block.with_option(name, other.option(name)))
    word = focus.words.reporter(0) if focus.choose.one_in(5) else other.input(name)
    return spot.changing(lambda block: block.with_input(name, word))


def sibling(focus: Focus) -> Change | None:
    """Another row in a block's place, mostly of its category, with as many of its operands as fit."""
    spot = focus.spot("hat", *_STATEMENTS, *_REPORTERS, wanted=lambda block: block.opcode not in (_DEFINITION, _CALL))
    if not spot:
        return None
    shapes = _STATEMENTS if shape(spot.block) in _STATEMENTS else (shape(spot.block),)
    category = spot.block.opcode.partition("_")[0]
    near = [spec for spec in rows(*shapes, on_stage=focus.words.scope.on_stage) if spec.opcode.startswith(category)]
    spec = focus.choose.pick(near) if near and not focus.choose.one_in(3) else focus.words.row(*shapes)
    fresh = focus.words.block(spec, 0)
    return spot.changing(lambda block: with_operands_of(block, fresh))


def other_reporter(focus: Focus) -> Change | None:
    """Another in its place, one around it, or one from inside it."""
    if not (spot := focus.spot(*_REPORTERS)):
        return None
    choose, words, is_condition = focus.choose, focus.words, shape(spot.block) == "boolean"
    new = words.condition(0) if is_condition else words.reporter(1)
    slots = b.TABLE[new.opcode].slots
    room = [slot.name for slot in slots if slot.kind in (("boolean",) if is_condition else ("number", "value"))]
    if room and choose.one_in(2):
        name = choose.pick(room)
        return spot.changing(lambda block: new.with_input(name, block))
    return spot.changing(lambda _: new)


def new_statement(focus: Focus) -> Change:
    choose, words = focus.choose, focus.words
    kind = choose.below(6)
    if kind == 0:
        return _inserted(focus, words.shown())
    copied = [block for block in blocks_of(focus.target) if shape(block) == "command"]
    if kind == 1 and copied:
        block = choose.pick(copied)
        for name in typed_into(block):
            block = block.with_input(name, words.operand(None, None, 0)) if choose.one_in(2) else block
        return _inserted(focus, block)
    return _inserted(focus, words.statement(choose.below(2)))


def assignments(focus: Focus) -> Change:
    """A few, among few variables and values, so that a value travels from one to the next."""
    choose, words = focus.choose, focus.words

    def one() -> Change:
        values: tuple[Input, ...] = (
            b.variable(words.variable()),
            choose.pick(words.literals),
            choose.pick(("7", "-0.5")),
        )
        value = choose.pick(values)
        return _inserted(focus, b.set_variable(words.variable(), value))

    changes = choose.many(one, 1, 3)
    return lambda side: reduce(lambda project, change: change(project), changes, side)


def _inserted(focus: Focus, new: Block) -> Change:
    spot, way = focus.spot(*_STATEMENTS), focus.choose.below(6)
    if spot is None or way == 0:
        return focus.in_script(lambda script: ((script[0], new, *script[1:]),))
    if way == 1:
        return focus.in_script(lambda script: ((*script, new),))
    bodies = [slot.name for slot in b.TABLE[spot.block.opcode].slots if slot.kind == "stack"]
    if bodies and way in (2, 3):
        name = focus.choose.pick(bodies)
        if way == 2:
            return spot.changing(lambda block: block.with_input(name, (new, *block.body(name))))
        return spot.changing(lambda block: block.with_input(name, (*block.body(name), new)))
    return spot.changing(lambda block: (new, block) if way % 2 else (block, new))


def fewer_or_more(focus: Focus) -> Change | None:
    """A statement goes, stands twice, or gives way to its body."""
    spot, way = focus.spot(*_STATEMENTS), focus.choose.below(4)
    return spot and spot.changing(lambda block: ((), (), (block, block), block.body())[way])


def wrapped(focus: Focus) -> Change | None:
    """A statement or a whole script inside a loop or a branch, and perhaps something that shows when that ends."""
    choose, words = focus.choose, focus.words
    holder = choose.pick([spec for spec in rows(*_STATEMENTS) if spec.slot("SUBSTACK")] + [b.repeat, b.if_else, b.if_])
    outer, body = words.block(holder, 0), "SUBSTACK"
    if holder.slot("CONDITION") and choose.one_in(2):
        body = choose.pick([slot.name for slot in holder.slots if slot.kind == "stack"])
        outer = outer.with_input("CONDITION", _FALSE if body == "SUBSTACK2" or holder is b.repeat_until else _TRUE)
    after = (words.shown(),) if choose.one_in(2) else ()
    if choose.one_in(2):
        return focus.in_script(lambda script: ((script[0], outer.with_input(body, script[1:]), *after),))
    spot = focus.spot(*_STATEMENTS)
    return spot and spot.changing(lambda block: (outer.with_input(body, (block,)), *after))


def moved(focus: Focus) -> Change:
    """A script's statements go into a custom block, a clone or a receiver, which the script then starts."""
    choose, words = focus.choose, focus.words
    label, message = _new_label(focus.target), choose.pick(words.scope.messages)
    ways = [
        (b.define(label, warp=choose.one_in(2)), b.call(label)),
        (b.when_received(message), choose.pick((b.broadcast, b.broadcast_and_wait))(message)),
    ]
    if not words.scope.on_stage:
        ways.append((b.when_cloned(), b.create_clone("_myself_")))
    hat, start = choose.pick(ways)
    after = (words.shown(),) if choose.one_in(2) else ()
    return focus.in_script(lambda script: ((script[0], start, *after), (hat, *script[1:])))


def _new_label(target: Target) -> str:
    return f"step {len(definitions(target)) + 1}"


def _with_script(focus: Focus, name: str, script: Stack) -> Change:
    if focus.choose.one_in(2):
        return in_scripts(name, lambda scripts: (script, *scripts))
    return in_scripts(name, lambda scripts: (*scripts, script))


def new_script(focus: Focus) -> Change:
    """In the same target, in another, or in a new sprite."""
    choose, project = focus.choose, focus.project
    target = choose.pick((focus.target, focus.target, choose.pick(project.targets), None))
    if target is None:
        name = next((name for name in SPRITE_NAMES if not project.sprite(name)), SPRITE_NAMES[-1])
        target = project.sprite(name) or Target(name, (), default_costumes(len(project.sprites)), x=-90.0, y=40.0)
    words = focus.words_for(target)
    hats = [script[0] for each in project.targets for script in each.scripts if script[0].opcode != _DEFINITION]
    hat = choose.pick((b.when_flag(), choose.pick(hats or [b.when_flag()]), words.block(words.row("hat"), 0)))
    body = choose.many(lambda: words.shown() if choose.one_in(3) else words.statement(), 1, 2)
    add, in_front = _with_script(focus, target.name, (hat, *body)), choose.one_in(2)

    def change(side: Project) -> Project:
        if target.name not in {each.name for each in side.targets}:
            side = replace(side, sprites=(*side.sprites, target) if in_front else (target, *side.sprites))
        return add(side)

    return change


def other_order(focus: Focus) -> Change:
    if len(focus.project.sprites) > 1 and focus.choose.one_in(2):
        return lambda side: replace(side, sprites=side.sprites[::-1])
    return in_scripts(focus.target.name, lambda scripts: scripts[::-1])


def new_custom_block(focus: Focus) -> Change:
    """A new one, or a copy of one under another label, and a call of it."""
    choose, known = focus.choose, list(definitions(focus.target).values())
    label = _new_label(focus.target)
    if known and choose.one_in(3):
        hat, *body = choose.pick(known)
        hat = hat.with_option("PROCCODE", " ".join([label, *re.findall("%[snb]", hat.option("PROCCODE"))]))
    else:
        hat = choose.pick((b.define(label), b.define(f"{label} %s", "n"), b.define(f"{label} %s %s", "n", "m")))
        hat = hat.with_option("WARP", choose.pick(("true", "false")))
        words = focus.words_for(focus.target, (hat,))
        body = choose.many(lambda: words.shown() if choose.one_in(3) else words.statement(0), 1, 2)
        if choose.one_in(2):
            body.append(words.call(choose.pick([hat, *words.callees])))
    call, add = _inserted(focus, focus.words.call(hat)), _with_script(focus, focus.target.name, (hat, *body))
    return lambda side: add(call(side))


def other_signature(focus: Focus) -> Change | None:
    """All custom blocks get one more parameter, or one has its parameters reversed or runs at another speed."""
    if not (known := definitions(focus.target)):
        return None
    label, way, argument = focus.choose.pick(list(known)), focus.choose.below(3), focus.words.operand(None, None, 0)
    if way == 0:
        return everywhere(
            lambda block: _with_one_more(block, argument) if block.opcode in (_DEFINITION, _CALL) else block
        )

    def changed(block: Block) -> Block:
        if block.opcode != _DEFINITION or block.option("PROCCODE") != label:
            return block
        if way == 1:
            return block.with_option("WARP", "false" if block.option("WARP") == "true" else "true")
        for place, name in enumerate(reversed(parameter_names(block))):
            block = block.with_option(str(place), name)
        return block

    return everywhere(changed)


def _with_one_more(block: Block, argument: Input) -> Block:
    label = block.option("PROCCODE")
    place = str(len(re.findall("%[snb]", label)))
    block = block.with_option("PROCCODE", f"{label} %s")
    if block.opcode == _CALL:
        return block.with_input(place, argument)
    return block.with_option(place, f"p{place}").with_input(place, "")


def other_saved_state(focus: Focus) -> Change:
    choose, project = focus.choose, focus.project
    data = [(target, variable) for target in project.targets for variable in target.variables]
    if not data or choose.one_in(3):
        poses = ({"visible": False}, {"x": 230.0}, {"size": 40.0}, {"direction": -135.0}, {"draggable": True})
        pose = choose.pick(poses) if focus.target is not project.stage else {}
        return changing(focus.target.name, lambda target: replace(target, **pose))  # type: ignore[arg-type]
    owner, variable = choose.pick(data)
    if choose.one_in(2):
        value = tuple(choose.many(lambda: saved_value(choose), 0, 3)) if variable.is_list else saved_value(choose)
        new = replace(variable, value=value)
        return changing(
            owner.name, lambda t: replace(t, variables=tuple(new if v == variable else v for v in t.variables))
        )
    reporter = b.list_contents(variable.name) if variable.is_list else b.variable(variable.name)
    monitor = Monitor(reporter, None if owner is project.stage else owner.name)
    if not variable.is_list and choose.one_in(3):
        monitor = as_slider(monitor, -5, 20)

    def shown(side: Project) -> Project:
        others = (each for each in side.monitors if (each.reporter, each.sprite) != (reporter, monitor.sprite))
        return replace(side, monitors=(*others, monitor))

    return shown


# Each stands here as often as it is to be drawn: the more ways a step can go, the more often.
STEPS: tuple[Step, ...] = (
    *[new_statement] * 9,
    *[other_literal] * 6,
    *[sibling] * 4,
    *[other_reporter, assignments, other_signature] * 3,
    *[wrapped, new_script, new_custom_block] * 2,
    *(other_word, fewer_or_more, moved, other_order, other_saved_state),
)
