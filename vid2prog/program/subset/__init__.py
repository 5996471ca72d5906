"""The files that we are known to read as Scratch does. Only they are certified or refuted.

Each module states what its part of a file must look like, and anything else is outside. The reader takes far more, so
that such a file can still be shown and traced.
"""

from collections.abc import Iterator, Mapping
from typing import Any

from vid2prog.program.subset import assets, data, extensions, monitors, targets
from vid2prog.program.subset.graph import Graph
from vid2prog.program.subset.scripts import Scripts


def departure(document: dict[str, Any], files: Mapping[str, bytes]) -> str | None:
    """The first place where a file that Scratch opens leaves the subset, as words that can follow "it has"."""
    return next(_departures(document, files), None)


def _departures(document: dict[str, Any], files: Mapping[str, bytes]) -> Iterator[str]:
    """Only the first counts: each check may assume that those before it have passed."""
    yield from targets.departures(document["targets"])
    graphs = [Graph(document["targets"], place) for place in range(len(document["targets"]))]
    for graph in graphs:
        yield from assets.departures(graph.target, graph.owner, files)
        yield from Scripts(graph).departures()
    yield from data.departures(graphs)
    yield from monitors.departures(document, graphs)
    yield from extensions.departures(document, graphs)
