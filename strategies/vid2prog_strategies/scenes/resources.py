"""What each block reads and writes, found by running it.

The prover trusts the footprints in the block table. The search must not, or one wrong row would blind both. A resource
here is an attribute of the runtime's sprite or machine, or "variable NAME" or "list NAME".
"""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from functools import cache
from typing import Any, NamedTuple

from vid2prog.errors import NotModelledError
from vid2prog.program import blocks as b
from vid2prog.program.model import Block, Monitor
from vid2prog.program.spec import BlockSpec
from vid2prog.program.tree import data_named
from vid2prog.program.values import Datum
from vid2prog.render.engine import start
from vid2prog.runtime.actor import Actor
from vid2prog.runtime.machine import Machine, Thread
from vid2prog.runtime.world import World
from vid2prog_strategies.scenes.cast import LEAD, STEP
from vid2prog_strategies.scenes.examples import WHOLE_CAST, all_rows, variations

# Attributes of a sprite that never change, or that only follow from others, as its private ones do.
_NOT_STATE = frozenset(
    {"role", "is_stage", "clone", "bubble_alarm", "has_bubble_layer", "hull_known", "raised_hats", "held"}
)
_MACHINE_STATE = ("timer_start", "tempo", "counter", "answer", "redraw")
_LISTENERS = tuple((hat, STEP) for hat in (b.when_received("go"), b.when_cloned(), b.when_backdrop("dusk")))
_MONITORS = Monitor(b.variable("v"), visible=False), Monitor(b.list_contents("items"), visible=False)
_PROJECT = replace(
    WHOLE_CAST,
    sprites=tuple(replace(s, scripts=_LISTENERS) if s.name == LEAD.name else s for s in WHOLE_CAST.sprites),
    monitors=_MONITORS,
)
# Some blocks act only on a sprite that has something to undo, or that draws.
_BUSY = (b.pen_down(), b.say("hi"), b.show_variable("v"), b.show_list("items"), b.set_effect("GHOST", 10))
# Long enough for any example that goes by the clock to finish.
_LATER_MS = 1000


class Touched(NamedTuple):
    reads: frozenset[str]
    writes: frozenset[str]


def state_of(machine: Machine) -> dict[str, Any]:
    """Every resource with its value. A sprite's resources hold one value for each sprite, by name."""
    state: dict[str, Any] = {name: getattr(machine, name) for name in _MACHINE_STATE}
    state["random"] = vars(machine.random)["state"]
    state["layers"] = [str(actor) for actor in machine.layers.running]
    state["threads"] = len(machine.threads)
    state["shown"], state["canvas"], state["questions"] = (
        tuple(machine.shown),
        tuple(machine.canvas),
        len(machine.questions),
    )
    for who, actor in zip(state["layers"], machine.layers.running, strict=True):
        own = {name: value for name, value in vars(actor).items() if name not in _NOT_STATE and name[0] != "_"}
        own |= {f"variable {name}": repr(value) for name, value in own.pop("variables").items()}
        own |= {f"list {name}": repr(items) for name, items in own.pop("lists").items()}
        for name, value in own.items():
            state.setdefault(_resource(actor, name), {})[who] = value
    return state


def changed(before: dict[str, Any], after: dict[str, Any]) -> set[str]:
    """The resources in which two states differ, for the sprites and the data that both have."""
    if before == after:
        return set()
    return {name for name in before.keys() & after.keys() if _differs(before[name], after[name])}


def _differs(first: Any, second: Any) -> bool:
    if isinstance(first, dict):
        return any(first[who] != second[who] for who in first.keys() & second.keys())
    return bool(first != second)


def _resource(owner: Actor | Machine, attribute: str) -> str:
    return "backdrop" if attribute == "costume" and vars(owner).get("is_stage") else attribute


def _watch(owner: Actor | Machine, reads: set[str], writes: set[str]) -> None:
    """Has the object note each attribute that is read or set."""

    def get(self: Any, name: str) -> Any:
        if not name.startswith("__"):
            reads.add(_resource(self, name))
        elif name == "__reduce_ex__":
            # It is being copied.
            reads.update(vars(self))
        return object.__getattribute__(self, name)

    def put(self: Any, name: str, value: object) -> None:
        if self is owner:
            writes.add(_resource(self, name))
        object.__setattr__(self, name, value)

    owner.__class__ = type("Watched", (type(owner),), {"__getattribute__": get, "__setattr__": put})


def _machine_after(blocks: Iterable[Block]) -> tuple[Machine, Datum]:
    machine, value = start(_PROJECT, World()).machine, None
    # Without a renderer, a block that needs pixels raises an error, and NumPy stays unloaded.
    vars(machine)["_make_senses"] = None
    for block in blocks:
        value = _run(machine, _thread(machine), block)
    return machine, value


def _thread(machine: Machine) -> Thread:
    lead = machine.sprites[LEAD.name]
    return Thread(machine, lead, next(iter(lead.role.hats.values()))[0])


def _run(machine: Machine, thread: Thread, block: Block) -> Any:
    with suppress(NotModelledError):
        return machine.compiler.block(thread.actor.role, block)(thread)


def value_after(*blocks: Block) -> Datum:
    """What the last block reports, once the lead has run the others."""
    return _machine_after(blocks)[1]


@cache
def touched_by(block: Block) -> Touched:
    """For an example, in a fresh project and in a busy one."""
    reads, writes = set[str](), set[str]()
    for earlier in ((), _BUSY):
        machine, _ = _machine_after(earlier)
        before, thread, seen, stored = state_of(machine), _thread(machine), set[str](), set[str]()
        owners: list[Actor | Machine] = [machine, *machine.layers.running]
        classes = [type(owner) for owner in owners]
        for owner in owners:
            _watch(owner, seen, stored)
        _run(machine, thread, block)
        if thread.memo is not None:
            vars(machine)["now"] += _LATER_MS
            _run(machine, thread, block)
        for owner, plain in zip(owners, classes, strict=True):
            object.__setattr__(owner, "__class__", plain)
        reads |= seen & before.keys()
        writes |= changed(before, state_of(machine)) | (stored & before.keys())
    return Touched(frozenset(reads - {"redraw"} | data_read(block)), frozenset(writes - {"redraw"}))


def data_read(block: Block) -> set[str]:
    """Threads reach data without going through a sprite's attributes. Any block that names some may read it."""
    if named := data_named(block):
        return {f"{'list' if named[1] else 'variable'} {named[0]}"}
    is_property = block.opcode == b.property_of.opcode
    name = block.option("PROPERTY")
    return {f"variable {name}"} if is_property and name not in b.property_of.slots[0].options else set()


def is_data(resource: str) -> bool:
    return resource.startswith(("variable ", "list "))


@cache
def _touched_by_row(spec: BlockSpec) -> Touched:
    found = [touched_by(block) for block in variations(spec)]
    reads, writes = ({name for each in sets for name in each} for sets in zip(*found, strict=True))
    return Touched(frozenset(reads), frozenset(writes))


def touched_by_any(blocks: Iterable[Block]) -> Touched:
    """For any blocks: what their rows' examples touch, with the blocks' own data in place of the examples'."""
    reads, writes = set[str](), set[str]()
    for block in blocks:
        if (spec := b.TABLE.get(block.opcode)) and spec in _measured_rows():
            row = touched_by(block) if block in variations(spec) else _touched_by_row(spec)
            reads |= {name for name in row.reads if not is_data(name)} | data_read(block)
            writes |= {name for name in row.writes if not is_data(name)}
            writes |= data_read(block) if any(map(is_data, row.writes)) or spec is b.for_each else set()
    return Touched(frozenset(reads), frozenset(writes))


@cache
def _measured_rows() -> dict[BlockSpec, None]:
    return dict.fromkeys(all_rows("reporter", "boolean", "command", "cap", "hat"))


@cache
def _examples() -> tuple[Block, ...]:
    return tuple(block for spec in _measured_rows() for block in variations(spec))


@cache
def readers_of(resource: str) -> tuple[Block, ...]:
    """The examples that read it, reporters first. For data they name the variable v or the list items."""
    return tuple(block for block in _examples() if _as_in_examples(resource) in touched_by(block).reads)


@cache
def writers_of(resource: str) -> tuple[Block, ...]:
    return tuple(block for block in _examples() if _as_in_examples(resource) in touched_by_any([block]).writes)


def _as_in_examples(resource: str) -> str:
    return (
        {"variable": "variable v", "list": "list items"}[resource.partition(" ")[0]] if is_data(resource) else resource
    )


@cache
def written_resources() -> tuple[str, ...]:
    return tuple(sorted(touched_by_any(_examples()).writes))
