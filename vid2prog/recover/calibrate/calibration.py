"""Dates the pictures of a recording from its timestamps and its motion together."""

import itertools
from collections.abc import Callable
from dataclasses import replace

from vid2prog.recover.calibrate import thresholds
from vid2prog.recover.calibrate.dating import Dating
from vid2prog.recover.calibrate.flag import idle_frames
from vid2prog.recover.calibrate.live import dated_live
from vid2prog.recover.calibrate.moves import still_runs
from vid2prog.recover.calibrate.slips import find_slips
from vid2prog.recover.calibrate.spans import lone_skips, measured_spans
from vid2prog.recover.track.observation import Observation
from vid2prog.render.recording import Recording
from vid2prog.render.recording.thresholds import LIVE_STEP


def calibrate(recording: Recording, observation: Observation, cost: Callable[[Observation], float]) -> Dating:
    """`cost` is that of the shortest program for an observation. It decides what the pictures leave open.

    A recording that shows no sign of a recorder's fault is taken as it is, to the frame.
    """
    dating = Dating(observation.frames)
    if not recording.path:
        return dating

    def cost_of(option: Dating) -> float:
        return cost(option.applied(observation))

    if recording.is_live:
        dating = dated_live(observation, recording.moments, recording.step_milliseconds)
    elif recording.is_counted:
        dating = replace(dating, slips=find_slips(observation))
        dating = replace(dating, spans=dict(measured_spans(observation, dating.timely)))
    else:
        dating = replace(dating, slips=find_slips(observation))
        dating = replace(dating, spans=lone_skips(observation, dating.timely) if recording.is_desktop else {})
        if dating.spans:
            dating = replace(dating, period=LIVE_STEP)
        elif dating.slips:
            # A late picture is the recorder's fault, and says nothing of the clock that Scratch ran by.
            live = replace(dating, period=LIVE_STEP)
            dating = live if cost_of(live) < cost_of(dating) - thresholds.WALL_CLOCK_SAVING else dating
        elif _lacks_still_pictures(observation) and not recording.off_beat:
            held = replace(dating, holds=True)
            dating = held if cost_of(held) <= cost_of(dating) + thresholds.HOLD_CREDIT else dating

    def from_the_flag(option: Dating) -> Dating:
        if recording.has_start or not option.period:
            return option
        whole = replace(option, idle=0)
        return replace(option, idle=idle_frames(whole.applied(observation), lambda n: cost_of(replace(whole, idle=n))))

    def simpler(first: Dating, second: Dating) -> Dating:
        second = from_the_flag(second)
        return second if cost_of(second) < cost_of(first) - thresholds.SAME_COST else first

    dating = from_the_flag(dating)
    if recording.is_live:
        for picture, span in _doubted_spans(dating, observation)[: thresholds.MOST_DOUBTED_SPANS]:
            dating = simpler(dating, replace(dating, spans={**dating.spans, picture: span}))
        if (other := replace(dating, stalls=False)).wall_clock() != dating.wall_clock():
            dating = simpler(dating, other)
    return dating


def _doubted_spans(dating: Dating, observation: Observation) -> list[tuple[int, int]]:
    """Pictures after the flag, each with another span that it may have.

    A gap just before a stop is doubted, since it makes the stop look gentle. So is a span against the timestamps.
    """
    stops = [run[0] for run in still_runs(observation) if len(run) > thresholds.LONGEST_STALL]
    stamped = {
        picture: picture - before for before, picture in itertools.pairwise(dating.timely) if picture > dating.idle
    }
    gentle = [(p, 1) for p in stamped if dating.spans[p] > 1 and any(0 <= stop - p <= 2 for stop in stops)]
    return list(dict.fromkeys([*gentle, *(pair for pair in stamped.items() if dating.spans[pair[0]] != pair[1])]))


def _lacks_still_pictures(observation: Observation) -> bool:
    """Whether the recorder may have left out the pictures that were like the one before, as many do."""
    frames = observation.frames
    gaps = {after - before for before, after in itertools.pairwise([0, *frames])}
    return len(gaps) > 1 and len(still_runs(observation)) == len(frames)
