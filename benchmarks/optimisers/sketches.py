"""Shorthand for the one-sprite projects in examples.py and counterexamples.py."""

from collections.abc import Sequence

from vid2prog import blocks as b
from vid2prog.program.build import project, sprite
from vid2prog.program.model import Block, Project


def cat(*scripts: Sequence[Block]) -> Project:
    return project(sprite("Cat", *scripts))


def on_flag(*statements: Block) -> list[Block]:
    return [b.when_flag(), *statements]
