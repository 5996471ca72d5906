"""What the reader makes of each part of a file, and what the writer makes of it again."""

import io
import json
import math
import zipfile
from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from vid2prog import Block, UnusableInputError, limits, project, sprite
from vid2prog import blocks as b
from vid2prog.errors import LimitError
from vid2prog.program.art import default_costumes, silence
from vid2prog.program.literals import FALSE, TRUE
from vid2prog.program.model import Costume, Monitor, Variable
from vid2prog.program.opening import why_refused
from vid2prog.program.reader import loads
from vid2prog.program.writer import document_of, dumps

FLAG = b.when_flag()
SAMPLE = project(
    sprite(
        "Fish",
        [FLAG, b.broadcast("go"), b.call("swim %s %b", b.variable("n"), b.mouse_down()), b.go_to("_random_")],
        [b.define("swim %s %b", "steps", "fast", warp=True), b.repeat(3, b.add_to_list(b.list_contents("log"), "log"))],
        sounds=[silence()],
    ),
    sprite("Crab", variables={"own": 1}),
    variables={"n": 4, "log": ["a"]},
    shown=["n", "log"],
)
with zipfile.ZipFile(io.BytesIO(dumps(SAMPLE))) as archive:
    FILES = {name: archive.read(name) for name in archive.namelist()}


def zipped(files, method=zipfile.ZIP_STORED):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", method) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return buffer.getvalue()


class Saved:
    """The sample's project.json, with its parts at hand."""

    def __init__(self):
        self.all = json.loads(FILES["project.json"])
        self.stage, self.fish, self.crab = self.all["targets"]
        self.graph = self.fish["blocks"]
        self.monitor = self.all["monitors"][0]

    def block(self, opcode):
        return next(block for block in self.graph.values() if block["opcode"] == opcode)

    def input(self, opcode, name, value):
        self.block(opcode)["inputs"][name] = value

    def loose(self, opcode, **rest):
        self.graph[f"loose{len(self.graph)}"] = {"opcode": opcode, "topLevel": True} | rest

    def prototype(self, **changes):
        self.block("procedures_prototype")["mutation"].update(changes)


def read(change):
    change(saved := Saved())
    return loads(zipped(FILES | {"project.json": json.dumps(saved.all)}))


@pytest.mark.parametrize(
    "change",
    [
        lambda s: None,
        lambda s: s.stage.update(x=0, y=0, direction=90, size=100, visible=True, draggable=False),
        lambda s: [target.pop("layerOrder") for target in (s.fish, s.crab)],
        lambda s: [s.fish.pop(key) for key in ("x", "y", "direction", "size", "visible", "rotationStyle", "volume")],
        lambda s: s.stage.pop("tempo"),
        lambda s: s.fish.update(layerOrder=0, currentCostume=-4),
        lambda s: s.fish.update(visible="true", draggable=0),
        lambda s: s.fish["costumes"][0].pop("dataFormat"),
        lambda s: s.all["monitors"].append(s.monitor | {"id": "gone", "visible": False}),
        lambda s: s.all["monitors"].append(
            s.monitor | {"id": "x", "opcode": "looks_size", "spriteName": "Gone", "visible": False}
        ),
        lambda s: s.loose("math_number", shadow=True, fields={"NUM": [5]}),
        lambda s: s.graph.update(stray=[10, "text", 1, 1]),
        lambda s: s.block("data_addtolist")["fields"].update(LIST=["log"]),
        lambda s: s.input("control_repeat", "EMPTY", [1]),
        lambda s: (
            s.graph.update(menu={"opcode": "event_broadcast_menu", "shadow": True, "topLevel": False}),
            s.graph["menu"].update(fields={"BROADCAST_OPTION": ["go", next(iter(s.stage["broadcasts"]))]}),
            s.input("event_broadcast", "BROADCAST_INPUT", [1, "menu"]),
        ),
    ],
)
def test_other_spellings_read_as_the_same_project(change):
    assert read(change) == SAMPLE


@pytest.mark.parametrize(
    ("cause", "change"),
    [
        ("needs one stage, and this has 2", lambda s: s.fish.update(isStage=True)),
        ("needs one stage, and this has 0", lambda s: s.stage.update(isStage=False)),
        ("in 'Fish': it has no costume", lambda s: s.fish.update(costumes=[])),
        ("'x' should be a number, not \"left\"", lambda s: s.fish.update(x="left")),
        ("'x' should be a number, not \" \"", lambda s: s.fish.update(x=" ")),
        ("'size' should be a finite number", lambda s: s.fish.update(size="Infinity")),
        ("'visible' should be true or false, not 2", lambda s: s.fish.update(visible=2)),
        ("style 'sideways' is unknown", lambda s: s.fish.update(rotationStyle="sideways")),
        (r"saved as \[name, value\]", lambda s: s.crab.update(variables={"k": "name"})),
        ("'k' holds something other", lambda s: s.crab.update(lists={"k": ["k", [[]]]})),
        (f'should be a number, not "{"x" * 39}$', lambda s: s.fish.update(x="x" * 99)),
    ],
)
def test_a_part_that_cannot_be_read_is_named(cause, change):
    with pytest.raises(UnusableInputError, match=cause):
        read(change)


def test_saved_values_are_read_as_scratch_reads_them():
    def change(s):
        s.crab["variables"] = {"a": [7, None], "b": ["c", True, True], "c": ["n", "x", False], "d": ["n", 1, True, 1]}
        s.crab["costumes"] = [s.crab["costumes"][0]] * 3
        s.crab.update(currentCostume=9, layerOrder=0.5)
        s.monitor.update(params={"VARIABLE": "old"}, value=None, x=9)
        s.input("control_repeat", "TIMES", [1, [4, True]])

    found = read(change)
    crab, fish = found.sprites
    named = Variable("n #2", "x", saved_name="n"), Variable("n #3", 1.0, saved_name="n")
    assert crab.variables == (Variable("7", math.nan), Variable("c", True, cloud=True), *named)
    assert ([costume.name for costume in crab.costumes], crab.costume) == (["costume1", "costume2", "costume3"], 2)
    assert (found.listing, found.listed) == (("Fish", "Crab"), (fish, crab))
    assert found.monitors[0] == Monitor(b.variable("n"), None, True, "null", "old", (("x", 9.0),))
    assert fish.scripts[1][1].input("TIMES") == TRUE


@pytest.mark.parametrize(
    ("saved", "warp"), [(True, "true"), ("true", "true"), (False, "false"), ("false", "false"), (None, "false")]
)
def test_warp_is_saved_as_a_flag_or_as_text(saved, warp):
    assert read(lambda s: s.prototype(warp=saved)).sprites[0].scripts[1][0].option("WARP") == warp


def test_a_script_begins_where_it_is_flagged_or_else_where_nothing_links():
    def unflagged(s):
        for block in s.graph.values():
            del block["topLevel"]
        s.graph["stray"] = [10, "text", 1, 1]

    assert read(unflagged) == read(lambda s: s.loose("looks_show", topLevel=False)) == SAMPLE


@pytest.mark.parametrize("link", [{"next": "b1"}, {"inputs": {"NUM": [2, "b3"]}}])
def test_a_literal_that_leads_to_blocks_is_no_empty_body(link):
    def change(s):
        s.graph["number"] = {"opcode": "math_number", "topLevel": False, **link}
        s.input("control_repeat", "SUBSTACK", [2, "number"])

    assert read(change).sprites[0].scripts[1][1].body()[0].opcode == "math_number"


def test_undeclared_variables_are_told_apart_by_their_ids():
    found = read(lambda s: s.graph.update(one=[12, "a", "x"], two=[12, "b", "x"], three=[12, "c", "y"]))
    assert [script[0].option("VARIABLE") for script in found.sprites[0].scripts[2:]] == ["a", "a", "c"]


def test_many_variables_of_one_name_stay_apart():
    found = read(lambda s: s.crab.update(variables={f"k{n}": ["n", n] for n in range(12)}))
    assert len({variable.name for variable in found.sprites[1].variables}) == 12


def test_an_undeclared_variable_is_made_in_the_sprite_that_uses_it():
    found = read(lambda s: s.graph.update(stray=[12, "new", "id", 30, 40]))
    assert found.sprites[0].variables == (Variable("new", 0.0),)
    assert [(k["x"], k["y"]) for k in document_of(found)["targets"][1]["blocks"].values() if k["topLevel"]][-1] == (
        30,
        40,
    )


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"ScratchV02", "a Scratch 1 project"),
        (zipped({"sprite.json": "{}"}), "a single sprite"),
        (zipped({"project.json": "[]"}), "no list of targets"),
        (zipped({"project.json": '{"targets": {}}'}), "no list of targets"),
        (zipped(FILES, zipfile.ZIP_BZIP2), "a compression that Scratch cannot read"),
    ],
)
def test_another_kind_of_file_is_named(data, cause):
    with pytest.raises(UnusableInputError, match=cause):
        loads(data)


def test_of_two_files_with_one_name_the_one_that_scratch_sees_counts():
    picture = next(name for name in FILES if name.endswith(".svg"))
    decoys = {"a/b/project.json": "{", f"a/{picture}": "decoy", f"z/{picture}": "decoy"}
    found = loads(zipped(decoys | {f"game/{name}": data for name, data in FILES.items()}))
    assert replace(found, oddities=()) == SAMPLE
    assert "'a/b/project.json'" in found.oddities[0]
    buried = {f"a/b/{name}" if name == picture else name: data for name, data in FILES.items()}
    assert "where Scratch may not look" in loads(zipped(buried)).oddities[0]


TEXT = FILES["project.json"]


@pytest.mark.parametrize(
    ("limit", "size"),
    [
        ("ARCHIVE_ENTRIES", len(FILES)),
        ("UNPACKED_BYTES", sum(map(len, FILES.values()))),
        ("JSON_BYTES", len(TEXT)),
        ("JSON_CONTAINERS", TEXT.count(b"[") + TEXT.count(b"{") + TEXT.count(b",") // 4),
        ("BLOCKS", 8),
        ("NESTING", 1),
    ],
)
def test_a_file_may_reach_a_limit_and_not_pass_it(monkeypatch, limit, size):
    monkeypatch.setattr(f"vid2prog.limits.{limit}", size)
    assert loads(zipped(FILES)) == SAMPLE
    monkeypatch.setattr(f"vid2prog.limits.{limit}", size - 1)
    with pytest.raises(LimitError, match="the limit of"):
        loads(zipped(FILES))


@pytest.mark.parametrize("limit", ["UNPACKED_BYTES", "JSON_BYTES"])
def test_a_limit_on_size_is_told_in_megabytes(monkeypatch, limit):
    monkeypatch.setattr(f"vid2prog.limits.{limit}", 2 * 2**20)
    with pytest.raises(LimitError, match="limit of 2 MB"):
        loads(zipped({"project.json": bytes(3 * 2**20)}))


def test_the_limits_are_the_documented_ones():
    manual = (Path(__file__).parents[2] / "docs/limits.md").read_text()
    sizes = {name: value for name, value in vars(limits).items() if name.isupper()}
    stated = {name: f"{size // 2**20} MB" if name.endswith("BYTES") else f"{size:,}" for name, size in sizes.items()}
    assert [name for name, text in stated.items() if text not in manual] == []


def test_blocks_are_written_as_the_editor_writes_them():
    saved = Saved()
    n, log = (monitor["id"] for monitor in saved.all["monitors"])
    [go] = saved.stage["broadcasts"]
    rows = [
        (block["opcode"], block["parent"], block["next"], block["shadow"], block["inputs"], block["fields"])
        for block in saved.graph.values()
    ]
    assert rows == [
        ("event_whenflagclicked", None, "b1", False, {}, {}),
        ("event_broadcast", "b0", "b2", False, {"BROADCAST_INPUT": [1, [11, "go", go]]}, {}),
        ("procedures_call", "b1", "b4", False, {"argument0": [3, [12, "n", n], [10, ""]], "argument1": [2, "b3"]}, {}),
        ("sensing_mousedown", "b2", None, False, {}, {}),
        ("motion_goto", "b2", None, False, {"TO": [1, "b5"]}, {}),
        ("motion_goto_menu", "b4", None, True, {}, {"TO": ["_random_", None]}),
        ("procedures_definition", None, "b10", False, {"custom_block": [1, "b7"]}, {}),
        ("procedures_prototype", "b6", None, True, {"argument0": [1, "b8"], "argument1": [1, "b9"]}, {}),
        ("argument_reporter_string_number", "b7", None, True, {}, {"VALUE": ["steps", None]}),
        ("argument_reporter_boolean", "b7", None, True, {}, {"VALUE": ["fast", None]}),
        ("control_repeat", "b6", None, False, {"TIMES": [1, [4, "3"]], "SUBSTACK": [2, "b11"]}, {}),
        ("data_addtolist", "b10", None, False, {"ITEM": [3, [13, "log", log], [10, "thing"]]}, {"LIST": ["log", log]}),
    ]
    tops = [(key, block["x"], block["y"]) for key, block in saved.graph.items() if block["topLevel"]]
    assert tops == [("b0", 0, 0), ("b6", 0, 448)]
    assert saved.graph["b2"]["mutation"]["warp"] == "true"
    assert [target["layerOrder"] for target in saved.all["targets"]] == [0, 1, 2]
    place = {"width": 0, "height": 0, "x": 5, "y": 5, "spriteName": None, "visible": True}
    ends = {"sliderMin": 0, "sliderMax": 100, "isDiscrete": True}
    assert (saved.stage["videoState"], saved.stage["videoTransparency"]) == ("on", 50)
    assert saved.all["monitors"] == [
        {
            "id": n,
            "opcode": "data_variable",
            "params": {"VARIABLE": "n"},
            "value": "0",
            "mode": "default",
            **place,
            **ends,
        },
        {"id": log, "opcode": "data_listcontents", "params": {"LIST": "log"}, "value": [], "mode": "list", **place},
    ]


def test_odd_parts_are_written_in_a_form_that_scratch_opens():
    costumes = [Costume("lost", None, "tiff", resolution=1.5, missing_id="name")]
    blocks = [
        FLAG,
        b.set_pen_colour("red"),
        b.set_pen_colour("#00ff00"),
        b.call("gone %s", 1),
        b.stop("other scripts in sprite"),
    ]
    odd = project(sprite("A", blocks, costumes=costumes, sounds=[silence()] * 3), variables={"v": math.nan})
    saved = document_of(odd)
    assert why_refused(odd) is None
    assert saved["extensions"] == ["pen"]
    graph, [costume] = saved["targets"][1]["blocks"], saved["targets"][1]["costumes"]
    assert [graph[key]["inputs"]["COLOR"][1][0] for key in ("b1", "b2")] == [10, 9]
    assert (graph["b3"]["mutation"]["argumentids"], graph["b4"]["mutation"]["hasnext"]) == ('["argument0"]', "true")
    assert (costume["dataFormat"], costume["bitmapResolution"]) == ("png", 2)


NAMES = st.text(min_size=1, max_size=4).filter(lambda name: "\b" not in name and not name.startswith("_"))
NUMBERS = st.floats(allow_nan=False, allow_infinity=False)
VALUES = NAMES | st.floats(allow_nan=False) | st.booleans()


@st.composite
def reporters(draw, depth=2):
    """Any row of the table that reports, with any literals and reporters in its slots."""
    rows = [b.join, b.not_, b.add, b.distance_to, b.key_pressed] if depth else [b.timer, b.answer]
    row = draw(st.sampled_from(rows))
    inputs = NAMES | st.floats(1, 1e300) | st.sampled_from([TRUE, FALSE]) | reporters(depth - 1)
    return Block(row.opcode, tuple((slot.name, draw(inputs)) for slot in draw(st.permutations(row.slots))))


@st.composite
def sprites(draw, name):
    variables = draw(st.dictionaries(NAMES.map("own {}".format), VALUES | st.lists(VALUES, max_size=2), max_size=2))
    statements = st.builds(b.say, reporters()) | st.builds(b.broadcast, NAMES)
    statements |= st.builds(b.if_else, reporters(), st.lists(statements, max_size=2), st.lists(statements, max_size=1))
    built = sprite(
        name,
        *draw(st.lists(st.lists(statements, min_size=1, max_size=2), max_size=2)),
        variables=variables,
        costumes=[
            replace(default_costumes()[0], name=draw(NAMES), center=draw(st.none() | st.tuples(NUMBERS, NUMBERS)))
        ],
        **{key: draw(NUMBERS) for key in ("x", "y", "direction", "size")},
        **{key: draw(st.booleans()) for key in ("visible", "draggable")},
        rotation_style=draw(st.sampled_from(b.ROTATION_STYLES)),
    )
    return replace(built, volume=draw(NUMBERS))


@pytest.mark.slow
@settings(max_examples=30)
@given(st.data(), st.lists(NAMES, max_size=3, unique=True), st.floats(1, 1000))
def test_any_project_reads_back_as_it_was(data, names, tempo):
    built = project(
        *(data.draw(sprites(name)) for name in names), variables={"v": data.draw(VALUES)}, sliders={"v": (0, 1.5)}
    )
    listing = tuple(data.draw(st.permutations(names)))
    built = replace(built, tempo=tempo, listing=() if listing == tuple(names) else listing)
    again = loads(dumps(built))
    assert (replace(again, oddities=()), again.refusal) == (built, "")
