"""A player or a compiler, which must run a project as Scratch does."""

import json
import os
from dataclasses import dataclass
from fnmatch import fnmatchcase
from functools import cached_property
from typing import Any

from pytest_vid2prog.subjects.calls import RefusedError, Spec, Subject, SubjectError, files, refuse_endless
from pytest_vid2prog.subjects.fields import LAYERS, SPRITE_DEFAULTS, fields_in, malformed, misspelling, without_lacked
from vid2prog.errors import UnusableInputError
from vid2prog.files import read_json
from vid2prog.program import blocks as b
from vid2prog.program.build import project, sprite
from vid2prog.program.model import Project
from vid2prog.runtime.world import World
from vid2prog.statuses import NEGATIVE, UNDECIDED

# What a runtime may be unable to pin.
UNPINNED = ("random", "passes", "pixels")
# Kinds of input event, by the key that names them. "flag" is a second green flag.
INPUTS = ("key", "mouse", "answer", "flag", "slider", "grab", "loudness", "stop")
_WORDS = (*UNPINNED, *INPUTS, "backdrop", "monitors", LAYERS, *SPRITE_DEFAULTS)


@dataclass(frozen=True)
class Play:
    """A project, and the world in which it runs for so many frames."""

    project: Project
    world: World
    frames: int

    def world_json(self) -> dict[str, Any]:
        return {"frames": self.frames, **self.world.to_json()}


def expand_lacks(words: object, source: str) -> frozenset[str]:
    """The words, with each pattern such as `pen_*` replaced by the opcodes that it matches."""
    if not isinstance(words, list | tuple) or not all(isinstance(word, str) for word in words):
        raise UnusableInputError(f"{source} should be a list of words")
    found: set[str] = set()
    for word in words:
        if not (matches := [word] if word in _WORDS else [name for name in b.TABLE if fnmatchcase(name, word)]):
            raise UnusableInputError(f"{source}: {word!r} is no opcode, and not one of {', '.join(_WORDS)}")
        found.update(matches)
    return frozenset(found)


class Runtime:
    def __init__(self, spec: Spec, seconds: float, home: str = ".", lacks: tuple[str, ...] = ()) -> None:
        self.subject = Subject(spec, ("project", "world", "out"), seconds, home)
        self._stated = expand_lacks(lacks, "what the runtime lacks")

    @cached_property
    def _sample(self) -> dict[str, Any]:
        """Its trace of a project without scripts."""
        try:
            return self._answer(Play(project(sprite("Cat")), World(), 1)) or {}
        except (SubjectError, RefusedError):
            # The cases will fail in the same way, and say so.
            return {}

    @cached_property
    def lacks(self) -> frozenset[str]:
        """What the user says that it lacks, and what its sample does."""
        return self._stated | expand_lacks(self._sample.get("lacks", []), "'lacks' in the runtime's trace")

    def fields_to_compare(self, played: list[Any]) -> frozenset[str]:
        """Each field that it gives anywhere, in these frames or in its sample, unless it is said to lack it."""
        frames = (*self._sample.get("frames", [])[:2], played[0])
        return without_lacked(fields_in([*(f for f in frames if not malformed(f)), *played[1:]]), self.lacks)

    def __call__(self, play: Play) -> list[Any] | None:
        """Frames 0 to `play.frames`, as JSON. None if it has met a block that it does not have."""
        if (answer := self._answer(play)) is None:
            return None
        frames: list[Any] = answer["frames"]
        if len(frames) <= play.frames:
            raise SubjectError("crash", f"its trace is too short: {len(frames)} frames, for frames 0 to {play.frames}")
        compared = frames[1 : play.frames + 1]
        if problem := next(filter(None, map(malformed, compared)), None) or misspelling(compared, self.lacks):
            raise SubjectError("crash", f"its trace is malformed: {problem}")
        return [frames[0], *compared]

    def _answer(self, play: Play) -> dict[str, Any] | None:
        answer = self._from_command(play) if self.subject.words else self._from_function(play)
        if answer is not None and not (isinstance(answer, dict) and isinstance(answer.get("frames"), list)):
            raise SubjectError("crash", f"it gave {answer!r:.200}, and not a trace with a list of 'frames'")
        return answer

    def _from_command(self, play: Play) -> Any:
        with files(project=play.project) as paths:
            world, out = (paths["out"].with_name(name) for name in ("world.json", "trace.json"))
            world.write_text(json.dumps(play.world_json()))
            status = self.subject.run({"project": paths["project"], "world": world, "out": out})
            if status == NEGATIVE:
                raise SubjectError("crash", self.subject.last_ending)
            return None if status == UNDECIDED else _read_trace(out)

    def _from_function(self, play: Play) -> Any:
        answer = self.subject.call(play.project, play.world_json(), read=_read_trace)
        return answer.to_json() if hasattr(answer, "to_json") else answer


def _read_trace(path: os.PathLike[str]) -> Any:
    try:
        refuse_endless(path)
        return read_json(path) or {}
    except UnusableInputError as error:
        cause = str(error).removeprefix(f"{path}: ")
        raise SubjectError("crash", f"it claimed success, but its trace cannot be read: {cause}") from None
