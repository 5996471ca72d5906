"""Writes a simplified project as text, such that equal texts mean equal behaviour."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import NamedTuple

from vid2prog.program.model import Block, Input, Monitor, Stack, Target
from vid2prog.program.tree import message_named
from vid2prog.prove.calls import CALL, DEFINITION, Calls
from vid2prog.prove.effects import Accesses, combined, is_pure
from vid2prog.prove.facts import FLAG, Facts, Key
from vid2prog.prove.order import levels, script_effects, start_groups, statement_effects, with_sure_redraws
from vid2prog.prove.turns import first_pass_redraws

_COMMUTATIVE = ("operator_add", "operator_multiply", "operator_equals", "operator_and")
_NAMING_FIELDS = ("VARIABLE", "LIST", "PROCCODE", "BROADCAST_OPTION")


class Form(NamedTuple):
    """A text, and the variables, lists, messages and custom blocks in it, in order."""

    text: str
    names: tuple[Key, ...] = ()


def name_in(facts: Facts, owner: str | None, block: Block) -> Key | None:
    if block.opcode in (CALL, DEFINITION):
        return "custom block", owner, block.option("PROCCODE")
    if block.opcode not in facts.unknown and (message := message_named(block)):
        return "message", None, message.upper()
    return facts.data_key(owner, block)


def _joined(head: str, parts: Iterable[Form], names: tuple[Key, ...] = ()) -> Form:
    listed = list(parts)
    return Form(f"{head}({','.join(part.text for part in listed)})", names + tuple(n for p in listed for n in p.names))


def _by_text(parts: Iterable[Form]) -> list[Form]:
    return sorted(parts, key=lambda part: part.text)


def _in_normal_order(parts: list[Form], effects: list[Accesses]) -> list[Form]:
    return [part for _, part in sorted(zip(levels(effects), parts, strict=True), key=lambda p: (p[0], p[1].text))]


class FormWriter:
    """`spell` gives the text that stands for each name."""

    def __init__(self, facts: Facts, spell: Callable[[Key], str]) -> None:
        self.facts = facts
        self.spell = spell
        self._flag_redraws = first_pass_redraws(facts)

    def project(self) -> Form:
        facts, project = self.facts, self.facts.project
        monitors = [self._monitor(monitor) for monitor in facts.monitors]
        host = project.listed[0].name if project.sprites and monitors and facts.stops_others else None
        return _joined(repr((project.tempo, host)), [*map(self._target, project.targets), *monitors])

    def _monitor(self, monitor: Monitor) -> Form:
        stale = monitor.saved_value if self._shows_stale(monitor) else ""
        return Form(repr((replace(monitor, value="", typed_value=None), stale)))

    def _shows_stale(self, monitor: Monitor) -> bool:
        """Whether its saved value can be seen: before it is first sampled, or while its variable is `undefined`."""
        facts = self.facts
        if not monitor.visible or facts.stops_others or facts.unknown:
            return True
        key = facts.data_key(monitor.sprite, monitor.reporter)
        setters = (block for owner, block in facts.each("data_setvariableto") if facts.data_key(owner, block) == key)
        return any(_may_be_undefined(block.input("VALUE")) for block in setters)

    def _target(self, target: Target) -> Form:
        owner, calls = self.facts.owner(target), Calls(target)
        started = []
        for scripts in start_groups(self.facts, target.scripts).values():
            redraws = self._flag_redraws and scripts[0][0].opcode == FLAG
            forms = [self._script(owner, script, redraws) for script in scripts]
            if len(forms) > 1:
                forms = _in_normal_order(
                    forms, [script_effects(self.facts, owner, calls, script, redraws) for script in scripts]
                )
            started.append(_joined("together", forms))
        variables = []
        for variable in target.variables:
            key = ("list" if variable.is_list else "variable", owner, variable.name)
            label = variable.label if variable.cloud or key in self.facts.exposed else None
            variables.append(Form(repr((self.spell(key), label, variable.value, variable.cloud)), (key,)))
        return _joined(self._saved_state(target), [*_by_text(started), *_by_text(variables)])

    def _saved_state(self, target: Target) -> str:
        costumes = [(c.name if self.facts.names_costumes else "", c.picture) for c in target.costumes]
        sounds = [(sound.name, sound.asset_id, sound.rate, sound.samples) for sound in target.sounds]
        pose = (
            target.x,
            target.y,
            target.direction,
            target.size,
            target.visible,
            target.rotation_style,
            target.costume,
        )
        return repr((self.facts.owner(target), pose, target.draggable, target.volume, costumes, sounds))

    def _script(self, owner: str | None, script: Stack, opens_with_redraw: bool) -> Form:
        parts = (self._stack(owner, script[:1]), self._stack(owner, script[1:], opens_with_redraw))
        return _joined("script", (form for form, _ in parts))

    def _stack(self, owner: str | None, stack: Stack, opens_with_redraw: bool = False) -> tuple[Form, Accesses]:
        forms, effects = [], []
        for block in stack:
            bodies = {name: self._stack(owner, value) for name, value in block.inputs if isinstance(value, tuple)}
            forms.append(self._block(owner, block, {name: form for name, (form, _) in bodies.items()}))
            effects.append(statement_effects(self.facts, owner, block, [found for _, found in bodies.values()]))
        ordered = _in_normal_order(forms, with_sure_redraws(owner, stack, effects, opens_with_redraw))
        return _joined("stack", ordered), combined(effects)

    def _block(self, owner: str | None, block: Block, bodies: dict[str, Form]) -> Form:
        key = name_in(self.facts, owner, block)
        fields = [field for field in block.fields if not (key and field[0] in _NAMING_FIELDS)]
        if block.opcode == "event_whenbackdropswitchesto":
            fields = [(name, value.upper()) for name, value in fields]
        head = repr((block.opcode, key and self.spell(key), fields, block.foreign))
        inputs = [(n, v) for n, v in _operands(block) if n not in bodies and not (key and n == "BROADCAST_INPUT")]
        computed = [value for _, value in inputs if isinstance(value, Block)]
        impure = sum(not is_pure(self.facts, owner, value) for value in computed) if len(computed) > 1 else 0
        ordered = impure > 1 or (impure == 1 and bool(self.facts.unknown))
        # An operand of `=` may be absent, and then which one is does not matter either.
        unnamed = block.opcode in _COMMUTATIVE
        parts = [_joined("" if unnamed else repr(name), [self._input(owner, value)]) for name, value in inputs]
        parts = (parts if ordered else _by_text(parts)) + [_joined(name, [bodies[name]]) for name in sorted(bodies)]
        return _joined(head, parts, (key,) if key else ())

    def _input(self, owner: str | None, value: Input) -> Form:
        if isinstance(value, Block):
            inner = {name: self._stack(owner, body)[0] for name, body in value.inputs if isinstance(body, tuple)}
            return self._block(owner, value, inner)
        return Form(repr(value))


def _may_be_undefined(value: Input | None) -> bool:
    """An empty slot is, and so is what passes on the value of one."""
    if isinstance(value, Block):
        return value.opcode.startswith(("argument_", "data_", "sensing_of"))
    return not isinstance(value, str | float)


def _operands(block: Block) -> list[tuple[str, Input]]:
    """The inputs, with those of a chain of `and` in one row."""
    if not _is_and(block):
        return list(block.inputs)
    return [
        operand
        for name, value in block.inputs
        for operand in (_operands(value) if isinstance(value, Block) and _is_and(value) else [(name, value)])
    ]


def _is_and(block: Block) -> bool:
    return block.opcode == "operator_and" and len(block.inputs) == 2
