"""A failure as data: it prints in one fixed order, crosses to the controller, and is saved as a folder."""

import base64
import hashlib
import json
import os
import re
import shlex
import textwrap
from dataclasses import asdict, dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from pytest_vid2prog.causes.cause import Cause
from pytest_vid2prog.findings.file_listing import blocks_in, file_listing
from pytest_vid2prog.findings.kinds import HEADLINES
from pytest_vid2prog.names import SAVED_SUFFIX
from pytest_vid2prog.properties.definition import Violation, programs_of
from pytest_vid2prog.subjects.runtime import Play
from vid2prog.files import printable, write_atomically
from vid2prog.program.diff import scratchblocks_diff
from vid2prog.program.text import scratchblocks
from vid2prog.program.tree import block_count
from vid2prog_strategies.files.pairs import FilePair
from vid2prog_strategies.labelling.pair import Pair
from vid2prog_strategies.projects.files import sb3_bytes

CASE_VERSION = 1
BUILT_IN = "vid2prog"
_CONTEXT_LINES = 25
# The labels of a case whose very bytes matter: whether or not the editor could have saved them.
SAVABLE_FILES, MALFORMED_FILES = "files", "malformed files"


@dataclass(frozen=True)
class Counterexample:
    """Only built-in types. `files` holds left.sb3 and, unless the failure is of one program, right.sb3, in base 64."""

    kind: str
    property: str
    role: str
    subject: str
    recipe: str
    label: str
    lens: str
    blocks: int
    listing: str
    witness: dict[str, Any] | None
    detail: str
    scratch: str
    minimal: bool
    files: dict[str, str]
    # For a runtime: what it was handed as {world}, and the JSON of the frames that it gave. Files have a world too.
    world: dict[str, Any] | None = None
    played: str = ""
    # Each as `Cause.to_json` gives it.
    causes: list[dict[str, Any]] = field(default_factory=list)

    @classmethod
    def of(
        cls, violation: Violation, name: str, role: str, subject: str, scratch: str = "", minimal: bool = False
    ) -> "Counterexample":
        if isinstance(violation.case, FilePair):
            return cls(
                property=name, role=role, subject=subject, scratch=scratch, minimal=minimal, **_of_files(violation)
            )
        shown = violation.shown or violation.case
        sides = dict(zip(("left", "right"), programs_of(shown), strict=False))
        pair = shown if isinstance(shown, Pair) else Pair(sides["left"], sides["left"])
        witness = violation.mismatch or pair.witness
        same = pair.left == pair.right
        listing = (
            scratchblocks(pair.left).rstrip() if same else scratchblocks_diff(pair.left, pair.right, _CONTEXT_LINES)
        )
        return cls(
            kind=violation.kind,
            property=name,
            role=role,
            subject=subject,
            recipe=pair.recipe,
            label=pair.label,
            lens=violation.lens,
            blocks=max(map(block_count, sides.values())),
            listing=listing,
            witness=witness.to_json() if witness else None,
            detail=violation.detail,
            scratch=scratch,
            minimal=minimal,
            files={side: base64.b64encode(sb3_bytes(project)).decode() for side, project in sides.items()},
            world=shown.world_json() if isinstance(shown, Play) else None,
            played=json.dumps(violation.played, default=repr) if violation.played else "",
        )

    @cached_property
    def place(self) -> Path:
        """Its folder, relative to the report's. The same programs always get the same one."""
        identity = [self.property, self.lens, self.files, *filter(None, [self.world])]
        digest = hashlib.sha256(json.dumps(identity).encode()).hexdigest()[:10]
        return Path("counterexamples", f"{self.kind}-{digest}")

    @cached_property
    def headline(self) -> str:
        return f"{self.kind.replace('-', ' ').capitalize()}: {HEADLINES.get(self.kind, 'a property is broken')}."

    @cached_property
    def is_of_files(self) -> bool:
        return self.label in (SAVABLE_FILES, MALFORMED_FILES)

    @cached_property
    def cause(self) -> str:
        """In a line, what the cases of this bug have in common."""
        return printable(str(Cause.from_json(self.causes[0]))) if self.causes else ""

    def data(self, side: str) -> bytes:
        return base64.b64decode(self.files[side])

    def facts(self, folder: Path | None = None) -> dict[str, str]:
        """What follows the programs, in every report. `folder` is the report's, if the files are saved."""
        facts = {"cause": self.cause, "blocks": f"{self.blocks}{'' if self.minimal else ' (not shrunk to the end)'}"}
        facts["made by"] = self.recipe if self.recipe != "given" else ""
        facts["lens"] = self.lens if self.lens != "camera" else ""
        if world := self.world or self.witness:
            facts["world"] = json.dumps({key: world[key] for key in ("seed", "passes", "inputs")})
        if witness := self.witness:
            is_trace = self.world and not self.is_of_files
            first, second = ("in Scratch", "in the runtime") if is_trace else ("on the left (-)", "on the right (+)")
            left, right = (witness[side] or '""' for side in ("left", "right"))
            values = f"{left} {first}, {right} {second}"
            facts["first difference"] = printable(f"frame {witness['frame']}, {witness['field']}: {values}")
        facts |= {"detail": self.detail, "real Scratch": self.scratch}
        if folder is not None:
            facts["files"] = "\n".join(str(folder / self.place / f"{side}.sb3") for side in self.files)
            subject = [f"--vid2prog-{self.role}={self.subject}"] * bool(self.subject)
            facts["run it again"] = shlex.join(["pytest", str(folder / self.place), "--vid2prog-replay", *subject])
        return {name: inert(text) for name, text in facts.items() if text}

    def text(self, folder: Path | None = None) -> str:
        facts = (
            f"{name + ':':<18}{textwrap.indent(text, ' ' * 18).lstrip()}" for name, text in self.facts(folder).items()
        )
        return "\n".join([self.headline, "", inert(self.listing), "", *facts])

    def to_json(self) -> dict[str, Any]:
        """As report.json has it, with paths relative to the report's folder."""
        paths = {side: (self.place / f"{side}.sb3").as_posix() for side in self.files}
        return {key: value for key, value in asdict(self).items() if key not in ("files", "listing", "played")} | paths

    def save(self, folder: Path) -> None:
        for side in self.files:
            write_atomically(folder / self.place / f"{side}.sb3", self.data(side))
        saved = {"version": CASE_VERSION} | self.to_json() | {side: f"{side}.sb3" for side in self.files}
        # A command line can hold private paths, and this file is meant to be committed.
        saved["found_on"] = "another tool" if saved.pop("subject") else BUILT_IN
        write_atomically(folder / self.place / f"case{SAVED_SUFFIX}", json.dumps(saved, indent=2) + "\n")


def _of_files(violation: Violation) -> dict[str, Any]:
    pair = violation.case
    assert isinstance(pair, FilePair)
    sides = {"left": pair.left, "right": pair.right}
    return {
        "kind": violation.kind,
        "recipe": pair.recipe,
        "label": SAVABLE_FILES if pair.is_savable else MALFORMED_FILES,
        "lens": violation.lens,
        "blocks": max(map(blocks_in, sides.values())),
        "listing": file_listing(pair),
        "witness": violation.mismatch.to_json() if violation.mismatch else None,
        "detail": violation.detail,
        "files": {side: base64.b64encode(file).decode() for side, file in sides.items()},
        "world": {"frames": pair.frames, **pair.world.to_json()},
    }


def inert(text: str) -> str:
    """Lines that neither a terminal nor a CI server's log reader takes for a command, such as `::error::`."""
    lines = "\n".join(map(printable, text.split("\n")))
    return re.sub(r"(?m)^ *:(?=:)|#(?=#(vso)?\[)", r"\g<0>\\", lines)


def relative(folder: Path, home: str) -> Path:
    """The shorter way to name a folder from where the run was started."""
    return Path(os.path.relpath(folder, home)) if folder.is_relative_to(home) else folder
