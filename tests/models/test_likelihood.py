import numpy as np
import pytest
from scipy.optimize import approx_fprime, minimize
from sklearn.gaussian_process import GaussianProcessRegressor, kernels

from bopelites import AutoGP
from bopelites.models.hyperparameters import length_scales
from bopelites.models.likelihood import Likelihood, Minimum


@pytest.mark.parametrize("kernel", ["rbf", "matern52"])
@pytest.mark.parametrize("noisy", [False, True])
def test_gradient_agrees_with_finite_differences(kernel, noisy):
    rng, groups = np.random.default_rng(0), np.array([0, 1, 1, 2])
    Y, warp_penalty = rng.normal(size=(25, 2)), np.array([9.0, 0])
    X = rng.random((18, 4))[np.arange(25) % 18]  # seven points are repeated
    loss = Likelihood(X, Y, warp_penalty, groups, 0.5, noisy).neg_log_posterior
    theta = np.log([0.3, 0.6, 1.1, 0.4, 0.2, 2])
    numeric = approx_fprime(theta, lambda t: loss(t, kernel)[0], 1e-7)
    np.testing.assert_allclose(loss(theta, kernel)[1], numeric, atol=1e-4)


@pytest.mark.parametrize("seed", range(3))
def test_the_quick_descent_ends_near_where_a_thorough_one_does(seed):
    rng = np.random.default_rng(seed)
    X = rng.random((50, 3))[np.arange(60) % 50]
    y = rng.normal(np.abs(X[:, :1] - 0.4) + np.sin(4 * X[:, 1:2]), 0.05)
    likelihood = Likelihood(X, y, np.zeros(1), np.arange(3), 0.5, True)
    fit = likelihood.best_fit()
    thorough = minimize(likelihood.neg_log_posterior, fit.theta, (fit.kernel,), jac=True)
    assert likelihood.neg_log_posterior(fit.theta, fit.kernel)[0] < thorough.fun + 0.5


def test_a_gp_with_a_trend_agrees_with_scikit_learn():
    rng = np.random.default_rng(0)
    X, Q = rng.random((30, 1)), rng.uniform(-1, 2, (9, 1))
    y = 3 * X[:, 0] + np.sin(9 * X[:, 0]) + rng.normal(0, 0.1, 30)
    gp = AutoGP(noisy=True).fit(X, y)
    curve = kernels.RBF() if gp.kernel == "rbf" else kernels.Matern(nu=2.5)
    kernel = gp.variance * (curve + 1 + gp.gp.kernel.trend * kernels.DotProduct(0, "fixed"))
    theirs = GaussianProcessRegressor(kernel, alpha=gp.noise, optimizer=None)
    theirs.fit((X - X.mean()) / gp.length_scale, y - gp.mean)
    mean, std = theirs.predict((Q - X.mean()) / gp.length_scale, return_std=True)
    np.testing.assert_allclose(gp.predict(Q, True), [mean + gp.mean, std], rtol=1e-5)
    np.testing.assert_allclose(gp.predict_mean(Q), mean + gp.mean, rtol=1e-5)
    assert gp.log_likelihood() == pytest.approx(theirs.log_marginal_likelihood_value_, abs=1e-4)


@pytest.mark.parametrize(("lead", "kernel"), [(2.5, "matern52"), (3.5, "rbf")])
def test_the_rbf_kernel_has_to_win_by_three_nats(monkeypatch, lead, kernel):
    def descend(self, theta, kernel):
        return Minimum(1000 - lead if kernel == "rbf" else 1000, kernel, theta)

    monkeypatch.setattr(Likelihood, "_descend", descend)
    X = np.random.default_rng(0).random((10, 1))
    likelihood = Likelihood(X, np.sin(X), np.zeros(1), np.arange(1), 0.5, False)
    assert likelihood.best_fit().kernel == kernel


def test_without_evidence_a_category_gets_twice_the_length_scale():
    X, groups = np.random.default_rng(0).random((5, 3)), np.array([0, 1, 1])
    fit = Likelihood(X, np.ones((5, 1)), np.zeros(1), groups, 0.5, False).best_fit()
    np.testing.assert_allclose(length_scales(fit.theta, groups), [0.5, 1, 1])
