"""The default search on outputs that a plain GP cannot describe, as its user sees it."""

import numpy as np
import pandas as pd
import pytest
from helpers import QUARTERS, SQUARE, bowl, bowl_error, drive, run
from hypothesis import given, settings
from hypothesis import strategies as st
from sklearn.gaussian_process.kernels import Matern
from sklearn.linear_model import BayesianRidge

import bopelites as bop
from bopelites.algorithms.refinements import searching

seeds = pytest.mark.parametrize("seed", range(3))
Q = np.random.default_rng(9).random((400, 2))
DECADES = bop.Niches(np.exp(12 * np.array([0.25, 0.5, 0.75])))


def steep(x):
    """The bowl, with both outputs spanning five decades."""
    return -np.exp(15 * (2 - bowl(x)[0])), [np.exp(12 * x[0])]


def walled(x, everywhere=False):
    return (-1e6, [-1e6 if everywhere else x[0]]) if x[1] > 0.6 else bowl(x)


def switched(x):
    return bowl(x)[0] + (x[1] > 0.6), [(x[0] + (x[1] > 0.6)) / 2]


@seeds
def test_outputs_that_span_decades_are_searched_and_predicted_in_their_own_units(seed):
    opt = run(steep, 35, niches=DECADES, seed=seed)
    assert bowl_error(opt) < 0.03
    table = opt.predict(Q)
    for column, truth in zip(["objective", "feature"], zip(*map(steep, Q))):
        error = np.abs(table[column] - np.ravel(truth))
        assert np.median(error / np.abs(np.ravel(truth))) < 0.2
    assert table["niche"].tolist() == DECADES.index(table["feature"]).tolist()
    assert np.abs(opt.points(opt.illuminate())[:, 1] - 0.3).max() < 0.1


def test_under_a_warp_two_deviations_hold_most_of_the_truth():
    rng, held = np.random.default_rng(0), []
    for _ in range(16):  # logarithms that are drawn from a rough GP
        X = rng.random((240, 2))
        y = np.exp(3 * rng.multivariate_normal(np.zeros(240), Matern(0.5, nu=2.5)(X)))
        opt = bop.BOPElites(SQUARE, QUARTERS)
        opt.tell(X[:40], y[:40], X[:40, 0])
        table = opt.predict(X[40:])
        held.append(np.abs(table["objective"] - y[40:]) < 2 * table["objective_std"])
    assert 0.8 < np.mean(held) < 0.995


def test_f_min_keeps_its_units_under_a_warp():
    opt = run(steep, 30, niches=DECADES, f_min=-2.0)
    step = opt.algorithm.step(opt.evidence())
    to_beat = step.posterior.warps[0].inverse(step.incumbents)
    assert step.posterior.warps[0].width < np.inf
    np.testing.assert_allclose(to_beat, np.maximum(opt.elites["objective"], -2.0))


@seeds
@pytest.mark.parametrize("everywhere", [False, True])
def test_penalties_are_avoided_kept_as_told_and_predicted(seed, everywhere):
    opt = run(lambda x: walled(x, everywhere), 40, seed=seed)
    assert bowl_error(opt) < 0.03
    penalised = opt.history["objective"] == -1e6
    assert 0 < penalised.sum() < 14 and set(opt.history["status"]) == {"ok"}
    table, truth = opt.predict(Q), np.array([walled(x)[0] for x in Q])
    assert np.mean(np.abs(table["objective"] - truth) < 0.05) > 0.8
    assert np.mean(np.abs(table["objective"] - truth) < 2 * table["objective_std"] + 0.1) > 0.95
    assert np.mean(table["objective_std"] > 1) < 0.5
    assert opt.illuminate()["objective"].min() > 1.5


@seeds
def test_a_change_of_regime_is_crossed(seed):
    opt = run(switched, 45, seed=seed)
    optima = [2 - 0.01, 2, 3 - 0.09 - 0.01, 3 - 0.09]
    assert np.sum(optima - opt.elites["objective"]) < 0.1


def test_a_feature_that_no_model_can_follow_fills_about_as_many_niches_as_blind_trials():
    offsets, niches = np.random.default_rng(0).random(50), bop.Niches.grid([(0, 1)], 20)
    runs = [
        run(lambda x: (bowl(x)[0], offsets[int(49.9 * x[0])]), 30, niches=niches, seed=seed)
        for seed in range(6)
    ]
    blind = (1 - (1 - np.bincount(niches.index(offsets)) / 50) ** 30).sum()
    assert np.mean([len(opt.elites) for opt in runs]) > blind - 1


def test_misses_far_from_known_points_do_not_count_as_being_lost():
    space, niches = bop.Box([(0, 1)] * 8), bop.Niches.grid([(0, 1)] * 2, 5)
    opt = bop.BOPElites(space, niches, seed=0)
    for _ in range(40):
        assert not searching.is_lost(drive(opt, bop.problems.arm, 1).evidence())
    assert np.mean(opt.record.target_niches[16:] != opt.record.niche[16:]) > 0.6


@pytest.mark.parametrize("fn", [steep, walled, switched])
def test_resuming_is_exact(fn, tmp_path):
    opt = run(fn, 23, niches=DECADES if fn is steep else QUARTERS)
    for _ in range(4):
        opt.save(tmp_path / "study.json")
        twin = drive(bop.BOPElites.load(tmp_path / "study.json"), fn, 4)
        opt.predict(Q[:3])
        assert drive(opt, fn, 4).history.equals(twin.history)


@pytest.mark.parametrize("minimize", [False, True])
def test_a_surrogate_sees_the_values_as_they_were_told(minimize):
    seen = []

    class Spy(BayesianRidge):
        def fit(self, X, y):
            seen.append(y)
            return super().fit(X, y)

    opt = run(walled, 12, surrogate=Spy(), minimize=minimize)
    predicted = opt.predict(Q)["objective"]
    np.testing.assert_array_equal(seen[-2], opt.history["objective"])
    expected = BayesianRidge().fit(opt.record.rows, seen[-2]).predict(Q)
    np.testing.assert_allclose(predicted, expected)


def test_a_pools_column_spaced_by_decades_is_modelled_by_them():
    table = pd.DataFrame({"dose": np.logspace(-6, 0, 61)})
    opt, effect = bop.BOPElites(bop.Pool(table), QUARTERS), np.sin(np.log10(table["dose"]))
    opt.tell(table[::5], effect[::5], effect[::5])
    assert np.abs(opt.predict(table)["objective"] - effect).max() < 0.1


def test_the_effects_of_many_choices_are_added_up_for_pairs_never_tried():
    rng = np.random.default_rng(0)
    effects, pairs = rng.normal(size=(2, 15)), rng.permutation(np.argwhere(np.ones((15, 15))))
    y = effects[0, pairs[:, 0]] + effects[1, pairs[:, 1]]
    space = bop.Space({name: bop.Categorical(list(range(15))) for name in "ab"})
    opt, table = bop.BOPElites(space, QUARTERS), pd.DataFrame(pairs, columns=["a", "b"])
    opt.tell(table[:70], y[:70], y[:70])
    assert np.median(np.abs(opt.predict(table[70:])["objective"] - y[70:])) < 0.02


def test_a_sampled_pool_keeps_its_finds_and_repeats_no_row(monkeypatch):
    monkeypatch.setattr(searching, "POOL_SAMPLE_SIZE", 100)
    pool = bop.Pool(np.random.default_rng(0).random((3000, 2)))
    opt = run(bowl, 40, pool)
    assert len(np.unique(opt.record.rows, axis=0)) == 40 and bowl_error(opt) < 0.04
    evidence = opt.evidence()
    keep = np.vstack([opt.record.rows[:5], evidence.region.sample(5, evidence.rng())])
    rows = evidence.region.thinned(100, keep, evidence.rng).listing(None)
    assert len(rows) < 150
    assert [row in rows.tolist() for row in keep.tolist()] == [False] * 5 + [True] * 5


def test_the_plain_search_models_the_values_as_they_are():
    opt = run(walled, 15, SQUARE, plain=True)
    own = bop.AutoGP(spans=[1, 1]).fit(opt.record.rows, opt.history["objective"])
    np.testing.assert_allclose(opt.predict(Q)["objective"], own.predict(Q), atol=1)


AWKWARD = st.sampled_from([0.0, 1.0, 1 + 1e-15, -1e6, 1e-300, 1e99, -1e99, np.nan]) | st.floats(
    -9, 9
)


@settings(max_examples=20)
@given(
    st.lists(st.tuples(AWKWARD, AWKWARD), min_size=8, max_size=26),
    st.sampled_from([bop.BOPElites, bop.Independent]),
    st.booleans(),
)
def test_any_results_give_a_new_point_and_finite_predictions(results, algorithm, noisy):
    opt, results = algorithm(SQUARE, QUARTERS, seed=0, noisy=noisy), [(1, 0.3), (2, 0.6), *results]
    for objective, feature in results:
        opt.tell(opt.ask(), objective, feature)
    table = opt.predict(Q[:20]).select_dtypes(float)
    assert np.isfinite(opt.ask()).all() and np.isfinite(table).all(axis=None)
    assert table["probability"].between(0, 1).all() and opt.elites["niche"].is_unique
