import io
import json
import random
import zipfile
from collections import Counter
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.errors import InvalidArgument

import vid2prog
import vid2prog_strategies as vs
from vid2prog import blocks as b
from vid2prog.program.opening import why_outside
from vid2prog.program.reader import loads
from vid2prog.refute.replay import replay, replay_on
from vid2prog.refute.search import search
from vid2prog_strategies.catalogue import (
    MislabelledError,
    any_pair,
    catalogue,
    equivalent_recipe,
    make_pair,
    recipes_named,
)
from vid2prog_strategies.choosing.chooser import SeededChooser
from vid2prog_strategies.edits.catalogue import edits
from vid2prog_strategies.labelling.comparison import difference
from vid2prog_strategies.labelling.trials import telling_trial
from vid2prog_strategies.labelling.witnesses import first_difference, is_plain
from vid2prog_strategies.projects.files import sb3_bytes
from vid2prog_strategies.projects.sites import is_well_formed
from vid2prog_strategies.scenes.examples import all_rows, is_only_heard


def made(recipe, seed=0):
    return make_pair(SeededChooser(random.Random(f"{seed} {recipe.name}")), recipe)


@pytest.fixture(scope="module")
def sweep():
    """Every recipe that is not a scene, and a sample of those."""
    scenes = random.Random(0).sample(list(edits()), 200)
    return {name: made(recipe) for name, recipe in catalogue().items() if name not in edits() or name in scenes}


def test_every_recipe_makes_a_pair_that_the_editor_would_open(sweep):
    assert [name for name, pair in sweep.items() if pair is None] == []
    assert all(is_well_formed(side) for pair in sweep.values() for side in (pair.left, pair.right))
    assert {pair.family for pair in sweep.values()} >= set(vs.FAMILIES)


@pytest.mark.parametrize("family", ["near-miss", "reordering", "rewrite"])
def test_most_drawn_pairs_have_a_witness(family):
    recipes, choose = recipes_named(family), SeededChooser(random.Random(1))
    labels = Counter(any_pair(choose, recipes).label for _ in range(30))
    assert labels["different"] >= 0.9 * labels.total()


@pytest.mark.slow
def test_every_statement_is_seen_to_matter():
    def matters(spec):
        recipes = [
            r for r in catalogue().values() if r.name.startswith("near-miss/") and spec.opcode in r.name.split("/")
        ]
        return any(made(recipe, seed).witness for seed in range(8) for recipe in recipes)

    rows = [spec for spec in all_rows("command", "cap") if not is_only_heard(spec)]
    # What these do shows only in runs that read pixels.
    assert {spec.opcode for spec in rows if not matters(spec)} <= {b.bounce.opcode, b.set_drag_mode.opcode}


def test_a_witness_replays_from_the_files_that_a_subject_gets(sweep):
    for pair in [pair for pair in sweep.values() if pair.witness][::4]:
        left, right = (loads(sb3_bytes(side)) for side in (pair.left, pair.right))
        found = first_difference(left, right, [(pair.witness.world, pair.witness.frame)])
        assert found and (found.frame, found.approximate) == (pair.witness.frame, ()), pair
        assert found.world.passes >= 32


def test_a_longer_search_parts_no_equivalent_pair(sweep):
    for pair in sweep.values():
        if pair.label == "equivalent":
            assert search(pair.left, pair.right, most_worlds=3).witness is None, pair


@pytest.mark.scratch
def test_real_scratch_agrees_with_the_labels(sweep, scratch):
    plain = [pair for pair in sweep.values() if pair.witness and is_plain(pair.witness, pair.left, pair.right)]
    for pair in plain[::30]:
        assert replay_on(scratch, pair.left, pair.right, pair.witness.world, pair.witness.frame), pair
    for pair in [pair for pair in sweep.values() if pair.label == "equivalent"][::10]:
        assert not replay_on(scratch, pair.left, pair.right, *telling_trial(pair.left, pair.right)), pair


def test_a_false_equivalence_is_an_error_and_never_a_label():
    wrong = equivalent_recipe("equivalent/wrong", lambda choose, project: (project, vid2prog.project()))
    with pytest.raises(MislabelledError):
        make_pair(SeededChooser(random.Random(0)), wrong, vid2prog.project(vid2prog.sprite("Cat")))


def test_another_picture_under_the_same_number_is_not_plain():
    left = vid2prog.project(vid2prog.sprite("Cat"))
    (cat,) = left.sprites
    reordered, switched = (
        replace(left, sprites=(sprite,))
        for sprite in (replace(cat, costumes=cat.costumes[::-1]), replace(cat, costume=1))
    )
    verdicts = [is_plain(replay(left, right, vid2prog.World(), 1), left, right) for right in (reordered, switched)]
    assert verdicts == [False, True]


def test_two_orders_of_layers_differ_in_layer_order_alone():
    pair = made(catalogue()["near-miss/saved/layers"])
    left, right = (
        json.loads(zipfile.ZipFile(io.BytesIO(sb3_bytes(side))).read("project.json"))["targets"]
        for side in (pair.left, pair.right)
    )
    assert left != right
    assert [target | {"layerOrder": 0} for target in left] == [target | {"layerOrder": 0} for target in right]


@pytest.mark.parametrize(
    ("strategy", "families"),
    [
        (vs.near_misses, {"near-miss"}),
        (vs.reorderings, {"reordering", "equivalent"}),
        (vs.rewrites, {"rewrite"}),
        (vs.equivalent_variants, {"equivalent"}),
    ],
)
def test_each_family_comes_from_a_users_own_file(tmp_path, strategy, families):
    walk = [b.when_flag(), b.set_x(5), b.change_x(7), b.repeat(2, b.move(10))]
    vid2prog.save(vid2prog.project(vid2prog.sprite("Mine", walk)), tmp_path / "games" / "mine.sb3")
    drawn = []

    @settings(max_examples=15)
    @given(strategy(of=vs.saved_programs(tmp_path)))
    def collect(pair):
        drawn.append(pair)

    collect()
    assert {pair.family for pair in drawn} <= families
    assert all(pair.left.sprite("Mine") for pair in drawn)
    assert any(pair.label != "unlabelled" for pair in drawn)


@settings(max_examples=25)
@given(st.data())
def test_an_equivalent_variant_is_the_same_in_any_world(data):
    pair = data.draw(vs.equivalent_variants(of=vs.programs(pixels=False)))
    assert replay(pair.left, pair.right, data.draw(vs.worlds(pair.left, pair.right)), 30) is None


def test_different_needs_a_witness():
    with pytest.raises(ValueError, match="witness"):
        vs.Pair(vid2prog.project(), vid2prog.project(), "different")


@pytest.mark.parametrize(("depth", "is_found"), [(100, True), (20_000, False)])
def test_a_label_is_not_sought_past_a_very_deep_recursion(depth, is_found):
    def diver(step):
        deeper = b.if_(b.greater(b.parameter("n"), 0), b.call("dive %s", b.subtract(b.parameter("n"), 1)))
        main = [b.when_flag(), b.call("dive %s", depth), b.change_x(step)]
        return vid2prog.project(vid2prog.sprite("Cat", main, [b.define("dive %s", "n", warp=True), deeper]))

    assert bool(difference(diver(5), diver(9))) == is_found


@pytest.mark.parametrize(
    "name", ["extension", "near-miss/pen", "rewrite/unseen-script", "rewrite/disguised/gone", "rewrite/merge/gone"]
)
def test_a_family_of_the_first_release_still_gives_pairs(name):
    pair = made(recipes_named(name)[0])
    assert pair.recipe.startswith(name.removesuffix("/gone"))


def test_a_family_that_never_was_is_refused():
    with pytest.raises(InvalidArgument, match="families"):
        vs.pairs(families=["rewrite/nonsense"])


@pytest.mark.slow
def test_every_edit_stays_within_what_the_editor_saves():
    assert not [name for name, scene in edits().items() if why_outside(*scene.projects)]
