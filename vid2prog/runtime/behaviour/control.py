"""Control and event blocks. Those with a body are laid out by the compiler."""

from vid2prog.program import blocks
from vid2prog.program.values import Datum, to_text
from vid2prog.runtime.actor import Remains
from vid2prog.runtime.behaviour.registry import does, pause
from vid2prog.runtime.code import END, IDLE, POLL, RETURN, TICK
from vid2prog.runtime.machine import ITEMS_A_BLOCK, Thread
from vid2prog.runtime.thread import RUNNING, Awaited


def await_threads(thread: Thread, started: list[Thread]) -> int | None:
    """`started` counts at the first poll only. A thread is awaited until it leaves the machine's list."""
    first = thread.memo is None
    if not isinstance(thread.memo, Awaited):
        thread.memo = Awaited(tuple(started))
    listed = set(thread.machine.threads)
    thread.machine.meter.note((len(listed) + len(thread.memo.threads)) // ITEMS_A_BLOCK)
    remaining = [other for other in thread.memo.threads if other in listed]
    if not remaining:
        thread.memo = None
        return None
    if all(other.status != RUNNING for other in remaining):
        return TICK
    return POLL if first else IDLE


@does(blocks.wait)
def _wait(thread: Thread, seconds: float) -> int | None:
    thread.machine.redraw |= thread.memo is None
    return pause(thread, 1000 * seconds)


def _send(thread: Thread, message: Datum) -> list[Thread]:
    name = thread.machine.declared_message(to_text(message))
    if name is None:
        return []
    thread.machine.log_event(f"{thread.actor} broadcasts {name.upper()}")
    return thread.machine.start_hats("event_whenbroadcastreceived", name)


@does(blocks.broadcast)
def _broadcast(thread: Thread, message: Datum) -> None:
    _send(thread, message)


@does(blocks.broadcast_and_wait)
def _broadcast_and_wait(thread: Thread, message: Datum) -> int | None:
    return await_threads(thread, _send(thread, message) if thread.memo is None else [])


@does(blocks.stop)
def _stop(thread: Thread, option: str) -> int | None:
    if option == "all":
        thread.machine.stop_all()
        thread.kill()
        return END
    if option == "this script":
        if thread.callers:
            # Scratch lands on the call again, and evaluates its arguments before it moves on.
            caller = thread.callers[-1]
            for argument in caller.script.arguments[caller.place]:
                argument(thread)
        return RETURN
    if option in ("other scripts in sprite", "other scripts in stage"):
        thread.machine.stop_actor(thread.actor, keep=thread)
    return None


@does(blocks.create_clone)
def _create_clone(thread: Thread, of: Datum) -> None:
    parent = thread.actor if of == "_myself_" else thread.machine.sprites.get(to_text(of))
    if parent:
        thread.machine.create_clone(parent)


@does(blocks.delete_clone)
def _delete_clone(thread: Thread) -> int | None:
    if not thread.actor.clone or isinstance(thread.actor, Remains):
        return None
    thread.machine.delete_clone(thread.actor)
    if thread.killed:
        return END
    # Scratch misses a thread that was restarted as it ran, and lets it finish its turn without a sprite.
    thread.actor = Remains(thread.actor)
    return None


@does(blocks.counter)
def _counter(thread: Thread) -> float:
    return thread.machine.counter


@does(blocks.increment_counter)
def _increment_counter(thread: Thread) -> None:
    thread.machine.counter += 1


@does(blocks.clear_counter)
def _clear_counter(thread: Thread) -> None:
    thread.machine.counter = 0.0


@does(blocks.parameter, blocks.boolean_parameter)
def _parameter(thread: Thread, name: str) -> Datum:
    return thread.parameters.get(name, 0.0)
