import base64
from dataclasses import replace

import av
import cv2
import numpy as np
import pytest

from vid2prog import World, project, render_video, sprite
from vid2prog import blocks as b
from vid2prog.program.art import svg_costume
from vid2prog.refute.pictures import stray_pixels
from vid2prog.render.engine import BuiltinEngine
from vid2prog.render.textures import texture

SQUARE = svg_costume("square", 20, 20, '<rect width="20" height="20" fill="#f00"/>')
WHITE, RED = [255, 255, 255], [255, 0, 0]


def picture(program, engine=None):
    return list((engine or BuiltinEngine()).pictures(program, World(), 1))[1]


def after(*blocks, **state):
    return project(sprite("A", [b.when_flag(), *blocks], **state))


def test_a_sprite_is_drawn_at_its_rounded_position():
    rows, columns = np.nonzero(picture(after(b.go_to_xy(10.5, 20.4), costumes=[SQUARE]))[..., 1] == 0)
    assert (columns.min(), columns.max(), rows.min(), rows.max()) == (241, 260, 150, 169)


def test_the_front_sprite_covers_the_back_one_unless_it_is_a_ghost():
    blue = replace(SQUARE, data=SQUARE.data.replace(b"#f00", b"#00f"))
    front = sprite("B", [b.when_flag(), b.set_effect("GHOST", 50)], costumes=[blue])
    saved, ghostly = BuiltinEngine().pictures(project(sprite("A", costumes=[SQUARE]), front), World(), 1)
    assert saved[180, 240].tolist() == [0, 0, 255]
    assert ghostly[180, 240].tolist() == pytest.approx([127, 0, 128], abs=1)


def test_stamps_stay_until_erased():
    stamped = (b.stamp(), b.change_x(100))
    assert picture(after(*stamped, costumes=[SQUARE]))[180, 240].tolist() == RED
    assert picture(after(*stamped, b.erase_all(), costumes=[SQUARE]))[180, 240].tolist() == WHITE


def test_the_same_run_gives_the_same_video(tmp_path):
    for name in ("a.mp4", "b.mp4"):
        render_video(after(b.forever(b.move(3))), tmp_path / name, 10)
    assert (tmp_path / "a.mp4").read_bytes() == (tmp_path / "b.mp4").read_bytes()
    with av.open(tmp_path / "a.mp4") as video:
        assert [round(frame.time * 30) for frame in video.decode(video=0)] == list(range(11))


LOOKS = {
    **{name: [b.set_size(300), b.set_effect(name.upper(), 60)] for name in b.EFFECTS},
    "turned": [b.set_size(170), b.turn_right(33)],
    "mirrored": [b.set_rotation_style("left-right"), b.point_in_direction(-60)],
    "say": [b.say("Hello there, this is a longer thing to say")],
    "think at the edge": [b.go_to_xy(200, 170), b.think("Hmm...")],
    "pen": [b.set_pen_colour("#20a060"), b.set_pen_size(7), b.pen_down(), b.go_to_xy(120, 70), b.stamp(), b.set_y(-90)],
    "backdrop": [b.next_backdrop()],
}


@pytest.mark.scratch
@pytest.mark.parametrize("name", LOOKS)
def test_our_picture_is_scratchs(scratch, name):
    """No pixel may be far in colour from all of its neighbours in the other picture, bar a few in glyphs."""
    assert stray_pixels(*(picture(after(*LOOKS[name]), engine) for engine in (None, scratch))) <= 40


CUTTERS = (
    '<mask id="m"><rect width="50" height="50" fill="#fff"/></mask>'
    '<clipPath id="c"><rect width="50" height="50"/></clipPath>'
)
BOX = 'd="M0 0H60V60H0Z" fill="#f00"'
MOVED = '<g transform="translate(30 20)">{}</g>'
CHEQUER = base64.b64encode(cv2.imencode(".png", 255 * np.eye(2, dtype=np.uint8))[1]).decode()
DRAWINGS = {
    "a masked path": MOVED.format(f'<path {BOX} mask="url(#m)"/>'),
    "a clipped path": f'<path {BOX} clip-path="url(#c)" transform="translate(30 20)"/>',
    "a path with no stroke width": MOVED.format(f'<path {BOX} stroke-width="0" mask="url(#m)"/>'),
    "a masked rectangle": MOVED.format('<rect width="60" height="60" mask="url(#m)"/>'),
    "a clipped group": MOVED.format(f'<g clip-path="url(#c)" transform="scale(0.8)"><path {BOX}/></g>'),
    "a bitmap": f'<image width="100" height="100" href="data:image/png;base64,{CHEQUER}"/>',
}


@pytest.mark.scratch
@pytest.mark.parametrize("name", DRAWINGS)
def test_an_svg_is_drawn_with_scratchs_quirks(scratch, name):
    program = after(costumes=[svg_costume("odd", 100, 100, CUTTERS + DRAWINGS[name])])
    assert stray_pixels(picture(program), picture(program, scratch)) == 0


def test_drawing_on_one_picture_of_a_still_stage_spoils_no_other():
    still = project(sprite("Hero", [b.when_flag(), b.say("Hi")]))
    clean = list(BuiltinEngine().pictures(still, World(), 5))
    for picture, expected in zip(BuiltinEngine().pictures(still, World(), 5), clean, strict=True):
        assert np.array_equal(picture, expected)
        picture[:] = 0
    assert clean[-1].any()


def test_the_same_faint_stamp_in_each_frame_goes_on_darkening():
    stamper = project(sprite("Hero", [b.when_flag(), b.set_effect("GHOST", 90), b.forever(b.stamp())]))
    totals = [int(picture.sum()) for picture in BuiltinEngine().pictures(stamper, World(), 5)][1:]
    assert len(set(totals)) == len(totals)


def test_a_curve_that_meets_the_edge_of_its_costume_is_smoothed_like_any_other():
    blob = '<path d="M0 0C30 -1 41 10 40 40C10 41 -1 30 0 0Z" transform="translate({0} {0})"/>'
    tight, roomy = (texture(svg_costume("blob", 40 + 2 * gap, 40 + 2 * gap, blob.format(gap)), 1) for gap in (0, 8))
    assert np.array_equal(tight, roomy[8:-8, 8:-8])
