"""Which files lie in the subset, and what the reader makes of those that the editor saves oddly."""

import copy
import io
import json
import struct
import zipfile
from dataclasses import replace

import pytest
from PIL import Image

from vid2prog import Block, UnusableInputError, check, project, scratchblocks, sprite, trace
from vid2prog import blocks as b
from vid2prog.program.art import silence
from vid2prog.program.model import Costume, Monitor
from vid2prog.program.opening import why_outside, why_refused
from vid2prog.program.reader import loads
from vid2prog.program.writer import assets_of, document_of, dumps, zipped
from vid2prog.prove.certificate import checksum
from vid2prog.prove.verify import objection

FLAG = b.when_flag()
SAMPLE = project(
    sprite(
        "Fish",
        [FLAG, b.broadcast("go"), b.call("swim %s", b.variable("n")), b.go_to("Crab"), b.show_variable("own")],
        [
            b.define("swim %s", "steps"),
            b.if_(b.not_(None), b.say_for(b.parameter("steps"), 1)),
            b.add_to_list(1, "log"),
        ],
        [b.when_received("go"), b.repeat(2, b.think_for("hm", 1)), b.set_effect("GHOST", 5)],
        variables={"own": 1},
        sounds=[silence()],
    ),
    sprite("Crab", [b.when_key("a"), b.show_variable("mine")], variables={"mine": 2}),
    variables={"n": 4, "log": ["a"]},
    shown=["log"],
    sliders={"n": (0, 9)},
)
SAMPLE = replace(SAMPLE, monitors=(*SAMPLE.monitors, Monitor(b.variable("own"), "Fish", visible=False)))
DOCUMENT, ASSETS = document_of(SAMPLE), assets_of(SAMPLE)


class Saved:
    """The sample's project.json, with its parts at hand."""

    def __init__(self):
        self.all = copy.deepcopy(DOCUMENT)
        self.stage, self.fish, self.crab = self.all["targets"]
        self.log, self.slider, self.own = self.all["monitors"]
        self.graph = self.fish["blocks"]

    def key(self, opcode):
        return next(key for key, block in self.graph.items() if block["opcode"] == opcode)

    def block(self, opcode):
        return self.graph[self.key(opcode)]

    def input(self, opcode, name, value):
        self.block(opcode)["inputs"][name] = value

    def field(self, opcode, name, value):
        self.block(opcode)["fields"][name] = value

    def loose(self, opcode, **rest):
        self.graph[f"loose{len(self.graph)}"] = {"opcode": opcode, "topLevel": True, "parent": None} | rest

    def prototype(self, **changes):
        self.block("procedures_prototype")["mutation"].update(changes)

    def respell(self, old, new):
        self.all = json.loads(json.dumps(self.all).replace(json.dumps(old), json.dumps(new)))


def read(change):
    change(saved := Saved())
    return loads(zipped(saved.all, ASSETS))


SEND = "event_broadcast", "BROADCAST_INPUT"
N, OWN, MINE = (next(iter(target["variables"])) for target in DOCUMENT["targets"])
[GO] = DOCUMENT["targets"][0]["broadcasts"]
OUTSIDE = [
    ("only some sprites have", lambda s: s.fish.pop("layerOrder")),
    ("reserved or used twice", lambda s: s.crab.update(name="Fish")),
    ("reserved or used twice", lambda s: s.crab.update(name="_mouse_")),
    ("U+0378 in a sprite's name", lambda s: s.crab.update(name="\u0378")),
    ("a stage whose 'x'", lambda s: s.stage.update(x=1)),
    ("a stage whose 'visible'", lambda s: s.stage.update(visible=1)),
    ("a tempo", lambda s: s.stage.update(tempo=0)),
    ("not where Scratch looks", lambda s: s.fish["costumes"][0].update(assetId="0" * 32)),
    ("holds its picture", lambda s: s.fish["costumes"][0].update(asset={"data": {}})),
    ("not where Scratch looks", lambda s: s.fish["sounds"][0].update(md5ext=s.fish["sounds"][0]["assetId"] + ".mp3")),
    ("length is negative", lambda s: s.fish["sounds"][0].update(rate=-1)),
    ("the id 'toString'", lambda s: s.respell("b1", "toString")),
    ("does not exist", lambda s: s.input("control_repeat", "TIMES", [2, "gone"])),
    ("two links", lambda s: s.input("control_repeat", "TIMES", [2, s.key("operator_not")])),
    ("in the place of a reporter", lambda s: s.block("operator_not").update(opcode="looks_show")),
    ("in the place of a statement", lambda s: s.block("looks_seteffectto").update(opcode="event_whenflagclicked")),
    ("no 'topLevel'", lambda s: s.block("event_whenflagclicked").pop("topLevel")),
    ("under the shadow", lambda s: s.loose("makeymakey_whenCodePressed", shadow=True, next="b1")),
    ("no 'next'", lambda s: s.block("looks_sayforsecs").pop("next")),
    ("parents", lambda s: s.block("motion_goto").pop("parent")),
    ("parents", lambda s: s.block("motion_goto").update(parent=s.key("motion_goto"))),
    ("unknown field", lambda s: s.field("motion_goto", "TO", ["Crab"])),
    ("unknown input", lambda s: s.input("looks_seteffectto", "EFFECT", [1, [10, "color"]])),
    ("unknown option", lambda s: s.field("looks_seteffectto", "EFFECT", ["Ghost"])),
    ("no field EFFECT", lambda s: s.block("looks_seteffectto").pop("fields")),
    ("not text", lambda s: s.field("looks_seteffectto", "EFFECT", [True])),
    ("not text", lambda s: s.field("looks_seteffectto", "EFFECT", None)),
    ("without a value", lambda s: s.input("control_repeat", "TIMES", [1, [4]])),
    ("without a value", lambda s: s.field("motion_goto_menu", "TO", [None])),
    ("unknown menu", lambda s: s.block("motion_goto_menu").update(opcode="sound_sounds_menu")),
    ("nothing for TO", lambda s: s.input("motion_goto", "TO", [1, None])),
    ("nothing for ITEM", lambda s: s.input("data_addtolist", "ITEM", [1, None])),
    ("U+0378", lambda s: s.input("control_repeat", "TIMES", [1, [10, "\u0378"]])),
    ("a message in input", lambda s: s.input("control_repeat", "TIMES", [1, [11, "3", GO]])),
    ("nothing for BROADCAST_INPUT", lambda s: s.input(*SEND, [1, None])),
    ("neither a menu", lambda s: s.input(*SEND, [1, [10, "go"]])),
    ("neither a menu", lambda s: s.input(*SEND, [2, [11, "go", GO]])),
    ("another kind of thing", lambda s: s.input(*SEND, [1, [11, "go", N]])),
    ("without a name", lambda s: s.respell("go", "")),
    (
        "undeclared message 'lost'",
        lambda s: (
            s.input(*SEND, [3, [12, "n", N]]),
            s.loose("event_whenbroadcastreceived", fields={"BROADCAST_OPTION": ["lost", "nowhere"]}),
        ),
    ),
    ("label 'valueOf'", lambda s: s.respell("swim %s", "valueOf")),
    ("label None", lambda s: s.block("procedures_call").pop("mutation")),
    ("no label", lambda s: s.loose("procedures_prototype", shadow=True)),
    ("not at the top", lambda s: s.block("procedures_definition").update(topLevel=False)),
    ("not saved as lists", lambda s: s.prototype(argumentdefaults="[NaN]")),
    ("each have an id and a name", lambda s: s.prototype(argumentids='["mutation"]')),
    ("each have an id and a name", lambda s: s.prototype(argumentnames="[]")),
    ("parameter '__proto__'", lambda s: s.prototype(argumentnames='["__proto__"]')),
    ("default None", lambda s: s.prototype(argumentdefaults="[null]")),
    ("without a default", lambda s: (s.prototype(argumentdefaults="[]"), s.block("procedures_call").pop("inputs"))),
    ("without a name or a value", lambda s: s.stage["variables"].update({N: ["n"]})),
    ("without a name or a value", lambda s: s.crab.update(lists={"k": ["name"]})),
    ("used twice", lambda s: s.stage["lists"].update({N: ["twin", []]})),
    ("the id 'alt'", lambda s: s.crab["variables"].update({"a<": ["one", 1], "alt": ["two", 2]})),
    ("two kinds of thing", lambda s: s.crab["lists"].update({N: ["twin", []]})),
    ("another kind of thing", lambda s: s.field("data_addtolist", "LIST", ["n", N])),
    ("without an id", lambda s: s.field("data_addtolist", "LIST", ["new"])),
    ("others may mean", lambda s: s.graph.update(one=[12, "a", "x"], two=[12, "b", "x"])),
    ("others may mean", lambda s: (s.graph.update(one=[12, "a", "x"]), s.stage["blocks"].update(two=[12, "a", "y"]))),
    ("not the variable's", lambda s: s.field("data_showvariable", "VARIABLE", ["own", "stale"])),
    ("a monitor without", lambda s: s.own.pop("visible")),
    ("twice", lambda s: s.all["monitors"].append(s.slider)),
    ("variable does not exist", lambda s: s.slider.update(id="gone")),
    ("mode is 'list'", lambda s: s.slider.update(mode="list")),
    ("no range", lambda s: s.slider.update(sliderMin="1")),
    ("wrong kind", lambda s: s.own.update(value=[1])),
    ("unknown way", lambda s: s.own.update(targetId="x")),
    ("both the stage's and a sprite's", lambda s: s.slider.update(spriteName="Fish")),
    ("sprite does not exist", lambda s: s.own.update(spriteName="Old", visible=True)),
    ("sprite does not exist", lambda s: (s.own.update(spriteName="Old"), s.crab.update(draggable=True))),
    ("sprite does not exist", lambda s: s.log.update(id="x", opcode="looks_size", params={}, mode="large", value=1)),
    ("name of the stage", lambda s: s.respell("Fish", "Stage")),
    ("the extension 'videoSensing'", lambda s: s.loose("videoSensing_videoToggle", topLevel=False)),
]


@pytest.mark.parametrize(("place", "change"), OUTSIDE)
def test_outside_the_subset_there_is_no_verdict_and_the_place_is_named(place, change):
    odd = read(change)
    for left, right, side in ((odd, odd, "left"), (SAMPLE, odd, "right"), (odd, project(), "left")):
        verdict = check(left, right)
        assert (verdict.verdict, place in verdict.reason, f"the {side}" in verdict.reason) == ("unknown", True, True)
    assert scratchblocks(odd)
    assert list(trace(odd, 0)["approximate"].values()) == [0]


@pytest.mark.parametrize(
    "change",
    [
        lambda s: s.respell(N, "a<b"),
        lambda s: (s.respell(N, "a<b"), s.all["monitors"][1].update(id="altb")),
        lambda s: s.respell("b1", "7"),
        lambda s: (s.prototype(argumentnames='["valueOf"]'), s.respell("steps", "valueOf")),
        lambda s: s.block("looks_thinkforsecs").pop("next"),
        lambda s: s.block("looks_seteffectto").pop("next"),
        lambda s: s.block("motion_goto").pop("topLevel"),
        lambda s: s.block("operator_not").pop("parent"),
        lambda s: s.field("looks_seteffectto", "EFFECT", ["ghost"]),
        lambda s: s.field("data_addtolist", "LIST", ["log", "stale"]),
        lambda s: s.input(*SEND, [1, [11, "go", ""]]),
        lambda s: s.loose("procedures_call"),
        lambda s: s.loose("procedures_definition"),
        lambda s: s.loose(
            "looks_say", inputs={"MESSAGE": [1, [4]], "MORE": [2, "gone"]}, fields={"A": None, "B": [True]}
        ),
        lambda s: s.crab["variables"].update(new=["\U0001faf9 constructor", "\U0001faf9"]),
        lambda s: s.all.update(platform={"name": "another editor"}),
    ],
)
def test_what_makes_no_difference_to_scratch_stays_inside(change):
    assert why_outside(read(change), SAMPLE) is None
    assert trace(read(change), 40)["frames"] == trace(SAMPLE, 40)["frames"]


@pytest.mark.parametrize(
    "script",
    [
        [FLAG, b.broadcast("")],
        [FLAG, b.say("a\bb")],
        [FLAG, b.say(b.hide())],
        [FLAG, b.stop("everything")],
        [FLAG, b.set_variable("n", None)],
        [FLAG, *[b.show()] * 3000],
    ],
)
def test_a_project_that_is_built_in_python_stands_for_its_file(script):
    odd = project(sprite("Cat", script))
    assert "may run otherwise" in check(odd, odd).reason


def picture(kind, **options):
    Image.new("RGB", (40, 30)).save(buffer := io.BytesIO(), kind, **options)
    return buffer.getvalue()


def turned():
    exif = Image.Exif()
    exif[0x0112] = 6
    return exif


SVG = b'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 40 30"/>'


@pytest.mark.parametrize(
    ("data", "kind", "fault"),
    [
        (picture("PNG"), "png", None),
        (picture("JPEG", exif=turned()), "jpg", None),
        (picture("PNG", exif=turned()), "png", "metadata turns"),
        (picture("PNG")[:-20], "png", "does not decode"),
        (picture("GIF", save_all=True, append_images=[Image.new("RGB", (40, 30), "red")]), "gif", "animated"),
        (SVG, "png", "does not decode"),
        (b'<?xml version="1.0"?><!-- a -->' + SVG, "svg", None),
        (b' <?xml version="1.0"?>' + SVG, "svg", "plain SVG"),
        (b"<!-- <svg> -->" + SVG, "svg", "plain SVG"),
        (SVG.decode().encode("utf-16"), "svg", "plain SVG"),
        (b'<svg\nviewBox="0 0 40 30"/>', "svg", "namespace"),
        (SVG.replace(b"/>", b"><script/><script/></svg>"), "svg", "several scripts"),
        (SVG.replace(b"40", b"4_0"), "svg", "viewBox"),
    ],
    ids=lambda value: "" if isinstance(value, bytes) else None,
)
def test_a_picture_is_one_that_a_browser_measures_as_we_do(data, kind, fault):
    built = project(sprite("Cat", costumes=[Costume("c", data, kind)]))
    reason = why_outside(built, built)
    assert reason is None if fault is None else fault in reason


def test_a_bitmap_without_a_resolution_is_not_doubled():
    built = project(sprite("Cat", costumes=[Costume("c", picture("PNG"), "png", resolution=1.0)]))
    document = document_of(built)
    del document["targets"][1]["costumes"][0]["bitmapResolution"]
    assert loads(zipped(document, assets_of(built))).sprites[0].costumes[0].resolution == 2


def archive_with(*entries):
    with zipfile.ZipFile(buffer := io.BytesIO(dumps(SAMPLE, compressed=False)), "a") as archive:
        for name, data in entries:
            archive.writestr(name, data)
    return buffer.getvalue()


def with_central_field(offset, value):
    """The sample's file with a number changed in the directory's entry for project.json."""
    data = bytearray(dumps(SAMPLE))
    struct.pack_into("<I", data, data.index(b"PK\x01\x02") + offset, value)
    return bytes(data)


def test_an_archive_is_unpacked_as_scratch_unpacks_it():
    checksum_offset, size_offset = 16, 24
    assert loads(with_central_field(checksum_offset, 0)) == SAMPLE
    with pytest.raises(UnusableInputError, match="stated size"):
        loads(with_central_field(size_offset, 10))
    name, data = next(iter(ASSETS.items()))
    assert loads(archive_with((f"copy/{name}", data))) == SAMPLE
    assert "two different files" in loads(archive_with((f"copy/{name}", data + b" "))).oddities[0]
    assert "not UTF-8" in loads(json.dumps(DOCUMENT).encode().replace(b"hm", b"\xff")).oddities[0]


@pytest.mark.parametrize(
    ("cause", "change"),
    [
        ("the id 'constructor'", lambda s: s.respell(N, "constructor")),
        ("the id '__proto__'", lambda s: s.respell("b1", "__proto__")),
        ("no 'LIST'", lambda s: s.log.update(id="stale", params={})),
    ],
)
def test_scratch_refuses_these(cause, change):
    assert cause in why_refused(read(change))


def test_scratch_refuses_a_very_long_script_in_the_first_sprite_only():
    long = sprite("Long", [FLAG, *[b.show()] * 6000])
    assert "4,000 blocks" in why_refused(project(long))
    assert why_refused(project(sprite("First"), long)) is None


def test_face_sensing_is_an_extension_of_scratchs_own():
    assert why_refused(project(sprite("Cat", [FLAG, Block("faceSensing_goToPart")]))) is None


def as_written_back(change):
    found = read(change)
    assert not found.oddities
    assert loads(dumps(found)) == found
    return found.monitors[2]


def test_a_monitor_is_switched_by_every_variable_with_its_id():
    monitor = as_written_back(lambda s: s.respell(MINE, OWN))
    assert (monitor.sprite, monitor.switches) == ("Fish", (("Crab", "mine"), ("Fish", "own")))


def test_a_monitor_under_a_former_name_goes_to_the_first_sprite():
    assert as_written_back(lambda s: s.own.update(spriteName="Old")) == replace(SAMPLE.monitors[2], former_sprite="Old")
    crabs = as_written_back(lambda s: s.own.update(spriteName="Old", id=MINE, params={"VARIABLE": "own"}))
    assert (crabs.sprite, crabs.reporter, crabs.switches) == ("Fish", b.variable("own"), (("Crab", "mine"),))


def test_a_monitor_that_never_shows_stays_with_its_variable():
    monitor = as_written_back(lambda s: (s.own.update(spriteName="Old", id=MINE), s.crab.update(blocks={})))
    assert (monitor.sprite, monitor.former_sprite) == ("Crab", None)


def test_the_stage_has_a_monitor_of_its_own_volume():
    volume = {"id": "x", "opcode": "sound_volume", "params": {}, "spriteName": "Stage", "visible": True}
    assert as_written_back(lambda s: s.own.update(volume)).is_of_the_stage


def test_a_monitor_keeps_the_type_of_its_saved_value():
    found = read(lambda s: (s.log.update(value=["a", 1]), s.own.update(value=0.5)))
    assert [monitor.saved_value for monitor in loads(dumps(found)).monitors] == [("a", "1"), "0", 0.5]


def test_a_stored_certificate_of_a_file_against_itself_holds_outside_the_subset():
    odd = read(lambda s: s.block("looks_sayforsecs").pop("next"))
    stored = check(SAMPLE, SAMPLE).certificate.to_json() | {"left": odd.file_digest, "right": odd.file_digest}
    assert objection(stored | {"checksum": checksum(stored)}, odd, odd) is None
