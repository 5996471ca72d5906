"""Runs a user's command line: without a shell, and with a time-out that ends all of its processes."""

import contextlib
import os
import re
import shlex
import signal
import subprocess
import tempfile
import threading
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import IO

from vid2prog.errors import UnusableInputError

_TAIL_BYTES = 2000


@dataclass(frozen=True)
class Finished:
    """`status` is None after a time-out. `output` is the end of what the command printed."""

    status: int | None
    output: str


def parse_command(line: str, placeholders: Sequence[str]) -> tuple[str, ...]:
    """Splits a command line as a POSIX shell would, and checks that it has every `{placeholder}`."""
    try:
        words = tuple(shlex.split(line))
    except ValueError as error:
        raise UnusableInputError(f"the command {line!r} cannot be split into words: {error}") from error
    if missing := [name for name in placeholders if not any(f"{{{name}}}" in word for word in words)]:
        raise UnusableInputError(f"the command {line!r} needs {' and '.join(f'{{{name}}}' for name in missing)}")
    return words


def run_command(words: Sequence[str], values: Mapping[str, object], seconds: float, cwd: str | None = None) -> Finished:
    """Fills in the placeholders and runs the command. Raises UnusableInputError if it cannot be started."""
    arguments = [re.sub(r"\{(\w+)\}", lambda match: str(values.get(match[1], match[0])), word) for word in words]
    # A file, since a pipe would keep us waiting on a process that the command left behind.
    with tempfile.TemporaryFile() as log:
        try:
            process = subprocess.Popen(
                arguments, stdin=subprocess.DEVNULL, stdout=log, stderr=log, cwd=cwd, start_new_session=True
            )
        except OSError as error:
            raise UnusableInputError(f"the command {arguments[0]!r} cannot be started: {error.strerror}") from error
        # A thread, since `wait` with a time-out polls, and would double the cost of a command of 30 ms.
        waiter = threading.Thread(target=process.wait, daemon=True)
        try:
            waiter.start()
            waiter.join(seconds)
            status = process.returncode
        finally:
            _kill_group(process)
        return Finished(status, _tail(log))


def _kill_group(process: subprocess.Popen[bytes]) -> None:
    with contextlib.suppress(ProcessLookupError, PermissionError):
        if hasattr(os, "killpg"):
            os.killpg(process.pid, signal.SIGKILL)
        else:
            subprocess.run(["taskkill", "/F", "/T", "/PID", str(process.pid)], capture_output=True, check=False)
    process.wait()


def _tail(log: IO[bytes]) -> str:
    log.seek(max(0, log.seek(0, os.SEEK_END) - _TAIL_BYTES))
    return log.read().decode(errors="replace").strip()
