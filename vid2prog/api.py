"""The public functions that need no more than a choice of engine."""

from typing import Any

from vid2prog.files import PathLike
from vid2prog.program.model import Project
from vid2prog.reference.engines import engine_named
from vid2prog.runtime.world import World


def trace(project: Project, frames: int = 90, *, world: World | None = None, engine: str = "builtin") -> dict[str, Any]:
    """The state in frames 0 to `frames`, in the form that `vid2prog trace` prints."""
    return engine_named(engine).trace(project, world or World(), frames).to_json()


def render_video(
    project: Project,
    path: PathLike,
    frames: int = 90,
    *,
    world: World | None = None,
    engine: str = "builtin",
    crf: int = 18,
) -> None:
    """Writes frames 0 to `frames` as H.264."""
    from vid2prog.render.encode import write_video

    write_video(path, engine_named(engine).pictures(project, world or World(), frames), crf=crf)
