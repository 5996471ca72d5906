"""Adds to a generated program what people's projects hold beside their scripts."""

from dataclasses import replace

from vid2prog.program import blocks as b
from vid2prog.program.model import Project, Target, Variable
from vid2prog_strategies.choosing.chooser import Chooser
from vid2prog_strategies.projects.bitmaps import bitmap_costume

CLOUD_SIGN = "☁ "


def lived_in(choose: Chooser, program: Project) -> Project:
    """It may gain a cloud variable, bitmaps in the place of drawings, and blocks that lie about under no hat."""
    stage = program.stage
    if choose.one_in(3):
        stage = replace(stage, variables=(Variable(f"{CLOUD_SIGN}best", 12.0, cloud=True), *stage.variables))
    return program.with_targets([stage, *(_worked_on(choose, sprite) for sprite in program.sprites)])


def _worked_on(choose: Chooser, sprite: Target) -> Target:
    if choose.one_in(3):
        *drawings, last = sprite.costumes
        sprite = replace(sprite, costumes=(*drawings, bitmap_costume(last.name, 96, 72)))
    if choose.one_in(3):
        loose = choose.pick(((b.move(10), b.say("old")), (b.add(1, b.x_position()),), (b.forever(b.turn_right(15)),)))
        sprite = replace(sprite, scripts=(*sprite.scripts, loose))
    return sprite
