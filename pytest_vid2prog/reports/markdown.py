"""summary.md, for a CI job summary. Whatever a project or a subject wrote stands in a code fence."""

import re

from pytest_vid2prog.reports.learnt import learnt_lines
from pytest_vid2prog.reports.summary import Summary
from pytest_vid2prog.reports.terminal import outcome_list
from vid2prog.files import printable
from vid2prog.rates import describe_rate


def _fenced(text: str, language: str = "") -> str:
    fence = "`" * max(3, 1 + max(map(len, re.findall("`+", text)), default=0))
    return f"{fence}{language}\n{text}\n{fence}"


def job_summary(summary: Summary) -> str:
    rates = [f"| {rate.name} | {describe_rate(rate.hits, rate.total)} |" for rate in summary.rates]
    outcomes = [
        f"| `{name}` | {counts.total()} | {outcome_list(counts)} |" for name, counts in summary.outcomes.items()
    ]
    parts = [
        f"## vid2prog: {'passed' if summary.passed else 'FAILED'}",
        _fenced("\n".join(map(printable, [summary.heading, *summary.problems, *summary.remarks]))),
        "\n".join(["| Measure | Share, with its Wilson 95% interval |", "|---|---|", *rates]),
        "\n".join(["| Property | Cases | Outcomes |", "|---|--:|---|", *outcomes]),
    ]
    if learnt := "\n".join(learnt_lines(summary)):
        parts.append(_fenced(learnt))
    if summary.bugs or summary.known:
        parts.append(summary.bug_line)
    if known := [f"{printable(name)}: {state}, in {cases:,} of the cases" for name, state, cases in summary.known]:
        parts += ["### Known bugs", _fenced("\n".join(known))]
    for bug in summary.bugs:
        facts = "\n".join(f"{name}: {text}" for name, text in bug.found.facts(summary.folder).items())
        parts += [f"### {bug.title}", bug.found.headline, _fenced(bug.found.listing, "diff"), _fenced(facts)]
    return "\n\n".join(parts) + "\n"
