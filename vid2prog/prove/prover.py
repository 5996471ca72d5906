"""Tries the rules in turn."""

from vid2prog.program.model import Project
from vid2prog.prove.certificate import Certificate, Stuck, digest


def prove(left: Project, right: Project, lens: str = "camera", restarts: bool = False) -> Certificate | Stuck:
    if left == right and not left.oddities:
        return Certificate(lens, restarts, (digest(left), digest(right)), (), (), "identity", ())
    return Stuck("the projects are written differently")
