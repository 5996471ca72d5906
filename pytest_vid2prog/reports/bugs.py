"""The bugs of a run, as report.html shows them."""

import json
from collections.abc import Sequence
from itertools import islice
from pathlib import Path
from typing import Any

from pytest_vid2prog.findings.counterexample import Counterexample, inert
from pytest_vid2prog.reports.summary import Bug
from vid2prog.errors import Vid2ProgError
from vid2prog.page.markup import Html, facts_list, tag
from vid2prog.page.pair import Comparison, comparisons_html
from vid2prog.program.model import Project
from vid2prog.program.reader import loads
from vid2prog.render.engine import start
from vid2prog.runtime.trace import Frame, SpriteState, Trace, frame_from_json
from vid2prog.runtime.world import World

_TITLES = {
    "checker": ("Left", "Right"),
    "transform": ("Input", "Output"),
    "recoverer": ("Source", "Recovered"),
    "runtime": ("Scratch", "The runtime, painted from its trace"),
}
# Beyond any place, size or effect that is worth painting.
_FARTHEST = 1e5


def bugs_html(bugs: Sequence[Bug], folder: Path) -> list[Html]:
    # Our reader and our runtime would not show what Scratch makes of a pair of files.
    drawn = iter(comparisons_html([_comparison(bug.found) for bug in bugs if not bug.found.is_of_files]))
    compared = [tag("pre", inert(bug.found.listing)) if bug.found.is_of_files else next(drawn) for bug in bugs]
    return [
        tag(
            "article",
            tag("h3", f"{bug.title}. {bug.found.headline}"),
            shown,
            facts_list(bug.found.facts(folder).items()),
            id=f"bug-{bug.number}",
        )
        for bug, shown in zip(bugs, compared, strict=True)
    ]


def _comparison(found: Counterexample) -> Comparison:
    left, right = loads(found.data("left")), loads(found.data("right")) if "right" in found.files else None
    parting = (World.from_json(found.witness), found.witness["frame"]) if found.witness else None
    played = _played(left, *parting, json.loads(found.played)) if parting and found.played else None
    return Comparison(left, right, _TITLES[found.role], parting, played)


def _played(project: Project, world: World, last: int, played: list[Any]) -> list[Frame] | None:
    """What the runtime leaves out is filled in from our own run. None if its values cannot be painted."""
    try:
        own = list(islice(start(project, world), last + 1))
        return [own[0], *(_filled(project, *each) for each in zip(own[1:], played[1:], strict=False))]
    except (Vid2ProgError, KeyError, TypeError, ValueError, IndexError):
        return None


def _filled(project: Project, own: Frame, given: dict[str, Any]) -> Frame:
    (truth,) = Trace((own,)).to_json()["frames"]
    blank = truth["sprites"][:1] or [{}]
    sprites = [
        next((s for s in truth["sprites"] if s["name"] == each.get("name")), blank[0]) | each
        for each in given.get("sprites", truth["sprites"])
    ]
    frame = frame_from_json(truth | given | {"sprites": sprites})
    if frame.backdrop not in range(len(project.stage.costumes)) or not all(
        _can_paint(project, s) for s in frame.sprites
    ):
        raise ValueError(given)
    monitors = tuple((name, str(value)) for name, value in frame.monitors)
    return frame._replace(marks=own.marks, monitors=monitors)


def _can_paint(project: Project, state: SpriteState) -> bool:
    sprite, numbers = project.sprite(state.name), (state.x, state.y, state.direction, state.size, *state.effects)
    is_text = state.bubble is None or all(isinstance(part, str) for part in state.bubble)
    has_costume = sprite is not None and type(state.costume) is int and state.costume in range(len(sprite.costumes))
    return has_costume and is_text and all(abs(number) < _FARTHEST for number in numbers)
