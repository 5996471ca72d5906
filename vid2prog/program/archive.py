"""Opens the container of a project: a zip, however it was made, or a bare project.json."""

import io
import json
import lzma
import posixpath
import re
import zipfile
import zlib
from typing import Any

from vid2prog import limits
from vid2prog.errors import LimitError, UnusableInputError

_CONVERT = "open it in the Scratch 3 editor and choose File > Save to your computer"
# Scratch deletes backspace characters before it parses.
_ESCAPES = re.compile(r"(\\\\)|\\b|\\u0008")
_ZIP_ERRORS = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError, ValueError, RuntimeError)


def unpack(data: bytes) -> tuple[dict[str, Any], dict[str, bytes]]:
    """The parsed project.json, and the other files by name."""
    if not data:
        raise UnusableInputError("the file is empty")
    if data.startswith(b"ScratchV0"):
        raise UnusableInputError(f"a Scratch 1 project; {_CONVERT}")
    if not data.startswith(b"PK") and not zipfile.is_zipfile(io.BytesIO(data)):
        if not data[:4096].lstrip(b"\xef\xbb\xbf\xff\xfe\x00 \t\r\n").startswith(b"{"):
            raise UnusableInputError("neither an .sb3 archive nor a project.json")
        return _parse(data), {}
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            return _read_archive(archive)
    except _ZIP_ERRORS as error:
        raise UnusableInputError(f"the archive is damaged, encrypted or cut short ({error})") from error


def _read_archive(archive: zipfile.ZipFile) -> tuple[dict[str, Any], dict[str, bytes]]:
    entries = {e.filename.replace("\\", "/"): e for e in archive.infolist()}
    entries = {name: e for name, e in entries.items() if not name.endswith("/") and "__MACOSX/" not in name}
    if len(entries) > limits.ARCHIVE_ENTRIES:
        raise LimitError(f"more than the limit of {limits.ARCHIVE_ENTRIES:,} files in the archive")
    if sum(entry.file_size for entry in entries.values()) > limits.UNPACKED_BYTES:
        raise LimitError(f"unpacks to more than the limit of {limits.UNPACKED_BYTES // 2**20} MB")
    found = [name for name in entries if posixpath.basename(name) == "project.json"]
    if not found:
        sprite = any(name.endswith("sprite.json") for name in entries)
        raise UnusableInputError("a single sprite, not a project" if sprite else "the archive has no project.json")
    main = min(found, key=lambda name: name.count("/"))
    _check_json_size(entries[main].file_size)

    def read(entry: zipfile.ZipInfo) -> bytes:
        if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise UnusableInputError("the archive uses a compression that Scratch cannot read; zip it with deflate")
        # The stated size bounds the work, even if it is a lie.
        with archive.open(entry) as file:
            return file.read(entry.file_size)

    document = _parse(read(entries[main]))
    # Of two files with one name, the one beside project.json counts.
    others = sorted(entries.keys() - found, key=lambda n: (posixpath.dirname(n) == posixpath.dirname(main), n))
    return document, {posixpath.basename(name): read(entries[name]) for name in others}


def _check_json_size(size: int) -> None:
    if size > limits.JSON_BYTES:
        raise LimitError(f"project.json is larger than the limit of {limits.JSON_BYTES // 2**20} MB")


def _parse(data: bytes) -> dict[str, Any]:
    _check_json_size(len(data))
    if data.count(b"[") + data.count(b"{") + data.count(b",") // 4 > limits.JSON_CONTAINERS:
        raise LimitError(f"project.json has more than the limit of {limits.JSON_CONTAINERS:,} arrays and objects")
    try:
        text = data.decode(json.detect_encoding(data), errors="replace")
        document = json.loads(_ESCAPES.sub(r"\1", text), parse_int=float)
    except (ValueError, RecursionError) as error:
        raise UnusableInputError(f"project.json is not valid JSON ({error})") from error
    if isinstance(document, dict) and "objName" in document:
        raise UnusableInputError(f"a Scratch 2 project; {_CONVERT}")
    if not isinstance(document, dict) or not isinstance(document.get("targets"), list):
        raise UnusableInputError("project.json has no list of targets")
    return document
