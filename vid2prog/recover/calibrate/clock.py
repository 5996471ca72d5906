"""Finds the times of the steps at which a program does what a live recording shows.

Scratch's waits and glides go by the wall clock, and a browser runs each step a little early or late. No step may be
further than CLOCK_PLAY from its time, and all sprites share the one clock.
"""

import copy
import itertools
from collections import deque
from collections.abc import Iterator, Sequence

import numpy as np

from vid2prog.deadline import Deadline
from vid2prog.program.model import Project
from vid2prog.program.values import round_half_up
from vid2prog.recover.calibrate import thresholds
from vid2prog.recover.calibrate.moves import still_runs
from vid2prog.recover.motifs.wall_clock import CLOCK_PLAY, WallClock
from vid2prog.recover.readings import difference, readings
from vid2prog.recover.track.observation import Observation, Sighting
from vid2prog.refute.video import Timing
from vid2prog.runtime.run import Run
from vid2prog.runtime.trace import Frame, SpriteState
from vid2prog.runtime.world import World

# What a sprite that is missing, or has the wrong look, counts for beside a pixel.
_WRONG = 20.0
_NUDGES = sorted(range(-CLOCK_PLAY, CLOCK_PLAY + 1), key=abs)[1:]
_COARSE_NUDGES = [nudge for nudge in _NUDGES if abs(nudge) in (2, 6, 12, 18, CLOCK_PLAY)]


def fit_clock(
    project: Project, observation: Observation, clock: WallClock, deadline: Deadline, *, is_even: bool = False
) -> tuple[list[int], list[int]]:
    """The milliseconds of each frame, and the frames that still differ. After a few of those, all the rest do.

    If it `is_even`, no step is moved.
    """
    usual = clock.times(np.arange(observation.frames[-1] + 1)).tolist()
    times, misses = list(usual), list[int]()
    run = Timing(clock=times).start(project, World())
    next(run)
    # The run before each of the last frames, and what each of those left unexplained.
    saved: deque[Run] = deque(maxlen=thresholds.LONGEST_DELAY + 1)
    errors = {0: 0.0}
    for frame in range(1, len(times)):
        deadline.check()
        if not is_even:
            saved.append(_copy(run))
        errors[frame] = _error(next(run), observation, frame)
        for changed, nudge in _nudges(frame, len(saved)) if errors[frame] and not is_even else ():
            time, old = usual[changed] + nudge, times[changed]
            if not times[changed - 1] < time < (times[changed + 1] if changed < frame else np.inf):
                continue
            times[changed] = time
            trial, states, found = _copy(saved[changed - frame - 1]), [], {}
            for number in range(changed, frame + 1):
                states.append(_copy(trial) if number > changed else saved[changed - frame - 1])
                found[number] = _error(next(trial), observation, number)
            if found[frame] < errors[frame] and all(error <= errors[number] for number, error in found.items()):
                run, errors = trial, errors | found
                for back, state in enumerate(reversed(states), 1):
                    saved[-back] = state
                if not errors[frame]:
                    break
            else:
                times[changed] = old
        misses += [frame] * bool(errors[frame])
        if len(misses) > thresholds.MOST_MISSES + thresholds.MISSED_SHARE * len(times):
            return times, [*misses, *range(frame + 1, len(times))]
    return times, misses


def doubles_among(misses: Sequence[int], observation: Observation) -> dict[int, int]:
    """The missed frames whose picture is that of a matched neighbour, each with that neighbour.

    Beside a change between two still stretches, no motion tells that a picture is stale or late. Only a program does.
    """
    pairs = (pair for run in still_runs(observation) for pair in itertools.pairwise(run) if pair[1] - pair[0] == 1)
    return {one: other for pair in pairs for one, other in (pair, pair[::-1]) if one in misses and other not in misses}


def _nudges(frame: int, depth: int) -> Iterator[tuple[int, int]]:
    """A glide shows its time to the millisecond, and a wait only on which side of its end a step fell."""
    yield from ((frame, nudge) for nudge in _NUDGES)
    yield from ((frame - back, nudge) for nudge in _COARSE_NUDGES for back in range(1, depth))


def _copy(run: Run) -> Run:
    """The copy shares what a run never changes."""
    machine = run.machine
    roles = [actor.role for actor in (machine.stage, *machine.sprites.values())]
    shared = [machine.project, machine.compiler, machine.meter, *roles, *(s for role in roles for s in role.scripts)]
    return copy.deepcopy(run, {id(part): part for part in shared})


def _error(shown: Frame, observation: Observation, frame: int) -> float:
    if frame not in observation.backdrops:
        return 0.0
    error = _WRONG * (shown.backdrop != observation.backdrops[frame])
    if tint := observation.tints.get(frame):
        error += _effect_error(tint, shown.effects)
    for name in {track.name for track in observation.tracks}:
        tracks = observation.tracks_of(name)
        seen = [track.sightings[frame] for track in tracks if frame in track.sightings]
        states = [state for state in shown.sprites if state.name == name and state.visible and state.effects[-1] < 100]
        error += sum(min((_pose_error(each, state) for state in states), default=_WRONG) for each in seen if each.clean)
        # Clones may lie on one another.
        places = {(round(state.x), round(state.y)) for state in states}
        error += _WRONG * (len(places) > len(seen) + sum(frame in track.unsure for track in tracks))
    return error


def _pose_error(seen: Sighting, state: SpriteState) -> float:
    drawn = state._replace(x=round_half_up(state.x), y=round_half_up(state.y))
    gaps = (max(abs(each.gap) - each.slack, 0) for each in readings(seen, drawn) if each.field != "ghost")
    return sum(gaps) + _effect_error(seen, state.effects) + _WRONG * (seen.bubble != state.bubble)


def _effect_error(seen: Sighting, effects: tuple[float, ...]) -> float:
    expected = {"color": effects[0], "brightness": effects[-2], "ghost": effects[-1]}
    gaps = ((abs(difference(name, getattr(seen.pose, name), value)), name) for name, value in expected.items())
    return sum(max(gap - seen.doubt.spread[name], 0) for gap, name in gaps)
