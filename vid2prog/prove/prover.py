"""Tries the rules in turn, and makes the certificate."""

import hashlib

from vid2prog.program.blocks import TABLE
from vid2prog.program.footprint import footprint
from vid2prog.program.model import Project, Target
from vid2prog.program.saved import restored
from vid2prog.program.tree import blocks_of, definitions, message_named, walk
from vid2prog.prove.calls import CALL
from vid2prog.prove.certificate import Certificate, Stuck
from vid2prog.prove.facts import BUBBLES, Facts
from vid2prog.prove.induction.explore import induct
from vid2prog.prove.inlining import PARAMETERS
from vid2prog.prove.merging import merged
from vid2prog.prove.naming import Match, match_forms
from vid2prog.prove.simplify import simplify
from vid2prog.runtime.lens import Axis

_WORLD = "both run in scratch-vm 5.0.300 with its renderer, with a pass budget of at least 32"
_ONE_FLAG = "the green flag is clicked only once"
_WARP = "no custom block runs without screen refresh for long enough to be interrupted"
_PIXELS = "a block that reads pixels depends on the costumes and poses alone"
_BUBBLE_SIDE = "it does not matter on which side of its sprite a bubble stands"
_MATHS = "the browser's sine, cosine and logarithm agree with this machine's"
_COUNTERS = "no counter passes 2^53"


def prove(left: Project, right: Project, lens: str = "camera", restarts: bool = False) -> Certificate | Stuck:
    """A certificate that the two look the same through the lens in every world, or the reason why there is none."""

    def certify(
        rule: str, evidence: dict[str, str | int], assumed: list[str], renaming: tuple[tuple[str, str], ...] = ()
    ) -> Certificate:
        assumptions = (_WORLD, *[_ONE_FLAG] * (not restarts), *assumed)
        return Certificate(lens, restarts, (left, right), assumptions, renaming, rule, tuple(evidence.items()))

    if left.file_digest and left.file_digest == right.file_digest:
        return certify("identity", {}, [])
    if obstacle := _obstacle(left, lens) or _obstacle(right, lens):
        return Stuck(f"a project has {obstacle}")
    if _extensions(left) != _extensions(right):
        return Stuck("they load different extensions that are not modelled")
    try:
        first, second = simplify(left, lens), simplify(right, lens)
        assumed = _assumptions(left, right)
        if match := match_forms(first, second) or _match_merged(first, second):
            form = hashlib.sha256(match.form.encode(errors="surrogatepass")).hexdigest()
            return certify("canonical form", {"form": form}, assumed, match.renaming)
        relation = induct(first, second, restarts)
    except RecursionError:
        return Stuck("the blocks are nested too deeply")
    if isinstance(relation, Stuck):
        return relation
    assumed += [_MATHS, *[_COUNTERS] * relation.assumes_small_counters]
    return certify("induction over frames", {"states": relation.states, "forgotten": relation.forgotten_cells}, assumed)


def _match_merged(left: Facts, right: Facts) -> Match | None:
    """A second try, since which scripts are neighbours depends on an order that may not matter."""
    joined = [merged(left), merged(right)]
    if joined == [left.project, right.project]:
        return None
    return match_forms(*(Facts(project, left.lens) for project in joined))


def _obstacle(project: Project, lens: str) -> str | None:
    """Something rare, on which the arguments for the rules do not hold."""
    if project.oddities:
        return project.oddities[0]
    facts = Facts(project, lens)
    for name in filter(None, map(message_named, blocks_of(project))):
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
    if any(map(_draws_again_by_name, project.targets)):
        return "a call whose random argument Scratch may evaluate again, with the callee's parameters"
    if any(monitor.visible and monitor.reporter.opcode not in TABLE for monitor in project.monitors):
        return "a shown monitor that is not modelled"
    return None


def _draws_again_by_name(target: Target) -> bool:
    """After `stop this script`, a parameter in a call's argument reads the callee's of that name, or 0."""
    scripts = definitions(target)
    stopping = {label for label, s in scripts.items() if any(b.option("STOP_OPTION") == "this script" for b in walk(s))}
    calls = (b for b in blocks_of(target) if b.opcode == CALL and b.option("PROCCODE") in stopping)
    draws = (block for call in calls for block in walk(call) if "random" in footprint(block).writes)
    return any(inner.opcode in PARAMETERS for block in draws for inner in walk(block))


def _extensions(project: Project) -> object:
    """An extension acts by being loaded, even for a loose block: video sensing turns the camera on."""
    unknown = {block.opcode.partition("_")[0] for block in blocks_of(project) if block.opcode not in TABLE}
    if not unknown:
        return None
    video = [restored(project.stage.extra).get(key) for key in ("videoState", "videoTransparency")]
    return unknown, video, restored(project.extra).get("extensionURLs")


def _assumptions(*projects: Project) -> list[str]:
    found = [block for project in projects for block in blocks_of(project)]
    needed = {
        _WARP: any(block.option("WARP") == "true" for block in found),
        _PIXELS: any("pixels" in footprint(block).reads for block in found),
        _BUBBLE_SIDE: any(block.opcode in BUBBLES for block in found),
    }
    return [assumption for assumption, applies in needed.items() if applies]
