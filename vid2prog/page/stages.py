"""Stages that play side by side up to a frame, with the inputs that arrive on the way."""

import io
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from PIL import Image

from vid2prog.errors import Vid2ProgError
from vid2prog.files import printable
from vid2prog.page.markup import Html, data_url, tag
from vid2prog.program.model import Project
from vid2prog.render.images import HEIGHT, WIDTH
from vid2prog.render.painter import Painter
from vid2prog.runtime.trace import Frame
from vid2prog.runtime.world import Event, World

# Each of the last frames has a picture, and so many earlier ones are spread over the rest, which bounds a page's size.
_LAST_FRAMES, _EARLIER_FRAMES = 30, 45
_LOSSY_QUALITY = 70


class Stage(NamedTuple):
    """`frames` start at frame 0, and are painted with the project's costumes."""

    title: str
    project: Project
    frames: Iterable[Frame]


def player(stages: Sequence[Stage], world: World, last: int) -> Html:
    """Empty if a run cannot be painted."""
    try:
        views = [
            tag("div", tag("h4", stage.title), tag("figure", *_shots(stage, last), *_pointer(world, last)), class_=side)
            for stage, side in zip(stages, ("left", "right"), strict=True)
        ]
    except Vid2ProgError:
        return Html()
    slider = tag("input", type="range", min=0, max=last, value=last, aria_label="Frame")
    controls = tag("div", tag("button", "Play", type="button"), slider, tag("output"), class_="controls", hidden="")
    events = [(1, "green flag"), *((event.frame, describe(event)) for event in world.inputs if event.frame <= last)]
    inputs = (tag("li", tag("b", f"frame {frame}"), f" {text}", data_frame=frame) for frame, text in events)
    return tag("div", tag("div", *views, class_="sides"), controls, tag("ol", *inputs), class_="player parted")


def describe(event: Event) -> str:
    given: dict[str, Any] = event.to_json()
    state = {True: "pressed", False: "released", None: "moved"}[event.down]
    words: dict[str, Callable[[Any], str]] = {
        "key": lambda key: f"key {key} {state}",
        "mouse": lambda place: f"mouse {state} at ({place[0]:g}, {place[1]:g})",
        "answer": lambda text: f'answer "{text}"',
        "flag": lambda _: "green flag",
        "stop": lambda _: "stop button",
        "grab": lambda _: "sprite picked up",
        "slider": lambda label: f"slider {label} set to {given['value']:g}",
        "loudness": lambda level: f"loudness {level:g}",
    }
    return printable(", ".join(say(given[key]) for key, say in words.items() if key in given))


def _shots(stage: Stage, last: int) -> Iterator[Html]:
    """One for each stretch of frames that look the same."""
    painter, step = Painter(stage.project), 1 + max(0, last - _LAST_FRAMES) // _EARLIER_FRAMES
    shots: list[tuple[int, bytes, tuple[tuple[str, str], ...]]] = []
    for number, frame in zip(range(last + 1), stage.frames, strict=False):
        if number % step and number <= last - _LAST_FRAMES:
            painter.advance(frame)
            continue
        monitors = (*frame.as_shown(frame.monitors).items(), *frame.as_shown(frame.readouts).items())
        look = painter.paint(frame).tobytes(), monitors
        if not shots or look != shots[-1][1:]:
            shots.append((number, *look))
    for (first, pixels, monitors), until in zip(shots, [*(shot[0] for shot in shots[1:]), last + 1], strict=True):
        file, is_last = io.BytesIO(), until > last
        Image.frombytes("RGB", (WIDTH, HEIGHT), pixels).save(
            file, "WEBP", lossless=is_last, quality=_LOSSY_QUALITY, method=2
        )
        picture = tag("img", src=data_url("image/webp", file.getvalue()), alt=f"{stage.title}, from frame {first}")
        shown = tag("ul", *(tag("li", printable(name), tag("b", printable(text))) for name, text in monitors))
        yield tag("div", picture, shown, data_from=first, data_until=until, hidden=None if is_last else "")


def _pointer(world: World, last: int) -> Iterator[Html]:
    moves = sorted(((e.frame, e.mouse) for e in world.inputs if e.mouse and e.frame <= last), key=lambda move: move[0])
    for (first, (x, y)), until in zip(moves, [*(move[0] for move in moves[1:]), last + 1], strict=False):
        place = f"left: {min(1, max(0, 0.5 + x / WIDTH)):.1%}; top: {min(1, max(0, 0.5 - y / HEIGHT)):.1%}"
        yield tag("i", style=place, data_from=first, data_until=until, hidden=None if until > last else "")
