"""A sprite that is seen several times at once: a hidden original that makes families of clones."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from statistics import median_high

import numpy as np

from vid2prog.program import blocks
from vid2prog.program.model import Block
from vid2prog.recover.manifest import CastMember
from vid2prog.recover.motifs.cycle import play_all
from vid2prog.recover.motifs.hold import Put
from vid2prog.recover.motifs.numbers import roundest
from vid2prog.recover.motifs.plan import Loop, Plan, Wait
from vid2prog.recover.motifs.protocol import Step
from vid2prog.recover.motifs.series import Choices, Ranges, Series
from vid2prog.recover.track.observation import Observation, Track
from vid2prog.recover.write.channels import WORDS, Channel, Trust, channels_of, style_of
from vid2prog.recover.write.role import Birth, Role
from vid2prog.recover.write.routine import Part, fit_part, plans_of
from vid2prog.recover.write.search import RouteFinder

KIND = "kind"
# These are not handed down by the original.
_OWN = ("visibility", "bubble")
_FEWEST_ENDLESS_BIRTHS = 3
_PILE = (220, 160)
# Frames. Waits from a tenth of a second up to a half end so near to a step that their length varies.
_VARYING_WAITS = range(3, 15)


def clone_role(
    tracks: Sequence[Track],
    member: CastMember,
    frames: Sequence[int],
    trust: Trust,
    search: RouteFinder,
    ignore_pile: bool,
) -> Role:
    """Clones share a family if its steps, from a start of their own, explain them. The longest seen founds it."""
    style = style_of(tracks, member)
    role = Role(replace(member.target(), rotation_style=style))
    founders: list[dict[str, Part]] = []
    undated = {track for track in tracks if trust.wall_clock and track.first > 1 and track.first - 1 not in frames}
    for track in sorted(tracks, key=lambda track: (track in undated, -len(track.sightings), track.first)):
        seen, born = _short_of_pile(track, frames) if ignore_pile else track, track.first
        if track in undated:
            # The picture of its birth is missing if it then starts just as an earlier clone did.
            sooner = channels_of(seen, member, style, frames, trust, born - 1)
            born -= any(_steps(_inherited(founder, sooner)) == _steps(founder) for founder in founders)
        channels = channels_of(seen, member, style, frames, trust, born)
        heirs = ((family, _inherited(founder, channels)) for family, founder in enumerate(founders))
        family, parts = next(((family, parts) for family, parts in heirs if parts), (len(founders), {}))
        if not parts:
            for name, channel in channels.items():
                parts |= fit_part(name, channel, search)
            founders.append(parts)
            role.families.append(_body(parts))
            role.cost += sum(part.route.cost for part in parts.values())
            role.parts += parts.values()
        setup = {name: part.channel.words.put(put.value) for name, part in parts.items() if (put := _start(name, part))}
        role.births.append(Birth(track, born, family, setup))
    role.births.sort(key=lambda birth: (birth.frame, tracks.index(birth.track)))
    return role


def _steps(parts: Mapping[str, Part]) -> list[list[Step]]:
    return [part.steps for part in parts.values()]


def _short_of_pile(track: Track, frames: Sequence[int]) -> Track:
    """The track up to where it goes to the stage's edge for good. Clones pile up there, and are easily misread."""
    inside = (
        frame for frame, seen in track.sightings.items() if abs(seen.pose.x) < _PILE[0] and abs(seen.pose.y) < _PILE[1]
    )
    last = max(inside, default=track.last)
    if last == track.last:
        return track
    sightings = {frame: seen for frame, seen in track.sightings.items() if frame <= last}
    return replace(track, sightings=sightings, unsure=track.unsure | {frame for frame in frames if frame > last})


def _start(name: str, part: Part) -> Put | None:
    return part.steps[0] if name not in _OWN and part.steps and isinstance(part.steps[0], Put) else None


def _body(parts: Mapping[str, Part]) -> list[Plan]:
    plans = plans_of({name: part for name, part in parts.items() if not _start(name, part)})
    for name, part in parts.items():
        if _start(name, part):
            plans[name] = tuple(node for step in part.steps[1:] for node in step.plan(part.channel.words))
    if plans["visibility"][-1] == blocks.hide():
        plans["visibility"] = (*plans["visibility"][:-1], blocks.delete_clone())
    return [plans[name] for name in parts]


def _inherited(founder: Mapping[str, Part], channels: Mapping[str, Channel]) -> dict[str, Part]:
    """The founder's parts with starts that suit these channels, or nothing if there are none."""
    parts = {}
    for name, part in founder.items():
        position = channels["position"].series
        assert isinstance(position, Ranges)
        channel = channels.get(name) or Channel(position.axis("xy".index(name)), WORDS[name])
        if name == "bubble" and _bubbles(channel) != _bubbles(part.channel)[: len(_bubbles(channel))]:
            return {}
        options = _starts(part.steps, channel.series) if _start(name, part) else [part.steps]
        steps = next((steps for steps in options if _explains(steps, channel.series)), None)
        if steps is None:
            return {}
        parts[name] = Part(channel, part.route._replace(steps=steps))
    return parts


def _bubbles(channel: Channel) -> list[list[Block]]:
    assert isinstance(channel.series, Choices)
    return [channel.words.put([float(option)]) for option in range(channel.series.allowed.shape[1])]


def _explains(steps: Sequence[Step], series: Series) -> bool:
    if not steps:
        return series.usual is not None and _explains([Put(series.usual)], series)
    if isinstance(series, Choices) and any(
        isinstance(step, Put) and step.value[0] >= series.allowed.shape[1] for step in steps
    ):
        return False
    values, value = play_all(steps, series, 1, ())
    rest = np.full((max(series.last - len(values), 0), values.shape[1]), value)
    return series.reach(1, np.vstack([values, rest])) == series.last


def _starts(steps: list[Step], series: Series) -> list[list[Step]]:
    first = steps[0]
    assert isinstance(first, Put)
    if isinstance(series, Choices):
        return [steps, *([Put((float(option),)), *steps[1:]] for option in range(series.allowed.shape[1]))]
    assert isinstance(series, Ranges)
    unlimited = Ranges(series.low, series.high, series.middle, clock=series.clock)
    made = play_all(steps, unlimited, 1, ())[0][: series.last] - first.value
    span = slice(1, len(made) + 1)
    least, most = (series.free_low[span] - made).max(axis=0, initial=-np.inf), series.free_high[span] - made
    start = tuple(map(roundest, least.tolist(), most.min(axis=0, initial=np.inf).tolist()))
    return [steps, [Put(start), *steps[1:]]] if np.isfinite(start).all() else [steps]


def spawning_plan(role: Role, member: CastMember, observation: Observation, moves: Mapping[Track, list[Block]]) -> Plan:
    """The original's script. `moves` take it to the layer at which a clone belongs."""
    last_frame, is_live = observation.frames[-1], observation.wall_clock is not None
    state = {
        "costume": [blocks.switch_costume(member.costumes[member.costume].name)],
        "size": WORDS["size"].put([member.size]),
        "direction": WORDS["direction"].put([member.direction]),
        **{name: WORDS[name].put([0.0]) for name in ("ghost", "color", "brightness")},
    }
    setups = []
    for birth in role.births:
        wanted = birth.setup | ({KIND: [blocks.set_variable(KIND, birth.family + 1)]} if role.families[1:] else {})
        setups.append([block for name, put in wanted.items() if put != state.get(name) for block in put])
        setups[-1] += moves.get(birth.track, [])
        state |= wanted
    frames = [birth.frame for birth in role.births]
    plan: list[Block | Wait | Loop] = [Wait(frames[0] - 1)] if frames[0] > 1 else []
    index = 0
    while index < len(frames):
        gap = frames[index + 1] - frames[index] if index + 1 < len(frames) else 0
        end, play = index + 1, int(is_live and gap >= 3)
        if play:
            # By the wall clock, a wait varies by a frame.
            gap = median_high(other for other in np.diff(frames[index:]).tolist() if abs(other - gap) <= play)
        while gap and end < len(frames) and not setups[end] and abs(frames[end] - frames[end - 1] - gap) <= play:
            end += 1
        plan += setups[index]
        if end - index > 2 or (end - index == 2 and end == len(frames)):
            endless = (
                end == len(frames) and frames[-1] + gap + play > last_frame and end - index >= _FEWEST_ENDLESS_BIRTHS
            )
            times = end - index - (end < len(frames))
            plan.append(Loop((blocks.create_clone("_myself_"), Wait(gap)), None if endless else times))
            setups[end - 1], index = [], index + times
        else:
            plan += [blocks.create_clone("_myself_"), *[Wait(gap)] * bool(gap)]
            index += 1
    return tuple(plan)


def unrolled_births(role: Role, spawning: Plan) -> Iterator[Birth]:
    """The births that the plan spells out with a short wait each, though another clone starts just as they do.

    Those are likely the turns of a loop. By the wall clock they vary, so none of them shows how long its wait is.
    """
    made = 0
    for node, following in pairwise(spawning):
        if isinstance(node, Loop):
            made += node.times or 0
        elif node == blocks.create_clone("_myself_"):
            birth, made = role.births[made], made + 1
            has_twin = any(other is not birth and other.setup == birth.setup for other in role.births)
            if has_twin and isinstance(following, Wait) and following.frames in _VARYING_WAITS:
                yield birth
