"""Improves the pose of one figure, and measures how sure it is."""

import itertools
import math
from collections.abc import Iterable

import numpy as np

from vid2prog.recover.perception.scene import EFFECT_CHANNELS, Doubt, Figure, Pose, Wardrobe
from vid2prog.recover.perception.tint import Tint
from vid2prog.refute.video_rivals import rim_distance
from vid2prog.refute.video_slot import ERROR_CAP, Slot
from vid2prog.render.images import HEIGHT, WIDTH, Image

# Differences of loss under this mean nothing.
LOSS_FLOOR = 500.0
LEAST_GAIN = 6 * LOSS_FLOOR
# The misfit under which a figure is taken after a short search, is followed, is taken for want of better, and is kept.
SURE, GOOD, PLAUSIBLE, TOLERABLE = 0.08, 0.2, 0.45, 0.6
# A fit is clean, and needs no search, if its loss is no more than a codec's: for each pixel, and as a misfit.
_CLEAN_LOSS, _CLEAN_MISFIT = 45.0, 0.03
# For each pixel. A figure whose contrast is no more than this explains nothing.
_ROUNDING_LOSS = 4.0
# A change must remove this share of what is left unexplained.
_SHAPE_SHARE = 0.02
# A value is possible while it adds less than this share to the loss.
_DOUBT_SHARE, _FIRM_SHARE = 0.4, 3.0
_FAMILIAR, _LARGE = 1.25, 80 * 80
_RIM_DOUBT = 0.2
_SHAPE = ("direction", "size")
_MOST_ROUNDS, _TURNS_FOLLOWED = 6, 4
_NEIGHBOURS = ((1, 0), (-1, 0), (0, 1), (0, -1), (1, 1), (1, -1), (-1, 1), (-1, -1))


class Fitter:
    """Climbs from `pose` to the one nearby that gains most in its slot.

    `known` is the figure as it was last weighed. While it fits as well as then, what has not changed is not doubted.
    """

    def __init__(self, slot: Slot, wardrobe: Wardrobe, pose: Pose, known: Figure | None = None) -> None:
        self._known = known if known and known.doubt else None
        self.slot, self.wardrobe = slot, wardrobe
        self._member = wardrobe.manifest.cast[pose.sprite]
        self._gains: dict[Pose, float] = {}
        self._take(pose)

    @property
    def misfit(self) -> float:
        """The share of the figure's contrast with what is behind it that it leaves unexplained."""
        rounding = _ROUNDING_LOSS * self.fit.pixels + 1
        return (self.fit.loss + rounding) / (self.fit.bare_loss + rounding)

    @property
    def is_clean(self) -> bool:
        return self.misfit < _CLEAN_MISFIT and self.fit.loss < _CLEAN_LOSS * self.fit.pixels

    @property
    def fits_as_before(self) -> bool:
        return self._known is not None and self.fit.loss <= _FAMILIAR * self._known.loss

    def settled(self, identity: int) -> Figure:
        # The loss to compare with does not creep up, or a slow change would never be noticed.
        is_spared = self._known and self.fits_as_before and self.pose[4:6] == self._known.pose[4:6]
        loss = min(self.fit.loss, self._known.loss) if self._known and is_spared else self.fit.loss
        return Figure(identity, self.pose, self._doubt(), loss)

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
            changed = self.offer([*self._other_looks(), *self._mirrored_in_place()])
            changed |= any(self._walk(name) for name in self._free(_SHAPE) if not self._is_kept(name)) and self._solve()
            if not (self.try_effects(scan=False) or changed):
                break
        self._prefer_plain()

    def search(self) -> None:
        """Also tries large changes, for a figure that is new or badly placed."""
        self.try_effects()
        for reach in (6.0, 2.0):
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

    def try_effects(self, scan: bool = True) -> bool:
        tinted = self._tint().best(scan)
        # Blurred edges speak for a ghost that is not there, so they cannot overrule a fainter effect.
        if tinted == self.pose or self.gain_of(tinted) < self.gain - 0.5 * self.fit.loss:
            return False
        self._take(tinted)
        return True

    def turn_round(self) -> None:
        """Tries every direction. A star or a wheel fits fairly well in many, so several are followed up."""
        if self._member.rotation_style != "all around":
            return
        middle, upright = self.wardrobe.middle(self.pose), self.pose._replace(mirrored=False)
        turns = [self.wardrobe.centred(upright.shifted(direction=turn), middle) for turn in range(0, 360, 8)]
        for pose in sorted(turns, key=self.gain_of)[-_TURNS_FOLLOWED:]:
            rival = Fitter(self.slot, self.wardrobe, pose)
            rival.slide()
            rival._solve()
            self.offer([rival.pose])

    def prefer_saved(self) -> None:
        """A dot looks the same whichever way it points, so the saved size and direction win if they fit as well."""
        saved = self._member.direction if self._member.rotation_style == "all around" else 90.0
        middle = self.wardrobe.middle(self.pose)
        for direction, size in itertools.product((saved, 90.0), (self._member.size, 100.0, self.pose.size)):
            option = self.wardrobe.centred(self.pose.altered(direction=direction, size=size), middle)
            if option == self.pose:
                return
            if 0.85 < size / self.pose.size < 1.15 and self.gain_of(option) >= self.gain - 0.25 * self.fit.loss:
                self._take(option)
                return

    def slide(self, step: int = 1) -> None:
        for _ in range(60):
            x, y = self.pose.x, self.pose.y
            if not self.offer((self.pose._replace(x=x + dx * step, y=y + dy * step) for dx, dy in _NEIGHBOURS), 0):
                return

    def _doubt(self) -> Doubt:
        pose = self.pose
        spread = {name: self._spread_along(name) for name in ("x", "y")}
        spread |= {name: self._spread_of(name) if self._free((name,)) else 0.0 for name in _SHAPE}
        spread |= {name: self._tint().spread(name) for name in EFFECT_CHANNELS}
        looks = [look for look in self._other_looks() if not self._rules_out(look)]
        costumes = frozenset({pose.costume, *(look.costume for look in looks)})
        twins = [look for look in self._mirrored_in_place() if abs(look.x - pose.x) == 1 and not self._rules_out(look)]
        spread["x"] = max(spread["x"], bool(twins))
        mirror_known = all(look.mirrored == pose.mirrored for look in (*looks, *twins))
        is_firm = all(
            self._rules_out(pose._replace(x=pose.x + x, y=pose.y + y), _FIRM_SHARE) for x, y in _NEIGHBOURS[:4]
        )
        return Doubt(spread, costumes, mirror_known, is_firm)

    def _take(self, pose: Pose) -> None:
        self.pose, self.gain = pose, self.gain_of(pose)
        self.layer = self.wardrobe.layer(pose)
        self.fit = self.slot.fit(self.layer)
        self._evidence: Tint | None = None

    def _is_kept(self, *names: str) -> bool:
        known = self._known
        return (
            bool(known)
            and self.fits_as_before
            and all(getattr(self.pose, n) == getattr(known and known.pose, n) for n in names)
        )

    def _tint(self) -> Tint:
        if self._evidence is None:
            self._evidence = Tint(self.slot, self.wardrobe.costume(self.pose), self.pose, self.layer)
        return self._evidence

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
        return 2.0 ** min(math.floor(math.log2(0.5 * self._per_pixel(name))), 1)

    def _other_looks(self) -> list[Pose]:
        pose = self.pose
        if self.layer.box.area > _LARGE and self._is_kept("costume", "mirrored") and not self._is_kept(*_SHAPE):
            # All would have to be drawn anew.
            return []
        looks = [pose._replace(costume=i) for i in self.wardrobe.costumes(pose.sprite) if i != pose.costume]
        return [*looks, pose._replace(mirrored=not pose.mirrored)] if pose.direction == 90 else looks

    def _mirrored_in_place(self) -> list[Pose]:
        """A costume that is nearly its own mirror image can be mistaken for that, a little to one side."""
        if self.pose.direction != 90 or (self.is_clean and not self._other_looks()):
            return []
        mirrored = self.wardrobe.centred(
            self.pose._replace(mirrored=not self.pose.mirrored), self.wardrobe.middle(self.pose)
        )
        return [mirrored._replace(x=mirrored.x + step) for step in ((0,) if self.is_clean else (0, -1, 1))]

    def _walk(self, name: str) -> bool:
        """Strides out along one field for as long as that gains, and then narrows in."""
        start, unit = self.pose, self._unit(name)

        def step(length: float, share: float) -> bool:
            return self.offer((self.pose.shifted(**{name: way}) for way in (length, -length)), share)

        length = unit
        while step(length, _SHAPE_SHARE) and length < 64 * unit:
            length *= 2
        while self.pose != start and length > unit / 2:
            length /= 2
            step(length, 0)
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

        def luma(right: int, down: int) -> Image:
            return self.slot.picture(layer.moved(right, down), box)[..., 0].astype(np.float32)

        error = box.of(self.slot.seen)[..., 0] - luma(0, 0)
        across, down = (luma(1, 0) - luma(-1, 0)) / 2, (luma(0, 1) - luma(0, -1)) / 2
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
        if self.pose.mirrored and self._member.rotation_style != "left-right":
            upright = max(self._mirrored_in_place(), key=self.gain_of, default=self.pose)
            if self.gain_of(upright) >= self.gain - 0.3 * self.fit.loss:
                self._take(upright)
        usual = {"size": (self._member.size, 100.0), "direction": (self._member.direction, 90.0)}
        for name in self._free(_SHAPE):
            value = getattr(self.pose, name)
            reach = 3 * self._per_pixel(name)
            for plain in (*usual[name], float(round(value))):
                if plain == value:
                    break
                if abs(plain - value) <= reach:
                    option = self.pose.altered(**{name: plain})
                    if plain in usual[name] and not self.fits_as_before:
                        rival = Fitter(
                            self.slot, self.wardrobe, self.wardrobe.centred(option, self.wardrobe.middle(self.pose))
                        )
                        rival.slide()
                        option = max(option, rival.pose, key=self.gain_of)
                    if self.gain_of(option) >= self.gain - (0.2 if plain in usual[name] else 0.05) * self.fit.loss:
                        self._take(option)
                        break

    def _rules_out(self, other: Pose, share: float = _DOUBT_SHARE) -> bool:
        if self.gain - self.gain_of(other) > (1 + share) * self.fit.loss + LOSS_FLOOR:
            return True
        own, rival = self.slot.contest(self.layer, self.wardrobe.layer(other))
        return rival > (1 + share) * own + LOSS_FLOOR

    def _spread_along(self, axis: str) -> float:
        for distance in range(1, 5):
            if all(self._rules_out(self.pose.shifted(**{axis: way})) for way in (distance, -distance)):
                return distance - 1.0
        return math.inf

    def _spread_of(self, name: str) -> float:
        if self._known and self._known.doubt and self._is_kept(name, "costume"):
            return self._known.doubt.spread[name]
        allowed = _DOUBT_SHARE * self.fit.loss + LOSS_FLOOR
        least = _RIM_DOUBT * self._per_pixel(name)
        for step in (self._unit(name), 4 * self._unit(name), 16 * self._unit(name)):
            sides = {self.pose.shifted(**{name: way}) for way in (step, -step)} - {self.pose}
            rise = self.gain - sum(map(self.gain_of, sides)) / len(sides)
            if rise > allowed / 6:
                return max(step * math.sqrt(allowed / rise), least)
        return math.inf
