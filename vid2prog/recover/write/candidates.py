"""Offers programs for an observation, from the shortest on, and learns from what the witness says against them."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import groupby
from statistics import median

from vid2prog.deadline import Deadline
from vid2prog.program import blocks
from vid2prog.program.model import Project
from vid2prog.program.tree import block_count, blocks_of
from vid2prog.recover.manifest import Manifest
from vid2prog.recover.motifs.numbers import cost_of
from vid2prog.recover.track.observation import Observation, Track
from vid2prog.recover.write.assembly import plainest
from vid2prog.recover.write.channels import TRUSTS, backdrop_channel, effect_channels
from vid2prog.recover.write.clones import clone_role, spawning_plan, unrolled_births
from vid2prog.recover.write.depths import arrange
from vid2prog.recover.write.durations import Durations
from vid2prog.recover.write.role import Role, solo_role
from vid2prog.recover.write.routine import NoRuleError, fit_part
from vid2prog.recover.write.search import RouteFinder
from vid2prog.recover.write.stutters import plainer_loops, runs_alike
from vid2prog.recover.write.undated import Undated, hiccups, undated_birth, undated_changes

_BOLD, _USUAL, _LITERAL = range(len(TRUSTS))
# A bolder reading is tried only for a role that is dearer than a sprite at rest, and only if it saves this much.
_PLAIN_COST, _LEAST_SAVING = 2.5, 1.0


class Candidates:
    """`failures` says, by sprite, why no rule was found. Such a sprite is left out."""

    def __init__(self, manifest: Manifest, observation: Observation, deadline: Deadline) -> None:
        self._manifest, self._observation, self._search = manifest, observation, RouteFinder(deadline)
        self._trusts = [trust._replace(wall_clock=observation.wall_clock) for trust in TRUSTS]
        self.failures: dict[str, str] = {}
        self._fitted: dict[tuple[int, int], Role | None] = {}
        self._reasons: dict[int, str] = {}
        scenery = {"backdrop": backdrop_channel(observation.backdrops, manifest.backdrops, manifest.backdrop)}
        scenery |= effect_channels(observation.tints, TRUSTS[_USUAL])
        for channel in scenery.values():
            channel.series.wall_clock = observation.wall_clock
        try:
            self.scenery = [fit_part(name, channel, self._search)[name] for name, channel in scenery.items()]
        except NoRuleError as error:
            self.scenery, self.failures["Stage"] = [], str(error)
        self._levels = [self._first_level(sprite) for sprite in range(len(manifest.cast))]

    @property
    def roles(self) -> list[Role]:
        fitted = (self._role(sprite, level) for sprite, level in enumerate(self._levels))
        return [role or Role(member.target()) for role, member in zip(fitted, self._manifest.cast, strict=True)]

    def project(self) -> Project:
        scenery = [part.plan() for part in self.scenery]
        return plainest(self._manifest, self._observation, self.roles, scenery)

    @property
    def cost(self) -> float:
        """In blocks, roughly."""
        parts = [*(role.cost for role in self.roles), *(part.route.cost for part in self.scenery)]
        return math.inf if self.failures else sum(parts)

    def live_projects(self, period: float) -> Iterator[Project]:
        """The ways to state waits that were seen by the wall clock, the simplest first."""
        scenery, roles = [part.plan() for part in self.scenery], self.roles
        projects, shorter = [], []
        for yields in (False, True):
            durations = Durations([*scenery, *(plan for role in roles for plan in role.plans)], period, yields)
            projects.append(plainest(self._manifest, self._observation, roles, scenery, durations))
            stated = [replace(role, plans=list(map(durations.stated, role.plans))) for role in roles]
            shorter += plainer_loops(projects[-1], stated)
        for project in sorted(dict.fromkeys([*projects, *shorter]), key=_length):
            if project in projects or runs_alike(project, self._observation.frames[-1]):
                yield project
        if (as_seen := self.project()) not in projects:
            yield as_seen

    def undated(self, loose: set[int]) -> list[tuple[str, Undated]]:
        """By target, the changes where the pictures that would say when are missing or `loose`."""
        recorded = set(self._observation.frames)
        changes = [("Stage", change) for change in undated_changes(self.scenery, recorded, loose)]
        for role in self.roles:
            births = (undated_birth(birth.frame, recorded, loose) for birth in role.births)
            found = (*undated_changes(role.parts, recorded, loose), *filter(None, births))
            changes += [(role.target.name, change) for change in found]
        return changes

    def hiccups(self) -> list[tuple[str, int]]:
        return [(role.target.name, frame) for role in self.roles for frame in hiccups(role.parts)]

    def unrolled_births(self) -> Iterator[tuple[str, int]]:
        """By sprite, the frames of the births whose spacing a wall clock leaves in doubt."""
        moves = arrange(self._observation, self.roles).before_birth
        for role, member in zip(self.roles, self._manifest.cast, strict=True):
            if role.births:
                spawning = spawning_plan(role, member, self._observation, moves)
                yield from ((member.name, birth.frame) for birth in unrolled_births(role, spawning))

    def distrust(self, names: Iterable[str]) -> bool:
        """Reads these sprites more literally, or all if there are none. Returns whether that changes any role."""
        cast, names = self._manifest.cast, set(names)
        changed = False
        for sprite in (i for i, member in enumerate(cast) if member.name in names or not names):
            now = self._role(sprite, self._levels[sprite])
            for level in range(self._levels[sprite] + 1, len(TRUSTS)):
                role = self._role(sprite, level)
                if role and now and _essence(role) != _essence(now):
                    self._levels[sprite], changed = level, True
                    break
        return changed or (bool(names) and self.distrust(()))

    def _first_level(self, sprite: int) -> int:
        usual = self._role(sprite, _USUAL)
        if usual and usual.cost <= _PLAIN_COST:
            return _USUAL
        bold = self._role(sprite, _BOLD)
        if bold and (usual is None or bold.cost <= usual.cost - _LEAST_SAVING):
            return _BOLD
        if usual is None:
            self.failures[self._manifest.cast[sprite].name] = self._reasons[sprite]
        return _USUAL

    def _role(self, sprite: int, level: int) -> Role | None:
        if (sprite, level) not in self._fitted:
            try:
                self._fitted[sprite, level] = self._fit(sprite, level)
            except NoRuleError as error:
                self._fitted[sprite, level], self._reasons[sprite] = None, str(error)
        return self._fitted[sprite, level]

    def _fit(self, sprite: int, level: int) -> Role:
        member, frames = self._manifest.cast[sprite], self._observation.frames
        tracks = self._observation.tracks_of(member.name)
        if level == _BOLD and len(tracks) > 1:
            tracks = _without_doubtful(tracks)
        elif level == _BOLD:
            tracks = [_without_glimpses(track, frames) for track in tracks]
        if len(tracks) > 1:
            return clone_role(tracks, member, frames, self._trusts[level], self._search, ignore_pile=level == _BOLD)
        if tracks:
            return solo_role(tracks[0], member, self._manifest.stage(), frames, self._trusts[level], self._search)
        return Role(member.target())


def _without_doubtful(tracks: list[Track]) -> list[Track]:
    """A clone that is seen only briefly, or at another size than the longest seen, may be a misreading."""
    main = max(tracks, key=lambda track: len(track.sightings))
    sizes = [seen.pose.size for seen in main.sightings.values()]
    usual = median(sizes)

    def is_doubtful(track: Track) -> bool:
        is_odd = abs(median(seen.pose.size for seen in track.sightings.values()) / usual - 1) > 0.1
        return len(track.sightings) < len(sizes) / 3 and (is_odd or len(track.sightings) < 3)

    return [track for track in tracks if not is_doubtful(track)]


def _without_glimpses(track: Track, frames: list[int]) -> Track:
    """Nothing is known of a stretch in which the sprite is only glimpsed, or glimpsed and then lost."""
    plain = {frame: seen for frame, seen in track.sightings.items() if not seen.doubt.is_glimpse}
    stretches = (list(group) for is_plain, group in groupby(frames, plain.__contains__) if not is_plain)
    unsure = {frame for stretch in stretches if not track.sightings.keys().isdisjoint(stretch) for frame in stretch}
    return replace(track, sightings=plain, unsure=track.unsure | unsure) if plain else track


def _length(project: Project) -> float:
    """Its blocks, and the digits of its waits."""
    waits = (block.input("DURATION") for block in blocks_of(project) if block.opcode == blocks.wait.opcode)
    digits = sum(cost_of(float(seconds)) for seconds in waits if isinstance(seconds, str))
    return block_count(project) + digits


def _essence(role: Role) -> object:
    return role.target, role.plans, role.families, role.births
