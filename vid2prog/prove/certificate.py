"""What a proof, or a failed one, leaves behind."""

import hashlib
import json
from dataclasses import dataclass, field
from typing import Any

from vid2prog.program.model import Project
from vid2prog.program.writer import dumps
from vid2prog.runtime.world import World

CERTIFICATE_VERSION = 1
RECORDED = ("version", "lens", "restarts", "left", "right", "assumptions", "renaming", "rule", "evidence")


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
        left, right = map(digest_of, self.projects)
        record = {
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
        return record | {"checksum": checksum(record)}


def digest_of(project: Project) -> str:
    """That of the file which the project was read from, or else of the file that `save` writes."""
    return project.file_digest or hashlib.sha256(dumps(project)).hexdigest()


def checksum(record: dict[str, Any]) -> str:
    """It shows damage, not forgery, and is the same in whichever order a tool has left the keys."""
    ordered = {key: record.get(key) for key in RECORDED}
    for key, backwards in (("renaming", False), ("evidence", True)):
        if isinstance(entries := ordered[key], dict):
            ordered[key] = dict(sorted(entries.items(), reverse=backwards))
    return hashlib.sha256(json.dumps(ordered).encode()).hexdigest()


@dataclass(frozen=True)
class Stuck:
    """Why there is no proof. `leads` are worlds, each with a number of frames, in which a replay may find a witness."""

    reason: str
    leads: tuple[tuple[World, int], ...] = ()
