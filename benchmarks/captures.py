"""Counts what recovery makes of the gate's cases: python benchmarks/captures.py FIRST_SEED SEEDS [PROPERTY ...]

Each seed gives the cases that `make gate` judges with it. By default these are one capture in each form. A property is
named as in the gate, such as capture_stalled, round_trip_h264 or probe. The status is 1 if any answer is wrong.
"""

import argparse
import sys
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from pytest_vid2prog.properties import probing, round_trip
from pytest_vid2prog.properties.definition import Judgement
from pytest_vid2prog.settings import Settings
from pytest_vid2prog.subjects.harness import Harness
from vid2prog.render.capture import CAPTURES

PROPERTIES = {each.name: each for each in (*round_trip.PROPERTIES, *probing.PROPERTIES)}


def judgements(seeds: range, names: Sequence[str]) -> Iterator[tuple[int, str, Judgement]]:
    for seed in seeds:
        harness = Harness(Settings(seed=seed, captures=tuple(CAPTURES)))
        for name in names:
            judged = PROPERTIES[name].run(harness, range(PROPERTIES[name].size(harness)))
            yield from ((seed, name, judgement) for _, judgement in filter(None, judged))


def row_of(judgement: Judgement) -> str:
    if judgement.violation:
        return "WRONG"
    return "recovered" if judgement.outcome in round_trip.RECOVERED else judgement.outcome


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("first_seed", type=int)
    parser.add_argument("seeds", type=int)
    parser.add_argument("properties", nargs="*")
    options = parser.parse_args()
    names = options.properties or [name for name in PROPERTIES if name.startswith(round_trip.CAPTURE_PREFIX)]
    if unknown := set(names) - set(PROPERTIES):
        parser.error(f"no property is named {min(unknown)!r}")
    counts: dict[str, Counter[str]] = defaultdict(Counter)
    for seed, name, judgement in judgements(range(options.first_seed, options.first_seed + options.seeds), names):
        counts[name][row_of(judgement)] += 1
        if judgement.violation:
            print(f"seed {seed}, {name}: {judgement.outcome}", flush=True)
    total = sum(counts.values(), Counter[str]())
    for name, rows in (*counts.items(), (f"all {total.total()}", total)):
        print(f"{name}: {', '.join(f'{count} {row}' for row, count in rows.most_common())}")
    sys.exit(1 if total["WRONG"] else 0)


if __name__ == "__main__":
    main()
