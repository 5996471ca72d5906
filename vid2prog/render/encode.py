"""Writes pictures as video."""

from collections.abc import Iterable
from pathlib import Path

import av

from vid2prog.errors import UnusableInputError
from vid2prog.files import PathLike, atomic_path
from vid2prog.render.images import Image
from vid2prog.runtime.world import FRAME_RATE

_CONTAINERS = (".mp4", ".mkv", ".mov")


def write_video(path: PathLike, pictures: Iterable[Image], *, crf: int = 18, rate: int = FRAME_RATE) -> None:
    """Writes RGB pictures as H.264, atomically. `crf` runs from 0, lossless but for halved colour, to 51."""
    if Path(path).suffix.lower() not in _CONTAINERS:
        raise UnusableInputError(f"{path}: a video's name should end in {', '.join(_CONTAINERS)}")
    with atomic_path(path) as partial, av.open(str(partial), "w") as container:
        # One thread, so that the same pictures give the same bytes on any machine.
        options = {"crf": str(crf), "preset": "superfast", "threads": "1"}
        stream = container.add_stream("libx264", rate=rate, options=options)
        stream.pix_fmt = "yuv420p"
        for index, picture in enumerate(pictures):
            if index == 0:
                stream.height, stream.width = picture.shape[:2]
            frame = av.VideoFrame.from_ndarray(picture, format="rgb24")
            frame.pts = index
            container.mux(stream.encode(frame))
        container.mux(stream.encode(None))
