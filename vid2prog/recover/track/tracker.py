"""Streams a recording into one scene a frame."""

import itertools
from collections import deque
from collections.abc import Callable, Sequence

from vid2prog.deadline import Deadline, OutOfTimeError
from vid2prog.recover.find.search_rounds import ROUNDS
from vid2prog.recover.manifest import Manifest
from vid2prog.recover.read.pen_layer import PenTracker
from vid2prog.recover.scene.canvas import Canvas
from vid2prog.recover.scene.fitter import Fitter
from vid2prog.recover.scene.layer_order import overlaps_seen
from vid2prog.recover.scene.model import NUMERIC, Figure, Pose, PosePainter, Scene
from vid2prog.recover.scene.thresholds import FAINT, LEAST_GAIN, LOSS_FLOOR, PLAUSIBLE
from vid2prog.recover.track import thresholds
from vid2prog.recover.track.frame_explainer import FrameExplainer
from vid2prog.recover.track.thresholds import CHEAP_ROUNDS
from vid2prog.render.compare.page import monitors, page_layers
from vid2prog.render.images import Image
from vid2prog.render.recording import Recording


class Tracker:
    """`scenes` is by frame. `cut_short` says why, if the recording was not read to its end."""

    def __init__(self, recording: Recording, manifest: Manifest, deadline: Deadline) -> None:
        self.scenes: dict[int, Scene] = {}
        self.cut_short = ""
        self.has_monitors = False
        self._painter, self._deadline = PosePainter(manifest, recording.quality.blur), deadline
        self.pens = PenTracker()
        self._explainer = FrameExplainer(self._painter, self.pens, deadline)
        self._recent: deque[tuple[int, Image]] = deque(maxlen=thresholds.LOOK_BACK)
        self._order: set[tuple[int, int]] = set()
        self._recording = recording

    def watch(
        self, on_frame: Callable[[int], None] | None = None, gives_up: Callable[[Scene], bool] | None = None
    ) -> None:
        """`gives_up` is asked whenever a few frames in a row were not explained, and is given the last of them."""
        lost = 0
        try:
            for frame, picture in self._recording:
                if frame:
                    self._deadline.extend(thresholds.SECONDS_A_FRAME)
                    # A full search is dear, so one that fails is repeated ever more rarely.
                    rounds = ROUNDS if lost & (lost - 1) == 0 else CHEAP_ROUNDS if lost % 4 == 0 else 1
                    scene = self._step(frame, picture, rounds)
                    lost = lost + 1 if scene.unexplained else 0
                    if lost >= thresholds.LOOK_BACK or (lost == thresholds.PATIENCE and gives_up and gives_up(scene)):
                        self.cut_short = f"{lost} frames in a row were not explained"
                        return
                    if on_frame:
                        on_frame(frame)
            if self._recent:
                frame, picture = self._recent[-1]
                self.has_monitors = bool(monitors(picture, self._recording))
                self.pens.finish(self._canvas(frame, picture, self.scenes[frame]))
        except OutOfTimeError as error:
            self.cut_short = str(error)

    def _step(self, frame: int, seen: Image, rounds: int) -> Scene:
        earlier = [self.scenes[number] for number, _ in self._recent][-thresholds.HISTORY :]
        start = earlier[-1].successor() if earlier else Scene(self._painter.first_backdrop())
        canvas = self._canvas(frame, seen, start)
        canvas.before = self._recent[-1][1] if earlier else None
        self._explainer.explain(canvas, _guesses(earlier), rounds)
        self._record(frame, canvas)
        if earlier:
            known = {figure.identity for figure in earlier[-1].figures}
            newcomers = {figure.identity for figure in start.figures} - known
            if newcomers or start.was_rethought or len(start.unexplained) < len(earlier[-1].unexplained):
                self._look_back(start, newcomers)
        self._recent.append((frame, seen))
        return start

    def _canvas(self, frame: int, seen: Image, scene: Scene) -> Canvas:
        page = page_layers(frame, seen, self._recording)
        return Canvas(self._painter, frame, seen, self._recording.quality, scene, page, ink=self.pens.layer)

    def _record(self, frame: int, canvas: Canvas) -> None:
        self.scenes[frame] = canvas.scene
        canvas.scene.in_front = overlaps_seen(canvas, self._order)
        self._order = self._order - {(back, front) for front, back in canvas.scene.in_front} | canvas.scene.in_front

    def _look_back(self, latest: Scene, newcomers: set[int]) -> None:
        """Follows the latest scene backwards for as long as that explains earlier frames better."""
        later = [latest]
        for frame, seen in reversed(self._recent):
            old = self._canvas(frame, seen, self.scenes[frame])
            guesses = _guesses(later[-thresholds.HISTORY :])
            if old.scene.unexplained or latest.was_rethought:
                new = self._canvas(frame, seen, later[-1].successor())
                self._explainer.explain(new, guesses, 1)
                saving = LEAST_GAIN * (len(old.scene.figures) - len(new.scene.figures))
                if new.loss() > old.loss() + saving - LOSS_FLOOR:
                    return
                self._record(frame, new)
            else:
                newcomers = {i for i in newcomers if self._was_there(old, later[-1], i, guesses.get(i, []))}
                if not newcomers:
                    return
            later.append(self.scenes[frame])

    def _was_there(self, canvas: Canvas, later: Scene, identity: int, guesses: Sequence[Pose]) -> bool:
        """Adds a figure to an explained scene if there is a trace of it, too faint to have been looked for."""
        figure = later.figure(identity)
        if figure is None:
            return False
        behind = {other.identity for other in later.figures[: later.figures.index(figure)]}
        depth = max((i + 1 for i, other in enumerate(canvas.scene.figures) if other.identity in behind), default=0)
        fitter = Fitter(canvas.slot(depth, replacing=False), self._painter, figure.pose)
        fitter.offer(guesses)
        fitter.slide()
        if fitter.gain > LEAST_GAIN or figure.pose.ghost:
            fitter.climb()
        if fitter.gain < 2 * LOSS_FLOOR or fitter.misfit > PLAUSIBLE:
            if fitter.gain > -2 * LOSS_FLOOR or figure.pose.ghost >= FAINT:
                canvas.scene.out_of_sight.add(identity)
            return False
        canvas.scene.figures.insert(depth, Figure(identity, fitter.pose))
        canvas.settle(depth, fitter)
        return True


def _guesses(history: Sequence[Scene]) -> dict[int, list[Pose]]:
    """For each figure of the last scene: its recent changes made once or twice more or undone, and its recent poses.

    The likeliest comes first.
    """
    poses: dict[int, list[Pose]] = {figure.identity: [] for figure in history[-1].figures} if history else {}
    for scene in history:
        for figure in scene.figures:
            seen = poses.get(figure.identity)
            if seen is not None and (not seen or seen[-1] != figure.pose):
                seen.append(figure.pose)
    guesses = {}
    for identity, seen in poses.items():
        last, options = seen[-1], list[Pose]()
        for before, after in list(itertools.pairwise(seen))[:-3:-1]:
            change = {name: getattr(after, name) - getattr(before, name) for name in NUMERIC}
            again = last.shifted(**change)
            options += [again, again._replace(costume=before.costume), last.shifted(x=change["x"], y=change["y"])]
            # A picture may have been lost. Without this guess, the next of a row of clones is as near as its own.
            options.append(again.shifted(**change))
            options += [last.shifted(x=sx * change["x"], y=sy * change["y"]) for sx, sy in ((-1, 1), (1, -1))]
        guesses[identity] = list(dict.fromkeys([*options, *seen[-3:-1]]))
    return guesses
