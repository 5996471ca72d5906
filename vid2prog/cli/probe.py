"""`vid2prog probe`."""

from contextlib import closing
from pathlib import Path

import click

from vid2prog.cli.common import about, engine_option, json_option
from vid2prog.cli.outcome import assets_option, conclude, judged, output_option, read_manifest, reference_option
from vid2prog.files import refuse_overwrite
from vid2prog.program.reader import load
from vid2prog.reference.engines import engine_named


@click.command("probe")
@click.argument("build")
@assets_option
@output_option
@reference_option
@engine_option
@click.option(
    "--timeout", type=click.FloatRange(0), default=300.0, show_default=True, help="Seconds for each run of a command."
)
@json_option
def command(
    build: str, assets: Path, output: Path, reference: Path | None, engine: str, timeout: float, as_json: bool
) -> None:
    """Recover how BUILD answers keys and the mouse, by running it.

    BUILD is a project, which is only ever run, or `cmd:` and a command line that reads the input events from the JSON
    file {inputs}, runs {frames} frames and writes {video}.
    """
    refuse_overwrite(output, (build, assets, reference))
    manifest, source = read_manifest(assets), load(reference) if reference else None
    from vid2prog.recover.probe.builds import CommandBuild, project_build
    from vid2prog.recover.probe.pipeline import probe

    if build.startswith("cmd:"):
        with closing(CommandBuild(build.removeprefix("cmd:"), timeout)) as program:
            result = probe(program, manifest)
    else:
        runner = project_build(load(build), engine_named(engine))
        with about(Path(build)):
            result = probe(runner, manifest)
    conclude(result, judged(result, source), output, as_json)
