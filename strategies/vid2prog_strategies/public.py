"""The strategies themselves: each checks its arguments and wraps a builder."""

from collections.abc import Sequence

from hypothesis import reject
from hypothesis import strategies as st
from hypothesis.errors import InvalidArgument

from vid2prog.errors import UnusableInputError
from vid2prog.files import PathLike
from vid2prog.program.model import Project
from vid2prog.program.reader import load
from vid2prog.refute.clues import read_clues
from vid2prog.runtime.world import World
from vid2prog_strategies.catalogue import FAMILIES, any_pair, recipes_named
from vid2prog_strategies.choosing.by_hypothesis import built
from vid2prog_strategies.choosing.chooser import Chooser
from vid2prog_strategies.edits.catalogue import edits
from vid2prog_strategies.files.document import packed
from vid2prog_strategies.files.editor import as_saved
from vid2prog_strategies.files.pairs import FilePair, file_pairs, malformed_file
from vid2prog_strategies.labelling.comparison import pair_of
from vid2prog_strategies.labelling.pair import Pair
from vid2prog_strategies.projects.clips.motifs import MOTIFS
from vid2prog_strategies.projects.clips.recoverable import LANES, vocabulary_program
from vid2prog_strategies.projects.exhibits import exhibit_program
from vid2prog_strategies.projects.files import project_files
from vid2prog_strategies.projects.gated import gated_program
from vid2prog_strategies.projects.general import SPRITE_NAMES, Bounds, general_program
from vid2prog_strategies.projects.lived_in import lived_in
from vid2prog_strategies.projects.worlds import world_for
from vid2prog_strategies.search.recipes import chosen_scene


def _check_range(name: str, value: int, low: int, high: int | None = None) -> None:
    if type(value) is not int or value < low or (high is not None and value > high):
        allowed = f"at least {low}" if high is None else f"from {low} to {high}"
        raise InvalidArgument(f"{name}={value!r} should be a whole number, {allowed}")


def programs(
    *,
    min_sprites: int = 1,
    max_sprites: int = 3,
    max_scripts: int = 3,
    max_statements: int = 5,
    max_depth: int = 2,
    pixels: bool = True,
) -> st.SearchStrategy[Project]:
    """Programs over every modelled block, each in a place where the editor allows it.

    `max_scripts` is for each target, custom blocks aside; `max_statements` is for each script's outermost stack, and
    `max_depth` bounds nesting. With `pixels=False` no block reads pixels or waits for a speech server, and no
    sprite can be dragged.
    """
    _check_range("min_sprites", min_sprites, 0, len(SPRITE_NAMES))
    _check_range("max_sprites", max_sprites, min_sprites, len(SPRITE_NAMES))
    _check_range("max_scripts", max_scripts, 1)
    _check_range("max_statements", max_statements, 1)
    _check_range("max_depth", max_depth, 0)
    bounds = Bounds(min_sprites, max_sprites, max_scripts, max_statements, max_depth, pixels)
    return built(lambda choose: general_program(choose, bounds))


def worlds(*programs: Project, frames: int = 30, restarts: bool = False) -> st.SearchStrategy[World]:
    """Seeds, pass budgets that a certificate covers, and such input in frames 1 to `frames` as the programs listen for.

    `restarts` adds later clicks on the green flag.
    """
    _check_range("frames", frames, 1)
    if stray := [program for program in programs if not isinstance(program, Project)]:
        raise InvalidArgument(f"worlds() takes projects, not {stray[0]!r}; for a strategy, use .flatmap(worlds)")
    clues = read_clues(*programs)
    return built(lambda choose: world_for(choose, clues, frames, restarts))


def recoverable_programs(
    *, motifs: Sequence[str] = tuple(MOTIFS), min_sprites: int = 1, max_sprites: int = 2
) -> st.SearchStrategy[Project]:
    """Programs in the recovery vocabulary, in several spellings. The first 60 frames show all of each one's rule."""
    _check_range("min_sprites", min_sprites, 1, len(LANES))
    _check_range("max_sprites", max_sprites, min_sprites, len(LANES))
    if not motifs or set(motifs) - MOTIFS.keys():
        raise InvalidArgument(f"motifs={motifs!r} should be one or more of {', '.join(MOTIFS)}")
    chosen = tuple(motifs)
    return built(lambda choose: vocabulary_program(choose, chosen, min_sprites, max_sprites))


def gated_programs(*, max_sprites: int = 2, max_gates: int = 3) -> st.SearchStrategy[Project]:
    """Programs that answer keys, clicks, the mouse button or the pointer, some on top of passive motion."""
    _check_range("max_sprites", max_sprites, 1, 2)
    _check_range("max_gates", max_gates, 1)
    return built(lambda choose: gated_program(choose, max_sprites, max_gates))


def saved_programs(*paths: PathLike) -> st.SearchStrategy[Project]:
    """The projects in these .sb3 files, and in those under these folders. All are read at once."""
    try:
        return st.sampled_from([load(path) for path in project_files(paths)])
    except UnusableInputError as error:
        raise InvalidArgument(str(error)) from error


def _check_programs(of: object) -> None:
    if not isinstance(of, st.SearchStrategy | None):
        raise InvalidArgument(f"of={of!r} should be a strategy for programs; for one project, use st.just(project)")


def sb3_files(*, of: st.SearchStrategy[Project] | None = None, malformed: bool = False) -> st.SearchStrategy[bytes]:
    """The bytes of .sb3 files as the editor saves them, with its ids, comments, loose blocks and people's names.

    `of` gives the programs. With `malformed`, each has one change of structure or of a name that no editor makes, and
    Scratch may not open it.
    """
    _check_programs(of)

    def saved(choose: Chooser, program: Project) -> bytes:
        document = as_saved(choose, program)
        return malformed_file(choose, document) or reject() if malformed else packed(document)

    source = built(exhibit_program) | programs().flatmap(lambda p: built(lambda choose: lived_in(choose, p)))
    return (source if of is None else of).flatmap(lambda program: built(lambda choose: saved(choose, program)))


def sb3_pairs(*, of: st.SearchStrategy[Project] | None = None, malformed: bool = False) -> st.SearchStrategy[FilePair]:
    """A file against its copy with one edit or odd name, or an odd file against its copy with one edit.

    With `malformed`, the odd change may also be one of structure, which no editor makes.
    """
    _check_programs(of)

    def made_from(program: Project) -> st.SearchStrategy[FilePair]:
        return built(lambda choose: next(file_pairs(choose, program, 1, malformed=malformed), None) or reject())

    return (built(exhibit_program) if of is None else of).flatmap(made_from)


def pairs(
    *, families: Sequence[str] = FAMILIES, of: st.SearchStrategy[Project] | None = None
) -> st.SearchStrategy[Pair]:
    """Labelled pairs. A family is one of FAMILIES, or a part of one such as "rewrite/merge".

    With `of`, each pair is made from one of those programs, by an edit in place or by a scene played inside it.
    """
    groups = [[r for r in recipes_named(family) if of is None or r.within] for family in families]
    if isinstance(families, str) or not groups or not all(groups):
        raise InvalidArgument(f"families={families!r} should list some of {', '.join(FAMILIES)}, or parts of them")
    _check_programs(of)

    def made_from(host: Project | None) -> st.SearchStrategy[Pair]:
        return built(lambda choose: any_pair(choose, choose.pick(groups), host) or reject())

    return made_from(None) if of is None else of.flatmap(made_from)


def edits_in_context(*, families: Sequence[str] = FAMILIES[:3], max_contexts: int = 3) -> st.SearchStrategy[Pair]:
    """The pairs among which the gate searches: one small edit, and up to `max_contexts` things that both sides share.

    They are unlabelled, since many are harmless and only one that a checker accepts is worth a run.
    """
    _check_range("max_contexts", max_contexts, 0)
    groups = [[r.name for r in recipes_named(family) if r.name in edits()] for family in families]
    if isinstance(families, str) or not groups or not all(groups):
        raise InvalidArgument(f"families={families!r} should list some of {', '.join(FAMILIES[:3])}, or parts of them")
    return built(lambda choose: pair_of(chosen_scene(choose, choose.pick(groups), max_contexts)))


def near_misses(*, of: st.SearchStrategy[Project] | None = None) -> st.SearchStrategy[Pair]:
    """One edit of any kind: to a block, a field, a number, the nesting, or the saved state."""
    return pairs(families=["near-miss"], of=of)


def reorderings(*, of: st.SearchStrategy[Project] | None = None) -> st.SearchStrategy[Pair]:
    """Conflicting statements, scripts or sprites in either order, and independent ones as controls."""
    controls = pairs(families=["equivalent/independent-writes", "equivalent/independent-scripts"], of=of)
    return pairs(families=["reordering"], of=of) | controls


def rewrites(*, of: st.SearchStrategy[Project] | None = None) -> st.SearchStrategy[Pair]:
    """What an optimiser or a canonicaliser would do, in a context that makes the difference show."""
    return pairs(families=["rewrite"], of=of)


def equivalent_variants(*, of: st.SearchStrategy[Project] | None = None) -> st.SearchStrategy[Pair]:
    """Dead code, unseen state, independent reorderings, renamings and refactorings."""
    return pairs(families=["equivalent"], of=of)
