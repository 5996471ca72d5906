"""A subject that stays up: it reads one line of JSON for each case, and answers with one."""

import atexit
import codecs
import contextlib
import json
import queue
import subprocess
import threading
import time
from collections import deque
from collections.abc import Iterator, Mapping
from functools import cache
from typing import IO, Any

from vid2prog.commands import Finished, end_process, start_process

_MOST_LINES_KEPT, _MOST_BYTES_KEPT_OF_A_LINE = 400, 4000
# An answer is a status and a message, so this is ample. Of a longer line, the rest is read and dropped.
_LONGEST_LINE = 8 * 2**20
# Each request has one answer. A second is kept, to be reported in place of the next one.
_MOST_ANSWERS_WAITING = 2
# How long a process gets to end by itself once its input or its output has closed.
_GRACE_SECONDS = 2.0


class NoAnswerError(Exception):
    """The process ended, or broke the protocol. `printed` is what it wrote since the request."""

    def __init__(self, cause: str, printed: str) -> None:
        super().__init__(cause)
        self.printed = printed


def _lines(stream: IO[bytes]) -> Iterator[bytes]:
    """Each line, or the first `_LONGEST_LINE` bytes of it, as soon as those have come."""
    with stream:
        while line := stream.readline(_LONGEST_LINE):
            yield line
            while line and not line.endswith(b"\n"):
                line = stream.readline(_LONGEST_LINE)


def _answer_in(line: bytes) -> dict[str, Any] | str | None:
    """None for a line that is no answer, and the reason for one that cannot be used."""
    if not line.lstrip().startswith((b"{", codecs.BOM_UTF8)):
        return None
    if len(line) >= _LONGEST_LINE:
        return f"its answer is longer than the limit of {_LONGEST_LINE // 2**20} MB"
    try:
        answer = json.loads(line)
    except (ValueError, RecursionError):
        return None
    return answer if isinstance(answer, dict) and "status" in answer else None


class _Process:
    def __init__(self, words: tuple[str, ...], home: str) -> None:
        pipe = subprocess.PIPE
        self.popen = start_process(words, home, stdin=pipe, stdout=pipe, stderr=pipe)
        # None stands for the end of its output, and text says why an answer cannot be read.
        self.answers: queue.SimpleQueue[dict[str, Any] | str | None] = queue.SimpleQueue()
        self.printed: deque[str] = deque(maxlen=_MOST_LINES_KEPT)
        self._error_reader = threading.Thread(target=self._read_errors, args=[self.popen.stderr], daemon=True)
        self._error_reader.start()
        threading.Thread(target=self._read_answers, args=[self.popen.stdout], daemon=True).start()

    def _read_errors(self, stream: IO[bytes]) -> None:
        for line in _lines(stream):
            self._keep(line)

    def _keep(self, line: bytes) -> None:
        self.printed.append(line[:_MOST_BYTES_KEPT_OF_A_LINE].decode(errors="replace").rstrip("\n"))

    def _read_answers(self, stream: IO[bytes]) -> None:
        """Libraries log to standard output, so any line that is not an answer counts as printed."""
        for line in _lines(stream):
            if (answer := _answer_in(line)) is None:
                self._keep(line)
            elif self.answers.qsize() < _MOST_ANSWERS_WAITING:
                self.answers.put(answer)
        self.answers.put(None)

    def send(self, request: Mapping[str, object]) -> None:
        assert self.popen.stdin
        self.printed.clear()
        # If it has ended, its output ends too, and that is what gets reported.
        with contextlib.suppress(OSError):
            self.popen.stdin.write(json.dumps(request, default=str).encode() + b"\n")
            self.popen.stdin.flush()

    def text(self) -> str:
        return "\n".join(self.printed.copy()).strip()

    def end(self, grace: float) -> None:
        assert self.popen.stdin
        with contextlib.suppress(OSError):
            self.popen.stdin.close()
        with contextlib.suppress(subprocess.TimeoutExpired):
            self.popen.wait(grace)
        end_process(self.popen)
        self._error_reader.join(_GRACE_SECONDS)


class Server:
    """Starts the process at the first request, and anew after a crash or a time-out."""

    def __init__(self, words: tuple[str, ...], home: str) -> None:
        self._words, self._home = words, home
        self._process: _Process | None = None
        self._requests = 0
        atexit.register(self.stop)

    def ask(self, values: Mapping[str, object], seconds: float) -> Finished:
        if self._process and self._process.popen.poll() is not None:
            self.stop()
        deadline = time.monotonic() + seconds
        process = self._process = self._process or _Process(self._words, self._home)
        self._requests += 1
        process.send({"id": self._requests, **values})
        try:
            answer = process.answers.get(timeout=max(0.0, deadline - time.monotonic()))
        except queue.Empty:
            self.stop(grace=0)
            return Finished(None, process.text())
        except BaseException:
            self.stop(grace=0)
            raise
        if answer is None:
            self.stop()
            raise NoAnswerError(f"it ended with status {process.popen.returncode} before it answered", process.text())
        if isinstance(answer, str):
            self.stop(grace=0)
            raise NoAnswerError(answer, process.text())
        # Without the id, one stray line would give every later case the answer of another.
        if answer.get("id") != self._requests or type(answer["status"]) is not int:
            self.stop(grace=0)
            wanted = "the request's 'id' and a whole 'status'"
            raise NoAnswerError(f"its answer lacks {wanted}", f"{process.text()}\n{json.dumps(answer)}".strip())
        return Finished(answer["status"], str(answer.get("message") or process.text()))

    def stop(self, grace: float = _GRACE_SECONDS) -> None:
        process, self._process = self._process, None
        if process:
            process.end(grace)


@cache
def server_for(words: tuple[str, ...], home: str) -> Server:
    """One for each command line, so that the assertions in a `@given` test share a process."""
    return Server(words, home)
