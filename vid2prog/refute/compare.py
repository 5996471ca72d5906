"""Finds the first field in which two frames differ through a lens."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Iterable, Iterator
from typing import TYPE_CHECKING

from vid2prog.program.blocks import EFFECTS
from vid2prog.program.model import Costume, Project
from vid2prog.program.values import to_text
from vid2prog.refute.difference import ABSENT, Difference, Kind, Part, is_same_text, label_of
from vid2prog.refute.monitors import MonitorComparer
from vid2prog.runtime.geometry import facing
from vid2prog.runtime.lens import Axis, project_axes
from vid2prog.runtime.trace import Effects, Frame, Mark, SpriteState

if TYPE_CHECKING:
    from vid2prog.refute.appearance import PenLayers

# Browsers' sines and cosines differ in the last bit, so a smaller gap is no evidence.
_TOLERANCE = 1e-6


class Comparer:
    """Compares the frames of two runs, which it must be given in order.

    `charge` is told the work of painting pen marks, in blocks, and may raise an error to end it.
    """

    def __init__(self, left: Project, right: Project, lens: str, charge: Callable[[int], None] | None = None) -> None:
        self._charge = charge
        self._monitors = MonitorComparer(left, right)
        self._projects = left, right
        self._costumes = [{s.name: s.costumes for s in project.sprites} for project in self._projects]
        first, second = ([(t.name, [c.picture for c in t.costumes]) for t in p.targets] for p in self._projects)
        self._same_art = first[0][1] == second[0][1] and sorted(first[1:]) == sorted(second[1:])
        self._unpainted: tuple[list[Mark], list[Mark]] = ([], [])
        self._marks_agree = True
        self._pen_layers: PenLayers | None = None
        self._pen_differs = False
        observers: dict[Axis, Callable[[Frame, Frame], Iterable[Difference]]] = {
            Axis.DRAWN: self._drawn,
            Axis.MONITORS: self._monitors.differences,
            Axis.POSES: _poses,
            Axis.DATA: _data,
            Axis.EVENTS: lambda a, b: _sequence(Kind.EVENT, a.events, b.events),
            Axis.STEPS: lambda a, b: _sequence(Kind.STEP, a.steps, b.steps),
            Axis.ENDING: self._ending,
        }
        self._observers = list(project_axes(observers, lens).values())

    def resume(self, left: list[Mark], right: list[Mark]) -> None:
        """Forgets the frames so far, and goes on from two runs that have these pen marks on stage."""
        self._unpainted, self._pen_layers, self._pen_differs = (list(left), list(right)), None, False
        self._marks_agree = left == right

    def compare(self, left: Frame, right: Frame) -> Difference | None:
        return next(iter(self.differences(left, right)), None)

    def differences(self, left: Frame, right: Frame) -> Iterable[Difference]:
        if left.marks or right.marks:
            self._follow_pen(left, right)
        if self._same_art and not self._pen_differs and left == right:
            return ()
        return (found for observe in self._observers for found in observe(left, right))

    def _follow_pen(self, left: Frame, right: Frame) -> None:
        """Marks are only painted once the two sides' marks have parted."""
        for marks, frame in zip(self._unpainted, (left, right), strict=True):
            marks.extend(frame.marks)
        self._marks_agree &= self._same_art and left.marks == right.marks
        if not self._marks_agree:
            from vid2prog.refute.appearance import PenLayers

            self._pen_layers = self._pen_layers or PenLayers(*self._projects, self._charge)
            self._pen_differs = self._pen_layers.differ_after(*self._unpainted)
            self._unpainted = ([], [])

    def _ending(self, left: Frame, right: Frame) -> Iterator[Difference]:
        if left.ended and right.ended:
            yield from self._drawn(left, right)
            yield from self._monitors.differences(left, right)

    def _drawn(self, left: Frame, right: Frame) -> Iterator[Difference]:
        first, second = (project.stage.costumes for project in self._projects)
        yield from _pictures(Part(Kind.BACKDROP), first, left.backdrop, second, right.backdrop)
        yield from _effects(Part(Kind.EFFECT), left.effects, right.effects)
        shown = [[sprite for sprite in frame.sprites if sprite.visible] for frame in (left, right)]
        ours, theirs = (", ".join(map(_label, sprites)) or "none" for sprites in shown)
        if len(shown[0]) != len(shown[1]):
            yield Difference(Part(Kind.VISIBLE_SPRITES), ours, theirs)
        # Names are not drawn, so sprites are matched by layer.
        for a, b in zip(*shown, strict=False):
            for found in self._sprite(a, b):
                yield found if a.name == b.name else Difference(Part(Kind.LAYERS), ours, theirs)
        if self._pen_differs:
            yield Difference(Part(Kind.PEN_MARKS), "one drawing", "another drawing")

    def _sprite(self, a: SpriteState, b: SpriteState) -> Iterator[Difference]:
        if self._same_art and a == b:
            return
        (a_faces, a_mirrored), (b_faces, b_mirrored) = (facing(s.direction, s.rotation_style) for s in (a, b))
        yield from _place_and_size(a, b)
        yield from _angles(_of(a, Kind.DIRECTION_AS_DRAWN), a_faces, b_faces)
        yield from _unequal(_of(a, Kind.MIRRORED), a_mirrored, b_mirrored)
        yield from _effects(_of(a, Kind.EFFECT), a.effects, b.effects)
        yield from _unequal(_of(a, Kind.BUBBLE), *(" ".join(s.bubble or ("none",)) for s in (a, b)))
        first, second = self._costumes[0].get(a.name, ()), self._costumes[1].get(b.name, ())
        yield from _pictures(_of(a, Kind.COSTUME), first, a.costume, second, b.costume)


def _label(sprite: SpriteState) -> str:
    return label_of(sprite.name, sprite.clone)


def _of(sprite: SpriteState, kind: Kind) -> Part:
    return Part(kind, sprite.name, sprite.clone)


def _unequal(part: Part, left: str | bool, right: str | bool) -> Iterator[Difference]:
    if left != right:
        yield Difference(part, to_text(left), to_text(right))


def _close(left: float, right: float) -> bool:
    return math.isclose(left, right, abs_tol=_TOLERANCE) or (left != left and right != right)


def _numbers(part: Part, left: float, right: float) -> Iterator[Difference]:
    if not _close(left, right):
        gap = abs(left - right)
        yield Difference(part, to_text(left), to_text(right), math.inf if math.isnan(gap) else gap)


def _angles(part: Part, left: float, right: float) -> Iterator[Difference]:
    opposite = (left - right + 180) % 360
    if not _close(opposite, 180):
        yield Difference(part, to_text(left), to_text(right), abs(opposite - 180))


def _place_and_size(a: SpriteState, b: SpriteState) -> Iterator[Difference]:
    yield from _numbers(_of(a, Kind.X), a.x, b.x)
    yield from _numbers(_of(a, Kind.Y), a.y, b.y)
    yield from _numbers(_of(a, Kind.SIZE), a.size, b.size)


def _effects(part: Part, left: Effects, right: Effects) -> Iterator[Difference]:
    if left != right:
        for name, a, b in zip(EFFECTS, left, right, strict=True):
            yield from _numbers(part._replace(name=name), a, b)


def _costume(costumes: tuple[Costume, ...], place: int) -> Costume | None:
    """Another engine's trace may name one that the project lacks."""
    return costumes[place] if 0 <= place < len(costumes) else None


def _pictures(
    part: Part, ours: tuple[Costume, ...], our_place: int, theirs: tuple[Costume, ...], their_place: int
) -> Iterator[Difference]:
    left, right, gap = _costume(ours, our_place), _costume(theirs, their_place), abs(our_place - their_place)
    if left is None or right is None:
        if left is not right:
            yield Difference(part, left.name if left else ABSENT, right.name if right else ABSENT, gap)
    elif left.picture != right.picture:
        from vid2prog.refute.appearance import costumes_differ

        if costumes_differ(left, right):
            other = f"{right.name} (another picture)" if left.name == right.name else right.name
            yield Difference(part, left.name, other, gap)


def _data(left: Frame, right: Frame) -> Iterator[Difference]:
    ours, theirs = dict(left.data), dict(right.data)
    for key in sorted(ours.keys() | theirs.keys()):
        a, b = str(ours.get(key, ABSENT)), str(theirs.get(key, ABSENT))
        if not is_same_text(a, b):
            yield Difference(Part(Kind.DATA, name=key), a, b)


def _poses(left: Frame, right: Frame) -> Iterator[Difference]:
    ours, theirs = ({_label(sprite): sprite for sprite in frame.sprites} for frame in (left, right))
    yield from _unequal(Part(Kind.SPRITES), ", ".join(sorted(ours)), ", ".join(sorted(theirs)))
    for name in sorted(ours.keys() & theirs.keys()):
        a, b = ours[name], theirs[name]
        yield from _place_and_size(a, b)
        yield from _angles(_of(a, Kind.DIRECTION), a.direction, b.direction)
        yield from _numbers(_of(a, Kind.COSTUME_NUMBER), a.costume + 1.0, b.costume + 1.0)
        yield from _unequal(_of(a, Kind.VISIBLE), a.visible, b.visible)


def _sequence(kind: Kind, left: tuple[str, ...], right: tuple[str, ...]) -> Iterator[Difference]:
    for place, (a, b) in enumerate(itertools.zip_longest(left, right, fillvalue=ABSENT), 1):
        yield from _unequal(Part(kind, name=str(place)), a, b)
