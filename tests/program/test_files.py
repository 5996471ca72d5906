"""Reading and writing projects, as they are really saved and when they are damaged."""

import base64
import contextlib
import io
import json
import struct
import zipfile
import zlib
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from vid2prog import (
    UnusableInputError,
    Vid2ProgError,
    World,
    check,
    limits,
    load,
    project,
    save,
    scratchblocks,
    sprite,
    trace,
)
from vid2prog import blocks as b
from vid2prog.errors import LimitError
from vid2prog.program.model import Costume
from vid2prog.program.outline import outline
from vid2prog.program.reader import loads
from vid2prog.program.writer import dumps
from vid2prog.render.engine import BuiltinEngine
from vid2prog.render.textures import texture
from vid2prog_strategies import programs

SAMPLE = project(
    sprite(
        "Fish",
        [b.when_flag(), b.call("swim %s", 4), b.broadcast("go"), b.add_to_list(b.variable("n"), "log")],
        [b.define("swim %s", "steps"), b.repeat(3, b.move(b.parameter("steps")), b.change_variable("n", 1))],
        [b.when_received("go"), b.go_to("_random_"), b.say("done")],
    ),
    shown=["n"],
)


def unzip(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def zipped(files):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return buffer.getvalue()


def document(source=SAMPLE):
    return json.loads(unzip(dumps(source))["project.json"])


def with_document(saved, encoding="utf-8"):
    return zipped(unzip(dumps(SAMPLE)) | {"project.json": json.dumps(saved).encode(encoding)})


@pytest.mark.slow
@settings(max_examples=60)
@given(programs())
def test_a_saved_project_reads_back_and_saves_the_same(program):
    again = loads(dumps(program))
    assert scratchblocks(again) == scratchblocks(program)
    assert dumps(loads(dumps(again))) == dumps(again)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-32"])
def test_any_unicode_encoding_reads_alike(encoding):
    assert loads(with_document(document(), encoding)) == SAMPLE


@pytest.mark.parametrize("folder", ["game/", "a/b/", "game\\"])
def test_a_zipped_folder_reads_alike(folder):
    files = {folder + name: data for name, data in unzip(dumps(SAMPLE)).items()}
    assert loads(zipped({"__MACOSX/game/._project.json": b"\0", **files})) == SAMPLE


def test_optional_keys_may_be_absent():
    saved = document()
    for target in saved["targets"]:
        for key in ("comments", "sounds", "volume", "layerOrder", "draggable", "x", "size", "currentCostume"):
            target.pop(key, None)
        for costume in target["costumes"]:
            del costume["md5ext"], costume["bitmapResolution"]
    del saved["extensions"], saved["meta"]
    assert loads(with_document(saved)) == SAMPLE


def test_loosely_typed_values_and_unflagged_scripts_read_alike():
    saved = document()
    saved["targets"].reverse()
    saved["targets"][0].update(x="0", size=" 100", visible=1, draggable="false", lists=[], sounds={})
    for block in saved["targets"][0]["blocks"].values():
        del block["topLevel"], block["parent"]
    assert loads(with_document(saved)) == SAMPLE


def test_a_bare_project_json_runs_but_cannot_be_drawn():
    bare = loads(json.dumps(document()).encode())
    assert trace(bare, 2)["frames"] == trace(SAMPLE, 2)["frames"]
    with pytest.raises(UnusableInputError, match="picture of costume 'day' is not in the file"):
        next(BuiltinEngine().pictures(bare, World(), 0))


def test_what_is_not_understood_is_kept():
    saved = document()
    fish = saved["targets"][1]
    fish["blocks"]["odd"] = {
        "opcode": "magic_spell",
        "topLevel": True,
        "inputs": {"WORD": [1, [10, "abra"]]},
        "fields": {"KIND": ["fire", None]},
        "mutation": {"power": "9"},
        "comment": "note",
    }
    fish["comments"] = {"note": {"blockId": "odd", "text": "careful"}}
    fish["editorColour"], saved["editorSettings"] = "teal", {"fps": 60}
    files = unzip(with_document(saved)) | {"font.ttf": b"glyphs"}
    written = unzip(dumps(loads(zipped(files))))
    again = json.loads(written["project.json"])
    fish = again["targets"][1]
    spell = fish["blocks"][fish["comments"]["note"]["blockId"]]
    assert (spell["opcode"], spell["mutation"], spell["fields"]) == (
        "magic_spell",
        {"power": "9"},
        {"KIND": ["fire", None]},
    )
    assert (fish["editorColour"], again["editorSettings"], written["font.ttf"]) == ("teal", {"fps": 60}, b"glyphs")


def test_scripts_under_whole_number_ids_start_first():
    def script(x):
        return document(project(sprite("A", [b.when_flag(), b.set_x(x)])))["targets"][1]["blocks"]

    saved = document()
    first, second = script(10), script(20)
    saved["monitors"] = []
    saved["targets"][1]["blocks"] = {
        "hat": first["b0"] | {"next": "x"},
        "x": first["b1"],
        "7": second["b0"],
        "b1": second["b1"],
    }
    assert trace(loads(with_document(saved)), 1)["frames"][1]["sprites"][0]["x"] == 10


def test_a_local_and_a_global_of_one_name_stay_apart():
    saved = document(
        project(sprite("A", [b.when_flag(), b.set_x(b.variable("g"))], variables={"own": 1}), variables={"g": 30})
    )
    next(iter(saved["targets"][1]["variables"].values()))[0] = "g"
    again = loads(dumps(loads(with_document(saved))))
    assert trace(again, 1)["frames"][1]["sprites"][0]["x"] == 30
    assert again.sprites[0].variables[0].label == "g"


def test_a_link_to_nothing_is_run_approximately_and_never_judged():
    saved = document()
    saved["targets"][1]["blocks"]["b0"]["next"] = "gone"
    odd = loads(with_document(saved))
    [(reason, frame)] = trace(odd, 1)["approximate"].items()
    assert (reason.partition(" (")[0], frame) == (
        "the file has a link to a block that does not exist, in block 'b0'",
        0,
    )
    assert check(odd, SAMPLE, seconds=0.1).verdict == "unknown"
    assert check(odd, replace(odd, oddities=()), seconds=0).verdict == "unknown"


def cyclic():
    saved = document()
    saved["targets"][1]["blocks"]["b2"]["next"] = "b1"
    return with_document(saved)


def nested(depth):
    saved = document()
    graph = {f"n{i}": {"opcode": "control_forever", "inputs": {"SUBSTACK": [2, f"n{i + 1}"]}} for i in range(depth)}
    graph["n0"]["topLevel"], graph[f"n{depth}"] = True, {"opcode": "looks_show"}
    saved["targets"][1]["blocks"] = graph
    return with_document(saved)


def doubling():
    saved = document()
    graph = {
        f"n{i}": {"opcode": "operator_add", "inputs": {k: [2, f"n{i + 1}"] for k in ("NUM1", "NUM2")}}
        for i in range(40)
    }
    graph["n0"]["topLevel"], graph["n40"] = True, {"opcode": "sensing_timer"}
    saved["targets"][1]["blocks"] = graph
    return with_document(saved)


def png(width, height):
    def chunk(kind, body):
        return struct.pack(">I", len(body)) + kind + body + struct.pack(">I", zlib.crc32(kind + body))

    header = chunk(b"IHDR", struct.pack(">IIBBBBB", width, height, 8, 6, 0, 0, 0))
    return b"\x89PNG\r\n\x1a\n" + header + chunk(b"IDAT", zlib.compress(b"\0")) + chunk(b"IEND", b"")


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: b"", "empty"),
        (lambda: b"GIF89a", "neither an .sb3 archive"),
        (lambda: dumps(SAMPLE)[:900], "cut short"),
        (lambda: zipped({"a.svg": b""}), "no project.json"),
        (lambda: zipped({"project.json": b"{"}), "not valid JSON"),
        (
            lambda: zipped({"project.json": b'{"objName": "Stage"}'}),
            "Scratch 2 project; open it in the Scratch 3 editor",
        ),
        (lambda: zipped({"project.json": b" " * (limits.JSON_BYTES + 1)}), "larger than the limit"),
        (cyclic, "cycle"),
        (lambda: nested(limits.NESTING + 1), "nested deeper"),
        (doubling, "stand in two places"),
        (
            lambda: with_document({"targets": [{"blocks": dict.fromkeys(range(limits.BLOCKS + 1), 0)}]}),
            "100,000 blocks",
        ),
        (lambda: dumps(project(sprite("A", costumes=[Costume("huge", png(30000, 30000), "png")]))), "'huge'.*pixels"),
    ],
)
def test_an_unusable_file_is_named_with_the_cause(tmp_path, make, cause):
    path = tmp_path / "bad.sb3"
    path.write_bytes(make())
    with pytest.raises(UnusableInputError, match=f"bad.sb3: .*{cause}"):
        load(path)


@pytest.mark.slow
def test_the_deepest_nesting_and_a_long_script_go_through_everything():
    deep = b.change_x(1)
    for _ in range(limits.NESTING - 2):
        deep = b.if_else(b.less(b.timer(), 5), [deep], [b.hide()])
    loads(nested(limits.NESTING))
    # Scratch cannot lay out so long a script, and does so only for the first sprite.
    program = loads(dumps(project(sprite("First"), sprite("A", [b.when_flag(), deep, *[b.turn_right(1)] * 10_000]))))
    assert trace(program, 1)["frames"][1]["sprites"][1]["x"] == 1
    assert scratchblocks(program).count("turn right") == 10_000
    assert check(program, replace(program, tempo=61.0)).verdict == "equivalent"


def test_a_failed_save_leaves_the_old_file(tmp_path):
    path = tmp_path / "a.sb3"
    save(SAMPLE, path)
    with pytest.raises(UnusableInputError, match="cannot write"):
        save(SAMPLE, path / "b.sb3")
    assert [file.name for file in tmp_path.iterdir()] == ["a.sb3"]
    assert load(path) == SAMPLE


def svg(attributes, shapes='<rect x="10" y="20" width="30" height="40"/>'):
    spaces = 'xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink"'
    text = f"<svg {spaces} {attributes}>{shapes}</svg>"
    return Costume("c", text.encode(), "svg", (25.0, 40.0))


@pytest.mark.parametrize(
    ("attributes", "expected"),
    [
        ('width="60" height="80" viewBox="0 0 60 80"', (60, 80, 25, 40)),
        ('viewBox="5,10,60,80"', (60, 80, 20, 30)),
        ('width="100%" height="2in" viewBox="0 0 6e1 80"', (60, 80, 25, 40)),
        ('width="500" height="500"', (31, 41, 15.5, 20.5)),
        ('viewBox="0 0 0 0"', (0, 0, 0, 0)),
    ],
)
def test_an_svg_is_as_large_as_its_view_box_or_its_drawing(attributes, expected):
    assert outline(svg(attributes))[:4] == expected


def test_an_svg_cannot_read_a_file(tmp_path):
    secret = tmp_path / "secret.svg"
    secret.write_bytes(svg('viewBox="0 0 60 80"').data)
    inner = svg('viewBox="0 0 60 80"', f'<image width="60" height="80" href="{secret}"/>')
    for link in (secret, secret.as_uri(), f"data:image/svg+xml;base64,{base64.b64encode(inner.data).decode()}"):
        for attribute in ("href", "xlink:href"):
            assert not texture(
                svg('viewBox="0 0 60 80"', f'<image width="60" height="80" {attribute}="{link}"/>'), 1.0
            ).any()


def places(node):
    children = node.items() if isinstance(node, dict) else enumerate(node) if isinstance(node, list) else ()
    for key, child in children:
        yield node, key
        yield from places(child)


def use(data):
    with contextlib.suppress(Vid2ProgError):
        damaged = loads(data)
        scratchblocks(damaged)
        dumps(damaged)
        check(damaged, SAMPLE, seconds=0)
        assert len(trace(damaged, 5)["frames"]) == 6
        assert next(BuiltinEngine().pictures(damaged, World(), 0)).shape == (360, 480, 3)


JUNK = st.sampled_from(
    [None, True, -1, 0, 1.5, 1e308, "", "b1", "x", [], {}, [1], [2, "b3"], [[]], [1, [11]], {"a": 1}]
)


@pytest.mark.slow
@settings(max_examples=300)
@given(st.data())
def test_damaged_json_gives_a_result_or_the_clear_error(data):
    saved = document()
    for _ in range(data.draw(st.integers(1, 2))):
        parent, key = data.draw(st.sampled_from(list(places(saved))))
        if data.draw(st.integers(0, 4)):
            parent[key] = json.loads(json.dumps(data.draw(JUNK)))
        else:
            del parent[key]
    use(with_document(saved))


@settings(max_examples=150)
@given(st.data())
def test_damaged_bytes_give_a_result_or_the_clear_error(data):
    files = unzip(dumps(SAMPLE))
    name = data.draw(st.sampled_from([None, *files]))
    damaged = bytearray(files[name] if name else dumps(SAMPLE))
    damaged[data.draw(st.integers(0, len(damaged) - 1))] = data.draw(st.integers(0, 255))
    use(zipped(files | {name: bytes(damaged)}) if name else bytes(damaged))


def test_limits_on_a_run_are_errors():
    spin = [b.define("spin", warp=True), b.forever(*[b.change_variable("n", 1)] * 3)]
    with pytest.raises(LimitError, match="blocks in one frame"):
        trace(project(sprite("A", [b.when_flag(), b.call("spin")], spin)), 1)
    double = b.forever(b.set_variable("text", b.join(b.variable("text"), b.variable("text"))))
    with pytest.raises(LimitError, match="text grows"):
        trace(project(sprite("A", [b.when_flag(), double])), 1)
