"""Features that are classes."""

import numpy as np
import pandas as pd
import pytest
from helpers import ALGORITHMS, SQUARE, drive, run
from scipy.optimize import approx_fprime
from sklearn.gaussian_process import GaussianProcessRegressor
from sklearn.gaussian_process.kernels import RBF

import bopelites as bop
from bopelites.models.likelihood import JointLikelihood

WORDS = ["walk", "none", "<b>$hop$"]
GAITS = bop.Niches({"gait": WORDS, "speed": [0.5]})


def robot(x):
    return 1 - (x[1] - 0.4) ** 2, {"gait": WORDS[[1, 0, 2][min(int(3 * x[0]), 2)]], "speed": x[1]}


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_classes_are_words_in_tables_and_files_and_a_study_resumes(algorithm, tmp_path):
    opt = drive(algorithm(SQUARE, GAITS, seed=0, noisy=algorithm is bop.Sequential), robot, 24)
    opt.tell(opt.ask(), 1, {"gait": None, "speed": 0.2})
    opt.save(tmp_path / "s.json")
    assert '"gait": "walk"' in (tmp_path / "s.json").read_text()
    np.testing.assert_array_equal(algorithm.load(tmp_path / "s.json").ask(3), opt.ask(3))
    history = opt.history
    assert history["gait"][:24].tolist() == [robot(x)[1]["gait"] for x in opt.points(history)[:24]]
    again = algorithm(SQUARE, GAITS)
    gaits = [*history["gait"][:24].str.upper(), None]  # this None is not the class "none"
    again.tell(history.assign(gait=pd.Series(gaits, dtype=object)))
    assert again.history.equals(history) and history["status"].iloc[-1] == "partial"
    assert all(label.startswith(gait) for gait, label in opt.elites[["gait", "label"]].values)


@pytest.mark.parametrize(
    "features",
    [
        [["none", 0.7], ["walk", 0.1]],
        np.array([["none", 0.7], ["walk", 0.1]], dtype=object),
        {"gait": np.array(["none", "walk"]), "speed": [0.7, 0.1]},
        pd.DataFrame({"speed": [0.7, 0.1], "gait": ["none", "walk"]}),
        [{"gait": "none", "speed": 0.7}, pd.Series({"gait": "walk", "speed": 0.1})],
    ],
)
def test_a_class_can_be_told_in_every_form(features):
    opt = bop.BOPElites(SQUARE, GAITS)
    opt.tell(np.eye(2), [1, 2], features)
    assert opt.history["niche"].tolist() == [3, 0] == [GAITS.index(["none", 0.7]), 0]


@pytest.mark.parametrize("gait", ["gallop", 1, 0.0])
def test_an_unknown_class_is_refused(gait):
    with pytest.raises(ValueError, match="'gait' must be one of"):
        bop.BOPElites(SQUARE, GAITS).tell([0, 0], 1, [gait, 0.1])


def test_no_class_lies_between_two_others():
    opt = bop.BOPElites(bop.Box([(0, 1)]), bop.Niches(["a", "b", "c"]))
    x = np.r_[0:0.4:8j, 0.6:1:8j]
    opt.tell(x, np.ones(16), ["a"] * 8 + ["c"] * 8)
    table = opt.predict(np.linspace(0, 1, 101))
    assert set(table["feature"]) == {"a", "c"}
    assert table["probability"][50] < 0.6 and table["probability"][[10, 90]].min() > 0.95


def test_the_search_fills_shuffled_classes_better_than_random():
    names = list("gbkeajchldif")

    def fn(x):
        return 1 - (x[0] - x[1]) ** 2, names[min(int(6 * x.sum()), 11)]

    def scores(algorithm):
        niches = bop.Niches(sorted(names))
        runs = [run(fn, 35, niches=niches, seed=s, algorithm=algorithm) for s in range(4)]
        return np.mean([(len(opt.elites), opt.qd_score) for opt in runs], axis=0)

    assert np.all(scores(bop.BOPElites) > scores(bop.RandomSearch) + 1)


def test_illumination_known_classes_and_plots():
    opt = run(robot, 30, niches=GAITS)
    table = opt.illuminate(bop.Niches.grid({"gait": WORDS, "speed": (0, 1)}, 4))
    assert len(table) == 12
    assert table["gait"].tolist() == [robot(x)[1]["gait"] for x in opt.points(table)]
    labels = [label.get_text() for label in bop.plots.archive(opt).get_xticklabels()]
    assert labels == ["walk", "none", r"<b>\$hop\$"]
    with pytest.raises(ValueError, match="the study's classes"):
        opt.elites_under(bop.Niches({"gait": [1], "speed": []}))
    known = {"gait": lambda x: robot(x)[1]["gait"]}
    assert run(lambda x: (1 + x[1], x[1]), 16, niches=GAITS, known_features=known).coverage == 1


@pytest.mark.parametrize("noisy", [False, True])
def test_the_joint_gradient_matches_finite_differences(noisy):
    rng = np.random.default_rng(0)
    X, Y = rng.random((25, 3)), np.eye(4)[rng.integers(4, size=25)]
    likelihood = JointLikelihood(X, Y, np.zeros(1), np.arange(3), 0.5, noisy)
    theta = np.log([0.3, 0.5, 0.8, 0.2, 0.01, 1])
    numeric = approx_fprime(theta, lambda t: likelihood.neg_log_posterior(t, "matern52")[0], 1e-6)
    np.testing.assert_allclose(
        likelihood.neg_log_posterior(theta, "matern52")[1], numeric, atol=1e-3
    )


def test_leaving_one_out_in_closed_form_matches_a_refit():
    rng = np.random.default_rng(0)
    X, Y = rng.random((12, 2)), rng.random((12, 3))
    weights, precision = bop.GP(length_scale=0.3, noise=0.01).fit(X, np.zeros(12)).gp.solve(Y)
    other = GaussianProcessRegressor(RBF(0.3), alpha=0.01, optimizer=None).fit(X[1:], Y[1:])
    np.testing.assert_allclose(Y[0] - weights[0] / precision[0], other.predict(X[:1])[0], 1e-6)


def test_a_log_grid_has_equal_ratios():
    niches = bop.Niches.grid({"delay": (0.01, 100), "gain": (0, 4)}, 4, log=["delay"])
    assert [cut.tolist() for cut in niches.boundaries] == [[0.1, 1, 10], [1, 2, 3]]
    assert bop.Niches.grid([(1, 8)], 3, log=True).boundaries[0].tolist() == [2, 4]
    with pytest.raises(ValueError, match="positive"):
        bop.Niches.grid([(0, 8)], 3, log=True)
    with pytest.raises(ValueError, match="log must be"):
        bop.Niches.grid({"delay": (1, 8)}, 3, log=["dealy"])
