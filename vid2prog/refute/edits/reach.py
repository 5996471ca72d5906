"""Notes which edits a run reaches."""

from collections.abc import Callable
from typing import Any

from vid2prog.program.diff import Diff
from vid2prog.program.diff.edit import Edit, Reach
from vid2prog.program.model import Block
from vid2prog.runtime.code import Reporter, Role, Script
from vid2prog.runtime.compiler import Compiler


class ReachTracker(Compiler):
    """Compiles the two projects of an alignment. `ran` holds the identity of each statement that has run.

    `heralded` is set whenever a block runs after which the two may part.
    """

    def __init__(self, alignment: Diff, log_steps: bool) -> None:
        super().__init__(log_steps)
        self.ran: set[int] = set()
        self.heralded = False
        self._sites = alignment.sites
        self._heralds = {id(block) for site in alignment.sites for block in site.heralds}

    def reach(self) -> Reach:
        edits: tuple[list[Edit], list[Edit]] = ([], [])
        for site in self._sites:
            found = site.left + site.right
            edits[not found or any(id(block) in self.ran for block in found)].append(site.edit)
        return Reach(*map(tuple, edits))

    def compile(self, role: Role, script: Script) -> None:
        super().compile(role, script)
        for place, block in enumerate(script.blocks):
            if block and id(block) in self._heralds:
                script.operations[place] = self._heralding(block, script.operations[place])
            elif block and id(block) not in self.ran:
                self._note_first_run(script, place, block)

    def condition(self, role: Role, block: Block) -> Reporter:
        """A loop that only waits for something tests its branches' conditions without running the branches."""
        condition = super().condition(role, block)
        return self._heralding(block, condition) if id(block) in self._heralds else condition

    def _heralding(self, block: Block, function: Callable[[Any], Any]) -> Callable[[Any], Any]:
        def run(thread: Any) -> Any:
            self.heralded = True
            self.ran.add(id(block))
            return function(thread)

        return run

    def _note_first_run(self, script: Script, place: int, block: Block) -> None:
        operation = script.operations[place]

        def run(thread: Any) -> int | None:
            self.ran.add(id(block))
            script.operations[place] = operation
            return operation(thread)

        script.operations[place] = run
