import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import minimize_scalar
from scipy.stats import multivariate_normal
from sklearn.gaussian_process import GaussianProcessRegressor, kernels

from bopelites import core
from bopelites.core import fitting
from bopelites.core.kernels import rbf


@given(st.integers(0, 1000), st.integers(1, 3), st.sampled_from([1e-6, 0.3]))
def test_everything_agrees_with_scikit_learn(seed, d, nugget):
    rng = np.random.default_rng(seed)
    X, y, Q = rng.random((12, d)), rng.normal(size=12), rng.random((7, d))
    scale, variance = rng.uniform(0.1, 0.5), rng.uniform(0.2, 5)
    ours = core.GP(core.RBF(scale), core.WhiteNoise(nugget), variance=variance, mean=2).fit(X, y)
    theirs = GaussianProcessRegressor(
        variance * kernels.RBF(scale), alpha=nugget * variance, optimizer=None
    ).fit(X, y - 2)
    mean, covariance = theirs.predict(Q, return_cov=True)
    expected = [mean + 2, np.sqrt(covariance.diagonal())]
    np.testing.assert_allclose(ours.predict(Q), expected, rtol=1e-6, atol=1e-6)
    np.testing.assert_allclose(ours.covariance(Q), covariance, atol=1e-7)
    np.testing.assert_allclose(ours.weights, variance * theirs.alpha_, rtol=1e-5, atol=1e-2)
    assert ours.log_likelihood() == pytest.approx(theirs.log_marginal_likelihood_value_, rel=1e-7)


def test_by_default_it_passes_through_the_data_and_returns_to_a_standard_prior():
    assert core.GP().kernel == core.RBF() == core.RBF(1)
    mean, std = core.GP().fit([0, 1], [3, -2]).predict([0, 1, 50])
    np.testing.assert_allclose(mean, [3, -2, 0], atol=1e-8)
    np.testing.assert_allclose(std, [1e-5, 1e-5, 1], rtol=1e-3)


def test_without_any_nugget_the_uncertainty_at_the_data_is_never_nan():
    x = np.linspace(0, 10, 15)
    _, std = core.GP(core.RBF(), core.WhiteNoise(0)).fit(x, np.sin(x)).predict(x)
    assert std.max() < 1e-7


class Line:
    """The kernel of straight lines through the origin, whose slope has a variance of 1."""

    def __call__(self, A, B):
        return A @ B.T

    def diagonal(self, A):
        return (A**2).sum(axis=1)


class GrowingNoise:
    def add_to(self, R, X):
        return R + np.diag(X[:, 0])


def test_a_kernel_and_a_noise_of_ones_own_give_bayesian_linear_regression():
    x, y = np.array([1.0, 2, 4]), np.array([2.5, 3, 9])
    precision = 1 + (x**2 / x).sum()
    slope = (x * y / x).sum() / precision
    mean, std = core.GP(Line(), GrowingNoise()).fit(x, y).predict([3])
    assert (mean[0], std[0]) == pytest.approx((3 * slope, 3 / np.sqrt(precision)))


def test_the_callers_arrays_are_neither_changed_nor_kept():
    X, y, Q = np.array([[0.0], [1]]), np.array([1.0, 2]), np.array([[0.5]])
    gp = core.GP(core.RBF()).fit(X, y)
    before = gp.predict(Q)
    assert (X.tolist(), y.tolist(), Q.tolist()) == ([[0], [1]], [1, 2], [[0.5]])
    X += 5
    y += 5
    np.testing.assert_array_equal(gp.predict(Q), before)
    assert gp.y.tolist() == [1, 2]


def test_no_correlation_is_small_enough_to_underflow_when_squared():
    values = rbf(np.array([0, 2, 300, 1e9]))
    np.testing.assert_allclose(values[:3], np.exp([0, -1, -150]))
    assert 1e-150 < values[3] < 1e-80
    assert rbf(np.empty(0)).shape == (0,)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: core.RBF(0), "length_scale must be positive"),
        (lambda: core.RBF(np.nan), "length_scale must be positive"),
        (lambda: core.WhiteNoise(-1e-9), "nugget must not be negative"),
        (lambda: core.GP(core.RBF(), variance=0), "variance must be positive"),
        (lambda: core.GP(noise=0.1), "noise must be an object such as WhiteNoise"),
        (lambda: core.fit_gp([], []), "X and y need shapes"),
        (lambda: core.fit_gp([1, 2], [1]), r"X and y need shapes .* got \(2,\), \(1,\)"),
        (lambda: core.fit_gp([1, 2], [1, np.inf]), "y must be finite, got inf"),
        (lambda: core.fit_gp([1, np.nan], [1, 2]), "X must be finite, got nan"),
        (lambda: core.fit_gp(np.ones((2, 1, 1)), [1, 2]), r"X must have shape \(n, d\)"),
        (lambda: core.fit_gp([[1, 2]], [1]).predict([1, 2]), r"X must have shape \(n, 2\)"),
        (lambda: core.fit_gp([1, 2], [1, 2], bounds=(0, 1)), "0 < low < high"),
        (lambda: core.fit_gp([1, 2], [1, 2], bounds=(1, 1)), "0 < low < high"),
    ],
)
def test_bad_input_names_the_cause(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_predicting_needs_a_fit():
    with pytest.raises(RuntimeError, match="call fit"):
        core.GP(core.RBF()).predict([0])


def log_density(x, y, length_scale):
    """SciPy's density of `y`, at the variance that a numerical search finds likeliest."""
    R = kernels.RBF(length_scale)(x[:, None]) + 1e-10 * np.eye(len(x))

    def loss(log_variance):
        return -multivariate_normal.logpdf(y, cov=np.exp(log_variance) * R, allow_singular=True)

    return -minimize_scalar(loss, bounds=(-10, 25), method="bounded").fun


def test_the_loss_is_minus_the_log_density_up_to_a_constant():
    x, scales = np.array([0.0, 1, 2.5, 3, 6]), np.array([0.1, 0.7, 1.5])
    y = 10 * np.sin(x)
    losses = fitting.losses_at(scales, np.subtract.outer(x, x) ** 2, y)
    constant = 5 / 2 * (1 + np.log(2 * np.pi))
    np.testing.assert_allclose(losses + constant, [-log_density(x, y, s) for s in scales])


def test_the_loss_is_finite_where_the_data_contradict_each_other():
    assert np.isfinite(fitting.losses_at(np.ones(1), np.zeros((2, 2)), np.array([1e6, -1e6])))


@pytest.mark.filterwarnings("ignore::sklearn.exceptions.ConvergenceWarning")
@pytest.mark.parametrize("index", range(8))
def test_the_fit_is_as_likely_as_scikit_learns_with_restarts(index):
    problem = core.PaperProblem(index)
    x = np.random.default_rng(index).choice(problem.x[::40], 6 + index, replace=False)
    y, _ = problem(x)
    kernel = kernels.ConstantKernel(100, (1, 1e6)) * kernels.RBF(1, (0.001, 2))
    theirs = GaussianProcessRegressor(kernel, n_restarts_optimizer=5, random_state=0)
    theirs.fit(x[:, None], y)
    gp = core.fit_gp(x, y)
    assert gp.log_likelihood() == pytest.approx(theirs.log_marginal_likelihood_value_, abs=1e-3)


@pytest.mark.parametrize("frequency", [1.7, 2.0, 2.3, 2.6])
def test_the_fit_ends_at_the_peak_between_its_grid_points(frequency):
    x = np.linspace(0, 10, 12)
    y = np.sin(x) + np.cos(frequency * x) / 5
    peak = minimize_scalar(lambda s: -log_density(x, y, s), bounds=(0.5, 2), method="bounded").x
    assert core.fit_gp(x, y).kernel.length_scale == pytest.approx(peak, rel=3e-4)
    for margin in np.linspace(1.001, 1.002, 6):  # the peak is next to an end of the last grid
        for bounds in [(peak / margin, 2), (0.5, peak * margin)]:
            scale = core.fit_gp(x, y, bounds=bounds).kernel.length_scale
            assert scale == pytest.approx(peak, rel=5e-5)


@pytest.mark.parametrize(
    ("y", "bounds", "expected"),
    [([1, 2, 3], (0.1, 0.7), 0.7), ([1, -1, 1], (0.5, 3), 0.5), ([1, -1, 1], (1e-3, 3), 1 / 6)],
)
def test_the_length_scale_stops_at_a_bound_or_where_no_points_correlate(y, bounds, expected):
    assert core.fit_gp([0, 1, 2], y, bounds=bounds).kernel.length_scale == pytest.approx(expected)


def test_by_default_the_bounds_are_the_papers():
    assert core.fit_gp([0, 1, 2], [5, 5, 5]).kernel.length_scale == pytest.approx(2)
    assert core.fit_gp([0, 1e-3, 2e-3], [1, -1, 1]).kernel.length_scale == pytest.approx(1e-3)


@pytest.mark.parametrize(("y", "variance"), [([0, 0], 1), ([0.1, -0.3], 0.05)])
def test_the_variance_of_unrelated_points_is_their_mean_square_unless_that_is_zero(y, variance):
    assert core.fit_gp([0, 100], y).variance == pytest.approx(variance)
