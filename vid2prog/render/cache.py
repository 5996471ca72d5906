"""A cache of pictures that is bounded by their size."""

from collections import OrderedDict
from collections.abc import Callable, Hashable
from typing import Generic, TypeVar

T = TypeVar("T")


class SizedCache(Generic[T]):
    def __init__(self, capacity: int, size: Callable[[T], int]) -> None:
        self._items: OrderedDict[Hashable, T] = OrderedDict()
        self._room = capacity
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

    def _cost(self, item: T) -> int:
        return self._size(item) + 1024
