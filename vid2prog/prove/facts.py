"""Facts about a whole project, on which the side conditions of the rules rest."""

import copy
from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Any

from vid2prog.program.blocks import TABLE
from vid2prog.program.model import Block, Costume, Monitor, Project, Target
from vid2prog.program.outline import Outline, outline
from vid2prog.program.tree import blocks_of, data_named
from vid2prog.runtime.lens import Axis, project_axes

# A resource, a variable or a name. The second part is its sprite, or None for the stage.
Key = tuple[str, str | None, str]

FLAG = "event_whenflagclicked"
BUBBLES = ("looks_say", "looks_sayforsecs", "looks_think", "looks_thinkforsecs", "sensing_askandwait")
# These can make Scratch throw, which ends the frame before later threads have had their turn.
THROWERS = ("looks_switchbackdroptoandwait", "text2speech_setLanguage")
BROADCASTS = ("event_broadcast", "event_broadcastandwait")
# Scratch's own extensions that are not modelled. None of them looks at a variable's name.
_OFFICIAL = (
    "videoSensing_",
    "faceSensing_",
    "translate_",
    "makeymakey_",
    "microbit_",
    "ev3_",
    "boost_",
    "wedo2_",
    "gdxfor_",
)
# Below this, the renderer's single precision is good to far less than a pixel.
_SURELY_PRECISE = 10_000


def stops_other_scripts(block: Block) -> bool:
    return block.opcode == "control_stop" and block.option("STOP_OPTION").startswith("other")


def switches_of(monitor: Monitor) -> set[Key]:
    """The variables or lists whose show and hide blocks work the monitor."""
    return {("list" if monitor.is_of_a_list else "variable", owner, name) for owner, name in monitor.switches}


def sole_outline(costumes: Iterable[Costume]) -> Outline | None:
    outlines = list({outline(costume) for costume in costumes})
    return outlines[0] if len(outlines) == 1 and outlines[0].exact else None


class Facts:
    """`textured` names the sprites whose textures are to be kept track of; see `textures`."""

    def __init__(self, project: Project, lens: str, textured: frozenset[str] = frozenset()) -> None:
        self.textured = textured
        self.project = project
        self.lens = lens
        self.sees = project_axes(dict.fromkeys(Axis, True), lens).keys()
        self.blocks = {self.owner(target): list(blocks_of(target)) for target in project.targets}
        self.opcodes = {owner: {block.opcode for block in found} for owner, found in self.blocks.items()}
        self.all_opcodes = set().union(*self.opcodes.values())
        self.unknown = self.all_opcodes - TABLE.keys()
        self.known_effects: dict[object, Any] = {}
        self._targets = {self.owner(target): target for target in project.targets}
        self._locals = {(v.is_list, self.owner(t), v.name) for t in project.sprites for v in t.variables}

    def of(self, project: Project) -> "Facts":
        """The facts of a rewritten project, on the same terms."""
        return Facts(project, self.lens, self.textured)

    def holding(self, excerpt: Project) -> "Facts":
        """The same facts, with a part of the project, or a rewriting of one, as the thing to work on."""
        twin = copy.copy(self)
        twin.project = excerpt
        return twin

    def owner(self, target: Target) -> str | None:
        return None if target is self.project.stage else target.name

    def target(self, owner: str | None) -> Target:
        return self._targets[owner]

    def each(self, *opcodes: str) -> Iterator[tuple[str | None, Block]]:
        for owner, found in self.blocks.items():
            if not self.opcodes[owner].isdisjoint(opcodes):
                yield from ((owner, block) for block in found if block.opcode in opcodes)

    def data_key(self, owner: str | None, block: Block) -> Key | None:
        """The variable or list that a block in that target names."""
        named = data_named(block)
        if named is None:
            return None
        name, is_list = named
        return "list" if is_list else "variable", owner if (is_list, owner, name) in self._locals else None, name

    def declared(self) -> Iterator[tuple[Key, Target, int]]:
        for owner, target in self._targets.items():
            for place, variable in enumerate(target.variables):
                yield ("list" if variable.is_list else "variable", owner, variable.name), target, place

    def labelled(self, label: str, owners: Iterable[str | None]) -> set[Key]:
        """The variables that `(label) of (...)` can read in those targets."""
        return {
            ("variable", owner, variable.name)
            for owner in owners
            for variable in self.target(owner).variables
            if variable.label == label and not variable.is_list
        }

    def named_by(self, value: object) -> list[str | None]:
        """The targets that a menu's input can name."""
        if value == "_stage_":
            return [None]
        if isinstance(value, str):
            return [value] if value in self._targets else []
        return list(self._targets)

    @cached_property
    def sensed(self) -> set[Key]:
        """The variables that are read by name."""
        reads = (block for _, block in self.each("sensing_of"))
        return {key for b in reads for key in self.labelled(b.option("PROPERTY"), self.named_by(b.input("OBJECT")))}

    @cached_property
    def revealed(self) -> set[Key | None]:
        return {self.data_key(owner, block) for owner, block in self.each("data_showvariable", "data_showlist")}

    @cached_property
    def monitors(self) -> list[Monitor]:
        """The monitors that can ever show."""
        return [
            monitor
            for monitor in self.project.monitors
            if monitor.visible or self.unknown or not self.revealed.isdisjoint(switches_of(monitor))
        ]

    @cached_property
    def has_strays(self) -> bool:
        """Whether a monitor that was saved under a sprite's former name can show.

        It goes to the editing target of that moment, which a double click makes any sprite or clone. Then it shows that
        one's name, and its variable of the same name if it has one.
        """
        return any(monitor.former_sprite for monitor in self.monitors)

    @cached_property
    def watched(self) -> set[Key]:
        """The variables and lists that a monitor can show."""
        keys = {self.data_key(monitor.sprite, monitor.reporter) for monitor in self.monitors}
        for stray in (monitor for monitor in self.monitors if monitor.former_sprite):
            labels = {stray.caption, *(name for _, name in stray.reporter.fields)}
            keys |= {key for key, target, place in self.declared() if target.variables[place].label in labels}
            keys |= switches_of(stray)
        return {key for key in keys if key}

    @cached_property
    def exposed(self) -> set[Key]:
        """The variables and lists whose name and value matter outside the blocks that name them."""
        if Axis.DATA in self.sees or self.has_strangers:
            return {key for key, _, _ in self.declared()}
        switches = self.revealed.union(*map(switches_of, self.monitors))
        return {key for key in switches if key} | self.watched | self.sensed

    @cached_property
    def has_strangers(self) -> bool:
        return not all(opcode.startswith(_OFFICIAL) for opcode in self.unknown)

    @cached_property
    def computes_messages(self) -> bool:
        sent = (block.input("BROADCAST_INPUT") for _, block in self.each(*BROADCASTS))
        return bool(self.unknown) or not all(isinstance(message, str) for message in sent)

    @cached_property
    def stoppers(self) -> set[str | None]:
        """The targets in which a script can stop the others."""
        return {owner for owner, block in self.each("control_stop") if stops_other_scripts(block)}

    @cached_property
    def may_throw(self) -> bool:
        starts_and_waits = {"looks_switchbackdroptoandwait", "event_whenbackdropswitchesto"} <= self.all_opcodes
        languages = (block.input("LANGUAGE") for _, block in self.each("text2speech_setLanguage"))
        return starts_and_waits or not all(isinstance(language, str) for language in languages)

    @property
    def stops_others(self) -> bool:
        """Whether a thread can lose its turn in a pass, a monitor's included."""
        return bool(self.stoppers) or self.may_throw

    @cached_property
    def names_costumes(self) -> bool:
        """Whether anything depends on what a costume or backdrop is called, once literal names are places."""
        reporters = [*(b for found in self.blocks.values() for b in found), *(m.reporter for m in self.monitors)]
        return bool(self.unknown) or any(
            block.opcode == "event_whenbackdropswitchesto"
            or block.option("PROPERTY") in ("costume name", "backdrop name")
            or any(key == "NUMBER_NAME" and value != "number" for key, value in block.fields)
            or any(key in ("COSTUME", "BACKDROP") and not isinstance(value, float) for key, value in block.inputs)
            for block in reporters
        )

    def has_one_outline(self, owner: str | None) -> bool:
        """Whether the fence and the limits on size are the same in all of a target's costumes."""
        return sole_outline(self.target(owner).costumes) is not None

    def covers_its_position(self, owner: str | None) -> bool:
        """Whether the sprite's position is inside its box in every pose, so that the fence leaves the middle alone."""
        target = self.target(owner)
        return max(abs(target.x), abs(target.y), abs(target.size)) < _SURELY_PRECISE and all(
            exact and min(width, height) >= 1 and 0 <= x <= width and 0 <= y <= height
            for width, height, x, y, exact in map(outline, target.costumes)
        )

    def never_shows(self, owner: str | None) -> bool:
        return owner is not None and not self.target(owner).visible and "looks_show" not in self.opcodes[owner]

    def remembers_outline(self, owner: str | None) -> bool:
        """Whether a test against the edge can depend on earlier ones: a hidden sprite uses what was last measured."""
        tests = ("motion_ifonedgebounce", "sensing_touchingobject", "event_whentouchingobject")
        hides = not self.target(owner).visible or "looks_hide" in self.opcodes[owner]
        return owner in self.textured or (hides and not self.opcodes[owner].isdisjoint(tests))
