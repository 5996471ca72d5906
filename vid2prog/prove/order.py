"""The partial-order normal form: one order for all sequences that differ only by swaps of independent neighbours."""

from collections.abc import Sequence

from vid2prog.program.model import Block, Stack
from vid2prog.program.tree import message_named, walk
from vid2prog.prove.calls import Calls, called_by
from vid2prog.prove.effects import BARRIER, Accesses, combined, header_effects, interrupts, own_effects
from vid2prog.prove.facts import BROADCASTS, THROWERS, Facts, Key
from vid2prog.runtime.lens import Axis

_LOCAL_CONTROL = ("control_stop", "procedures_call")
_BACKDROP_SWITCHES = ("looks_switchbackdropto", "looks_switchbackdroptoandwait", "looks_nextbackdrop")


def levels(items: Sequence[Accesses]) -> list[int]:
    """Foata's normal form: each item stands one level after the last that it conflicts with."""
    last_read: dict[Key, int] = {}
    last_write: dict[Key, int] = {}
    found = []
    for reads, writes in items:
        after_writes = max((last_write.get(key, 0) for key in reads | writes), default=0)
        after_reads = max((last_read.get(key, 0) for key in writes), default=0)
        level = 1 + max(after_writes, after_reads)
        last_read.update({key: max(level, last_read.get(key, 0)) for key in reads})
        last_write.update(dict.fromkeys(writes, level))
        found.append(level)
    return found


def statement_effects(facts: Facts, owner: str | None, block: Block, bodies: Sequence[Accesses]) -> Accesses:
    """For swapping with a neighbour in the same stack. Nothing crosses a yield."""
    if interrupts(block) or Axis.STEPS in facts.sees:
        return BARRIER
    return combined([header_effects(facts, owner, block), *bodies])


def trigger_of(hat: Block) -> tuple[str, str]:
    """Scripts start together, and so have an order, only if this is equal."""
    return hat.opcode, "" if hat.opcode == "event_whengreaterthan" or not hat.fields else hat.fields[0][1].upper()


def script_effects(facts: Facts, owner: str | None, calls: Calls, script: Stack) -> Accesses:
    """For swapping with a script that starts with it, whose thread then stands next to its own."""
    whole = script + tuple(
        block for label in calls.reached_from(called_by(script)) for block in calls.definitions[label]
    )
    if Axis.EVENTS in facts.sees or any(_controls_neighbour(block, script[0]) for block in walk(whole)):
        return BARRIER
    return combined(own_effects(facts, owner, block) for block in walk(whole) if block.opcode not in _LOCAL_CONTROL)


def _controls_neighbour(block: Block, hat: Block) -> bool:
    if block.opcode == "control_stop":
        return block.option("STOP_OPTION") != "this script"
    if block.opcode in BROADCASTS and hat.opcode == "event_whenbroadcastreceived":
        message = message_named(block)
        return message is None or message.upper() == trigger_of(hat)[1]
    restarts = block.opcode in _BACKDROP_SWITCHES and hat.opcode == "event_whenbackdropswitchesto"
    return restarts or block.opcode in ("control_delete_this_clone", *THROWERS)
