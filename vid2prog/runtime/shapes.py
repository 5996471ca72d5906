"""Works out from a type how to copy a value, how to save it as nested tuples, and how to put it back."""

import copy
from collections.abc import Callable, Hashable, Mapping
from functools import cache
from types import NoneType, UnionType
from typing import Annotated, Any, NamedTuple, TypeAlias, Union, get_args, get_origin, get_type_hints

# Milliseconds on the machine's clock. It is saved as its distance from now, so that a state can come round again.
Moment: TypeAlias = Annotated[float, "moment"]


class Linked:
    """An object that several fields may point to, as an actor or a thread. It is saved as its place in a list."""


class Constant:
    """An object that a run never changes, and whose `repr` tells it from others that could stand in its place."""


class Links:
    """What the conversions need to know of the whole machine. Each use fills in its own part."""

    # For copying, the twin of a linked object.
    twin: Callable[[Any], Any]

    def __init__(self) -> None:
        self.now: float = 0
        # For saving, the place of each linked object, and for restoring, the object at each place.
        self.places: Mapping[Any, int] = {}
        self.objects: list[Any] = []
        self.key_lists: list[tuple[Any, ...]] = []
        self._numbers: dict[tuple[Any, ...], int] = {}

    def number_of(self, keys: tuple[Any, ...]) -> int:
        """The place in `key_lists` of a mapping's keys."""
        if keys not in self._numbers:
            self._numbers[keys] = len(self.key_lists)
            self.key_lists.append(keys)
        return self._numbers[keys]


Convert: TypeAlias = Callable[[Any, Links], Any]


class Shape(NamedTuple):
    """A conversion that is None leaves the value as it is."""

    copy: Convert | None = None
    save: Convert | None = None
    restore: Convert | None = None
    can_be_saved: bool = True


_PLAIN = Shape()
_MOMENT = Shape(None, lambda time, links: time - links.now, lambda delay, links: links.now + delay)
_LINK = Shape(
    lambda target, links: links.twin(target),
    lambda target, links: links.places[target],
    lambda place, links: links.objects[place],
)
_OPAQUE = Shape(lambda value, _: copy.copy(value), can_be_saved=False)
_IMMUTABLE = (str, int, float, bool, NoneType, Hashable)


def shape_of(hint: Any) -> Shape:
    """A type that is not known here is copied with `copy.copy`, and cannot be saved."""
    origin, parts = get_origin(hint), get_args(hint)
    if hint == Moment:
        return _MOMENT
    if hint in _IMMUTABLE:
        return _PLAIN
    if origin in (Union, UnionType):
        return _union(parts)
    if origin is list or (origin is tuple and parts[-1] is ...):
        return _sequence(origin, shape_of(parts[0]))
    if origin in (tuple, frozenset) and all(shape_of(part) == _PLAIN for part in parts):
        return _PLAIN
    if origin in (dict, Mapping) and shape_of(parts[0]) == _PLAIN:
        return _mapping(shape_of(parts[1]), changes_in_place=origin is dict)
    return _class(hint) if origin is None and isinstance(hint, type) else _OPAQUE


@cache
def _class(kind: type) -> Shape:
    if issubclass(kind, Constant):
        return _PLAIN
    if issubclass(kind, Linked):
        return _LINK
    return _record(kind) if issubclass(kind, tuple) and hasattr(kind, "_fields") else _OPAQUE


def _each(make: Callable[[Any], Any], convert: Convert | None) -> Convert:
    if convert is None:
        return lambda items, _: make(items)
    return lambda items, links: make([convert(item, links) for item in items] if items else ())


def _sequence(kind: type, item: Shape) -> Shape:
    if kind is tuple and item == _PLAIN:
        return _PLAIN
    copier = _each(kind, item.copy) if kind is list or item.copy else None
    return Shape(copier, _each(tuple, item.save), _each(kind, item.restore), item.can_be_saved)


def _mapping(value: Shape, changes_in_place: bool) -> Shape:
    """Its keys hardly ever change, so they are saved as one number."""
    copy_all, save_all, restore_all = (_each(tuple, convert) for convert in (value.copy, value.save, value.restore))

    def copied(entries: Any, links: Links) -> Any:
        return dict(zip(entries, copy_all(entries.values(), links), strict=True)) if value.copy else dict(entries)

    def save(entries: Any, links: Links) -> Any:
        return (links.number_of(tuple(entries)), *save_all(entries.values(), links)) if entries else ()

    def restore(saved: Any, links: Links) -> Any:
        return dict(zip(links.key_lists[saved[0]], restore_all(saved[1:], links), strict=True)) if saved else {}

    return Shape(copied if changes_in_place or value.copy else None, save, restore, value.can_be_saved)


def _record(kind: type) -> Shape:
    """A named tuple. Unless it is plain, it is saved as a bare tuple."""
    parts = [shape_of(hint) for hint in get_type_hints(kind, include_extras=True).values()]
    if all(part == _PLAIN for part in parts):
        return _PLAIN

    def rebuilt(result: type, converters: list[Convert | None]) -> Convert:
        active = [(place, convert) for place, convert in enumerate(converters) if convert]

        def run(record: Any, links: Links) -> Any:
            values = list(record)
            for place, convert in active:
                values[place] = convert(values[place], links)
            return tuple.__new__(result, values)

        return run

    return Shape(
        rebuilt(kind, [part.copy for part in parts]) if any(part.copy for part in parts) else None,
        rebuilt(tuple, [part.save for part in parts]),
        rebuilt(kind, [part.restore for part in parts]),
        all(part.can_be_saved for part in parts),
    )


def _union(hints: tuple[Any, ...]) -> Shape:
    hints = tuple(hint for hint in hints if hint is not NoneType)
    shapes = [shape_of(hint) for hint in hints]
    if all(shape == _PLAIN for shape in shapes):
        return _PLAIN
    shape = shapes[0] if len(shapes) == 1 else _choice(hints, shapes)
    return Shape(_unless_none(shape.copy), _unless_none(shape.save), _unless_none(shape.restore), shape.can_be_saved)


def _unless_none(convert: Convert | None) -> Convert | None:
    return convert and (lambda value, links: None if value is None else convert(value, links))


def _choice(kinds: tuple[Any, ...], shapes: list[Shape]) -> Shape:
    """One of several classes, which is saved with the number of its class."""
    copiers = [shape.copy or _as_it_is for shape in shapes]
    savers = [shape.save or _as_it_is for shape in shapes]
    restorers = [shape.restore or _as_it_is for shape in shapes]
    numbers = {kind: number for number, kind in enumerate(kinds)}

    def save(value: Any, links: Links) -> Any:
        number = numbers[type(value)]
        return number, savers[number](value, links)

    return Shape(
        lambda value, links: copiers[numbers[type(value)]](value, links),
        save,
        lambda saved, links: restorers[saved[0]](saved[1], links),
        all(shape.can_be_saved for shape in shapes),
    )


def _as_it_is(value: Any, _: Links) -> Any:
    return value
