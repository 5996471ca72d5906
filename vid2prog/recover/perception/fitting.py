"""Improves the pose of one figure, and measures how sure it is."""

import math
from collections.abc import Iterable

import cv2
import numpy as np

from vid2prog.recover.perception.scene import EFFECT_CHANNELS, MEASURED, Doubt, Pose, Wardrobe
from vid2prog.refute.video_rivals import rim_distance
from vid2prog.refute.video_slot import ERROR_CAP, Slot
from vid2prog.render.images import HEIGHT, WIDTH

# Differences of loss under this mean nothing.
LOSS_FLOOR = 500.0
# A change must remove this share of what is left unexplained. Effects can tint away any mistake, so they need more.
_SHAPE_SHARE, _EFFECT_SHARE = 0.02, 0.15
# A value is possible while it adds less than this share to the loss.
_DOUBT_SHARE = 0.4
_RIM_DOUBT = 0.2
_EFFECT_UNIT = 2.0
_MOST_ROUNDS = 8
_NEIGHBOURS = ((1, 0), (-1, 0), (0, 1), (0, -1), (1, 1), (1, -1), (-1, 1), (-1, -1))


class Fitter:
    """Climbs from `pose` to the one nearby that gains most in its slot."""

    def __init__(self, slot: Slot, wardrobe: Wardrobe, pose: Pose) -> None:
        self.slot, self.wardrobe = slot, wardrobe
        self._member = wardrobe.manifest.cast[pose.sprite]
        self._gains: dict[Pose, float] = {}
        self._take(pose)

    def gain_of(self, pose: Pose) -> float:
        if pose not in self._gains:
            self._gains[pose] = self.slot.gain(self.wardrobe.layer(pose))
        return self._gains[pose]

    def offer(self, poses: Iterable[Pose], share: float = _SHAPE_SHARE) -> bool:
        """Takes the best of these if it is clearly better than the present one."""
        best = max(poses, key=self.gain_of, default=self.pose)
        if self.gain_of(best) <= self.gain + share * self.fit.loss + LOSS_FLOOR / 2:
            return False
        self._take(best)
        return True

    def climb(self) -> None:
        """Follows small changes."""
        for _ in range(_MOST_ROUNDS):
            self.slide()
            changed = self.offer(self._other_looks())
            changed |= any(self._walk(name) for name in self._free(("direction", "size"))) and self._solve()
            if not (changed or any([self._walk(name) for name in EFFECT_CHANNELS])):  # noqa: C419
                break
        self._prefer_plain()

    def search(self) -> None:
        """Also tries large changes, for a figure that is new or badly placed."""
        for reach in (8.0, 4.0, 2.0):
            for _ in range(_MOST_ROUNDS):
                self.slide(int(reach / 2))
                if not self.offer(self._reshaped(reach)):
                    break
        self.offer(self.wardrobe.centred(look, self.wardrobe.middle(self.pose)) for look in self._other_looks())
        self.slide()
        self._solve()
        if self.fit.loss > 0.1 * self.fit.bare_loss:
            self.try_effects()
        self.climb()

    def try_effects(self) -> None:
        self.offer(self._recoloured(), 2 * _EFFECT_SHARE)

    def turn_round(self) -> None:
        """Tries every direction, about the position and about the middle."""
        if self._free(("direction",)):
            turns = [self.pose.shifted(direction=turn) for turn in range(15, 360, 15)]
            middle = self.wardrobe.middle(self.pose)
            self.offer([*turns, *(self.wardrobe.centred(pose, middle) for pose in turns)])

    def slide(self, step: int = 1) -> None:
        for _ in range(60):
            x, y = self.pose.x, self.pose.y
            if not self.offer((self.pose._replace(x=x + dx * step, y=y + dy * step) for dx, dy in _NEIGHBOURS), 0):
                return

    def doubt(self) -> Doubt:
        pose = self.pose
        spread = {name: self._spread_along(name) for name in ("x", "y")}
        spread |= {name: self._spread_of(name) if self._free((name,)) else 0.0 for name in MEASURED}
        looks = [look for look in self._other_looks() if not self._rules_out(look)]
        costumes = frozenset({pose.costume, *(look.costume for look in looks)})
        return Doubt(spread, costumes, all(look.mirrored == pose.mirrored for look in looks))

    def _take(self, pose: Pose) -> None:
        self.pose, self.gain = pose, self.gain_of(pose)
        self.layer = self.wardrobe.layer(pose)
        self.fit = self.slot.fit(self.layer)

    def _free(self, names: Iterable[str]) -> list[str]:
        pose = self.pose
        turns = not pose.mirrored and (self._member.rotation_style == "all around" or pose.direction != 90)
        return [name for name in names if name != "direction" or turns]

    def _per_pixel(self, name: str) -> float:
        """The change of a field that moves the rim by a pixel."""
        share = 1 / rim_distance(self.layer, self.pose.x + WIDTH // 2, HEIGHT // 2 - self.pose.y)
        return math.degrees(share) if name == "direction" else share * self.pose.size

    def _unit(self, name: str) -> float:
        """A power of two, so that poses recur and their pictures are found in the cache."""
        if name in EFFECT_CHANNELS:
            return _EFFECT_UNIT
        return 2.0 ** min(math.floor(math.log2(0.5 * self._per_pixel(name))), 1)

    def _other_looks(self) -> list[Pose]:
        pose = self.pose
        looks = [pose._replace(costume=i) for i in self.wardrobe.costumes(pose.sprite) if i != pose.costume]
        return [*looks, pose._replace(mirrored=not pose.mirrored)] if pose.direction == 90 else looks

    def _walk(self, name: str) -> bool:
        """Strides out along one field for as long as that gains, and then narrows in."""
        start, unit = self.pose, self._unit(name)

        def step(length: float, share: float) -> bool:
            return self.offer((self.pose.shifted(**{name: way}) for way in (length, -length)), share)

        gain, residue, length = self.gain, self.fit.loss, unit
        while step(length, _SHAPE_SHARE) and length < 64 * unit:
            length *= 2
        while self.pose != start and length > unit / 2:
            length /= 2
            step(length, 0)
        if name in EFFECT_CHANNELS and self.gain - gain < _EFFECT_SHARE * residue:
            self._take(start)
        return self.pose != start

    def _reshaped(self, pixels: float) -> list[Pose]:
        middle = self.wardrobe.middle(self.pose)
        share = pixels / max(*self.layer.colour.shape[:2], 2 * pixels) * 2
        steps = {"direction": round(math.degrees(share) * 4) / 4, "size": round(share * self.pose.size * 2) / 4}
        return [
            self.wardrobe.centred(self.pose.shifted(**{name: sign * steps[name]}), middle)
            for name in self._free(steps)
            for sign in (1, -1)
        ]

    def _recoloured(self) -> list[Pose]:
        plain = self.pose._replace(ghost=0.0, color=0.0, brightness=0.0)
        options = [self.pose._replace(color=float(hue)) for hue in range(0, 200, 10)]
        options += [self.pose._replace(ghost=float(ghost)) for ghost in range(0, 100, 10)]
        return [plain, *options, *(plain._replace(brightness=float(level)) for level in range(-100, 101, 20))]

    def _solve(self) -> bool:
        """Gauss-Newton steps in position, direction and size together, where a step in one alone would lose."""
        for _ in range(3):
            if not self.offer(self._solutions(), 0):
                break
        return True

    def _solutions(self) -> list[Pose]:
        pose, layer, box = self.pose, self.layer, self.layer.box.grown(2)
        if not layer.box.area:
            return []
        drawn = self.slot.picture(layer, box)
        error = cv2.subtract(box.of(self.slot.seen)[..., 0], drawn[..., 0], dtype=cv2.CV_32F)
        across, down = (
            cv2.subtract(
                *(self.slot.picture(layer.moved(s * dx, s * dy), box)[..., 0] for s in (1, -1)), dtype=cv2.CV_32F
            )
            / 2
            for dx, dy in ((1, 0), (0, 1))
        )
        rows, columns = np.nonzero((np.abs(across) + np.abs(down) > 4) & (np.abs(error) < 2 * ERROR_CAP))
        if len(rows) < 16:
            return []
        gx, gy, wanted = across[rows, columns], down[rows, columns], error[rows, columns]
        dx, dy = columns + (box.left + 0.5 - WIDTH // 2 - pose.x), rows + (box.top + 0.5 - HEIGHT // 2 + pose.y)
        turning = (gy * dx - gx * dy) * bool(self._free(("direction",)))
        slopes = np.column_stack([gx, gy, turning, gx * dx + gy * dy])
        right, lower = np.clip(np.linalg.lstsq(slopes, wanted, rcond=1e-6)[0][:2], -20, 20)
        options = []
        for x, y in {(a(right), b(lower)) for a in (math.floor, math.ceil) for b in (math.floor, math.ceil)}:
            turn, growth = np.linalg.lstsq(slopes[:, 2:], wanted - slopes[:, :2] @ (x, y), rcond=1e-6)[0].tolist()
            changes = {"direction": math.degrees(turn), "size": growth * pose.size}
            rounded = {
                name: round(change / self._unit(name) * 2) * self._unit(name) / 2 for name, change in changes.items()
            }
            if abs(growth) < 0.3:
                options.append(pose.shifted(x=x, y=-y, **rounded))
        return options

    def _prefer_plain(self) -> None:
        """Takes saved, usual and whole values wherever they do about as well."""
        usual = {"size": (self._member.size, 100.0), "direction": (self._member.direction, 90.0)}
        for name in self._free(MEASURED):
            value = getattr(self.pose, name)
            reach = 6.0 if name in EFFECT_CHANNELS else 2 * self._per_pixel(name)
            for plain in (*usual.get(name, (0.0, 200.0)), float(round(value))):
                if plain == value:
                    break
                if abs(plain - value) <= reach:
                    option = self.pose.altered(**{name: plain})
                    option = max(
                        option, self.wardrobe.centred(option, self.wardrobe.middle(self.pose)), key=self.gain_of
                    )
                    if self.gain_of(option) >= self.gain - 0.05 * self.fit.loss:
                        self._take(option)
                        break

    def _rules_out(self, other: Pose) -> bool:
        if self.gain - self.gain_of(other) > 2 * self.fit.loss + LOSS_FLOOR:
            return True
        own, rival = self.slot.contest(self.layer, self.wardrobe.layer(other))
        return rival > (1 + _DOUBT_SHARE) * own + LOSS_FLOOR

    def _spread_along(self, axis: str) -> float:
        for distance in range(1, 5):
            if all(self._rules_out(self.pose.shifted(**{axis: way})) for way in (distance, -distance)):
                return distance - 1.0
        return math.inf

    def _spread_of(self, name: str) -> float:
        allowed = _DOUBT_SHARE * self.fit.loss + LOSS_FLOOR
        least = 0.5 if name in EFFECT_CHANNELS else _RIM_DOUBT * self._per_pixel(name)
        for step in (self._unit(name), 4 * self._unit(name), 16 * self._unit(name)):
            sides = {self.pose.shifted(**{name: way}) for way in (step, -step)} - {self.pose}
            rise = self.gain - sum(map(self.gain_of, sides)) / len(sides)
            if rise > allowed / 6:
                return max(step * math.sqrt(allowed / rise), least)
        return math.inf
