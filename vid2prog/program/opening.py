"""Whether Scratch opens a project, and whether we are known to read it as Scratch does."""

from vid2prog.errors import LimitError, UnusableInputError
from vid2prog.program.model import Project
from vid2prog.program.reader import loads
from vid2prog.program.subset import departure
from vid2prog.program.validity import refusal_of
from vid2prog.program.writer import assets_of, document_of

# A project is frozen, so it can keep its objections, as it would a cached property.
_REMEMBERED = "_objections"


def why_refused(source: Project | bytes) -> str | None:
    """Why Scratch would not open it, or None if it would.

    A project stands for the file that it was read from, or else for the one that `save` writes. Bytes that we cannot
    read either count as refused, except that a file past our own limits raises LimitError.
    """
    if isinstance(source, bytes):
        try:
            source = loads(source, "the file")
        except LimitError:
            raise
        except UnusableInputError as error:
            return str(error).removeprefix("the file: ")
    return (source.refusal or None) if source.file_digest else refusal_of(document_of(source))


def why_outside(left: Project, right: Project) -> str | None:
    """Where one of the two leaves the subset in which we give verdicts, or None if both lie in it."""
    for side, project in (("left", left), ("right", right)):
        refusal, oddity = _objections(project)
        if refusal:
            return f"Scratch would not open the {side} project: {refusal}"
        if oddity:
            return f"the {side} project may run otherwise in Scratch than we read it, since it has {oddity}"
    return None


def _objections(project: Project) -> tuple[str, str]:
    """Why Scratch refuses it, and where it leaves the subset. Reading a file has found both out."""
    if project.file_digest or project.oddities:
        return project.refusal, next(iter(project.oddities), "")
    known: tuple[str, str] | None = vars(project).get(_REMEMBERED)
    if known is None:
        document = document_of(project)
        refusal = refusal_of(document) or ""
        known = vars(project)[_REMEMBERED] = refusal, "" if refusal else departure(document, assets_of(project)) or ""
    return known
