"""Variable and list blocks."""

import math

from vid2prog.program import blocks
from vid2prog.program.values import Datum, code_units, compare, from_code_units, to_number, to_text
from vid2prog.runtime.behaviour.operators import account_for_text
from vid2prog.runtime.behaviour.registry import Reference, does
from vid2prog.runtime.machine import Thread
from vid2prog.runtime.monitors import ListReading

LIST_LIMIT = 200_000


@does(blocks.variable)
def _variable(thread: Thread, variable: Reference) -> Datum:
    value: Datum = thread.stores[variable[0]][variable[1]]
    return value


@does(blocks.set_variable)
def _set_variable(thread: Thread, variable: Reference, value: Datum) -> None:
    thread.stores[variable[0]][variable[1]] = value


@does(blocks.change_variable)
def _change_variable(thread: Thread, variable: Reference, amount: float) -> None:
    store, name = thread.stores[variable[0]], variable[1]
    store[name] = to_number(store[name]) + amount


def _owner(thread: Thread, data: Reference) -> str | None:
    return thread.actor.role.name if data.store % 2 and not thread.actor.is_stage else None


def _set_shown(thread: Thread, data: Reference, shown: bool) -> None:
    switch, is_list = (_owner(thread, data), data.name), data.store >= 2
    for gauge in thread.machine.gauges:
        if switch in gauge.switches and gauge.is_list == is_list:
            thread.machine.shown[gauge.index] = shown


@does(blocks.show_variable, blocks.show_list)
def _show(thread: Thread, data: Reference) -> None:
    _set_shown(thread, data, True)


@does(blocks.hide_variable, blocks.hide_list)
def _hide(thread: Thread, data: Reference) -> None:
    _set_shown(thread, data, False)


def _items(thread: Thread, data: Reference) -> list[Datum]:
    items: list[Datum] = thread.stores[data[0]][data[1]]
    return items


def _tell_monitors(thread: Thread, data: Reference, *, is_emptying: bool = False) -> None:
    """Called just before a list changes. A clone's own list has no monitor."""
    machine = thread.machine
    for gauge in machine.list_gauges.get(data[1], ()):
        reading = machine.readings[gauge.index]
        if isinstance(reading, ListReading) and (items := gauge.items(machine)) is _items(thread, data):
            if is_emptying:
                machine.readings[gauge.index] = reading.before_emptying(items)
            elif not reading.has_changed:
                machine.readings[gauge.index] = reading._replace(has_changed=True)


def _place(thread: Thread, index: Datum, length: int) -> int | None:
    """The place, from 0, that an index or an index word stands for."""
    if index == "last":
        return length - 1 if length else None
    if index in ("random", "any"):
        return math.floor(thread.machine.random() * length) if length else None
    number = to_number(index)
    return int(number) - 1 if 1 <= number < length + 1 else None


@does(blocks.list_contents)
def _contents(thread: Thread, data: Reference) -> str:
    items = _items(thread, data)
    thread.machine.meter.note(len(items))
    texts = ["" if item is None else to_text(item) for item in items]
    account_for_text(thread, sum(map(len, texts)))
    letters = all(isinstance(item, str) and len(code_units(item)) == 1 for item in items)
    return from_code_units(("" if letters else " ").join(texts))


@does(blocks.add_to_list)
def _add(thread: Thread, item: Datum, data: Reference) -> None:
    if len(items := _items(thread, data)) < LIST_LIMIT:
        _tell_monitors(thread, data)
        items.append(item)


@does(blocks.delete_item)
def _delete(thread: Thread, index: Datum, data: Reference) -> None:
    items = _items(thread, data)
    if index == "all":
        _delete_all(thread, data)
    elif (place := _place(thread, index, len(items))) is not None:
        _tell_monitors(thread, data)
        del items[place]


@does(blocks.delete_all)
def _delete_all(thread: Thread, data: Reference) -> None:
    _tell_monitors(thread, data, is_emptying=True)
    _items(thread, data).clear()


@does(blocks.insert_item)
def _insert(thread: Thread, item: Datum, index: Datum, data: Reference) -> None:
    items = _items(thread, data)
    if (place := _place(thread, index, len(items) + 1)) is not None and place < LIST_LIMIT:
        _tell_monitors(thread, data)
        items.insert(place, item)
        if len(items) > LIST_LIMIT:
            items.pop()


@does(blocks.replace_item)
def _replace(thread: Thread, index: Datum, data: Reference, item: Datum) -> None:
    items = _items(thread, data)
    if (place := _place(thread, index, len(items))) is not None:
        _tell_monitors(thread, data)
        items[place] = item


@does(blocks.item)
def _item(thread: Thread, index: Datum, data: Reference) -> Datum:
    items = _items(thread, data)
    place = _place(thread, index, len(items))
    return "" if place is None else items[place]


@does(blocks.item_number)
def _item_number(thread: Thread, item: Datum, data: Reference) -> float:
    items = _items(thread, data)
    number = next((i for i, other in enumerate(items, 1) if compare(other, item) == 0), 0)
    thread.machine.meter.note(number or len(items))
    return float(number)


@does(blocks.list_length)
def _length(thread: Thread, data: Reference) -> float:
    return float(len(_items(thread, data)))


@does(blocks.list_contains)
def _contains(thread: Thread, data: Reference, item: Datum) -> bool:
    return _item_number(thread, item, data) > 0
