"""Steps of shrinking beyond taking things out. Most are for a runtime, to which a block's values matter."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import product

from pytest_vid2prog.cases.cutting import CALL, shape_of, without_blocks
from pytest_vid2prog.subjects.runtime import Play
from vid2prog.errors import LimitError, NotModelledError
from vid2prog.program import blocks as b
from vid2prog.program.build import declare_missing
from vid2prog.program.model import Block, Monitor, Project, Stack
from vid2prog.program.tree import blocks_of, data_named, definitions, map_scripts, map_stacks, walk
from vid2prog.program.values import to_text
from vid2prog.refute.difference import Kind, Part
from vid2prog.render.engine import start
from vid2prog.runtime.actor import Actor
from vid2prog.runtime.monitors import caption_of
from vid2prog_strategies.projects.sites import is_well_formed, sites

_MOST_VALUES = 3
_RESULT = "result"
_PLAIN = (b.variable.opcode, b.parameter.opcode, b.boolean_parameter.opcode)


def _reporters(statement: Block) -> list[Block]:
    return [each for _, value in statement.inputs if isinstance(value, Block) for each in walk(value)]


def _observed(play: Play) -> tuple[dict[Block, list[str]], Actor]:
    """Runs a copy that notes the value of each reporter, just before the statement that holds it.

    Also gives the stage as the run leaves it.
    """
    lists: dict[Block, str] = {}

    def noting(stack: Stack) -> Stack:
        def notes(statement: Block) -> Iterator[Block]:
            for each in _reporters(statement) if shape_of(statement) != "hat" else ():
                yield b.add_to_list(each, lists.setdefault(each, f"values {len(lists)}"))

        return tuple(block for statement in stack for block in (*notes(statement), statement))

    run = start(declare_missing(map_scripts(play.project, lambda _, script: map_stacks(script, noting))), play.world)
    with suppress(NotModelledError, LimitError):
        run.trace(play.frames)
    noted = run.machine.stage.lists
    taken = {each: list(dict.fromkeys(map(to_text, noted[name])))[:_MOST_VALUES] for each, name in lists.items()}
    return taken, run.machine.stage


def _takes_text(block: Block, name: str) -> bool:
    slot = b.TABLE[block.opcode].slot(name) if block.opcode in b.TABLE else None
    return slot is None or slot.kind != "boolean"


def with_a_value(play: Play) -> Iterator[Project]:
    """The project with one of its reporters replaced by a value that it had."""
    taken, _ = _observed(play)
    for site in sites(play.project):
        for name, inner in site.block.inputs:
            if isinstance(inner, Block) and _takes_text(site.block, name):
                yield from (site.put(site.block.with_input(name, value)) for value in taken.get(inner, ()))


def with_a_call_inlined(project: Project) -> Iterator[Project]:
    """The project with a custom block's body in the place of one call of it, if that body calls no other."""
    for site in sites(project):
        if site.block.opcode == CALL and (script := definitions(site.target).get(site.block.option("PROCCODE"))):
            inlined = site.put(*script[1:])
            is_recursive = any(block.opcode == CALL for block in walk(script))
            if not is_recursive and is_well_formed(inlined):
                yield inlined


def showing_only(project: Project, part: Part | None) -> Project:
    """Without the monitors other than the part's, and the variables that nothing then reads, all in one step."""
    monitors = tuple(m for m in project.monitors if part == Part(Kind.MONITOR, name=caption_of(project, m)))
    readers = (block for block in blocks_of(project) if block.opcode != b.set_variable.opcode)
    read = {data_named(block) for block in (*readers, *(monitor.reporter for monitor in monitors))}
    rest = without_blocks(
        project, lambda block: block.opcode == b.set_variable.opcode and data_named(block) not in read
    )
    kept = [replace(t, variables=tuple(v for v in t.variables if (v.name, v.is_list) in read)) for t in rest.targets]
    return replace(rest.with_targets(kept), monitors=monitors)


def reporters_alone(play: Play) -> Project:
    """One script that shows each reporter of the project, with the values that its inputs and lists had."""
    (taken, stage), alone = _observed(play), dict[Block, None]()
    for reporter in (block for block in blocks_of(play.project) if block in taken and block.opcode not in _PLAIN):
        inner = {n: taken[v] for n, v in reporter.inputs if isinstance(v, Block) and _takes_text(reporter, n)}
        for values in product(*inner.values()):
            given = dict(zip(inner, values, strict=True))
            alone[replace(reporter, inputs=tuple((n, given.get(n, v)) for n, v in reporter.inputs))] = None
    names = [f"{_RESULT} {number + 1}" if number else _RESULT for number in range(len(alone))]
    script = (b.when_flag(), *map(b.set_variable, names, alone))
    bare = [replace(target, scripts=()) for target in play.project.targets]
    kept = (v for v in bare[0].variables if not v.name.startswith(_RESULT))
    filled = (replace(v, value=tuple(map(to_text, stage.lists[v.name]))) if v.is_list else v for v in kept)
    bare[0] = replace(bare[0], variables=tuple(filled))
    bare[-1] = replace(bare[-1], scripts=(script,))
    monitors = tuple(Monitor(b.variable(name)) for name in names)
    return declare_missing(replace(play.project.with_targets(bare), monitors=monitors))
