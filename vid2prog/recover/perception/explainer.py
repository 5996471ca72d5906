"""Turns the scene of a neighbouring frame into the scene of this one."""

import itertools
from collections.abc import Mapping, Sequence

from vid2prog.recover.deadline import Deadline
from vid2prog.recover.perception.bubble_finder import find_bubbles, follow_bubbles
from vid2prog.recover.perception.canvas import Canvas
from vid2prog.recover.perception.discovery import Scout
from vid2prog.recover.perception.fitting import LOSS_FLOOR, Fitter
from vid2prog.recover.perception.layering import reorder
from vid2prog.recover.perception.scene import Figure, Pose, Wardrobe
from vid2prog.recover.perception.voting import Ballot, Vote
from vid2prog.refute.video_layers import Box
from vid2prog.refute.video_strays import Stray

MOST_FIGURES = 60
# The share of a figure's contrast with what is behind it that may stay unexplained: for it to be taken at once, to be
# taken when nothing better turns up, and to be kept.
_SURE, _PLAUSIBLE, _TOLERABLE = 0.1, 0.45, 0.6
_LEAST_GAIN = 6 * LOSS_FLOOR
_PLACES_TRIED = 4


class Explainer:
    """Remembers how each sprite last looked, and numbers the figures that it finds."""

    def __init__(self, wardrobe: Wardrobe, deadline: Deadline) -> None:
        self._wardrobe, self._deadline = wardrobe, deadline
        self._identities = itertools.count()
        self._remembered: dict[int, list[Pose]] = {}

    def explain(self, canvas: Canvas, guesses: Mapping[int, Sequence[Pose]], rounds: int) -> None:
        """`guesses` are likely poses by identity. `rounds` is how hard to look for figures that are new."""
        scene = canvas.scene
        self._follow(canvas, guesses)
        if (left := canvas.strays()) and canvas.choose_backdrop():
            self._follow(canvas, guesses)
            left = canvas.strays()
        if left and find_bubbles(canvas, [stray.box for stray in left]):
            left = canvas.strays()
        if left:
            self._mend(canvas, [stray.box for stray in left])
            left = self._discover(canvas, rounds)
        self._drop_unsupported(canvas)
        scene.unexplained = [stray.box for stray in left]
        for depth, figure in enumerate(scene.figures):
            if figure.doubt is None:
                fitter = canvas.fitter(depth)
                fitter.climb()
                canvas.settle(depth, fitter)
            if not left or not any(canvas.box(figure).meet(place).area for place in scene.unexplained):
                self._remember(scene.figures[depth].pose)

    def _remember(self, pose: Pose) -> None:
        others = [old for old in self._remembered.get(pose.sprite, ()) if abs(old.size / pose.size - 1) > 0.1]
        self._remembered[pose.sprite] = [*others[-1:], pose]

    def _follow(self, canvas: Canvas, guesses: Mapping[int, Sequence[Pose]]) -> None:
        scene = canvas.scene
        moving = []
        for depth in reversed(range(len(scene.figures))):
            figure = scene.figures[depth]
            fitter = canvas.fitter(depth)
            if _has_changed(figure, fitter):
                fitter.offer(guesses.get(figure.identity, ()))
                fitter.slide()
                canvas.repose(depth, fitter.pose)
                moving.append((depth, fitter))
        follow_bubbles(canvas)
        for depth, first in moving:
            self._deadline.check()
            alone = len(scene.figures) + len(scene.bubbles) == 1
            fitter = first if alone else canvas.fitter(depth)
            if _has_changed(scene.figures[depth], fitter):
                fitter.offer(guesses.get(scene.figures[depth].identity, ()))
                if fitter.gain > 0:
                    fitter.climb()
                scene.figures[depth] = Figure(scene.figures[depth].identity, fitter.pose)
                if fitter.gain > LOSS_FLOOR and _misfit(fitter) < _TOLERABLE:
                    canvas.settle(depth, fitter)

    def _mend(self, canvas: Canvas, places: Sequence[Box]) -> None:
        """Refits, with larger steps, the figures that touch these places."""
        for place in places:
            reorder(canvas, place)
        for depth, figure in enumerate(canvas.scene.figures):
            if any(canvas.box(figure).meet(place).area for place in places):
                self._deadline.check()
                fitter = canvas.fitter(depth)
                if _misfit(fitter) > _SURE / 2:
                    if _misfit(fitter) > 2 * _SURE:
                        fitter.turn_round()
                    fitter.search()
                    if _misfit(fitter) < _PLAUSIBLE:
                        canvas.repose(depth, fitter.pose)
        self._drop_unsupported(canvas)

    def _drop_unsupported(self, canvas: Canvas) -> None:
        scene = canvas.scene
        for identity in [figure.identity for figure in scene.figures]:
            depth = canvas.depth_of(identity)
            figure = scene.figures[depth]
            if figure.doubt is None or len(scene.figures) > 1:
                slot, layer = canvas.slot(depth), self._wardrobe.layer(figure.pose)
                gain, fit = slot.gain(layer), slot.fit(layer)
                if gain < LOSS_FLOOR or fit.loss > _TOLERABLE * fit.bare_loss:
                    del scene.figures[depth]
                    if gain > -_LEAST_GAIN and fit.loss < 40 * fit.pixels + _LEAST_GAIN:
                        scene.out_of_sight.add(identity)

    def _discover(self, canvas: Canvas, rounds: int) -> list[Stray]:
        """Adds figures until nothing is left to explain, or nothing explains it. Returns what is left."""
        hopeless: list[Box] = []
        for _ in range(2 * MOST_FIGURES):
            left = canvas.strays()
            open_places = [stray.box for stray in left if not any(_within(stray.box, box) for box in hopeless)]
            if not (open_places and rounds) or len(hopeless) >= _PLACES_TRIED:
                return left
            if len(canvas.scene.figures) >= MOST_FIGURES:
                return left
            before = canvas.loss()
            if found := self._best_newcomer(canvas, open_places[0], rounds):
                self._admit(canvas, *found)
            if canvas.loss() > before - _LEAST_GAIN:
                hopeless.append(open_places[0])
        return canvas.strays()

    def _best_newcomer(self, canvas: Canvas, place: Box, rounds: int) -> tuple[int, Pose] | None:
        ballot = Ballot(self._wardrobe, canvas.seen, canvas.drawn(), canvas.covered(), place)
        found: list[tuple[float, int, Fitter]] = []
        for votes in itertools.islice(Scout(ballot, self._wardrobe, self._remembered, self._deadline).rounds(), rounds):
            tried = sorted((self._placed(canvas, vote) for vote in votes), key=lambda entry: -_merit(entry[1]))
            for depth, fitter in tried[:3]:
                self._deadline.check()
                if _misfit(fitter) < _SURE:
                    fitter.climb()
                else:
                    fitter.search()
                if fitter.gain > _LEAST_GAIN and _misfit(fitter) < _PLAUSIBLE:
                    found.append((_merit(fitter), depth, fitter))
                    if _misfit(fitter) < _SURE and _merit(fitter) >= max(entry[0] for entry in found):
                        return depth, self._likeliest_owner(canvas, fitter.pose)
        if not found:
            return None
        _, depth, fitter = max(found, key=lambda entry: entry[0])
        return depth, self._likeliest_owner(canvas, fitter.pose)

    def _placed(self, canvas: Canvas, vote: Vote) -> tuple[int, Fitter]:
        """The vote's pose at its best position, and its best depth among the figures that it overlaps."""
        figures, layer = canvas.scene.figures, self._wardrobe.layer(vote.pose)
        usual = max((i + 1 for i, figure in enumerate(figures) if figure.pose.sprite <= vote.pose.sprite), default=0)
        met = [i for i, figure in enumerate(figures) if canvas.box(figure).meet(layer.box).area]
        depths = [usual, *met[:1], *(i + 1 for i in met[-3:])]
        depth = max(depths, key=lambda i: canvas.slot(i, replacing=False).gain(layer)) if met else usual
        fitter = Fitter(canvas.slot(depth, replacing=False), self._wardrobe, vote.pose)
        if vote.by_outline:
            fitter.try_effects()
        for step in (3, 1):
            fitter.slide(step)
        return depth, fitter

    def _likeliest_owner(self, canvas: Canvas, pose: Pose) -> Pose:
        """Among sprites that have this very picture, one that is not on the stage yet, and was saved most like it."""
        cast, picture = self._wardrobe.manifest.cast, self._wardrobe.costume(pose).picture
        present = {figure.pose.sprite for figure in canvas.scene.figures}
        twins = [
            pose._replace(sprite=sprite, costume=index)
            for sprite, member in enumerate(cast)
            for index, costume in enumerate(member.costumes)
            if costume.picture == picture
        ]

        def strangeness(twin: Pose) -> tuple[bool, float, bool]:
            member = cast[twin.sprite]
            return twin.sprite in present, round(abs(member.size - pose.size) / 3), twin.costume != member.costume

        return min(twins, key=strangeness)

    def _admit(self, canvas: Canvas, depth: int, pose: Pose) -> None:
        newcomer = Figure(next(self._identities), pose)
        canvas.scene.figures.insert(depth, newcomer)
        place = canvas.box(newcomer)
        reorder(canvas, place)
        overlapping = [i for i, other in enumerate(canvas.scene.figures) if canvas.box(other).meet(place).area]
        if len(overlapping) > 1:
            for neighbour in overlapping:
                self._deadline.check()
                fitter = canvas.fitter(neighbour)
                if _misfit(fitter) > _SURE:
                    fitter.search()
                else:
                    fitter.climb()
                canvas.scene.figures[neighbour] = Figure(canvas.scene.figures[neighbour].identity, fitter.pose)
            self._drop_unsupported(canvas)
        self._remember(pose)


def _has_changed(figure: Figure, fitter: Fitter) -> bool:
    return fitter.fit.loss > 1.1 * figure.loss + LOSS_FLOOR


def _misfit(fitter: Fitter) -> float:
    return fitter.fit.loss / fitter.fit.bare_loss if fitter.fit.bare_loss else 1.0


def _merit(fitter: Fitter) -> float:
    """A small figure that fits well comes before a large one that merely covers much."""
    return fitter.gain * (1 - min(_misfit(fitter), 1)) ** 2


def _within(inner: Box, outer: Box) -> bool:
    return inner.meet(outer).area > 0.7 * inner.area
