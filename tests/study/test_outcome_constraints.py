"""Limits on outcomes: a result belongs to a niche only if it meets them."""

import json

import numpy as np
import pandas as pd
import pytest
from helpers import ALGORITHMS, QUARTERS, SQUARE, bowl, drive, run, said
from scipy.stats import norm

import bopelites as bop
from bopelites.algorithms.feasibility import log_feasibility
from bopelites.algorithms.sparse import likely_niches
from bopelites.core.acquisition import niche_probability

pytestmark = pytest.mark.filterwarnings("error")
LIMITED = bop.Niches({"feature": [0.25, 0.5, 0.75]}, constraints={"stress": (None, 0.4)})


def loaded(x):
    """The bowl is best at x1 = 0.3, and the stress allows only x1 ≥ 0.6."""
    return bowl(x)[0], {"feature": x[0], "stress": 1 - x[1]}


def by_hand(**options):
    opt = bop.BOPElites(SQUARE, LIMITED, seed=0, **options)
    points = [[0.1, 0.1], [0.1, 0.6], [0.1, 0.9], [0.9, 0.2]]
    opt.tell(points, [9, 5, 1, 7], [[0.1, 0.9], [0.1, 0.4], [0.1, 0.1], [0.9, 0.8]])
    return opt


@pytest.fixture(scope="module")
def finished():
    return run(loaded, 40, niches=LIMITED)


def test_the_joint_grid_gives_the_probability_of_being_feasible_and_in_each_niche():
    limits = {"h": (61, 63), "g": (0.5, 2.5), "k": (0, None)}
    joint = bop.Niches({"g": [0, 1, 2, 3]}, constraints=limits).joint
    rng = np.random.default_rng(0)
    mean, std = np.array([[1.2, 62.5, 0.3]]), np.array([[1.0, 1.5, 0.5]])
    draws = rng.normal(mean, std, (400_000, 3))
    g, h, k = draws.T
    is_feasible = (h >= 61) & (h <= 63) & (g >= 0.5) & (g <= 2.5) & (k >= 0)
    shares = np.bincount(np.digitize(g, [0, 1, 2, 3])[is_feasible], minlength=5) / len(draws)
    np.testing.assert_allclose(niche_probability(mean, std, joint)[0], shares, atol=2e-3)
    _, niche, probability = likely_niches(mean, std, joint)
    np.testing.assert_allclose(np.bincount(niche, probability, 5), shares, atol=2e-3)
    assert np.exp(log_feasibility(mean, std, joint, std[0])) == pytest.approx(
        shares.sum(), abs=2e-3
    )
    np.testing.assert_array_equal(joint.feasible(draws), is_feasible)
    assert joint.is_open().tolist() == [False, True, True, True, False]


def test_the_logarithm_keeps_its_slope_far_from_the_limit():
    far = np.array([[0, 50.4], [0, 60.4]])
    found = log_feasibility(far, np.ones((2, 2)), LIMITED.joint, np.ones(2))
    np.testing.assert_allclose(found, norm.logcdf([-50, -60]))


def test_the_acquisition_is_ejie_times_the_probability_of_feasibility():
    opt = bop.BOPElites(SQUARE, LIMITED, plain=True, f_min=0, surrogate=bop.GP(length_scale=0.4))
    x = np.random.default_rng(0).random((12, 2))
    opt.tell(x, bowl(x.T)[0], np.c_[x[:, 0], 1 - x[:, 1]])
    new = np.random.default_rng(1).random((20, 2))
    y, g, h = (bop.GP(length_scale=0.4).fit(x, values) for values in opt.record.outputs.T)
    incumbents = opt.elites.set_index("niche")["objective"].reindex(range(4), fill_value=0)
    probability = bop.niche_probability(*g.predict(new, return_std=True), QUARTERS)
    expected = bop.ejie(*y.predict(new, return_std=True), probability, incumbents)
    expected *= norm.cdf(0.4, *h.predict(new, return_std=True))
    np.testing.assert_allclose(opt.acquisition(new), expected, rtol=1e-6, atol=1e-12)


def test_an_infeasible_result_is_no_failure_and_no_elite():
    opt = by_hand()
    history = opt.history
    assert history["feasible"].tolist() == [False, True, True, False]
    assert set(history["status"]) == {"ok"} and history["niche"].isna().tolist()[::3] == [True] * 2
    assert opt.elites["objective"].tolist() == [5] and opt.qd_score == 5
    assert "(0 failed, 2 infeasible)" in repr(opt) and opt.evidence().posterior().failure is None
    assert list(history)[-2:] == ["feasible", "trial_id"] and "feasible" not in run(bowl, 1).history


@pytest.mark.parametrize("noisy", [False, True])
def test_other_limits_show_what_a_limit_costs(finished, noisy):
    opt = bop.BOPElites(SQUARE, LIMITED, noisy=noisy)
    opt.tell(finished.history)

    def under(constraints):
        return opt.elites_under(bop.Niches([0.25, 0.5, 0.75], constraints=constraints))

    assert under(None).equals(opt.elites) and opt.elites["stress"].max() <= 0.4
    assert under({})["objective"].sum() > opt.elites["objective"].sum()
    assert under({"stress": (None, 0.2)})["stress"].max() <= 0.2
    assert under({"feature": (0.3, 0.7)})["niche"].tolist() == [1, 2]
    assert under({"stress": (None, -1)}).empty
    with pytest.raises(ValueError, match="no values for the constraints on .'cost'."):
        under({"cost": (0, 1)})


def test_the_search_finds_the_best_feasible_point_of_each_niche(finished):
    best = 2 - 0.3**2 - (np.array([0.25, 0.5, 0.6, 0.75]) - 0.6) ** 2
    np.testing.assert_allclose(finished.elites["objective"], best, atol=0.01)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("batch", [1, 5])
def test_a_small_feasible_region_is_found_and_filled(seed, batch):
    niches = bop.Niches([0.65, 0.75], constraints={"distance": (None, 0.222)})  # 1.2% of the box
    opt = bop.BOPElites(bop.Box([(0, 1)] * 4), niches, seed=seed)
    for _ in range(50 // batch):
        x = opt.ask(batch)
        opt.tell(x, -x.sum(axis=1), np.c_[x[:, 0], np.linalg.norm(x - 0.7, axis=1)])
    assert len(opt.elites) == 3


@pytest.mark.parametrize("algorithm", [bop.BOPElites, bop.Sequential])
@pytest.mark.parametrize("known", [False, True])
def test_no_trials_are_spent_in_the_niches_that_a_limit_closes(algorithm, known):
    niches = bop.Niches([0.25, 0.5, 0.75], constraints={"feature": (0.25, 0.75)})
    functions = {"feature": lambda x: x[0]} if known else None
    opt = run(bowl, 24, niches=niches, algorithm=algorithm, known_features=functions)
    assert opt.elites["niche"].tolist() == [1, 2] and list(opt.history).count("feature") == 1
    assert opt.history["feature"][0 if known else 10 :].between(0.24, 0.76).all()
    assert bop.diagnostics.reachability(opt)["status"].tolist()[::3] == ["unlikely"] * 2


def test_a_limit_on_a_count_is_inclusive_for_the_search_too():
    niches = bop.Niches([0.5], constraints={"parts": (3, 3)})
    opt = run(lambda x: (x[1], [x[0], np.floor(8 * x[1])]), 30, niches=niches)
    assert opt.elites["objective"].between(0.45, 0.5).tolist() == [True, True]


@pytest.mark.parametrize("algorithm", ALGORITHMS)
@pytest.mark.parametrize("options", [{"minimize": True}, {"noisy": True}])
def test_every_algorithm_keeps_to_the_limit_and_resumes_exactly(algorithm, options, tmp_path):
    opt = drive(algorithm(SQUARE, LIMITED, seed=0, **options), loaded, 14)
    opt.ask(2)
    opt.save(tmp_path / "s.json")
    twin = algorithm.load(tmp_path / "s.json")
    assert drive(twin, loaded, 2).history.equals(drive(opt, loaded, 2).history)
    assert len(opt.elites) > 0 and opt.history["feasible"][opt.elites.index].all()


@pytest.mark.parametrize("noisy", [False, True])
@pytest.mark.parametrize("cracks", [lambda x: int(x.sum() > 1), lambda x: 0])
def test_a_count_that_sits_on_its_limit_is_feasible(noisy, cracks):
    niches = bop.Niches([0.33, 0.66], constraints={"cracks": (0, 0)})
    opt = run(lambda x: (x[0] + 2 * x[1], [x[0], cracks(x)]), 25, niches=niches, noisy=noisy)
    assert len(opt.elites) == len(opt.illuminate()) == 3


@pytest.mark.parametrize("options", [{}, {"noisy": True, "minimize": True}])
@pytest.mark.parametrize("algorithm", [bop.BOPElites, bop.Independent])
def test_the_search_heads_for_feasibility_when_broken_designs_have_no_objective(algorithm, options):
    def fragile(x):
        return (x[0] if x.sum() <= 0.1 else None), [x[0], x.sum()]

    niches = bop.Niches([0.05], constraints={"stress": (None, 0.1)})
    assert len(run(fragile, 16, niches=niches, algorithm=algorithm, **options).elites)
    assert "nearest miss" in said(run, fragile, 5, niches=niches)


def test_pools_mixtures_and_classes_work_with_limits():
    niches = bop.Niches({"side": ["left", "right"]}, constraints={"stress": (0.1, 0.4)})
    mixture = bop.Box([(0, 1)] * 3, constraints=[bop.Linear([1, 1, 1], low=1, high=1)])
    pool = bop.Pool(np.random.default_rng(0).random((200, 2)))
    for space in (mixture, pool):
        opt = run(lambda x: (x[1], ["left" if x[0] < 0.3 else "right", x[1]]), 30, space, niches)
        assert opt.elites["objective"].between(0.35, 0.4).tolist() == [True, True]


def test_with_noise_an_elites_probability_includes_being_feasible():
    rng = np.random.default_rng(0)
    opt = bop.BOPElites(SQUARE, bop.Niches([9], constraints=LIMITED.constraints), noisy=True)
    x = rng.random((40, 2))
    opt.tell(x, -x[:, 1], np.c_[x[:, 0], 1 - x[:, 1] + rng.normal(0, 0.1, 40)])
    (elite,) = opt.elites.itertuples()
    assert elite.probability == pytest.approx(
        norm.cdf(0.4, elite.stress, elite.stress_std), abs=0.02
    )
    assert 0.5 < elite.probability < 1


def test_illuminate_recommends_only_what_is_likely_to_hold(finished):
    table = finished.illuminate(bop.Niches.grid([(0, 1)], 8))
    assert len(table) == 8 and table["x1"].between(0.6, 0.63).all()
    free = finished.illuminate(bop.Niches([0.5], constraints={}))
    np.testing.assert_allclose(free["x1"], 0.3, atol=0.03)
    assert finished.illuminate(fixed={"x1": 0.8})["x1"].tolist() == [0.8] * 4
    assert list(finished.illuminate(fixed={"x1": 0.1})) == list(table)
    assert finished.illuminate(fixed={"x1": 0.1}).empty
    assert finished.predict([[0.4, 0.9], [0.4, 0.1]])["probability"].round().tolist() == [1, 0]


def test_an_absent_outcome_is_refused_and_an_empty_one_follows_missing():
    opt = bop.BOPElites(SQUARE, LIMITED)
    row = pd.DataFrame({"x0": [0.5], "x1": 0.5, "objective": 1, "feature": 0.5})
    for arguments in [([0, 0], 1, {"feature": 0}), ([0, 0], 1, [0]), ([0, 0], 1, 0), (row,)]:
        with pytest.raises(ValueError, match="'stress'"):
            opt.tell(*arguments)
    opt.tell([0, 0], None, {"feature": 0})
    opt.tell([0, 1], 1, {"feature": 0, "stress": None})
    opt.tell(row.assign(stress=None), missing="unmeasured")
    assert "(2 failed, 0 infeasible)" in repr(opt) and opt.elites.empty
    opt.tell(row.assign(stress=0.4))
    opt.ask()
    assert len(opt.elites) == 1 and list(opt.sheet())[-3:] == ["objective", "feature", "stress"]


@pytest.mark.parametrize(
    ("constraints", "message"),
    [
        ({"stress": (5, 1)}, "low ≤ high"),
        ({"stress": 5}, r"must be \(low, high\)"),
        ({"stress": (None, None)}, "a low limit, a high limit or both"),
        ({"stress": (np.nan, 1)}, r"constraints\['stress'\]"),
        ({"gait": (0, 1)}, "on a class"),
        ({"objective": (0, 1)}, "is the objective"),
        ([bop.Linear([1, 1], high=1)], "belongs to the space"),
    ],
)
def test_bad_constraints_are_refused(constraints, message):
    with pytest.raises(ValueError, match=message):
        bop.BOPElites(SQUARE, bop.Niches({"gait": ["walk", "hop"]}, constraints=constraints))


def test_a_search_that_ends_with_nothing_feasible_names_the_nearest_miss():
    niches = bop.Niches.grid({"feature": (0, 1)}, 2, constraints={"stress": (None, -0.5)})
    with pytest.warns(UserWarning, match="nearest miss .* stress is 0 and must be at most -0.5"):
        opt = run(loaded, 14, niches=niches)
    assert not bop.diagnostics.converged(opt) and opt.illuminate().empty


def test_results_with_features_and_no_objective_are_kept_and_the_search_goes_on(tmp_path):
    def picky(x):
        return (x[0] if x[1] > 0.97 else None), [x[0]]

    assert "none of the 12 results" in said(run, lambda x: (None, [x[0]]), 12)
    opt = run(picky, 70, checkpoint=tmp_path / "s.json")
    assert opt.history["objective"][:10].isna().all() and len(opt.history) == 70
    assert len(opt.elites) and not opt.record.withdrawn


def test_a_revision_inherits_changes_or_removes_the_limits(tmp_path):
    opt = by_hand()
    assert opt.revised(niches=bop.Niches([0.5])).elites["objective"].tolist() == [5]
    free = opt.revised(niches=bop.Niches([0.5], constraints={}))
    assert free.elites["objective"].tolist() == [9, 7] and "feasible" not in free.history
    assert free.revised(niches=LIMITED).history.equals(opt.history)

    cheap = bop.Niches([0.5], constraints={"stress": (None, 0.4), "cost": (1, None)})
    later = opt.revised(niches=cheap, known_features={"cost": lambda x: 1.5 * x[1]})
    assert later.elites["objective"].tolist() == [1] and later.ask()[1] >= 0
    later.tell([0.9, 0.8], 3, [0.9, 0.2])
    assert later.elites["objective"].tolist() == [1, 3]


def test_the_file_has_the_limits_and_a_checkpoint_with_others_is_refused(tmp_path):
    path = tmp_path / "s.json"
    opt = run(loaded, 6, niches=LIMITED, checkpoint=path)
    assert json.loads(path.read_text())["version"] == 5
    assert bop.BOPElites.load(path).niches.constraints == {"stress": (None, 0.4)}
    assert run(loaded, 6, niches=LIMITED, history=opt.history).history.equals(opt.history)
    for limits in ({"stress": (None, 0.5)}, None):
        with pytest.raises(ValueError, match="constraints changed"):
            run(
                loaded, 6, niches=bop.Niches([0.25, 0.5, 0.75], constraints=limits), checkpoint=path
            )


def test_a_users_own_column_called_feasible_keeps_its_name():
    opt = by_hand()
    opt.tell([0, 0], 1, [0, 0], info={"feasible": "maybe"})
    assert opt.history.iloc[-1][["feasible", "feasible (study)"]].tolist() == ["maybe", True]


def test_the_diagnostics_allow_for_the_limit(finished):
    diagnostics = bop.diagnostics
    assert diagnostics.cross_validate(finished)["r2"]["stress"] > 0.99
    assert diagnostics.importance(finished)["stress"].round().tolist() == [0, 1]
    tempting = diagnostics.explain(finished, [0.6, 0.3])
    assert tempting["probability"][0] < 1e-6 and tempting["expected_gain"][0] < 1e-6
    trace = diagnostics.gain_trace(finished)
    assert not trace["realised_gain"][~finished.history["feasible"]].any()
