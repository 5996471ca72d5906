"""For each optimiser, the input of its author's first unit test: the rule fires, and does no harm."""

from sketches import cat, on_flag

from vid2prog import blocks as b
from vid2prog.program.build import project, sprite
from vid2prog.program.model import Project

_AREA = b.multiply(b.variable("side"), b.variable("side"))

EXAMPLES: dict[str, Project] = {
    "sound": cat(on_flag(b.move(10))),
    "propagate_constants": cat(on_flag(b.set_variable("speed", 5), b.move(b.variable("speed")))),
    "propagate_copies": project(
        sprite("Cat", on_flag(b.set_variable("copy", b.variable("score")), b.say(b.variable("copy")))),
        variables={"score": 3},
    ),
    "share_subexpressions": cat(on_flag(b.set_variable("side", 4), b.set_variable("area", _AREA), b.say(_AREA))),
    "remove_dead_stores": cat(
        on_flag(b.set_variable("score", 1), b.set_variable("score", 2), b.say(b.variable("score")))
    ),
    "drop_needless_abs": cat(on_flag(b.set_variable("speed", 5), b.move(b.math("abs", b.variable("speed"))))),
    "inline_calls": cat(on_flag(b.call("step %s", 10)), [b.define("step %s", "size"), b.move(b.parameter("size"))]),
    "remove_unused_parameters": cat(on_flag(b.call("step %s", 5)), [b.define("step %s", "unused"), b.move(10)]),
    "remove_idle_receivers": cat(
        on_flag(b.broadcast("start")), [b.when_received("start"), b.move(10)], [b.when_received("old"), b.hide()]
    ),
    "fold_constant_lists": project(sprite("Cat", on_flag(b.set_x(b.item(2, "stops")))), variables={"stops": [10, 20]}),
    "read_own_state_directly": cat(on_flag(b.turn_right(15), b.say(b.property_of("direction", "Cat")))),
    "fold_arithmetic": cat(on_flag(b.move(b.add(2, 3)))),
    "drop_identities": cat(on_flag(b.set_variable("speed", 5), b.move(b.multiply(b.variable("speed"), 1)))),
    "absorb_negations": cat(on_flag(b.if_(b.not_(b.less(b.length_of("apple"), 3)), b.say("long")))),
    "fuse_coordinates": cat(on_flag(b.set_x(10), b.set_y(20))),
    "fuse_effects": cat(on_flag(b.set_effect("COLOR", 10), b.change_effect("COLOR", 25))),
    "hoist_invariants": cat(on_flag(b.repeat(3, b.set_variable("speed", 5), b.move(b.variable("speed"))))),
    "unswitch_loops": cat(
        on_flag(b.repeat(3, b.if_else(b.equals(b.variable("mode"), 1), [b.move(10)], [b.turn_right(15)])))
    ),
    "unroll_loops": cat(on_flag(b.call("dash")), [b.define("dash", warp=True), b.repeat(3, b.move(10))]),
    "merge_scripts": cat(on_flag(b.go_to_xy(10, 20)), on_flag(b.say("Hello!"))),
    "drop_final_waits": cat(on_flag(b.broadcast_and_wait("start")), [b.when_received("start"), b.move(10)]),
}
