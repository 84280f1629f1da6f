import numpy as np
import pytest
from helpers import QUARTERS, SQUARE, bowl, run

import bopelites as bop
from bopelites.diagnostics import reachability


def test_the_probability_is_the_largest_over_the_untried_candidates():
    rng = np.random.default_rng(0)
    pool, niches = rng.random((300, 2)), bop.Niches.grid([(-1, 2), (-1, 2)], 7)
    features = np.column_stack([np.sin(6 * pool[:, 0]), pool.prod(axis=1)])
    opt = bop.BOPElites(bop.Pool(pool), niches, plain=True)
    opt.tell(pool[:8], np.arange(8), features[:8])
    belief, names = opt.predict(pool[8:]), list(niches.names)
    stds = belief[[f"{name}_std" for name in names]].to_numpy()
    largest = bop.niche_probability(belief[names], stds, niches).max(axis=0)
    largest[opt.elites["niche"].to_numpy(int)] = np.nan
    table = reachability(opt)
    np.testing.assert_allclose(table["probability"], largest, atol=1e-9)
    assert (table["status"] == "filled").tolist() == np.isnan(largest).tolist()
    assert (table["status"] == "likely").tolist() == (largest >= 0.5).tolist()
    assert table["label"].tolist() == [niches.label(niche) for niche in table["niche"]]
    assert table["status"].nunique() == 4


@pytest.mark.parametrize("known", [False, True])
def test_it_finds_the_edge_of_what_the_constraints_allow(known):
    space = bop.Box([(0, 1)] * 4, constraints=[bop.Linear([1, 1, 0, 0], high=0.95)])
    niches = bop.Niches.grid({"a": (0, 1), "b": (0, 1)}, 10)
    given = {"a": lambda x: x[0], "b": lambda x: x[1]} if known else None
    opt = run(lambda x: (x[2], x[:2]), 15, space, niches, known_features=given)
    is_beyond = np.add.outer(range(10), range(10)).ravel() >= 10
    status = reachability(opt)["status"]
    assert (status[is_beyond] == "unlikely").all()
    assert set(status[~is_beyond]) == {"filled", "likely"}


@pytest.mark.parametrize("known", [False, True])
def test_a_corner_that_no_random_point_comes_near_is_found(known):
    given = {"feature": np.mean} if known else None
    space, niches = bop.Box([(0, 1)] * 10), bop.Niches([0.95, 1.1])
    opt = run(lambda x: (1, x.mean()), 40, space, niches, n_initial=40, known_features=given)
    assert reachability(opt)["status"].tolist() == ["filled", "likely", "unlikely"]


def test_a_niche_is_not_ruled_out_for_being_narrow():
    rng = np.random.default_rng(0)
    opt = bop.BOPElites(SQUARE, bop.Niches.grid([(-1, 1)], 500), plain=True)
    opt.tell(rng.random((30, 2)), np.ones(30), rng.normal(size=30))
    table = reachability(opt)
    assert table["probability"].median() < 0.01 and "unlikely" not in set(table["status"])


def test_a_known_value_on_a_boundary_reaches_only_the_niche_above():
    pool = bop.Pool([0, 0.1, 0.2, 0.3, 0.4, 2])
    opt = bop.BOPElites(pool, bop.Niches([1, 2]), known_features={"feature": sum})
    opt.tell(pool.candidates[:5], np.arange(5))
    assert reachability(opt)["status"].tolist() == ["filled", "unlikely", "likely"]
    opt.ask()  # a pending point is still untried
    assert reachability(opt)["status"][2] == "likely"
    opt.tell([2], None, reason="it broke")
    assert reachability(opt)["status"].tolist() == ["filled", "unlikely", "unlikely"]


def test_a_niche_where_every_evaluation_fails_is_not_likely():
    opt = run(lambda x: None if x[0] > 0.6 else bowl(x), 64, n_initial=64)
    assert reachability(opt)["status"].tolist()[:3] == ["filled"] * 3
    assert reachability(opt)["probability"][3] < 0.2


def test_a_class_counts_by_its_probability():
    niches = bop.Niches({"side": ["left", "right"], "height": [0.5]})
    x = np.random.default_rng(0).random((60, 2))
    x = x[(x[:, 0] < 0.5) | (x[:, 1] < 0.45)]
    opt = bop.BOPElites(SQUARE, niches)
    sides = np.where(x[:, 0] < 0.5, "left", "right").tolist()
    opt.tell(x, np.ones(len(x)), {"side": sides, "height": x[:, 1]})
    assert reachability(opt)["status"].tolist() == ["filled", "filled", "filled", "likely"]


def test_with_noise_the_filled_niches_are_those_of_the_elites():
    rng = np.random.default_rng(0)
    x = rng.random((60, 2)) * 0.45
    opt = bop.BOPElites(SQUARE, QUARTERS, noisy=True)
    opt.tell(x, x[:, 1], x[:, 0] + rng.normal(0, 0.1, 60))
    filled = reachability(opt).query("status == 'filled'")["niche"].tolist()
    assert filled == opt.elites["niche"].tolist() != sorted(opt.history["niche"].unique())


def test_a_class_that_was_never_seen_is_not_ruled_out():
    x = np.random.default_rng(0).random((20, 2))
    opt = bop.BOPElites(SQUARE, bop.Niches({"side": ["left", "right", "rare"]}))
    opt.tell(x, x[:, 1], {"side": np.where(x[:, 0] < 0.5, "left", "right").tolist()})
    assert reachability(opt)["status"].tolist() == ["filled", "filled", "possible"]
