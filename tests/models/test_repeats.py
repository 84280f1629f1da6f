"""Errors that the repeats of a point share."""

import numpy as np
import pytest
from scipy.stats import multivariate_normal
from sklearn.gaussian_process.kernels import RBF

from bopelites import AutoGP, core
from bopelites.models.growing import GrowingGP
from bopelites.models.kernels import Kernel
from bopelites.models.likelihood import MAX_FIT_POINTS, even_sample
from bopelites.models.noise import Noise, repeat_pairs

RNG = np.random.default_rng(0)
X = RNG.random((8, 2))[[0, 1, 2, 0, 3, 4, 0, 5, 4, 6, 7, 7]]
Y = RNG.normal(size=12)
QUERIES = np.vstack([X, RNG.random((4, 2))])
VARIANCE, NOISE, RHO = 2.0, 0.3, 0.6


def same(A, B):
    return (A[:, None] == B).all(axis=2)


READINGS = VARIANCE * RBF(0.4)(X) + NOISE * (RHO * same(X, X) + (1 - RHO) * np.eye(12))


def fitted(n=12, kind=GrowingGP):
    gp = kind(Kernel("rbf", 0.4), Noise(NOISE / VARIANCE, RHO), variance=VARIANCE)
    return gp.fit(X[:n], Y[:n])


def by_dense_algebra(detail):
    cross = VARIANCE * RBF(0.4)(QUERIES, X) + detail * same(QUERIES, X)
    weights = np.linalg.solve(READINGS, cross.T).T
    return weights @ Y, np.sqrt(VARIANCE + detail - np.sum(weights * cross, axis=1))


@pytest.mark.parametrize("gp", [fitted(), fitted(5).condition_on(X[5:], Y[5:])])
@pytest.mark.parametrize("is_real", [False, True])
def test_the_posterior_agrees_with_dense_algebra(gp, is_real):
    assert gp.log_likelihood() == pytest.approx(multivariate_normal(cov=READINGS).logpdf(Y))
    gp = gp.with_microscale() if is_real else gp
    expected = np.array(by_dense_algebra(NOISE * RHO * 4 / (4 + 2) if is_real else 0))  # 4 repeats
    np.testing.assert_allclose(gp.predict(QUERIES), expected, atol=1e-7)
    np.testing.assert_allclose(gp.predict_mean(QUERIES), expected[0], atol=1e-7)
    np.testing.assert_allclose(gp.predict_fitted(), expected[:, :12], atol=1e-7)


def test_the_cores_gp_takes_the_same_kernel_and_noise():
    np.testing.assert_allclose(
        fitted(kind=core.GP).predict(QUERIES), by_dense_algebra(0), atol=1e-7
    )


@pytest.mark.parametrize("rho", [0, 0.5, 0.99])
def test_the_noise_and_its_correlation_are_learnt(rho):
    rng = np.random.default_rng(0)
    x = np.repeat(rng.random(80), 4)
    shared = np.repeat(rng.normal(size=80), 4)
    errors = np.sqrt(rho) * shared + np.sqrt(1 - rho) * rng.normal(size=320)
    gp = AutoGP(noisy=True).fit(x, np.sin(5 * x) + 0.2 * errors)
    assert gp.gp.noise.repeat_correlation == pytest.approx(rho, abs=0.12)
    assert np.sqrt(gp.noise) == pytest.approx(0.2, rel=0.2)


def test_noise_on_a_linear_function_is_not_all_taken_for_detail():
    ratios = []
    for seed in range(8):
        rng = np.random.default_rng(seed)
        inputs = rng.integers(2, size=(50, 14)).astype(float)
        values = inputs @ rng.normal(size=14)
        noise = 0.15 * values.std()
        gp = AutoGP(noisy=True).fit(inputs, rng.normal(values, noise))
        ratios.append(np.sqrt(gp.noise) / noise)
    assert 0.45 < np.median(ratios) < 1.2


@pytest.mark.parametrize("arrange", [np.repeat, np.tile])
def test_the_sample_of_a_large_study_keeps_repeats_together(arrange):
    inputs = arrange(np.random.default_rng(0).random(997), 3)[:, None]
    sample = even_sample(inputs, noisy=True)
    assert len(np.unique(sample)) == MAX_FIT_POINTS
    assert len(repeat_pairs(inputs[sample])[0]) > MAX_FIT_POINTS / 2
