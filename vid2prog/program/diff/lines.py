"""Two projects' scratchblocks text as one diff."""

import difflib

from vid2prog.program.model import Project
from vid2prog.program.text import scratchblocks


def scratchblocks_diff(left: Project, right: Project, context: int | None = None) -> str:
    """Lines of the left only begin with "-", of the right only with "+". `context` trims the lines that they share."""
    first, second = scratchblocks(left).splitlines(), scratchblocks(right).splitlines()
    lines = list(difflib.unified_diff(first, second, n=len(first) if context is None else context, lineterm=""))[3:]
    shown = ("  ..." if line.startswith("@@") else f"{line[0]} {line[1:]}".rstrip() for line in lines)
    return "\n".join(shown) or "  (the scripts and the saved state read the same)"
