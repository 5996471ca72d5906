"""The differences between two projects: as edits, of which any can be made, and as text."""

from vid2prog.program.diff.edit import Edit
from vid2prog.program.diff.edits import Diff, LocatedEdit
from vid2prog.program.diff.lines import scratchblocks_diff

__all__ = ["Diff", "Edit", "LocatedEdit", "scratchblocks_diff"]
