"""The errors that properties raise. Each kind has its own class, so that Hypothesis never shrinks one into another."""

from collections.abc import Callable
from functools import cache
from typing import Any

HEADLINES = {
    "false-accept": "the checker calls these programs equivalent, and a run shows that they differ",
    "false-refutation": "the checker calls these programs different, and they are equivalent by construction",
    "false-witness": "the checker calls these files different, and they look the same in the run that it names",
    "self-refutation": "the checker calls a program different from itself",
    "asymmetry": "the checker's verdict turns into its opposite when the programs change sides",
    "lens-order": "the checker accepts these programs through one lens, and refutes them through a coarser one",
    "lost-certificate": "the baseline has these programs as proved equivalent, and the checker no longer proves it",
    "wrong-recovery": "the recovered program (+) does not look like the video of its source (-)",
    "not-recovered": "no program was recovered from this one's video",
    "changed-behaviour": "the transform's output (+) does not behave like its input (-)",
    "unusable-output": "what the subject made of this program does not open in Scratch, or cannot be judged",
    "wrong-trace": "the runtime does not run this program as Scratch does",
    "crash": "the subject crashed",
    "timeout": "the subject ran out of time",
    "harness-fault": "vid2prog itself failed on this case, which is no fault of the subject; please report it",
}


class PropertyError(AssertionError):
    """A subject broke a property. `kind` is a word such as "false-accept"."""

    kind = ""
    # Gives the shrunk and confirmed Counterexample. It is slow, so it is left for the last failure of a `@given` test.
    settle: Callable[[], Any] | None = None


@cache
def error_class(kind: str) -> type[PropertyError]:
    return type(
        f"{kind.title().replace('-', '')}Error", (PropertyError,), {"kind": kind, "__module__": "pytest_vid2prog"}
    )
