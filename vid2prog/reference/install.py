"""Installs and finds the parts of the reference engine. Scratch is AGPL, so it is fetched and never shipped."""

import importlib.util
import json
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from vid2prog.errors import EngineError
from vid2prog.files import cache_folder

VERSIONS = {
    "scratch-vm": "5.0.300",
    "scratch-render": "2.2.84",
    "scratch-storage": "6.2.1",
    "scratch-svg-renderer": "3.1.19",
}
# It draws the scripts in reports.
_SCRATCHBLOCKS = {"scratchblocks": "3.7.1"}
BROWSER_FLAGS = (
    *("--use-angle=swiftshader", "--enable-unsafe-swiftshader", "--disable-quic", "--disable-sync"),
    *("--disable-background-networking", "--disable-component-update", "--host-resolver-rules=MAP * ~NOTFOUND"),
)
_BROWSERS = (
    *("chromium", "chromium-browser", "google-chrome", "google-chrome-stable"),
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
)
# Windows puts its browsers under these folders, and not on the path. Edge is Chromium too.
_WINDOWS_FOLDERS = ("PROGRAMFILES", "PROGRAMFILES(X86)", "LOCALAPPDATA")
_WINDOWS_BROWSERS = (
    "Google/Chrome/Application/chrome.exe",
    "Chromium/Application/chrome.exe",
    "Microsoft/Edge/Application/msedge.exe",
)
_NO_BROWSER = "Chromium was not found; install it (apt-get install chromium) or name it in VID2PROG_CHROMIUM"


def _folder() -> Path:
    return cache_folder() / "scratch"


def packages_folder() -> Path:
    return _folder() / "node_modules"


def node_path() -> str | None:
    return shutil.which("node") or shutil.which("nodejs")


def bundles() -> list[Path]:
    return [packages_folder() / name / "dist/web" / f"{name}.js" for name in VERSIONS]


def scratchblocks_bundle() -> Path:
    return cache_folder() / "scratchblocks/node_modules/scratchblocks/build/scratchblocks.min.js"


def browser_path() -> str | None:
    chosen = os.environ.get("VID2PROG_CHROMIUM")
    folders = [folder for name in _WINDOWS_FOLDERS if (folder := os.environ.get(name))]
    on_windows = [str(Path(folder, browser)) for browser in _WINDOWS_BROWSERS for folder in folders]
    return next(filter(None, map(shutil.which, (chosen,) if chosen else (*_BROWSERS, *on_windows))), None)


def _has_packages() -> bool:
    try:
        installed = json.loads((_folder() / "package.json").read_bytes())["dependencies"]
    except (OSError, ValueError, KeyError):
        return False
    return installed == VERSIONS and all(bundle.is_file() for bundle in bundles())


def what_is_missing() -> str | None:
    """What to do before the reference engine can run, or None if it is ready."""
    if not _has_packages() or importlib.util.find_spec("playwright") is None:
        return "the reference engine is not installed; run `vid2prog install-scratch`"
    return None if browser_path() else _NO_BROWSER


def install() -> Path:
    """Fetches Playwright, Scratch's packages and scratchblocks, if they are not there. Returns Scratch's folder."""
    if importlib.util.find_spec("playwright") is None:
        _run([sys.executable, "-m", "pip", "install", "playwright>=1.50"], None)
    if not _has_packages():
        _fetch(VERSIONS, _folder())
    if not scratchblocks_bundle().is_file():
        _fetch(_SCRATCHBLOCKS, cache_folder() / "scratchblocks")
    if browser_path() is None:
        raise EngineError(_NO_BROWSER)
    return _folder()


def _fetch(versions: dict[str, str], folder: Path) -> None:
    npm = shutil.which("npm")
    if npm is None:
        raise EngineError("npm was not found; install Node.js (apt-get install npm) and run this again")
    try:
        cache_folder().mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=cache_folder()) as temporary:
            fresh = Path(temporary, folder.name)
            fresh.mkdir()
            (fresh / "package.json").write_text(json.dumps({"private": True, "dependencies": versions}))
            _run([npm, "install", "--ignore-scripts", "--no-audit", "--no-fund", "--loglevel=error"], fresh)
            shutil.rmtree(folder, ignore_errors=True)
            fresh.rename(folder)
    except OSError as error:
        raise EngineError(f"{folder}: cannot write ({error.strerror})") from error


def _run(command: list[str], folder: Path | None) -> None:
    if subprocess.run(command, cwd=folder, stdin=subprocess.DEVNULL, check=False).returncode:
        raise EngineError(f"`{' '.join(command)}` failed; its own message is above")
