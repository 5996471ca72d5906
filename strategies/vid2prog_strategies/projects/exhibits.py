"""Small programs in which each part of the file matters to what is seen.

A program is a few exhibits. Each uses one thing that a file declares, and tells the viewer what came of it.
"""

from collections.abc import Callable
from dataclasses import replace

from vid2prog.program import blocks as b
from vid2prog.program.art import default_backdrops, default_costumes
from vid2prog.program.build import as_slider, sprite
from vid2prog.program.model import Block, Monitor, Project, Stack, Target, Value, Variable
from vid2prog.program.spec import Argument
from vid2prog_strategies.choosing.chooser import Chooser
from vid2prog_strategies.projects.bitmaps import bitmap_costume
from vid2prog_strategies.projects.lived_in import CLOUD_SIGN
from vid2prog_strategies.projects.schedules import SOUND, sleeper

_STAGE, _SPRITES = "Stage", ("Ant", "Bee")
# A monitor rounds the long fraction if it is a number, and not if it is text.
_VALUES: tuple[Value, ...] = (5.0, "pear", 0.123456789, "7", -2.0, True)
_SET_VALUES: tuple[Argument, ...] = ("pear", 0.123456789, b.divide(1, 3))


class _Cast:
    """A project in the making. A sprite joins it when it is first named."""

    def __init__(self, choose: Chooser) -> None:
        self.choose = choose
        self.targets = {_STAGE: Target(_STAGE, costumes=default_backdrops())}
        self.monitors: list[Monitor] = []
        self.sprite(_SPRITES[0])

    def sprite(self, name: str = "") -> str:
        choose = self.choose
        name = name or choose.pick(_SPRITES)
        if name not in self.targets:
            place = _SPRITES.index(name)
            bitmap = bitmap_costume("photo", *choose.pick(((120, 80, 2), (61, 41, 1), (91, 45, 2))))
            costumes = (*default_costumes(place)[:2], bitmap)
            direction, size = choose.pick((90, -45)), choose.pick((100, 150))
            self.targets[name] = sprite(
                name,
                costumes=costumes,
                costume=choose.below(3),
                x=30 - 110 * place,
                y=20,
                direction=direction,
                size=size,
            )
        return name

    def add(self, owner: str, *script: Block) -> None:
        target = self.targets[owner]
        self.targets[owner] = replace(target, scripts=(*target.scripts, script))

    def run(self, owner: str, *statements: Block) -> None:
        """A script that starts at the flag, or at a key, where a short replay does not see it."""
        self.add(owner, b.when_key("space") if self.choose.one_in(5) else b.when_flag(), *statements)

    def declare(self, owner: str, variable: Variable, shown: bool | None) -> str:
        """With `shown` as None it has no monitor. The first declaration of a name stands."""
        target = self.targets[owner]
        if not target.variable(variable.name, is_list=variable.is_list):
            self.targets[owner] = replace(target, variables=(*target.variables, variable))
            if shown is not None:
                reporter = (b.list_contents if variable.is_list else b.variable)(variable.name)
                self.monitors.append(Monitor(reporter, None if owner == _STAGE else owner, shown))
        return variable.name

    def with_sound(self, owner: str) -> None:
        self.targets[owner] = replace(self.targets[owner], sounds=(SOUND,))

    def told(self, *values: Argument) -> Stack:
        """Statements for a sprite that show these values, so that none hides another."""
        match self.choose.below(3):
            case 0:
                return tuple(block for value in values for block in (b.say(value), b.wait(0)))
            case 1:
                log = self.declare(_STAGE, Variable("log", ()), shown=True)
                return tuple(b.add_to_list(value, log) for value in values)
        seen = self.declare(_STAGE, Variable("seen"), shown=True)
        return tuple(block for value in values for block in (b.set_variable(seen, value), b.wait(0)))

    def project(self) -> Project:
        stage, *sprites = self.targets.values()
        listing = tuple(each.name for each in sprites)
        layers = sprites[:: self.choose.pick((1, -1))]
        return Project(stage, tuple(layers), tuple(self.monitors), listing=listing)


def _variables(cast: _Cast) -> None:
    choose = cast.choose
    for owner in _SPRITES[: choose.between(1, 2)]:
        cast.sprite(owner)
        home, name = choose.pick(((owner, "own"), (_STAGE, "score"), (owner, f"{owner}s own")))
        cast.declare(home, Variable(name, choose.pick(_VALUES)), choose.pick((True, False, None)))
        uses = (
            (b.change_variable(name, choose.between(1, 4)),),
            (b.show_variable(name), b.wait(0)),
            (b.wait(0), b.hide_variable(name)),
            (b.set_variable(name, choose.pick(_SET_VALUES)),),
            (),
        )
        readers = (b.variable(name), b.property_of(name, "_stage_" if home == _STAGE else home))
        told = () if choose.one_in(3) else cast.told(choose.pick(readers))
        cast.run(owner, *choose.pick(uses), *choose.pick(uses), *told)


def _lists(cast: _Cast) -> None:
    choose, owner = cast.choose, cast.sprite()
    home, name = choose.pick(((_STAGE, "items"), (owner, "bag")))
    cast.declare(home, Variable(name, ("pear", choose.pick(_VALUES))), choose.pick((True, False, None)))
    use = choose.pick((b.add_to_list("fig", name), b.show_list(name), b.hide_list(name), b.delete_item(1, name)))
    readers = (b.list_contents(name), b.item(2, name), b.item_number("pear", name), b.list_contains(name, "pear"))
    cast.run(owner, use, *cast.told(choose.pick(readers)))


def _sliders(cast: _Cast) -> None:
    choose, owner = cast.choose, cast.sprite()
    home, name = choose.pick(((_STAGE, "speed"), (owner, "dial")))
    if not cast.targets[home].variable(name):
        cast.declare(home, Variable(name, 1.0), shown=not choose.one_in(3))
        cast.monitors[-1] = as_slider(cast.monitors[-1], *choose.pick(((0, 10), (0.5, 3), (-5, 5))))
    test = choose.pick((b.greater, b.equals))(b.variable(name), choose.pick((2, 2.5, 1.005)))
    cast.run(owner, b.show_variable(name), b.wait_until(test), *cast.told(b.variable(name)))


def _cloud(cast: _Cast) -> None:
    name = cast.declare(_STAGE, Variable(f"{CLOUD_SIGN}best", 3.0, cloud=True), cast.choose.pick((True, None)))
    cast.run(cast.sprite(), b.change_variable(name, 1), *cast.told(b.variable(name)))


def _readouts(cast: _Cast) -> None:
    choose, owner = cast.choose, cast.sprite()
    own, shared = (b.x_position(), b.direction(), b.size(), b.costume("name")), (b.timer(), b.backdrop("number"))
    monitor = choose.pick([*(Monitor(each, owner) for each in own), *map(Monitor, shared)])
    if monitor not in cast.monitors:
        cast.monitors.append(monitor)
    cast.run(owner, b.repeat(2, choose.pick((b.move(7), b.next_costume(), b.next_backdrop()))))


def _custom_blocks(cast: _Cast) -> None:
    choose, owner = cast.choose, cast.sprite()
    word = f"do{len(cast.targets[owner].scripts)}"
    first, second, flag = b.parameter("first"), b.parameter("second"), b.boolean_parameter("flag")
    arguments: list[Argument]
    match choose.below(3):
        case 0:
            hat, arguments = b.define(f"{word} %s %s", "first", "second"), [3, "pear"]
            body = cast.told(b.join(first, second))
        case 1:
            hat, arguments = b.define(f"{word} %s %b", "first", "flag"), [3, choose.pick((b.less(1, 2), None))]
            body = cast.told(first, choose.pick((flag, second)))
        case _:
            hat, arguments = b.define(word, warp=choose.one_in(2)), []
            body = (b.repeat(3, b.change_y(5)),)
    cast.add(owner, hat, *body)
    cast.run(owner, b.call(hat.option("PROCCODE"), *arguments), b.turn_right(15))


def _messages(cast: _Cast) -> None:
    choose = cast.choose
    sent = b.join("start", "") if choose.one_in(3) else "start"
    cast.run(cast.sprite(), choose.pick((b.broadcast, b.broadcast_and_wait))(sent), b.change_x(9))
    cast.add(cast.sprite(), b.when_received("start"), *cast.told(1))
    cast.add(cast.sprite(), b.when_received(choose.pick(("unsent", "start"))), *cast.told(2))


def _sleep_in_a_branch(cast: _Cast) -> None:
    choose, owner = cast.choose, cast.sprite()
    cast.with_sound(owner)
    before, after = (choose.pick(((), (step,))) for step in (b.change_x(3), b.change_y(3)))
    body: Stack = (*before, sleeper(choose, on_stage=False), *after)
    for _ in range(choose.between(1, 2)):
        true, false = b.less(1, 2), b.less(2, 1)
        body = (choose.pick((b.if_(true, body), b.repeat(2, body), b.if_else(false, (), body), b.all_at_once(body))),)
    cast.run(owner, *body, *choose.pick(((b.turn_right(15),), ())))


def _fence(cast: _Cast) -> None:
    choose = cast.choose
    looks = (b.switch_costume("photo"), b.next_costume(), b.switch_costume("costume2"), b.set_size(1000), b.set_size(1))
    move = choose.pick((b.set_x(400), b.go_to_xy(-400, -400), b.move(500)))
    cast.run(cast.sprite(), choose.pick(looks), move, *cast.told(choose.pick((b.x_position(), b.costume("name")))))


def _named_things(cast: _Cast) -> None:
    choose, owner, other = cast.choose, *map(cast.sprite, _SPRITES)
    match choose.below(4):
        case 0:
            cast.run(owner, choose.pick((b.go_to, b.point_towards))(other))
        case 1:
            cast.run(owner, *cast.told(choose.pick((b.property_of("x position", other), b.distance_to(other)))))
        case 2:
            cast.run(owner, b.create_clone(other))
            cast.add(other, b.when_cloned(), b.change_y(40))
        case _:
            cast.run(owner, b.switch_backdrop("dusk"))
            cast.add(other, b.when_backdrop("dusk"), *cast.told(b.backdrop("name")))


def _texts(cast: _Cast) -> None:
    choose, owner = cast.choose, cast.sprite()
    test = choose.pick((b.equals, b.contains, b.less))("pear", choose.pick(("pear", "fig")))
    if choose.one_in(2):
        cast.run(owner, b.if_else(test, cast.told("yes"), [b.change_x(9)]))
    else:
        cast.run(owner, *cast.told(test, choose.pick((b.length_of("pear"), b.letter_of(2, "pear")))))


def _player(cast: _Cast) -> None:
    choose, owner = cast.choose, cast.sprite()
    match choose.below(4):
        case 0:
            cast.run(owner, b.wait_until(b.key_pressed("a")), *cast.told("a key"))
        case 1:
            cast.run(owner, b.ask("Who?"), *cast.told(b.answer()))
        case 2:
            level = choose.pick((b.greater, b.equals))(b.loudness(), choose.pick((20, 20.5)))
            cast.run(owner, b.wait_until(level), *cast.told(b.loudness()))
        case _:
            # A drag changes more than a place: the page then takes the sprite for the one being edited.
            cast.targets[owner] = replace(cast.targets[owner], draggable=True)
            count = cast.declare(_STAGE, Variable("count"), shown=True)
            turn = choose.pick((b.stop("other scripts in sprite"), b.change_x(1)))
            cast.add(owner, b.when_flag(), b.forever(b.change_variable(count, 1), turn, b.wait(0)))


def _dead_code(cast: _Cast) -> None:
    """An edit of it is harmless, until an odd file brings it to life."""
    choose, owner = cast.choose, cast.sprite()
    match choose.below(3):
        case 0:
            cast.add(owner, b.change_x(25), b.say("loose"))
        case 1:
            cast.add(owner, b.define(f"spare{len(cast.targets[owner].scripts)}"), b.change_x(25))
        case _:
            unread = cast.declare(choose.pick((_STAGE, owner)), Variable("unread", 1.0), choose.pick((None, False)))
            cast.run(owner, b.set_variable(unread, 8))


_EXHIBITS: tuple[Callable[[_Cast], None], ...] = (
    *(_variables, _variables, _variables, _custom_blocks, _custom_blocks, _messages, _messages, _lists, _sliders),
    *(_cloud, _readouts, _sleep_in_a_branch, _fence, _named_things, _texts, _player, _dead_code),
)


def exhibit_program(choose: Chooser) -> Project:
    cast = _Cast(choose)
    for exhibit in choose.many(lambda: choose.pick(_EXHIBITS), 1, 3):
        exhibit(cast)
    return cast.project()
