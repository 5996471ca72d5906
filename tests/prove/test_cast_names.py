"""Sprites, costumes and sounds may be renamed, unless a name can be seen or computed."""

from dataclasses import replace

import pytest

from vid2prog import Block, check, project, sprite
from vid2prog import blocks as b
from vid2prog.program.art import default_backdrops, default_costumes, silence
from vid2prog.program.model import Monitor
from vid2prog.prove.certificate import Certificate
from vid2prog.prove.prover import prove

FLAG = b.when_flag()
EMPTY = b.username()


def named(assets, *names):
    return [replace(asset, name=name) for asset, name in zip(assets, names, strict=False)]


def chase(name, *blocks, **rest):
    """The cat runs the blocks, beside a sprite of that name."""
    prey = sprite(name, [b.when_cloned(), b.change_y(30)], x=90, variables={"lives": 3})
    return project(sprite("Cat", [FLAG, *blocks]), prey, **rest)


def dressed(names, *blocks):
    return project(sprite("Cat", [FLAG, *blocks], costumes=named(default_costumes(0), *names)))


def staged(names, hat, *blocks):
    cat = sprite("Cat", [FLAG, *blocks], [b.when_backdrop(hat), b.change_x(9)])
    return project(cat, backdrops=named(default_backdrops(), *names))


def playing(names, wanted):
    built = project(sprite("Cat", [FLAG, b.play_until_done(wanted), b.hide()]))
    sounds = tuple(named([silence("", 800), silence("", 24000)], *names))
    return replace(built, sprites=(replace(built.sprites[0], sounds=sounds),))


def naming(name):
    uses = [b.point_towards(name), b.create_clone(name), b.move(b.property_of("lives", name))]
    return chase(name, *uses, b.if_(b.touching(name), b.say(b.distance_to(name))), b.glide_to(1, name))


def watched(name):
    return replace(chase(name), monitors=(Monitor(b.variable("lives"), name),))


def showing(name):
    built = chase(name)
    prey = replace(built.sprites[1], scripts=((FLAG, b.show_variable("lives")),))
    return replace(built, sprites=(built.sprites[0], prey), monitors=(Monitor(b.variable("lives"), name, False),))


AB, XY = ("a", "b"), ("x", "y")
ALIKE = {
    "a sprite in every menu": (naming("Mouse"), naming("Maus")),
    "two sprites that swap names": tuple(
        project(sprite(one, [FLAG, b.go_to(two)]), sprite(two, x=50)) for one, two in (AB, AB[::-1])
    ),
    "a sprite with a monitor that never shows": tuple(
        replace(side, monitors=(replace(side.monitors[0], visible=False),)) for side in map(watched, AB)
    ),
    "a menu that names nobody": (chase("a", b.go_to("gone")), chase("b", b.go_to("gone"))),
    "costumes, where a backdrop's name is read": tuple(
        dressed(names, b.switch_costume(names[1]), b.say(b.backdrop("name"))) for names in (AB, XY)
    ),
    "a backdrop with a hat": (staged(AB, "B", b.switch_backdrop("b")), staged(XY, "y", b.switch_backdrop("y"))),
    "sounds": (playing(AB, "b"), playing(XY, "y")),
}
DIFFERENT = {
    "a menu that was left behind": (chase("a", b.go_to("a")), chase("b", b.go_to("a"))),
    "a computed sprite": tuple(chase(name, b.go_to(b.join("a", EMPTY))) for name in AB),
    "a sprite that is named by a number": tuple(chase(name, b.go_to("x").with_input("TO", 1.0)) for name in "1b"),
    "a sprite's name on a monitor": (watched("a"), watched("b")),
    "a sprite's name on a monitor that a block shows": (showing("a"), showing("b")),
    "a costume's name that is said": tuple(dressed(names, b.say(b.costume("name"))) for names in (AB, XY)),
    "a costume's name that is sensed": tuple(
        dressed(names, b.say(b.property_of("costume name", "Cat"))) for names in (AB, XY)
    ),
    "a computed costume": tuple(dressed(names, b.switch_costume(b.join("b", EMPTY))) for names in (AB, XY)),
    "a costume menu that was left behind": tuple(dressed(names, b.switch_costume("b")) for names in (AB, XY)),
    "a costume that is called 1": tuple(dressed(names, b.switch_costume("1")) for names in (("a", "1"), AB)),
    "a backdrop's name that is said": tuple(staged(names, "z", b.say(b.backdrop("name"))) for names in (AB, XY)),
    "a backdrop's hat that was left behind": tuple(staged(names, "B", b.next_backdrop()) for names in (AB, XY)),
    "backdrops that differ only in case": tuple(staged(names, "a", b.next_backdrop()) for names in (("a", "A"), AB)),
    "a sound menu that was left behind": (playing(AB, "b"), playing(XY, "b")),
}


@pytest.mark.parametrize("name", ALIKE)
def test_is_proved(name):
    left, right = ALIKE[name]
    assert prove(left, right).rule == prove(right, left).rule == "canonical form"


@pytest.mark.parametrize("name", DIFFERENT)
def test_is_refuted_and_never_proved(name):
    left, right = DIFFERENT[name]
    assert not isinstance(prove(left, right), Certificate)
    assert not isinstance(prove(right, left), Certificate)
    assert check(left, right, seconds=120).verdict == "different"


def test_the_certificate_lists_the_new_names():
    assert dict(prove(naming("Mouse"), naming("Maus")).renaming) == {"sprite Mouse": "Maus"}
    assert dict(prove(*ALIKE["sounds"]).renaming) == {"Cat: sound a": "x", "Cat: sound b": "y"}


@pytest.mark.parametrize("lens", ["pose", "state", "causal", "complete"])
def test_a_lens_that_tells_sprites_by_name_sees_a_new_one(lens):
    assert not isinstance(prove(chase("a"), chase("b"), lens), Certificate)


def test_a_block_that_is_not_modelled_may_read_any_name():
    assert not isinstance(prove(*(chase(name, Block("magic_spell")) for name in AB)), Certificate)
