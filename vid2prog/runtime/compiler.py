"""Compiles scripts to operations. The prover overrides `cast`, `apply` and `condition` to run them on symbols."""

from collections.abc import Callable, Sequence
from typing import Any

from vid2prog.errors import NotModelledError
from vid2prog.program.blocks import TABLE
from vid2prog.program.footprint import footprint, is_pure
from vid2prog.program.model import Block, Input, Stack
from vid2prog.program.tree import parameter_names
from vid2prog.program.values import js_number, round_half_up, to_boolean, to_number
from vid2prog.runtime.behaviour import BEHAVIOUR
from vid2prog.runtime.behaviour.registry import Reference
from vid2prog.runtime.code import IDLE, MOVED, POLL, RETURN, TURN, Operation, Reporter, Role, Script
from vid2prog.runtime.steps import logged
from vid2prog.runtime.thread import Thread

Cast = Callable[[Any], Any]
_CASTS: dict[str, Cast] = {"number": to_number, "boolean": to_boolean}
# Scratch looks this far up the stack, C blocks included, to decide that a call is recursive.
_RECURSION_SIGHT = 6


class Constant:
    """A reporter whose value is known when compiling."""

    def __init__(self, value: Any) -> None:
        self.value = value

    def __call__(self, thread: Thread) -> Any:
        return self.value


class Compiler:
    def __init__(self, log_steps: bool = False) -> None:
        self.log_steps = log_steps

    def compile(self, role: Role, script: Script) -> None:
        hat = script.stack[0]
        if hat.opcode in ("event_whengreaterthan", "event_whentouchingobject"):
            script.predicate = self.decided(self.block(role, hat))
        assembler = _Assembler(self, role, script)
        assembler.stack(script.stack[1:], 0)
        assembler.emit(lambda _: RETURN, None, 0)

    def reporter(self, role: Role, value: Input | None, cast: Cast | None = None) -> Reporter:
        if not isinstance(value, Block):
            literal = None if isinstance(value, tuple) else value
            return Constant(cast(literal) if cast else literal)
        spec = TABLE.get(value.opcode)
        compiled = self.block(role, value) if spec and spec.shape in ("reporter", "boolean") else _refusal(value)
        if cast is None or (
            cast is to_boolean and value.opcode.startswith("operator_") and spec and spec.shape == "boolean"
        ):
            return compiled
        return self.cast(compiled, cast)

    def cast(self, reporter: Reporter, cast: Cast) -> Reporter:
        return lambda thread: cast(reporter(thread))

    def decided(self, reporter: Reporter) -> Reporter:
        """A reporter for a place where control depends on the value."""
        return reporter

    def condition(self, role: Role, block: Block) -> Reporter:
        return self.decided(self.reporter(role, block.input("CONDITION"), to_boolean))

    def block(self, role: Role, block: Block) -> Reporter:
        """A reporter, or a command that has no body."""
        function = BEHAVIOUR.get(block.opcode)
        if function is None:
            return _refusal(block)
        operands: dict[str, Reporter] = {}
        for slot in TABLE[block.opcode].slots:
            if slot.kind != "field":
                operands[slot.name] = self.reporter(role, block.input(slot.name), _CASTS.get(slot.kind))
            elif slot.name not in dict(block.fields):
                return _refusal(block)
            elif slot.name in ("VARIABLE", "LIST"):
                operands[slot.name] = Constant(reference(role, block.option(slot.name), slot.name == "LIST"))
            else:
                operands[slot.name] = Constant(block.option(slot.name))
        if self.log_steps and TABLE[block.opcode].shape in ("command", "cap"):
            function = logged(block, function)
        return self.apply(block, function, _in_saved_order(block, operands))

    def apply(self, block: Block, function: Callable[..., Any], operands: Sequence[Reporter]) -> Reporter:
        match operands:
            case []:
                return function
            case [Constant(value=a)]:
                return lambda thread: function(thread, a)
            case [first]:
                return lambda thread: function(thread, first(thread))
            case [Constant(value=a), Constant(value=b)]:
                return lambda thread: function(thread, a, b)
            case [Constant(value=a), second]:
                return lambda thread: function(thread, a, second(thread))
            case [first, Constant(value=b)]:
                return lambda thread: function(thread, first(thread), b)
            case [first, second]:
                return lambda thread: function(thread, first(thread), second(thread))
        return lambda thread: function(thread, *[operand(thread) for operand in operands])


def reference(role: Role, name: str, is_list: bool) -> Reference:
    return Reference(2 * is_list + (role.target.variable(name, is_list=is_list) is not None), name)


def _refusal(block: Block) -> Reporter:
    def refuse(thread: Thread) -> None:
        place = " in this form or place" if block.opcode in TABLE else ""
        raise NotModelledError(f"{thread.actor} reaches the block {block.opcode}, which is not modelled{place}")

    return refuse


def _in_saved_order(block: Block, operands: dict[str, Reporter]) -> list[Reporter]:
    """Scratch evaluates inputs in the file's order, which shows when two of them draw random numbers."""
    saved = [name for name, value in block.inputs if isinstance(value, Block)]
    wanted = [name for name in operands if name in saved]
    if saved == wanted:
        return list(operands.values())
    values: dict[str, Any] = {}

    def evaluate_all(thread: Thread) -> Any:
        values.update({name: operands[name](thread) for name in saved})
        return values[wanted[0]]

    def recall(name: str) -> Reporter:
        return evaluate_all if name == wanted[0] else lambda _: values[name]

    return [recall(name) if name in saved else operand for name, operand in operands.items()]


class _Assembler:
    """Lays out the control flow of one script."""

    def __init__(self, compiler: Compiler, role: Role, script: Script) -> None:
        self.compiler = compiler
        self.role = role
        self.script = script

    @property
    def here(self) -> int:
        return len(self.script.operations)

    def emit(self, operation: Operation, block: Block | None, depth: int) -> int:
        self.script.operations.append(operation)
        self.script.blocks.append(block)
        self.script.depths.append(depth)
        return self.here - 1

    def stack(self, stack: Stack, depth: int) -> None:
        for block in stack:
            match block.opcode:
                case "control_if" | "control_if_else":
                    self._branch(block, depth)
                case "control_all_at_once":
                    self.emit(lambda _: None, block, depth)
                    self.stack(block.body(), depth + 1)
                case "control_forever" | "control_repeat_until" | "control_while":
                    self._loop(block, depth)
                case "control_repeat" | "control_for_each":
                    self._counted_loop(block, depth)
                case "control_wait_until":
                    self._wait_until(block, depth)
                case "procedures_call":
                    self._call(block, depth)
                case _:
                    self._command(block, depth)

    def _command(self, block: Block, depth: int) -> None:
        spec = TABLE.get(block.opcode)
        if spec is None or spec.shape not in ("command", "cap"):
            self.emit(_refusal(block), block, depth)
            return
        operation = self.compiler.block(self.role, block)
        if spec.yields and ("random" in footprint(block).writes or not all(is_pure(v) for _, v in block.inputs)):
            # Inputs are evaluated anew at every poll, so such a poll is never idle.
            self.emit(lambda thread: POLL if (signal := operation(thread)) == IDLE else signal, block, depth)
        else:
            self.emit(operation, block, depth)

    def _wait_until(self, block: Block, depth: int) -> None:
        condition = self.compiler.condition(self.role, block)
        signal = IDLE if is_pure(block.input("CONDITION")) else POLL
        self.emit(lambda thread: None if condition(thread) else signal, block, depth)

    def _branch(self, block: Block, depth: int) -> None:
        condition = self.compiler.condition(self.role, block)
        self.emit(lambda thread: None if condition(thread) else otherwise, block, depth)
        self.stack(block.body(), depth + 1)
        otherwise = self.here
        if block.body("SUBSTACK2"):
            jump = self.emit(lambda _: end, None, depth)
            otherwise = self.here
            self.stack(block.body("SUBSTACK2"), depth + 1)
            end = self.here
            self.script.links[jump] = (end, False)

    def _body(self, block: Block, head: int, depth: int) -> int:
        """Emits a loop's body and the end of its turn, and returns the place after the loop."""

        def end_turn(thread: Thread) -> int:
            thread.place = head
            return TURN

        self.stack(block.body(), depth + 1)
        self.script.links[self.emit(end_turn, None, depth)] = (head, True)
        return self.here

    def _loop(self, block: Block, depth: int) -> None:
        if block.opcode == "control_forever" and all(map(_is_pure_guard, block.body())):
            # Most of a game's loops only watch for something. Saying so spares the rest of the frame's passes.
            guards = [self.compiler.condition(self.role, inner) for inner in block.body()]
            head = self.emit(lambda thread: None if any(guard(thread) for guard in guards) else IDLE, block, depth)
        elif block.opcode == "control_forever":
            head = self.emit(lambda _: None, block, depth)
        else:
            condition, go_on = self.compiler.condition(self.role, block), block.opcode == "control_while"
            head = self.emit(lambda thread: None if condition(thread) == go_on else end, block, depth)
        end = self._body(block, head, depth)

    def _counted_loop(self, block: Block, depth: int) -> None:
        """The count is evaluated again at every turn; `repeat` uses only its first value."""
        is_repeat = block.opcode == "control_repeat"
        saved = block.input("TIMES" if is_repeat else "VALUE")
        count = self.compiler.decided(self.compiler.reporter(self.role, saved, to_number if is_repeat else js_number))
        again = not is_pure(saved)
        store, name = reference(self.role, block.option("VARIABLE"), False)

        def begin(thread: Thread) -> int | None:
            thread.loops.append(round_half_up(count(thread)) if is_repeat else 0.0)
            return count_down(thread, False) if is_repeat else None

        def count_down(thread: Thread, evaluate: bool = again) -> int:
            if evaluate:
                count(thread)
            if thread.loops[-1] < 1:
                thread.loops.pop()
                return end
            thread.loops[-1] -= 1
            return head + 1

        def count_up(thread: Thread) -> int | None:
            if not thread.loops[-1] < count(thread):
                thread.loops.pop()
                return end
            thread.stores[store][name] = thread.loops[-1] = thread.loops[-1] + 1
            return None

        self.emit(begin, block, depth)
        head = self.emit(count_down if is_repeat else count_up, block, depth)
        end = self._body(block, head, depth)

    def _call(self, block: Block, depth: int) -> None:
        place, callee = self.here, self.role.procedures.get(block.option("PROCCODE"))
        given = [(key, self.compiler.reporter(self.role, value)) for key, value in block.inputs]
        self.script.arguments[place] = [reporter for _, reporter in given]
        hat = callee.stack[0] if callee else Block("")
        names = [(str(i), name) for i, name in enumerate(parameter_names(hat))]
        defaults = {key: self.compiler.reporter(self.role, hat.input(key)) for key, _ in names}
        warp = hat.option("WARP") == "true"

        def call(thread: Thread) -> int | None:
            values = {key: reporter(thread) for key, reporter in given}
            if callee is None:
                return None
            parameters = {name: values[key] if key in values else defaults[key](thread) for key, name in names}
            yields = (thread.warp and not thread.look()) or (not warp and _is_recursive(thread, callee, depth))
            thread.enter(callee, place, parameters, warp)
            return TURN if yields else MOVED

        self.emit(call, block, depth)


def _is_pure_guard(block: Block) -> bool:
    is_branch = block.opcode in ("control_if", "control_if_else")
    return is_branch and not block.body("SUBSTACK2") and is_pure(block.input("CONDITION"))


def _is_recursive(thread: Thread, callee: Script, depth: int) -> bool:
    script, distance = thread.script, depth + 1
    for caller in reversed(thread.callers):
        if distance > _RECURSION_SIGHT:
            break
        if script is callee:
            return True
        script, distance = caller.script, distance + caller.script.depths[caller.place] + 1
    return False
