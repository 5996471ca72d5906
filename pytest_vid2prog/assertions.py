"""The built-in properties as assertions, for a user's own tests."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from pytest_vid2prog.findings.confirmation import settle
from pytest_vid2prog.findings.counterexample import Counterexample
from pytest_vid2prog.findings.kinds import error_class
from pytest_vid2prog.properties.definition import HARNESS_FAULT, UNJUDGED, Case, Judgement, Property, Violation
from pytest_vid2prog.properties.hunting import NO_FALSE_ACCEPT
from pytest_vid2prog.properties.round_trip import RECOVERED, captured, round_trip
from pytest_vid2prog.properties.runtimes import RUNS_LIKE_SCRATCH
from pytest_vid2prog.properties.transforms import DECLINED, KEEPS_BEHAVIOUR
from pytest_vid2prog.settings import Settings
from pytest_vid2prog.subjects.calls import Spec
from pytest_vid2prog.subjects.harness import Harness
from pytest_vid2prog.subjects.runtime import Play
from pytest_vid2prog.subjects.sanity import check_subject
from vid2prog.program.model import Project
from vid2prog.render.capture import CAPTURES
from vid2prog.runtime.world import World
from vid2prog_strategies.labelling.pair import Pair
from vid2prog_strategies.projects.clips.motifs import CLIP_FRAMES


def assert_no_false_accept(
    pair: Pair | Project, right: Project | None = None, /, *, checker: Spec | None = None, timeout: float = 60.0
) -> str:
    """Fails if the checker accepts a pair that a run tells apart, or refutes one that is labelled equivalent.

    Takes a `Pair`, or two projects. `checker` is a function or a SPEC, and ours by default. Returns its verdict.
    """
    __tracebackhide__ = True
    if isinstance(pair, Project) and isinstance(right, Project):
        pair = Pair(pair, right)
    elif not isinstance(pair, Pair) or right is not None:
        raise TypeError("assert_no_false_accept takes a Pair, or two projects")
    return _asserted(Harness(Settings(timeout=timeout), checker=checker), NO_FALSE_ACCEPT, pair).verdict or "unknown"


def assert_round_trip(
    program: Project,
    /,
    *,
    recoverer: Spec | None = None,
    frames: int = CLIP_FRAMES,
    h264: bool = False,
    capture: str | None = None,
    timeout: float = 60.0,
) -> str:
    """Renders the program, and fails unless the recoverer finds one that looks like the clip.

    `capture` is one of the forms of `--vid2prog-captures`, in place of a plain video.
    Returns "certified" (proved equivalent to the source), "witnessed" (the same for twice the clip) or "window-only".
    """
    __tracebackhide__ = True
    if capture is not None and (h264 or capture not in CAPTURES):
        raise ValueError(f"capture={capture!r} should be one of {', '.join(CAPTURES)}, and given without h264")
    _require(program, Project)
    harness = Harness(Settings(timeout=timeout), recoverer=recoverer)
    rule = captured(capture, frames) if capture else round_trip(h264, frames)
    judgement = _asserted(harness, rule, program)
    if judgement.outcome not in RECOVERED:
        _fail(harness, rule, Violation("not-recovered", program, None, judgement.detail or judgement.outcome))
    return judgement.outcome


def assert_keeps_behaviour(program: Project, /, *, transform: Spec, timeout: float = 60.0) -> bool:
    """Fails if a run tells the transform's output from the program.

    Returns False if the case was not judged, because the transform declined it or it takes too much work to run.
    """
    __tracebackhide__ = True
    _require(program, Project)
    judgement = _asserted(Harness(Settings(timeout=timeout), transform=transform), KEEPS_BEHAVIOUR, program)
    return judgement.outcome not in (*UNJUDGED, DECLINED)


def assert_runs_like_scratch(
    program: Project,
    world: World | None = None,
    /,
    *,
    runtime: Spec,
    frames: int = 30,
    lacks: Sequence[str] = (),
    timeout: float = 60.0,
) -> bool:
    """Fails if the runtime's trace of the program is not Scratch's. `lacks` is as in `--vid2prog-lacks`.

    Returns False if the case was not judged, because the runtime refused it or lacks something that it needs.
    """
    __tracebackhide__ = True
    _require(program, Project)
    if frames < 1:
        raise ValueError(f"frames={frames} should be 1 or more")
    harness = Harness(Settings(timeout=timeout, lacks=tuple(lacks)), runtime=runtime)
    return _asserted(harness, RUNS_LIKE_SCRATCH, Play(program, world or World(), frames)).outcome not in UNJUDGED


def _require(case: object, kind: type) -> None:
    if not isinstance(case, kind):
        raise TypeError(f"a project is needed, not {case!r:.80}; read a file with vid2prog.load")


def _asserted(harness: Harness, rule: Property[Any], case: Case) -> Judgement:
    __tracebackhide__ = True
    subject = getattr(harness, rule.role).subject
    judgement = rule.judged(harness, case)
    # A mistyped command, or one that dies as it starts, reads as a refusal or as "different".
    complains = judgement.verdict == "different" and subject.has_printed
    if complains or judgement.outcome in ("refused", HARNESS_FAULT):
        check_subject(harness, rule.role)
    if judgement.violation:
        _fail(harness, rule, judgement.violation)
    return judgement


def _fail(harness: Harness, rule: Property[Any], violation: Violation) -> None:
    __tracebackhide__ = True
    error = error_class(violation.kind)(Counterexample.of(violation, rule.name, rule.role, "").text())
    error.settle = partial(settle, harness, rule, violation)
    raise error
