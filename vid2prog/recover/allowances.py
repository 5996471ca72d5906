"""Says, in words, what the witness allowed a recording."""

import itertools

from vid2prog.recover.calibrate.dating import Dating
from vid2prog.recover.calibrate.flag import still_opening
from vid2prog.recover.motifs.wall_clock import CLOCK_PLAY
from vid2prog.recover.track.observation import Observation
from vid2prog.refute.video import Timing
from vid2prog.render.recording import Recording


def picture_allowances(recording: Recording) -> list[str]:
    """Those that hold however the pictures are dated."""
    said = [
        (recording.coding != recording.stated_coding, f"its colours were read as {recording.coding}"),
        (recording.quality.measured_blur, f"its pictures are blurred by {recording.quality.blur} of a pixel"),
        (recording.is_counted and not recording.is_live, "each picture was taken for one frame"),
        (recording.pointer, f"a mouse pointer hid what was under it in {len(recording.pointer)} pictures"),
        (recording.is_framed, "the stage's outermost pixels were not compared"),
    ]
    return [words for applies, words in said if applies]


def allowances(recording: Recording, dating: Dating, timing: Timing, observation: Observation) -> list[str]:
    """Empty for a clean recording. `observation` is by frame."""
    steps, timely = dating.steps(), dating.timely
    spans = [steps[after] - steps[before] - (after - before) for before, after in itertools.pairwise(timely)]
    opening = still_opening(observation) if (dating.period or recording.is_desktop) and not recording.has_start else 0
    redated = (p for p, frames in dating.frames().items() if list(frames) != list(timing.frames_of(p)))
    slips = {*dating.slips, *redated}
    said = [
        (dating.period, f"Scratch ran by the wall clock: a step may be {CLOCK_PLAY} ms off, and a wait one frame"),
        (slips, f"{len(slips)} of the pictures were captured early or late"),
        (any(spans), f"{sum(map(bool, spans))} of the pictures were dated by their motion, against their timestamps"),
        (dating.holds, "each picture was taken to stay up until the next"),
        (dating.idle, f"the first {dating.idle} frames were taken for idle time before the flag"),
        (opening > 3, f"the first {opening} frames are still, and may be idle time, which --start cuts off"),
        (observation.has_monitors, "monitors hid what was under them"),
    ]
    return picture_allowances(recording) + [words for applies, words in said if applies]
