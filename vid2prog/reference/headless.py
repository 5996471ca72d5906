"""Real Scratch without a browser: its VM and renderer in Node. It is quick, and has no pixels."""

import atexit
import contextlib
import json
import queue
import subprocess
import threading
from pathlib import Path
from typing import IO

from vid2prog.commands import end_process, start_process
from vid2prog.errors import EngineError
from vid2prog.reference.install import node_path, packages_folder
from vid2prog.reference.viewing import MOST_WORK, Viewing, job_for
from vid2prog.runtime.world import World

# A run is bounded by counting its blocks. This only ends a loop inside Scratch's loader, or inside one block.
_MOST_SECONDS = 30
# Scratch leaks a little with each project.
_RUNS_A_PROCESS = 3000
# On small programs the optimising compiler costs twice the time that it saves. A list that grows for ever ends soon.
_NODE_FLAGS = ("--no-opt", "--single-threaded-gc", "--max-semi-space-size=32", "--max-old-space-size=1024")


class HeadlessScratch:
    """A `Viewer`. Its process starts with the first run, and anew after one that hangs."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._answers: queue.SimpleQueue[bytes] = queue.SimpleQueue()
        self._runs = 0
        atexit.register(self.close)

    def watch(
        self, file: bytes, world: World, frames: int, *, traced: bool = False, most_work: int = MOST_WORK
    ) -> Viewing:
        if self._runs >= _RUNS_A_PROCESS:
            self.close()
        process = self._process = self._process or self._start()
        self._runs += 1
        assert process.stdin
        job = job_for(file, world, most_work) | {"frames": frames, "traced": traced}
        answer = b""
        try:
            # If the process has ended, so has its output.
            with contextlib.suppress(OSError):
                process.stdin.write(json.dumps(job).encode() + b"\n")
                process.stdin.flush()
            answer = self._answers.get(timeout=_MOST_SECONDS)
        except queue.Empty:
            raise EngineError(f"Scratch could not run it: no answer in {_MOST_SECONDS} s") from None
        finally:
            if not answer.endswith(b"\n"):
                self.close()
        if not answer.endswith(b"\n"):
            raise EngineError("Scratch could not run it: Node ended before it answered")
        return Viewing.from_answer(answer)

    def close(self) -> None:
        process, self._process, self._runs = self._process, None, 0
        if process:
            end_process(process)
            assert process.stdin
            with contextlib.suppress(OSError):
                process.stdin.close()

    def _start(self) -> subprocess.Popen[bytes]:
        if (node := node_path()) is None:
            raise EngineError("Node.js was not found; install it (apt-get install nodejs)")
        host, *scripts = (str(Path(__file__).with_name(name)) for name in ("headless.js", "driver.js", "viewer.js"))
        command = [node, *_NODE_FLAGS, host, str(packages_folder()), *scripts]
        process = start_process(command, None, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)
        self._answers = queue.SimpleQueue()
        threading.Thread(target=_pass_on, args=(process.stdout, self._answers), daemon=True).start()
        return process


def _pass_on(lines: IO[bytes], answers: queue.SimpleQueue[bytes]) -> None:
    with lines:
        for line in lines:
            answers.put(line)
    answers.put(b"")
