"""The experiments: timelines of input, each of which tests many things in one run."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from vid2prog.program.blocks import KEYS
from vid2prog.runtime.world import Event

# An input is a key's name, or one of these, or CLICK followed by a sprite's name.
POINTER, BUTTON, CLICK = "<pointer>", "<button>", "<click>"
Point = tuple[float, float]
_POINTS: tuple[Point, ...] = ((-97, 61), (131, -83), (58, 112))
_LEAD_IN = 2


@dataclass
class Timeline:
    """`held` gives the inputs that act in each frame."""

    events: list[Event] = field(default_factory=list)
    held: dict[int, frozenset[str]] = field(default_factory=dict)
    frames: int = _LEAD_IN
    pointer: Point = (0, 0)

    def hold(self, inputs: Iterable[str], frames: int, point: Point | None = None) -> "Timeline":
        """Adds frames in which just these inputs act. The pointer moves to `point`, or stays."""
        now, before = frozenset(inputs), self.held.get(self.frames, frozenset())
        first = self.frames + 1
        self.events += [Event(first, key, key in now) for key in KEYS if (key in now) != (key in before)]
        was_down, down = (any(name.startswith((BUTTON, CLICK)) for name in names) for names in (before, now))
        if down != was_down or point not in (None, self.pointer):
            now |= {POINTER} if point else set()
            self.pointer = point or self.pointer
            self.events.append(Event(first, mouse=self.pointer, down=down))
        self.frames += frames
        self.held.update(dict.fromkeys(range(first, self.frames + 1), now))
        return self

    def copy(self) -> "Timeline":
        return Timeline(list(self.events), dict(self.held), self.frames, self.pointer)


def key_survey() -> Timeline:
    """Every key in turn, for one frame each."""
    timeline = Timeline()
    for key in KEYS:
        timeline.hold([key], 1)
    return timeline.hold([], 3)


def mouse_survey(timeline: Timeline) -> Timeline:
    for point in _POINTS:
        timeline.hold([POINTER], 2, point)
    return timeline


def closer_look(keys: Sequence[str], pause: int) -> Timeline:
    """Each key alone, held long enough to tell a hat from polling, and again after the others have had their effect."""
    timeline = Timeline()
    for key in keys:
        timeline.hold([key], 4).hold([], pause)
    for key in reversed(keys):
        timeline.hold([key], 2).hold([], 2)
    return timeline
