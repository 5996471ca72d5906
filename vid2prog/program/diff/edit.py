"""One place in which two projects differ."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from vid2prog.files import printable


@dataclass(frozen=True)
class Edit:
    """`lines` are scratchblocks text: "- " begins those of the left project, and "+ " those of the right one.

    `script` is the script's hat, and `numbers` its place among the sprite's scripts on each side, from 1. They are
    empty for an edit outside the scripts, and `sprite` is None for one of the whole project.
    """

    sprite: str | None
    lines: tuple[str, ...]
    script: str | None = None
    numbers: tuple[int | None, int | None] = (None, None)

    @property
    def place(self) -> str:
        number = self.numbers[0] or self.numbers[1]
        script = f", script {number} ({self.script})" if self.script else ""
        return printable(self.sprite or "The project") + script

    def to_json(self) -> dict[str, Any]:
        left, right = self.numbers
        place = {"sprite": self.sprite, "script": self.script, "left_script": left, "right_script": right}
        return place | {"diff": list(self.lines)}

    def __str__(self) -> str:
        return "\n".join((f"{self.place}:", *(f"  {line}" for line in self.lines)))


class Reach(NamedTuple):
    """The edits that no run has reached, and those that some run has."""

    unreached: tuple[Edit, ...] = ()
    reached: tuple[Edit, ...] = ()
