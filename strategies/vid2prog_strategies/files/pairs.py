"""Two files that differ by one change, with a world in which to run them."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice

from vid2prog.program import blocks as b
from vid2prog.program.build import project, sprite
from vid2prog.program.model import Project
from vid2prog.runtime.world import World
from vid2prog_strategies.choosing.chooser import SIMPLEST, Chooser
from vid2prog_strategies.files.document import Change, Document, changed, packed
from vid2prog_strategies.files.editing import ordinary_edit
from vid2prog_strategies.files.editor import as_saved
from vid2prog_strategies.files.names import respelling
from vid2prog_strategies.files.structure import has_a_circle, restructuring
from vid2prog_strategies.projects.exhibits import exhibit_program
from vid2prog_strategies.projects.schedules import scheduling_program
from vid2prog_strategies.projects.worlds import BUSY_FRAMES, busy_world

# A few more than the player needs, for the last input to show.
FRAMES = BUSY_FRAMES + 4
_ATTEMPTS = 20
_SCHEDULING_EVERY = 6


@dataclass(frozen=True)
class Derivation:
    """One side is the document with the `shared` change, if there is one. The other has the `own` change too."""

    program: Project = field(repr=False)
    document: Document = field(repr=False)
    own: Change
    shared: Change | None = None
    is_mirrored: bool = False

    @property
    def changes(self) -> tuple[Change, ...]:
        return (self.own, self.shared) if self.shared else (self.own,)

    @property
    def recipe(self) -> str:
        own = f"on the {'left' if self.is_mirrored else 'right'}, {self.own.detail}"
        return f"on both sides, {self.shared.detail}; {own}" if self.shared else own


@dataclass(frozen=True, repr=False)
class FilePair:
    """The bytes of two .sb3 files, and a run in which they may part. It has no label: only Scratch can give one."""

    left: bytes
    right: bytes
    world: World = field(default_factory=World)
    frames: int = FRAMES
    # In words, how the files were made.
    recipe: str = "given"
    # False if the editor could not have saved one of them.
    is_savable: bool = True
    derivation: Derivation | None = field(default=None, compare=False)

    def __repr__(self) -> str:
        return f"<pair of files: {self.recipe}>"


def derived(derivation: Derivation, world: World, frames: int = FRAMES) -> FilePair | None:
    """None if the change comes to nothing, or links blocks in a circle."""
    document, changes = derivation.document, derivation.changes
    sides = [changed(document, *changes[1:]), changed(document, *changes)]
    is_savable = all(change.is_savable for change in changes)
    if not is_savable and any(map(has_a_circle, sides)):
        return None
    left, right = map(packed, reversed(sides) if derivation.is_mirrored else sides)
    return None if left == right else FilePair(left, right, world, frames, derivation.recipe, is_savable, derivation)


def odd_change(choose: Chooser, document: Document, malformed: bool) -> Change:
    """Unless it may be `malformed`, the file stays one that the editor could save."""
    if malformed:
        return choose.pick((respelling, restructuring))(choose, document)
    tries = (respelling(choose, document) for _ in range(_ATTEMPTS))
    return next((change for change in tries if change.is_savable), None) or ordinary_edit(choose, document)


def one_side_unopenable() -> FilePair:
    """A file of two blocks, and its copy without `meta`, which Scratch demands and no run depends on."""
    document = as_saved(SIMPLEST, project(sprite("Cat", [b.when_flag(), b.change_x(10)])))
    lacking = {key: value for key, value in document.items() if key != "meta"}
    return FilePair(packed(document), packed(lacking), recipe="on the right, `meta` is dropped", is_savable=False)


def malformed_file(choose: Chooser, document: Document) -> bytes | None:
    """With one change that the editor would not make. None if no attempt gave one."""
    for _ in range(_ATTEMPTS):
        change = odd_change(choose, document, malformed=True)
        result = changed(document, change)
        if not change.is_savable and packed(result) != packed(document) and not has_a_circle(result):
            return packed(result)
    return None


def _changes(choose: Chooser, document: Document, malformed: bool) -> tuple[Change, Change | None]:
    """The change of one side, and the one that both sides share."""
    match choose.pick(("odd", "odd", "odd", "odd", "odd", "odd, edited", "odd, edited", "edited", "twice odd")):
        case "odd":
            return odd_change(choose, document, malformed), None
        case "edited":
            return ordinary_edit(choose, document), None
        # A checker that misreads both sides alike may take an edit for dead or harmless.
        case "odd, edited":
            return ordinary_edit(choose, document), odd_change(choose, document, malformed)
    return odd_change(choose, document, malformed), odd_change(choose, document, malformed)


def file_pairs(
    choose: Chooser, program: Project, count: int, *, malformed: bool, only_edits: bool = False
) -> Iterator[FilePair]:
    """Up to `count` pairs from one file of the program, all in one world."""
    document, world = as_saved(choose, program), busy_world(choose, program)

    def attempt() -> FilePair | None:
        own, shared = (ordinary_edit(choose, document), None) if only_edits else _changes(choose, document, malformed)
        return derived(Derivation(program, document, own, shared, is_mirrored=choose.one_in(2)), world)

    return islice(filter(None, (attempt() for _ in range(count + _ATTEMPTS))), count)


def any_file_pairs(choose: Chooser, count: int, *, malformed: bool) -> Iterator[FilePair]:
    """Most are of exhibits. The rest are edits of a program in which the scheduler decides what is seen."""
    if choose.one_in(_SCHEDULING_EVERY):
        return file_pairs(
            choose, scheduling_program(choose, listens=False), count, malformed=malformed, only_edits=True
        )
    return file_pairs(choose, exhibit_program(choose), count, malformed=malformed)
