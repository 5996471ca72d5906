"""What a proof, or a failed one, leaves behind."""

import hashlib
import json
from dataclasses import dataclass, field
from typing import Any

from vid2prog.program.model import Project
from vid2prog.program.writer import dumps
from vid2prog.runtime.world import World

CERTIFICATE_VERSION = 1


@dataclass(frozen=True)
class Certificate:
    """`renaming` maps the left project's names to the right one's."""

    lens: str
    restarts: bool
    projects: tuple[Project, Project] = field(repr=False)
    assumptions: tuple[str, ...]
    renaming: tuple[tuple[str, str], ...]
    rule: str
    evidence: tuple[tuple[str, str | int], ...]

    def to_json(self) -> dict[str, Any]:
        """The digests are of the files that the projects were read from, or else of the files that `save` writes."""
        left, right = (p.file_digest or hashlib.sha256(dumps(p)).hexdigest() for p in self.projects)
        claim = {
            "version": CERTIFICATE_VERSION,
            "lens": self.lens,
            "restarts": self.restarts,
            "left": left,
            "right": right,
            "assumptions": list(self.assumptions),
            "renaming": dict(self.renaming),
            "rule": self.rule,
            "evidence": dict(self.evidence),
        }
        return claim | {"checksum": hashlib.sha256(json.dumps(claim).encode()).hexdigest()}


@dataclass(frozen=True)
class Stuck:
    """Why there is no proof. `leads` are worlds, each with a number of frames, in which a replay may find a witness."""

    reason: str
    leads: tuple[tuple[World, int], ...] = ()
