"""`vid2prog recover`."""

import json
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from vid2prog.cli.common import FILE, NEGATIVE, SUCCESS, UNDECIDED, json_option
from vid2prog.errors import UnusableInputError
from vid2prog.files import printable, refuse_overwrite
from vid2prog.program.model import Project
from vid2prog.program.reader import load
from vid2prog.program.text import scratchblocks
from vid2prog.program.writer import save

if TYPE_CHECKING:
    from vid2prog.recover.pipeline import Progress

_STATUS = {"certified": SUCCESS, "witnessed": SUCCESS, "refuted": NEGATIVE, "abstained": UNDECIDED}


def _parse_crop(_: click.Context, __: click.Parameter, text: str | None) -> tuple[int, ...] | None:
    parts = (text or "").split(",")
    if text is not None and not (len(parts) == 4 and all(part.strip().isdecimal() for part in parts)):
        raise click.BadParameter("should be four whole numbers, such as 660,96,600,450")
    return None if text is None else tuple(map(int, parts))


@click.command("recover")
@click.argument("video", type=FILE)
@click.option("--assets", type=FILE, required=True, help="A project with the cast and costumes. Scripts are ignored.")
@click.option("-o", "--output", type=FILE, required=True, help="The .sb3 to write.")
@click.option("--reference", type=FILE, help="The source, to prove the answer against. The search never sees it.")
@click.option("--crop", callback=_parse_crop, metavar="LEFT,TOP,WIDTH,HEIGHT", help="The stage's place, in pixels.")
@click.option("--start", type=click.FloatRange(0), help="When the flag is clicked, in seconds.")
@click.option("--end", type=click.FloatRange(0), help="When to stop reading, in seconds.")
@click.option("--partial", is_flag=True, help="Write what was explained even if that is not all. Never exits 0 then.")
@click.option("--seconds", type=click.FloatRange(0), help="Time for the search, beyond an allowance a frame.")
@click.option("--report", type=FILE, help="A folder for a page that plays the recording beside the replay.")
@json_option
def command(
    video: Path,
    assets: Path,
    output: Path,
    reference: Path | None,
    crop: tuple[int, int, int, int] | None,
    start: float | None,
    end: float | None,
    partial: bool,
    seconds: float | None,
    report: Path | None,
    as_json: bool,
) -> None:
    """Recover a project from VIDEO: an MP4, WebM, MKV, MOV, GIF or folder of images."""
    refuse_overwrite(output, (video, assets, reference))
    # The pictures are small, so threads cost more than they save. This is read when the libraries load.
    for library in ("OPENBLAS_NUM_THREADS", "OPENCV_FOR_THREADS_NUM"):
        os.environ.setdefault(library, "1")
    from vid2prog.recover.manifest import Manifest
    from vid2prog.recover.pipeline import SEARCH_SECONDS, recover
    from vid2prog.refute.video_layers import is_drawable
    from vid2prog.render.recording import Recording

    manifest, source = Manifest.of(load(assets)), reference and load(reference)
    if not any(map(is_drawable, manifest.backdrops)):
        raise UnusableInputError(f"{assets}: the picture of every backdrop is missing or broken")
    recording = Recording(video, list(filter(is_drawable, manifest.backdrops)), crop=crop, start=start, end=end)
    with _progress_bar() as progress:
        allowed = SEARCH_SECONDS if seconds is None else seconds
        result = recover(recording, manifest, partial=partial or bool(report), progress=progress, seconds=allowed)
    summary = result.to_json()
    if source and result.project and not result.partial:
        summary |= _against(source, result.project)
    written = result.project if partial or _STATUS[summary["outcome"]] == SUCCESS else None
    if written:
        save(written, output)
    if report:
        from vid2prog.recover.report import write_report

        write_report(report, recording, result, summary, inputs=(video, assets, reference, output))
    summary |= {"output": written and str(output), "partial": bool(written and _STATUS[summary["outcome"]])}
    click.echo(json.dumps(summary) if as_json else _text(summary, written))
    sys.exit(_STATUS[summary["outcome"]])


def _against(source: Project, recovered: Project) -> dict[str, Any]:
    from vid2prog.oracle import check

    verdict = check(source, recovered)
    changes: dict[str, dict[str, Any]] = {
        "equivalent": {
            "outcome": "certified",
            "rung": "certified",
            "reason": "it is proved equivalent to the reference",
        },
        "different": {"outcome": "refuted", "rung": None, "reason": f"it differs from the reference: {verdict.reason}"},
    }
    return {"check": verdict.to_json(), **changes.get(verdict.verdict, {})}


def _text(summary: dict[str, Any], written: Project | None) -> str:
    lines = [scratchblocks(written)] if written else []
    lines.append(printable(f"{summary['outcome']}: {summary['reason']}"))
    if summary.get("check", {}).get("verdict") == "unknown":
        lines.append(printable(f"not certified: {summary['check'].get('reason')}"))
    if written:
        lines.append(printable(f"wrote {summary['output']}{', a partial answer' * summary['partial']}"))
    return "\n".join(lines)


@contextmanager
def _progress_bar() -> Iterator["Progress | None"]:
    if not sys.stderr.isatty():
        yield None
        return
    from rich.console import Console
    from rich.progress import Progress as Bar

    with Bar(console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task("Reading", total=None)
        yield lambda phase, done, total: bar.update(task, description=phase, completed=done, total=total)
