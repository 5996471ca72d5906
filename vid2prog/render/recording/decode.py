"""Reads a video or a folder of images as timed pictures."""

import math
import re
import statistics
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import NamedTuple

import av
import cv2
import numpy as np
from PIL import Image as Pillow

from vid2prog.errors import UnusableInputError
from vid2prog.render.images import Image
from vid2prog.render.recording.colour import RGB, Coding
from vid2prog.render.recording.stage_finder import Crop
from vid2prog.runtime.world import FRAME_RATE

_IMAGE_SUFFIXES = (".png", ".jpg", ".jpeg", ".bmp", ".webp")
# In seconds.
_USUAL_BEAT, _SLOWEST_BEAT, _LONGEST_HOLD = 0.1, 0.2, 60.0
# So many pictures of one length show a GIF's beat. Fewer may last that long by chance.
_FEWEST_ON_BEAT = 3
_MOST_PIXELS = 8192 * 4608
# Given an open file and no protocols, FFmpeg cannot follow a playlist to another file or to the network.
_NO_PROTOCOLS = {"protocol_whitelist": "none"}
_PLANAR = ("yuv420p", "yuvj420p", "yuv422p", "yuvj422p", "yuv444p", "yuvj444p")
# FFmpeg's numbers for a colour space and for the full range.
_MATRICES, _FULL_RANGE = {1: "BT.709", 9: "BT.2020"}, 2


class Shot(NamedTuple):
    """A picture, and its time from the first. Its samples, or those in a crop, are fetched when asked for."""

    seconds: float
    samples: Callable[[Crop | None], Image]
    # As the file states it.
    coding: Coding = RGB
    has_halved_colour: bool = False
    # As an H.264 stream states it, from 0 to 51; otherwise 0.
    quantiser: int = 0


def cropped(picture: Image, crop: Crop | None) -> Image:
    return crop.cut(picture) if crop else picture


def shots(path: Path) -> Iterator[Shot]:
    """Every picture in order. A folder holds 30 images a second, in the natural order of their names."""
    found = False
    for shot in _folder(path) if path.is_dir() else _video(path):
        found = True
        yield shot
    if not found:
        raise UnusableInputError(f"{path}: holds no pictures")


class Stamps(NamedTuple):
    """The time of each picture from the first. A GIF's `beat` is their spacing before equal ones were merged."""

    seconds: list[float]
    beat: float | None = None


def stamps(path: Path) -> Stamps:
    """Read without decoding. A file that is damaged has none, and `shots` says what is wrong with it."""
    if path.is_dir():
        return Stamps([index / FRAME_RATE for index in range(len(_images_in(path)))])
    try:
        with path.open("rb") as file, av.open(file, mode="r", options=_NO_PROTOCOLS) as container:
            packets = container.demux(video=0) if container.streams.video else ()
            times = sorted(float(p.pts * p.time_base) for p in packets if p.pts is not None and p.time_base)
            beat = _beat_of_gif(path) if container.format.name == "gif" else None
    except (OSError, av.FFmpegError):
        return Stamps([])
    return Stamps([time - times[0] for time in times], beat)


def _images_in(folder: Path) -> list[Path]:
    def natural(path: Path) -> list[str | int]:
        return [int(part) if i % 2 else part for i, part in enumerate(re.split(r"([0-9]+)", path.name))]

    return sorted((path for path in folder.iterdir() if path.suffix.lower() in _IMAGE_SUFFIXES), key=natural)


def _folder(folder: Path) -> Iterator[Shot]:
    sizes: set[tuple[int, int]] = set()

    def read(path: Path, crop: Crop | None) -> Image:
        try:
            with Pillow.open(path) as image:
                sizes.add(image.size)
                if len(sizes) > 1:
                    raise UnusableInputError(f"{path}: is not of the size of the other images")
                return cropped(np.asarray(image.convert("RGB")), crop)
        except (OSError, ValueError, SyntaxError, Pillow.DecompressionBombError) as error:
            raise UnusableInputError(f"{path}: not a readable image") from error

    for index, path in enumerate(_images_in(folder)):
        yield Shot(index / FRAME_RATE, partial(read, path))


def _video(path: Path) -> Iterator[Shot]:
    try:
        with path.open("rb") as file, av.open(file, mode="r", options=_NO_PROTOCOLS) as container:
            if not container.streams.video:
                raise UnusableInputError(f"{path}: has no video stream")
            stream = container.streams.video[0]
            if stream.codec_context is None:
                raise UnusableInputError(f"{path}: its video codec is not known")
            stream.codec_context.thread_count = 1
            beat = _beat_of_gif(path) if stream.codec_context.name == "gif" else None
            if is_h264 := stream.codec_context.name == "h264":
                stream.codec_context.options = {"export_side_data": "venc_params"}
            first, size, quantiser = None, None, 0
            for frame in container.decode(stream):
                if frame.width * frame.height > _MOST_PIXELS:
                    raise UnusableInputError(f"{path}: pictures of {frame.width}x{frame.height} are too large")
                if frame.time is None:
                    raise UnusableInputError(f"{path}: its pictures have no timestamps")
                if (size := size or (frame.width, frame.height)) != (frame.width, frame.height):
                    raise UnusableInputError(f"{path}: its pictures change size at {frame.time:.2f} s")
                if is_h264 and first is None:
                    quantiser = getattr(frame.side_data.get("VIDEO_ENC_PARAMS"), "qp", 0)
                first = frame.time if first is None else first
                is_halved = "420" in frame.format.name
                shot = Shot(frame.time - first, partial(_samples, frame), _coding(frame), is_halved, quantiser)
                lasts = float(frame.duration * frame.time_base) if frame.duration and frame.time_base else 0.0
                yield shot
                if beat:
                    yield from _held(shot, lasts, beat)
            if first is not None and not beat:
                yield from _held(shot, lasts, _SLOWEST_BEAT)
    except av.FFmpegError as error:
        raise UnusableInputError(f"{path}: not a video, or a damaged one ({error.strerror})") from error
    except OSError as error:
        raise UnusableInputError(f"{path}: {error.strerror}") from error


def _beat_of_gif(path: Path) -> float:
    """The seconds between two of its pictures, before equal ones were merged into one that lasts longer."""
    with path.open("rb") as file, av.open(file, mode="r", options=_NO_PROTOCOLS) as container:
        delays = [float(p.duration * p.time_base) for p in container.demux(video=0) if p.duration and p.time_base]
    return _beat_of(delays) if delays else _SLOWEST_BEAT


def _beat_of(delays: list[float]) -> float:
    """The shortest delays, if they show a beat. Otherwise they were merged too, and the beat divides them all.

    It is then taken to be quick, since a picture that is compared too seldom lets a program differ from the GIF.
    """
    least, divisor = min(delays), math.gcd(*(round(100 * delay) for delay in delays)) / 100
    shortest = [delay for delay in delays if delay <= 1.5 * least]
    mean = statistics.fmean(shortest)
    has_finer_beat = _USUAL_BEAT <= divisor < round(least, 2)
    if len(shortest) >= _FEWEST_ON_BEAT and round(mean, 2) <= _SLOWEST_BEAT and not has_finer_beat:
        return mean
    parts = max(math.ceil(round(divisor / _USUAL_BEAT, 2)), 1)
    return min(max(divisor / parts, 1 / FRAME_RATE), mean)


def _held(shot: Shot, seconds: float, beat: float) -> Iterator[Shot]:
    """The repeats of a picture that the file says stays up for that long."""
    seconds = min(seconds, _LONGEST_HOLD)
    count = round(seconds / beat)
    return (shot._replace(seconds=shot.seconds + seconds * i / count) for i in range(1, count))


def _coding(frame: av.VideoFrame) -> Coding:
    if frame.format.name not in _PLANAR:
        return RGB
    full_range = frame.color_range == _FULL_RANGE or "j" in frame.format.name
    return Coding(_MATRICES.get(frame.colorspace, "BT.601"), full_range)


def _samples(frame: av.VideoFrame, crop: Crop | None) -> Image:
    turns = round(frame.rotation / 90)
    if frame.format.name not in _PLANAR:
        return cropped(np.ascontiguousarray(np.rot90(frame.to_ndarray(format="rgb24"), turns)), crop)
    planes: list[Image] = [
        np.rot90(np.frombuffer(memoryview(p), np.uint8).reshape(-1, p.line_size)[: p.height, : p.width], turns)
        for p in frame.planes
    ]
    rows, columns = planes[0].shape
    if crop and planes[1].shape == (rows / 2, columns / 2) and not any(side % 2 for side in crop):
        halved = Crop(*(side / 2 for side in crop))
        planes = [crop.cut(planes[0]), *map(halved.cut, planes[1:])]
    else:
        planes = [cv2.resize(plane, (columns, rows)) for plane in planes]
        planes = list(map(crop.cut, planes)) if crop else planes
    return cv2.merge(planes)
