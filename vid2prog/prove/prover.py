"""Tries the rules in turn, and makes the certificate."""

import hashlib
from typing import NamedTuple

from vid2prog.program.blocks import TABLE
from vid2prog.program.footprint import footprint
from vid2prog.program.model import Project, Target
from vid2prog.program.opening import why_outside
from vid2prog.program.saved import restored
from vid2prog.program.tree import blocks_of, definitions, message_named, walk
from vid2prog.program.writer import STAGE_DEFAULTS
from vid2prog.prove.calls import CALL, DEFINITION
from vid2prog.prove.cast_names import named_like
from vid2prog.prove.certificate import Certificate, Stuck
from vid2prog.prove.excerpt import excerpts
from vid2prog.prove.facts import BUBBLES, Facts
from vid2prog.prove.induction.explore import induct
from vid2prog.prove.inlining import PARAMETERS
from vid2prog.prove.merging import merged
from vid2prog.prove.naming import Match, match_forms
from vid2prog.prove.simplify import simplify, simplify_further
from vid2prog.prove.start_up import without_needless_start
from vid2prog.prove.textures import textured_sprites
from vid2prog.runtime.lens import Axis

_WORLD = "both run in scratch-vm 5.0.300 with its renderer, with a pass budget of at least 32"
_PLAYER = "both are played as on a project's page, without turbo mode, and are not stopped before their first frame"
_ONE_FLAG = "the green flag is clicked only once"
_WARP = "no custom block runs without screen refresh for long enough to be interrupted"
_PIXELS = "a block that reads pixels depends on the costumes and poses alone"
_BUBBLE_SIDE = "it does not matter on which side of its sprite a bubble stands"
_SOUNDS = "a sound that is waited for lasts its saved length, even if its own block starts it again meanwhile"
_MATHS = "the browser's sine, cosine and logarithm agree with this machine's"
_COUNTERS = "no counter passes 2^53"


class _Proof(NamedTuple):
    rule: str
    evidence: dict[str, str | int]
    assumed: tuple[str, ...] = ()
    renaming: tuple[tuple[str, str], ...] = ()


def prove(
    left: Project, right: Project, lens: str = "camera", restarts: bool = False, *, most_work: int | None = None
) -> Certificate | Stuck:
    """A certificate that the two look the same through the lens in every world, or the reason why there is none.

    `most_work` makes each attempt at an induction give up sooner.
    """
    if objection := why_outside(left, right):
        return Stuck(objection)
    is_one_file = left.file_digest and left.file_digest == right.file_digest
    try:
        proof = _Proof("identity", {}) if is_one_file else _proof(left, right, lens, restarts, most_work)
    except RecursionError:
        return Stuck("the blocks are nested too deeply")
    if isinstance(proof, Stuck):
        return proof
    return _certificate(left, right, lens, restarts, proof)


def identity(project: Project, lens: str, restarts: bool) -> Certificate:
    """For a file that Scratch opens. It runs like itself, whether or not we read it rightly."""
    return _certificate(project, project, lens, restarts, _Proof("identity", {}))


def _certificate(left: Project, right: Project, lens: str, restarts: bool, proof: _Proof) -> Certificate:
    assumptions = (_WORLD, _PLAYER, *[_ONE_FLAG] * (not restarts), *proof.assumed)
    evidence = tuple(proof.evidence.items())
    return Certificate(lens, restarts, (left, right), assumptions, proof.renaming, proof.rule, evidence)


def _proof(first: Project, second: Project, lens: str, restarts: bool, most_work: int | None) -> _Proof | Stuck:
    left, right = Facts(first, lens), Facts(second, lens)
    renamed, renaming = named_like(first, right)
    right = right.of(renamed) if renaming else right
    left.textured = right.textured = textured_sprites(left, right)
    if obstacle := _obstacle(left) or _obstacle(right):
        return Stuck(f"a project has {obstacle}")
    if _extensions(left) != _extensions(right):
        return Stuck("they load different extensions that are not modelled")
    proof = _by_a_rule(left, right, restarts, most_work)
    if isinstance(proof, Stuck):
        return proof
    return proof._replace(assumed=(*_assumptions(left, right), *proof.assumed), renaming=(*renaming, *proof.renaming))


def _by_a_rule(left: Facts, right: Facts, restarts: bool, most_work: int | None) -> _Proof | Stuck:
    if (edited := excerpts(left, right)) and (match := match_forms(*edited, are_excerpts=True)):
        return _by_form(match)
    first, second = simplify(left), simplify(right)
    if match := match_forms(first, second) or _match_merged(first, second):
        return _by_form(match)
    if not restarts and (match := _match_without_start(first, second)):
        return _by_form(match)
    relation = induct(first, second, restarts, most_work)
    if isinstance(relation, Stuck):
        return relation
    evidence: dict[str, str | int] = {"states": relation.states, "forgotten": relation.forgotten_cells}
    waits_for_sound = "sound_playuntildone" in first.all_opcodes | second.all_opcodes
    assumed = (_MATHS, *[_COUNTERS] * relation.assumes_small_counters, *[_SOUNDS] * waits_for_sound)
    return _Proof("induction over frames", evidence, assumed)


def _by_form(match: Match) -> _Proof:
    form = hashlib.sha256(match.form.encode(errors="surrogatepass")).hexdigest()
    return _Proof("canonical form", {"form": form}, renaming=match.renaming)


def _match_merged(left: Facts, right: Facts) -> Match | None:
    """A second try, since which scripts are neighbours depends on an order that may not matter."""
    joined = [merged(left), merged(right)]
    if joined == [left.project, right.project]:
        return None
    return match_forms(*map(left.of, joined))


def _match_without_start(left: Facts, right: Facts) -> Match | None:
    """Without one statement a variable may be a constant, which makes a further statement needless."""
    while (shorter := [without_needless_start(left), without_needless_start(right)]) != [left.project, right.project]:
        left, right = (simplify_further(left.of(project)) for project in shorter)
        if match := match_forms(left, right):
            return match
    return None


def _obstacle(facts: Facts) -> str | None:
    """Something rare, on which the arguments for the rules do not hold."""
    project = facts.project
    for name in filter(None, (message_named(block) for found in facts.blocks.values() for block in found)):
        # Scratch looks a computed message up in lower case, and then starts its hats in upper case.
        if name.lower().upper() != name.upper() or (facts.computes_messages and name.upper().lower() != name.lower()):
            return f"the message {name!r}, whose upper and lower case do not correspond"
    if facts.computes_messages and Axis.EVENTS in facts.sees:
        return "a computed message, which this lens sees only if some block names it"
    labels = [
        (owner, variable.label) for _, owner, name in facts.sensed if (variable := facts.target(owner).variable(name))
    ]
    if len(set(labels)) < len(labels):
        return "two variables with the name that an 'of' block reads"
    if any(_draws_again_by_name(t) for t in project.targets if "control_stop" in facts.opcodes[facts.owner(t)]):
        return "a call whose random argument Scratch may evaluate again, with the callee's parameters"
    return None


def _draws_again_by_name(target: Target) -> bool:
    """After `stop this script`, a parameter in a call's argument reads the callee's of that name, or 0."""
    scripts = definitions(target)
    stopping = {label for label, s in scripts.items() if any(b.option("STOP_OPTION") == "this script" for b in walk(s))}
    calls = (b for b in blocks_of(target) if b.opcode == CALL and b.option("PROCCODE") in stopping)
    draws = (block for call in calls for block in walk(call) if "random" in footprint(block).writes)
    return any(inner.opcode in PARAMETERS for block in draws for inner in walk(block))


def _extensions(facts: Facts) -> object:
    """An extension acts by being loaded, even for a loose block: video sensing turns the camera on."""
    project = facts.project
    opcodes = facts.all_opcodes | {monitor.reporter.opcode for monitor in project.monitors}
    unknown = {opcode.partition("_")[0] for opcode in opcodes - TABLE.keys()}
    if not unknown:
        return None
    stage = STAGE_DEFAULTS | restored(project.stage.extra)
    video = stage["videoState"], stage["videoTransparency"]
    return unknown, video, restored(project.extra).get("extensionURLs")


def _assumptions(left: Facts, right: Facts) -> list[str]:
    opcodes = left.all_opcodes | right.all_opcodes
    needed = {
        _WARP: any(hat.option("WARP") == "true" for facts in (left, right) for _, hat in facts.each(DEFINITION)),
        _PIXELS: any("pixels" in TABLE[opcode].reads for opcode in opcodes & TABLE.keys()),
        _BUBBLE_SIDE: not opcodes.isdisjoint(BUBBLES),
    }
    return [assumption for assumption, applies in needed.items() if applies]
