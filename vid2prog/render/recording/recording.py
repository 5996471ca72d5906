"""A recording as pictures of the stage, each with the number of the Scratch frame that it shows."""

import itertools
import math
import os
import tempfile
import weakref
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple, TypeAlias

import numpy as np

from vid2prog.errors import UnusableInputError
from vid2prog.files import PathLike
from vid2prog.program.model import Costume
from vid2prog.render.colour_space import to_rgb, with_soft_colour
from vid2prog.render.images import HEIGHT, WIDTH, Image
from vid2prog.render.recording import thresholds
from vid2prog.render.recording.colour import Coding, fit_coding
from vid2prog.render.recording.decode import Shot, Stamps, cropped, shots, stamps
from vid2prog.render.recording.stage_finder import Crop, find_stage
from vid2prog.render.recording.timestamps import live_steps, step_milliseconds
from vid2prog.runtime.world import FRAME_RATE

Video: TypeAlias = PathLike | Iterable[Image]
# A short clip is decoded once; a longer one is streamed each time.
_MOST_FRAMES_KEPT = 130


class Quality(NamedTuple):
    """Recorded pixels to one of the stage, and H.264's quantiser, or 0 if there is none."""

    scale: float = 1.0
    quantiser: int = 0
    measured_blur: float | None = None

    @property
    def blur(self) -> float:
        """The deviation of a Gaussian that stands for the recording's softness, or 0.

        Until it is measured, only a recording with fewer pixels than the stage is taken to be soft.
        """
        if self.measured_blur is not None:
            return self.measured_blur
        return 0.45 / self.scale if self.scale < 0.95 else 0.0


class Recording:
    """Iterate, as often as needed, for each frame's number and picture, which is 360x480 in `colour_space`.

    Frame 0 is the saved state; some frames may be missing.

    `video` is a file, a folder of images, or pictures of the stage at 30 a second. `crop` is the stage's left, top,
    width and height, found by `backdrops` if absent. `start` is the time of frame 0, and `end` the last, in seconds.
    The coding of the colours is fitted on the backdrops and the sprites' `costumes`, if those are given.
    """

    def __init__(
        self,
        video: Video,
        backdrops: Sequence[Costume] = (),
        costumes: Sequence[Costume] = (),
        *,
        crop: tuple[float, float, float, float] | None = None,
        start: float | None = None,
        end: float | None = None,
    ) -> None:
        self.path = Path(video) if isinstance(video, str | os.PathLike) else None
        self.name = str(self.path or "the frames")
        self._start, self._end = start or 0.0, math.inf if end is None else end
        if not 0 <= self._start < self._end:
            raise UnusableInputError(f"{self.name}: the start should be at least 0, and before the end")
        self._spool = None if isinstance(video, str | os.PathLike) else _Spool(video)
        self._kept: list[tuple[int, Image]] | None = None
        self._room = _MOST_FRAMES_KEPT
        self._stamps = (
            stamps(self.path) if self.path else Stamps([n / FRAME_RATE for n in range(len(self._spool or ()))])
        )
        self._live_steps = None if self._stamps.beat else live_steps(self._stamps.seconds)
        self.has_start = start is not None
        # How far into its frame the picture at the start was taken, and the time of each frame's picture, in frames.
        self.phase = thresholds.EARLY_FRAMES
        self.moments: dict[int, float] = {}
        # By frame, the left, top, right and bottom of a mouse pointer, once one has been looked for.
        self.pointer: dict[int, tuple[int, int, int, int]] = {}
        numbered = self._numbered()
        opening = list(itertools.islice(numbered, 2))
        sample = next((shot for frame, shot in opening if frame), None)
        if sample is None:
            raise UnusableInputError(f"{self.name}: has no picture after the start")
        samples = sample.samples(None)
        self._shape = samples.shape
        self.crop = Crop(*crop) if crop else self._find_stage(samples, sample.coding, backdrops)
        if not self.crop.lies_in(samples):
            raise UnusableInputError(f"{self.name}: the crop does not lie in its {_size(samples)} pictures")
        self.quality = Quality(self.crop.width / WIDTH, sample.quantiser)
        self._has_soft_colour = sample.has_halved_colour and self.quality.scale < 1.6
        later = itertools.islice(numbered, 0, thresholds.CODING_PICTURES, thresholds.CODING_STRIDE)
        tried = (shot.samples(self.crop) for _, shot in itertools.chain(opening[:1], later))
        self.stated_coding = sample.coding
        self.coding = fit_coding(sample.coding, tried, backdrops, costumes) if costumes else sample.coding
        self.costumes = tuple(costumes)

    @property
    def is_live(self) -> bool:
        """Whether its timestamps show that Scratch ran by the wall clock, with a picture taken at each step."""
        return self._live_steps is not None

    @property
    def step_milliseconds(self) -> float:
        """The time from one step of a live recording to the next."""
        return step_milliseconds(self._stamps.seconds, self._live_steps or ())

    @property
    def is_counted(self) -> bool:
        """Whether its pictures are numbered in turn, since their timestamps are too rough to go by."""
        beat = (self._stamps.beat or 0) * FRAME_RATE
        return self.is_live or thresholds.SHORTEST_STEP <= beat <= thresholds.LONGEST_STEP

    @property
    def is_desktop(self) -> bool:
        """Whether there is more than the stage, both across and down."""
        return bool(self._shape[0] > self.crop.height and self._shape[1] > self.crop.width)

    @property
    def is_screen_capture(self) -> bool:
        """Whether it may show what the page draws over the stage, as a recording of the canvas itself does not."""
        return self._shape[:2] != (HEIGHT, WIDTH)

    @property
    def is_framed(self) -> bool:
        """Whether the stage is only a part of the picture."""
        return self._shape[:2] != (self.crop.height, self.crop.width)

    @property
    def off_beat(self) -> list[int]:
        """The frames, of those read so far, whose picture was taken between two of Scratch's."""
        off = (frame for frame, moment in self.moments.items() if abs(moment - frame) > thresholds.ON_BEAT)
        return [] if self.is_counted else list(off)

    def rephase(self, phase: float) -> None:
        self.phase, self.moments, self._kept = phase, {}, None

    def recode(self, coding: Coding) -> None:
        self.coding, self._kept = coding, None

    def release(self) -> None:
        """Holds no pictures from now on, and decodes them each time."""
        self._kept, self._room = None, 0

    def last_frame(self) -> int:
        return max(frame for frame, _ in self._numbered())

    def expected_frames(self) -> int | None:
        """For a progress bar only."""
        seconds = self._stamps.seconds
        return round((min(seconds[-1], self._end) - self._start) * FRAME_RATE) if seconds else None

    def __iter__(self) -> Iterator[tuple[int, Image]]:
        if self._kept is not None:
            yield from self._kept
            return
        kept: list[tuple[int, Image]] | None = []
        for frame, shot in self._numbered():
            entry = frame, self._stage(shot, self.coding)
            kept = None if kept is None or len(kept) >= self._room else [*kept, entry]
            yield entry
        self._kept = kept

    def under_codings(self, frames: Sequence[int], codings: Sequence[Coding]) -> Iterator[tuple[int, list[Image]]]:
        """The pictures of these frames, as each coding would give them."""
        for frame, shot in itertools.takewhile(lambda entry: entry[0] <= max(frames), self._numbered()):
            if frame in frames:
                yield frame, [self._stage(shot, coding) for coding in codings]

    def _stage(self, shot: Shot, coding: Coding) -> Image:
        stage = (coding if shot.coding == self.stated_coding else shot.coding).convert(shot.samples(self.crop))
        return stage if self._has_soft_colour else with_soft_colour(stage)

    def _numbered(self) -> Iterator[tuple[int, Shot]]:
        """The first picture of each frame."""
        latest, origin, steps = -1, None, self._live_steps or ()
        for index, shot in enumerate(shots(self.path) if self.path else self._spool or ()):
            if shot.seconds > self._end + 1e-3:
                return
            frame = math.floor((moment := (shot.seconds - self._start) * FRAME_RATE) + self.phase)
            if self.is_counted and frame >= 0:
                step = steps[index] if index < len(steps) else steps[-1] + index + 1 - len(steps) if steps else index
                origin = step - frame if origin is None else origin
                frame = step - origin
            if frame > latest:
                latest, self.moments[frame] = frame, moment
                yield frame, shot

    def _find_stage(self, samples: Image, stated: Coding, backdrops: Sequence[Costume]) -> Crop:
        if samples.shape[:2] == (HEIGHT, WIDTH):
            return Crop(0, 0, WIDTH, HEIGHT)
        for coding in (stated, *stated.others()):
            if found := find_stage(to_rgb(coding.convert(samples)), backdrops):
                return found
        sought, remedy = ("with one of the assets' backdrops is", "check") if backdrops else ("can be told", "give")
        raise UnusableInputError(
            f"{self.name}: no stage {sought} in its {_size(samples)} pictures; "
            f"{remedy} the assets, or give the stage's place with --crop"
        )


def _size(picture: Image) -> str:
    return f"{picture.shape[1]}x{picture.shape[0]}"


class _Spool:
    """Pictures that can be had only once, kept in a temporary file."""

    def __init__(self, pictures: Iterable[Image]) -> None:
        self._bytes = HEIGHT * WIDTH * 3
        self._file = tempfile.TemporaryFile()  # noqa: SIM115
        weakref.finalize(self, self._file.close)
        self._count = 0
        for picture in pictures:
            if not isinstance(picture, np.ndarray) or picture.shape != (HEIGHT, WIDTH, 3) or picture.dtype != np.uint8:
                raise UnusableInputError(f"the frames: frame {self._count} is not 360 rows of 480 RGB bytes")
            self._file.write(picture.tobytes())
            self._count += 1

    def __len__(self) -> int:
        return self._count

    def __iter__(self) -> Iterator[Shot]:
        for index in range(self._count):
            yield Shot(index / FRAME_RATE, partial(self._read, index))

    def _read(self, index: int, crop: Crop | None) -> Image:
        self._file.seek(index * self._bytes)
        return cropped(np.frombuffer(self._file.read(self._bytes), np.uint8).reshape(HEIGHT, WIDTH, 3), crop)
