"""Keeps OpenCV to one thread while we work, in a process that is not ours to configure."""

from collections.abc import Iterator
from contextlib import contextmanager

import cv2


@contextmanager
def one_thread() -> Iterator[None]:
    """On pictures as small as the stage, further threads save no time, and spin on cores that others could use."""
    before = cv2.getNumThreads()
    cv2.setNumThreads(1)
    try:
        yield
    finally:
        cv2.setNumThreads(before)
