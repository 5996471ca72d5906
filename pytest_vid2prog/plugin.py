"""The entry point. It loads in every pytest run, so it imports the rest only once there is something to do."""

import sys
from collections.abc import Generator
from pathlib import Path
from typing import Any

import pytest

from pytest_vid2prog.hooks import ini, options
from pytest_vid2prog.names import SAVED_SUFFIX


def pytest_addoption(parser: pytest.Parser) -> None:
    options.register(parser)


def pytest_configure(config: pytest.Config) -> None:
    config.addinivalue_line("markers", "vid2prog: a built-in property of vid2prog, or a saved counterexample")
    config.pluginmanager.register(_Keeper(config))
    if config.getoption("help"):
        return
    if not hasattr(config, "workerinput"):
        ini.refuse_mistyped_keys(config)
        ini.refuse_skipped_file(config)
    if options.is_active(config):
        from pytest_vid2prog.hooks.gate import activate

        activate(config)


def pytest_collect_file(file_path: Path, parent: pytest.Collector) -> pytest.Collector | None:
    if not file_path.name.endswith(SAVED_SUFFIX):
        return None
    from pytest_vid2prog.hooks.saved import collect

    return collect(file_path, parent)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(
    item: pytest.Item, call: pytest.CallInfo[None]
) -> Generator[None, pytest.TestReport, pytest.TestReport]:
    report = yield
    if call.when == "call" and "pytest_vid2prog.findings.kinds" in sys.modules:
        from pytest_vid2prog.hooks.items import attach_result

        attach_result(item, call, report)
    return report


@pytest.hookimpl(wrapper=True)
def pytest_report_to_serializable() -> Generator[None, Any, Any]:
    """Any part of a report may quote a project, and execnet refuses text that holds half an emoji."""
    serialized = yield
    return _sendable(serialized) if "vid2prog" in sys.modules else serialized


def _sendable(value: Any) -> Any:
    if isinstance(value, str):
        return value.encode(errors="backslashreplace").decode()
    if isinstance(value, dict):
        return {_sendable(key): _sendable(each) for key, each in value.items()}
    return type(value)(map(_sendable, value)) if type(value) in (list, tuple) else value


class _Keeper:
    """Keeps failures from being lost on their way from a worker."""

    def __init__(self, config: pytest.Config) -> None:
        self._config = config
        self._has_broken_down = False

    def pytest_internalerror(self) -> None:
        self._has_broken_down = True

    def pytest_sessionfinish(self, session: pytest.Session) -> None:
        """pytest-xdist ends with status 0 after an internal error of a worker, whose test may well have failed."""
        if self._has_broken_down and session.exitstatus == pytest.ExitCode.OK:
            session.exitstatus = pytest.ExitCode.INTERNAL_ERROR

    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        """Saves counterexamples where the run is started, since a remote worker's files are out of reach."""
        if hasattr(report, "vid2prog") and not hasattr(self._config, "workerinput"):
            from pytest_vid2prog.hooks.saved import keep

            keep(self._config, report)
