import numpy as np
import pytest
from scipy.spatial.distance import cdist
from sklearn.gaussian_process.kernels import RBF, Matern

from bopelites.models.kernels import KERNELS, SLOPES, Kernel, augment, quick_squared_distances


def test_squared_distances_agree_with_scipy_and_are_never_negative():
    A = np.random.default_rng(0).normal(size=(30, 3))
    r2 = quick_squared_distances(A, augment(A[:7]))
    np.testing.assert_allclose(r2, cdist(A, A[:7], "sqeuclidean"), atol=1e-13)
    assert r2.min() >= 0


@pytest.mark.parametrize(("name", "theirs"), [("rbf", RBF()), ("matern52", Matern(nu=2.5))])
def test_kernels_agree_with_scikit_learn(name, theirs):
    X = np.random.default_rng(1).normal(size=(20, 2)) * 10
    r2 = cdist(X, X, "sqeuclidean")
    before = r2.copy()
    np.testing.assert_allclose(KERNELS[name](r2), theirs(X), atol=1e-14)
    np.testing.assert_array_equal(r2, before)


@pytest.mark.parametrize("name", KERNELS)
def test_slopes_agree_with_finite_differences(name):
    r2, h = np.linspace(0.01, 20, 50), 1e-6
    numeric = -(KERNELS[name](r2 + h) - KERNELS[name](r2 - h)) / h
    np.testing.assert_allclose(SLOPES[name](r2), numeric, atol=1e-8)


@pytest.mark.parametrize("trend", [0, 0.7])
def test_a_kernels_diagonal_is_that_of_its_matrix(trend):
    X = np.random.default_rng(2).normal(size=(6, 2))
    kernel = Kernel("matern52", np.array([0.5, 2]), trend, microscale=0.2, origin=0.3)
    np.testing.assert_allclose(kernel(X, X).diagonal(), kernel.diagonal(X))
