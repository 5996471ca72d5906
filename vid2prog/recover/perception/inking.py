"""Keeps the pen's layer in step with the figures as a recording is read."""

from vid2prog.recover.perception.canvas import Canvas
from vid2prog.recover.perception.fitting import LEAST_GAIN
from vid2prog.recover.perception.trails import Point, Sheet, Trail, read_trail
from vid2prog.refute.video_layers import Layer

# A trail must remove this share of the loss of the places that were unexplained.
_LEAST_SHARE = 0.3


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

    def reread(self, canvas: Canvas, place_loss: float) -> bool:
        """Returns whether another reading of some trail explains the frame better."""
        for figure in canvas.scene.figures:
            if len(set((path := self._path(figure.identity)).values())) < 2:
                continue
            before, others = canvas.loss(), {i: trail for i, trail in self.trails.items() if i != figure.identity}
            canvas.ink = self._sheet_of(others).layer
            if trail := read_trail(canvas.seen, canvas.drawn(), canvas.covered(), path):
                sheet = self._sheet_of(trails := others | {figure.identity: trail})
                canvas.ink = sheet.layer
                if canvas.loss() < before - max(LEAST_GAIN, _LEAST_SHARE * place_loss):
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
