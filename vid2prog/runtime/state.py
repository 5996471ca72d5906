"""How the fields of a run's state are declared, and all that follows from a declaration.

A class of the machine lists each of its fields once, with a type and a lifetime:

    class Actor:
        role: Shared[Role]
        x: Kept[float]

The type says how to copy the field, how to save it as a value and how to put it back. The lifetime says which of those
it needs. So forks and the prover cannot miss a field that is declared, and `undeclared` finds one that is not.
"""

from collections.abc import Mapping
from enum import Enum, auto
from functools import cache
from operator import attrgetter
from typing import Annotated, Any, NamedTuple, TypeAlias, TypeVar, get_args, get_origin, get_type_hints

from vid2prog.runtime.shapes import Convert, Links, Shape, shape_of

T = TypeVar("T")


class Lifetime(Enum):
    # What the project did, on which later frames depend. It is copied, saved and compared.
    KEPT = auto()
    # Set from outside: the clock, chance, the player's input and the limits. A proof covers every value by other means.
    GIVEN = auto()
    # A note within one step, or a cache. A restored state has it as it was at the start.
    PASSING = auto()
    # The same throughout a run and its forks, or a cache that they can share.
    SHARED = auto()
    # Follows from other fields. The class's `rewire` works it out again.
    DERIVED = auto()


Kept: TypeAlias = Annotated[T, Lifetime.KEPT]
Given: TypeAlias = Annotated[T, Lifetime.GIVEN]
Passing: TypeAlias = Annotated[T, Lifetime.PASSING]
Shared: TypeAlias = Annotated[T, Lifetime.SHARED]
Derived: TypeAlias = Annotated[T, Lifetime.DERIVED]


class Field(NamedTuple):
    name: str
    lifetime: Lifetime
    type: Any


@cache
def fields_of(owner: type) -> tuple[Field, ...]:
    """Raises TypeError for a field that has a type and no lifetime."""
    found = []
    for name, hint in get_type_hints(owner, include_extras=True).items():
        inner, *marks = get_args(hint) if get_origin(hint) is Annotated else (hint,)
        if not marks or not isinstance(marks[-1], Lifetime):
            raise TypeError(f"{owner.__name__}.{name} is declared without a lifetime")
        found.append(Field(name, marks[-1], Annotated[inner, marks[0]] if len(marks) > 1 else inner))
    return tuple(found)


def undeclared(instance: object) -> set[str]:
    owner: type = type(instance)
    return set(vars(instance)).difference(field.name for field in fields_of(owner))


def _shapes(owner: type, *lifetimes: Lifetime) -> dict[str, Shape]:
    return {field.name: shape_of(field.type) for field in fields_of(owner) if field.lifetime in lifetimes}


@cache
def _copiers(owner: type) -> tuple[tuple[str, Convert], ...]:
    shapes = _shapes(owner, Lifetime.KEPT, Lifetime.GIVEN, Lifetime.PASSING)
    return tuple((name, shape.copy) for name, shape in shapes.items() if shape.copy)


def blank_like(original: T) -> T:
    """An object that shares all of the original's fields. It is `copy.copy` at a third of the cost."""
    twin = object.__new__(type(original))
    twin.__dict__.update(original.__dict__)
    return twin


def unshare(twin: object, links: Links) -> None:
    """Gives a shallow copy its own copy of each field that can change in place."""
    owner: type = type(twin)
    values = twin.__dict__
    for name, copy in _copiers(owner):
        values[name] = copy(values[name], links)


class Saver:
    """Turns the kept fields of one class into a tuple, and back. Two states are the same if their tuples read the same.

    `start` is an object of that class as it is when a run begins.
    """

    def __init__(self, start: object) -> None:
        owner: type = type(start)
        if unknown := undeclared(start):
            raise TypeError(f"{owner.__name__}.{min(unknown)} is not declared")
        shapes = _shapes(owner, Lifetime.KEPT)
        if opaque := [name for name, shape in shapes.items() if not shape.can_be_saved]:
            raise TypeError(f"{owner.__name__}.{opaque[0]} has a type that cannot be saved")
        self._names = tuple(shapes)
        self._read = attrgetter(*self._names)
        self._places = {name: place for place, name in enumerate(shapes)}
        self._savers = tuple((place, shape.save) for place, shape in enumerate(shapes.values()) if shape.save)
        self._restorers = tuple((name, shape.restore) for name, shape in shapes.items() if shape.restore)
        self._passing = {name: getattr(start, name) for name in _shapes(owner, Lifetime.PASSING)}
        self._refreshers = tuple((name, copy) for name, copy in _copiers(owner) if name in self._passing)
        self._refresh(self._passing, Links())

    def save(self, instance: object, links: Links, coarser: Mapping[str, Any] | None = None) -> tuple[Any, ...]:
        """`coarser` has, for some fields, a value to save in place of the true one."""
        values = list(self._read(instance))
        for name, value in coarser.items() if coarser else ():
            values[self._places[name]] = value
        for place, save in self._savers:
            values[place] = save(values[place], links)
        return tuple(values)

    def restore(self, instance: object, saved: tuple[Any, ...], links: Links) -> None:
        values = instance.__dict__
        values.update(zip(self._names, saved, strict=True))
        values.update(self._passing)
        for name, restore in self._restorers:
            values[name] = restore(values[name], links)
        self._refresh(values, links)

    def _refresh(self, values: dict[str, Any], links: Links) -> None:
        for name, copy in self._refreshers:
            values[name] = copy(values[name], links)
