"""`vid2prog install-scratch`."""

import click

from vid2prog.reference.install import install


@click.command("install-scratch")
def command() -> None:
    """Install the reference engine: Scratch's own VM and renderer, from npm, into the user's cache."""
    click.echo(f"The reference engine is installed in {install()}")
