"""From a recording and a manifest to the track of each sprite and clone."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from vid2prog.deadline import Deadline
from vid2prog.recover.manifest import Manifest
from vid2prog.recover.motifs.wall_clock import WallClock
from vid2prog.recover.read.trails import Trail
from vid2prog.recover.scene.model import PERIODS, Doubt, Pose, PosePainter, Scene
from vid2prog.recover.track import thresholds
from vid2prog.recover.track.tracker import Tracker
from vid2prog.render.compare.layers import Box
from vid2prog.render.recording import Recording, Video


class Sighting(NamedTuple):
    """`bubble` is ("say" or "think", text). `clean` is false if something unexplained touches the figure."""

    pose: Pose
    doubt: Doubt
    bubble: tuple[str, str] | None = None
    clean: bool = True


@dataclass(eq=False)
class Track:
    """One sprite or clone, by frame. In `unsure` frames it was not seen, but may have been covered or too faint."""

    sprite: int
    name: str
    sightings: dict[int, Sighting] = field(default_factory=dict)
    unsure: set[int] = field(default_factory=set)
    trail: Trail | None = None
    has_unread_trail: bool = False
    # Calibration sets this if it takes some pictures to be from before the flag.
    idle_pose: Pose | None = None

    @property
    def first(self) -> int:
        return min(self.sightings)

    @property
    def last(self) -> int:
        return max(self.sightings)

    def values(self, name: str, frames: Iterable[int]) -> list[float]:
        """A numeric field of the pose in these frames. An angle or a hue is followed past its full turn."""
        found = [float(getattr(self.sightings[frame].pose, name)) for frame in frames]
        return np.unwrap(found, period=PERIODS[name]).tolist() if name in PERIODS else found


@dataclass
class Observation:
    """All that was read from a recording. A frame that the recording skips is in none of the mappings.

    `in_front` lists the frames that first show one track over another, as (frame, front, back). `cut_short` says why,
    if the recording was not read to its end.
    """

    backdrops: dict[int, int]
    tracks: list[Track]
    in_front: list[tuple[int, Track, Track]]
    unexplained: dict[int, list[Box]]
    cut_short: str = ""
    # The effects on the backdrop.
    tints: dict[int, Sighting] = field(default_factory=dict)
    has_monitors: bool = False
    last_scene: Scene | None = None
    # Calibration sets this if Scratch ran live.
    wall_clock: WallClock | None = None

    @property
    def frames(self) -> list[int]:
        return sorted(self.backdrops)

    def boxes_in(self, frame: int, manifest: Manifest) -> list[tuple[str, Box]]:
        painter = PosePainter(manifest)
        return [(t.name, painter.layer(t.sightings[frame].pose).box) for t in self.tracks if frame in t.sightings]

    def tracks_of(self, name: str) -> list[Track]:
        """In order of first sight: none for a sprite that never shows, and several for one with clones."""
        return [track for track in self.tracks if track.name == name]


def perceive(
    video: Recording | Video,
    manifest: Manifest,
    deadline: Deadline | None = None,
    on_frame: Callable[[int], None] | None = None,
    gives_up: Callable[[Scene], bool] | None = None,
) -> Observation:
    recording = video if isinstance(video, Recording) else Recording(video, manifest.backdrops, manifest.costumes)
    tracker = Tracker(recording, manifest, deadline or Deadline())
    tracker.watch(on_frame, gives_up)
    scenes = dict(sorted(tracker.scenes.items()))
    by_identity = _joined(_pieces(scenes, PosePainter(manifest)))
    tracks = sorted(dict.fromkeys(by_identity.values()), key=lambda track: track.first)
    for track in tracks:
        _mark_unsure(track, scenes, {identity for identity, owner in by_identity.items() if owner is track})
    for identity, trail in tracker.pens.trails.items():
        if identity in by_identity:
            by_identity[identity].trail = trail
    for identity in tracker.pens.unread & by_identity.keys():
        by_identity[identity].has_unread_trail = True
    in_front = [
        (frame, by_identity[front], by_identity[back])
        for frame, scene in scenes.items()
        for front, back in sorted(scene.in_front)
        if front in by_identity and back in by_identity
    ]
    unexplained = {frame: scene.unexplained for frame, scene in scenes.items() if scene.unexplained}
    backdrops = {frame: scene.backdrop for frame, scene in scenes.items()}
    tints = {frame: Sighting(s.tint.pose, s.tint.doubt) for frame, s in scenes.items() if s.tint.doubt}
    last = next(reversed(scenes.values()), None)
    return Observation(backdrops, tracks, in_front, unexplained, tracker.cut_short, tints, tracker.has_monitors, last)


def _pieces(scenes: dict[int, Scene], painter: PosePainter) -> dict[int, Track]:
    pieces: dict[int, Track] = {}
    for frame, scene in scenes.items():
        bubbles = {bubble.speaker: (bubble.kind, bubble.text) for bubble in scene.bubbles}
        for figure in scene.figures:
            assert figure.doubt
            sprite = figure.pose.sprite
            track = pieces.setdefault(figure.identity, Track(sprite, painter.manifest.cast[sprite].name))
            clean = not any(painter.layer(figure.pose).box.meet(place).area for place in scene.unexplained)
            track.sightings[frame] = Sighting(figure.pose, figure.doubt, bubbles.get(figure.identity), clean)
    return pieces


def _joined(pieces: dict[int, Track]) -> dict[int, Track]:
    """The track of each identity. A sprite that is never seen twice at once has one track."""
    joined = {}
    for sprite in {piece.sprite for piece in pieces.values()}:
        own = {identity: piece for identity, piece in pieces.items() if piece.sprite == sprite}
        frames = [frame for piece in own.values() for frame in piece.sightings]
        alone = len(frames) == len(set(frames))
        tracks: list[Track] = []
        for identity, piece in sorted(own.items(), key=lambda entry: entry[1].first):
            track = next(iter(tracks), None) if alone else _predecessor(piece, tracks)
            if track is None:
                tracks.append(track := piece)
            track.sightings = dict(sorted((track.sightings | piece.sightings).items()))
            joined[identity] = track
    return joined


def _predecessor(piece: Track, tracks: Iterable[Track]) -> Track | None:
    start = piece.sightings[piece.first].pose

    def speed(track: Track) -> float:
        end = track.sightings[track.last].pose
        return abs(complex(start.x - end.x, start.y - end.y)) / (piece.first - track.last)

    ended = [
        track
        for track in tracks
        if 0 < piece.first - track.last <= thresholds.LONGEST_GAP and speed(track) < thresholds.FASTEST
    ]
    return min(ended, key=speed, default=None)


def _mark_unsure(track: Track, scenes: dict[int, Scene], identities: set[int]) -> None:
    """A stretch without sightings is unsure if the figure slipped out of sight at every end of it."""
    gaps: list[list[int]] = [[]]
    for frame in scenes:
        if frame in track.sightings:
            gaps.append([])
        else:
            gaps[-1].append(frame)
    for index, gap in enumerate(gaps):
        ends = gap[:1] * (index > 0) + gap[-1:] * (index < len(gaps) - 1)
        if all(scenes[frame].out_of_sight & identities for frame in ends):
            track.unsure.update(gap)
        track.unsure.update(frame for frame in gap if scenes[frame].unexplained)
