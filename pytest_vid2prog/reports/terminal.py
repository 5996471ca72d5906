"""The summary at the end of pytest's output."""

from collections import Counter
from collections.abc import Iterator

from pytest_vid2prog.findings.known import GONE
from pytest_vid2prog.reports.learnt import learnt_lines
from pytest_vid2prog.reports.summary import Summary, is_failure
from vid2prog.rates import describe_rate

_MOST_NOTES = 2
_RULE_WIDTH = 60


def outcome_list(counts: Counter[str]) -> str:
    return ", ".join(
        f"{n} {outcome.upper() if is_failure(outcome) else outcome}" for outcome, n in counts.most_common()
    )


def progress_line(summary: Summary, seconds: float) -> str:
    cases, bugs = sum(counts.total() for counts in summary.outcomes.values()), len(summary.result.counterexamples)
    return f"vid2prog: {seconds:.0f} of {summary.settings.budget:g} s, {cases:,} cases, {bugs} bug{'s' * (bugs != 1)}"


def terminal_lines(summary: Summary) -> Iterator[str]:
    for bug in summary.bugs:
        # A saved counterexample has shown itself as its test failed.
        if not any(bug.found.place.name in shard.failure for shard in summary.shards):
            yield from (f"--- {bug.title} ".ljust(_RULE_WIDTH, "-"), bug.found.text(summary.folder), "")
    yield summary.heading
    for name, counts in summary.outcomes.items():
        yield f"  {name:<28}{counts.total():>6}: {outcome_list(counts)}"
    yield from summary.remarks
    yield from learnt_lines(summary)
    if summary.rates:
        yield "with Wilson 95% intervals:"
    for rate in summary.rates:
        yield f"  {rate.name:<40}{describe_rate(rate.hits, rate.total)}"
    if summary.bugs or summary.known:
        yield summary.bug_line
    for name, state, cases in summary.known:
        advice = "; move it among your tests, to keep it gone" if state == GONE else f", in {cases:,} of the cases"
        yield f"  known bug {name}: {state}{advice}"
    yield from summary.result.notes[:_MOST_NOTES]
    if not summary.complete:
        yield "The run stopped early, so these counts are of the shards that finished."
    if not summary.passed and summary.outcomes and not summary.settings.replay:
        yield f"To repeat this run, add --vid2prog-seed={summary.settings.seed}"
    yield from (f"FAILED: {problem}" for problem in summary.problems)
