import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sklearn.gaussian_process import GaussianProcessRegressor
from sklearn.gaussian_process.kernels import RBF, Matern

from bopelites import GP, core
from bopelites.models.growing import GrowingGP, safe_inverse_cholesky
from bopelites.models.kernels import Kernel
from bopelites.models.noise import Noise


@given(
    seed=st.integers(0, 1000),
    d=st.integers(1, 4),
    kernel=st.sampled_from(["rbf", "matern52"]),
    noise=st.sampled_from([1e-5, 0.3]),
)
def test_posterior_and_likelihood_agree_with_scikit_learn(seed, d, kernel, noise):
    rng = np.random.default_rng(seed)
    X, y, Q = rng.random((15, d)), rng.normal(size=15), rng.random((9, d))
    scale, variance = rng.uniform(0.1, 0.5, d), rng.uniform(0.5, 5)
    ours = GP(length_scale=scale, variance=variance, noise=noise, mean=2, kernel=kernel).fit(X, y)
    shape = RBF(scale) if kernel == "rbf" else Matern(scale, nu=2.5)
    theirs = GaussianProcessRegressor(
        variance * shape, alpha=noise + 1e-10 * variance, optimizer=None
    ).fit(X, y - 2)
    mean, std = theirs.predict(Q, return_std=True)
    np.testing.assert_allclose(ours.predict(Q, return_std=True), [mean + 2, std], 1e-6, 1e-6)
    assert ours.log_likelihood() == pytest.approx(theirs.log_marginal_likelihood_value_, rel=1e-7)


def test_without_noise_it_passes_through_the_data_wherever_they_lie():
    x, y = 1e9 + np.arange(5.0), np.array([1.0, -2, 0.5, 3, 1])
    mean, std = GP().fit(x, y).predict(x, return_std=True)
    np.testing.assert_allclose(mean, y, atol=1e-7)
    assert std.max() < 1e-4


def test_extending_equals_fitting_afresh():
    rng = np.random.default_rng(0)
    X, y, Q = rng.random((20, 2)), rng.normal(size=20), rng.random((5, 2))
    grown = GP(length_scale=0.2).fit(X[:12], y[:12]).condition_on(X[12:], y[12:])
    fresh = GP(length_scale=0.2).fit(X, y)
    np.testing.assert_allclose(grown.predict(Q, True), fresh.predict(Q, True), atol=1e-8)
    assert grown.log_likelihood() == pytest.approx(fresh.log_likelihood())


def test_extending_without_values_keeps_the_mean_and_removes_the_uncertainty():
    gp, new = GP().fit([0, 4], [1, 2]), np.array([[2.0]])
    assumed = gp.condition_on(new)
    np.testing.assert_allclose(assumed.predict([1, 2, 3]), gp.predict([1, 2, 3]))
    assert assumed.predict(new, True)[1] < 1e-4 < 0.9 < gp.predict(new, True)[1]


def test_repeated_points_are_averaged():
    assert GP().fit([1, 1, 1], [1, 2, 3]).predict([1]) == pytest.approx(2, abs=1e-4)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: GP(length_scale=0), "length_scale"),
        (lambda: GP(kernel="linear"), "kernel must be one of"),
        (lambda: GP().fit([1, 2], [1]), "X and y"),
        (lambda: GP().fit([1, 2], [1, np.nan]), "y must be finite"),
        (lambda: GP(length_scale=[1, 2]).fit([1, 2], [1, 2]), "length_scale"),
        (lambda: GP().fit([[1, 2]], [1]).predict([1, 2, 3]), "X must have shape"),
    ],
)
def test_bad_input_names_the_argument(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_many_extensions_of_a_nearly_singular_matrix_stay_accurate():
    X = np.random.default_rng(0).random((700, 2))
    y = np.sin(3 * X).sum(axis=1)
    gp = GrowingGP(Kernel("rbf", 0.5, trend=1e4), Noise(), variance=1)
    gp.fit(X[:20], y[:20])
    for n in range(20, 600, 10):
        gp = gp.condition_on(X[n : n + 10], y[n : n + 10])
    np.testing.assert_allclose(gp.predict(X[600:])[0], y[600:], atol=1e-3)


@pytest.mark.parametrize(("noisy", "added"), [(True, 0), (False, 0.25)])
def test_the_nugget_counts_as_uncertainty_only_if_there_is_no_noise(noisy, added):
    gp, Q = GP(noise=0.25).fit([0, 1], [1, 2]), np.array([[0.0], [3.0]])
    _, std = gp.predict(Q, return_std=True)
    model = gp if noisy else gp.of_readings()
    np.testing.assert_allclose(model.predict_mean_std(Q)[1] ** 2, std**2 + added)


def test_the_nugget_grows_until_the_matrix_can_be_factorised():
    R = np.array([[1, 1 + 5e-7], [1 + 5e-7, 1]])
    W = safe_inverse_cholesky(R.copy(), 1e-10)
    np.testing.assert_allclose(np.linalg.inv(W.T @ W) - R, 1e-6 * np.eye(2), atol=1e-8)
    with pytest.raises(np.linalg.LinAlgError, match="not positive definite"):
        safe_inverse_cholesky(np.array([[1.0, 9], [9, 1]]), 1e-10)


def test_a_fit_that_rounding_spoils_gets_a_larger_nugget():
    X = np.random.default_rng(0).random((300, 2))
    kernel = Kernel("rbf", 0.5, trend=1e6)
    with pytest.raises(np.linalg.LinAlgError):
        core.GP(kernel).fit(X, X[:, 0])
    mean, _ = GrowingGP(kernel, Noise()).fit(X, X[:, 0]).predict(X)
    np.testing.assert_allclose(mean, X[:, 0], atol=1e-4)


def test_a_refused_fit_leaves_the_last_one_as_it_was():
    gp = GP(length_scale=[1, 2]).fit(pd.DataFrame({"a": [0, 1], "b": [5, 3]}), [1, 2])
    with pytest.raises(ValueError, match="length_scale"):
        gp.fit(pd.DataFrame({"c": [0, 1]}), [1, 2])
    assert gp.predict(pd.DataFrame({"b": [3], "a": [1]})) == pytest.approx(2)


def test_hyperparameters_that_are_set_count_in_the_next_fit():
    gp = GP().fit([0, 1], [1, 2])
    gp.length_scale, gp.variance, gp.mean = 0.3, 4, 1
    fresh = GP(length_scale=0.3, variance=4, mean=1).fit([0, 1], [1, 2])
    np.testing.assert_equal(gp.fit([0, 1], [1, 2]).predict([0.4], True), fresh.predict([0.4], True))
