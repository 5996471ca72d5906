"""Programs that are dense in what Scratch's scheduler decides: restarts, stops, messages, clones and sleeps."""

from dataclasses import replace

from vid2prog.program import blocks as b
from vid2prog.program.art import silence
from vid2prog.program.build import project, sprite
from vid2prog.program.model import Block, Project, Stack
from vid2prog_strategies.choosing.chooser import Chooser
from vid2prog_strategies.projects.palette import ends_stack

TRAIL = "trail"
SOUND = silence("tick", 400)
_MESSAGES = ("go", "ping")
_HELPER = "step"
# A prime. The trail is a hash of all marks so far, so it stays a short number however long the run is.
_TRAIL_MODULUS = 9973


def sleeper(choose: Chooser, on_stage: bool) -> Block:
    """A block after which its script goes on in a later pass or frame."""
    anywhere = [
        b.wait(0),
        b.set_volume(50),
        b.play_until_done(SOUND.name),
        b.set_sound_effect("PITCH", 5),
        b.wait(0.05),
    ]
    return choose.pick(anywhere if on_stage else [*anywhere, b.say_for("hm", 0.05), b.glide(0.05, 20, 20)])


class Scheduling:
    """Builds the scripts of one target. Each leaves marks in TRAIL, from which the order of all turns can be seen."""

    def __init__(self, choose: Chooser, on_stage: bool) -> None:
        self._choose, self._on_stage = choose, on_stage
        self._calls_helper = False

    def scripts(self, min_size: int, max_size: int) -> list[Stack]:
        found = self._choose.many(self._script, min_size, max_size)
        if self._calls_helper:
            found.append((b.define(_HELPER), *self._stack(0, may_clone=False)))
        return found

    def _script(self) -> Stack:
        hats = [b.when_flag(), *map(b.when_received, (*_MESSAGES, _MESSAGES[0])), b.when_backdrop("dusk")]
        hats += [b.when_key("space"), b.when_greater("TIMER", 0.1), *([] if self._on_stage else [b.when_cloned()])]
        hat = self._choose.pick(hats)
        # Clones that breed would fill every run with 300 threads.
        return hat, *self._stack(2, may_clone=hat == b.when_flag() or self._on_stage)

    def _stack(self, depth: int, may_clone: bool) -> Stack:
        drawn = self._choose.many(lambda: self._statement(depth, may_clone), 1, 2 + depth)
        caps = [block for block in drawn if ends_stack(block)]
        return *(block for block in drawn if not ends_stack(block)), *caps[:1]

    def _statement(self, depth: int, may_clone: bool) -> Block:
        choose = self._choose
        kinds = ["mark", "mark", "mark", "start", "start", "stop", "stop", "sleep"]
        kinds += ["clone"] if may_clone else []
        kinds += ["branch", "branch", "call"] if depth else []
        match choose.pick(kinds):
            case "mark":
                mixed = b.add(b.multiply(b.variable(TRAIL), 7), choose.between(1, 6))
                return choose.pick((b.change_variable(TRAIL, 1), b.set_variable(TRAIL, b.mod(mixed, _TRAIL_MODULUS))))
            case "start":
                message = choose.pick((_MESSAGES[0], *_MESSAGES))
                return choose.pick(
                    (
                        b.broadcast(message),
                        b.broadcast_and_wait(message),
                        b.broadcast(message),
                        b.switch_backdrop("dusk"),
                        b.reset_timer(),
                    )
                )
            case "stop":
                others = b.stop(f"other scripts in {'stage' if self._on_stage else 'sprite'}")
                return choose.pick(
                    (b.stop("all"), others, b.stop("this script"), others if self._on_stage else b.delete_clone())
                )
            case "sleep":
                return sleeper(choose, self._on_stage)
            case "clone":
                return b.create_clone("Ant" if self._on_stage else "_myself_")
            case "call":
                self._calls_helper = True
                return b.call(_HELPER)
        body = self._stack(depth - 1, may_clone=False)
        is_odd = b.equals(b.mod(b.variable(TRAIL), 2), 1)
        return choose.pick((b.repeat(2, body), b.if_(b.equals(1, 1), body), b.if_(is_odd, body), b.forever(body)))


def starter(choose: Chooser) -> Stack:
    """The script that sets the others going."""
    return b.when_flag(), *choose.pick(((), (b.create_clone("Ant"),))), b.broadcast(_MESSAGES[0])


def scheduling_program(choose: Chooser) -> Project:
    sprites = [
        sprite(name, *Scheduling(choose, on_stage=False).scripts(1, 3), sounds=[SOUND], draggable=choose.one_in(6))
        for name in ("Ant", "Bee")[: choose.between(1, 2)]
    ]
    stage = [starter(choose), *Scheduling(choose, on_stage=True).scripts(0, 2)]
    built = project(*sprites, stage=stage, variables={TRAIL: 0}, shown=[TRAIL])
    return replace(built, stage=replace(built.stage, sounds=(SOUND,)))
