"""The few kinds of block and value that one case is made of. So few of them meet each other often (swarm testing)."""

import math
from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import cache

from vid2prog.program import blocks as b
from vid2prog.program.model import Block, Input, Project, Stack, Target
from vid2prog.program.spec import Argument, BlockSpec, Slot, as_input
from vid2prog.program.tree import blocks_of, definitions, parameter_names
from vid2prog.program.values import js_number
from vid2prog_strategies.choosing.chooser import Chooser
from vid2prog_strategies.projects.literals import ODD_NUMBERS, ODD_TEXTS, usual_values
from vid2prog_strategies.projects.palette import Scope, rows
from vid2prog_strategies.scenes.scene import Change
from vid2prog_strategies.variation.spots import everywhere

# Values that no literal gives: a long fraction, a number that is not text, and those of the other types.
_COMPUTED = (b.divide(1, 3), b.add(1, 1), b.divide(0, 0), b.divide(1, 0), b.equals(1, 1), b.equals(1, 2))
_SPARE_VARIABLES, _SPARE_LIST, _SPARE_MESSAGES = ("a", "b"), "items", ("go", "ping")
# Counts the calls that may recurse, so that they end.
_FUEL = "calls"


class Vocabulary:
    """Builds blocks for one script of `project`. `favoured` are opcodes to draw more often, as a subject's own."""

    def __init__(
        self, choose: Chooser, project: Project, target: Target, script: Stack = (), favoured: Collection[str] = ()
    ) -> None:
        self.choose, self._favoured = choose, favoured
        scope = Scope.of(project, target)
        self.scope = replace(scope, messages=tuple(dict.fromkeys((*scope.messages, *_SPARE_MESSAGES))))
        self._blocks = list(blocks_of(project))
        self._opcodes = {block.opcode for block in self._blocks}
        self._favours_reporters = any(b.TABLE[opcode].shape == "reporter" for opcode in favoured)
        self._parameters = parameter_names(script[0]) if script else ()
        self.callees = [script[0] for script in definitions(target).values()]

    def row(self, *shapes: str) -> BlockSpec:
        """Any, one that the project has already, or a favoured one."""
        offered = _offered(shapes, self.scope.on_stage)
        wanted = self.choose.pick((self._favoured, self._favoured, self._opcodes, ()))
        return self.choose.pick([spec for spec in offered if spec.opcode in wanted] or offered)

    def statement(self, depth: int = 1) -> Block:
        if self.callees and self.choose.one_in(6):
            return self.call(self.choose.pick(self.callees))
        if self.choose.one_in(5):
            return self.block(self.choose.pick((b.set_variable, b.set_variable, b.change_variable)), depth)
        return self.block(self.row("command", "cap"), depth)

    def shown(self) -> Block:
        """A statement that shows when it runs, and mostly a value too."""
        value = self.reporter(1)
        if self.scope.on_stage:
            return b.change_effect("GHOST", value if self.choose.one_in(2) else 7)
        return self.choose.pick((b.change_y(7), b.say(value), b.change_x(value)))

    def call(self, hat: Block) -> Block:
        """Mostly behind a guard that lets it run twice, since it may be part of a cycle."""
        call = b.call(hat.option("PROCCODE"), *(self.operand(None, None, 0) for _ in parameter_names(hat)))
        if self.choose.one_in(2):
            return call
        return b.if_(b.less(b.variable(_FUEL), 2), b.change_variable(_FUEL, 1), call)

    def reporter(self, depth: int) -> Block:
        if self._parameters and self.choose.one_in(3):
            return b.parameter(self.choose.pick(self._parameters))
        if depth < -1 or self.choose.one_in(3 if self._favours_reporters else 2):
            return b.variable(self.variable())
        return self.block(self.row("reporter", "boolean"), depth)

    def condition(self, depth: int) -> Block:
        usual = (b.less, b.greater, b.equals, b.key_pressed)
        return self.block(self.choose.pick(usual) if depth < 0 or self.choose.one_in(2) else self.row("boolean"), depth)

    def variable(self) -> str:
        known = [name for name in self.scope.data(is_list=False) if name != _FUEL]
        return self.choose.pick(
            list(dict.fromkeys((*known, *_SPARE_VARIABLES)))[: max(2, len(known) + self.choose.one_in(4))]
        )

    def block(self, spec: BlockSpec, depth: int) -> Block:
        block = spec(*(self._argument(spec, slot, depth) for slot in spec.slots))
        if spec is b.property_of:
            owner = block.input("OBJECT")
            return block.with_option("PROPERTY", self.choose.pick(self.scope.properties(str(owner))))
        return block

    def _argument(self, spec: BlockSpec, slot: Slot, depth: int) -> Argument:
        if slot.kind == "stack":
            return self.choose.many(lambda: self.statement(depth - 1), 1, 2) if depth > 0 else [self.shown()]
        if slot.kind == "boolean":
            return self.condition(depth - 1)
        return self.word(spec, slot) if slot.kind in ("field", "menu", "colour") else self.operand(spec, slot, depth)

    def word(self, spec: BlockSpec, slot: Slot) -> str:
        if slot.names == "variable" and not slot.options:
            return self.variable()
        if slot.names == "list":
            return self.choose.pick(self.scope.data(is_list=True) or [_SPARE_LIST])
        return self.choose.pick(usual_values(spec, slot, self.scope) or ["pop"])

    def operand(self, spec: BlockSpec | None, slot: Slot | None, depth: int) -> Input:
        if self.choose.one_in(2 if self._favours_reporters and depth >= 0 else 4):
            return self.reporter(depth - 1)
        if self.choose.one_in(5):
            return self.odd_value(self.choose.pick(self.literals))
        if spec is None or slot is None or (self.choose.one_in(3) and "clock" not in spec.reads):
            return self.choose.pick(self.literals)
        return self.choose.pick(usual_values(spec, slot, self.scope))

    @property
    def literals(self) -> Sequence[str]:
        found = (value for block in self._blocks for value in typed_into(block).values())
        return list(dict.fromkeys(found)) or ["1", "5"]

    def odd_value(self, old: str) -> Input:
        near, *others = odd_values(old)
        return self.choose.pick(self.choose.pick((near, near, *others)))


@cache
def _offered(shapes: tuple[str, ...], on_stage: bool) -> list[BlockSpec]:
    """Without those that wait for a server or read pixels, about which a run can say little."""
    return [spec for spec in rows(*shapes, on_stage=on_stage) if "pixels" not in spec.reads and spec is not b.speak]


def odd_values(old: str) -> Sequence[Sequence[Input]]:
    """Those that are near the old one, then the plainest, odd ones, and computed ones."""
    number = js_number(old)
    near = [old.swapcase(), f" {old}"]
    if math.isfinite(number):
        moved = (-number, number + 1, number - 1, number + 0.5, number - 0.1, number * 100)
        near = [*map(str, map(as_input, moved)), f"{number:.1f}"]
    return near, ("", "0", "1", "-1", "0.5"), ODD_NUMBERS, ODD_TEXTS, _COMPUTED


def with_value_everywhere(old: str, new: Input) -> Change:
    """Wherever the literal stands, since a rule may have copied it."""

    def swapped(block: Block) -> Block:
        for slot, value in typed_into(block).items():
            block = block.with_input(slot, new) if value == old else block
        return block

    return everywhere(swapped)


def with_operands_of(old: Block, new: Block) -> Block:
    """The new block with as many of the old one's operands and bodies as fit, and on its data."""
    spec = b.TABLE[new.opcode]
    for kinds in (("number", "value"), ("boolean",), ("stack",)):
        given = [old.input(slot.name) for slot in b.TABLE[old.opcode].slots if slot.kind in kinds]
        for slot, value in zip([slot for slot in spec.slots if slot.kind in kinds], given, strict=False):
            new = new if value is None else new.with_input(slot.name, value)
    for name, word in old.fields:
        if name in ("VARIABLE", "LIST") and spec.slot(name):
            new = new.with_option(name, word)
    return new


def typed_into(block: Block) -> dict[str, str]:
    """The literals that are typed into a block, by slot. A menu's word is none."""
    spec = b.TABLE.get(block.opcode)
    if spec is None or block.opcode == "procedures_definition":
        return {}
    words = {slot.name for slot in spec.slots if slot.kind not in ("number", "value")}
    return {name: value for name, value in block.inputs if isinstance(value, str) and name not in words}
