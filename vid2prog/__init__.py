"""Read, write, run, render, recover and compare Scratch projects.

The names in `__all__` are the public interface; submodules other than `blocks` are private.
Each name loads on first use.
"""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from vid2prog import blocks
    from vid2prog.api import probe, recover_video, render_video, repair, trace
    from vid2prog.errors import EngineError, NotModelledError, UnusableInputError, Vid2ProgError
    from vid2prog.oracle import Verdict, check
    from vid2prog.program.build import project, sprite
    from vid2prog.program.diff.edit import Edit
    from vid2prog.program.model import Block, Project, Target
    from vid2prog.program.reader import load
    from vid2prog.program.text import scratchblocks
    from vid2prog.program.writer import save
    from vid2prog.recover.repair.vlm import LanguageModel
    from vid2prog.recover.result import Recovery
    from vid2prog.refute.replay import Witness
    from vid2prog.runtime.world import Event, World

_HOMES = {
    "api": ("probe", "recover_video", "render_video", "repair", "trace"),
    "errors": ("EngineError", "NotModelledError", "UnusableInputError", "Vid2ProgError"),
    "oracle": ("Verdict", "check"),
    "program.build": ("project", "sprite"),
    "program.model": ("Block", "Project", "Target"),
    "program.reader": ("load",),
    "program.text": ("scratchblocks",),
    "program.writer": ("save",),
    "recover.repair.vlm": ("LanguageModel",),
    "recover.result": ("Recovery",),
    "program.diff.edit": ("Edit",),
    "refute.replay": ("Witness",),
    "runtime.world": ("Event", "World"),
}
__all__ = [
    "Block",
    "Edit",
    "EngineError",
    "Event",
    "LanguageModel",
    "NotModelledError",
    "Project",
    "Recovery",
    "Target",
    "UnusableInputError",
    "Verdict",
    "Vid2ProgError",
    "Witness",
    "World",
    "blocks",
    "check",
    "load",
    "probe",
    "project",
    "recover_video",
    "render_video",
    "repair",
    "save",
    "scratchblocks",
    "sprite",
    "trace",
]


def __getattr__(name: str) -> Any:
    if name == "blocks":
        return importlib.import_module("vid2prog.blocks")
    for module, names in _HOMES.items():
        if name in names:
            return getattr(importlib.import_module(f"vid2prog.{module}"), name)
    raise AttributeError(f"module 'vid2prog' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted(__all__)
