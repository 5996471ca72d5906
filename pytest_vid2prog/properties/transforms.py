"""A transform's output behaves as its input does."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import chain

from pytest_vid2prog.cases.generated import PairSource, chooser
from pytest_vid2prog.properties.definition import Judgement, Property, Violation, judged_by
from pytest_vid2prog.properties.outputs import flaw_of, runs_exactly, unusable
from pytest_vid2prog.properties.searching import hunt_of_part, searching
from pytest_vid2prog.properties.witnesses import TOO_SLOW, search_against
from pytest_vid2prog.subjects.harness import Harness
from vid2prog.program.model import Project
from vid2prog.program.reader import loads
from vid2prog.program.tree import block_count
from vid2prog_strategies.edits.catalogue import edits
from vid2prog_strategies.files.editor import as_people_save
from vid2prog_strategies.labelling.pair import Pair
from vid2prog_strategies.projects.files import sb3_bytes
from vid2prog_strategies.projects.general import Bounds, general_program
from vid2prog_strategies.search.plan import PARTS, edits_of_part

DECLINED = "declined"
# The tally of a case whose output used up all the work that a run may take.
RAN_AWAY = ("output", "ran away")
_TEMPTATIONS = (
    "rewrite",
    *(f"near-miss/{kind}" for kind in ("delete", "delete-script", "duplicate", "duplicate-script", "place")),
    *(f"reordering/{kind}" for kind in ("statements/twice", "statements/alike", "scripts")),
)
# The larger side of a pair holds what an optimiser is tempted by, in a scene that shows the difference.
_TEMPTING = PairSource("transform", _TEMPTATIONS, swept=600)
_CASES = 900
# An output that takes too much work is the transform's fault only if the input takes at most this share of it.
_LIGHT_WORK = 0.02
# Of each three cases, one is a general program.
_GENERAL_EVERY = 3
# In each part of the search. A call that starts a process costs ten times what all else does.
_ATTACKS, _ATTACKS_ON_A_COMMAND = 200, 50


def _size(harness: Harness) -> int:
    return len(harness.settings.projects) + harness.settings.scaled(_CASES)


def _cases(harness: Harness, numbers: range) -> Iterator[Project | None]:
    """The user's own projects come first."""
    own = len(harness.projects)
    for number in numbers:
        if number < own:
            yield harness.projects[number]
        elif (place := number - own) % _GENERAL_EVERY == _GENERAL_EVERY - 1:
            choose = chooser(harness, "general", place)
            yield as_people_save(choose, general_program(choose, Bounds(pixels=False)))
        else:
            pair = _TEMPTING.nth(harness, place - place // _GENERAL_EVERY)
            yield max(pair.left, pair.right, key=block_count) if pair else None


def _judge(
    harness: Harness, program: Project, on_harmless_rewrite: Callable[[tuple[Project, Project]], object] | None = None
) -> Judgement:
    if (output := harness.transform(program)) is None:
        return declined(harness)
    judgement = judge_output(harness, program, output)
    if on_harmless_rewrite and judgement.outcome == "no difference found":
        on_harmless_rewrite((program, output))
    return judgement


def declined(harness: Harness) -> Judgement:
    return Judgement(DECLINED, detail=harness.transform.subject.last_ending or "it returned None")


def judge_output(harness: Harness, program: Project, output: Project) -> Judgement:
    # Only reading a file finds some oddities, and a tool that merely keeps one has done no wrong.
    if output.oddities and not program.oddities and (had := loads(sb3_bytes(program)).oddities):
        return Judgement("not judged", detail=f"it has {had[0]}")
    if (flaw := flaw_of(output, program)) is not None:
        return unusable(program, output, flaw)
    found = search_against(harness, program, output)
    if found.witness:
        shown = Pair(program, output, "different", found.witness)
        return Judgement.of(Violation("changed-behaviour", program, shown))
    if not found.obstacle:
        return Judgement("unchanged" if output == program else "no difference found")
    share = _LIGHT_WORK if found.obstacle == TOO_SLOW else 1.0
    if runs_exactly(program, share) and not runs_exactly(output):
        judgement = unusable(program, output, f"it cannot be run exactly, as its input can: {found.obstacle}")
        return replace(judgement, tallies=(RAN_AWAY,)) if found.obstacle == TOO_SLOW else judgement
    return Judgement("not judged", detail=found.obstacle)


def _hunt(harness: Harness, numbers: range) -> Iterator[tuple[Project, Judgement]]:
    """Offers the program of each edit, and puts those that the transform rewrites into contexts."""
    seed, is_quick = harness.settings.seed, harness.settings.profile == "quick"
    is_slow = harness.transform.subject.starts_for_each_call
    for number in numbers:
        hunt, offered = hunt_of_part(harness, number), set[Project]()
        names = [name for name in edits_of_part(seed, number, is_quick) if name.startswith(_TEMPTATIONS)]
        attacks = hunt.attacks(_ATTACKS_ON_A_COMMAND if is_slow or is_quick else _ATTACKS)
        for scene in chain(hunt.probes(edits()[name] for name in names), attacks):
            largest = max(map(block_count, scene.projects))
            for program in scene.projects:
                if block_count(program) == largest and program not in offered:
                    offered.add(program)
                    judge = partial(_judge, on_harmless_rewrite=partial(hunt.accepted, scene))
                    yield program, judged_by(judge, harness, program)


KEEPS_BEHAVIOUR = Property(
    "keeps_behaviour",
    "transform",
    60,
    _size,
    _cases,
    _judge,
    useful=("unchanged", "no difference found"),
    open_ended=True,
)
_UNDER_ATTACK = searching(
    "keeps_behaviour_under_attack", "transform", 59, lambda harness: harness.settings.scaled(PARTS), _hunt, _judge
)
PROPERTIES = (_UNDER_ATTACK, KEEPS_BEHAVIOUR)
