"""Recovery from end to end: read the recording, calibrate it, and look for a program that the witness accepts."""

from collections.abc import Callable
from dataclasses import replace
from typing import TypeAlias

from vid2prog.deadline import Deadline, OutOfTimeError
from vid2prog.recover.calibrate.blur import better_blur
from vid2prog.recover.calibrate.colours import better_coding
from vid2prog.recover.calibrate.phase import better_phase
from vid2prog.recover.calibrate.pointer import find_pointer
from vid2prog.recover.conclusion import conclude
from vid2prog.recover.cutout import NoCutoutError, cut_out
from vid2prog.recover.manifest import Manifest
from vid2prog.recover.reasons import unread
from vid2prog.recover.result import Recovery
from vid2prog.recover.sketcher import Sketcher
from vid2prog.recover.track.observation import Observation, perceive
from vid2prog.render.recording import Recording, Video
from vid2prog.render.threads import one_thread

__all__ = ["Progress", "Recovery", "open_recording", "recover"]

# Called with the name of a phase, the frame reached, and the number of frames if it is known.
Progress: TypeAlias = Callable[[str, int, int | None], None]
SEARCH_SECONDS = 38.0
_PERCEPTION_SHARE = 0.7


def open_recording(
    video: Video,
    manifest: Manifest | None,
    *,
    crop: tuple[float, float, float, float] | None = None,
    start: float | None = None,
    end: float | None = None,
) -> Recording:
    """The manifest's pictures help to find the stage and the coding of its colours."""
    known = (manifest.backdrops, manifest.costumes) if manifest else ()
    return Recording(video, *known, crop=crop, start=start, end=end)


@one_thread()
def recover(
    video: Recording | Video,
    manifest: Manifest | None = None,
    *,
    crop: tuple[float, float, float, float] | None = None,
    start: float | None = None,
    end: float | None = None,
    partial: bool = False,
    progress: Progress | None = None,
    seconds: float = SEARCH_SECONDS,
) -> Recovery:
    """Finds a short program whose replay explains every frame of the video, or says why there is none.

    `video` is a file, a folder of images, or 360x480 RGB pictures at 30 a second whose first is the saved state.
    Without a `manifest`, the backdrop and the sprites are cut out of the video.
    `crop` is the stage's left, top, width and height; `start` and `end` are in seconds. With `partial`, an answer
    that is not witnessed still carries what was explained. The search gives up after `seconds`, and a little more
    for each frame. Raises UnusableInputError.
    """
    deadline = Deadline(seconds * _PERCEPTION_SHARE)
    if not isinstance(video, Recording):
        video = open_recording(video, manifest, crop=crop, start=start, end=end)
    if manifest is None:
        try:
            manifest = cut_out(video, deadline)
        except (NoCutoutError, OutOfTimeError) as error:
            return Recovery("abstained", None, f"the sprites cannot be cut out, since {error}; give the assets")
    expected = video.expected_frames() if progress else None

    def on_frame(frame: int) -> None:
        if progress:
            progress("Reading", frame, expected)

    sketcher = Sketcher(video, manifest, deadline)
    observation = _observe(video, manifest, deadline, on_frame, sketcher)
    if sketcher.result:
        return sketcher.result
    deadline.extend(seconds * (1 - _PERCEPTION_SHARE))
    try:
        if not observation.frames or (observation.cut_short and not partial):
            result = unread(observation, manifest, video)
        else:
            result = conclude(video, manifest, observation, deadline, progress)
    except OutOfTimeError as error:
        result = Recovery("abstained", None, str(error))
    if result.outcome != "witnessed" and observation.last_scene and sketcher.succeeds(observation.last_scene):
        return sketcher.result or result
    return result if partial or result.outcome == "witnessed" else replace(result, project=None)


def _observe(
    recording: Recording,
    manifest: Manifest,
    deadline: Deadline,
    on_frame: Callable[[int], None],
    sketcher: Sketcher,
) -> Observation:
    """Reads the recording, and again if that showed a blur, other colours, a pointer to look past or a better phase."""
    observation = perceive(recording, manifest, deadline, on_frame, sketcher.succeeds_soon)
    if observation.cut_short and observation.last_scene and sketcher.succeeds(observation.last_scene):
        return observation
    if not manifest.is_cut_out and _adjust_pictures(recording, manifest, observation):
        observation = perceive(recording, manifest, deadline, on_frame)
    if recording.path and (pointer := find_pointer(recording, manifest, observation)):
        recording.pointer = dict(pointer)
        observation = perceive(recording, manifest, deadline, on_frame)
    if recording.off_beat and not observation.cut_short and (phase := better_phase(observation, recording)):
        recording.rephase(phase)
        if recording.pointer:
            recording.pointer = {}
            return _observe(recording, manifest, deadline, on_frame, sketcher)
        observation = perceive(recording, manifest, deadline, on_frame)
    return observation


def _adjust_pictures(recording: Recording, manifest: Manifest, observation: Observation) -> bool:
    """Gives the recording the blur and the colours that its sprites show. Returns whether either has changed."""
    blur = better_blur(recording, manifest, observation)
    if blur is not None:
        recording.quality = recording.quality._replace(measured_blur=blur)
    if coding := better_coding(recording, manifest, observation):
        recording.recode(coding)
    return blur is not None or coding is not None
