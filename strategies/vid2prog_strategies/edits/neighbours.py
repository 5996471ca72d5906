"""Edits to two statements that touch one resource: drop the first, merge them, pass a value on, or swap them."""

from dataclasses import replace
from functools import cache
from itertools import combinations

from vid2prog.program import blocks as b
from vid2prog.program.model import Block
from vid2prog.program.spec import as_input
from vid2prog.program.values import to_text
from vid2prog_strategies.edits.operations import amount_slot
from vid2prog_strategies.projects.palette import fits
from vid2prog_strategies.projects.sites import shape
from vid2prog_strategies.scenes.cast import AHEAD, BEHIND, FLAG, LEAD, LEAD_ALONE, STEP, TICK, V
from vid2prog_strategies.scenes.examples import KEY, all_rows, example, extreme, name_of, other_value, second_example
from vid2prog_strategies.scenes.resources import readers_of, touched_by, value_after, writers_of, written_resources
from vid2prog_strategies.scenes.scene import (
    EDIT,
    GAP,
    Edits,
    Scene,
    Script,
    Side,
    scripts,
    sprites_reversed,
    statements,
    terms,
)

# Amounts whose sum is plain, meets a fence or a limit, or is inexact.
_AMOUNTS = {"": (10, 5), "/there-and-back": (400, -100), "/tenths": (0.1, 0.2)}
_DELAYS = {"": (0.1, 0.1), "/within-frames": (0.04, 0.04), "/whole": (1, 1)}
_COUNTS = {"": (1, 2), "/halves": (1.5, 1.5)}
_ONLY_HEARD = ("instrument", "sound_effects")
# Of these a trace holds nothing, and there are many.
_ONLY_DRAWN = ("pen", "canvas")
_FENCED = frozenset({"direction", "style", "size", "costume"})
# Statements that a checker may well take to be independent of each other.
_APART = (
    *(b.set_variable("v", 2), b.change_variable("w", 3), b.add_to_list(4, "items"), b.set_x(25), b.change_y(7)),
    *(b.turn_right(15), b.next_costume(), b.say("hi"), b.set_effect("GHOST", 30)),
    *(b.create_clone("_myself_"), b.broadcast("go"), b.next_backdrop(), b.change_size(10), b.hide(), b.reset_timer()),
)
_ALIKE = {
    "two-variables": (b.set_variable("v", 2), b.set_variable("w", 3)),
    "two-changes": (b.change_variable("v", 0.1), b.change_variable("v", 0.2)),
    "two-lists": (b.add_to_list(2, "items"), b.add_to_list(3, "others")),
    "two-effects": (b.set_effect("GHOST", 30), b.set_effect("COLOR", 40)),
    "x-and-y": (b.change_x(10), b.change_y(7)),
    "two-messages": (b.broadcast("go"), b.broadcast("ping")),
    "two-guards": (b.if_(KEY, b.set_variable("v", 2)), b.if_(b.less(b.variable("w"), 50), STEP)),
}
# Unlike hats that one event can start.
_HATS_AT_ONCE = (
    (b.when_greater("TIMER", 0.21), b.when_greater("TIMER", 0.22)),
    (b.when_greater("LOUDNESS", 10), b.when_greater("LOUDNESS", 20)),
    (b.when_greater("TIMER", -1), b.when_greater("LOUDNESS", -2)),
    (b.when_key("a"), b.when_key("any")),
    (b.when_received("go"), b.when_received("GO")),
    (b.when_touching("_mouse_"), b.when_touching("_edge_")),
)
_INTERRUPTING = (b.wait(0.1), b.repeat(2, STEP), b.set_volume(50), b.wait_until(KEY), b.if_(KEY, b.stop("this script")))


def _is_instant(block: Block) -> bool:
    spec = b.TABLE[block.opcode]
    return spec.shape not in ("hat", "cap") and not spec.yields and fits(spec, on_stage=False)


def _by_row(blocks: tuple[Block, ...]) -> list[Block]:
    """The first example of each row that runs without yielding."""
    return list({block.opcode: block for block in reversed(blocks) if _is_instant(block)}.values())[::-1]


def _resources() -> list[str]:
    return [name for name in written_resources() if name not in (*_ONLY_HEARD, *_ONLY_DRAWN)]


def _label(resource: str) -> str:
    return resource.partition(" ")[0]


def _merges() -> Edits:
    for spec in all_rows("command"):
        block = example(spec)
        if not (name := amount_slot(block)) or "pen" in spec.writes:
            continue
        for kind, amounts in (_DELAYS if "clock" in spec.reads else _COUNTS if spec is b.repeat else _AMOUNTS).items():
            first, second, both = (block.with_input(name, as_input(n)) for n in (*amounts, round(sum(amounts), 9)))
            yield f"merge/{spec.opcode}{kind}", statements([first, GAP, second], [GAP, both])
        there, back = (block.with_input(name, as_input(n)) for n in (10, -10))
        if not spec.yields:
            yield f"merge/{spec.opcode}/cancelled", statements([there, GAP, back], [GAP])
        for slot in (slot for slot in spec.slots if slot.kind == "field"):
            if other := other_value(there, slot):
                yield f"merge/{spec.opcode}/other-field", statements([other, there], [there.with_input(name, "20")])


def _overwrites() -> Edits:
    """A write that seems dead, since a block that sets the same resource follows."""
    seen = set()
    for resource in (*_resources(), "pen"):
        writers = _by_row(writers_of(resource)) if resource not in ("random", "threads") else []
        for second in writers:
            is_setter = not b.TABLE[second.opcode].text.startswith(("change", "move", "turn", "next", "add", "insert"))
            # Every row before the plainest setters, and each setter after its like.
            is_plain = is_setter and resource != "pen" and len(touched_by(second).writes - {"canvas"}) == 1
            for first in writers if is_plain else [second] * is_setter:
                if (first, second) not in seen:
                    seen.add((first, second))
                    last = second_example(second)
                    name = second.opcode if first == second else f"{second.opcode}/{first.opcode}"
                    yield f"overwrite/{name}", statements([first, GAP, last], [GAP, last])
    yield "overwrite/looks_seteffectto/other-field", statements(_ALIKE["two-effects"], _ALIKE["two-effects"][1:])
    yield "overwrite/data_setvariableto/other-field", statements(_ALIKE["two-variables"], _ALIKE["two-variables"][1:])
    for name, marks in {"stamp": [b.stamp()], "dot": [b.set_pen_size(60), b.pen_down(), b.pen_up()]}.items():
        yield f"overwrite/pen_clear/{name}", statements([*marks, GAP, b.erase_all()], [GAP, b.erase_all()])
    for first in (b.set_x(25), b.change_x(25), b.move(25)):
        yield (
            f"overwrite/motion_gotoxy/{first.opcode}",
            statements([first, GAP, b.go_to_xy(50, 80)], [GAP, b.go_to_xy(50, 80)]),
        )


def _forwarded() -> Edits:
    """A reporter after a write, against the value that it must then have; and a write with the next change in it."""
    for resource in _resources():
        writers = _by_row(writers_of(resource)) if resource != "random" else []
        reporters = [block for block in readers_of(resource) if shape(block) == "reporter" and not block.inputs]
        for writer in (block for block in writers if not amount_slot(block) or block.opcode.startswith("data_")):
            for reporter in reporters[:2]:
                value = to_text(value_after(writer, reporter))
                scene = statements([writer, GAP, b.say(reporter)], [writer, GAP, b.say(value)])
                yield f"forward/{writer.opcode}/{name_of(reporter)}", scene
        asking = (block for block in readers_of(resource) if block.inputs and shape(block) in ("reporter", "boolean"))
        lookups = _by_row(tuple(asking)) if resource == "list items" else []
        for writer, lookup in ((writer, lookup) for writer in writers for lookup in lookups):
            value = to_text(value_after(writer, lookup))
            yield f"forward/{writer.opcode}/{lookup.opcode}", terms(lookup, value, writer, GAP)
        for setter, changer in ((s, c) for s in writers for c in writers if amount_slot(c) and not amount_slot(s)):
            if len(setter.inputs) == 1 and reporters and len(touched_by(changer).writes - {"canvas"}) == 1:
                total = setter.with_input(setter.inputs[0][0], to_text(value_after(setter, changer, reporters[0])))
                if isinstance(setter.inputs[0][1], str) and b.TABLE[setter.opcode].slots[-1].kind != "menu":
                    yield f"merge/{setter.opcode}/{changer.opcode}", statements([setter, GAP, changer], [GAP, total])


def rewrites() -> Edits:
    yield from _merges()
    yield from _overwrites()
    yield from _forwarded()


def _statement(block: Block, resource: str) -> Block:
    if shape(block) != "command":
        return b.set_variable("seen", block)
    return extreme(block) if resource in _FENCED and "x" in touched_by(block).writes else block


def _conflicts(first: Block, second: Block) -> int:
    one, other = touched_by(first), touched_by(second)
    return len(one.writes & (other.reads | other.writes) | other.writes & one.reads)


@cache
def _conflicting(resource: str) -> dict[str, tuple[Block, Block]]:
    """For each row that touches the resource, a partner that conflicts with it there and on little else."""
    writers = _by_row(writers_of(resource))
    users = _by_row((*readers_of(resource), *writers_of(resource)))
    found = {}
    for block in users:
        others = [other for other in (users if block in writers else writers) if other.opcode != block.opcode]
        if others:
            partner = min(others, key=lambda other: _conflicts(block, other))
            # A write to the lead shows only to a block that names the lead.
            named = next(
                (r for r in readers_of(resource) if r.opcode == block.opcode and LEAD.name in dict(r.inputs).values()),
                block,
            )
            first, second = (
                _statement(named if shape(block) != "command" else block, resource),
                _statement(partner, resource),
            )
            both_report = shape(block) != "command" and shape(partner) != "command"
            found[block.opcode] = first, second.with_option("VARIABLE", "also seen") if both_report else second
    return found


def _swapped(first: Block, second: Block) -> Scene:
    return statements([first, second], [second, first])


def _racing(first: tuple[Block, ...], second: tuple[Block, ...], hat: Block = FLAG) -> Scene:
    return scripts([(hat, *first), (hat, *second)], [(hat, *second), (hat, *first)])


def _in_two_sprites(first: Block, second: Block) -> Scene:
    cast = replace(
        LEAD_ALONE, sprites=tuple(replace(sprite, visible=sprite is LEAD) for sprite in (BEHIND, LEAD, AHEAD))
    )
    racers = Script(BEHIND.name, (FLAG, first)), Script(AHEAD.name, (FLAG, second)), Script(LEAD.name, (FLAG, EDIT))
    return Scene(Side(), Side(saved=sprites_reversed), racers, cast)


def reorderings() -> Edits:
    for resource in _resources():
        pairs = _conflicting(resource)
        for opcode, (first, second) in pairs.items():
            yield f"statements/{_label(resource)}/{opcode}", _swapped(first, second)
        for number, (first, second) in enumerate(list(dict.fromkeys(pairs.values()))[:: max(1, len(pairs) // 3)], 1):
            yield f"scripts/{_label(resource)}/{number}", _racing((first,), (second,))
        if pairs and resource in ("variable v", "list items", "random", "backdrop", "counter", "timer_start", "tempo"):
            yield f"sprites/{_label(resource)}", _in_two_sprites(*next(iter(pairs.values())))
    for spec in all_rows("command"):
        if _is_instant(block := example(spec)) and second_example(block) != block and "pen" not in spec.writes:
            yield f"statements/twice/{spec.opcode}", _swapped(block, second_example(block))
    for first, second in combinations(_APART, 2):
        if first.opcode.startswith("data_") or first.opcode == b.change_y.opcode:
            yield f"statements/apart/{first.opcode}/{second.opcode}", _swapped(first, second)
    for name, (first, second) in _ALIKE.items():
        yield f"statements/alike/{name}", _swapped(first, second)
        yield f"scripts/alike/{name}", _racing((first,), (second,))
    yield "sprites/apart", _in_two_sprites(*_ALIKE["two-variables"])
    for block in _INTERRUPTING:
        yield f"statements/yield/{block.opcode}", _swapped(TICK, block)
    peek = (b.define("peek"), GAP, b.set_variable("w", 3))
    yield (
        "statements/call",
        statements([b.set_variable("v", 2), b.call("peek")], [b.call("peek"), b.set_variable("v", 2)], peek),
    )
    for spec in all_rows("hat"):
        yield (
            f"scripts/{spec.opcode}",
            _racing((b.set_variable("seen", 11),), (b.set_variable("seen", 12),), example(spec)),
        )
    for first, second in _HATS_AT_ONCE:
        both = [(first, b.set_variable("seen", 11)), (second, b.set_variable("seen", 12))]
        yield f"scripts/two-hats/{name_of(first)}/{name_of(second)}", scripts(both, both[::-1])
    races = {
        "loops": ((b.forever(b.change_variable("v", 1)),), (b.forever(b.set_x(V)),)),
        "after-waits": ((b.wait(0.1), b.set_x(10)), (b.wait(0.1), b.set_x(20))),
        "stop-others": ((b.stop("other scripts in sprite"),), (TICK,)),
        "stop-all": ((b.stop("all"),), (b.set_effect("GHOST", 30),)),
        "stop-all-and-count": ((b.stop("all"),), (TICK,)),
        "open": ((GAP, b.set_variable("w", 3)), (b.change_variable("v", 2),)),
    }
    for name, (one, other) in races.items():
        yield f"scripts/{name}", _racing(one, other)
    yield (
        "scripts/other-hats",
        scripts(
            [(FLAG, b.set_x(10)), (b.when_key("any"), b.set_x(20))],
            [(b.when_key("any"), b.set_x(20)), (FLAG, b.set_x(10))],
        ),
    )
