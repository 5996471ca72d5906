"""Changes that make a case show more of what it does. A rule that goes wrong unseen is no finding."""

import random
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from vid2prog.program import blocks as b
from vid2prog.program.art import default_costumes
from vid2prog.program.model import Block, Monitor, Project, Stack, Target
from vid2prog.program.tree import blocks_of, message_named, parameter_names, walk
from vid2prog_strategies.projects.sites import shape
from vid2prog_strategies.scenes.cast import FLAG, STEP, TURN
from vid2prog_strategies.scenes.scene import Change
from vid2prog_strategies.variation.spots import in_scripts, spots_in

_DEFINITION = "procedures_definition"
# It redraws in every pass, so a turn that another script gains or loses becomes a frame.
_METRONOME = Target("Metronome", ((FLAG, b.forever(TURN)),), default_costumes(3), x=150.0, y=120.0)


def observers(project: Project, chance: random.Random) -> Iterator[Change]:
    """Each can be made or left out by itself."""
    yield _with_a_metronome
    yield _with_monitors
    messages = list(dict.fromkeys(filter(None, map(message_named, blocks_of(project)))))
    if messages and project.sprites:
        chance.shuffle(messages)
        receivers = tuple((b.when_received(name), b.say(name)) for name in messages)
        yield in_scripts(project.sprites[-1].name, lambda scripts: (*scripts, *receivers))
    for spot in spots_in(project):
        if shape(spot.block) in ("hat", "command") and spot.target != project.stage.name:
            yield spot.changing(partial(_shown, with_operands=True))
            yield spot.changing(partial(_shown, with_operands=False))


def with_every_script_started(project: Project) -> Project:
    """A rule works on a custom block or a receiver even if nothing starts it, but only one that runs can fail."""
    outside = (s for target in project.targets for s in target.scripts if s[0].opcode != _DEFINITION)
    present = {(block.opcode, block.option("PROCCODE"), message_named(block)) for s in outside for block in walk(s)}

    def started(target: Target) -> Target:
        starters = filter(None, (_starter(script[0]) for script in target.scripts))
        missing = [
            each for each in starters if (each.opcode, each.option("PROCCODE"), message_named(each)) not in present
        ]
        return replace(target, scripts=(*target.scripts, *((FLAG, each) for each in dict.fromkeys(missing))))

    return project.with_targets([started(target) for target in project.targets])


def _starter(hat: Block) -> Block | None:
    if hat.opcode == _DEFINITION:
        return b.call(hat.option("PROCCODE"), *range(3, 3 + len(parameter_names(hat))))
    if hat.opcode == b.when_received.opcode:
        return b.broadcast(hat.option("BROADCAST_OPTION"))
    return b.create_clone("_myself_") if hat.opcode == b.when_cloned.opcode else None


def _with_a_metronome(project: Project) -> Project:
    return project if project.sprite(_METRONOME.name) else replace(project, sprites=(_METRONOME, *project.sprites))


def _with_monitors(project: Project) -> Project:
    shown = {monitor.reporter for monitor in project.monitors}
    wanted = ((b.list_contents if each.is_list else b.variable)(each.name) for each in project.stage.variables)
    return replace(project, monitors=(*project.monitors, *(Monitor(each) for each in wanted if each not in shown)))


def _shown(block: Block, with_operands: bool) -> Stack:
    """The block with what it computes said before it, or with a step after it."""
    if not with_operands:
        return block, STEP
    computed = [value for _, value in block.inputs if isinstance(value, Block)]
    is_hidden = shape(block) == "command" and block.opcode != b.say.opcode
    return (b.say(computed[0]), block) if computed and is_hidden else (block,)
