"""Attacks one rule of a subject, from a case that shows it, in three ways that take turns."""

import random
from collections.abc import Callable, Iterator
from itertools import cycle, islice

from vid2prog.program.model import Project
from vid2prog_strategies.labelling.comparison import unseen_between
from vid2prog_strategies.scenes.from_pair import scene_of
from vid2prog_strategies.search.answers import Answer, Asking
from vid2prog_strategies.search.attack import Attack
from vid2prog_strategies.search.corpus import Corpus
from vid2prog_strategies.variation.observers import observers
from vid2prog_strategies.variation.sweep import sweep
from vid2prog_strategies.variation.varying import Sides, changed_alike

Ask = Callable[[Sides], Asking[Answer]]
# Each makes the case larger, and so its sweep longer.
_MOST_OBSERVERS = 11
# A case that takes a new branch is swept too, so that two conditions come together.
_SHARE_OF_LATER_SWEEPS = 0.3


class Siege:
    """`vary` takes a few steps from a case."""

    def __init__(
        self, case: Sides, pair: tuple[Project, Project], chance: random.Random, vary: Callable[[Sides], Sides]
    ) -> None:
        self.tries, self._case, self._chance, self._vary = 0, case, chance, vary
        self._rule = Answer(pair).rule
        self._corpus = Corpus(chance)
        self._corpus.add_root(case)
        self._sweeps = [sweep(case, chance)]
        self._later_sweeps: list[Iterator[Sides]] = []
        scene = scene_of(*pair)
        self._attack = scene and Attack(scene, unseen_between(*pair), chance)
        self._ways = cycle((self._in_a_context, self._swept, self._varied, self._swept, self._varied))

    def once(self, ask: Ask) -> Asking[None]:
        self.tries += 1
        if self.tries == 1:
            yield from self._observed(ask)
        else:
            yield from next(self._ways)(ask)

    def _observed(self, ask: Ask) -> Asking[None]:
        """Adds each observer that the rule can bear."""
        case = self._case
        for change in islice(observers(case[0], self._chance), _MOST_OBSERVERS):
            if (yield from ask(watched := changed_alike(case, change))).rule & self._rule:
                case = watched
        self._corpus.add_root(case)
        self._sweeps.append(sweep(case, self._chance))

    def _in_a_context(self, ask: Ask) -> Asking[None]:
        scene = self._attack and self._attack.next_scene()
        if not (self._attack and scene):
            yield from self._varied(ask)
        elif pair := (yield from self._tried(ask, scene.projects[: len(self._case)])):
            self._attack.build_on(scene, unseen_between(*pair))

    def _swept(self, ask: Ask) -> Asking[None]:
        is_later = self._later_sweeps and self._chance.random() < _SHARE_OF_LATER_SWEEPS
        if case := next(self._chance.choice(self._later_sweeps if is_later else self._sweeps), None):
            yield from self._tried(ask, case)
        else:
            yield from self._varied(ask)

    def _varied(self, ask: Ask) -> Asking[None]:
        yield from self._tried(ask, self._vary(self._corpus.next_base()))

    def _tried(self, ask: Ask, case: Sides) -> Asking[tuple[Project, Project] | None]:
        answer = yield from ask(case)
        if answer.harmless:
            self._corpus.offer(case, answer.took_a_new_branch)
            if answer.took_a_new_branch:
                self._later_sweeps.append(sweep(case, self._chance))
        return answer.harmless
