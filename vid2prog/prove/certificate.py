"""What a proof, or a failed one, leaves behind."""

import hashlib
from dataclasses import dataclass
from typing import Any

from vid2prog.program.model import Project
from vid2prog.runtime.world import World

CERTIFICATE_VERSION = 1


@dataclass(frozen=True)
class Certificate:
    """`digests` are of the two projects, and `renaming` maps the left one's names to the right one's."""

    lens: str
    restarts: bool
    digests: tuple[str, str]
    assumptions: tuple[str, ...]
    renaming: tuple[tuple[str, str], ...]
    rule: str
    evidence: tuple[tuple[str, str | int], ...]

    def to_json(self) -> dict[str, Any]:
        return {
            "version": CERTIFICATE_VERSION,
            "lens": self.lens,
            "restarts": self.restarts,
            "left": self.digests[0],
            "right": self.digests[1],
            "assumptions": list(self.assumptions),
            "renaming": dict(self.renaming),
            "rule": self.rule,
            "evidence": dict(self.evidence),
        }


@dataclass(frozen=True)
class Stuck:
    """Why there is no proof. `leads` are worlds, each with a number of frames, in which a replay may find a witness."""

    reason: str
    leads: tuple[tuple[World, int], ...] = ()


def digest(project: Project) -> str:
    return hashlib.sha256(repr(project).encode()).hexdigest()
