import numpy as np
import pytest

from bopelites.models import jumps
from bopelites.models.adaptive import AdaptiveGP
from bopelites.models.warps import Warp

seeds = pytest.mark.parametrize("seed", range(3))


def fitted(f, seed, n=60):
    X = np.random.default_rng(seed).random((n, 3))
    return AdaptiveGP(False, np.ones(3), np.arange(3), {}).fit(X, f(X))


def smooth(X):
    return np.sin(3 * X[:, 0]) + X[:, 1] * X[:, 2]


def split(X):
    return smooth(X) + 2 * (X[:, 0] + X[:, 1] / 2 > 0.7)


Q = np.random.default_rng(9).random((500, 3))


@seeds
def test_a_smooth_output_gets_no_jump_and_noise_gets_nothing(seed):
    assert not fitted(smooth, seed).jumps
    model = fitted(lambda X: np.random.default_rng(seed + 5).normal(size=len(X)), seed)
    assert not model.jumps and model.warp == Warp()


@seeds
@pytest.mark.parametrize("sign", [1, -1])
def test_an_output_that_spans_decades_is_modelled_on_about_its_logarithm(seed, sign):
    model = fitted(lambda X: sign * np.exp(5 * smooth(X)), seed)
    predicted = model.warp.inverse(model.predict_mean(Q))
    assert np.median(np.abs(predicted / (sign * np.exp(5 * smooth(Q))) - 1)) < 0.05


@seeds
def test_a_tilted_jump_is_found_and_both_sides_are_predicted(seed):
    model = fitted(split, seed)
    mean, std = model.predict_mean_std(Q)
    error = np.abs(model.warp.inverse(mean) - split(Q))
    assert len(model.jumps) == 1 and np.quantile(error, 0.9) < 0.02
    assert np.mean(np.abs(mean - model.warp(split(Q))) < 3 * std) > 0.9


def test_beyond_the_sample_a_jump_is_placed_by_the_points_beside_it():
    model = fitted(split, 0, 900)
    assert np.quantile(np.abs(model.warp.inverse(model.predict_mean(Q)) - split(Q)), 0.9) < 0.02


def test_a_jumps_size_is_that_of_generalised_least_squares():
    rng = np.random.default_rng(0)
    x = rng.random((40, 1))
    y = x[:, 0] + 3 * (x[:, 0] > 0.5) + rng.normal(0, 0.05, 40)
    W = np.linalg.inv(np.linalg.cholesky(np.exp(-((x - x.T) ** 2)) + 0.01 * np.eye(40)))
    design = np.column_stack([np.ones(40), x > 0.5])
    jump = jumps.find(x, y, W, np.array([True]))
    assert jump.size == pytest.approx(np.linalg.lstsq(W @ design, W @ y)[0][1])
    assert jump.probability_above(x).tolist() == (x[:, 0] > 0.5).tolist()


@pytest.mark.parametrize(("scale", "shift"), [(1e9, 0), (1e-9, 0), (1, 1e4)])
@pytest.mark.parametrize("f", [split, lambda X: np.exp(5 * smooth(X))])
def test_the_choice_does_not_depend_on_units(f, scale, shift):
    first, second = fitted(f, 0), fitted(lambda X: f(X) * scale + shift, 0)
    np.testing.assert_allclose(
        (second.warp.inverse(second.predict_mean(Q)) - shift) / scale,
        first.warp.inverse(first.predict_mean(Q)),
        rtol=0.01,
        atol=0.01,
    )


def test_a_point_whose_side_is_uncertain_gets_a_share_of_the_jump_as_variance():
    model = fitted(split, 0)
    (jump,) = model.jumps
    # Of two planes across the first input, one has every point above it and the other has none.
    planes = np.array([[1.0, 1], [0, 0], [0, 0], [-9, 9]])
    model.jumps = [jump._replace(planes=planes)]
    _, unsure = model.predict_mean_std(Q)
    model.jumps = [jump._replace(planes=planes[:, 1:])]
    _, sure = model.predict_mean_std(Q)
    np.testing.assert_allclose(unsure**2 - sure**2, jump.size**2 / 2)


def test_new_values_pass_through_the_warp():
    model = fitted(lambda X: np.exp(5 * smooth(X)), 0)
    y = np.exp(5 * smooth(Q[:3]))
    predicted = model.condition_on(Q[:3], y).predict_mean(Q[:3])
    np.testing.assert_allclose(model.warp.inverse(predicted), y, rtol=0.01)
