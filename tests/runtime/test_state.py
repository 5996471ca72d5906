"""Every field of a run's state is declared, and what follows from a declaration is right."""

import ast
import inspect
from collections.abc import Mapping
from itertools import islice
from pathlib import Path
from typing import NamedTuple

import pytest

import vid2prog
from vid2prog import Event, World, project, sprite
from vid2prog import blocks as b
from vid2prog.prove.induction.symbolic import SymbolicCompiler
from vid2prog.render.engine import start
from vid2prog.runtime.actor import Actor
from vid2prog.runtime.layers import Layers
from vid2prog.runtime.lens import Axis
from vid2prog.runtime.machine import Machine, Thread
from vid2prog.runtime.shapes import Linked, Links, Moment, shape_of
from vid2prog.runtime.state import Kept, Lifetime, Passing, Saver, fields_of, undeclared

# The names that the source gives to objects of each class.
HOLDERS = {
    Machine: ("machine",),
    Actor: ("actor", "clone", "stage"),
    Thread: ("thread",),
    Layers: ("layers",),
    SymbolicCompiler: ("compiler",),
}


def declared(owner):
    return {field.name for field in fields_of(owner)}


def assigned(source, holders):
    """The attributes that the source sets on anything with one of those names."""
    targets = (n for n in ast.walk(ast.parse(source)) if isinstance(n, ast.Attribute) and isinstance(n.ctx, ast.Store))
    return {target.attr for target in targets if ast.unparse(target.value).rpartition(".")[2] in holders}


def set_by_its_methods(owner):
    return set().union(*(assigned(inspect.getsource(each), ("self",)) for each in owner.__mro__[:-1]))


@pytest.mark.parametrize("owner", HOLDERS)
def test_a_class_declares_just_the_fields_that_it_sets(owner):
    assert set_by_its_methods(owner) == declared(owner)


def test_no_block_or_rule_sets_a_field_that_is_not_declared():
    root = Path(vid2prog.__file__).parent
    source = "\n".join(path.read_text() for folder in ("runtime", "prove") for path in (root / folder).rglob("*.py"))
    found = {owner: assigned(source, holders) for owner, holders in HOLDERS.items()}
    assert "tempo" in found[Machine]
    assert {name for owner, names in found.items() for name in names - declared(owner)} == set()


def busy_machine():
    """It has a clone, a timed bubble, a call, a loop, a question, a wait for threads and a sprite in the hand."""
    cat = sprite(
        "Cat",
        [b.when_flag(), b.create_clone("_myself_"), b.repeat(3, b.broadcast_and_wait("go"))],
        [b.when_received("go"), b.add_to_list(1, "l"), b.say_for("hi", 1)],
        [b.when_cloned(), b.pen_down(), b.glide(2, 9, 9)],
        variables={"l": []},
    )
    dog = sprite("Dog", [b.when_flag(), b.ask("well?")], x=100, draggable=True)
    world = World(inputs=(Event(2, mouse=(100, 0), down=True), Event(2, grab=True), Event(2, "a", True)))
    run = start(project(cat, dog, shown=["l"]), world, list(Axis))
    list(islice(run, 4))
    assert all((run.machine.grip, run.machine.questions, run.machine.alarms, run.machine.canvas))
    return run


def changeable(value, found):
    """Collects by id all that can change in place and is reached through fields that are not shared."""
    if isinstance(value, Linked | list | dict | set):
        if id(value) in found:
            return found
        found[id(value)] = value
    if isinstance(value, Linked):
        assert not undeclared(value)
        parts = [getattr(value, f.name) for f in fields_of(type(value)) if f.lifetime is not Lifetime.SHARED]
    else:
        parts = value.values() if isinstance(value, dict) else value if isinstance(value, list | tuple) else ()
    for part in parts:
        changeable(part, found)
    return found


def test_a_fork_shares_nothing_that_can_change():
    run = busy_machine()
    ours, theirs = (changeable(each.machine, {}) for each in (run, run.fork()))
    # A call's parameters are replaced, and never changed.
    parameters = {id(thread.parameters) for thread in run.machine.threads}
    assert len(ours) == len(theirs)
    assert [ours[key] for key in ours.keys() & theirs.keys() - parameters] == []


class Ticket(NamedTuple):
    due: Moment
    holder: Actor | None


class Note(NamedTuple):
    text: str


ONE, OTHER = (Machine(project(), None).stage for _ in range(2))


@pytest.mark.parametrize(
    ("hint", "value", "restored"),
    [
        (tuple[float, ...], (1.0, -0.0), (1.0, -0.0)),
        (Moment | None, None, None),
        (Moment | None, 130, 1030),
        (list[Ticket], [Ticket(100, ONE), Ticket(101, None)], [Ticket(1000, OTHER), Ticket(1001, None)]),
        (dict[str, list[bool]], {"a": [True], "b": []}, {"a": [True], "b": []}),
        (Mapping[str, Moment], {"a": 100}, {"a": 1000}),
        (list[Ticket | Note], [Note("a"), Ticket(100, ONE)], [Note("a"), Ticket(1000, OTHER)]),
    ],
)
def test_a_value_comes_back_at_another_time_among_other_objects(hint, value, restored):
    shape, links = shape_of(hint), Links()
    links.now, links.places = 100, {ONE: 0}
    saved = shape.save(value, links) if shape.save else value
    hash(saved)
    links.now, links.objects = 1000, [OTHER]
    assert repr(shape.restore(saved, links) if shape.restore else saved) == repr(restored)


def test_mappings_with_other_keys_are_saved_apart():
    save, links = shape_of(dict[str, float]).save, Links()
    assert save({"a": 1.0}, links) == save({"a": 1.0}, links) != save({"b": 1.0}, links)


class Counter:
    count: Kept[int]
    seen: Kept[list[int]]
    notes: Passing[list[str]]

    def __init__(self):
        self.count, self.seen, self.notes = 0, [], []


def test_restoring_brings_back_what_is_kept_and_starts_afresh_what_is_passing():
    counter, links = Counter(), Links()
    saver = Saver(counter)
    counter.count, counter.seen = 2, [1]
    saved = saver.save(counter, links)
    for _ in range(2):
        counter.count = 3
        counter.seen.append(2)
        counter.notes.append("later")
        saver.restore(counter, saved, links)
        assert vars(counter) == {"count": 2, "seen": [1], "notes": []}


class Lifeless(Counter):
    extra: int


class Opaque(Counter):
    extra: Kept[set[int]]


@pytest.mark.parametrize(
    ("owner", "complaint"), [(Counter, "not declared"), (Lifeless, "without a lifetime"), (Opaque, "cannot be saved")]
)
def test_a_field_that_would_not_be_saved_is_refused(owner, complaint):
    instance = owner()
    instance.extra = 1
    with pytest.raises(TypeError, match=f"{owner.__name__}.extra .*{complaint}"):
        Saver(instance)
