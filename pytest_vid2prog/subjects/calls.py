"""Calling a subject: resolving its SPEC, handing it files, and telling a crash or a time-out from an answer."""

import importlib
import inspect
import os
import re
import shutil
import signal
import sys
import tempfile
import threading
import time
import traceback
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext
from functools import cache
from pathlib import Path
from types import FrameType
from typing import Any, TypeAlias

from pytest_vid2prog.subjects.server import NoAnswerError, server_for
from vid2prog.commands import Finished, abridged, parse_command, run_command
from vid2prog.errors import UnusableInputError
from vid2prog.program.model import Project
from vid2prog.program.reader import load
from vid2prog.statuses import BAD_INPUT, NEGATIVE, SUCCESS, UNDECIDED
from vid2prog_strategies.projects.files import sb3_bytes

Spec: TypeAlias = str | Callable[..., Any]

# An uncaught error ends most languages' programs with status 1 or 2, which would read as an answer or a refusal.
_STACK_TRACES = {
    "Python": r'Traceback \(most recent call last\):|^\s*File ".*", line \d+',
    "Node.js": r"^Node\.js v\d|^\s+at .*:\d+:\d+\)?\s*$",
    "Java": r'^Exception in thread "|^\s+at [\w$./<>]+\(.*\)\s*$|^Error: (Could not find or load|Unable to access jar)',
    "Go": r"^panic: |^fatal error: |^goroutine \d+ \[",
    "Rust": r"^thread .* panicked at ",
    "Ruby": r"^\S+:\d+:in [`']",
    "Perl": r" at \S+ line \d+\.$",
    "Lua": r"^stack traceback:",
    ".NET": r"^Unhandled [Ee]xception",
    "shell": r"^\S+: (line )?\d+: ([Ss]yntax error|.*: (unbound variable|(command )?not found))",
}
_STACK_TRACE = re.compile("|".join(_STACK_TRACES.values()), re.MULTILINE)
# Of a flood of output, so many lines at each end are searched for one, and so much of each line.
_LINES_SEARCHED, _CHARACTERS_SEARCHED = 1000, 400
# What is kept of the start and of the end of a subject's message. A whole traceback of ours fits.
_DETAIL_CHARACTERS = 3000, 3000
# A function that catches the alarm and goes on is interrupted again this often.
_REPEAT_SECONDS = 0.1
# Containers often have only 64 MB of shared memory, which a few large projects would fill.
_ROOM_FOR_FILES = 2**30
_FILE_TYPES = ("Path", "PathLike", "str")


class SubjectError(Exception):
    """The subject gave no answer. `kind` is "crash" or "timeout"."""

    def __init__(self, kind: str, detail: str) -> None:
        super().__init__(abridged(detail, *_DETAIL_CHARACTERS))
        self.kind = kind


class RefusedError(Exception):
    """The subject says that it cannot use the input. That is no failure, and no judgement either."""


class _Alarm(BaseException):
    """Not an Exception, so that a subject's own handlers let it through."""


class Subject:
    """A command or a function. `placeholders` name its inputs, in the order of a function's parameters."""

    def __init__(self, spec: Spec, placeholders: Sequence[str], seconds: float, home: str = ".") -> None:
        self.name = spec if isinstance(spec, str) else f"{spec.__module__}:{getattr(spec, '__name__', 'function')}"
        self.seconds = seconds
        self.words: tuple[str, ...] = ()
        self.function: Callable[..., Any] | None = None
        # A remote worker may lack the folder in which the run was started.
        self._home = home if os.path.isdir(home) else os.getcwd()
        # How the command's last call ended, and whether it printed anything.
        self.last_ending, self.has_printed = "", False
        self.last_printed = ""
        # Stands round each call of the function, for a search that follows its branches.
        self.watching: Callable[[], AbstractContextManager[object]] = nullcontext
        self._stays_up = isinstance(spec, str) and spec.startswith("serve:")
        if isinstance(spec, str) and spec.startswith(("cmd:", "serve:")):
            self.words = parse_command(spec.partition(":")[2], () if self._stays_up else placeholders)
            if self._stays_up and (stray := [name for name in placeholders if f"{{{name}}}" in spec]):
                raise UnusableInputError(f"{spec!r} takes no {{{stray[0]}}}: each request names the files")
        else:
            self.function = _imported(spec, self._home) if isinstance(spec, str) else spec
        self._parameters = _parameters(self.function) if self.function else {}

    def takes(self, name: str) -> bool:
        return name in self._parameters or any(f"{{{name}}}" in word for word in self.words)

    def takes_files(self, count: int) -> bool:
        """Whether so many first inputs reach it as files."""
        kinds = list(self._parameters.values())[:count]
        return bool(self.words) or (len(kinds) == count and all(kind in _FILE_TYPES for kind in kinds))

    @property
    def starts_for_each_call(self) -> bool:
        return bool(self.words) and not self._stays_up

    def can_start(self) -> bool:
        return not self.words or bool(shutil.which(self.words[0]) or shutil.which(Path(self._home, self.words[0])))

    def run(self, values: Mapping[str, object]) -> int:
        """The command's exit status, which is SUCCESS, NEGATIVE or UNDECIDED."""
        finished = self._finished(values)
        if finished.status is None:
            raise SubjectError("timeout", f"no answer in {self.seconds:g} s")
        verb = "answered" if self._stays_up else "exited"
        self.last_ending = f"it {verb} with status {finished.status}{_said(finished)}"
        self.has_printed, self.last_printed = bool(finished.printed), finished.printed
        died = finished.status in (NEGATIVE, BAD_INPUT) and _has_stack_trace(finished.printed)
        if died or finished.status not in (SUCCESS, NEGATIVE, BAD_INPUT, UNDECIDED):
            raise SubjectError("crash", self.last_ending)
        if finished.status == BAD_INPUT:
            raise RefusedError(self.last_ending)
        return finished.status

    def _finished(self, values: Mapping[str, object]) -> Finished:
        if not self._stays_up:
            return run_command(self.words, values, self.seconds, self._home)
        # Here {lens} only says that the subject reads the lens of a request.
        server = server_for(tuple(word for word in self.words if word != "{lens}"), self._home)
        try:
            return server.ask(values, self.seconds)
        except NoAnswerError as error:
            raise SubjectError("crash", f"{error}{_said(Finished(None, error.printed))}") from None

    def call(self, *arguments: object, read: Callable[[Any], Any] | None = None, lens: str | None = None) -> Any:
        """The function's result. A parameter annotated as a path or as text is given a file in place of a project.

        A path that the function returns is read as a project, or by `read`.
        """
        assert self.function
        keywords = {"lens": lens} if lens and self.takes("lens") else {}
        kinds = [*self._parameters.values(), *[""] * len(arguments)]
        wanted = {i: a for i, a in enumerate(arguments) if isinstance(a, Project | bytes) and kinds[i] in _FILE_TYPES}
        with files(_fast_folder(), **{f"input{i}": project for i, project in wanted.items()}) as paths:
            given = [paths.get(f"input{i}", argument) for i, argument in enumerate(arguments)]
            given = [
                str(a) if kind == "str" and isinstance(a, Path) else a for a, kind in zip(given, kinds, strict=False)
            ]
            try:
                with _alarm(self.seconds), self.watching():
                    result = self.function(*given, **keywords)
            except _Alarm:
                raise SubjectError("timeout", f"no answer in {self.seconds:g} s") from None
            except UnusableInputError as error:
                raise RefusedError(abridged(str(error))) from error
            except KeyboardInterrupt:
                raise
            # SystemExit and pytest's skip are no answers either.
            except BaseException as error:
                lines = traceback.format_exception(error, limit=-6)
                raise SubjectError("crash", "it raised:\n" + "".join(lines).rstrip()) from None
            return (read or written)(result) if isinstance(result, os.PathLike) else result


def _has_stack_trace(printed: str) -> bool:
    lines = printed.splitlines()
    ends = {*lines[:_LINES_SEARCHED], *lines[-_LINES_SEARCHED:]}
    return any(_STACK_TRACE.search(abridged(line, _CHARACTERS_SEARCHED, _CHARACTERS_SEARCHED)) for line in ends)


def _said(finished: Finished) -> str:
    return f" and said:\n{finished.output}" if finished.output else ""


@cache
def _fast_folder() -> str | None:
    """Making and removing files on a disk takes longer than a quick function does. A command may not see this one."""
    folder = "/dev/shm"
    is_usable = os.access(folder, os.W_OK | os.X_OK) and shutil.disk_usage(folder).free > _ROOM_FOR_FILES
    return folder if is_usable and "TMPDIR" not in os.environ else None


@contextmanager
def files(within: str | None = None, /, **projects: Project | bytes) -> Iterator[dict[str, Path]]:
    """The projects as .sb3 files in a new folder, and `out` as a free name there."""
    if not projects:
        yield {}
        return
    with tempfile.TemporaryDirectory(prefix="vid2prog-", dir=within, ignore_cleanup_errors=True) as folder:
        paths = {name: Path(folder, f"{name}.sb3") for name in (*projects, "out")}
        for name, project in projects.items():
            # Packing and unpacking would take longer than a quick subject does.
            paths[name].write_bytes(project if isinstance(project, bytes) else sb3_bytes(project, compressed=False))
        yield paths


def written(path: os.PathLike[str]) -> Project:
    """The project that a subject says it wrote."""
    try:
        refuse_endless(path)
        return load(path)
    except UnusableInputError as error:
        cause = str(error).removeprefix(f"{path}: ")
        raise SubjectError("crash", f"it claimed success, but its output cannot be read: {cause}") from None


def refuse_endless(path: os.PathLike[str]) -> None:
    """Reading a pipe or a device may never end."""
    if os.path.exists(path) and not os.path.isfile(path):
        raise UnusableInputError(f"{path}: not a regular file")


def _imported(spec: str, home: str) -> Callable[..., Any]:
    module, _, name = spec.partition(":")
    if not all(part.isidentifier() for part in (*module.split("."), *name.split("."))):
        raise UnusableInputError(f"{spec!r} is neither module:function nor cmd: or serve: and a command line")
    if home not in sys.path:
        sys.path.append(home)
    try:
        found: Any = importlib.import_module(module)
        for part in name.split("."):
            found = getattr(found, part)
    except (Exception, SystemExit) as error:
        raise UnusableInputError(f"{spec!r} cannot be imported: {type(error).__name__}: {error}") from error
    if not callable(found):
        raise UnusableInputError(f"{spec!r} is not a function")
    function: Callable[..., Any] = found
    return function


def _parameters(function: Callable[..., Any]) -> dict[str, str]:
    """The bare name of each parameter's annotation."""
    try:
        parameters = inspect.signature(function).parameters
    except (TypeError, ValueError):
        return {}
    spelled = {name: getattr(p.annotation, "__name__", str(p.annotation)) for name, p in parameters.items()}
    return {name: text.partition("[")[0].rpartition(".")[2] for name, text in spelled.items()}


@contextmanager
def _alarm(seconds: float) -> Iterator[None]:
    """Interrupts Python code where the system has SIGALRM, and keeps any timer that was already set."""
    if not hasattr(signal, "setitimer") or threading.current_thread() is not threading.main_thread():
        yield
        return

    has_rung = False

    def ring(_: int, frame: FrameType | None) -> None:
        nonlocal has_rung
        is_first, has_rung = not has_rung, True
        # A later ring must not break into the lines below, which switch the timer off.
        if is_first or (frame and frame.f_globals.get("__name__") not in (__name__, "contextlib")):
            raise _Alarm

    handler, started = signal.signal(signal.SIGALRM, ring), time.monotonic()
    outer, _ = signal.setitimer(signal.ITIMER_REAL, seconds, _REPEAT_SECONDS)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, handler)
        if outer:
            signal.setitimer(signal.ITIMER_REAL, max(1e-3, outer - (time.monotonic() - started)))
        # Whatever the function made of the interruption, it was too late.
        if has_rung:
            raise _Alarm
