"""What the player's page shows in monitors, on our runtime and in real Scratch."""

from dataclasses import replace
from itertools import islice

import pytest

from vid2prog import Event, World, project, sprite, trace
from vid2prog import blocks as b
from vid2prog.program.model import Monitor
from vid2prog.program.writer import dumps
from vid2prog.reference.engines import quick_viewer
from vid2prog.refute.worlds import drag
from vid2prog.render.engine import start
from vid2prog.runtime.trace import on_page

FLAG, FREEZE, TICK = b.when_flag(), b.stop("other scripts in sprite"), b.wait(0)
COUNT = [FLAG, b.forever(b.change_variable("v", 1), b.change_effect("COLOR", 0))]
V, L = Monitor(b.variable("v")), Monitor(b.list_contents("l"))
LATER = b.broadcast("later")


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (0.1 + 0.2, "0.3"),
        (1 / 3, "0.333333"),
        ("0.3333333", "0.3333333"),
        (2**-7, "0.007813"),
        (-1e-7, "0"),
        (1e-6, "0.000001"),
        (1e21, "1e+21"),
        (float("-inf"), "-Infinity"),
        (float("nan"), "NaN"),
        (True, "true"),
    ],
)
def test_the_page_rounds_numbers_only(value, text):
    assert on_page(value) == text


def watching(monitor, *sprites, stage=()):
    built = project(*sprites, stage=stage, variables={"v": 0, "l": []})
    return replace(built, monitors=(monitor,))


def cat(*scripts, **state):
    return sprite("Cat", *scripts, **state)


def dog(*blocks):
    return sprite("Dog", [FLAG, *blocks], x=100, draggable=True)


def adding_late(*first):
    """The item is added after the monitor has been sampled in that frame."""
    return cat([FLAG, *first, LATER], [b.when_received("later"), b.add_to_list("a", "l")])


IDLE_CAT, DRAG = cat(x=-100), drag(2, (100, 0), (100, 0), frames=1)
COPY_AND_HIDE = b.create_clone("_myself_"), b.hide()
TWIN = sprite("Dog", [FLAG, *COPY_AND_HIDE, b.forever(FREEZE, TICK)], x=100, draggable=True)
DOOMED_TWIN = replace(TWIN, scripts=(*TWIN.scripts, (b.when_cloned(), TICK, b.delete_clone())))
SET_VOLUME = [FLAG, b.set_volume(30)]
# Each has the one monitor's value in frames 1, 2 and so on, or None while it is hidden.
SHOWN = {
    "a fraction": (watching(V, cat([FLAG, b.set_variable("v", b.divide(2, 3))])), (), ["0.666667"]),
    "a position": (watching(Monitor(b.x_position(), "Cat"), cat([FLAG, b.set_x(b.divide(1, 3))])), (), ["0.333333"]),
    "a list's fraction": (
        watching(L, cat([FLAG, b.add_to_list(b.divide(1, 128), "l")])),
        (),
        [["0.0078125"]],
    ),
    "undefined": (
        watching(V, cat([FLAG, b.set_variable("v", 5), TICK, b.set_variable("v", None)])),
        (),
        ["5", "5", "5"],
    ),
    "a saved fraction": (
        watching(
            replace(V, visible=False, value="0.1234567", typed_value=0.1234567), cat([FLAG, b.show_variable("v")])
        ),
        (),
        ["0.123457", "0"],
    ),
    "a saved list": (
        watching(replace(L, visible=False, typed_value=("old",)), cat([FLAG, b.show_list("l")])),
        (),
        [["old"], []],
    ),
    "a copy of a list": (watching(L, adding_late()), (), [[], ["a"]]),
    "the list itself": (watching(L, adding_late(TICK)), (), [[], ["a"], ["a"]]),
    "a list that is shown again": (
        watching(L, cat([FLAG, TICK, TICK, b.hide_list("l"), TICK, b.add_to_list("a", "l"), b.show_list("l")])),
        (),
        [[], [], None, ["a"]],
    ),
    "the stage's volume": (watching(Monitor(b.volume()), cat(), stage=[SET_VOLUME]), (), ["30"]),
    "the stage freezes its own": (
        watching(Monitor(b.volume()), cat(), stage=[[FLAG, FREEZE, b.set_volume(30)]]),
        (),
        ["0", "30"],
    ),
    "a sprite does not freeze the stage's": (
        watching(Monitor(b.volume()), cat([FLAG, FREEZE]), stage=[SET_VOLUME]),
        (),
        ["30"],
    ),
    "the stage does not freeze a global": (watching(V, cat(COUNT), stage=[[FLAG, FREEZE]]), (), ["1"]),
    "a drag gives the monitors away": (
        watching(V, IDLE_CAT, dog(b.forever(FREEZE, b.show())), stage=[COUNT]),
        DRAG,
        ["1", "2", "2", "2"],
    ),
    "a drag takes the monitors away": (
        watching(V, cat([FLAG, b.forever(FREEZE, b.show())], x=-100), dog(), stage=[COUNT]),
        DRAG,
        ["0", "0", "3", "4"],
    ),
    "a clone's drag gives them to its original": (watching(V, IDLE_CAT, TWIN, stage=[COUNT]), DRAG, list("12244")),
    "but not if the clone is gone": (watching(V, IDLE_CAT, DOOMED_TWIN, stage=[COUNT]), DRAG, list("12345")),
}


@pytest.mark.parametrize(("program", "inputs", "values"), SHOWN.values(), ids=SHOWN)
def test_what_a_monitor_shows(engine, program, inputs, values):
    world = World(inputs=tuple(inputs))
    if engine == "scratch":
        views = quick_viewer().watch(dumps(program), world, len(values)).views[1:]
        assert [next((each["value"] for each in view["monitors"]), None) for view in views] == values
    else:
        frames = islice(start(program, world), 1, len(values) + 1)
        shown = [next(iter(frame.as_shown(frame.monitors + frame.readouts).values()), None) for frame in frames]
        assert shown == [repr(value) if isinstance(value, list) else value for value in values]


def test_a_list_that_has_long_been_still_is_drawn_only_after_its_next_sample():
    frames = islice(start(watching(L, adding_late(TICK, TICK)), World()), 3, 5)
    assert [frame.readouts[0][1] for frame in frames] == ["[]", "['a']"]


def test_a_trace_has_the_unrounded_value(engine):
    frame = trace(SHOWN["a fraction"][0], 1, engine=engine)["frames"][1]
    assert (frame["monitors"], "rounded" in frame) == ({"v": "0.6666666666666666"}, False)


def test_a_monitor_has_its_sprites_former_name_until_it_is_sampled():
    stray = Monitor(b.variable("own"), "Cat", visible=False, former_sprite="Sprite1")
    program = watching(stray, cat([FLAG, b.show_variable("own")], variables={"own": 7}))
    assert [frame["monitors"] for frame in trace(program, 2)["frames"][1:]] == [
        {"Sprite1: own": "0"},
        {"Cat: own": "7"},
    ]


def test_another_sprites_block_works_a_monitor_with_the_same_id():
    shared = Monitor(b.variable("own"), "Cat", visible=False, switched_by=(("Cat", "own"), ("Dog", "own")))
    other = sprite("Dog", [b.when_key("a"), b.show_variable("own")], variables={"own": 2})
    run = start(watching(shared, cat(variables={"own": 1}), other), World(inputs=(Event(1, "a", True),)))
    assert run.trace(2).frames[2].monitors == (("Cat: own", "1"),)


def test_a_reporter_that_names_a_global_list_is_sampled_by_whichever_sprite_is_edited():
    program = watching(Monitor(b.list_length("l")), IDLE_CAT, dog(b.forever(b.add_to_list(1, "l"), b.show())))
    frames = start(program, World(inputs=tuple(DRAG))).trace(4).frames[1:]
    assert [frame.readouts[0][1] for frame in frames] == list("1234")
