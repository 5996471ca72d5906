"""Finds cases that show a rule of a subject, cuts each down, and attacks it."""

import random
from collections import deque
from collections.abc import Callable, Sequence

from vid2prog.program.blocks import TABLE
from vid2prog_strategies.choosing.chooser import SeededChooser
from vid2prog_strategies.search.answers import Answer, Asking
from vid2prog_strategies.search.corpus import Corpus, size_of
from vid2prog_strategies.search.siege import Siege
from vid2prog_strategies.variation.cuts import cuts
from vid2prog_strategies.variation.guesses import second_sides
from vid2prog_strategies.variation.observers import with_every_script_started
from vid2prog_strategies.variation.varying import Sides, changed_alike, small_program, varied

# Most faults are one step from an example, and a step that changes nothing by itself may open the way for the next.
_STEPS_AT_ONCE = (1, 1, 1, 2, 2, 3)
# How many rows one case favours.
_SWARM = (2, 6)
# Once a rule is known, one try in so many still looks for others.
_FINDING_EVERY = 3
# A checker that shows no branches has the second sides guessed for one new program in so many.
_GUESSED_BLINDLY = 4
# One rule can go by many names. With more sieges than this, each would get too few tries.
_MOST_SIEGES = 10
# An example of this many blocks is attacked as it is, since its author has made its effects show.
_SMALL_EXAMPLE = 20
_MOST_CUTS_TRIED = 200


class Exploration:
    """What it asks depends only on `chance` and on the answers. `opcodes` gives those that the subject's code names."""

    def __init__(self, chance: random.Random, opcodes: Callable[[], Sequence[str]], *, needs_pairs: bool) -> None:
        self._chance, self._choose, self._opcodes = chance, SeededChooser(chance), opcodes
        self._needs_pairs = needs_pairs
        self._sieges: list[Siege] = []
        # The parts of the rules that have a siege, and the cases that show others.
        self._besieged: set[str] = set()
        self._news: deque[tuple[Sides, Answer]] = deque()
        self._promising = Corpus(chance)
        self._guesses: deque[Sides] = deque()
        self._answers: dict[int, Answer] = {}
        self._sees_branches = False

    def from_examples(self, examples: Sequence[Sides], count: int) -> Asking[None]:
        """Each example, and then so many attacks on those that show a rule."""
        for example in examples:
            answer = yield from self._ask(example)
            if answer.harmless and size_of(example) > _SMALL_EXAMPLE:
                self._besiege(*(yield from self._cut(example, answer)))
            elif answer.harmless:
                self._besiege(example, answer)
        for _ in range(count if self._sieges else 0):
            yield from self._attack()

    def from_nothing(self, count: int) -> Asking[None]:
        while len(self._answers) < count:
            if self._news and len(self._sieges) < _MOST_SIEGES:
                case, answer = self._news.popleft()
                if not answer.rule <= self._besieged:
                    self._besiege(*(yield from self._cut(case, answer)))
            elif self._sieges and not self._choose.one_in(_FINDING_EVERY):
                yield from self._attack()
            else:
                yield from self._find()

    def _ask(self, case: Sides) -> Asking[Answer]:
        """A case is put to the subject once."""
        key = hash(case)
        if key in self._answers:
            return self._answers[key]
        answer = yield case
        self._answers[key] = answer._replace(took_a_new_branch=False)
        self._sees_branches |= answer.took_a_new_branch
        if not answer.rule <= self._besieged:
            self._news.append((case, answer))
        return answer

    def _cut(self, case: Sides, answer: Answer) -> Asking[tuple[Sides, Answer]]:
        """The least case that is found to show a part of the rule which has no siege, with all its scripts running."""
        wanted = answer.rule - self._besieged or answer.rule
        changes, place = list(cuts(case[0])), 0
        for _ in range(_MOST_CUTS_TRIED):
            if place >= len(changes):
                break
            smaller = changed_alike(case, changes[place])
            said = (yield from self._ask(smaller)) if smaller != case else Answer()
            if said.rule & wanted and said.rule <= answer.rule:
                case, answer, changes = smaller, said, list(cuts(smaller[0]))
            else:
                place += 1
        running = changed_alike(case, with_every_script_started)
        said = yield from self._ask(running)
        return (running, said) if said.rule & wanted else (case, answer)

    def _besiege(self, case: Sides, answer: Answer) -> None:
        assert answer.harmless
        self._besieged |= answer.rule
        self._sieges.append(Siege(case, answer.harmless, self._chance, self._varied))

    def _attack(self) -> Asking[None]:
        yield from min(self._sieges, key=lambda siege: siege.tries).once(self._ask)

    def _find(self) -> Asking[None]:
        if self._guesses and not self._choose.one_in(3):
            yield from self._ask(self._guesses.popleft())
            return
        if self._promising and self._choose.one_in(2):
            [program] = self._varied(self._promising.next_base())
        else:
            program = small_program(self._choose, self._swarm())
        # A checker that is asked about a program and itself shows which of its branches the program takes.
        answer = yield from self._ask((program, program) if self._needs_pairs else (program,))
        if answer.took_a_new_branch:
            self._promising.offer((program,), took_a_new_branch=True)
        is_worth_a_guess = answer.took_a_new_branch if self._sees_branches else self._choose.one_in(_GUESSED_BLINDLY)
        if self._needs_pairs and is_worth_a_guess:
            # The latest go first: the early ones only took the branches that every program takes.
            self._guesses.extendleft((program, other) for other in second_sides(program))

    def _swarm(self) -> list[str]:
        return self._chance.choices(self._opcodes() or list(TABLE), k=self._choose.between(*_SWARM))

    def _varied(self, case: Sides) -> Sides:
        favoured = self._swarm()
        for _ in range(self._choose.pick(_STEPS_AT_ONCE)):
            case = varied(self._choose, case, favoured)
        return case
