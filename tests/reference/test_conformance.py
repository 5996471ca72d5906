"""Our runtime against Scratch's own. VID2PROG_CONFORMANCE sets the number of programs, and ..._SEED the batch."""

import math
import os

import pytest
from hypothesis import assume, given, note, seed, settings
from hypothesis import strategies as st

from vid2prog import NotModelledError, World, blocks, project, scratchblocks, sprite
from vid2prog.errors import LimitError
from vid2prog.render.engine import BuiltinEngine
from vid2prog_strategies import programs, worlds

pytestmark = pytest.mark.scratch
FRAMES = 30


def mismatch(ours, theirs, path="frames"):
    if isinstance(ours, dict) and isinstance(theirs, dict):
        keys = (ours.keys() | theirs.keys()) - {"readouts"}
        return next(filter(None, (mismatch(ours.get(k), theirs.get(k), f"{path}.{k}") for k in sorted(keys))), None)
    if isinstance(ours, list) and isinstance(theirs, list) and len(ours) == len(theirs):
        pairs = enumerate(zip(ours, theirs, strict=True))
        return next(filter(None, (mismatch(a, b, f"{path}[{i}]") for i, (a, b) in pairs)), None)
    return None if ours == theirs or close(ours, theirs) else f"{path}: we have {ours!r}, Scratch has {theirs!r}"


def close(ours, theirs):
    """Browsers and C libraries differ in the last bit of a sine, which also shows in a number's text."""
    if isinstance(ours, str) and isinstance(theirs, str) and min(len(ours), len(theirs)) > 14:
        try:
            return math.isclose(float(ours), float(theirs), rel_tol=1e-14)
        except ValueError:
            return False
    return {type(ours), type(theirs)} <= {int, float} and math.isclose(ours, theirs, abs_tol=1e-6)


def disagreement(scratch, program, world, frames=FRAMES):
    ours = BuiltinEngine().trace(program, world, frames)
    # From the frame on in which a run reads pixels, it claims only to be close.
    frames = min([frames, *(frame - 1 for reason, frame in ours.approximate if reason != "warp timer")])
    theirs = scratch.trace(program, world, frames).to_json()["frames"]
    return mismatch(ours.to_json()["frames"][: frames + 1], theirs)


@seed(int(os.environ.get("VID2PROG_CONFORMANCE_SEED", "1")))
@settings(max_examples=int(os.environ.get("VID2PROG_CONFORMANCE", "60")))
@given(data=st.data(), program=st.one_of(programs(pixels=False), programs()))
def test_generated_programs_run_as_in_scratch(scratch, data, program):
    world = data.draw(worlds(program, frames=FRAMES, restarts=True))
    note(scratchblocks(program))
    try:
        assert disagreement(scratch, program, world) is None
    except (NotModelledError, LimitError):
        assume(False)


@pytest.mark.parametrize("function", ["sin", "cos", "tan"])
def test_every_angle_that_the_prover_folds_has_scratchs_value(scratch, function):
    value = blocks.math(function, blocks.variable("angle"))
    both = blocks.join(value, blocks.divide(1, value))
    loop = blocks.repeat(721, blocks.set_variable("all", both), blocks.change_variable("angle", 1), blocks.show())
    program = project(sprite("A", [blocks.when_flag(), loop]), variables={"angle": -360, "all": 0}, shown=["all"])
    ours, theirs = (engine.trace(program, World(), 721).frames for engine in (BuiltinEngine(), scratch))
    assert [frame.monitors for frame in ours] == [frame.monitors for frame in theirs]
