"""Hypothesis strategies for Scratch programs, the worlds that they run in, and labelled pairs of them.

The names in `__all__` are the public interface; submodules are private. Each name loads on first use, so that a saved
counterexample replays without Hypothesis.
"""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from vid2prog_strategies.catalogue import FAMILIES
    from vid2prog_strategies.files.pairs import FilePair
    from vid2prog_strategies.labelling.pair import Pair
    from vid2prog_strategies.projects.clips.motifs import MOTIF_NAMES
    from vid2prog_strategies.projects.clips.sampling import sample_recoverable
    from vid2prog_strategies.public import (
        edits_in_context,
        equivalent_variants,
        gated_programs,
        near_misses,
        pairs,
        programs,
        recoverable_programs,
        reorderings,
        rewrites,
        saved_programs,
        sb3_files,
        sb3_pairs,
        worlds,
    )

_HOMES = {
    "FAMILIES": "catalogue",
    "FilePair": "files.pairs",
    "MOTIF_NAMES": "projects.clips.motifs",
    "Pair": "labelling.pair",
    "sample_recoverable": "projects.clips.sampling",
}
__all__ = [
    "FAMILIES",
    "MOTIF_NAMES",
    "FilePair",
    "Pair",
    "edits_in_context",
    "equivalent_variants",
    "gated_programs",
    "near_misses",
    "pairs",
    "programs",
    "recoverable_programs",
    "reorderings",
    "rewrites",
    "sample_recoverable",
    "saved_programs",
    "sb3_files",
    "sb3_pairs",
    "worlds",
]


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(f"{__name__}.{_HOMES.get(name, 'public')}"), name)


def __dir__() -> list[str]:
    return sorted(__all__)
