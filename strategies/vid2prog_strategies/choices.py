"""Where a builder's choices come from. Each builder is written once, and serves Hypothesis and a seeded generator."""

import random
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from functools import cache
from typing import TypeVar

from hypothesis import strategies as st

T = TypeVar("T")


class Chooser(ABC):
    """The first option is always the simplest, which is where shrinking leads."""

    @abstractmethod
    def below(self, count: int) -> int: ...

    @abstractmethod
    def many(self, build: Callable[[], T], min_size: int, max_size: int) -> list[T]: ...

    def pick(self, options: Sequence[T]) -> T:
        return options[self.below(len(options))]

    def between(self, low: int, high: int) -> int:
        return low + self.below(high - low + 1)

    def signed(self, low: int, high: int) -> int:
        return self.between(low, high) * self.pick((1, -1))

    def one_in(self, count: int) -> bool:
        return self.below(count) == count - 1


class SeededChooser(Chooser):
    """Chooses uniformly, where Hypothesis favours small cases."""

    def __init__(self, source: random.Random) -> None:
        self._source = source

    def below(self, count: int) -> int:
        return self._source.randrange(count)

    def many(self, build: Callable[[], T], min_size: int, max_size: int) -> list[T]:
        return [build() for _ in range(self.between(min_size, max_size))]


class _DrawnChooser(Chooser):
    def __init__(self, draw: st.DrawFn) -> None:
        self._draw = draw

    def below(self, count: int) -> int:
        return self._draw(_places(count)) if count > 1 else 0

    def many(self, build: Callable[[], T], min_size: int, max_size: int) -> list[T]:
        # A real list, so that the shrinker can delete any one element.
        return self._draw(st.lists(built(lambda _: build()), min_size=min_size, max_size=max_size))


@cache
def _places(count: int) -> st.SearchStrategy[int]:
    return st.sampled_from(range(count))


@st.composite
def built(draw: st.DrawFn, build: Callable[[Chooser], T]) -> T:
    """The strategy for what a builder makes."""
    return build(_DrawnChooser(draw))
