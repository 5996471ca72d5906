"""Runs a user's command line: without a shell, and so that none of its processes outlives its time-out, or us."""

import contextlib
import os
import re
import shlex
import signal
import subprocess
import sys
import tempfile
import threading
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import IO, Any

from vid2prog import watchdog
from vid2prog.deadline import Deadline
from vid2prog.errors import UnusableInputError

# Of a long output, a message keeps the start, where Java and Go state an error, and the end, where Python does.
_HEAD_CHARACTERS, _TAIL_CHARACTERS = 600, 1400
_MOST_PRINTED_BYTES = 8 * 2**20
# How often a running command's output is cut back to that, so that a flood does not fill the disk.
_TRIM_SECONDS = 0.05
_QUOTED_OR_BARE = re.compile(r"""'[^']*'|"(?:\\.|[^"\\])*"|(?:\\.|[^\s'"\\])+|\\\Z""", re.DOTALL)


@dataclass(frozen=True)
class Finished:
    """`status` is None after a time-out. `printed` is standard output and standard error together."""

    status: int | None
    printed: str

    @property
    def output(self) -> str:
        """What was printed, cut to the length of a message."""
        return abridged(self.printed)


def abridged(text: str, head: int = _HEAD_CHARACTERS, tail: int = _TAIL_CHARACTERS) -> str:
    """The start and the end of a long text."""
    return text if len(text) <= head + tail else f"{text[:head]}\n[...]\n{text[-tail:]}"


def parse_command(line: str, placeholders: Sequence[str]) -> tuple[str, ...]:
    """Splits a command line into words, and checks that it has every `{placeholder}`.

    Quotes work as in a POSIX shell. A backslash escapes only a space, a quote or a backslash, so Windows paths survive.
    """
    try:
        words = tuple(shlex.split(_QUOTED_OR_BARE.sub(_with_literal_backslashes, line)))
    except ValueError as error:
        raise UnusableInputError(f"the command {line!r} cannot be split into words: {error}") from error
    if not words:
        raise UnusableInputError("the command line is empty")
    if missing := [name for name in placeholders if not any(f"{{{name}}}" in word for word in words)]:
        raise UnusableInputError(f"the command {line!r} needs {' and '.join(f'{{{name}}}' for name in missing)}")
    return words


def _with_literal_backslashes(part: re.Match[str]) -> str:
    if part[0].startswith("'"):
        return part[0]
    text = re.sub(r"""(\\[\s'"\\])|\\""", lambda match: match[1] or r"\\", part[0])
    # The two that begin a network path are both meant.
    return re.sub(r'^("?)(\\\\)(?=[\w.?])', r"\1\2\2", text) if re.match(r'"?\\\\[\w.?]', part[0]) else text


def run_command(words: Sequence[str], values: Mapping[str, object], seconds: float, cwd: str | None = None) -> Finished:
    """Fills in the placeholders and runs the command. Raises UnusableInputError if it cannot be started."""
    arguments = [re.sub(r"\{(\w+)\}", lambda match: str(values.get(match[1], match[0])), word) for word in words]
    # A file, since a pipe would keep us waiting on a process that the command left behind.
    with tempfile.TemporaryFile(buffering=0) as log:
        _append_always(log)
        process = start_process(arguments, cwd, stdin=subprocess.DEVNULL, stdout=log, stderr=log)
        # A thread, since `wait` with a time-out polls, and would double the cost of a command of 30 ms.
        waiter = threading.Thread(target=process.wait, daemon=True)
        try:
            waiter.start()
            deadline = Deadline(seconds)
            while waiter.is_alive() and deadline.left() > 0:
                waiter.join(min(_TRIM_SECONDS, deadline.left()))
                _trim(log)
            status = process.returncode
        finally:
            end_process(process)
        return Finished(status, _tail(log).decode(errors="replace").strip())


def _append_always(log: IO[bytes]) -> None:
    """The command shares our place in the file, and would otherwise write wherever we have last read."""
    if sys.platform != "win32":
        import fcntl

        fcntl.fcntl(log, fcntl.F_SETFL, os.O_APPEND)


def _tail(log: IO[bytes]) -> bytes:
    log.seek(max(0, log.seek(0, os.SEEK_END) - _MOST_PRINTED_BYTES))
    return log.read(_MOST_PRINTED_BYTES)


def _trim(log: IO[bytes]) -> None:
    if os.fstat(log.fileno()).st_size > 2 * _MOST_PRINTED_BYTES:
        kept = _tail(log)
        log.truncate(0)
        log.write(kept)


def start_process(arguments: Sequence[str], cwd: str | None, **streams: Any) -> subprocess.Popen[bytes]:
    """Starts it in a process group of its own. Give it to `end_process` afterwards."""
    orders = _watchdog(os.getpid())
    with _termination_put_off():
        try:
            process = subprocess.Popen(arguments, cwd=cwd, start_new_session=True, **streams)
        except OSError as error:
            raise UnusableInputError(f"the command {arguments[0]!r} cannot be started: {error.strerror}") from error
        _tell(orders, f"+{process.pid}")
    return process


@contextlib.contextmanager
def _termination_put_off() -> Iterator[None]:
    """A SIGTERM between starting a process and telling the watchdog of it would leave that process running."""
    if threading.current_thread() is not threading.main_thread() or signal.getsignal(signal.SIGTERM) != signal.SIG_DFL:
        yield
        return
    received: list[int] = []
    signal.signal(signal.SIGTERM, lambda number, _: received.append(number))
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
        if received:
            signal.raise_signal(signal.SIGTERM)


def end_process(process: subprocess.Popen[bytes]) -> None:
    """Kills it, with every process that it started."""
    watchdog.kill_group(process.pid)
    _tell(_watchdog(os.getpid()), f"-{process.pid}")
    process.wait()


@cache
def _watchdog(_owner: int) -> subprocess.Popen[bytes]:
    """One for each of our processes. A signal handler would do for neither SIGKILL nor a thread."""
    return subprocess.Popen(
        [sys.executable, "-I", "-S", watchdog.__file__],
        bufsize=0,
        stdin=subprocess.PIPE,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        start_new_session=True,
    )


def _tell(listener: subprocess.Popen[bytes], line: str) -> None:
    pipe: IO[bytes] | None = listener.stdin
    assert pipe
    with contextlib.suppress(OSError):
        pipe.write(f"{line}\n".encode())
