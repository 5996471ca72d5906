"""A known bug excuses its like and not a wider bug, whether it was saved today or by an earlier release."""

import json
from dataclasses import replace
from pathlib import Path

import pytest

import vid2prog
from pytest_vid2prog.findings.known import CHANGED, STILL_THERE
from pytest_vid2prog.findings.runner import run_cases
from pytest_vid2prog.findings.saved import files_beside
from pytest_vid2prog.properties.registry import properties
from pytest_vid2prog.settings import Settings
from pytest_vid2prog.subjects.harness import Harness
from pytest_vid2prog.subjects.runtime import Play
from vid2prog import World
from vid2prog import blocks as b
from vid2prog.program.model import Monitor
from vid2prog.program.tree import map_blocks, map_scripts, map_stacks
from vid2prog.render.engine import BuiltinEngine

pytestmark = pytest.mark.usefixtures("without_scratch")
STORED = Path(__file__).with_name("stored")
BLANK = b'<svg xmlns="http://www.w3.org/2000/svg" width="2" height="2"/>'


def program(*body, variables=None, **state):
    made = vid2prog.project(vid2prog.sprite("Tom", [b.when_flag(), *body]), variables=variables or {"v": 0})
    shown = (b.list_contents(v.name) if v.is_list else b.variable(v.name) for v in made.stage.variables)
    return replace(made, sprites=(replace(made.sprites[0], **state),), monitors=tuple(map(Monitor, shown)))


def run(case, subject, known=None):
    role, name = ("runtime", "runs_like_scratch") if isinstance(case, Play) else ("transform", "keeps_behaviour")
    files = {"case.vid2prog.json": files_beside(known / "case.vid2prog.json")} if known else {}
    harness = Harness(Settings(subjects={role: "-"}, known="known", known_files=files), **{role: subject})
    return run_cases(harness, properties()[name], properties()[name].judged_each(harness, [case]))


def outcome(case, subject, known):
    result = run(case, subject, known)
    assert result.known == {"known": STILL_THERE}
    return next(key[2] for key in result.counts if key[0] == "outcome")


def saved(case, subject, folder):
    (found,) = run(case, subject).counterexamples
    found.save(folder)
    return folder / found.place


def each_target(change):
    return lambda project: project.with_targets([change(target) for target in project.targets])


def blanking(is_chosen):
    def blank(target):
        costumes = (replace(c, data=BLANK) if is_chosen(target, i) else c for i, c in enumerate(target.costumes))
        return replace(target, costumes=tuple(costumes))

    return each_target(blank)


def dropping_monitors(is_chosen):
    return lambda project: replace(project, monitors=tuple(m for m in project.monitors if not is_chosen(m)))


def saving(change):
    return each_target(lambda t: replace(t, variables=tuple(replace(v, value=change(v.value)) for v in t.variables)))


def dropping_sprites(is_chosen):
    return lambda project: replace(project, sprites=tuple(s for s in project.sprites if not is_chosen(s)))


def each_stack(change):
    return lambda project: map_scripts(project, lambda _, script: map_stacks(script, change))


def dropping(*specs):
    return each_stack(lambda stack: tuple(x for x in stack if x.opcode not in {spec.opcode for spec in specs}))


def playing(change):
    return lambda project, world: BuiltinEngine().trace(change(project), World.from_json(world), world["frames"])


# The narrow bug, a case of it, another case of it, the wider bug, and a case that only the wider one breaks.
BUGS = {
    "one-costume": (
        blanking(lambda target, place: place == 1 and target.name != "Stage"),
        program(b.next_costume()),
        program(b.move(3), b.switch_costume("costume2")),
        blanking(lambda target, place: True),
        program(),
    ),
    "list-monitors": (
        dropping_monitors(lambda monitor: monitor.reporter.opcode == b.list_contents.opcode),
        program(variables={"items": ["a"]}),
        program(b.move(3), variables={"v": 1, "others": ["b", "c"]}),
        dropping_monitors(lambda monitor: True),
        program(),
    ),
    "last-item": (
        saving(lambda value: value[:-1] if isinstance(value, tuple) else value),
        program(variables={"items": ["a", "b"]}),
        program(variables={"others": ["c", "d", "e"]}),
        saving(lambda value: value[:-1] if isinstance(value, tuple) and len(value) < 4 else ()),
        program(variables={"items": ["a", "b", "c", "d"]}),
    ),
    "sign-of-x": (
        each_target(lambda target: replace(target, x=abs(target.x))),
        program(x=-5.0),
        program(x=-70.0),
        each_target(lambda target: replace(target, x=max(0.0, -target.x))),
        program(x=30.0),
    ),
    "hidden-sprites": (
        dropping_sprites(lambda sprite: not sprite.visible),
        program(b.show(), visible=False),
        program(b.set_variable("v", 4), visible=False),
        dropping_sprites(lambda sprite: True),
        program(),
    ),
}


@pytest.mark.parametrize("name", BUGS)
def test_a_bug_in_part_of_the_saved_state_does_not_excuse_one_in_all_of_it(name, tmp_path):
    narrow, first, second, wide, other = BUGS[name]
    known = saved(first, narrow, tmp_path)
    assert outcome(second, narrow, known) == "known bug"
    assert outcome(other, wide, known) == "changed-behaviour"


@pytest.mark.parametrize("has_causes", [True, False])
@pytest.mark.parametrize("name", ["one-costume", "list-monitors"])
def test_nor_does_one_that_an_earlier_release_stored(name, has_causes, tmp_path):
    for file in (STORED / name).iterdir():
        (tmp_path / file.name).write_bytes(file.read_bytes())
    if not has_causes:
        fields = json.loads((tmp_path / "case.vid2prog.json").read_text())
        (tmp_path / "case.vid2prog.json").write_text(json.dumps(fields | {"causes": []}))
    narrow, _, second, wide, other = BUGS[name]
    assert outcome(second, narrow, tmp_path) == "known bug"
    assert outcome(other, wide, tmp_path) == "changed-behaviour"


def test_a_stored_bug_in_for_each_does_not_excuse_a_block_that_failed_beside_it():
    def as_repeat(block):
        return b.repeat(block.input("VALUE"), *block.body()) if block.opcode == b.for_each.opcode else block

    def wrong(project):
        return dropping(b.set_size)(map_scripts(project, lambda _, script: map_blocks(script, as_repeat)))

    assert b.set_size.opcode in (STORED / "for-each/case.vid2prog.json").read_text()
    for body, expected in (
        ([b.for_each("v", 4)], "known bug"),
        ([b.set_size(50)], "wrong-trace"),
        ([b.for_each("v", 4), b.set_size(50)], "wrong-trace"),
    ):
        assert outcome(Play(program(*body), World(), 3), playing(wrong), STORED / "for-each") == expected


def test_a_runtimes_other_bugs_do_not_become_part_of_a_new_cause(tmp_path):
    subject = playing(dropping(b.set_size, b.move, b.set_x, b.set_y, b.change_x, b.change_y, b.turn_left, b.turn_right))
    known = saved(Play(program(b.move(50)), World(), 3), subject, tmp_path)
    assert outcome(Play(program(b.set_size(50)), World(), 3), subject, known) == "wrong-trace"


def test_a_runtime_that_gets_the_saved_case_wrong_in_another_way_is_not_excused(tmp_path):
    play = Play(program(b.set_x(50)), World(), 3)
    known = saved(play, playing(dropping(b.set_x)), tmp_path)
    result = run(play, playing(lambda project: program(b.set_x(7))), known)
    assert (result.known, result.failures) == ({"known": CHANGED}, 1)


def test_a_bug_of_any_block_in_one_place_does_not_excuse_a_bug_of_one_block_in_any_place(tmp_path):
    without_the_third = each_stack(lambda stack: (*stack[:3], *stack[4:]))
    known = saved(program(b.stamp(), b.stamp(), b.move(9)), without_the_third, tmp_path)
    assert json.loads((known / "case.vid2prog.json").read_text())["causes"][0]["patterns"][0]["opcodes"] == []

    def both(project):
        return dropping(b.set_size)(without_the_third(project))

    assert outcome(program(b.stamp(), b.stamp(), b.turn_left(5)), both, known) == "known bug"
    assert outcome(program(b.set_size(50), b.stamp()), both, known) == "changed-behaviour"
