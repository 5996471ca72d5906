"""Writes programs for what was observed, and holds each against the pixels until one is witnessed."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace

from vid2prog.deadline import Deadline
from vid2prog.program.model import Project
from vid2prog.recover.allowances import allowances
from vid2prog.recover.calibrate.calibration import calibrate
from vid2prog.recover.calibrate.clock import doubles_among, fit_clock
from vid2prog.recover.calibrate.counting import counted_rhythm
from vid2prog.recover.calibrate.dating import Dating
from vid2prog.recover.calibrate.phase import loosely_dated
from vid2prog.recover.manifest import Manifest
from vid2prog.recover.reasons import unread
from vid2prog.recover.result import Recovery, witnessed
from vid2prog.recover.track.observation import Observation
from vid2prog.recover.write.bubble_risk import unsteady_bubble
from vid2prog.recover.write.candidates import Candidates
from vid2prog.recover.write.stutters import without_stutters
from vid2prog.refute.video import Timing, first_divergence
from vid2prog.render.recording import Recording

_MOST_CANDIDATES = 12
_SECONDS_A_REPLAYED_FRAME = 0.01


def conclude(
    recording: Recording,
    manifest: Manifest,
    seen: Observation,
    deadline: Deadline,
    progress: Callable[[str, int, int | None], None] | None,
) -> Recovery:
    """`seen` is by picture. An answer that is not witnessed carries the best project that there is."""
    dating = calibrate(recording, seen, lambda option: Candidates(manifest, option, deadline).cost)
    observation = dating.applied(seen)
    candidates, last = Candidates(manifest, observation, deadline), observation.frames[-1]
    if seen.cut_short:
        return replace(unread(seen, manifest, recording), project=candidates.project())
    for name, reason in candidates.failures.items():
        return Recovery("abstained", candidates.project(), f"{name}: {reason}", (name,), (1, last))

    def on_frame(frame: int) -> None:
        deadline.extend(_SECONDS_A_REPLAYED_FRAME)
        deadline.check()
        if progress:
            progress("Replaying", frame, last)

    for _ in range(_MOST_CANDIDATES):
        project, timing = _best(candidates, observation, dating, deadline)
        divergence = first_divergence(project, recording, timing=timing, on_frame=on_frame)
        if divergence is None:
            steps = dating.steps()
            loose = {steps[picture] for picture in loosely_dated(seen, recording) if picture in steps}
            return _accepted(project, candidates, observation, manifest, recording, dating, timing, loose)
        if divergence.frame in observation.unexplained or not candidates.distrust(divergence.sprites):
            break
    assert divergence
    if divergence.frame in observation.unexplained:
        since = next(picture for picture, frames in dating.frames().items() if divergence.frame in frames)
        result = unread(seen, manifest, recording, since)
    else:
        result = Recovery("refuted", None, str(divergence), divergence.sprites, (divergence.frame, divergence.frame))
    return replace(result, project=project, divergence=divergence, picture=divergence.picture(), timing=timing)


def _best(
    candidates: Candidates, observation: Observation, dating: Dating, deadline: Deadline
) -> tuple[Project, Timing]:
    """By the wall clock, that is the simplest of those that some clock brings closest to what was seen."""
    if (clock := observation.wall_clock) is None:
        return candidates.project(), Timing(dating.frames())
    fewest = math.inf
    # To move a step for one late picture would move all the waits that follow it, so an even clock comes first.
    for project, is_even in ((each, flag) for each in candidates.live_projects(clock.period) for flag in (True, False)):
        times, misses = fit_clock(project, observation, clock, deadline, is_even=is_even)
        doubles = doubles_among(misses, observation)
        if len(misses) - len(doubles) < fewest:
            frames = {picture: [doubles.get(f, f) for f in shown] for picture, shown in dating.frames().items()}
            fewest, best = len(misses) - len(doubles), (project, Timing(frames, times))
        if not fewest:
            break
    return best


def _accepted(
    project: Project,
    candidates: Candidates,
    observation: Observation,
    manifest: Manifest,
    recording: Recording,
    dating: Dating,
    timing: Timing,
    loose: set[int],
) -> Recovery:
    """A replay that matches is still no answer if it rests on a guess."""
    last, allowed = observation.frames[-1], allowances(recording, dating, timing, observation)
    allowed += ["its backdrop and costumes were cut out of the recording"] * manifest.is_cut_out
    undated = candidates.undated(loose)
    guesses = [
        (name, change.frame, f"{name} changes at about frame {change.frame}, and the recording does not show just when")
        for name, change in undated
        if change.is_guess
    ]
    if observation.wall_clock:
        guesses += _wall_clock_guesses(project, candidates, timing, last)
    for name, frame, reason in (*guesses, *_unseen_causes(observation, manifest, recording)):
        return Recovery("abstained", project, reason, (name,), (frame, frame), timing=timing)
    for name in dict.fromkeys(name for name, _ in undated):
        own = [change for other, change in undated if other == name]
        frames = ", ".join(map(str, sorted({change.frame for change in own})))
        allowed.append(f"what {name} does in frame {frames} may be {max(c.play for c in own)} sooner or later")
    if not observation.wall_clock:
        project = without_stutters(project, candidates.roles, last) or project
    return replace(witnessed(project, last, allowed, timing), slips=dict(dating.slips))


def _wall_clock_guesses(
    project: Project, candidates: Candidates, timing: Timing, last_frame: int
) -> Iterator[tuple[str, int, str]]:
    """What the play of a wall clock leaves open, each with the target and the frame."""
    for name, frame in candidates.hiccups():
        yield name, frame, f"{name} falters in frame {frame}, which may be the program's doing or the browser's"
    for name, frame in candidates.unrolled_births():
        yield name, frame, f"the recording does not show how long {name} waits after its clone of frame {frame}"
    if rhythm := counted_rhythm(project, candidates.project(), timing, last_frame):
        name, frame = rhythm
        yield name, frame, f"{name} keeps so steady a rhythm that it may count frames as well as wait"


def _unseen_causes(observation: Observation, manifest: Manifest, recording: Recording) -> list[tuple[str, int, str]]:
    """Each with the target and the frame."""
    found = []
    if unsteady := unsteady_bubble(observation, manifest):
        name, frame = unsteady
        where = f"where Scratch hangs {name}'s bubble in frame {frame}"
        found.append((name, frame, f"{where} depends on blocks that no video shows"))
    for track in observation.tracks:
        name = track.name
        if track.has_unread_trail:
            found.append((name, track.first, f"a line that is too faint to read lies along {name}'s path"))
        if track.trail and not track.trail.is_measurable(recording.quality):
            found.append((name, track.first, f"the recording is too coarse to tell the colour of {name}'s pen"))
    return found
