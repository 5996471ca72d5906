"""Programs go through H.264 and come back with the same behaviour, for twice as long as was recorded."""

import itertools

import pytest

from vid2prog.program import blocks as b
from vid2prog.program.build import project, sprite
from vid2prog.program.tree import block_count
from vid2prog.recover.manifest import Manifest
from vid2prog.recover.pipeline import recover
from vid2prog.render.encode import write_video
from vid2prog.render.engine import BuiltinEngine, start
from vid2prog.runtime.geometry import facing
from vid2prog.runtime.world import World

FLAG, START, FRAMES = b.when_flag(), b.go_to_xy(-40, 20), 45


def hero(*script, **saved):
    return project(sprite("Hero", [FLAG, START, *script], **saved))


def counted(*body):
    return b.set_variable("t", 0), b.forever(b.change_variable("t", 1), *body)


PROGRAMS = {
    "still": hero(),
    "half steps": hero(b.forever(b.change_x(0.5))),
    "three segments": hero(b.repeat(9, b.change_x(3)), b.repeat(12, b.change_y(-2)), b.repeat(8, b.change_x(-4))),
    "patrol": hero(b.forever(b.repeat(8, b.change_x(5)), b.repeat(8, b.change_x(-5)))),
    "glides": hero(b.glide(0.5, 37, -49), b.glide(0.5, 101, 33)),
    "into the fence": hero(b.forever(b.change_x(11))),
    "circle": hero(b.forever(b.move(8), b.turn_right(10))),
    "bounce": hero(b.point_in_direction(25), b.forever(b.move(12), b.bounce())),
    "bounce in half steps": hero(b.go_to_xy(30, -4), b.point_in_direction(60), b.forever(b.move(9), b.bounce())),
    "mirrored": hero(b.set_rotation_style("left-right"), b.forever(b.move(14), b.bounce())),
    "throw": hero(b.set_variable("v", 9), b.repeat(24, b.change_y(b.variable("v")), b.change_variable("v", -1))),
    "wave": hero(*counted(b.set_y(b.multiply(30, b.math("sin", b.multiply(b.variable("t"), 15)))))),
    "pulse": hero(b.forever(b.repeat(8, b.change_size(4)), b.repeat(8, b.change_size(-4)))),
    "fade away": hero(b.wait(0.3), b.repeat(20, b.change_effect("GHOST", 5))),
    "slight fade": hero(b.go_to_xy(-9, 7), b.repeat(9, b.change_effect("GHOST", 5)), size=80),
    "slight glow": hero(b.repeat(9, b.change_effect("BRIGHTNESS", 4))),
    "walk": hero(b.forever(b.move(6), b.next_costume(), b.wait(0.1))),
    "blink": hero(b.forever(b.show(), b.wait(0.3), b.hide(), b.wait(0.2))),
    "speech": hero(b.say_for("Hello, world!", 0.5), b.think("I will count 42")),
    "pen": hero(b.pen_down(), b.forever(b.move(5), b.turn_right(3))),
    "arc": hero(b.pen_down(), b.repeat(18, b.move(7), b.turn_right(5))),
    "stairs": hero(b.pen_down(), b.repeat(20, b.change_y(4), b.change_x(5))),
    "slanting line": hero(b.pen_down(), b.repeat(20, b.go_to_xy(b.add(b.x_position(), 5), b.add(b.y_position(), 4)))),
    "patrol beside a walker": project(
        sprite("Hero", [FLAG, START, b.forever(b.repeat(7, b.change_x(3)), b.repeat(7, b.change_x(-3)))]),
        sprite("Walker", [FLAG, b.go_to_xy(-98, -87), b.forever(b.change_x(7), b.next_costume(), b.wait(0.1))]),
    ),
    "nightfall": project(sprite("Hero", [FLAG, START]), stage=[[FLAG, b.wait(0.7), b.next_backdrop()]]),
    "tinted stage": project(
        sprite("Hero", [FLAG, START]), stage=[[FLAG, b.repeat(10, b.change_effect("BRIGHTNESS", -4))]]
    ),
    "crossing": project(
        sprite("Hero", [FLAG, START, b.forever(b.change_x(2))], size=50),
        sprite("Wall", [FLAG, b.go_to_xy(10, 20)], size=150),
    ),
    "behind a larger twin": project(
        sprite("Hero", [FLAG, b.go_to_xy(60, 12), b.forever(b.change_x(-2))]),
        sprite("Wall", [FLAG, b.go_to_xy(15, 17)], size=150),
    ),
    "clones": project(
        sprite(
            "Hero",
            [FLAG, START, b.repeat(3, b.create_clone("_myself_"), b.wait(0.3))],
            [b.when_cloned(), b.show(), b.forever(b.change_x(6))],
            visible=False,
        )
    ),
}


def camera(program, passes):
    def look(s):
        direction, mirrored = facing(s.direction, s.rotation_style)
        numbers = (s.x, s.y, direction, s.size, *s.effects)
        return s.name, s.costume, mirrored, s.bubble, *(round(number, 6) for number in numbers)

    frames = itertools.islice(start(program, World(passes=passes)), 1, 2 * FRAMES + 1)
    return [
        (f.backdrop, f.effects, len([m for m in f.marks if m]), [look(s) for s in f.sprites if s.visible])
        for f in frames
    ]


@pytest.mark.parametrize("name", PROGRAMS)
def test_a_program_comes_back(name, tmp_path):
    source = PROGRAMS[name]
    write_video(tmp_path / "clip.mp4", BuiltinEngine().pictures(source, World(), FRAMES))
    result = recover(tmp_path / "clip.mp4", Manifest.of(source))
    assert result.outcome == "witnessed", result.reason
    assert camera(result.project, 333) == camera(result.project, 32) == camera(source, 50)
    assert block_count(result.project) <= block_count(source) + 8


@pytest.mark.scratch
def test_a_recording_by_scratch_comes_back(scratch, tmp_path):
    source = hero(b.say_for("Off we go!", 0.5), b.forever(b.move(6), b.turn_right(4)), size=130)
    write_video(tmp_path / "clip.mp4", scratch.pictures(source, World(), FRAMES))
    result = recover(tmp_path / "clip.mp4", Manifest.of(source))
    assert result.outcome == "witnessed", result.reason
    assert camera(result.project, 333) == camera(source, 50)
