"""The command-line options, each of which is an ini setting too."""

from typing import Any

import pytest

FLAGS = {
    "update-baseline": "record today's verdicts in the baseline, and create it if need be",
    "allow-lost-certificates": "let an update of the baseline drop certificates",
    "replay": "run saved counterexamples only, without the built-in properties",
}
VALUES = {
    "checker": ("SPEC", "an equivalence checker to test: module:function, or 'cmd:... {left} {right}'"),
    "recoverer": ("SPEC", "a video-to-program tool to test: module:function, or 'cmd:... {video} {assets} {out}'"),
    "transform": ("SPEC", "a tool that must keep behaviour: module:function, or 'cmd:... {project} {out}'"),
    "runtime": ("SPEC", "a player or compiler to test: module:function, or 'cmd:... {project} {world} {out}'"),
    "lacks": ("WORDS", "what the runtime cannot pin or does not have, such as random,passes,pixels,pen_*"),
    "known": ("DIR", "saved counterexamples whose bugs are known: they are counted, and fail nothing"),
    "budget": ("SECONDS", "search for this long, instead of the profile's number of cases"),
    "profile": ("NAME", "how many cases to run: quick, default or deep"),
    "seed": ("N", "fixes the cases (default: a new seed in each run)"),
    "engine": ("NAME", "who runs and renders the programs: builtin or scratch"),
    "baseline": ("FILE", "frozen pairs with verdicts; losing a certificate fails the run"),
    "report": ("DIR", "write report.json, junit.xml, summary.md, report.html and counterexamples here"),
    "projects": ("PATH", "an .sb3 file, or a folder of them, to make further cases from"),
    "examples": ("PATH", "a folder with left.sb3 and, for a checker, right.sb3, or a folder of those, to attack"),
    "captures": ("FORMS", "forms of recording to try a recoverer on: all, none, or some such as gif,desktop,5-fps"),
    "min-recovered": ("PERCENT", "fail if the round trips show that a smaller share is recovered (default: 0)"),
    "timeout": ("SECONDS", "the longest that one call of a subject may take (default: 60)"),
}


def _key(name: str) -> str:
    return f"vid2prog_{name.replace('-', '_')}"


INI_KEYS = ("vid2prog", *map(_key, (*FLAGS, *VALUES)))


def register(parser: pytest.Parser) -> None:
    group, enables = (
        parser.getgroup("vid2prog", "property-based tests for Scratch tools"),
        "add the built-in properties",
    )
    group.addoption("--vid2prog", action="store_true", help=f"{enables}; any --vid2prog-* option implies it")
    parser.addini("vid2prog", enables, type="bool", default=False)
    for name, text in FLAGS.items():
        group.addoption(f"--vid2prog-{name}", action="store_true", default=None, help=text)
        parser.addini(_key(name), text, type="bool", default=False)
    for name, (metavar, text) in VALUES.items():
        group.addoption(f"--vid2prog-{name}", metavar=metavar, help=text)
        parser.addini(_key(name), text, default=None)


def on_command_line(config: pytest.Config, name: str) -> bool:
    return config.getoption(_key(name)) is not None


def value(config: pytest.Config, name: str) -> Any:
    """None if the option is not given at all."""
    return config.getoption(_key(name)) if on_command_line(config, name) else config.getini(_key(name))


def is_asked_for(config: pytest.Config) -> bool:
    """Whether the command line switches the gate on."""
    return bool(config.getoption("vid2prog") or any(on_command_line(config, name) for name in (*FLAGS, *VALUES)))


def is_active(config: pytest.Config) -> bool:
    return is_asked_for(config) or bool(config.getini("vid2prog"))
