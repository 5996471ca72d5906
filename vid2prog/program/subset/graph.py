"""One target of a document that Scratch opens, with what several parts of the subset ask of it."""

from functools import cached_property
from typing import Any, NamedTuple

from vid2prog.program import layout
from vid2prog.program.block_reader import links_of
from vid2prog.program.saved import SECTIONS, by_loaded_id, entries, loaded_id, mentions
from vid2prog.program.subset.text import shown


class Declaration(NamedTuple):
    field: str
    name: str


class Reference(NamedTuple):
    """A mention of a variable, list or message, in the block with the id `block`. `key` is its id as it is loaded."""

    block: str
    field: str
    name: Any
    key: Any


class Graph:
    def __init__(self, targets: list[dict[str, Any]], place: int) -> None:
        self.target = target = targets[place]
        self.owner = f"sprite {shown(target['name'])}" if place else "the stage"
        self.is_laid_out = target is layout.first_shown(targets)
        self.saved = dict(entries(target, "blocks"))
        self.blocks: dict[str, dict[str, Any]] = {k: v for k, v in self.saved.items() if isinstance(v, dict)}
        # The ids of the blocks that can run, which `Scripts` fills in.
        self.running: set[str] = set()

    def place(self, key: str) -> str:
        opcode = f" ({shown(self.blocks[key]['opcode'])[1:-1]})" if key in self.blocks else ""
        return f"block {shown(key)}{opcode} of {self.owner}"

    @cached_property
    def linked(self) -> set[str]:
        return {link for block in self.blocks.values() for link in links_of(block)}

    @cached_property
    def can_be_dragged(self) -> bool:
        sets_mode = any(block["opcode"] == "sensing_setdragmode" for block in self.blocks.values())
        return not self.target["isStage"] and bool(self.target.get("draggable") or sets_mode)

    @cached_property
    def declared(self) -> dict[str, Declaration]:
        """Its variables, lists and messages by id, in the order in which Scratch searches them by name."""
        return {
            key: Declaration(field, entry if isinstance(entry, str) else entry[0])
            for field, section in SECTIONS.items()
            for key, entry in by_loaded_id(self.target, section)
        }

    @cached_property
    def references(self) -> list[Reference]:
        """Those of all blocks, loose and covered ones too."""
        return [
            Reference(block, field, name, loaded_id(key) if isinstance(key, str) else key)
            for block, saved in self.saved.items()
            for field, (name, key, *_) in mentions(saved)
        ]
