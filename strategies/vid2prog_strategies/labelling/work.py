"""How much work the harness spends on one run of one program. Past that, the case is given up."""

from vid2prog.program.model import Project
from vid2prog.render.engine import start
from vid2prog.runtime.run import Run
from vid2prog.runtime.world import World

# In simple blocks, of which a million take about a second. Nearly every generated program needs under a tenth of
# this, and a busy game about half. Work is counted and not timed, so that a seed gives one result on every machine.
_FOR_A_RUN, _FOR_A_FRAME = 400_000, 3_000


def most_work(frames: int) -> int:
    return _FOR_A_RUN + _FOR_A_FRAME * frames


def bounded_run(project: Project, world: World, frames: int) -> Run:
    """A run that raises LimitError once it has had the work for so many frames."""
    run = start(project, world)
    run.machine.meter.budget = most_work(frames)
    return run
