"""The `vid2prog` command."""

from vid2prog.cli.app import main

__all__ = ["main"]
