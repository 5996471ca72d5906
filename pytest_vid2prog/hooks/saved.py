"""Saved counterexamples: keeping them, and collecting them as regression tests."""

import shutil
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import zip_longest
from pathlib import Path

import pytest

from pytest_vid2prog.findings.confirmation import CONTRADICTED, confirmed
from pytest_vid2prog.findings.result import Result
from pytest_vid2prog.findings.saved import files_beside, read_saved
from pytest_vid2prog.hooks.configuration import harness_of, known_folder, settings_of
from pytest_vid2prog.hooks.items import JudgedItem
from pytest_vid2prog.properties.definition import HARNESS_FAULT, UNJUDGED
from pytest_vid2prog.subjects.sanity import check_subject
from vid2prog.errors import UnusableInputError
from vid2prog.files import write_atomically

_KEPT = pytest.StashKey[Result]()


def keep(config: pytest.Config, report: pytest.TestReport) -> None:
    """Saves each bug as soon as it is reported, and again if another worker has a smaller case of it."""
    settings, kept = settings_of(config), config.stash.setdefault(_KEPT, Result())
    before = list(kept.counterexamples)
    kept.add(Result(counterexamples=Result.from_wire(vars(report)["vid2prog"]).counterexamples))
    try:
        for old, new in zip_longest(before, kept.counterexamples):
            if old != new:
                new.save(settings.folder)
            if old and old.place != new.place:
                shutil.rmtree(settings.folder / old.place, ignore_errors=True)
        if kept.counterexamples and not settings.report:
            write_atomically(settings.folder / ".gitignore", "*\n")
    except UnusableInputError as error:
        report.sections.append(("vid2prog could not save the counterexample", str(error)))


def collect(path: Path, parent: pytest.Collector) -> pytest.Collector | None:
    """Those still lying in an earlier run's report are collected only if that folder is asked for.

    Known bugs are no regression tests, since they are expected to fail.
    """
    if (known := known_folder(parent.config)) and path.resolve().is_relative_to(Path(known).resolve()):
        return None
    report = path.parent.parent.parent
    asked = (parent.config.invocation_params.dir / argument.partition("::")[0] for argument in parent.config.args)
    if (report / "report.json").exists() and not any(a.resolve().is_relative_to(report.resolve()) for a in asked):
        return None
    return SavedFile.from_parent(parent, path=path)


class SavedFile(pytest.File):
    def collect(self) -> Iterator["SavedCase"]:
        item = SavedCase.from_parent(self, name="replay")
        item.add_marker("vid2prog")
        yield item


class SavedCase(JudgedItem):
    def judge(self) -> Result:
        harness = harness_of(self.config)
        saved = read_saved(str(self.path), files_beside(self.path))
        role, subjects = saved.rule.role, harness.settings.subjects
        if subjects and role not in subjects:
            pytest.skip(f"needs a {role}: name one with --vid2prog-{role}")
        if not subjects and not saved.is_of_ours:
            advice = f"give --vid2prog-{role}, or vid2prog_{role} in the ini file"
            raise UnusableInputError(f"{self.path}: no {role} is named to run it on; {advice}")
        judgement = saved.rule.judged(harness, saved.case)
        if judgement.outcome in UNJUDGED:
            raise UnusableInputError(f"{self.path}: {judgement.outcome}, so it tests nothing: {judgement.detail}")
        if (judgement.verdict == "different" or judgement.outcome == HARNESS_FAULT) and role in subjects:
            check_subject(harness, role)
        result = Result(Counter({("outcome", saved.rule.name, judgement.outcome): 1}))
        if violation := judgement.violation:
            found = confirmed(harness, saved.rule, violation, violation, saved.fields.get("minimal") is True)
            if found.scratch == CONTRADICTED:
                raise UnusableInputError(f"{self.path}: real Scratch does not show its difference, so it tests nothing")
            causes = [cause.to_json() for cause in saved.causes if cause.kind == found.kind]
            result.counterexamples, result.failures = [replace(found, causes=causes)], 1
        return result
