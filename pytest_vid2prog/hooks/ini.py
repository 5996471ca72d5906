"""Finds settings that pytest has passed over. Without its subject, a run would test vid2prog's own and pass."""

import difflib
import inspect
import os
import re
import shlex
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path

import pytest

from pytest_vid2prog.hooks import options
from pytest_vid2prog.settings import ROLES

_CONFIG_FILES = ("pytest.toml", ".pytest.toml", "pytest.ini", ".pytest.ini", "pyproject.toml", "tox.ini", "setup.cfg")
# Two slips in the word "vid2prog" stay above this likeness, and other plugins' names below it.
_LIKENESS = 0.7
# A line that names a subject, or that opens a section which a user might take to be ours.
_NAMES_A_SUBJECT = re.compile(
    r"""^[ \t]*(["']?vid2prog[_-](checker|recoverer|transform|runtime)["']?[ \t]*[=:]|\[(tool[.:])?vid2prog\])""",
    re.MULTILINE | re.IGNORECASE,
)


def refuse_mistyped_keys(config: pytest.Config) -> None:
    """pytest only warns of a key that it does not know."""
    overridden = {each.partition("=")[0] for each in config.getoption("override_ini") or ()}
    for key in sorted({*config._get_unknown_ini_keys(), *overridden}):
        if _is_meant_for_us(key) and not _is_known(config, key):
            (nearest,) = difflib.get_close_matches(key.lower(), options.INI_KEYS, n=1, cutoff=0)
            place = "-o" if key in overridden else config.inipath
            raise pytest.UsageError(f"vid2prog: {place}: {key!r} is no setting; did you mean {nearest}?")


def _is_meant_for_us(key: str) -> bool:
    letters = re.sub(r"[^a-z0-9]", "", key.lower())
    starts_alike = difflib.SequenceMatcher(None, letters[: len("vid2prog")], "vid2prog").ratio() >= _LIKENESS
    return starts_alike or "vid2prog" in letters


def _is_known(config: pytest.Config, key: str) -> bool:
    try:
        config.getini(key)
    except ValueError:
        return False
    return True


def refuse_skipped_file(config: pytest.Config) -> None:
    """pytest looks for its ini file before it knows our options, and so takes their values for test paths."""
    words = [*shlex.split(os.environ.get("PYTEST_ADDOPTS", "")), *map(str, config.invocation_params.args)]
    mistaken = [
        (option, value)
        for option, value in pairwise(words)
        if option.startswith("--vid2prog-") and option.removeprefix("--vid2prog-") in options.VALUES
        if os.path.exists(config.invocation_params.dir / value.partition("::")[0])
    ]
    if not mistaken or config.getoption("inifilename"):
        return
    tests = [path for path in config.getoption("file_or_dir") if path in words]
    meant, meant_settings = _ini_for(config, tests)
    _, read_settings = _ini_for(config, [*tests, *(value for _, value in mistaken)])
    if meant != config.inipath and "vid2prog" in f"{meant_settings} {read_settings}".lower():
        joined = shlex.join(f"{option}={value}" for option, value in mistaken)
        raise pytest.UsageError(
            f"vid2prog: pytest took an option's value for a test path, and so read {config.inipath or 'no ini file'} "
            f"in place of {meant or 'none'}; write {joined}"
        )


def _ini_for(config: pytest.Config, paths: list[str]) -> tuple[Path | None, object]:
    """The ini file that pytest reads for these test paths, and its settings."""
    from _pytest.config.findpaths import determine_setup

    # Its parameters differ between versions of pytest, and all but these two may be None.
    given = dict.fromkeys(inspect.signature(determine_setup).parameters)
    given |= {"args": paths, "invocation_dir": config.invocation_params.dir}
    _, path, settings, *_ = determine_setup(**given)  # type: ignore[arg-type]
    return path, settings


def refuse_unread_subject(config: pytest.Config) -> None:
    """For a run without a subject: one may be named by a key, in a section or in a file that pytest does not read."""
    for key in sorted(config._get_unknown_ini_keys()):
        if (role := re.split(r"[_.-]", key.lower())[-1]) in ROLES:
            raise pytest.UsageError(f"vid2prog: {config.inipath}: {key!r} is no setting; did you mean vid2prog_{role}?")
    if config.getoption("inifilename"):
        return
    for path in _config_files(config):
        if found := _NAMES_A_SUBJECT.search(path.read_text(errors="replace")):
            read = f"only pytest's own section of {config.inipath}" if config.inipath else "no ini file"
            raise pytest.UsageError(
                f"vid2prog: {path} has {found[1].rstrip('=: ')}, but pytest read {read}, so no subject is named"
            )


def _config_files(config: pytest.Config) -> Iterator[Path]:
    """Those in the nearest folder that has any."""
    start = config.invocation_params.dir
    for folder in (start, *start.parents):
        if found := [folder / name for name in _CONFIG_FILES if os.access(folder / name, os.R_OK)]:
            yield from filter(Path.is_file, found)
            return
