"""Worlds whose inputs are the ones that given programs can notice."""

from collections.abc import Callable

from vid2prog.program.model import Project
from vid2prog.refute.clues import Clues, read_clues
from vid2prog.refute.worlds import drag
from vid2prog.runtime.world import FIRST_STOP, LEAST_CERTIFIED_PASSES, Event, World
from vid2prog_strategies.choosing.chooser import Chooser

# The last frame in which a busy world has input.
BUSY_FRAMES = 14


def world_for(choose: Chooser, clues: Clues, frames: int, restarts: bool) -> World:
    def press(frame: int) -> list[Event]:
        key = choose.pick(list(clues.keys))
        return [Event(frame, key, True), Event(frame + choose.pick((1, 2, 5, frames)), key, False)]

    def point(frame: int) -> list[Event]:
        place = choose.pick(list(clues.points))
        if choose.one_in(2):
            return [Event(frame, mouse=place, down=True), Event(frame + choose.pick((1, 4)), mouse=place, down=False)]
        return [Event(frame, mouse=place)]

    def answer(frame: int) -> list[Event]:
        return [Event(frame, answer=choose.pick(list(clues.answers)))]

    def restart(frame: int) -> list[Event]:
        return [Event(frame, flag=True)]

    def slide(frame: int) -> list[Event]:
        label = choose.pick(list(clues.sliders))
        return [Event(frame, slider=label, value=choose.pick([*clues.sliders[label], 2.5, -1000.0]))]

    def make_noise(frame: int) -> list[Event]:
        return [Event(frame, loudness=choose.pick(list(clues.levels)))]

    def carry(frame: int) -> list[Event]:
        return drag(
            frame, choose.pick(list(clues.handles)), choose.pick(list(clues.points)), choose.pick((2, 6, frames))
        )

    def stop(frame: int) -> list[Event]:
        return [Event(max(frame, FIRST_STOP), stop=True)]

    noticed: dict[Callable[[int], list[Event]], bool] = {
        press: bool(clues.keys),
        point: clues.uses_mouse,
        answer: clues.asks,
        slide: bool(clues.sliders),
        make_noise: bool(clues.levels),
        carry: bool(clues.handles),
        restart: restarts,
    }
    gestures = [gesture for gesture, wanted in noticed.items() if wanted]
    made = choose.many(lambda: choose.pick(gestures)(choose.between(1, frames)), 0, 8) if gestures else []
    # Little happens after the stop button, so most worlds leave it alone.
    if choose.one_in(5):
        made.append(stop(choose.between(1, frames)))
    events = sorted((e for gesture in made for e in gesture if e.frame <= frames), key=lambda event: event.frame)
    return World(choose.between(1, 1000), choose.pick((50, LEAST_CERTIFIED_PASSES, 33, 77)), tuple(events))


def busy_world(choose: Chooser, program: Project) -> World:
    """After some quiet frames the player does each thing that the program can notice, so that one run shows all."""
    clues, events = read_clues(program, program), list[Event]()
    for key in clues.keys:
        events += [Event(4, key, True), Event(6, key, False)]
    for frame in (7, 12):
        events += [
            Event(frame, slider=label, value=choose.pick(list(values)))
            for label, values in clues.sliders.items()
            if values
        ]
        if clues.levels:
            events.append(Event(frame, loudness=choose.pick(list(clues.levels))))
        if clues.asks:
            events.append(Event(frame, answer="pear"))
    if clues.handles:
        events += drag(9, choose.pick(list(clues.handles)), (100.0, 60.0))
    if choose.one_in(4):
        events.append(Event(choose.between(5, BUSY_FRAMES), stop=True))
    return World(choose.between(1, 1000), choose.pick((50, 33)), tuple(sorted(events, key=lambda event: event.frame)))
