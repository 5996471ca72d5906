"""What some cases came to, in a form that crosses from a worker and adds up."""

import json
from collections import Counter
from dataclasses import asdict, dataclass, field, replace

from pytest_vid2prog.causes.cause import Cause
from pytest_vid2prog.findings.counterexample import Counterexample

# Seven in ten generated programs are smaller, since they hold one edit and what it takes to show it.
LARGE_BLOCKS = 20


@dataclass
class Result:
    """`counterexamples` has one for each bug.

    `counts` is by ("outcome", property, outcome), ("family", family, label, verdict), ("block", opcode, reach),
    ("bug", a cause's key), ("known", name), ("unsorted", kind) and, for the cases of at least `LARGE_BLOCKS`,
    ("large", property, outcome). A property may add tallies of its own.
    """

    counts: Counter[tuple[str, ...]] = field(default_factory=Counter)
    counterexamples: list[Counterexample] = field(default_factory=list)
    # The checker's verdicts by recipe, for a baseline.
    verdicts: dict[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    failures: int = 0
    # Whether each known bug is still there, by its name.
    known: dict[str, str] = field(default_factory=dict)
    # Errors of our own for which there is no case to save.
    faults: list[str] = field(default_factory=list)
    # Why a case that was made of one of the user's projects was not judged, by the project's path.
    unjudged_projects: dict[str, str] = field(default_factory=dict)

    def to_wire(self) -> str:
        """JSON in ASCII, since execnet refuses half an emoji, and any subclass of `str` that a subject returns."""
        counts = [[list(key), count] for key, count in self.counts.items()]
        return json.dumps({**vars(self), "counts": counts, "counterexamples": list(map(asdict, self.counterexamples))})

    @classmethod
    def from_wire(cls, text: str) -> "Result":
        sent = json.loads(text)
        counts = Counter({tuple(key): count for key, count in sent["counts"]})
        found = [Counterexample(**each) for each in sent["counterexamples"]]
        return replace(cls(**sent), counts=counts, counterexamples=found)

    def add(self, other: "Result") -> None:
        self.counts.update(other.counts)
        for found in other.counterexamples:
            self._add_bug(found)
        self.verdicts |= other.verdicts
        self.notes += [note for note in other.notes if note not in self.notes]
        self.failures += other.failures
        self.known |= other.known
        self.faults += [fault for fault in other.faults if fault not in self.faults]
        self.unjudged_projects |= other.unjudged_projects

    def _add_bug(self, found: Counterexample) -> None:
        """Workers meet the same bugs. The smaller example is kept, with what each of them learnt of the cause."""
        for place, earlier in enumerate(self.counterexamples):
            if earlier.place == found.place or any(a.overlaps(b) for a in _causes(earlier) for b in _causes(found)):
                causes = earlier.causes + [cause for cause in found.causes if cause not in earlier.causes]
                self.counterexamples[place] = replace(min(earlier, found, key=lambda each: each.blocks), causes=causes)
                return
        self.counterexamples.append(found)

    def cases_of(self, found: Counterexample) -> int:
        """The number of failing cases that were put down to this bug."""
        return max(1, sum(self.counts["bug", cause.key] for cause in _causes(found)))


def _causes(found: Counterexample) -> list[Cause]:
    return list(map(Cause.from_json, found.causes))
