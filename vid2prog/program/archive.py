"""Opens the container of a project: a zip, however it was made, or a bare project.json."""

import copy
import io
import json
import lzma
import posixpath
import re
import struct
import zipfile
import zlib
from collections.abc import Iterator
from typing import Any, NamedTuple

from vid2prog import limits
from vid2prog.errors import LimitError, UnusableInputError

_CONVERT = "open it in the Scratch 3 editor and choose File > Save to your computer"
# Scratch deletes backspace characters before it parses.
_ESCAPES = re.compile(r"(\\\\)|\\b|\\u0008")
# The end of a path that Scratch may take for a file that it wants, and the folders in which it surely does.
_SOUGHT = re.compile(r"(?<![^/\\])(project\.json|[0-9a-fA-F]{32}\.[a-zA-Z0-9]+)$")
_PLAIN_FOLDER = re.compile(r"(?!__MACOSX/)([^/\\]+/)?")
# An attribute of an entry in a zip, and the kind of extra field that gives an entry a name in Unicode.
_MARKED_AS_FOLDER, _SECOND_NAME = 0x10, 0x7075
_ZIP_ERRORS = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError, ValueError, RuntimeError)


class Contents(NamedTuple):
    """The parsed project.json, the other files by name, and why Scratch would not get that far."""

    document: dict[str, Any]
    files: dict[str, bytes]
    refusal: str
    # The files that Scratch finds, which leaves out those that lie too deep in folders.
    assets: dict[str, bytes]
    # What the archive has that Scratch may unpack otherwise than we do.
    oddity: str = ""


def unpack(data: bytes) -> Contents:
    if not data:
        raise UnusableInputError("the file is empty")
    if data.startswith(b"ScratchV0"):
        raise UnusableInputError(f"a Scratch 1 project; {_CONVERT}")
    if not data.startswith(b"PK") and not zipfile.is_zipfile(io.BytesIO(data)):
        if not data[:4096].lstrip(b"\xef\xbb\xbf\xff\xfe\x00 \t\r\n").startswith(b"{"):
            raise UnusableInputError("neither an .sb3 archive nor a project.json")
        document, refusal, oddity = _parse(data)
        return Contents(document, {}, refusal, {}, oddity)
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            contents = _read_archive(archive)
    except _ZIP_ERRORS as error:
        raise UnusableInputError(f"the archive is damaged, encrypted or cut short ({error})") from error
    return contents if data.startswith(b"PK") else contents._replace(refusal="other bytes come before the archive")


def _is_in_sight(entry: zipfile.ZipInfo) -> bool:
    if entry.external_attr & _MARKED_AS_FOLDER:
        return False
    return entry.orig_filename.count("/") <= 1 and "\\" not in posixpath.basename(entry.orig_filename)


def _read_archive(archive: zipfile.ZipFile) -> Contents:
    entries = {e.filename.replace("\\", "/"): e for e in archive.infolist()}
    entries = {name: e for name, e in entries.items() if not name.endswith("/") and "__MACOSX/" not in name}
    if len(archive.infolist()) > limits.ARCHIVE_ENTRIES:
        raise LimitError(f"more than the limit of {limits.ARCHIVE_ENTRIES:,} files in the archive")
    if sum(entry.file_size for entry in archive.infolist()) > limits.UNPACKED_BYTES:
        raise LimitError(f"unpacks to more than the limit of {limits.UNPACKED_BYTES // 2**20} MB")
    found = [name for name in entries if posixpath.basename(name) == "project.json"]
    if not found:
        sprite = any(name.endswith("sprite.json") for name in entries)
        raise UnusableInputError("a single sprite, not a project" if sprite else "the archive has no project.json")
    # Scratch takes the first that it can see.
    main = min(found, key=lambda name: 0 if _is_in_sight(entries[name]) else 1 + name.count("/"))
    _check_json_size(entries[main].file_size)

    document, refusal, oddity = _parse(_content(archive, entries[main]))
    if not _is_in_sight(entries[main]):
        refusal = f"it does not look for project.json in {entries[main].orig_filename!r}"
    # Of two files with one name, the one beside project.json counts.
    others = sorted(entries.keys() - found, key=lambda n: (posixpath.dirname(n) == posixpath.dirname(main), n))
    chosen = {posixpath.basename(name): entries[name] for name in others}
    files = {name: _content(archive, entry) for name, entry in chosen.items()}
    assets = {name: files[name] for name, entry in chosen.items() if _is_in_sight(entry)}
    return Contents(document, files, refusal, assets, oddity or _ambiguity(archive))


def _content(archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> bytes:
    """As Scratch does, this checks the stated size and not the checksum."""
    if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise UnusableInputError("the archive uses a compression that Scratch cannot read; zip it with deflate")
    unchecked = copy.copy(entry)
    del unchecked.CRC
    # One byte more shows that the size is a lie, and still bounds the work.
    unchecked.file_size += 1
    with archive.open(unchecked) as file:
        data = file.read(unchecked.file_size)
    if len(data) != entry.file_size:
        raise zipfile.BadZipFile(f"{entry.filename!r} does not have its stated size")
    return data


def _ambiguity(archive: zipfile.ZipFile) -> str:
    """How Scratch chooses among files does not matter if each that it may want has one content, in a plain place."""
    copies: dict[str, list[zipfile.ZipInfo]] = {}
    for entry in archive.infolist():
        if _SECOND_NAME in _kinds_of_extras(entry) or "\0" in entry.orig_filename:
            return f"the file {entry.filename!r} under two names"
        if sought := _SOUGHT.search(entry.orig_filename):
            if not _PLAIN_FOLDER.fullmatch(entry.orig_filename[: sought.start()]):
                return f"the file {entry.orig_filename!r}, where Scratch may not look for it"
            copies.setdefault(sought[0], []).append(entry)
    for name, found in copies.items():
        if len(found) > 1 and len({_content(archive, entry) for entry in found}) > 1:
            return f"two different files named {name!r}"
    return ""


def _kinds_of_extras(entry: zipfile.ZipInfo) -> Iterator[int]:
    place = 0
    while place + 4 <= len(entry.extra):
        kind, size = struct.unpack_from("<HH", entry.extra, place)
        yield kind
        place += 4 + size


def _check_json_size(size: int) -> None:
    if size > limits.JSON_BYTES:
        raise LimitError(f"project.json is larger than the limit of {limits.JSON_BYTES // 2**20} MB")


def _parse(data: bytes) -> tuple[dict[str, Any], str, str]:
    """The document, why Scratch would not parse it, and why it may parse it otherwise."""
    _check_json_size(len(data))
    if data.count(b"[") + data.count(b"{") + data.count(b",") // 4 > limits.JSON_CONTAINERS:
        raise LimitError(f"project.json has more than the limit of {limits.JSON_CONTAINERS:,} arrays and objects")
    encoding = json.detect_encoding(data)
    refusals = [] if encoding == "utf-8" else ["project.json is not plain UTF-8 without a byte-order mark"]

    def bare_word(word: str) -> float:
        refusals.append(f"project.json holds a bare {word}, which is not JSON")
        return float(word)

    try:
        text = data.decode(encoding, errors="replace")
        document = json.loads(_ESCAPES.sub(r"\1", text), parse_int=float, parse_constant=bare_word)
    except (ValueError, RecursionError) as error:
        raise UnusableInputError(f"project.json is not valid JSON ({error})") from error
    if isinstance(document, dict) and "objName" in document:
        raise UnusableInputError(f"a Scratch 2 project; {_CONVERT}")
    if not isinstance(document, dict) or not isinstance(document.get("targets"), list):
        raise UnusableInputError("project.json has no list of targets")
    is_damaged = "\ufffd" in text and text.encode() != data
    return document, refusals[0] if refusals else "", "bytes in project.json that are not UTF-8" if is_damaged else ""
