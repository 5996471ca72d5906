"""Reads the settings from pytest's options, and keeps them and the harness for the length of a run."""

import math
import secrets
from collections.abc import Collection
from pathlib import Path

import pytest

from pytest_vid2prog.cases.examples import example_files
from pytest_vid2prog.findings.saved import files_beside
from pytest_vid2prog.hooks import options
from pytest_vid2prog.names import SAVED_SUFFIX
from pytest_vid2prog.settings import PROFILES, ROLES, Settings
from pytest_vid2prog.subjects.harness import Harness
from vid2prog import limits
from vid2prog.errors import UnusableInputError
from vid2prog.files import read_bytes
from vid2prog.reference import ENGINES
from vid2prog.reference.install import what_is_missing
from vid2prog.render.capture import CAPTURES

_SETTINGS = pytest.StashKey[Settings]()
_HARNESS = pytest.StashKey[Harness]()
_FAILED_SEED = "vid2prog/failed-seed"
_WEEK_SECONDS = 7 * 86400


def harness_of(config: pytest.Config) -> Harness:
    if _HARNESS not in config.stash:
        config.stash[_HARNESS] = Harness(settings_of(config))
    return config.stash[_HARNESS]


def settings_of(config: pytest.Config) -> Settings:
    """Raises UnusableInputError for an option that cannot be used."""
    if _SETTINGS not in config.stash:
        sent = getattr(config, "workerinput", {}).get("vid2prog")
        config.stash[_SETTINGS] = Settings.from_wire(sent) if sent else _read(config)
    return config.stash[_SETTINGS]


def _read(config: pytest.Config) -> Settings:
    _refuse_empty_values(config)
    baseline, update = _path(config, "baseline"), bool(options.value(config, "update-baseline"))
    if update and not baseline:
        raise UnusableInputError("--vid2prog-update-baseline needs --vid2prog-baseline FILE")
    allow_lost = bool(options.value(config, "allow-lost-certificates"))
    if allow_lost and not update:
        raise UnusableInputError("--vid2prog-allow-lost-certificates needs --vid2prog-update-baseline")
    if baseline and not update and not Path(baseline).exists():
        raise UnusableInputError(f"{baseline}: no such baseline; add --vid2prog-update-baseline to create it")
    return Settings(
        subjects={role: spec for role in ROLES if (spec := _spec(config, role))},
        profile=_choice(config, "profile", PROFILES, "default"),
        budget=_number(config, "budget", float, 0, 0.001, _WEEK_SECONDS),
        is_seed_given=options.value(config, "seed") != "",
        seed=int(_number(config, "seed", int, _default_seed(config), 0, math.inf)),
        engine=_choice(config, "engine", ENGINES, "builtin"),
        has_scratch=what_is_missing() is None,
        timeout=_number(config, "timeout", float, Settings.timeout, 0.001, 86400),
        min_recovered=_number(config, "min-recovered", float, 0, 0, 100),
        captures=_captures(config),
        lacks=tuple(_words(config, "lacks")),
        known=known_folder(config),
        known_files=_known_files(known_folder(config)),
        baseline=baseline,
        baseline_bytes=read_bytes(baseline, limits.JSON_BYTES) if baseline and Path(baseline).exists() else None,
        update_baseline=update,
        allow_lost_certificates=allow_lost,
        replay=bool(options.value(config, "replay")),
        report=_path(config, "report"),
        projects=_projects(_path(config, "projects")),
        examples=example_files(path) if (path := _path(config, "examples")) else {},
        home=str(config.invocation_params.dir),
        ini_homes={role: str(_base(config, role)) for role in ROLES if not options.on_command_line(config, role)},
    )


def _refuse_empty_values(config: pytest.Config) -> None:
    """An unset shell variable must not switch a check off, or put our own checker in the place of the user's."""
    for name, (metavar, _) in options.VALUES.items():
        given = options.value(config, name)
        # Any seed will do, and an empty line in an ini file is a way to leave a setting out.
        matters = name in ROLES or (name != "seed" and options.on_command_line(config, name))
        if matters and given is not None and not str(given).strip():
            raise UnusableInputError(f"--vid2prog-{name} is empty; give {metavar}, or leave the option out")


def remember_seed(config: pytest.Config) -> None:
    """Keeps the seed of a run that failed, for --lf."""
    if cache := getattr(config, "cache", None):
        cache.set(_FAILED_SEED, settings_of(config).seed)


def _default_seed(config: pytest.Config) -> int:
    cache = getattr(config, "cache", None)
    if cache and any(config.getoption(name, False) for name in ("lf", "failedfirst", "stepwise")):
        earlier = cache.get(_FAILED_SEED, None)
        if type(earlier) is int:
            return earlier
    return secrets.randbelow(10**6)


def _spec(config: pytest.Config, role: str) -> str:
    return str(options.value(config, role) or "").strip()


def _words(config: pytest.Config, name: str) -> list[str]:
    return str(options.value(config, name) or "").replace(",", " ").split()


def _base(config: pytest.Config, name: str) -> Path:
    """What an ini file names is relative to that file."""
    if options.on_command_line(config, name) or config.inipath is None:
        return config.invocation_params.dir
    return config.inipath.parent


def _path(config: pytest.Config, name: str) -> str:
    given = options.value(config, name)
    return str(_base(config, name) / Path(given).expanduser()) if given else ""


def _choice(config: pytest.Config, name: str, allowed: Collection[str], default: str) -> str:
    given = str(options.value(config, name) or default)
    if given not in allowed:
        raise UnusableInputError(f"--vid2prog-{name}: {given!r} is not one of {', '.join(allowed)}")
    return given


def _number(
    config: pytest.Config, name: str, kind: type[int] | type[float], default: float, low: float, high: float
) -> float:
    given = options.value(config, name)
    if given in (None, ""):
        return default
    try:
        number = kind(given)
    except ValueError:
        number = math.nan
    if not low <= number <= high:
        wanted = f"a whole number from {low:g}" if kind is int else f"a number from {low:g} to {high:g}"
        raise UnusableInputError(f"--vid2prog-{name}: {given!r} is not {wanted}")
    return number


def _captures(config: pytest.Config) -> tuple[str, ...]:
    """Another's recoverer gets only the forms that are asked for, since it need not read them all."""
    is_ours = not _spec(config, "recoverer") and _choice(config, "profile", PROFILES, "default") != "quick"
    given = _words(config, "captures") or ["all" if is_ours else "none"]
    if unknown := set(given) - {"all", "none", *CAPTURES}:
        raise UnusableInputError(f"--vid2prog-captures: {min(unknown)!r} is not all, none or {', '.join(CAPTURES)}")
    return tuple(form for form in CAPTURES if form in given or "all" in given)


def known_folder(config: pytest.Config) -> str:
    return _path(config, "known")


def _known_files(folder: str) -> dict[str, dict[str, bytes]]:
    if folder and not Path(folder).is_dir():
        raise UnusableInputError(f"{folder}: --vid2prog-known needs a folder of saved counterexamples")
    # macOS leaves a "._" file of metadata beside each one on a foreign disk.
    cases = sorted(path for path in Path(folder).rglob(f"*{SAVED_SUFFIX}") if path.name[:2] != "._") if folder else []
    return {path.relative_to(folder).as_posix(): files_beside(path) for path in cases}


def _projects(path: str) -> dict[str, bytes]:
    from vid2prog_strategies.projects.files import project_files

    return {str(file): read_bytes(file, limits.UNPACKED_BYTES) for file in project_files([path])} if path else {}
