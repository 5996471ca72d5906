"""Reading and writing files without losing anything."""

import json
import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from vid2prog.errors import UnusableInputError

PathLike = str | os.PathLike[str]


def cache_folder() -> Path:
    """Where the reference engine keeps Scratch's packages."""
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "vid2prog"


def printable(text: str) -> str:
    """Escapes what a terminal would act on, so that a project's text stays text."""
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def read_bytes(path: PathLike, limit: int) -> bytes:
    try:
        with open(path, "rb") as file:
            data = b"" if (size := os.fstat(file.fileno()).st_size) > limit else file.read(size or limit + 1)
    except OSError as error:
        raise UnusableInputError(f"{path}: {error.strerror}") from error
    if max(size, len(data)) > limit:
        raise UnusableInputError(f"{path}: larger than the limit of {limit // 2**20} MB")
    return data


def read_json(path: PathLike, limit: int = 64 * 2**20) -> Any:
    """Parses UTF-8, UTF-16 or UTF-32, with or without a byte-order mark."""
    try:
        return json.loads(read_bytes(path, limit))
    except (ValueError, RecursionError) as error:
        raise UnusableInputError(f"{path}: not valid JSON ({error})") from error


def refuse_overwrite(output: PathLike, inputs: Iterable[PathLike | None]) -> None:
    for source in inputs:
        if (
            source is not None
            and os.path.exists(output)
            and os.path.exists(source)
            and os.path.samefile(output, source)
        ):
            raise UnusableInputError(f"{output}: is also an input; choose another output")


@contextmanager
def atomic_path(path: PathLike) -> Iterator[Path]:
    """Yields a path to write to, which replaces `path` only if the block ends well."""
    final = Path(path)
    if final.exists() and not final.is_file():
        raise UnusableInputError(f"{path}: cannot write (not a regular file)")
    partial = final.with_name(f".{os.urandom(6).hex()}{final.suffix}")
    try:
        final.parent.mkdir(parents=True, exist_ok=True)
        partial.touch(exist_ok=False)
        try:
            yield partial
            partial.replace(final)
        finally:
            partial.unlink(missing_ok=True)
    except OSError as error:
        raise UnusableInputError(f"{path}: cannot write ({error.strerror})") from error


def write_atomically(path: PathLike, content: bytes | str) -> None:
    with atomic_path(path) as partial:
        partial.write_bytes(content.encode(errors="backslashreplace") if isinstance(content, str) else content)
