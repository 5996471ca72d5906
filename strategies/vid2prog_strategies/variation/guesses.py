"""Guesses what a checker's rules could make of a program, where it does not say."""

from collections.abc import Iterator
from itertools import pairwise

from vid2prog.program import blocks as b
from vid2prog.program.model import Block, Input, Project
from vid2prog.program.tree import blocks_of, definitions
from vid2prog_strategies.projects.palette import rows
from vid2prog_strategies.projects.sites import Site, is_well_formed, shape, sites, with_scripts
from vid2prog_strategies.variation.vocabulary import typed_into

# The reporters that need no operand, each with each of its options.
_PLAIN_REPORTERS = [
    spec(*options)
    for spec in rows("reporter")
    if all(slot.kind == "field" and not slot.names for slot in spec.slots) and "outside" not in spec.reads
    for options in ([(option,) for option in spec.slots[0].options] if spec.slots else [()])
]


def second_sides(program: Project) -> Iterator[Project]:
    """Each program that is one edit simpler, or has two neighbours in the other order."""
    literals = list(dict.fromkeys(value for block in blocks_of(program) for value in typed_into(block).values()))
    for site in sites(program):
        if shape(site.block) in ("command", "cap"):
            yield from filter(is_well_formed, _of_a_statement(site))
        for name, value in site.block.inputs if site.block.opcode != "procedures_definition" else ():
            if isinstance(value, Block):
                yield from (site.put(site.block.with_input(name, new)) for new in _of_a_reporter(value, literals))
    yield from filter(is_well_formed, _of_scripts(program))


def _of_a_statement(site: Site) -> Iterator[Project]:
    block = site.block
    yield site.put()
    if site.place + 1 < len(site.stack):
        yield site.put(site.stack[site.place + 1], block, instead_of=2)
    for name, body in block.inputs:
        if isinstance(body, tuple):
            yield site.put(*body)
            yield site.put(block.with_input(name, None))
    definition = definitions(site.target).get(block.option("PROCCODE"))
    if definition and not block.inputs:
        yield site.put(*definition[1:])


def _of_a_reporter(block: Block, literals: list[str]) -> Iterator[Input]:
    operands = [value for _, value in block.inputs if not isinstance(value, tuple)]
    if shape(block) == "boolean":
        yield from (value for value in operands if isinstance(value, Block) and shape(value) == "boolean")
        yield from (b.equals(1, 1), b.equals(1, 2))
        return
    yield from operands
    if block.opcode == b.variable.opcode:
        yield from literals
    elif not b.TABLE[block.opcode].reads.isdisjoint(("sprites", "list")):
        yield from _PLAIN_REPORTERS


def _of_scripts(program: Project) -> Iterator[Project]:
    for target in program.targets:
        scripts = target.scripts
        for place in range(len(scripts)):
            yield with_scripts(program, target, *scripts[:place], *scripts[place + 1 :])
        for place, (first, second) in enumerate(pairwise(scripts)):
            before, after = scripts[:place], scripts[place + 2 :]
            yield with_scripts(program, target, *before, second, first, *after)
            if first[0] == second[0]:
                yield with_scripts(program, target, *before, (*first, *second[1:]), *after)
