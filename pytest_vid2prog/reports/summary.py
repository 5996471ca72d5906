"""All that is known of a run at its end. The reports only read it."""

from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from pytest_vid2prog.findings.counterexample import Counterexample, relative
from pytest_vid2prog.findings.kinds import HEADLINES
from pytest_vid2prog.findings.result import Result
from pytest_vid2prog.properties.definition import HARNESS_FAULT
from pytest_vid2prog.properties.files import AGREES_ON_FILES, MALFORMED_TALLY
from pytest_vid2prog.properties.registry import properties
from pytest_vid2prog.properties.round_trip import CAPTURE_PREFIX, RECOVERED
from pytest_vid2prog.reports.extent import empty_matches, runtime_remarks, too_few_judged
from pytest_vid2prog.settings import Settings
from vid2prog.rates import describe_rate, wilson

NOTHING_JUDGED = "No case was judged, since none was selected."
_WITHOUT_SCRATCH = (
    "Real Scratch is not installed (vid2prog install-scratch), so verdicts on odd files went unjudged, "
    "and so did the runtime that labels the pairs."
)


class ShardRecord(NamedTuple):
    name: str
    seconds: float
    failure: str
    has_bugs: bool = False


class Rate(NamedTuple):
    name: str
    hits: int
    total: int


class Bug(NamedTuple):
    number: int
    found: Counterexample
    cases: int

    @property
    def title(self) -> str:
        return f"Bug {self.number}, in {self.cases:,} case{'s' * (self.cases > 1)}"


class KnownCount(NamedTuple):
    name: str
    state: str
    cases: int


@dataclass
class Summary:
    """`problems` fail the run as a whole, though no one case does."""

    settings: Settings
    result: Result = field(default_factory=Result)
    shards: list[ShardRecord] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    seconds: float = 0.0
    complete: bool = True
    # What the runtime lacks, by the user's word or its own.
    lacks: frozenset[str] = frozenset()

    @property
    def heading(self) -> str:
        settings = self.settings
        subjects = [f"{role} {settings.subjects.get(role, 'built in')}" for role in settings.roles]
        extent = f"budget {settings.budget:g} s" if settings.budget else f"profile {settings.profile}"
        return ", ".join([*subjects, extent, f"seed {settings.seed}", f"engine {settings.engine}"])

    @property
    def remarks(self) -> list[str]:
        """What the run judged and what it left unjudged, where the counts do not show that."""
        found = runtime_remarks(self.result.counts, self.lacks) if "runs_like_scratch" in self.outcomes else []
        unjudged = sorted(self.result.unjudged_projects.items())
        found += [f"Not judged, in all or some of its cases: {name}: {reason}" for name, reason in unjudged]
        if "checker" in self.settings.roles and not (self.settings.has_scratch or self.settings.replay):
            found.append(_WITHOUT_SCRATCH)
        if AGREES_ON_FILES.name in self.outcomes and not (self.result.counts[MALFORMED_TALLY] or self.settings.replay):
            found.append("The checker was not asked about malformed files. --vid2prog-profile deep adds them.")
        return found

    @property
    def passed(self) -> bool:
        return not self.problems and not any(shard.failure for shard in self.shards)

    @property
    def folder(self) -> Path:
        """Where the counterexamples are, as seen from where the run was started."""
        return relative(self.settings.folder, self.settings.home)

    @property
    def bugs(self) -> list[Bug]:
        """False accepts first, since they matter most, and then the smallest."""
        found = sorted(self.result.counterexamples, key=lambda each: (each.kind != "false-accept", each.blocks))
        return [Bug(number, each, self.result.cases_of(each)) for number, each in enumerate(found, 1)]

    @property
    def known(self) -> list[KnownCount]:
        return [
            KnownCount(name, state, self.result.counts["known", name])
            for name, state in sorted(self.result.known.items())
        ]

    @property
    def unsorted(self) -> int:
        """The failing cases that there was no time to put down to a bug."""
        return sum(count for key, count in self.result.counts.items() if key[0] == "unsorted")

    @property
    def bug_line(self) -> str:
        bugs = len(self.result.counterexamples)
        rest = f" Failing cases that there was no time to sort: {self.unsorted:,}." * bool(self.unsorted)
        return f"{bugs} distinct bug{'s' * (bugs != 1)}{', besides the known' * bool(self.known)}.{rest}"

    def _counts(self, section: str) -> dict[str, Counter[tuple[str, ...]]]:
        found: dict[str, Counter[tuple[str, ...]]] = {}
        for (kind, name, *rest), count in sorted(self.result.counts.items()):
            if kind == section:
                found.setdefault(name, Counter())[tuple(rest)] += count
        return found

    @property
    def outcomes(self) -> dict[str, Counter[str]]:
        """By property, in the order in which they run."""
        found = self._counts("outcome")
        return {name: Counter({key[0]: n for key, n in found[name].items()}) for name in properties() if name in found}

    @property
    def families(self) -> dict[str, Counter[tuple[str, ...]]]:
        """By family, the number of pairs with each label and verdict."""
        return self._counts("family")

    @property
    def blocks(self) -> dict[str, Counter[str]]:
        """By opcode, the cases that hold the block ("ran"), differ in it ("edited") and have a witness too ("seen")."""
        return {name: Counter({key[0]: n for key, n in each.items()}) for name, each in self._counts("block").items()}

    def pairs(self, label: str | None = None, verdict: str | None = None) -> int:
        counts = (item for family in self.families.values() for item in family.items())
        return sum(n for key, n in counts if label in (None, key[0]) and verdict in (None, key[1]))

    def total(self, outcome: str) -> int:
        return sum(counts[outcome] for counts in self.outcomes.values())

    def _recoveries(self, captured: bool) -> Counter[str]:
        """The outcomes of the round trips through other forms of recording, or of the plain ones."""
        own = (
            counts
            for name, counts in self.outcomes.items()
            if properties()[name].role == "recoverer" and name.startswith(CAPTURE_PREFIX) == captured
        )
        return sum(own, Counter())

    @property
    def round_trips(self) -> int:
        return self._recoveries(captured=False).total()

    @property
    def rates(self) -> list[Rate]:
        """The headline figures, of those that this run has."""
        different, equivalent = self.pairs("different"), self.pairs("equivalent")
        plain, captures = self._recoveries(captured=False), self._recoveries(captured=True)
        rates = [
            Rate("false accepts, of accepted pairs", self.total("false-accept"), self.pairs(verdict="equivalent")),
            Rate("false accepts, of different pairs", self.total("false-accept"), different),
            Rate("refuted, of different pairs", self.pairs("different", "different"), different),
            Rate("false refutations, of equivalent pairs", self.total("false-refutation"), equivalent),
            Rate("certified, of equivalent pairs", self.pairs("equivalent", "equivalent"), equivalent),
            Rate("wrong recoveries, of round trips", plain["wrong-recovery"], plain.total()),
            Rate("certified, of round trips", plain["certified"], plain.total()),
            Rate("wrong recoveries, of captures", captures["wrong-recovery"], captures.total()),
            Rate("recovered, of captures", _recovered(captures), captures.total()),
            Rate(
                "changed behaviour",
                self.total("changed-behaviour"),
                sum(counts.total() for name, counts in self.outcomes.items() if name.startswith("keeps_behaviour")),
            ),
        ]
        return [rate for rate in rates if rate.total >= max(1, rate.hits)]

    def close(self, seconds: float, missing_shards: int) -> None:
        self.seconds, self.complete = seconds, not missing_shards
        if crashes := self.total("crash"):
            self.problems.append(f"The subject crashed on {crashes} of the cases.")
        if faults := self.total(HARNESS_FAULT):
            self.problems.append(f"vid2prog itself failed on {faults} of the cases. That is no fault of the subject.")
        self.problems += self.result.faults
        if not self.passed:
            return
        if missing_shards:
            self.problems.append(f"{missing_shards} shards gave no result, so the run is incomplete.")
        elif not self.outcomes:
            self.problems.append(NOTHING_JUDGED)
        for name, counts in self.outcomes.items():
            large = Counter({key[0]: n for key, n in self._counts("large").get(name, {}).items()})
            self.problems += too_few_judged(properties()[name], counts, large)
        if not self.settings.replay:
            self.problems += empty_matches(self.result.counts)
        recovered, floor = _recovered(self._recoveries(captured=False)), self.settings.min_recovered
        # By the interval's upper end, so that an unlucky seed does not fail a good recoverer.
        if self.round_trips and 100 * wilson(recovered, self.round_trips)[1] < floor - 1e-9:
            self.problems.append(f"Recovered {describe_rate(recovered, self.round_trips)}, which is below {floor:g}%.")


def _recovered(outcomes: Counter[str]) -> int:
    return sum(outcomes[outcome] for outcome in RECOVERED)


def is_failure(outcome: str) -> bool:
    return outcome in HEADLINES
