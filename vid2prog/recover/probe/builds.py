"""A black box: inputs in, frames out."""

import json
import tempfile
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TypeAlias

from vid2prog.commands import parse_command, run_command
from vid2prog.errors import UnusableInputError
from vid2prog.program.model import Project
from vid2prog.render.engine import Engine
from vid2prog.render.recording import Video
from vid2prog.runtime.world import Event, World

# Runs that many frames after the green flag, and returns a video file or the pictures, frame 0 first.
Build: TypeAlias = Callable[[Sequence[Event], int], Video]


def project_build(project: Project, engine: Engine) -> Build:
    """Each run has a seed of its own, as on a real machine, so that chance cannot pass for a rule."""
    runs = 0

    def run(inputs: Sequence[Event], frames: int) -> Video:
        nonlocal runs
        runs += 1
        return engine.pictures(project, World(seed=runs, inputs=tuple(inputs)), frames)

    return run


class CommandBuild:
    """A command line that reads the events in `{inputs}`, runs `{frames}` frames and writes `{video}`."""

    def __init__(self, line: str, seconds: float) -> None:
        self._words = parse_command(line, ("inputs", "frames", "video"))
        self._seconds = seconds
        self._folder = tempfile.TemporaryDirectory(prefix="vid2prog-")
        self._runs = 0

    def __call__(self, inputs: Sequence[Event], frames: int) -> Video:
        self._runs += 1
        events, video = (Path(self._folder.name, f"run{self._runs}.{suffix}") for suffix in ("json", "mp4"))
        events.write_text(json.dumps([event.to_json() for event in inputs]))
        finished = run_command(self._words, {"inputs": events, "frames": frames, "video": video}, self._seconds)
        if finished.status is None:
            raise UnusableInputError(f"{self._words[0]}: the build did not end within {self._seconds:g} s")
        if finished.status or not video.exists():
            trouble = f"exited with status {finished.status}" if finished.status else "wrote no video"
            raise UnusableInputError(f"{self._words[0]}: the build {trouble}: {finished.output.rpartition(chr(10))[2]}")
        return video

    def close(self) -> None:
        self._folder.cleanup()
