"""Programs that are dense in what Scratch's scheduler decides: restarts, stops, messages, clones and sleeps."""

from dataclasses import replace

from vid2prog.program import blocks as b
from vid2prog.program.art import silence
from vid2prog.program.build import project, sprite
from vid2prog.program.model import Block, Project, Stack
from vid2prog.program.tree import message_named
from vid2prog_strategies.choosing.chooser import Chooser
from vid2prog_strategies.projects.palette import ends_stack

_TRAIL = "trail"
SOUND = silence("tick", 400)
_MESSAGES = ("go", "ping")
_HELPER, _BACKDROP = "step", "dusk"
# A prime. The trail is a hash of all marks so far, so it stays a short number however long the run is.
_TRAIL_MODULUS = 97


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


class _Scripts:
    """Builds the scripts of one target. Each leaves marks in a trail, from which the order of all turns can be seen."""

    def __init__(self, choose: Chooser, on_stage: bool, listens: bool) -> None:
        self._choose, self._on_stage, self._listens = choose, on_stage, listens
        self._calls_helper = False
        # Of the script that is being built.
        self._hat = b.when_flag()

    def some(self, min_size: int, max_size: int) -> list[Stack]:
        found = self._choose.many(self._script, min_size, max_size)
        if self._calls_helper:
            found.append((b.define(_HELPER), *self._stack(0, may_clone=False)))
        return found

    def _script(self) -> Stack:
        hats = [b.when_flag(), *map(b.when_received, (*_MESSAGES, _MESSAGES[0])), b.when_backdrop(_BACKDROP)]
        hats += [] if self._on_stage else [b.when_cloned()]
        hats += [b.when_key("space"), b.when_greater("TIMER", 0.1)] if self._listens else []
        self._hat = hat = self._choose.pick(hats)
        # Clones that breed would fill every run with 300 threads.
        return hat, self._mark(), *self._stack(2, may_clone=hat == b.when_flag())

    def _stack(self, depth: int, may_clone: bool) -> Stack:
        phrases = self._choose.many(lambda: self._phrase(depth, may_clone), 1, max(2, 1 + depth))
        drawn = [block for phrase in phrases for block in phrase]
        caps = [block for block in drawn if ends_stack(block)]
        return *(block for block in drawn if not ends_stack(block)), *caps[:1]

    def _phrase(self, depth: int, may_clone: bool) -> Stack:
        """Two things in one turn are what the scheduler finds hardest, so a start often comes with a second one."""
        choose = self._choose
        kinds = ["mark", "start", "start and more", "start and more", "stop", "sleep"]
        kinds += ["clone"] if may_clone else []
        kinds += ["branch", "branch", "call"] if depth else []
        match choose.pick(kinds):
            case "mark":
                return (self._mark(),)
            case "start":
                return self._start(), self._mark()
            case "start and more":
                return self._start(), choose.pick((self._stop, self._stop, self._start))()
            case "stop":
                return (self._stop(),)
            case "sleep":
                return sleeper(choose, self._on_stage), *choose.pick(((), (self._mark(),)))
            case "clone":
                return (b.create_clone("Ant" if self._on_stage else "_myself_"),)
            case "call":
                self._calls_helper = True
                return (b.call(_HELPER),)
        body = self._stack(depth - 1, may_clone=False)
        is_odd = b.equals(b.mod(b.variable(_TRAIL), 2), 1)
        return (choose.pick((b.repeat(2, body), b.if_(b.equals(1, 1), body), b.if_(is_odd, body), b.forever(body))),)

    def _mark(self) -> Block:
        if self._choose.one_in(2):
            mixed = b.add(b.multiply(b.variable(_TRAIL), 7), self._choose.between(1, 6))
            return b.set_variable(_TRAIL, b.mod(mixed, _TRAIL_MODULUS))
        return b.change_variable(_TRAIL, 1)

    def _start(self) -> Block:
        """Of other scripts, or anew of this very one."""
        choose = self._choose
        if self._hat == b.when_backdrop(_BACKDROP) and choose.one_in(2):
            return b.switch_backdrop(_BACKDROP)
        message = choose.pick((*_MESSAGES, message_named(self._hat) or _MESSAGES[0]))
        sends = b.broadcast(message), b.broadcast(message), b.broadcast_and_wait(message)
        return choose.pick((*sends, choose.pick((b.switch_backdrop(_BACKDROP), b.reset_timer()))))

    def _stop(self) -> Block:
        others = b.stop(f"other scripts in {'stage' if self._on_stage else 'sprite'}")
        alone = (b.stop("this script"),) if self._on_stage else (b.stop("this script"), b.delete_clone())
        return self._choose.pick((b.stop("all"), others, self._choose.pick(alone)))


def scheduling_program(choose: Chooser, *, listens: bool = True) -> Project:
    """Unless it `listens`, no script starts at a key or a time and nothing can be dragged, so a proof is cheap."""
    sprites = [
        sprite(
            name,
            *_Scripts(choose, on_stage=False, listens=listens).some(1, 3),
            sounds=[SOUND],
            draggable=listens and choose.one_in(6),
        )
        for name in ("Ant", "Bee")[: choose.between(1, 2)]
    ]
    first = b.when_flag(), *choose.pick(((), (b.create_clone("Ant"),))), b.broadcast(_MESSAGES[0])
    stage = [first, *_Scripts(choose, on_stage=True, listens=listens).some(0, 2)]
    built = project(*sprites, stage=stage, variables={_TRAIL: 0}, shown=[_TRAIL])
    return replace(built, stage=replace(built.stage, sounds=(SOUND,)))
