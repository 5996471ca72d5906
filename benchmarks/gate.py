"""Measures the pytest plugin: python benchmarks/gate.py [speed] [idle] [memory] [--faulty SPEC ...]

speed    the default run on one worker and on two, and what the machine gains by a second core at best
idle     what the installed plugin adds to a pytest run that does not use it
memory   the peak of the default profile and of the deep one, which is ten times as long
--faulty how soon each unsound checker is caught with -x on two workers, over several seeds
"""

import argparse
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any, NamedTuple

SPEED_RUNS, IDLE_RUNS = 3, 101


class Run(NamedTuple):
    seconds: float
    cpu_seconds: float
    peak_megabytes: float
    report: dict[str, Any]


def pytest(folder: Path, *arguments: str) -> Run:
    started, report = time.perf_counter(), folder / "report" / "report.json"
    report.unlink(missing_ok=True)
    command = [sys.executable, "-m", "pytest", "-q", "-p", "no:cacheprovider", *arguments]
    process = subprocess.Popen(command, cwd=folder, stdout=subprocess.DEVNULL)
    _, process.returncode, usage = os.wait4(process.pid, 0)
    peak = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    found = json.loads(report.read_text()) if report.exists() else {}
    return Run(time.perf_counter() - started, usage.ru_utime + usage.ru_stime, peak, found)


def gate(*arguments: str, seed: int = 1) -> Run:
    with tempfile.TemporaryDirectory() as folder:
        return pytest(Path(folder), f"--vid2prog-seed={seed}", "--vid2prog-report=report", *arguments)


def describe(run: Run) -> str:
    work = f"{run.report['pairs']} pairs and {run.report['round_trips']} round trips"
    outcome = "passed" if run.report["passed"] else "FAILED"
    return (
        f"{work} in {run.seconds:.1f} s ({run.cpu_seconds:.1f} s of CPU), peak {run.peak_megabytes:.0f} MB, {outcome}"
    )


def side_by_side() -> Run:
    """The slower of two whole runs on one worker each. They share nothing but the machine."""
    with ThreadPoolExecutor(2) as pool:
        return max(pool.map(gate, ["-n1"] * 2), key=lambda run: run.seconds)


def speed() -> None:
    runs = [(gate("-n1"), gate("-n2"), side_by_side()) for _ in range(SPEED_RUNS)]
    # The fastest run of each is the one that the machine disturbed least.
    one, two, both = (min(each, key=lambda run: run.seconds) for each in zip(*runs, strict=True))
    print(f"one worker:  {describe(one)}\ntwo workers: {describe(two)}\nspeed-up: {one.seconds / two.seconds:.2f}")
    print(f"speed-up of two separate runs side by side: {2 * one.seconds / both.seconds:.2f}")


def idle() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "test_one.py").write_text("def test_one():\n    assert 1 + 1 == 2\n")
        added = []
        for run in range(IDLE_RUNS):
            # In turn first and second, so that neither gains by a warm cache.
            order = [(), ("-p", "no:vid2prog")][:: 1 if run % 2 else -1]
            seconds = {bool(options): pytest(folder, *options).seconds for options in order}
            added.append(1000 * (seconds[False] - seconds[True]))
    low, middle, high = statistics.quantiles(added)
    print(f"idle plugin: {middle:+.0f} ms, median of {IDLE_RUNS} (quartiles {low:+.0f} and {high:+.0f})")


def memory() -> None:
    for profile in ("default", "deep"):
        print(f"{profile}: {describe(gate('-n2', f'--vid2prog-profile={profile}'))}")


def power(spec: str, seeds: int) -> None:
    runs = [gate("-x", "-n2", f"--vid2prog-checker={spec}", seed=seed) for seed in range(1, seeds + 1)]
    found = [each for run in runs for each in run.report["counterexamples"][:1] if each["kind"] == "false-accept"]
    passed = sum(run.report["passed"] for run in runs)
    line = f"caught on {len(found)} and passed on {passed} of {seeds} seeds"
    line += f", slowest {max(run.seconds for run in runs):.0f} s ({max(run.cpu_seconds for run in runs):.0f} s of CPU)"
    if found:
        confirmed = sum(each["scratch"] == "confirms it" for each in found)
        line += f", median {statistics.median(each['blocks'] for each in found):g} blocks, {confirmed} confirmed"
    print(f"{spec}: {line}", flush=True)


def main() -> None:
    measures = {"speed": speed, "idle": idle, "memory": memory}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("measures", nargs="*", metavar="MEASURE")
    parser.add_argument("--faulty", action="append", default=[], metavar="SPEC", help="with absolute paths")
    parser.add_argument("--seeds", type=int, default=10)
    given = parser.parse_args()
    if unknown := set(given.measures) - measures.keys():
        parser.error(f"no measure is named {min(unknown)!r}")
    for name in given.measures or (() if given.faulty else ("speed", "idle")):
        measures[name]()
    for spec in given.faulty:
        power(spec, given.seeds)


if __name__ == "__main__":
    main()
