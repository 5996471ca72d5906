"""A cache of pictures that is bounded by their size."""

from collections import OrderedDict
from collections.abc import Callable, Hashable
from typing import Any, Generic, TypeVar

T = TypeVar("T")
_OF_POSES: "list[SizedCache[Any]]" = []


class SizedCache(Generic[T]):
    """One that holds `poses` is emptied by `forget_poses`."""

    def __init__(self, capacity: int, size: Callable[[T], int], poses: bool = False) -> None:
        if poses:
            _OF_POSES.append(self)
        self._items: OrderedDict[Hashable, T] = OrderedDict()
        self._room = self._capacity = capacity
        self._size = size

    def get(self, key: Hashable, make: Callable[[], T]) -> T:
        if key in self._items:
            self._items.move_to_end(key)
            return self._items[key]
        item = self._items[key] = make()
        self._room -= self._cost(item)
        while self._room < 0 and len(self._items) > 1:
            self._room += self._cost(self._items.popitem(last=False)[1])
        return item

    def clear(self) -> None:
        self._items.clear()
        self._room = self._capacity

    def _cost(self, item: T) -> int:
        return self._size(item) + 1024


def forget_poses() -> None:
    """One program's poses are of little use for the next, and would only make a long run grow."""
    for cache in _OF_POSES:
        cache.clear()
