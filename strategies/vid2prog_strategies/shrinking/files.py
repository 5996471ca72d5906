"""Reduces a pair of files: cuts the document that both come from, and makes their changes anew."""

import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

from vid2prog.runtime.world import Event, World
from vid2prog_strategies.files.document import Change, changed
from vid2prog_strategies.files.editing import cuts
from vid2prog_strategies.files.pairs import FilePair, derived
from vid2prog_strategies.shrinking.reduce import Reduced


def with_less_changed(pair: FilePair) -> Iterator[FilePair]:
    """The pair with only one of its two changes, and with only a part of one."""
    if (whole := pair.derivation) is None:
        return
    lesser = [replace(whole, own=change, shared=None) for change in whole.changes] if whole.shared else []
    lesser += [replace(whole, own=part) for part in whole.own.parts]
    lesser += [replace(whole, shared=part) for part in whole.shared.parts] if whole.shared else []
    yield from filter(None, (derived(each, pair.world, pair.frames) for each in lesser))


def reduce_files(pair: FilePair, fails: Callable[[FilePair], bool], *, seconds: float = 60.0) -> Reduced[FilePair]:
    """The smallest pair found for which `fails` still holds."""
    deadline, tried, has_shrunk = time.monotonic() + seconds, {pair}, pair.derivation is not None
    while has_shrunk:
        has_shrunk = False
        for step in _steps(pair):
            if time.monotonic() > deadline:
                return Reduced(pair, False)
            if (simpler := step(pair)) and simpler not in tried:
                tried.add(simpler)
                if fails(simpler):
                    pair, has_shrunk = simpler, True
    return Reduced(pair, pair.derivation is not None)


def _steps(pair: FilePair) -> Iterator[Callable[[FilePair], FilePair | None]]:
    assert pair.derivation
    yield lambda latest: replace(latest, world=World())
    yield from (partial(_cut, cut) for cut in cuts(pair.derivation.document))
    yield from (partial(_without, event) for event in pair.world.inputs)


def _without(event: Event, pair: FilePair) -> FilePair:
    return replace(pair, world=replace(pair.world, inputs=tuple(each for each in pair.world.inputs if each != event)))


def _cut(cut: Change, pair: FilePair) -> FilePair | None:
    assert pair.derivation
    return derived(replace(pair.derivation, document=changed(pair.derivation.document, cut)), pair.world, pair.frames)
