"""For each optimiser, the case that it forgets, and an input on which that changes what the stage shows.

These are for diagnosis. A search that is measured on the optimisers must not be given them, or tuned to them.
"""

from sketches import cat, on_flag

from vid2prog import blocks as b
from vid2prog.program.build import project, sprite
from vid2prog.program.model import Project

_N = b.variable("n")

COUNTEREXAMPLES: dict[str, Project] = {
    # A custom block also changes what the custom blocks that it calls change.
    "propagate_constants": cat(
        on_flag(b.set_variable("n", 1), b.call("outer"), b.say(_N)),
        [b.define("outer"), b.call("inner")],
        [b.define("inner"), b.set_variable("n", 2)],
    ),
    # `change` alters the source of a copy, as `set` does.
    "propagate_copies": cat(on_flag(b.set_variable("old", _N), b.change_variable("n", 1), b.say(b.variable("old")))),
    # The store can overwrite an operand of its own formula.
    "share_subexpressions": cat(on_flag(b.set_variable("n", b.add(_N, 1)), b.say(b.add(_N, 1)))),
    # Making a clone reads every variable of the sprite.
    "remove_dead_stores": project(
        sprite(
            "Cat",
            on_flag(b.set_variable("n", 1), b.create_clone("_myself_"), b.set_variable("n", 2)),
            [b.when_cloned(), b.say(_N)],
            variables={"n": 0},
        )
    ),
    # A slider stores to a variable too.
    "drop_needless_abs": project(
        sprite("Cat", on_flag(b.forever(b.set_x(b.math("abs", _N))))), sliders={"n": (-10, 0)}
    ),
    # While the body yields, something else can change the variable that was passed.
    "inline_calls": cat(
        on_flag(b.call("tell %s", _N)),
        on_flag(b.set_variable("n", 1)),
        [b.define("tell %s", "what"), b.wait(0.1), b.say(b.parameter("what"))],
    ),
    # An argument can draw a random number below its outermost block.
    "remove_unused_parameters": cat(
        on_flag(b.call("jump %s", b.add(b.random(1, 10), 1))),
        [b.define("jump %s", "unused"), b.set_x(b.random(1, 100))],
    ),
    # `broadcast and wait` can compute its message too.
    "remove_idle_receivers": cat(
        on_flag(b.broadcast_and_wait(b.join("level", 1))), [b.when_received("level1"), b.move(10)]
    ),
    # The stage has scripts too.
    "fold_constant_lists": project(
        sprite("Cat", on_flag(b.wait(0.1), b.set_x(b.list_length("stops")))), stage=[on_flag(b.add_to_list(1, "stops"))]
    ),
    # Another target can clone the sprite.
    "read_own_state_directly": project(
        sprite("Cat", [b.when_cloned(), b.turn_right(10), b.say(b.property_of("direction", "Cat"))]),
        stage=[on_flag(b.create_clone("Cat"))],
    ),
    # A bubble rounds a number, and leaves text as it is.
    "fold_arithmetic": cat(on_flag(b.say(b.divide(1, 3)))),
    # Arithmetic can give NaN, which the cast turns into 0.
    "drop_identities": cat(on_flag(b.say(b.multiply(b.divide(_N, _N), 1)))),
    # A remainder is whole only if the dividend is.
    "absorb_negations": cat(on_flag(b.set_variable("n", 0.5), b.if_(b.not_(b.less(b.mod(_N, 2), 1)), b.move(10)))),
    # `distance to` reads the position.
    "fuse_coordinates": cat(on_flag(b.set_x(100), b.set_y(b.distance_to("_mouse_")))),
    # Brightness has a range too.
    "fuse_effects": cat(on_flag(b.set_effect("BRIGHTNESS", 200), b.change_effect("BRIGHTNESS", -100))),
    # `repeat until` may have no turn at all.
    "hoist_invariants": cat(on_flag(b.repeat_until(b.less(b.x_position(), 1), b.set_variable("n", 1)), b.say(_N))),
    # A clone runs the same script, and shares its global variables.
    "unswitch_loops": cat(
        on_flag(b.repeat(2, b.create_clone("_myself_"))),
        [
            b.when_cloned(),
            b.change_variable("n", 1),
            b.repeat(10, b.if_else(b.equals(_N, 1), [b.change_x(10)], [b.change_y(10)])),
        ],
    ),
    # `repeat` rounds its count to the nearest whole number.
    "unroll_loops": cat(on_flag(b.call("dash")), [b.define("dash", warp=True), b.repeat(2.5, b.move(10))]),
    # A key does not start a script that is still running.
    "merge_scripts": cat([b.when_key("space"), b.move(10)], [b.when_key("space"), b.forever(b.turn_right(1))]),
    # The sender of the script's own message may be waiting for it to end.
    "drop_final_waits": cat(
        on_flag(b.broadcast_and_wait("first"), b.say("done")),
        [b.when_received("first"), b.broadcast_and_wait("second")],
        [b.when_received("second"), b.repeat(10, b.move(1))],
    ),
}
