"""Bitmap costumes."""

import struct
import zlib
from functools import cache

from vid2prog.program.model import Costume


@cache
def bitmap_costume(name: str, width: int, height: int, resolution: int = 2) -> Costume:
    """An opaque PNG of this many pixels, in two colours, which turns about its middle."""

    def chunk(kind: bytes, body: bytes) -> bytes:
        return struct.pack(">I", len(body)) + kind + body + struct.pack(">I", zlib.crc32(kind + body))

    row = b"\x00" + b"\x20\x60\xc0" * (width // 3) + b"\xf0\xa0\x10" * (width - width // 3)
    header = struct.pack(">IIBBBBB", width, height, 8, 2, 0, 0, 0)
    chunks = chunk(b"IHDR", header) + chunk(b"IDAT", zlib.compress(row * height)) + chunk(b"IEND", b"")
    return Costume(name, b"\x89PNG\r\n\x1a\n" + chunks, "png", (width // 2, height // 2), float(resolution))
