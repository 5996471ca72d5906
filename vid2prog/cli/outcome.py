"""What the commands that recover a project share: their options, and how a result is judged, saved and told."""

import json
import os
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any, NoReturn

import click

from vid2prog.cli.common import FILE
from vid2prog.errors import UnusableInputError
from vid2prog.files import printable
from vid2prog.program.model import Project
from vid2prog.program.reader import load
from vid2prog.program.text import scratchblocks
from vid2prog.program.writer import save
from vid2prog.statuses import NEGATIVE, SUCCESS, UNDECIDED

if TYPE_CHECKING:
    from vid2prog.recover.manifest import Manifest
    from vid2prog.recover.result import Recovery

_STATUS = {"certified": SUCCESS, "witnessed": SUCCESS, "refuted": NEGATIVE, "abstained": UNDECIDED}

assets_option = click.option(
    "--assets", type=FILE, required=True, help="A project with the cast and costumes. Scripts are ignored."
)
output_option = click.option("-o", "--output", type=FILE, required=True, help="The .sb3 to write.")
reference_option = click.option(
    "--reference", type=FILE, help="The source, to prove the answer against. The search never sees it."
)


def use_one_thread() -> None:
    """The pictures are small, so threads cost more than they save. This is read when the libraries load."""
    for library in ("OPENBLAS_NUM_THREADS", "OPENCV_FOR_THREADS_NUM"):
        os.environ.setdefault(library, "1")


def read_manifest(assets: Path) -> "Manifest":
    use_one_thread()
    from vid2prog.recover.manifest import Manifest
    from vid2prog.render.drawable import is_drawable

    manifest = Manifest.of(load(assets))
    if not any(map(is_drawable, manifest.backdrops)):
        raise UnusableInputError(f"{assets}: has no backdrop with a picture that can be drawn")
    return manifest


def judged(result: "Recovery", source: Project | None) -> dict[str, Any]:
    """The result as JSON, raised to `certified` or lowered to `refuted` by a check against the source."""
    summary = result.to_json()
    if source is None or result.project is None or result.partial:
        return summary
    from vid2prog.oracle import check

    verdict = check(source, result.project)
    changes: dict[str, dict[str, Any]] = {
        "equivalent": {
            "outcome": "certified",
            "rung": "certified",
            "reason": "it is proved equivalent to the reference",
        },
        "different": {"outcome": "refuted", "rung": None, "reason": f"it differs from the reference: {verdict.reason}"},
    }
    return summary | {"check": verdict.to_json(), **changes.get(verdict.verdict, {})}


def conclude(
    result: "Recovery", summary: dict[str, Any], output: Path, as_json: bool, partial: bool = False
) -> NoReturn:
    status = _STATUS[summary["outcome"]]
    written = result.project if partial or status == SUCCESS else None
    if written:
        save(written, output)
    summary = summary | {"output": written and str(output), "partial": bool(written and status)}
    click.echo(json.dumps(summary) if as_json else _text(summary, written))
    sys.exit(status)


def _text(summary: dict[str, Any], written: Project | None) -> str:
    lines = [scratchblocks(written)] if written else []
    lines.append(printable(f"{summary['outcome']}: {summary['reason']}"))
    if summary.get("check", {}).get("verdict") == "unknown":
        lines.append(printable(f"not certified: {summary['check'].get('reason')}"))
    if written:
        lines.append(printable(f"wrote {summary['output']}{', a partial answer' * summary['partial']}"))
    return "\n".join(lines)
