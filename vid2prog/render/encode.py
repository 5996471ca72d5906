"""Writes pictures as video."""

from collections import deque
from collections.abc import Iterable
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path

import av
import cv2
import numpy as np
from PIL import Image as Pillow

from vid2prog.errors import UnusableInputError
from vid2prog.files import PathLike, atomic_path
from vid2prog.render.images import Image
from vid2prog.runtime.world import FRAME_RATE

_CONTAINERS = (".mp4", ".mkv", ".mov")
# One thread each, so that the same pictures give the same bytes on any machine.
_H264 = ("libx264", {"preset": "superfast", "threads": "1"})
_VP9 = ("libvpx-vp9", {"deadline": "realtime", "cpu-used": "8", "b": "0", "threads": "1"})
_MOST_WAITING = 8


def write_video(path: PathLike, pictures: Iterable[Image], *, crf: int = 18) -> None:
    """Writes RGB pictures as H.264, atomically. `crf` runs from 0, lossless but for halved colour, to 51."""
    if Path(path).suffix.lower() not in _CONTAINERS:
        raise UnusableInputError(f"{path}: a video's name should end in {', '.join(_CONTAINERS)}")
    write_timed(path, enumerate(pictures), FRAME_RATE, crf)


def write_timed(
    path: PathLike,
    timed: Iterable[tuple[int, Image]],
    rate: int,
    crf: int,
    *,
    sideways: bool = False,
    full_range: bool = False,
) -> None:
    """Each picture comes with its time in ticks of `rate`. A WebM gets VP9, and all else H.264."""
    codec, options = _VP9 if Path(path).suffix == ".webm" else _H264
    with atomic_path(path) as partial, av.open(str(partial), "w") as container, ThreadPoolExecutor(1) as encoder:
        stream = container.add_stream(codec, rate=rate, options=options | {"crf": str(crf)})
        assert isinstance(stream, av.VideoStream)
        stream.pix_fmt = "yuvj420p" if full_range else "yuv420p"
        if sideways:
            stream.set_display_rotation(90)

        def encode(frame: av.VideoFrame | None) -> None:
            container.mux(stream.encode(frame))

        # The encoder works without the interpreter's lock, so the next picture is drawn meanwhile.
        waiting: deque[Future[None]] = deque()
        for tick, picture in timed:
            frame = av.VideoFrame.from_ndarray(np.rot90(picture, -sideways), format="rgb24")
            frame.pts = tick
            if not waiting:
                stream.width, stream.height = frame.width, frame.height
            elif len(waiting) > _MOST_WAITING:
                waiting.popleft().result()
            waiting.append(encoder.submit(encode, frame))
        for job in (*waiting, encoder.submit(encode, None)):
            job.result()


def write_images(path: Path, pictures: Iterable[Image], rate: int) -> None:
    """A GIF, or a folder of numbered PNG files."""
    if path.suffix == ".gif":
        first, *rest = (Pillow.fromarray(picture) for picture in pictures)
        first.save(path, save_all=True, append_images=rest, duration=1000 // rate)
        return
    path.mkdir()
    for number, picture in enumerate(pictures):
        (path / f"frame{number}.png").write_bytes(cv2.imencode(".png", picture[..., ::-1])[1].tobytes())
