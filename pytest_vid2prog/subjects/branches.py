"""Notes which ways a Python subject goes at its branches, so that a search can keep the cases that go a new way.

This is `sys.settrace` on single instructions. coverage.py knows only lines, where a side condition is mostly one line
of `and`s, and it cannot say cheaply what one call added. Python 3.11 has no `sys.monitoring`.
"""

import dis
import sys
import sysconfig
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from types import CodeType, FrameType
from typing import Any, TypeAlias

import vid2prog
import vid2prog_strategies
from vid2prog.program.blocks import TABLE

_Tracer: TypeAlias = Callable[[FrameType, str, Any], Any]
_OUR_FOLDERS = (*vid2prog.__path__, *vid2prog_strategies.__path__, str(Path(__file__).parents[1]))
_LIBRARY_FOLDERS = tuple({sysconfig.get_path(name) for name in ("stdlib", "purelib", "platlib")})
# Tracing is slow, so code is left alone after this many instructions without news. Helpers that walk a project get
# there within a few hundred calls, and a rule's side condition hardly ever does.
_PATIENCE = 500_000
# Shared among the blocks that one piece of code names.
_WEIGHT_OF_CODE = 24


@dataclass(slots=True)
class _Watch:
    """One piece of code, with the blocks that it names and the destinations of branches that no call has reached."""

    code: CodeType
    opcodes: list[str]
    unreached: set[int]
    news: list[CodeType]
    idle_steps: int = 0

    def step(self, frame: FrameType, event: str, _: Any) -> None:
        self.idle_steps += 1
        if frame.f_lasti in self.unreached:
            self.unreached.remove(frame.f_lasti)
            self.news.append(self.code)
            self.idle_steps = 0


class Branches:
    """The subject is all code that its function runs, except Python's own, ours, and other installed packages."""

    def __init__(self, function: Callable[..., Any]) -> None:
        top = sys.modules.get(getattr(function, "__module__", "").partition(".")[0])
        self._own = tuple(getattr(top, "__path__", None) or [getattr(top, "__file__", None) or "\0"])
        self._watches: dict[int, _Watch] = {}
        self._news: list[CodeType] = []

    @contextmanager
    def watching(self) -> Iterator[None]:
        earlier = sys.gettrace()
        sys.settrace(self._entered)
        try:
            yield
        finally:
            sys.settrace(earlier)

    def took_a_new_one(self) -> bool:
        """Whether a call has, since this was last asked."""
        is_new = bool(self._news)
        self._news.clear()
        return is_new

    def opcodes(self) -> list[str]:
        """The blocks that are named by code with a branch still to take. Where few are named, each stands often."""
        named = (watch.opcodes for watch in self._watches.values() if watch.unreached and watch.opcodes)
        return [opcode for opcodes in named for opcode in opcodes * max(1, _WEIGHT_OF_CODE // len(opcodes))]

    def _entered(self, frame: FrameType, event: str, _: Any) -> _Tracer | None:
        code = frame.f_code
        # Hashing a code object takes longer than running most.
        watch = self._watches.get(id(code)) or self._watches.setdefault(id(code), self._watch(frame))
        if not watch.unreached or watch.idle_steps > _PATIENCE:
            return None
        # From Python 3.12 on, instructions are reported only to a frame that has its tracer already.
        frame.f_trace = watch.step
        frame.f_trace_lines, frame.f_trace_opcodes = False, True
        return watch.step

    def _is_the_subjects(self, file: str) -> bool:
        if file.startswith(self._own):
            return True
        return not file.startswith(("<", *_OUR_FOLDERS, *_LIBRARY_FOLDERS))

    def _watch(self, frame: FrameType) -> _Watch:
        code = frame.f_code
        if not self._is_the_subjects(code.co_filename):
            return _Watch(code, [], set(), self._news)
        self._news.append(code)
        opcodes = sorted(TABLE.keys() & set(_texts_named_by(code, frame.f_globals)))
        return _Watch(code, opcodes, _destinations(code), self._news)


def _destinations(code: CodeType) -> set[int]:
    found: set[int] = set()
    for instruction, following in pairwise(dis.get_instructions(code)):
        if "JUMP" in instruction.opname and "_IF_" in instruction.opname:
            found |= {instruction.argval, following.offset}
    return found


def _texts_named_by(code: CodeType, names: dict[str, Any]) -> Iterator[str]:
    pending: list[object] = [*code.co_consts, *(names.get(name) for name in code.co_names)]
    while pending:
        value = pending.pop()
        if isinstance(value, str):
            yield value
        elif isinstance(value, CodeType):
            pending += [*value.co_consts, *(names.get(name) for name in value.co_names)]
        elif isinstance(value, tuple | frozenset | set | list | dict) and value is not TABLE:
            pending += [item for item in value if isinstance(item, str | tuple)]
        elif opcode := getattr(value, "opcode", None):
            pending.append(opcode)
