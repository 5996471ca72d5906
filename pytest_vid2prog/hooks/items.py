"""The pytest items that run properties, and the results that ride on their reports."""

import time
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import Any, TypeVar

import pytest

from pytest_vid2prog.findings.counterexample import inert, relative
from pytest_vid2prog.findings.kinds import PropertyError
from pytest_vid2prog.findings.result import Result
from pytest_vid2prog.findings.runner import run_cases
from pytest_vid2prog.findings.triage import triage_of
from pytest_vid2prog.hooks.configuration import harness_of, settings_of
from pytest_vid2prog.hooks.shards import Part, shards
from vid2prog.errors import Vid2ProgError

T = TypeVar("T")

NODE_PREFIX = "vid2prog::"
_RESULT = pytest.StashKey[Result]()
_SEARCH_BEGAN = pytest.StashKey[float]()


class JudgedItem(pytest.Item):
    """An item whose outcome is that of a `Result`."""

    def judge(self) -> Result:
        raise NotImplementedError

    def can_wait(self, result: Result) -> bool:
        """Whether these failures should fail the run at its end, and not this item."""
        return False

    def runtest(self) -> None:
        result = self.stash[_RESULT] = self.judge()
        if result.failures and not self.can_wait(result):
            raise PropertyError(self.complaint(result))
        if result.faults:
            raise PropertyError("\n".join(result.faults))

    def complaint(self, result: Result) -> str:
        return "\n\n".join(found.text(_folder(self.config)) for found in result.counterexamples)

    def repr_failure(self, excinfo: pytest.ExceptionInfo[BaseException], style: Any = None) -> Any:
        if isinstance(excinfo.value, PropertyError | Vid2ProgError):
            return inert(str(excinfo.value))
        return super().repr_failure(excinfo, style)

    def reportinfo(self) -> tuple[Path, None, str]:
        return self.path, None, self.name


class Shard(JudgedItem):
    """Some cases of one property. xdist hands out whole items, so a property is many of them."""

    def __init__(self, *, part: Part, **keywords: Any) -> None:
        super().__init__(**keywords)
        self.part = part
        self.add_marker("vid2prog")

    def judge(self) -> Result:
        harness, rule = harness_of(self.config), self.part.rule
        judged = rule.run(harness, self.part.numbers)
        if self.part.until is not None:
            began = self.config.stash.setdefault(_SEARCH_BEGAN, time.monotonic())
            own_projects = len(range(self.part.numbers.start, len(harness.projects), self.part.numbers.step))
            judged = _until(began + self.part.until, own_projects, iter(judged))
        return run_cases(harness, rule, judged, stop_early=self.config.getoption("maxfail") == 1)

    def complaint(self, result: Result) -> str:
        """Short, since many shards meet the same bugs, and the summary shows each of them once."""
        met = triage_of(harness_of(self.config)).found
        bugs = [(met[key[1]], count) for key, count in result.counts.items() if key[0] == "bug"]
        lines = [f"  {count} x {found.kind}{': ' * bool(found.cause)}{found.cause}" for found, count in bugs]
        return "\n".join([f"{result.failures} of the cases failed. The vid2prog summary shows each bug.", *lines])

    def can_wait(self, result: Result) -> bool:
        """With -x, a crash on a few odd cases would hide a wrong answer, which matters more."""
        crashes = result.counts["outcome", self.part.rule.name, "crash"]
        cases = sum(count for key, count in result.counts.items() if key[0] == "outcome")
        return bool(self.config.getoption("maxfail")) and result.failures == crashes < cases / 2


def _until(deadline: float, at_least: int, judged: Iterator[T]) -> Iterator[T]:
    yield from islice(judged, at_least)
    if time.monotonic() < deadline:
        for each in judged:
            yield each
            if time.monotonic() >= deadline:
                return


class BuiltInProperties(pytest.Collector):
    def collect(self) -> Iterator[Shard]:
        workers = getattr(self.config, "workerinput", {}).get("workercount", 1)
        for part in shards(harness_of(self.config), workers):
            # Left to itself, pytest 9.2 makes an id that its --lf does not recognise, because of the brackets.
            yield Shard.from_parent(self, name=part.name, nodeid=NODE_PREFIX + part.name, part=part)


def _folder(config: pytest.Config) -> Path:
    settings = settings_of(config)
    return relative(settings.folder, settings.home)


def _raised(error: BaseException | None) -> Iterator[PropertyError]:
    if isinstance(error, BaseExceptionGroup):
        for inner in error.exceptions:
            yield from _raised(inner)
    elif isinstance(error, PropertyError):
        yield error


def attach_result(item: pytest.Item, call: pytest.CallInfo[None], report: pytest.TestReport) -> None:
    """For a user's own test, this is where the last failure that Hypothesis found is shrunk on its tree."""
    result = item.stash.get(_RESULT, None)
    errors = _raised(call.excinfo.value if call.excinfo and report.failed else None)
    if result is None and (found := [error.settle() for error in errors if error.settle]):
        result = Result(counterexamples=found, failures=len(found))
        add_section = getattr(report.longrepr, "addsection", None)
        for each in found if add_section else ():
            add_section("vid2prog counterexample", each.text(_folder(item.config)))  # type: ignore[misc]
    if result is not None:
        vars(report)["vid2prog"] = result.to_wire()
        # The item lives to the end of the session, and memory should not grow with the run.
        item.stash[_RESULT] = Result()
