"""Carries the known figures into a new frame."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from vid2prog.deadline import Deadline
from vid2prog.recover.read.bubbles import follow_bubbles
from vid2prog.recover.scene.canvas import Canvas
from vid2prog.recover.scene.fitter import Fitter
from vid2prog.recover.scene.layer_order import reorder
from vid2prog.recover.scene.model import EFFECT_CHANNELS, Figure, Pose
from vid2prog.recover.scene.thresholds import FAINT, GOOD, LEAST_GAIN, LOSS_FLOOR, SURE, TOLERABLE
from vid2prog.recover.track import thresholds
from vid2prog.render.compare.layers import Box


def follow(canvas: Canvas, guesses: Mapping[int, Sequence[Pose]], deadline: Deadline) -> None:
    """Places all figures roughly, front first, and only then fits each against the others."""
    scene, moving = canvas.scene, []
    for depth in reversed(range(len(scene.figures))):
        figure = scene.figures[depth]
        if not canvas.is_still(canvas.box(figure)) and _has_changed(figure, fitter := canvas.fitter(depth, figure)):
            _place(fitter, guesses.get(figure.identity, ()))
            if _has_only_moved(figure, fitter):
                scene.figures[depth] = replace(figure, pose=fitter.pose)
            else:
                fitter.slide()
                canvas.repose(depth, fitter.pose)
                moving.append((depth, figure, fitter))
    follow_bubbles(canvas)
    for depth, known, first in moving:
        deadline.check()
        figure = scene.figures[depth]
        is_overlapped = (
            sum(
                bool(layer.box.meet(first.layer.box.grown(thresholds.NEIGHBOUR_PIXELS)).area)
                for layer in canvas.layers()
            )
            > 1
        )
        fitter = canvas.fitter(depth, known) if is_overlapped else first
        if _has_changed(figure, fitter):
            if is_overlapped:
                _place(fitter, guesses.get(figure.identity, ()))
                fitter.slide()
            placed = fitter.pose
            if fitter.gain > 0:
                fitter.climb()
                # A wheel that has turned sharply still fits fairly well, but worse than it did.
                if (
                    known.doubt
                    and fitter.fit.loss > thresholds.SHARP_TURN_FACTOR * known.loss + LEAST_GAIN
                    and not fitter.is_clean
                    and fitter.misfit < GOOD
                ):
                    fitter.turn_round()
            # A figure that is lost can shrink or fade to suit anything, so only a good fit may change its look.
            if fitter.gain > LOSS_FLOOR and fitter.misfit < (TOLERABLE if figure.pose.ghost >= FAINT else GOOD):
                canvas.settle(depth, fitter)
            else:
                scene.figures[depth] = Figure(figure.identity, placed)


def mend(canvas: Canvas, places: Sequence[Box], thorough: bool, deadline: Deadline) -> list[Figure]:
    """Refits, with larger steps, the figures that touch these places. Removes and returns those that are lost."""
    for place in places:
        reorder(canvas, place)
    near = [(i, f) for i, f in enumerate(canvas.scene.figures) if any(canvas.box(f).meet(p).area for p in places)]
    astray = [figure for depth, figure in near if canvas.fitter(depth).misfit > GOOD]
    lost = [figure for figure in astray if not _refit(canvas, figure, True, deadline)]
    canvas.scene.figures = [figure for figure in canvas.scene.figures if figure not in lost]
    if astray:
        places = [stray.box for stray in canvas.strays() if not any(canvas.box(f).meet(stray.box).area for f in lost)]
    for figure in (figure for _, figure in near if figure not in astray):
        shares = [canvas.box(figure).meet(place).area / place.area for place in places]
        is_inside = max(shares, default=0) > thresholds.WITHIN_SHARE
        if is_inside or (any(shares) and not canvas.fitter(canvas.depth_of(figure.identity)).is_clean):
            _refit(canvas, figure, thorough and is_inside, deadline)
    return lost


def _refit(canvas: Canvas, figure: Figure, turning: bool, deadline: Deadline) -> bool:
    """Returns whether a good fit was found. Less is asked of one that has kept its size and its effects."""
    deadline.check()
    depth, old = canvas.depth_of(figure.identity), figure.pose
    fitter = canvas.fitter(depth)
    if turning:
        fitter.turn_round()
    if not fitter.is_clean:
        fitter.search()
    is_alike = all(getattr(fitter.pose, name) == getattr(old, name) for name in ("size", *EFFECT_CHANNELS))
    if (
        fitter.misfit < (GOOD if is_alike else SURE)
        and fitter.gain > LOSS_FLOOR
        and 1 / thresholds.MOST_GROWTH < fitter.pose.size / old.size < thresholds.MOST_GROWTH
    ):
        canvas.repose(depth, fitter.pose)
        return True
    if old.ghost >= FAINT:
        canvas.scene.out_of_sight.add(figure.identity)
    return False


def drop_unsupported(canvas: Canvas) -> bool:
    """Removes the figures that the frame gives no sign of. Returns whether there were any."""
    scene, count = canvas.scene, len(canvas.scene.figures)
    for figure in list(scene.figures):
        box = canvas.box(figure)
        is_overlapped = count > 1 and sum(bool(layer.box.meet(box).area) for layer in canvas.layers()) > 1
        if figure.doubt is None or (is_overlapped and not canvas.is_still(box)):
            depth = canvas.depth_of(figure.identity)
            fitter = canvas.fitter(depth)
            if fitter.gain < LOSS_FLOOR or fitter.misfit > TOLERABLE:
                del scene.figures[depth]
                is_covered = (
                    fitter.gain > -LEAST_GAIN
                    and fitter.fit.loss < thresholds.COVERED_LOSS * fitter.fit.pixels + LEAST_GAIN
                )
                if is_covered or figure.pose.ghost >= FAINT:
                    scene.out_of_sight.add(figure.identity)
    return len(scene.figures) < count


def _place(fitter: Fitter, guesses: Sequence[Pose]) -> None:
    fitter.offer(guesses[:1])
    if not fitter.fits_as_before:
        fitter.offer(guesses)


def _has_only_moved(figure: Figure, fitter: Fitter) -> bool:
    """Whether it looks and fits as before, and so needs no new weighing. Less loss may mean that less is in view."""
    is_alike = fitter.pose._replace(x=figure.pose.x, y=figure.pose.y) == figure.pose
    return (
        is_alike
        and not _has_changed(figure, fitter)
        and fitter.fit.loss > thresholds.COVERED_FACTOR * figure.loss
        and fitter.misfit < SURE
    )


def _has_changed(figure: Figure, fitter: Fitter) -> bool:
    if fitter.fit.loss > thresholds.CHANGED_FACTOR * figure.loss + LOSS_FLOOR:
        return True
    # Blurred edges never fit exactly, and a slight fade may save as much loss there as it adds within them.
    return bool(fitter.painter.blur) and fitter.tint().best() != fitter.pose
