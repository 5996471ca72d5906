"""A checker never accepts a pair that a run tells apart. The search for one learns from the checker's answers."""

import zlib
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import lru_cache, partial
from typing import TypeAlias

from pytest_vid2prog.cases.generated import PairSource
from pytest_vid2prog.cases.memory import ACCEPTED, FAILED, Memory
from pytest_vid2prog.properties.definition import Judgement, Violation
from pytest_vid2prog.properties.searching import hunt_of_part, searching
from pytest_vid2prog.properties.soundness import OUTCOMES, judge_pair
from pytest_vid2prog.properties.witnesses import TOO_SLOW, witness_against
from pytest_vid2prog.subjects.calls import RefusedError, SubjectError
from pytest_vid2prog.subjects.checker import Checker, prover_alone
from pytest_vid2prog.subjects.harness import Harness
from vid2prog.program.model import Project
from vid2prog.refute.replay import Witness
from vid2prog.refute.search import search
from vid2prog_strategies.edits.catalogue import edits
from vid2prog_strategies.labelling.comparison import GivenUp, is_too_heavy, pair_of
from vid2prog_strategies.labelling.pair import Pair
from vid2prog_strategies.scenes.scene import Scene
from vid2prog_strategies.search.hunt import kind_of
from vid2prog_strategies.search.plan import PARTS, Effort, scenes_of_part, scenes_within
from vid2prog_strategies.search.recipes import scene_named

Judged: TypeAlias = Iterator[tuple[Pair, Judgement] | None]

# A call that starts a process costs at least ten times what all else does, so such a subject gets fewer probes.
_FOR_A_COMMAND = Effort(attacks=700)
_FOR_A_FUNCTION = Effort(attacks=700, under_the_flag=True, contexts=1, hosts=1)
_FOR_OUR_PROVER = Effort(attacks=120, behind_a_key=False, under_the_flag=True, sweeps_the_table=True)
# One pair in fifty would take nine tenths of the prover's time. Only those that part late are given all its work.
_QUICK_WORK = 1000
# `check` accepts nothing that the prover does not, so this hunt is only after faults in how it uses the prover.
_FOR_OUR_CHECK, _PARTS_FOR_OUR_CHECK = Effort(attacks=10, is_sample=True), 1
_QUICK_ATTACKS = 100
# Pairs that are known to differ, shared among the parts. They show how often the checker says so.
_LABELLED = PairSource("different", ("near-miss", "reordering", "rewrite"), swept=2 * PARTS)
_PARTS_IN_PROJECTS, _EDITS_IN_PROJECTS = 10, 20
# Spent on playing towards an accepted edit in a user's project: at most about a second.
_FRAMES_OF_PLAY = 2000
# For a program that is light in its first frames, and heavy later.
_MOST_SECONDS_OF_PLAY = 5.0
# In each part. Real Scratch takes about a second for each.
_MOST_REFERRALS = 3
_MOST_REMEMBERED, _ATTACKS_ON_REMEMBERED = 40, 200


class _Asker:
    """Puts a hunt's scenes to one checker, and runs those that it accepts."""

    def __init__(self, harness: Harness, name: str, number: int, is_for_our_prover: bool = False) -> None:
        self.hunt = hunt_of_part(harness, number)
        self._harness, self._name = harness, name
        self._checker = _prover(harness) if is_for_our_prover else harness.checker
        self._quick_checker = _prover(harness, _QUICK_WORK) if is_for_our_prover else harness.checker
        self._memory, self._referrals = Memory(harness), 0
        self._salt = f"{harness.settings.seed} {number}"

    def each(self, scenes: Iterable[Scene]) -> Judged:
        return map(self.asked, scenes)

    def asked(self, scene: Scene) -> tuple[Pair, Judgement]:
        # A checker may treat its two sides differently, so all the scenes of one edit stand the same way round.
        is_mirrored = bool(zlib.crc32(f"{self._salt} {scene.steps[0]}".encode()) & 256)
        pair = pair_of(scene).mirrored() if is_mirrored else pair_of(scene)
        try:
            return self._judged(scene, pair, is_mirrored)
        except RefusedError as error:
            return pair, Judgement("refused", detail=str(error))
        except SubjectError as error:
            return pair, Judgement.of(Violation(error.kind, pair, pair, str(error)))
        except Exception as error:
            return pair, Judgement.of(Violation.of_harness(pair, error))

    def _judged(self, scene: Scene, pair: Pair, is_mirrored: bool) -> tuple[Pair, Judgement]:
        checker = self._checker if scene.leads and not self.hunt.is_attacking else self._quick_checker
        verdict = checker(pair.left, pair.right)
        judgement, events = Judgement(OUTCOMES[verdict], verdict=verdict), ["attacks"] * self.hunt.is_attacking
        if verdict == "equivalent":
            pair, judgement = self._run(scene, pair, is_mirrored)
            if judgement.outcome == "not judged":
                return pair, judgement
            events += ["failures"] if judgement.violation else ["accepted"] * (not events)
            if scene.steps[0] in edits() and (judgement.violation or "accepted" in events):
                self._memory.keep(FAILED if judgement.violation else ACCEPTED, scene.recipe)
        return pair, replace(judgement, tallies=tuple(("edit", kind_of(scene.recipe), e) for e in events))

    def _run(self, scene: Scene, pair: Pair, is_mirrored: bool) -> tuple[Pair, Judgement]:
        comparison = self.hunt.accepted(scene)
        if isinstance(comparison, GivenUp):
            return pair, Judgement("not judged", verdict="equivalent", detail=TOO_SLOW)
        witness = comparison.witness
        if witness and not witness.approximate:
            pair = pair_of(scene, witness).mirrored() if is_mirrored else pair_of(scene, witness)
        elif found := self._further_witness(scene, pair, is_in_doubt=bool(witness)):
            pair = replace(pair, label="different", witness=found)
        if pair.witness:
            return pair, Judgement.of(Violation("false-accept", pair, pair), "equivalent")
        return pair, Judgement("accepted, in doubt" if witness else "accepted", verdict="equivalent")

    def _further_witness(self, scene: Scene, pair: Pair, is_in_doubt: bool) -> Witness | None:
        """Where only real Scratch can tell, and where a short run may not reach an edit in a whole program."""
        self._referrals += is_in_doubt
        if is_in_doubt:
            return witness_against(self._harness, pair.left, pair.right) if self._referrals <= _MOST_REFERRALS else None
        if scene.steps[0] in edits() or self.hunt.is_attacking:
            return None
        frames = _FRAMES_OF_PLAY if self._name == _IN_PROJECTS.name else 0
        found = search(pair.left, pair.right, most_worlds=2, play_frames=frames, seconds=_MOST_SECONDS_OF_PLAY)
        return found.witness


def _is_ours(harness: Harness) -> bool:
    return "checker" not in harness.specs


def _for_the_profile(harness: Harness, effort: Effort) -> Effort:
    is_quick = harness.settings.profile == "quick"
    return effort._replace(attacks=min(effort.attacks, _QUICK_ATTACKS), is_sample=True) if is_quick else effort


def _hunt(harness: Harness, numbers: range) -> Judged:
    subject = harness.checker.subject
    effort = _FOR_A_COMMAND if subject.starts_for_each_call else _FOR_A_FUNCTION
    effort = _for_the_profile(harness, _FOR_OUR_CHECK if _is_ours(harness) else effort)
    for number in numbers:
        asker = _Asker(harness, NO_FALSE_ACCEPT.name, number)
        yield from asker.each(scenes_of_part(asker.hunt, harness.settings.seed, number, effort))
        share = _LABELLED.swept // (_PARTS_FOR_OUR_CHECK if _is_ours(harness) else PARTS)
        labelled = range(number * share, (number + 1) * share)
        yield from NO_FALSE_ACCEPT.judged_each(harness, (_LABELLED.nth(harness, each) for each in labelled))


def _prover(harness: Harness, most_work: int | None = None) -> Checker:
    return Checker(lambda left, right: prover_alone(left, right, most_work), harness.settings.timeout)


def _hunt_the_prover(harness: Harness, numbers: range) -> Judged:
    for number in numbers:
        asker = _Asker(harness, _PROVER_ALONE.name, number, is_for_our_prover=True)
        yield from asker.each(
            scenes_of_part(asker.hunt, harness.settings.seed, number, _for_the_profile(harness, _FOR_OUR_PROVER))
        )


def _hunt_in_projects(harness: Harness, numbers: range) -> Judged:
    """A project that is too heavy to run is one case that is not judged, since no edit of it would be."""
    light, heavy = _by_weight(harness)
    if numbers.start == 0:
        yield from ((Pair(each, each), Judgement("not judged", detail=TOO_SLOW)) for each in heavy)
    for number in numbers if light else ():
        asker = _Asker(harness, _IN_PROJECTS.name, number)
        yield from asker.each(scenes_within(asker.hunt, light, _EDITS_IN_PROJECTS))


@lru_cache(1)
def _by_weight(harness: Harness) -> tuple[list[Project], list[Project]]:
    light, heavy = list[Project](), list[Project]()
    for project in harness.projects:
        (heavy if is_too_heavy(project) else light).append(project)
    return light, heavy


def _hunt_from_memory(harness: Harness, _: range) -> Judged:
    """An entry is forgotten before it is tried, and kept again if it still holds."""
    asker, memory = _Asker(harness, _REMEMBERED.name, -1, _is_ours(harness)), Memory(harness)
    for kind in (FAILED, ACCEPTED):
        recipes = memory.recipes(kind)
        for recipe in asker.hunt.chance.sample(recipes, min(len(recipes), _MOST_REMEMBERED)):
            memory.forget(kind, recipe)
            yield from asker.each(asker.hunt.probes(filter(None, [scene_named(recipe)])))
    yield from asker.each(asker.hunt.attacks(_ATTACKS_ON_REMEMBERED))


def _judge_ours_alone(harness: Harness, pair: Pair) -> Judgement:
    return judge_pair(harness, pair, _prover(harness) if _is_ours(harness) else None)


def _parts(count: int, applies: Callable[[Harness], object], harness: Harness) -> int:
    return harness.settings.scaled(count) if applies(harness) else 0


def _remembers(harness: Harness) -> int:
    """A run with a stated seed reads no memory, so that it can be repeated."""
    return int(not harness.settings.is_seed_given and any(map(Memory(harness).recipes, (FAILED, ACCEPTED))))


_REMEMBERED = searching(
    "no_false_accept_from_memory", "checker", 8, _remembers, _hunt_from_memory, _judge_ours_alone, open_ended=False
)
_PROVER_ALONE = searching(
    "no_false_accept_by_prover", "checker", 9, partial(_parts, PARTS, _is_ours), _hunt_the_prover, _judge_ours_alone
)
NO_FALSE_ACCEPT = searching(
    "no_false_accept",
    "checker",
    10,
    lambda harness: harness.settings.scaled(_PARTS_FOR_OUR_CHECK if _is_ours(harness) else PARTS),
    _hunt,
    judge_pair,
)
_IN_PROJECTS = searching(
    "no_false_accept_in_projects",
    "checker",
    11,
    partial(_parts, _PARTS_IN_PROJECTS, lambda harness: harness.settings.projects),
    _hunt_in_projects,
    judge_pair,
)
PROPERTIES = (_REMEMBERED, _PROVER_ALONE, NO_FALSE_ACCEPT, _IN_PROJECTS)
