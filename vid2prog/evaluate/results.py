"""Runs the suites on all cores, and counts the rows."""

import multiprocessing
import statistics
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor, as_completed
from pathlib import Path
from random import Random
from typing import Any

from scipy.stats import t as student

from vid2prog.evaluate.plan import ROWS, SEEDS, SUITES, Row
from vid2prog.evaluate.projects import measure
from vid2prog.evaluate.trials import Labels
from vid2prog.rates import wilson
from vid2prog.runtime.lens import LENSES

EVALUATION_VERSION = 1
OUTCOMES = ("recovered", "window-only", "refuted", "abstained", "not run", "unreadable", "wrong")
# By suite: each case's number and labels.
Results = dict[str, list[tuple[int, Labels]]]


def _case(suite: str, seed: int, number: int) -> list[tuple[str, Labels]]:
    return [(suite, SUITES[suite].trial(Random(f"{suite} {seed + number % SEEDS} {number // SEEDS}")))]


def run(
    suites: Sequence[str],
    projects: Sequence[Path],
    seed: int,
    quick: bool,
    jobs: int | None,
    on_case: Callable[[int], None],
) -> Results:
    """`on_case` is called with the number of cases in all, each time that one ends."""
    results: Results = defaultdict(list)
    # A fresh process, since a browser or a thread pool does not survive a fork.
    pool = ProcessPoolExecutor(jobs, multiprocessing.get_context("spawn"))
    try:
        pending = {pool.submit(measure, path): number for number, path in enumerate(projects)}
        for suite in suites:
            count = SUITES[suite].quick_cases if quick else SUITES[suite].cases
            pending |= {pool.submit(_case, suite, seed, number): number for number in range(count)}
        for future in as_completed(pending):
            for suite, labels in future.result():
                results[suite].append((pending[future], labels))
            on_case(len(pending))
    finally:
        pool.shutdown(cancel_futures=True)
    return dict(results)


def _row(row: Row, results: Results) -> Iterator[dict[str, Any]]:
    cases = [
        labels for suite in row.suites for _, labels in results.get(suite, ()) if not row.among or row.among in labels
    ]
    if cases:
        counts = Counter(label for labels in cases for label in labels)
        hits = counts[row.label]
        meets = hits * row.paper[1] >= row.paper[0] * len(cases) if row.paper and row.goal else None
        yield {
            "title": row.title,
            "hits": hits,
            "total": len(cases),
            "interval": wilson(hits, len(cases)),
            "paper": row.paper,
            "meets": meets,
            "outcomes": {outcome: counts[outcome] for outcome in OUTCOMES if counts[outcome]},
        }


def _by_seed(results: Results) -> dict[str, float] | None:
    """The rate of certificates with each seed as one observation."""
    groups = defaultdict(list)
    for number, labels in (*results.get("single", ()), *results.get("multi", ())):
        groups[number % SEEDS].append("certified" in labels)
    rates = list(map(statistics.fmean, groups.values()))
    if len(rates) < 2:
        return None
    mean = statistics.fmean(rates)
    spread = float(student.ppf(0.975, len(rates) - 1)) * statistics.stdev(rates) / len(rates) ** 0.5
    return {"seeds": len(rates), "mean": mean, "low": max(0.0, mean - spread), "high": min(1.0, mean + spread)}


def summarise(results: Results) -> dict[str, Any]:
    pairs = [labels for _, labels in results.get("pairs", ())]
    return {
        "version": EVALUATION_VERSION,
        "rows": [found for row in ROWS for found in _row(row, results)],
        "certified_by_seed": _by_seed(results),
        "frontier": {
            lens: statistics.fmean(f"same through {lens}" in labels for labels in pairs) for lens in LENSES if pairs
        },
        "wrong": [
            f"{suite} {number}" for suite, cases in results.items() for number, labels in cases if "wrong" in labels
        ],
    }
