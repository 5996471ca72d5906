"""The witness allows a recording no more than its recorder explains."""

import itertools

import pytest
from PIL import Image

from vid2prog.deadline import Deadline
from vid2prog.program import blocks as b
from vid2prog.program.build import PACER, project, sprite
from vid2prog.recover.calibrate.counting import counted_rhythm
from vid2prog.recover.calibrate.dating import Dating
from vid2prog.recover.calibrate.thresholds import SAME_COST
from vid2prog.recover.manifest import Manifest
from vid2prog.recover.pipeline import recover
from vid2prog.recover.track.observation import perceive
from vid2prog.recover.write.candidates import Candidates
from vid2prog.refute.replay import replay
from vid2prog.refute.video import Timing
from vid2prog.render.capture import CAPTURES, Capture
from vid2prog.render.encode import write_timed
from vid2prog.render.engine import BuiltinEngine
from vid2prog.render.painter import Painter
from vid2prog.render.recording import Recording
from vid2prog.runtime.world import World

FLAG, START, T = b.when_flag(), b.go_to_xy(-40, 20), b.variable("t")
CLONE = b.create_clone("_myself_")
IDLE_PICTURES = 6


def hero(*script, **saved):
    return project(sprite("Hero", [FLAG, START, *script], x=-40, y=20, **saved))


def counter(every, *each_frame):
    """Changes costume every so many frames, whatever the clock says."""
    turn = b.if_(b.equals(b.mod(T, every), 0), b.next_costume())
    script = [FLAG, START, b.forever(b.change_variable("t", 1), *each_frame, turn)]
    return project(sprite("Hero", script, x=-40, y=20, variables={"t": 0}), stage=[PACER])


def spawner(*script):
    life = [b.when_cloned(), b.show(), b.forever(b.change_x(6))]
    return project(sprite("Hero", [FLAG, START, *script], life, size=50, visible=False))


def recovered(source, capture, frames, folder):
    return recover(capture.film(BuiltinEngine(), source, frames, folder), Manifest.of(source))


def recovered_live(source, steps, folder):
    """From a browser that steps every 33 ms. Each picture shows its entry of `steps`, or is lost if that is None."""
    run = Timing(clock=range(0, 10_000, 33)).start(source, World())
    pictures = list(map(Painter(source).paint, itertools.islice(run, len(steps) + 2)))
    shown = enumerate([0] * IDLE_PICTURES + list(steps))
    timed = [(33 * index + 6 * (index % 2), pictures[step]) for index, step in shown if step is not None]
    write_timed(folder / "clip.mkv", timed, 1000, 18)
    return recover(folder / "clip.mkv", Manifest.of(source))


def assert_plays_like(source, result, frames):
    assert result.outcome == "witnessed", result.reason
    assert replay(source, result.project, World(), frames) is None


def test_a_doubled_picture_does_not_loosen_the_waits(tmp_path):
    source = counter(5, b.change_x(-2))
    result = recovered(source, CAPTURES["stalled"], 30, tmp_path)
    assert_plays_like(source, result, 30)
    assert result.allowances == ("1 of the pictures were captured early or late",)


@pytest.mark.parametrize(
    "script",
    [[b.wait(0.2), b.hide()], [b.wait(0.2), b.go_to_xy(90, 0), b.forever(b.change_x(4))]],
    ids=["short", "before a jump"],
)
def test_a_wait_that_opens_a_desktop_recording_is_kept(script, tmp_path):
    source = hero(*script)
    assert_plays_like(source, recovered(source, CAPTURES["desktop"], 12, tmp_path), 12)


@pytest.mark.parametrize("form", ["large", "desktop"])
def test_a_soft_recording_neither_shrinks_nor_turns_a_sprite(form, tmp_path):
    source = hero(b.forever(b.change_x(7)), size=50)
    result = recovered(source, CAPTURES[form], 6, tmp_path)
    assert_plays_like(source, result, 6)
    assert "blurred" in result.reason


def test_each_step_of_a_fade_is_read_under_a_blur_that_is_a_little_off(tmp_path):
    source = hero(b.wait(0.1), b.repeat(5, b.change_effect("GHOST", 4)))
    recording = Recording(CAPTURES["large"].film(BuiltinEngine(), source, 8, tmp_path))
    recording.quality = recording.quality._replace(measured_blur=0.7)
    (track,) = perceive(recording, Manifest.of(source)).tracks
    assert track.values("ghost", range(3, 9)) == pytest.approx([0, 4, 8, 12, 16, 20], abs=1)


def test_a_coarse_recording_is_not_taken_for_a_blurred_one(tmp_path):
    assert recovered(hero(b.forever(b.change_x(7))), Capture(crf=35), 6, tmp_path).allowances == ()


@pytest.mark.parametrize("source", [counter(4), counter(5, b.change_x(1))], ids=["still", "moving"])
def test_live_turns_that_never_vary_are_not_taken_for_a_wait(source, tmp_path):
    result = recovered_live(source, range(1, 31), tmp_path)
    assert (result.outcome, "may count frames" in result.reason) == ("abstained", True)


@pytest.mark.parametrize(("steps", "is_doubted"), [([33], True), ([33] * 10 + [34], False)], ids=["even", "uneven"])
def test_turns_that_vary_show_a_wait(steps, is_doubted):
    waiting, counting = (hero(b.forever(b.next_costume(), b.wait(seconds))) for seconds in (0.1, 0.13))
    clock = list(itertools.accumulate(itertools.islice(itertools.cycle(steps), 60), initial=0))
    assert bool(counted_rhythm(waiting, counting, Timing(clock=clock), 60)) == is_doubted


def test_a_steady_wait_of_half_a_second_is_not_doubted():
    waiting, counting = (hero(b.forever(b.next_costume(), b.wait(seconds))) for seconds in (0.5, 0.53))
    assert counted_rhythm(waiting, counting, Timing(clock=range(0, 10_000, 33)), 200) is None


def test_the_flag_is_put_where_the_motion_starts_from_the_idle_place():
    source = hero(b.forever(b.change_x(4)))
    manifest, pictures = Manifest.of(source), list(BuiltinEngine().pictures(source, World(), 8))
    seen = perceive([pictures[0]] * 4 + pictures, manifest)
    costs = [Candidates(manifest, Dating(seen.frames, idle=idle).applied(seen), Deadline(60)).cost for idle in (3, 4)]
    assert costs[1] < costs[0] - SAME_COST


@pytest.mark.parametrize(
    ("delays", "spacing"),
    [
        ([300, 1800], 3),
        ([200, 1000], 3),
        ([500, 300, 500, 800], 3),
        ([200, 200, 200, 300], 3),
        ([200, 200, 200, 400], 6),
    ],
    ids=str,
)
def test_a_gif_whose_shortest_pictures_were_merged_too_loses_no_frame(delays, spacing, tmp_path):
    first, *rest = (Image.new("RGB", (480, 360), (40 * index,) * 3) for index in range(len(delays)))
    first.save(tmp_path / "clip.gif", save_all=True, append_images=rest, duration=delays)
    frames = [frame for frame, _ in Recording(tmp_path / "clip.gif")]
    assert frames == list(range(0, sum(delays) * 30 // 1000, spacing))


def test_a_late_first_picture_of_a_moving_sprite_does_not_become_a_pause(tmp_path):
    mover = [FLAG, START, b.forever(b.change_x(2))]
    source = project(sprite("Hero", mover, [FLAG, b.wait(0.3), b.show()], visible=False), stage=[PACER])
    result = recovered_live(source, [*range(1, 11), 12, *range(12, 25)], tmp_path)
    assert (result.outcome, "falters" in result.reason) == ("abstained", True)


def test_a_lost_picture_does_not_mix_up_a_row_of_clones():
    source = spawner(b.repeat(3, CLONE, b.wait(0.1)))
    pictures = list(BuiltinEngine().pictures(source, World(), 16))
    del pictures[14]
    tracks = perceive(pictures, Manifest.of(source)).tracks
    assert [track.sightings[15].pose.x - track.sightings[13].pose.x for track in tracks] == [18] * 3


def test_short_live_waits_between_like_clones_are_not_spelt_out(tmp_path):
    source = spawner(CLONE, b.wait(0.1), CLONE, b.wait(0.2), CLONE, b.wait(0.1), CLONE)
    result = recovered_live(source, range(1, 22), tmp_path)
    assert (result.outcome, "how long Hero waits" in result.reason) == ("abstained", True)


def test_a_bounce_does_not_hide_the_phase_of_an_odd_rate(tmp_path):
    source = hero(b.go_to_xy(-28, 7), b.point_in_direction(-115), b.forever(b.move(13), b.bounce()), size=130)
    assert_plays_like(source, recovered(source, CAPTURES["25-fps"], 22, tmp_path), 22)


def test_a_stutter_beside_a_loosely_dated_picture_is_a_guess():
    source = hero(b.repeat(6, b.change_x(5)), b.wait(0.01), b.repeat(6, b.change_x(8)))
    manifest = Manifest.of(source)
    candidates = Candidates(manifest, perceive(BuiltinEngine().pictures(source, World(), 16), manifest), Deadline(60))
    assert not candidates.undated(loose=set())
    assert any(change.is_guess for _, change in candidates.undated(loose={7}))
