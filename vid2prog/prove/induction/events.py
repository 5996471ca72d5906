"""The input events of one frame that start scripts, in every order in which they can come."""

from collections.abc import Sequence

from vid2prog.prove.induction.side import Side
from vid2prog.prove.induction.terms import Oracle, OutOfReachError
from vid2prog.runtime.actor import Actor
from vid2prog.runtime.lens import Axis
from vid2prog.runtime.machine import CLICK_HATS, Machine

FLAG, OTHER_KEY = "green flag", "another key"


class Events:
    """Whether a key is down is a separate unknown, so the presses here need not agree with it."""

    def __init__(self, sides: Sequence[Side], restarts: bool) -> None:
        self.sides = sides
        self.restarts = restarts
        hats = {block.option("KEY_OPTION").upper() for s in sides for _, block in s.facts.each("event_whenkeypressed")}
        self.keys = sorted(hats - {"ANY"}) + [OTHER_KEY] * ("ANY" in hats)
        self.clicks = any(side.machine.has_click_hats for side in sides)
        if self.clicks:
            drags = any(
                "sensing_setdragmode" in s.facts.all_opcodes or any(t.draggable for t in s.facts.project.targets)
                for s in sides
            )
            # Equal pictures put the same sprite under the pointer, but a green flag changes the picture in between.
            if drags or restarts or Axis.DRAWN not in sides[0].facts.sees or Axis.EVENTS in sides[0].facts.sees:
                raise OutOfReachError("it cannot tell that a click falls on the same sprite in both")

    def deliver(self, oracle: Oracle) -> list[str | int]:
        """Delivers one sequence to both machines, and returns it. A second press or click in a frame adds nothing."""
        machines = [side.machine for side in self.sides]
        delivered: list[str | int] = []
        # A green flag undoes all that came before it in the frame.
        if self.restarts and oracle.choose(2):
            delivered.append(FLAG)
            for side in self.sides:
                side.machine.green_flag()
                side.compiler.origin = oracle.term("the frame before")
        clickable = [_clickable(machine) for machine in machines] if self.clicks else [[], []]
        if len(clickable[0]) != len(clickable[1]):
            raise OutOfReachError("the two show different sprites to click on")
        options: list[str | int] = [*self.keys]
        options += [place for place, pair in enumerate(zip(*clickable, strict=True)) if any(map(_listens, pair))]
        while options and (choice := oracle.choose(len(options) + 1)):
            delivered.append(event := options.pop(choice - 1))
            for machine, actors in zip(machines, clickable, strict=True):
                if isinstance(event, int):
                    for hat in CLICK_HATS:
                        machine.start_hats(hat, only=actors[event])
                else:
                    for key in (event, "any")[event == OTHER_KEY :]:
                        machine.start_hats("event_whenkeypressed", key)
        return delivered


def _listens(actor: Actor) -> bool:
    return any((hat, None) in actor.role.hats for hat in CLICK_HATS)


def _clickable(machine: Machine) -> list[Actor]:
    return [machine.stage, *(layer for layer in machine.layers.drawn if isinstance(layer, Actor) and layer.visible)]
