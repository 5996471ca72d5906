"""Compares what the player's page shows in the monitors of two frames."""

from collections.abc import Iterator

from vid2prog.program.model import DEFAULT_LAYOUT, Project
from vid2prog.refute.difference import ABSENT, Difference, Kind, Part, is_same_number, is_same_text
from vid2prog.runtime.monitors import caption_of
from vid2prog.runtime.trace import Entries, Frame


class MonitorComparer:
    """Matches monitors by their captions, wherever they stand. A large readout has none, and goes by its place."""

    def __init__(self, left: Project, right: Project) -> None:
        self._large = _large_readouts(left), _large_readouts(right)

    def differences(self, left: Frame, right: Frame) -> Iterator[Difference]:
        yield from self._of_kind(Kind.MONITOR, left, left.monitors, right, right.monitors)
        yield from self._of_kind(Kind.READOUT, left, left.readouts, right, right.readouts)

    def _of_kind(self, kind: Kind, left: Frame, ours: Entries, right: Frame, theirs: Entries) -> Iterator[Difference]:
        if ours == theirs and left.rounded == right.rounded:
            return
        first, second = left.as_shown(ours), right.as_shown(theirs)
        self._drop_large_twins(kind, first, second)
        for caption in sorted(first.keys() | second.keys()):
            a, b = first.get(caption, ABSENT), second.get(caption, ABSENT)
            if is_same_text(a, b) and (caption in first) == (caption in second):
                continue
            exact, other = (dict(entries).get(caption, ABSENT) for entries in (ours, theirs))
            # The last bit can tip the rounding.
            are_rounded = (caption, exact) in left.rounded and (caption, other) in right.rounded
            if not (are_rounded and is_same_number(exact, other)):
                yield Difference(Part(kind, name=caption), a, b, 0 if is_same_text(exact, other) else None)

    def _drop_large_twins(self, kind: Kind, first: dict[str, str], second: dict[str, str]) -> None:
        """Leaves out the large readouts that show the same in the same place, whatever they are called."""
        ours, theirs = (
            {(large[kind, caption], text): caption for caption, text in shown.items() if (kind, caption) in large}
            for large, shown in zip(self._large, (first, second), strict=True)
        )
        for look in ours.keys() & theirs.keys():
            del first[ours[look]], second[theirs[look]]


def _large_readouts(project: Project) -> dict[tuple[Kind, str], tuple[object, object]]:
    """The place of each, by its kind and caption."""
    found: dict[tuple[Kind, str], tuple[object, object]] = {}
    for monitor in project.monitors:
        layout = DEFAULT_LAYOUT | dict(monitor.layout)
        if layout["mode"] == "large":
            kind = Kind.MONITOR if monitor.reporter.opcode == "data_variable" else Kind.READOUT
            found[kind, caption_of(project, monitor)] = layout["x"], layout["y"]
    return found
