import io
import json
import random
import zipfile
from dataclasses import replace

import pytest

from vid2prog.errors import EngineError
from vid2prog.program import blocks as b
from vid2prog.program.build import project, sprite
from vid2prog.program.model import Monitor
from vid2prog.program.writer import dumps
from vid2prog.reference import headless
from vid2prog.reference.engines import quick_viewer
from vid2prog.reference.viewing import OPENING, first_sight
from vid2prog.runtime.world import Event, World
from vid2prog_strategies.choosing.chooser import SeededChooser
from vid2prog_strategies.projects.general import Bounds, general_program


@pytest.fixture
def viewer(scratch):
    return quick_viewer()


def cat(*statements, **options):
    return project(sprite("Cat", [b.when_flag(), *statements]), **options)


def with_json(program, change):
    packed, changed = zipfile.ZipFile(io.BytesIO(dumps(program))), io.BytesIO()
    document = json.loads(packed.read("project.json"))
    change(document)
    with zipfile.ZipFile(changed, "w") as archive:
        for name in packed.namelist():
            archive.writestr(name, json.dumps(document) if name == "project.json" else packed.read(name))
    return changed.getvalue()


def test_it_paces_and_fences(viewer):
    seen = viewer.watch(dumps(cat(b.forever(b.change_x(100)))), World(), 3)
    assert [view["drawn"][1]["position"][0] for view in seen.views] == [0, 100, 200, 249]
    assert not seen.guesses


def test_monitors_of_every_kind_read_as_on_the_page(viewer):
    program = cat(b.set_variable("v", b.add(0.1, 0.2)), b.add_to_list(b.add(0.1, 0.2), "l"), b.set_x(7), shown="vl")
    program = replace(program, monitors=(*program.monitors, Monitor(b.x_position(), "Cat")))
    shown = {m["label"]: m["value"] for m in viewer.watch(dumps(program), World(), 2).views[2]["monitors"]}
    assert shown == {"v": "0.3", "l": ["0.30000000000000004"], "Cat: motion_xposition": "7"}


def test_a_file_that_does_not_open_is_a_result(viewer):
    whole = viewer.watch(dumps(cat()), World(), 1)
    refused = viewer.watch(with_json(cat(), lambda document: document.pop("meta")), World(), 1)
    assert "meta" in refused.refusal
    assert first_sight(whole, refused).aspect == OPENING
    assert first_sight(refused, refused) is None
    assert viewer.watch(b"not a project", World(), 1).refusal


def test_a_step_that_throws_is_reported_and_not_drawn(viewer):
    def drop_the_field(document):
        next(block for block in document["targets"][1]["blocks"].values() if block["fields"])["fields"] = {}

    seen = viewer.watch(with_json(cat(b.set_x(9), b.set_variable("v", 1)), drop_the_field), World(), 1)
    assert seen.thrown[0][0] == 1
    assert seen.views[1]["drawn"][1]["position"] == [0, 0]


def test_pen_marks_and_questions_are_seen(viewer):
    def sight(left, right):
        return first_sight(*(viewer.watch(dumps(cat(b.hide(), *each)), World(), 2) for each in (left, right)))

    assert sight([b.pen_down(), b.move(5)], [b.pen_down(), b.move(6)]).aspect == "pen marks"
    assert sight([b.ask("a")], [b.ask("b")]).aspect == "question"
    assert sight([b.move(5)], [b.move(6)]) is None


def test_what_rests_on_pixels_is_called_a_guess(viewer):
    near = cat(b.if_(b.touching("_mouse_"), b.say("hit")))
    assert viewer.watch(dumps(near), World(), 1).guesses
    assert not viewer.watch(dumps(near), World(inputs=(Event(1, mouse=(200, 100)),)), 1).guesses


def test_a_run_that_takes_too_long_is_not_judged(viewer):
    spin = [b.define("spin", warp=True), b.forever(b.change_x(0))]
    with pytest.raises(EngineError, match="too long"):
        viewer.watch(dumps(project(sprite("Cat", [b.when_flag(), b.call("spin")], spin))), World(), 30)


def test_it_starts_anew_after_a_hang(scratch, monkeypatch):
    engine = headless.HeadlessScratch()
    with monkeypatch.context() as patch, pytest.raises(EngineError, match="no answer"):
        patch.setattr(headless, "_MOST_SECONDS", 0)
        engine.watch(dumps(cat()), World(), 1)
    assert len(engine.watch(dumps(cat()), World(), 1).views) == 2
    engine.close()


def test_one_file_leaves_nothing_for_the_next(viewer):
    def pollute(document):
        document["monitors"][0]["id"] = "__proto__"

    program = cat(b.forever(b.change_variable("v", 1), b.move(1)), shown="v")
    before = viewer.watch(dumps(program), World(), 3)
    viewer.watch(with_json(program, pollute), World(), 3)
    assert viewer.watch(dumps(program), World(), 3) == before


@pytest.mark.slow
def test_without_a_guess_node_shows_what_the_browser_does(viewer, scratch):
    compared = 0
    for seed in range(40):
        file = dumps(general_program(SeededChooser(random.Random(seed)), Bounds(pixels=seed % 2 == 0)))
        if not (quick := viewer.watch(file, World(seed), 15)).guesses:
            assert first_sight(quick, scratch.watch(file, World(seed), 15)) is None, seed
            compared += 1
    assert compared > 25
