"""How many of the faulty optimisers in optimisers/ the gate catches.

python benchmarks/catch_rate.py checker|transform [--examples] [--seed 1] [--only NAME ...] [-- PYTEST OPTIONS]

With --examples, each run is given the one harmless example of its rule. Tune nothing on these faults: they were written
without sight of the search, and are worth something only while the search has not seen them.
"""

import argparse
import importlib
import os
import sys
import tempfile
from pathlib import Path

from gate import gate

from vid2prog import save
from vid2prog.rates import describe_rate

FOLDER = Path(__file__).with_name("optimisers").resolve()
WRONG_ANSWERS = ("false-accept", "changed-behaviour")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("role", choices=("checker", "transform"))
    parser.add_argument("--examples", action="store_true")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--only", nargs="+")
    own, _, passed_on = " ".join(sys.argv[1:]).partition(" -- ")
    options = parser.parse_args(own.split())
    sys.path.append(str(FOLDER))
    os.environ["PYTHONPATH"] = str(FOLDER)
    faults = importlib.import_module("faulty").FAULTS
    names = options.only or [name for name in faults if name != "sound"]
    caught = 0
    for name in names:
        with tempfile.TemporaryDirectory() as examples:
            save(faults[name].example, Path(examples, "left.sb3"))
            save(faults[name].rewrite(faults[name].example), Path(examples, "right.sb3"))
            subject = f"--vid2prog-{options.role}=faulty:{name}{'_checker' if options.role == 'checker' else ''}"
            given = [f"--vid2prog-examples={examples}"] if options.examples else []
            run = gate("-x", subject, *given, *passed_on.split(), seed=options.seed)
        sizes = [found["blocks"] for found in run.report["counterexamples"] if found["kind"] in WRONG_ANSWERS]
        caught += bool(sizes)
        outcome = (
            f"caught with {min(sizes)} blocks" if sizes else "missed" if run.report["passed"] else "FAILED otherwise"
        )
        print(f"{name}: {outcome}, in {run.cpu_seconds:.0f} s of CPU", flush=True)
    print(f"caught {describe_rate(caught, len(names))}")


if __name__ == "__main__":
    main()
