"""A tool that rewrites a project and must keep its behaviour."""

from pytest_vid2prog.subjects.calls import Spec, Subject, SubjectError, files, written
from vid2prog.program.model import Project
from vid2prog.statuses import SUCCESS


class Transform:
    def __init__(self, spec: Spec, seconds: float, home: str = ".") -> None:
        self.subject = Subject(spec, ("project", "out"), seconds, home)

    def __call__(self, project: Project) -> Project | None:
        """None if the tool declines."""
        if self.subject.words:
            with files(project=project) as paths:
                return written(paths["out"]) if self.subject.run(paths) == SUCCESS else None
        result = self.subject.call(project)
        if not isinstance(result, Project | None):
            raise SubjectError("crash", f"it returned {result!r:.200}, and not a project, a Path or None")
        return result
