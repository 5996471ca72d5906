"""Real Scratch judges the subset, on files with one change. VID2PROG_CHANGES sets how many are tried."""

import copy
import io
import json
import os
import random
from dataclasses import replace

import pytest
from PIL import Image

from vid2prog import NotModelledError, UnusableInputError, World, check, project, sprite, trace
from vid2prog import blocks as b
from vid2prog.program.art import default_costumes, silence
from vid2prog.program.model import Costume, Monitor
from vid2prog.program.reader import loads
from vid2prog.program.writer import assets_of, document_of, dumps, zipped
from vid2prog.reference.engines import quick_viewer
from vid2prog.reference.viewing import first_sight
from vid2prog.runtime.trace import frame_from_json

FRAMES = 12


def bitmap():
    Image.new("RGBA", (60, 40), "teal").save(buffer := io.BytesIO(), "PNG")
    return Costume("square", buffer.getvalue(), "png", (10.0, 20.0), 1.0)


def busy_project():
    """Nearly every part of its file shows within a few frames."""
    fish = sprite(
        "Fish",
        [b.when_flag(), b.call("swim %s %b", b.variable("n"), b.not_(None)), b.broadcast("go"), b.change_x(999)],
        [
            b.define("swim %s %b", "steps", "fast", warp=True),
            b.if_(
                b.boolean_parameter("fast"), b.change_y(b.parameter("steps")), b.say_for(b.list_contents("log"), 0.05)
            ),
        ],
        [
            b.when_received("back"),
            b.switch_costume("square"),
            b.show_variable("own"),
            b.play_until_done("hush"),
            b.hide(),
        ],
        variables={"own": 1.5},
        costumes=[default_costumes()[0], bitmap()],
        sounds=[replace(silence(), samples=4800.0, rate=48000.0)],
    )
    crab = sprite(
        "Crab",
        [
            b.when_received("go"),
            b.repeat(2, b.add_to_list(1, "log"), b.change_variable("n", 2)),
            b.broadcast(b.join("ba", "ck")),
        ],
        [b.when_flag(), b.set_effect("GHOST", b.property_of("own", "Fish")), b.go_to("Fish"), b.stop("this script")],
        [b.hide()],
    )
    built = project(fish, crab, variables={"n": 4, "log": ["a"]}, shown=["log"], sliders={"n": (0, 9)})
    more = Monitor(b.variable("own"), "Fish", visible=False), Monitor(b.x_position(), "Crab")
    return replace(built, monitors=(*built.monitors, *more))


BUSY = busy_project()
DOCUMENT, ASSETS = document_of(BUSY), assets_of(BUSY)
JUNK = [None, True, False, 0, 2, -1.5, "", "7", "true", "constructor", "a<b", [], {}, [1], [4], [None], {"a": 1}]
GONE = object()


def places(node, path=()):
    for key, child in node.items() if isinstance(node, dict) else enumerate(node) if isinstance(node, list) else ():
        yield (*path, key), child
        yield from places(child, (*path, key))


def changes():
    """Each place without its value, with junk, and with each value that its key has elsewhere. Each text respelt."""
    found = list(places(DOCUMENT))
    for path, value in found:
        others = {json.dumps(each) for place, each in found if place[-1] == path[-1] and len(place) == len(path)}
        chosen = random.Random(repr(path)).sample(sorted(others), min(4, len(others)))
        for new in (GONE, *JUNK, *map(json.loads, chosen)):
            if new is GONE or json.dumps(new) != json.dumps(value):
                yield path, new
    texts = {each for path, value in found for each in (path[-1], value) if isinstance(each, str) and each}
    for text in sorted(texts):
        for new in ("", "7", "constructor", "__proto__", "a<b", "null", "Stage", "n", "b2", text.upper(), text.lower()):
            yield text, new


def changed(where, new):
    if isinstance(where, str):
        return json.loads(json.dumps(DOCUMENT).replace(json.dumps(where), json.dumps(new)))
    document = parent = copy.deepcopy(DOCUMENT)
    for key in where[:-1]:
        parent = parent[key]
    if new is GONE:
        del parent[where[-1]]
    else:
        parent[where[-1]] = new
    return document


def fault_in(file):
    """What we get wrong about a file, by real Scratch."""
    try:
        read = loads(file)
    except UnusableInputError as error:
        read, complaint = None, str(error)
    if read and "extension" in read.refusal:
        # Scratch would wait for it for ever.
        return None
    seen = quick_viewer().watch(file, World(), 0 if read is None or read.oddities else FRAMES, traced=True)
    if read is None:
        # Scratch may open a script that leads back into itself, but no tree of blocks can hold it.
        return None if seen.refusal or "cycle" in complaint else f"Scratch opens it, and we say: {complaint}"
    if bool(seen.refusal) != bool(read.refusal):
        return f"Scratch says {seen.refusal!r}, and we say {read.refusal!r}"
    if read.refusal or read.oddities:
        return None if check(read, read).verdict == "unknown" else "a verdict outside the subset"
    if seen.thrown:
        return f"Scratch throws {seen.thrown[0]}"
    if sight := first_sight(seen, quick_viewer().watch(dumps(read), World(), FRAMES)):
        return f"written back, it differs: {sight}"
    try:
        frames = trace(read, FRAMES)["frames"]
    except NotModelledError:
        return None
    for frame in range(1, FRAMES + 1):
        ours, theirs = frame_from_json(frames[frame]), frame_from_json(seen.states[frame])
        for part in ("backdrop", "sprites", "monitors"):
            if getattr(ours, part) != getattr(theirs, part) and not seen.guesses:
                return f"frame {frame} has {getattr(ours, part)}, and in Scratch {getattr(theirs, part)}"
    return None


@pytest.mark.scratch
def test_a_file_in_the_subset_runs_as_we_read_it_and_we_know_which_files_open(scratch):
    assert (fault_in(dumps(BUSY)), loads(dumps(BUSY)).oddities) == (None, ())
    every = list(changes())
    tried = random.Random(1).sample(every, min(len(every), int(os.environ.get("VID2PROG_CHANGES", "100"))))
    faults = [(where, new, fault) for where, new in tried if (fault := fault_in(zipped(changed(where, new), ASSETS)))]
    assert faults == []
