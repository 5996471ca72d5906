import io
import json
import random
import zipfile

import pytest
from hypothesis import Phase, find, given, settings
from hypothesis import strategies as st
from hypothesis.errors import InvalidArgument

from vid2prog.errors import UnusableInputError
from vid2prog.program import blocks as b
from vid2prog.program.build import project, sprite
from vid2prog.program.reader import loads
from vid2prog.program.tree import block_count
from vid2prog.program.writer import dumps
from vid2prog.reference.engines import quick_viewer
from vid2prog.reference.viewing import first_sight
from vid2prog.runtime.world import World
from vid2prog_strategies import sb3_files, sb3_pairs
from vid2prog_strategies.choosing.chooser import SIMPLEST, SeededChooser
from vid2prog_strategies.files.document import changed, graphs, packed
from vid2prog_strategies.files.editing import cuts, ordinary_edit
from vid2prog_strategies.files.editor import as_people_save, as_saved
from vid2prog_strategies.files.names import declared, respell, respelling
from vid2prog_strategies.files.pairs import any_file_pairs
from vid2prog_strategies.files.structure import has_a_circle, restructuring
from vid2prog_strategies.projects.exhibits import exhibit_program
from vid2prog_strategies.projects.general import Bounds, general_program
from vid2prog_strategies.shrinking.files import reduce_files

CAT = project(
    sprite(
        "Cat",
        [b.when_flag(), b.call("hop %s", 3), b.if_(b.less(1, 2), b.broadcast("go"), b.change_x(b.variable("v")))],
        [b.define("hop %s", "rise"), b.change_y(b.parameter("rise"))],
    ),
    shown=["v"],
)


def seeded(number):
    return SeededChooser(random.Random(number))


def content(file):
    return json.loads(zipfile.ZipFile(io.BytesIO(file)).read("project.json"))


def is_refused(file):
    try:
        return bool(loads(file).refusal)
    except UnusableInputError:
        return True


def sampled_documents(count):
    for number in range(count):
        choose = seeded(number)
        yield choose, as_saved(choose, exhibit_program(choose))


def assert_links_agree(document):
    for graph in graphs(document):
        blocks = {key: block for key, block in graph.items() if isinstance(block, dict)}
        held = [
            (link, key)
            for key, block in blocks.items()
            for link in (block["next"], *(link for each in block["inputs"].values() for link in each[1:]))
            if isinstance(link, str)
        ]
        assert sorted(held) == sorted((key, block["parent"]) for key, block in blocks.items() if not block["topLevel"])


@settings(max_examples=15)
@given(sb3_files())
def test_a_file_has_the_keys_that_the_editor_always_writes(file):
    document = content(file)
    assert document["targets"][0].keys() >= {"videoState", "videoTransparency", "textToSpeechLanguage", "tempo"}
    assert all("sliderMax" in monitor for monitor in document["monitors"] if monitor["mode"] != "list")
    assert_links_agree(document)
    assert not loads(file).refusal and not loads(file).oddities


def test_files_hold_what_people_leave_in_them():
    text = "".join(json.dumps(content(packed(each)), ensure_ascii=False) for _, each in sampled_documents(60))
    for wanted in (
        '"blockId": "',
        '"blockId": null',
        ", 400, 120]",
        "[3, ",
        ".png",
        ".wav",
        "☁",
        "Math",
        "2nd",
        "得分",
        "🐱",
    ):
        assert wanted in text


def test_a_program_keeps_its_traces_of_work_as_a_project():
    programs = [as_people_save(seeded(n), general_program(seeded(n), Bounds())) for n in range(12)]
    targets = [target for program in programs for target in program.targets]
    assert not any(program.oddities or program.file_digest for program in programs)
    assert any("To do" in target.extra for target in targets)
    assert any(costume.format == "png" for target in targets for costume in target.costumes)
    assert any(not variable.name.isascii() for target in targets for variable in target.variables)


def test_saving_changes_nothing_that_scratch_shows_but_names(scratch):
    for number in range(12):
        program = exhibit_program(seeded(number))
        files = dumps(program), packed(as_saved(SIMPLEST, program))
        plain, saved = (quick_viewer().watch(file, World(), 8) for file in files)
        assert not saved.refusal and first_sight(plain, saved) is None


def test_edits_and_cuts_leave_a_file_that_the_editor_could_save():
    for choose, document in sampled_documents(15):
        for change in (*(ordinary_edit(choose, document) for _ in range(4)), *list(cuts(document))[::4]):
            result = changed(document, change)
            assert_links_agree(result)
            read = loads(packed(result))
            assert not read.refusal and not read.oddities, change


def test_a_name_is_respelt_in_every_place_that_mentions_it():
    document = as_saved(SIMPLEST, CAT)
    every = [name for kind, names in declared(document).items() for name in names if len(name) > 1]
    assert {"Cat", "go", "rise", "hop %s", "costume1"} <= set(every)
    respell(document, {name: f"other{number}" for number, name in enumerate(every)})
    text = json.dumps(content(packed(document))) + "".join(document["files"])
    assert not [name for name in every if f'"{name}' in text]


def test_each_sort_of_change_turns_up():
    choose, document = seeded(1), as_saved(SIMPLEST, CAT)
    changes = [make(choose, document) for make in (respelling, restructuring) for _ in range(150)]
    said = " ".join(f"{change.kind} {change.detail}" for change in changes)
    sorts = ("is dropped", "is null", "is text", "each `", "stands twice", "that of another", "gains")
    for wanted in (*sorts, "Object.prototype", "a whole number", "new letter", "in one `", "everywhere"):
        assert wanted in said


def test_any_text_can_stand_for_an_assets_id():
    document = as_saved(SIMPLEST, CAT)
    first, second, *_ = declared(document)["an asset's id"]
    respell(document, {first: "a\ud83d", second: "a\0"})
    assert "a?.svg" in zipfile.ZipFile(io.BytesIO(packed(document))).namelist()


def test_a_circle_of_blocks_is_noticed():
    document = as_saved(SIMPLEST, CAT)
    assert not has_a_circle(document)
    blocks = document["targets"][1]["blocks"]
    next(block for block in blocks.values() if block["opcode"] == "control_if")["next"] = next(iter(blocks))
    assert has_a_circle(document)


def test_only_malformed_pairs_go_beyond_the_editor():
    def savable(malformed):
        return {pair.is_savable for n in range(6) for pair in any_file_pairs(seeded(n), 4, malformed=malformed)}

    assert savable(False) == {True} and savable(True) == {True, False}


@settings(max_examples=10)
@given(sb3_pairs(of=st.just(CAT), malformed=True), sb3_files(of=st.just(CAT), malformed=True))
def test_the_public_strategies_make_a_change(pair, file):
    assert pair.left != pair.right and pair.recipe.startswith("on ")
    assert content(file) is not None


def test_a_malformed_file_can_be_one_that_scratch_refuses():
    first = settings(phases=[Phase.generate])
    assert find(sb3_files(of=st.just(CAT), malformed=True), is_refused, settings=first)


@pytest.mark.parametrize("strategy", [sb3_files, sb3_pairs])
def test_a_project_in_the_place_of_a_strategy_is_refused(strategy):
    with pytest.raises(InvalidArgument, match=r"st\.just"):
        strategy(of=CAT)


def test_only_what_a_failure_needs_remains():
    def fails(pair):
        return all(b"motion_changeyby" in file for file in (pair.left, pair.right))

    pairs = (pair for n in range(200) for pair in any_file_pairs(seeded(n), 1, malformed=False))
    whole = next(pair for pair in pairs if fails(pair) and block_count(loads(pair.left)) > 12)
    small, is_minimal = reduce_files(whole, fails)
    assert is_minimal and fails(small) and block_count(loads(small.left)) <= 5
