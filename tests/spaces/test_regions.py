"""A listed space and one that is not keep the same promises to a search."""

import numpy as np
import pandas as pd
import pytest
from helpers import MIXED, QUARTERS, SQUARE
from scipy.stats import qmc

import bopelites as bop

SPACES = {
    "box": SQUARE,
    "mixed": MIXED,
    "grid": bop.Space({"a": bop.Integer(0, 5), "b": bop.Categorical(list("xyz"))}),
    "pool": bop.Pool(np.random.default_rng(0).random((20, 2))),
}


@pytest.mark.parametrize("space", SPACES.values(), ids=SPACES)
def test_a_region_offers_valid_points_that_are_neither_used_nor_pending(space):
    region, rng = space.region(), np.random.default_rng(0)
    used = region.space_filling_point(0, 0, rng)
    region.use(used)
    pending = region.sample(1, rng)
    region = region.for_step(pending, repeats=False)
    start = region.listing(lambda: region.scatter(30, rng))
    near = [row for known in (used, pending[0]) if (row := region.nearest(known)) is not None]
    children = region.mutate(start, np.zeros_like(start), rng)[0]
    rows = np.vstack(
        [region.sample(200, rng), region.space_filling_point(0, 0, rng), start, children, *near]
    )
    assert space.cube.inside(rows).all()
    np.testing.assert_array_equal(space.rows(space.points(rows)), rows)
    assert not any(np.all(rows == known, axis=1).any() for known in (used, pending))
    np.testing.assert_array_equal(region.for_step(pending, repeats=True).nearest(used), used)


def test_a_pools_first_points_cover_its_choices_and_are_not_drawn_to_outliers():
    rng = np.random.default_rng(0)
    table = pd.DataFrame({"kind": rng.choice(list("abcdefghij"), 900), "size": rng.random(900)})
    table.loc[:29, "size"] = np.logspace(1, 9, 30)
    starts = [
        pd.DataFrame(bop.BOPElites(bop.Pool(table), QUARTERS, seed=s).ask(10)) for s in range(4)
    ]
    assert [start["kind"].nunique() for start in starts] == [10] * 4
    assert np.mean([start["size"] > 1 for start in starts]) < 0.3


def test_an_answer_uses_up_the_point_that_was_asked_for():
    region = SQUARE.region()
    asked = np.array([0.123, 0.456])
    region.use(asked.round(1), asked)
    assert region.nearest(asked) is None


def test_minus_zero_is_the_same_point_as_zero():
    region = SQUARE.region()
    region.use(np.array([-0.0, 0.5]))
    assert region.nearest(np.array([0.0, 0.5])) is None


def test_some_random_starts_lie_on_each_bound():
    starts = SQUARE.region().scatter(2000, np.random.default_rng(0))
    assert 0.05 < np.mean(starts == 0) < 0.12
    assert 0.05 < np.mean(starts == 1) < 0.12


def test_mutation_reaches_other_choices():
    parents = np.tile(MIXED.rows({"rate": 0.1, "depth": 3, "loss": "l1"}), (200, 1))
    children, _ = MIXED.region().mutate(parents, np.zeros_like(parents), np.random.default_rng(0))
    assert set(MIXED.columns(children)["loss"]) == {"l1", "l2", None}


def test_a_round_number_is_no_copy_of_a_distant_point_that_rounds_to_it():
    others = np.array([[0.95, 0.5], [0.6, 0.5]])
    assert SQUARE.region().copies(np.array([1.0, 0.5]), others).tolist() == [True, False]


def test_the_initial_points_are_the_seeds_sobol_sequence_however_many_there_are():
    for seed in (0, 1):
        opt = bop.BOPElites(SQUARE, QUARTERS, seed=seed, n_initial=150)
        np.testing.assert_array_equal(opt.ask(150), qmc.Sobol(2, rng=seed).random(256)[:150])
