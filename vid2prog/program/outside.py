"""The table of all that reaches a running project from outside. Both proof rules and the refuter read it.

Cameras and devices have no row: their blocks are not modelled, and such a block may read and do anything.
"""

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from vid2prog.program import blocks
from vid2prog.program.footprint import footprint
from vid2prog.program.model import Block, Monitor, Project
from vid2prog.program.tree import blocks_of
from vid2prog.program.values import clamp, floor, js_number, round_half_up, to_boolean

WHEEL_KEYS = ("up arrow", "down arrow")
# The least stands for no microphone.
LOUDNESS_RANGE = (-1, 100)


class Slider(NamedTuple):
    low: float
    high: float
    whole: bool

    def settle(self, wanted: float) -> float:
        """The value that it takes when it is pushed to `wanted`: a whole number of steps from its minimum."""
        least = self._in_steps(self.low)
        steps = max(min(round_half_up(self._in_steps(wanted) - least), floor(self._in_steps(self.high) - least)), 0)
        return _decimal((least + steps) / self.steps_a_unit) + 0.0

    @property
    def steps_a_unit(self) -> int:
        return 1 if self.whole else 100

    @property
    def moves(self) -> bool:
        return self.settle(self.high) > self.settle(self.low)

    def _in_steps(self, number: float) -> float:
        return _decimal(number * self.steps_a_unit)


def _decimal(number: float) -> float:
    """Without the error of binary fractions, since a browser moves a slider in decimals."""
    return float(f"{number:.15g}")


def loudness_near(level: float) -> float:
    """What the microphone can give."""
    return clamp(round_half_up(level), *LOUDNESS_RANGE) + 0.0


class Settable(NamedTuple):
    """A variable that can change between two frames. `owner` is its sprite, or None for the stage."""

    owner: str | None
    name: str
    # As a slider's event or the cloud's server names it.
    label: str
    slider: Slider | None = None


def slider_of(monitor: Monitor) -> Slider | None:
    layout = dict(monitor.layout)
    if layout.get("mode") != "slider" or monitor.reporter.opcode != blocks.variable.opcode:
        return None
    low, high = js_number(layout.get("sliderMin", 0.0)), js_number(layout.get("sliderMax", 100.0))
    return Slider(low, high, to_boolean(layout.get("isDiscrete", True)))


def _sliders(project: Project) -> Iterator[Settable]:
    for monitor in project.monitors:
        if slider := slider_of(monitor):
            name = monitor.reporter.option("VARIABLE")
            variable = (project.sprite(monitor.sprite) or project.stage).variable(name)
            label = monitor.caption or (variable.label if variable else name)
            yield Settable(monitor.sprite, name, f"{monitor.sprite}: {label}" if monitor.sprite else label, slider)


def _cloud_variables(project: Project) -> Iterator[Settable]:
    for target in project.targets:
        owner = None if target is project.stage else target.name
        yield from (Settable(owner, v.name, v.label) for v in target.variables if v.cloud and not v.is_list)


class Way(NamedTuple):
    """Blocks sense it through a resource, it starts scripts by their hats, or it sets variables."""

    resource: str = ""
    starts: Callable[[Block], bool] = lambda _: False
    sets: Callable[[Project], Iterable[Settable]] = lambda _: ()
    applies: Callable[[Project], bool] = lambda _: False


def _is_key_hat(block: Block) -> bool:
    return block.opcode == blocks.when_key.opcode


def _can_be_dragged(project: Project) -> bool:
    modes = (block.option("DRAG_MODE") for sprite in project.sprites for block in blocks_of(sprite))
    return any(sprite.draggable for sprite in project.sprites) or "draggable" in modes


WAYS = {
    "keys": Way("keys", starts=_is_key_hat),
    "mouse wheel": Way(starts=lambda block: _is_key_hat(block) and block.option("KEY_OPTION").lower() in WHEEL_KEYS),
    "pointer": Way("mouse"),
    "clicks": Way(starts=lambda block: block.opcode in (blocks.when_clicked.opcode, blocks.when_stage_clicked.opcode)),
    "dragging": Way(applies=_can_be_dragged),
    "answers": Way("answer"),
    "sliders": Way(sets=_sliders),
    "cloud variables": Way(sets=_cloud_variables),
    "microphone": Way("microphone"),
    "date and user name": Way("outside"),
    "stop button": Way(applies=lambda _: True),
}
SENSED = frozenset(way.resource for way in WAYS.values() if way.resource)


def settable_variables(project: Project) -> list[Settable]:
    return [settable for way in WAYS.values() for settable in way.sets(project)]


def ways_into(*projects: Project) -> frozenset[str]:
    """The names of the ways that any of the projects can notice."""
    found = [block for project in projects for block in blocks_of(project)]
    found += [monitor.reporter for project in projects for monitor in project.monitors]
    reads = {name for block in found for name in footprint(block).reads}
    hats = [script[0] for project in projects for target in project.targets for script in target.scripts]
    return frozenset(
        name
        for name, way in WAYS.items()
        if way.resource in reads
        or any(map(way.starts, hats))
        or any(way.applies(project) or any(True for _ in way.sets(project)) for project in projects)
    )
