"""Programs drawn uniformly from the space that the paper describes, in its form: a loop over a frame counter.

The stage redraws in every pass, without which a counter does not count frames in real Scratch.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from random import Random

from vid2prog.program import blocks as b
from vid2prog.program.art import svg_costume
from vid2prog.program.build import PACER, project, sprite
from vid2prog.program.model import Block, Project, Target
from vid2prog.program.tree import blocks_of, map_blocks, map_scripts

FRAMES = 60
Corpus = Callable[[Random], Project]
_T = b.variable("t")


def _actor(name: str, x: int, y: int, body: Sequence[Block], visible: bool = True) -> Target:
    loop = b.forever(b.change_variable("t", 1), *body)
    script = [b.when_flag(), b.go_to_xy(x, y), b.set_variable("t", 0), loop]
    return sprite(name, script, variables={"t": 0}, x=x, y=y, visible=visible)


def _staged(*sprites: Target) -> Project:
    return project(*sprites, stage=[PACER])


def _speed(chance: Random, most: int) -> int:
    return chance.randint(1, most) * chance.choice((1, -1))


def _at(frame: int, block: Block) -> Block:
    return b.if_(b.equals(_T, frame), block)


def _motion(chance: Random, sideways: bool, kinds: Sequence[str] = ("static", "constant", "bounded")) -> list[Block]:
    step = b.change_x(_speed(chance, 3)) if sideways or chance.random() < 0.5 else b.change_y(_speed(chance, 2))
    options = {"static": [], "constant": [step], "bounded": [b.if_(b.less(_T, chance.randint(10, 45)), step)]}
    return options[chance.choice(kinds)]


def _in_vocabulary(chance: Random, name: str, band: int | None) -> Target:
    body, visible = _motion(chance, sideways=band is not None), True
    extra = chance.choice(("none", "hide", "show", "costumes"))
    if extra == "costumes":
        body.append(b.if_(b.equals(b.mod(_T, chance.randint(2, 8)), 0), b.next_costume()))
    elif extra != "none":
        visible = extra == "hide"
        body.append(_at(chance.randint(10, 50), b.hide() if visible else b.show()))
    return _actor(name, chance.randint(-30, 30), (band or 0) + chance.randint(-30, 30), body, visible)


def single(chance: Random) -> Project:
    return _staged(_in_vocabulary(chance, "Hero", None))


def two_sprites(chance: Random) -> Project:
    return _staged(_in_vocabulary(chance, "Hero", 90), _in_vocabulary(chance, "Friend", -90))


def moving(chance: Random) -> Project:
    body = _motion(chance, sideways=False, kinds=("constant", "bounded"))
    return _staged(_actor("Hero", chance.randint(-30, 30), chance.randint(-30, 30), body))


def _legs(chance: Random, count: int) -> list[Block]:
    """Neighbouring legs differ in speed, and the last one lasts."""
    speeds: list[int] = []
    while len(speeds) < count:
        speeds += [speed for speed in [_speed(chance, 3)] if [speed] != speeds[-1:]]
    ends = [(i + 1) * FRAMES // count + chance.randint(-4, 4) for i in range(count - 1)]
    body = [b.change_x(speeds[-1])]
    for end, speed in zip(reversed(ends), reversed(speeds[:-1]), strict=True):
        body = [b.if_else(b.less(_T, end), [b.change_x(speed)], body)]
    return body


def _blinks(chance: Random) -> list[Block]:
    return [_at(chance.randint(8, 20), b.hide()), _at(chance.randint(26, 44), b.show())]


def two_segments(chance: Random) -> Project:
    body = _legs(chance, 2) if chance.random() < 2 / 3 else [*_motion(chance, True, ["constant"]), *_blinks(chance)]
    return _staged(_actor("Hero", chance.randint(-30, 30), chance.randint(-30, 30), body))


def many_segments(chance: Random) -> Project:
    return _staged(
        _actor("Hero", chance.randint(-30, 30), chance.randint(-30, 30), _legs(chance, chance.randint(3, 4)))
    )


def occluded(chance: Random) -> Project:
    """A sprite that goes on moving while it is hidden, or that passes behind another."""
    y = chance.randint(-60, 60)
    if chance.random() < 0.5:
        return _staged(_actor("Hero", chance.randint(-30, 30), y, [*_motion(chance, True), *_blinks(chance)]))
    speed = chance.randint(2, 3) * chance.choice((1, -1))
    cover = _actor("Friend", chance.randint(-15, 15), y + chance.randint(-8, 8), [])
    return _staged(_actor("Hero", -30 * speed, y, [b.change_x(speed)]), replace(cover, size=150.0))


def on_a_busy_backdrop(chance: Random) -> Project:
    circles = "".join(
        f'<circle cx="{chance.randint(0, 480)}" cy="{chance.randint(0, 360)}" r="{chance.randint(10, 90)}" '
        f'fill="#{chance.randrange(2**24):06x}" opacity="0.7"/>'
        for _ in range(120)
    )
    source = single(chance)
    return replace(source, stage=replace(source.stage, costumes=(svg_costume("busy", 480, 360, circles),)))


def near_miss(chance: Random, source: Project) -> Project | None:
    """One displacement off by one, or one transition a few frames early or late."""
    steps, guards = ("motion_changexby", "motion_changeyby"), ("operator_lt", "operator_equals")
    places = [
        block
        for block in blocks_of(source)
        if block.opcode in steps or (block.opcode in guards and block.inputs[0][1] == _T)
    ]
    if not places:
        return None
    chosen = chance.choice(places)
    name, value = chosen.inputs[-1]
    changed = chosen.with_input(name, str(int(str(value)) + _speed(chance, 1 if chosen.opcode in steps else 3)))
    return map_scripts(
        source, lambda _, script: map_blocks(script, lambda block: changed if block == chosen else block)
    )
