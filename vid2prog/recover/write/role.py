"""What one sprite of the recovered project does."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from vid2prog.program import blocks
from vid2prog.program.model import Block, Target
from vid2prog.recover.manifest import CastMember
from vid2prog.recover.motifs.hold import Put
from vid2prog.recover.motifs.plan import Plan
from vid2prog.recover.motifs.series import Ranges, Value
from vid2prog.recover.read.trails import Pen, Trail
from vid2prog.recover.track.observation import Track
from vid2prog.recover.write.channels import Channel, Trust, channels_of, fence_of, pen_channel, style_of
from vid2prog.recover.write.routine import NoRuleError, Part, fit_part, plans_of
from vid2prog.recover.write.search import RouteFinder
from vid2prog.recover.write.spelling import split_opening
from vid2prog.recover.write.steering import steered

_MOTION = ("direction", "position")
# Blocks. Motion that starts where the sprite stood is likelier than the same motion taken up a step further on.
_JUMP_COST = 0.6


@dataclass
class Birth:
    """A clone of `family`, made in `frame` by a hidden original that has run `setup`, by channel."""

    track: Track
    frame: int
    family: int
    setup: dict[str, list[Block]]


@dataclass
class Role:
    """`plans` start with the flag. A sprite with clones has the plans of each of their `families` instead."""

    target: Target
    cost: float = 0.0
    plans: list[Plan] = field(default_factory=list)
    families: list[list[Plan]] = field(default_factory=list)
    births: list[Birth] = field(default_factory=list)
    parts: list[Part] = field(default_factory=list)


def solo_role(
    track: Track, member: CastMember, stage: Target, frames: Sequence[int], trust: Trust, search: RouteFinder
) -> Role:
    style = style_of([track], member)
    channels = channels_of(track, member, style, frames, trust)
    parts: dict[str, Part] = {}
    for name, channel in channels.items():
        if name not in _MOTION:
            parts |= fit_part(name, channel, search)
    plans = plans_of(parts)
    looks = [plans.pop("costume"), plans.pop("size")]
    target = replace(member.target(), rotation_style=style, visible=plans["visibility"][:1] != (blocks.hide(),))
    if parts["visibility"].is_constant:
        del plans["visibility"]
    motion = _motion(channels, target, stage, looks, search)
    if len(motion.parts) == 1 + ("direction" in channels):
        motion = _placed(motion, track, member)
    if motion.target.rotation_style != member.rotation_style:
        looks.append((blocks.set_rotation_style(motion.target.rotation_style),))
    cost = motion.cost + sum(part.route.cost for part in parts.values())
    if _jumps_at_flag(motion, track):
        cost += _JUMP_COST
    # The pen goes down once the sprite is at its start, and from then on before the move of each frame.
    opening, pen = split_opening(_pen_plan(track.trail, search) if track.trail else ())
    ordered = [*looks, pen, *motion.plans, *plans.values(), tuple(opening)]
    return Role(motion.target, cost, ordered, parts=[*parts.values(), *motion.parts])


def pen_setup(pen: Pen, changes_colour: bool = False) -> list[Block]:
    setup = [blocks.erase_all()]
    if pen.colour != Pen().colour or changes_colour:
        setup.append(blocks.set_pen_colour(f"#{bytes(pen.colour).hex()}"))
    if pen.width != Pen().width:
        setup.append(blocks.set_pen_size(pen.width))
    return setup


def _pen_plan(trail: Trail, search: RouteFinder) -> Plan:
    return (*pen_setup(trail.pen), *fit_part("pen", pen_channel(trail), search)["pen"].plan())


def _motion(
    channels: dict[str, Channel], sprite: Target, stage: Target, looks: list[Plan], search: RouteFinder
) -> Role:
    """The cheaper of steering, and of position and direction each by its own rule."""
    positions = channels["position"].series
    assert isinstance(positions, Ranges)
    steps = np.diff(positions.middle[positions.known], axis=0)
    options, styles = [], [sprite.rotation_style]
    if len(steps) and np.nan_to_num(np.ptp(steps, axis=0)).any():
        facing = channels.get("direction")
        if (
            facing
            and facing.series.allows(
                1, np.full((facing.series.last, 1), 90.0 * isinstance(facing.series, Ranges))
            ).all()
        ):
            styles.append("don't rotate")
        for style in styles:
            used = channels if style == sprite.rotation_style else {"position": channels["position"]}
            if found := steered(used, replace(sprite, rotation_style=style), stage, looks, search.deadline):
                cost = found[1] + (style != sprite.rotation_style)
                options.append(Role(replace(sprite, rotation_style=style), cost, [found[0]]))
                break
    try:
        parts: dict[str, Part] = {}
        for name in _MOTION:
            if name in channels:
                budget = options[0].cost - sum(part.route.cost for part in parts.values()) if options else np.inf
                parts |= fit_part(name, channels[name], search, budget)
        cost = sum(part.route.cost for part in parts.values())
        return Role(sprite, cost, list(plans_of(parts).values()), parts=list(parts.values()))
    except NoRuleError:
        if not options:
            raise
        return options[0]


def _start_of(motion: Role) -> Value | None:
    """The place that its first step goes to, if one route moves it along both axes."""
    first = next(iter(motion.parts[-1].steps), None) if motion.parts else None
    return first.value if isinstance(first, Put) and len(first.value) == 2 else None


def _jumps_at_flag(motion: Role, track: Track) -> bool:
    start, stood = _start_of(motion), track.idle_pose
    return bool(start and stood and max(abs(start[0] - stood.x), abs(start[1] - stood.y)) > 0.5)


def _placed(motion: Role, track: Track, member: CastMember) -> Role:
    """Saves the start in the project too. A start past the fence is only saved, since no block can reach it."""
    if (start := _start_of(motion)) is None:
        return motion
    least, most = fence_of(track.sightings[track.first].pose, member)
    reachable = all(low <= value <= high for low, value, high in zip(least, start, most, strict=True))
    plans = motion.plans if reachable else [*motion.plans[:-1], motion.plans[-1][1:]]
    return replace(motion, target=replace(motion.target, x=start[0], y=start[1]), plans=plans)
