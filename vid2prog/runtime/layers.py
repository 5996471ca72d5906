"""The two orders of the sprites: as drawn, bubbles included, and as their hats start."""

import math
from typing import TypeVar

from vid2prog.program.values import clamp
from vid2prog.runtime.actor import Actor, Bubble
from vid2prog.runtime.shapes import Linked
from vid2prog.runtime.state import Kept

T = TypeVar("T")


class Layers(Linked):
    """Both lists run back to front. They part ways when a sprite moves by layers past a bubble."""

    drawn: Kept[list[Actor | Bubble]]
    running: Kept[list[Actor]]

    def __init__(self, stage: Actor, sprites: list[Actor]) -> None:
        self.drawn = list(sprites)
        self.running = [stage, *sprites]

    def shift(self, actor: Actor, places: float) -> None:
        if places >= 0 and self.drawn[-1] is actor and self.running[-1] is actor:
            return
        goal = _take(self.drawn, actor) + places
        self.drawn.insert(math.floor(clamp(goal, 0, len(self.drawn))), actor)
        self._run_at(actor, self.running.index(actor) + places)

    def add_behind(self, clone: Actor, parent: Actor) -> None:
        self.drawn.insert(self.drawn.index(parent), clone)
        self.running.append(clone)
        self._run_at(clone, self.running.index(parent))

    def remove(self, actor: Actor) -> None:
        self.drawn.remove(actor)
        self.running.remove(actor)

    def _run_at(self, actor: Actor, goal: float) -> None:
        _take(self.running, actor)
        # A goal strictly between 0 and 1 escapes the floor, and lands before the stage.
        place = int(self.running[0].is_stage) if goal <= 0 else math.floor(min(goal, len(self.running)))
        self.running.insert(place, actor)


def _take(items: list[T], item: T) -> int:
    place = items.index(item)
    del items[place]
    return place
