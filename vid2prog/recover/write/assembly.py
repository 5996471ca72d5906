"""Joins the roles into a project that runs alike on every machine."""

import itertools
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from vid2prog.program import blocks
from vid2prog.program.build import PACER
from vid2prog.program.model import Project, Target
from vid2prog.recover.manifest import Manifest
from vid2prog.recover.motifs.plan import Plan
from vid2prog.recover.track.observation import Observation
from vid2prog.recover.write.clones import KIND, spawning_plan
from vid2prog.recover.write.depths import Depths, arrange
from vid2prog.recover.write.durations import Durations
from vid2prog.recover.write.role import Role
from vid2prog.recover.write.scripts import with_plans
from vid2prog.render.engine import start
from vid2prog.runtime.world import LEAST_CERTIFIED_PASSES, World

_BUDGETS = (LEAST_CERTIFIED_PASSES, 333)
# A plainer spelling must keep step well past the recording, as far as a slow sprite needs to reach the fence.
_FRAMES_PAST = 300


def plainest(
    manifest: Manifest,
    observation: Observation,
    roles: Sequence[Role],
    scenery: Sequence[Plan],
    durations: Durations | None = None,
) -> Project:
    """The first spelling, from a learner's on, whose states are those of the paced one on slow and fast machines.

    In the paced spelling with the pacer, one pass is one frame, whatever the machine's speed.
    """
    spelt = partial(_spelt, manifest, observation, roles, scenery, durations.stated if durations else _as_seen)
    reference, frames = spelt(paced=True, pacer=True), horizon(observation.frames[-1])
    spellings = (spelt(paced, pacer=False) for paced in (False, True))
    return next((p for p in dict.fromkeys(spellings) if keeps_step(p, reference, frames)), reference)


def _as_seen(plan: Plan, from_flag: bool) -> Plan:
    return plan


def horizon(last_frame: int) -> int:
    return 2 * last_frame + _FRAMES_PAST


def keeps_step(project: Project, reference: Project, frames: int) -> bool:
    """Whether it has the reference's states up to that frame, on slow and fast machines."""
    runs = [start(reference, World()), *(start(project, World(passes=passes)) for passes in _BUDGETS)]
    together = itertools.islice(zip(*runs, strict=True), frames + 1)
    return all(len({frame._replace(ended=False) for frame in states}) == 1 for states in together)


def _spelt(
    manifest: Manifest,
    observation: Observation,
    roles: Sequence[Role],
    scenery: Sequence[Plan],
    stated: Callable[[Plan, bool], Plan],
    paced: bool,
    pacer: bool,
) -> Project:
    depths = arrange(observation, roles)
    stage = with_plans(manifest.stage(), [stated(plan, True) for plan in scenery], paced)
    sprites = tuple(_sprite(i, manifest, roles[i], depths, observation, stated, paced) for i in depths.order)
    return Project(replace(stage, scripts=(*stage.scripts, *[PACER] * pacer)), sprites)


def _sprite(
    index: int,
    manifest: Manifest,
    role: Role,
    depths: Depths,
    observation: Observation,
    stated: Callable[[Plan, bool], Plan],
    paced: bool,
) -> Target:
    if not role.births:
        return with_plans(role.target, [stated(p, True) for p in (*role.plans, depths.later.get(index, ()))], paced)
    spawning = spawning_plan(role, manifest.cast[index], observation, depths.before_birth)
    sprite = with_plans(role.target, [stated(spawning, False)], paced)
    for kind, plans in enumerate(role.families, 1):
        guard = blocks.equals(blocks.variable(KIND), kind) if role.families[1:] else None
        if depths.before_birth:
            # Layers are counted from the back, so no clone may leave them.
            plans = [tuple(blocks.hide() if n == blocks.delete_clone() else n for n in plan) for plan in plans]
        sprite = with_plans(sprite, [stated(plan, False) for plan in plans], paced, blocks.when_cloned(), guard)
    return sprite
