"""Keeps the pen's layer in step with the figures as a recording is read."""

from collections.abc import Sequence

from vid2prog.recover.perception.canvas import Canvas
from vid2prog.recover.perception.fitting import LEAST_GAIN
from vid2prog.recover.perception.trails import Point, Sheet, Trail, read_trail
from vid2prog.refute.video.layers import Box, Layer


class Inking:
    """`trails` is by identity."""

    def __init__(self) -> None:
        self.trails: dict[int, Trail] = {}
        self._paths: dict[int, dict[int, Point]] = {}
        self._sheet = Sheet()

    @property
    def layer(self) -> Layer:
        return self._sheet.layer

    def extend(self, canvas: Canvas) -> None:
        """Adds the frame's moves to the paths, and the marks of pens that are down to the canvas."""
        for figure in canvas.scene.figures:
            path = self._paths.setdefault(figure.identity, {})
            if canvas.frame >= next(reversed(path), 0):
                path[canvas.frame] = figure.pose.x, figure.pose.y
        for identity, trail in self.trails.items():
            self._sheet.draw(trail.pen, trail.strokes(self._path(identity)))
        canvas.ink = self._sheet.layer

    def reread(self, canvas: Canvas, places: Sequence[Box]) -> bool:
        """Returns whether another reading of some trail explains the unexplained places better."""
        for figure in canvas.scene.figures:
            path, is_new = self._path(figure.identity), figure.identity not in self.trails
            # A first mark comes out from under its sprite.
            touched = [place for place in places if place.meet(canvas.box(figure).grown(4)).area]
            if len(set(path.values())) < 2 or (is_new and not touched):
                continue
            before, trails = canvas.loss(), {i: trail for i, trail in self.trails.items() if i != figure.identity}
            canvas.ink = self._sheet_of(trails).layer
            if trail := read_trail(canvas.seen, canvas.drawn(), canvas.covered(), path):
                trails[figure.identity] = trail
            sheet = self._sheet_of(trails)
            canvas.ink = sheet.layer
            if canvas.loss() < before - LEAST_GAIN and not (is_new and _is_left(canvas, touched)):
                self.trails, self._sheet = trails, sheet
                return True
            canvas.ink = self._sheet.layer
        return False

    def _sheet_of(self, trails: dict[int, Trail]) -> Sheet:
        sheet = Sheet()
        for identity, trail in trails.items():
            sheet.draw(trail.pen, trail.strokes(self._path(identity)))
        return sheet

    def _path(self, identity: int) -> dict[int, Point]:
        """With a guess at where the first move began, which no frame shows."""
        path = self._paths.get(identity, {})
        if 1 not in path or 2 not in path:
            return path
        return {0: (2 * path[1][0] - path[2][0], 2 * path[1][1] - path[2][1]), **path}


def _is_left(canvas: Canvas, places: Sequence[Box]) -> bool:
    """A new trail must explain nearly all where it starts, since a broad stroke would partly explain a clone."""
    return any(
        stray.pixels > 0.05 * place.area and stray.box.meet(place).area for stray in canvas.strays() for place in places
    )
