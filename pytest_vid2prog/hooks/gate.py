"""An active run: adds the properties, adds up what the workers report, and decides whether the whole run passes."""

import time
from collections.abc import Generator, Sequence
from pathlib import Path
from typing import Any

import pytest

from pytest_vid2prog.cases import baseline
from pytest_vid2prog.cases.examples import examples_of
from pytest_vid2prog.findings.counterexample import inert
from pytest_vid2prog.findings.known import saved_bugs
from pytest_vid2prog.findings.result import Result
from pytest_vid2prog.hooks import ini, options
from pytest_vid2prog.hooks.configuration import harness_of, remember_seed
from pytest_vid2prog.hooks.items import NODE_PREFIX, BuiltInProperties
from pytest_vid2prog.names import SAVED_SUFFIX
from pytest_vid2prog.properties.definition import describe_fault
from pytest_vid2prog.reports.folder import write_reports
from pytest_vid2prog.reports.summary import NOTHING_JUDGED, ShardRecord, Summary
from pytest_vid2prog.reports.terminal import progress_line, terminal_lines
from pytest_vid2prog.subjects.harness import Harness
from pytest_vid2prog.subjects.sanity import check_subject
from vid2prog.errors import UnusableInputError, Vid2ProgError
from vid2prog.files import refuse_overwrite
from vid2prog.reference.install import what_is_missing

_WHOLE_RUN = f"{NODE_PREFIX}whole_run"
_PROGRESS_SECONDS = 10.0


def activate(config: pytest.Config) -> None:
    is_worker = hasattr(config, "workerinput")
    try:
        harness = harness_of(config)
        if not is_worker:
            if not harness.settings.subjects:
                ini.refuse_unread_subject(config)
            _check_inputs(harness)
    except Vid2ProgError as error:
        raise pytest.UsageError(f"vid2prog: {inert(str(error))}") from None
    config.pluginmanager.register(_Collection(harness))
    if not is_worker:
        # One shard at a time keeps the workers level, and lets -x stop them soon.
        if getattr(config.option, "maxschedchunk", 1) is None:
            config.option.maxschedchunk = 1
        config.pluginmanager.register(_Controller(config, harness))


def _check_inputs(harness: Harness) -> None:
    """Finds what is wrong with the options once, before any shard would."""
    settings = harness.settings
    if settings.engine == "scratch" and (problem := what_is_missing()):
        raise UnusableInputError(problem)
    if settings.baseline and "checker" not in settings.roles:
        raise UnusableInputError("--vid2prog-baseline holds a checker's verdicts, and this run has no checker")
    if settings.baseline_bytes is not None:
        baseline.frozen_pairs(settings)
    if settings.report and settings.folder.exists() and not settings.folder.is_dir():
        raise UnusableInputError(f"{settings.report}: --vid2prog-report needs a folder, and this is a file")
    refuse_overwrite(settings.folder / "report.json", [settings.baseline or None])
    for name, project in zip(settings.projects, harness.projects, strict=True):
        if project.oddities:
            raise UnusableInputError(f"{name}: no pair can be labelled from it, since it has {project.oddities[0]}")
    if settings.known and (settings.folder / "counterexamples").resolve().is_relative_to(
        Path(settings.known).resolve()
    ):
        reason = "this run saves its counterexamples there, which would make each new bug a known one"
        raise UnusableInputError(f"{settings.known}: {reason}; move the known bugs to a folder of their own")
    if settings.examples and not {"checker", "transform"} & set(settings.roles):
        raise UnusableInputError("--vid2prog-examples is for a checker or a transform, and this run has neither")
    examples_of(settings, as_pairs="checker" in settings.roles)
    saved_bugs(settings)
    for role in settings.subjects:
        check_subject(harness, role)
    if "runtime" in settings.subjects:
        _ = harness.runtime.lacks


class _Collection:
    def __init__(self, harness: Harness) -> None:
        self._settings = harness.settings

    @pytest.hookimpl(wrapper=True, tryfirst=True)
    def pytest_collection_modifyitems(self, session: pytest.Session, items: list[pytest.Item]) -> Generator[None]:
        """Ahead of every other plugin, so that -k, -m and --deselect see the properties."""
        saved = [item for item in items if item.path.name.endswith(SAVED_SUFFIX)]
        own = [item for item in items if not item.path.name.endswith(SAVED_SUFFIX)]
        if self._settings.replay:
            items[:] = saved
        else:
            shards = session.genitems(BuiltInProperties.from_parent(session, name="vid2prog", nodeid="vid2prog"))
            # With -x, a known counterexample is the quickest way to fail, and the gate is what was asked for.
            items[:] = [*saved, *shards, *own]
        return (yield)


class _Controller:
    def __init__(self, config: pytest.Config, harness: Harness) -> None:
        self._config = config
        self._summary = Summary(harness.settings)
        if "runtime" in harness.settings.subjects:
            self._summary.lacks = harness.runtime.lacks
        self._expected: set[str] = set()
        self._started = self._last_progress = time.monotonic()
        self._messages: list[str] = []

    def pytest_report_header(self) -> str:
        return f"vid2prog: {self._summary.heading}"

    @pytest.hookimpl(optionalhook=True)
    def pytest_configure_node(self, node: Any) -> None:
        node.workerinput["vid2prog"] = self._summary.settings.to_wire()

    def pytest_collection_finish(self, session: pytest.Session) -> None:
        self._expect([item.nodeid for item in session.items])

    @pytest.hookimpl(optionalhook=True)
    def pytest_xdist_node_collection_finished(self, ids: Sequence[str]) -> None:
        self._expect(ids)

    def _expect(self, ids: Sequence[str]) -> None:
        self._expected.update(name for name in ids if name.startswith(NODE_PREFIX))

    @pytest.hookimpl(optionalhook=True)
    def pytest_testnodedown(self, node: Any, error: object) -> None:
        if error:
            self._summary.problems.append(f"Worker {node.gateway.id} was lost, so the run is incomplete.")

    def pytest_internalerror(self) -> None:
        self._summary.problems.append("pytest or a worker broke down with an internal error, so the run is incomplete.")

    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        if report.nodeid == _WHOLE_RUN:
            return
        sent = getattr(report, "vid2prog", None)
        result = Result() if sent is None else Result.from_wire(sent)
        if sent is not None:
            self._summary.result.add(result)
            self._expected.discard(report.nodeid)
        if sent is not None or (report.failed and "vid2prog" in report.keywords):
            failure = report.longreprtext if report.failed else ""
            self._summary.shards.append(ShardRecord(report.nodeid, report.duration, failure, bool(result.failures)))
        if report.when == "teardown" and self._summary.settings.budget:
            self._show_progress()

    def _show_progress(self) -> None:
        now, terminal = time.monotonic(), self._config.pluginmanager.get_plugin("terminalreporter")
        if terminal and now - self._last_progress >= _PROGRESS_SECONDS:
            self._last_progress = now
            terminal.write("\n")
            terminal.write_line(progress_line(self._summary, now - self._started))

    @pytest.hookimpl(tryfirst=True)
    def pytest_sessionfinish(self, session: pytest.Session) -> None:
        """Ahead of pytest's own JUnit writer, which must learn of a run that fails as a whole."""
        if self._config.getoption("collectonly") or self._config.getoption("setuponly", False):
            return
        summary, settings = self._summary, self._summary.settings
        summary.close(time.monotonic() - self._started, len(self._expected))
        try:
            if settings.update_baseline:
                self._update_baseline()
            if settings.report:
                write_reports(summary, settings.folder)
                self._messages.append(f"Report: {settings.folder / 'report.html'}")
        except Vid2ProgError as error:
            summary.problems.append(str(error))
        except Exception as error:
            summary.problems.append(f"vid2prog itself failed to write its results:\n{describe_fault(error)}")
        # Where only the ini file switches the gate on, a user may well select a test of their own.
        if summary.problems == [NOTHING_JUDGED] and not options.is_asked_for(self._config):
            summary.problems.clear()
        if not summary.passed:
            self._fail(session)

    def _update_baseline(self) -> None:
        summary, settings = self._summary, self._summary.settings
        verdicts = summary.result.verdicts
        proved = (name for name, entry in baseline.frozen_pairs(settings).items() if entry.verdict == "equivalent")
        lost = [name for name in proved if verdicts.get(name, "equivalent") != "equivalent"]
        listed = "".join(f"\n  {name}" for name in lost)
        if lost and not settings.allow_lost_certificates:
            advice = "add --vid2prog-allow-lost-certificates if it is meant to lose these"
            summary.problems.append(f"The baseline was left as it is; {advice}:{listed}")
        elif summary.passed and baseline.update(settings, verdicts):
            self._messages.append(
                f"Updated {settings.baseline}" + f", without these certificates:{listed}" * bool(lost)
            )
        else:
            summary.problems.append("The baseline was left as it is, since the run failed or skipped some of it.")

    def _fail(self, session: pytest.Session) -> None:
        if self._summary.outcomes:
            remember_seed(self._config)
        if not session.testsfailed:
            place, text = ("vid2prog", None, "whole_run"), inert("\n".join(self._summary.problems))
            for report in (
                pytest.TestReport(_WHOLE_RUN, place, {}, "failed", text, "call"),
                pytest.TestReport(_WHOLE_RUN, place, {}, "passed", None, "teardown"),
            ):
                self._config.hook.pytest_runtest_logreport(report=report)
        if session.exitstatus == pytest.ExitCode.OK:
            session.exitstatus = pytest.ExitCode.TESTS_FAILED

    def pytest_terminal_summary(self, terminalreporter: pytest.TerminalReporter) -> None:
        if self._summary.shards or self._summary.problems:
            terminalreporter.section("vid2prog")
            for line in (*terminal_lines(self._summary), *self._messages):
                terminalreporter.write_line(inert(line), red=line.startswith("FAILED"))
