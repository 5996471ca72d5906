"""Compiled scripts: flat lists of operations, so that a thread's whole position is a few numbers."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, Protocol, TypeAlias

from vid2prog.program.model import Block, Input, Stack, Target
from vid2prog.program.outline import Outline
from vid2prog.runtime.shapes import Constant

# Both are called with the thread. An operation returns None to go on, a place to jump to, or one of the signals below.
Operation: TypeAlias = Callable[[Any], int | None]
Reporter: TypeAlias = Callable[[Any], Any]
Cast: TypeAlias = Callable[[Any], Any]

POLL = -1  # yield, and run this operation again
IDLE = -2  # as POLL, and running it again within the frame changes nothing unless another thread acts
TICK = -3  # run it again in the next frame
PARK = -4  # sleep until woken
TURN = -5  # the thread has moved itself, and yields unless it runs without screen refresh
MOVED = -6  # the thread has moved itself
END = -7
RETURN = -8
THROW = -9  # Scratch throws here, which ends the frame; the operation runs again in the next


@dataclass(eq=False, repr=False)
class Script(Constant):
    stack: Stack
    index: int
    # Filled on first use, one entry for each operation.
    operations: list[Operation] = field(default_factory=list)
    blocks: list[Block | None] = field(default_factory=list)
    depths: list[int] = field(default_factory=list)
    # The operations that only lead elsewhere: to a place, and whether that ends a loop's turn.
    links: dict[int, tuple[int, bool]] = field(default_factory=dict)
    # For each call, the reporters of its arguments.
    arguments: dict[int, list[Reporter]] = field(default_factory=dict)
    predicate: Reporter | None = None

    def __repr__(self) -> str:
        return f"#{self.index}"


class Role:
    """What a sprite shares with its clones."""

    def __init__(self, target: Target, is_stage: bool) -> None:
        self.target = target
        self.name = target.name
        self.is_stage = is_stage
        self.outlines: list[Outline | None] = [None] * len(target.costumes)
        self.costume_numbers = {costume.name: i for i, costume in reversed(list(enumerate(target.costumes)))}
        self.scripts = [Script(stack, i) for i, stack in enumerate(target.scripts)]
        self.procedures: dict[str, Script] = {}
        # By opcode, and by opcode with the hat's field in upper case.
        self.hats: dict[tuple[str, str | None], list[Script]] = {}
        for script in self.scripts:
            hat = script.stack[0]
            if hat.opcode == "procedures_definition":
                self.procedures.setdefault(hat.option("PROCCODE"), script)
            for key in (None, *(value.upper() for _, value in hat.fields[:1])):
                self.hats.setdefault((hat.opcode, key), []).append(script)


class Compiles(Protocol):
    """What the machine and the assembler ask of `Compiler`."""

    def compile(self, role: Role, script: Script) -> None: ...

    def block(self, role: Role, block: Block) -> Reporter: ...

    def reporter(self, role: Role, value: Input | None, cast: Cast | None = None) -> Reporter: ...

    def condition(self, role: Role, block: Block) -> Reporter: ...

    def decided(self, reporter: Reporter) -> Reporter: ...
