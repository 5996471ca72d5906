"""Reads from programs' own text which inputs they can notice, and how long they may take to act."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field

from vid2prog.program.blocks import KEYS, set_drag_mode, when_greater
from vid2prog.program.footprint import footprint
from vid2prog.program.model import Block, Project
from vid2prog.program.outside import loudness_near, settable_variables, ways_into
from vid2prog.program.tree import blocks_of, walk
from vid2prog.program.values import js_number, to_text
from vid2prog.runtime.devices import key_name
from vid2prog.runtime.world import FRAME_RATE

_COMPARISONS = ("operator_lt", "operator_gt", "operator_equals", "operator_contains")
_MOST_VALUES = 30


@dataclass
class Clues:
    """The dictionaries serve as sets that keep their order."""

    keys: dict[str, None] = field(default_factory=dict)
    points: dict[tuple[float, float], None] = field(default_factory=dict)
    answers: dict[str, None] = field(default_factory=dict)
    # For each slider's label, the values worth setting.
    sliders: dict[str, dict[float, None]] = field(default_factory=dict)
    # Levels of the microphone, if a block listens to it.
    levels: dict[float, None] = field(default_factory=dict)
    # Where a draggable sprite may stand, if there is one.
    handles: dict[tuple[float, float], None] = field(default_factory=dict)
    uses_mouse: bool = False
    uses_random: bool = False
    asks: bool = False
    # A guess at the frame by which every stated count and delay has run out.
    horizon: float = 0.0

    @property
    def listens(self) -> bool:
        """Whether a player can do anything but stop the programs."""
        return self.uses_mouse or self.asks or bool(self.keys or self.sliders or self.levels or self.handles)


def read_clues(*projects: Project) -> Clues:
    clues = Clues()
    for project in projects:
        found = list(blocks_of(project))
        for block in found:
            reads = footprint(block).reads
            clues.uses_mouse |= "mouse" in reads
            clues.uses_random |= "random" in reads
            clues.asks |= block.opcode in ("sensing_askandwait", "sensing_answer")
            if "keys" in reads:
                clues.keys.update(dict.fromkeys(_keys(block)))
        comparisons = [block for block in found if block.opcode in _COMPARISONS]
        # Comparisons that name the mouse or the answer come first; any other may be fed by a variable.
        comparisons.sort(key=lambda b: not any(footprint(inner).reads & {"mouse", "answer"} for inner in walk(b)))
        _read_comparisons(clues, comparisons)
        clues.points = dict.fromkeys((sprite.x, sprite.y) for sprite in reversed(project.sprites)) | clues.points
        saved = (v.value for t in project.targets for v in t.variables)
        clues.answers.update({to_text(item): None for v in saved for item in (v[:8] if isinstance(v, tuple) else (v,))})
        clues.horizon = max(clues.horizon, _horizon(project, found))
    _read_controls(clues, projects)
    clues.answers.update({"1": None, "-7.5": None, "pear": None, "": None})
    clues.points.update(dict.fromkeys(((100.0, 60.0), (-150.0, -90.0), (-200.0, 150.0), (220.0, -160.0))))
    return clues


def _read_controls(clues: Clues, projects: tuple[Project, ...]) -> None:
    """The same numbers serve as for answers: those that the programs compare something with."""
    ways = ways_into(*projects)
    telling = _numbers(clues.answers)[:_MOST_VALUES]
    for variable in (variable for project in projects for variable in settable_variables(project)):
        if (slider := variable.slider) and slider.moves:
            ends = (slider.high, slider.low, (slider.low + slider.high) / 2, 0.63 * slider.low + 0.37 * slider.high)
            beside = [value + step / slider.steps_a_unit for value in telling if not slider.whole for step in (1, -1)]
            values = (slider.settle(value) for value in (*ends, *telling, *beside))
            clues.sliders.setdefault(variable.label, {}).update({v: None for v in values if abs(v) < 1e15})
    if "microphone" in ways:
        hats = (block for project in projects for block in blocks_of(project) if block.opcode == when_greater.opcode)
        limits = [n + step for n in _numbers(hat.input("VALUE") for hat in hats) for step in (1, 0)]
        wanted = (100.0, 0.0, *limits, *telling, 11.0, 10.0, 37.0)
        clues.levels = {loudness_near(level): None for level in wanted if 0 <= level <= 100}
    if "dragging" in ways:
        for sprite in (sprite for project in projects for sprite in reversed(project.sprites)):
            if sprite.draggable or any(block.opcode == set_drag_mode.opcode for block in blocks_of(sprite)):
                goals = (_numbers(map(block.input, "XY")) for block in blocks_of(sprite))
                clues.handles.update({(goal[0], goal[1]): None for goal in goals if len(goal) == 2})
                clues.handles[sprite.x, sprite.y] = None


def _keys(block: Block) -> Iterable[str]:
    key = block.option("KEY_OPTION") or block.input("KEY_OPTION")
    if not isinstance(key, str | float):
        return KEYS
    if key == "any":
        return ("space", "j")
    name = key_name(key).lower()
    return (name,) if name in KEYS or len(name) == 1 else ()


def _literals(block: Block) -> list[str | float]:
    return [value for inner in walk(block) for _, value in inner.inputs if isinstance(value, str | float)]


def _numbers(values: Iterable[object]) -> list[float]:
    return [n for v in values if isinstance(v, str | float) and v != "" and math.isfinite(n := js_number(v))]


def _read_comparisons(clues: Clues, comparisons: list[Block]) -> None:
    across: dict[float, None] = {}
    up: dict[float, None] = {}
    for block in comparisons[:200]:
        opcodes, literals = {inner.opcode for inner in walk(block)}, _literals(block)[:6]
        numbers = _numbers(literals)
        # With arithmetic around the sensor, the telling value is one operation away from the stated ones.
        derived = [c for a in numbers for b in numbers if a != b for c in (a - b, a + b, a * b, a / (b or 1))][:12]
        near = [float(round(n) + step) for n in numbers + derived if abs(n) < 1e9 for step in (0, 1, -1)]
        clues.answers.update(dict.fromkeys(map(to_text, literals + near)))
        if "sensing_mousey" not in opcodes or "sensing_mousex" in opcodes:
            across.update({n: None for n in near if abs(n) <= 240})
        if "sensing_mousex" not in opcodes or "sensing_mousey" in opcodes:
            up.update({n: None for n in near if abs(n) <= 180})
    clues.points.update({(x, y): None for x in list(across)[:6] for y in list(up)[:6]})
    clues.points.update({(x, 0.0): None for x in across} | {(0.0, y): None for y in up})


def _horizon(project: Project, found: list[Block]) -> float:
    """The largest threshold, reached by the smallest step, at the slowest pace; or all delays in a row."""
    thresholds, steps, delays = [60.0], [1.0], [0.0]
    thresholds += map(abs, _numbers(v.value for t in project.targets for v in t.variables))
    for block in found:
        numbers = [abs(n) for n in _numbers(value for _, value in block.inputs)]
        if block.opcode in (
            *_COMPARISONS,
            "operator_mod",
            "control_repeat",
            "data_setvariableto",
            "event_whengreaterthan",
        ):
            timed = any("timer" in footprint(inner).reads for inner in walk(block))
            thresholds += [n * (FRAME_RATE if timed else 1) for n in numbers]
        elif "change" in block.opcode or block.opcode == "motion_movesteps":
            steps += filter(None, numbers)
            thresholds.append(600.0)
        elif "clock" in footprint(block).reads:
            delays += [abs(n) * FRAME_RATE for n in _numbers(map(block.input, ("DURATION", "SECS", "BEATS")))]
        if block.opcode == "control_repeat":
            inner = [
                n for b in walk(block.body()) if b.opcode == "control_repeat" for n in _numbers([b.input("TIMES")])
            ]
            thresholds += [n * max(inner, default=1) for n in numbers]
    return max(thresholds) / min(steps) * max(2.0, min(max(delays), 30.0)) + sum(delays) + 60
