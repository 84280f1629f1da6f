import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bopelites import GP, AutoGP, PaperGP, PaperProblem
from bopelites.models.growing import GrowingGP
from bopelites.models.kernels import Kernel
from bopelites.models.noise import Noise


@pytest.mark.parametrize("index", range(6))
def test_paper_fit_is_as_likely_as_brute_force_over_both_hyperparameters(index):
    problem = PaperProblem(index)
    x = np.random.default_rng(index).choice(problem.x, 5 + 2 * index, replace=False)
    y = problem(x)[0]
    brute = max(
        GP(length_scale=scale, variance=variance).fit(x, y).log_likelihood()
        for scale in np.geomspace(0.02, 2, 40)
        for variance in np.geomspace(10, 3000, 20)
    )
    fitted = PaperGP().fit(x, y)
    assert fitted.log_likelihood() >= brute - 1e-3
    assert 0.001 <= fitted.length_scale <= 2 + 1e-12


@given(st.sampled_from([1e-9, 1, 1e9]), st.sampled_from([1e-6, 1e6]), st.sampled_from([0, -1e3]))
def test_auto_fit_does_not_depend_on_units(x_unit, y_unit, shift):
    rng = np.random.default_rng(0)
    X, Q = rng.random((20, 2)), rng.random((5, 2))
    y = np.abs(X[:, 0] - 0.5) + np.sin(5 * X[:, 1])
    mean, std = AutoGP().fit(X * [x_unit, 1], (y + shift) * y_unit).predict(Q * [x_unit, 1], True)
    expected = AutoGP().fit(X, y).predict(Q, True)
    np.testing.assert_allclose([mean / y_unit - shift, std / y_unit], expected, atol=2e-3)


def test_auto_fit_finds_the_input_that_matters_and_the_kernel_that_suits():
    X = np.random.default_rng(0).random((60, 2))
    smooth = AutoGP().fit(X, np.sin(8 * X[:, 0]))
    assert smooth.kernel == "rbf"
    assert smooth.length_scale[1] > 10 * smooth.length_scale[0]
    assert AutoGP().fit(X, np.abs(X - 0.5).sum(axis=1)).kernel == "matern52"


def test_noise_is_learnt():
    rng = np.random.default_rng(0)
    x = rng.random(200)
    gp = AutoGP(noisy=True).fit(x, np.sin(6 * x) + rng.normal(0, 0.2, 200))
    assert np.sqrt(gp.noise) == pytest.approx(0.2, rel=0.15)


@pytest.mark.parametrize("model", [AutoGP(), PaperGP()])
@pytest.mark.parametrize(("x", "y"), [([1], [3]), ([1, 2], [0, 0]), ([1, 1, 1], [1, 2, 3])])
def test_data_that_say_little_give_finite_predictions_with_uncertainty(model, x, y):
    mean, std = model.fit(x, y).predict([0, 9], return_std=True)
    assert np.isfinite(mean).all()
    assert std.min() > 0


def test_paper_fit_ends_at_the_peak_between_its_grid_points():
    x = np.linspace(0, 10, 12)
    y = np.sin(x) + np.cos(2.3 * x) / 5
    fitted = PaperGP().fit(x, y)
    for factor in (0.998, 1.002):
        nearby = GrowingGP(Kernel("rbf", fitted.length_scale * factor), Noise()).fit(x, y)
        assert nearby.log_likelihood() < fitted.log_likelihood()


def test_new_values_update_the_variance_and_predicted_ones_do_not():
    gp = GrowingGP(Kernel("rbf", 1), Noise()).fit([0, 100], [1, -1])
    far = np.array([[200.0]])
    assert gp.condition_on(far, np.array([4.0])).variance == pytest.approx((1 + 1 + 16) / 3)
    assert gp.condition_on(far).variance == gp.variance
