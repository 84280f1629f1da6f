"""The routines that stand in for SciPy's give SciPy's answers."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bopelites.core import numerics


def both_ways(routine, *arguments):
    """Its results without SciPy and with it."""
    assert numerics.HAS_SCIPY
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(numerics, "HAS_SCIPY", False)
        for name in ("linalg", "spatial", "special"):
            patch.delattr(numerics, name)
        plain = routine(*map(np.copy, arguments))
    return plain, routine(*map(np.copy, arguments))


def test_the_normal_cdf_agrees_far_into_the_lower_tail():
    z = np.linspace(-37, 9, 930).reshape(-1, 3)
    np.testing.assert_allclose(*both_ways(numerics.normal_cdf, z), rtol=1e-12)


def test_erfcx_agrees_on_both_sides_of_the_change_to_its_series():
    x = np.r_[np.linspace(0, 40, 1601), 1e3, 1e8]
    np.testing.assert_allclose(*both_ways(numerics.erfcx, x), rtol=5e-13)


@pytest.mark.parametrize("routine", [numerics.normal_cdf, numerics.erfcx])
@pytest.mark.parametrize("shape", [(), (0,), (0, 3)])
def test_a_number_and_an_empty_array_keep_their_shapes(routine, shape):
    assert [np.shape(value) for value in both_ways(routine, np.ones(shape))] == [shape] * 2


@given(st.integers(0, 1000), st.integers(1, 12), st.integers(1, 4))
def test_the_linear_algebra_agrees(seed, n, d):
    rng = np.random.default_rng(seed)
    A, B = rng.normal(size=(n, d)), rng.normal(size=(5, d))
    np.testing.assert_allclose(*both_ways(numerics.squared_distances, A, B))
    R = A @ A.T + 0.01 * np.eye(n)
    plain, W = both_ways(numerics.inverse_cholesky, R)
    np.testing.assert_allclose(plain, W, atol=1e-9)
    np.testing.assert_allclose(W @ R @ W.T, np.eye(n), atol=1e-9)
    assert not np.triu(plain, 1).any() and not np.triu(W, 1).any()
    np.testing.assert_allclose(*both_ways(numerics.triangular_product, W, A), atol=1e-9)


@pytest.mark.parametrize("has_scipy", [True, False])
def test_a_matrix_that_is_not_positive_definite_is_refused(has_scipy, monkeypatch):
    monkeypatch.setattr(numerics, "HAS_SCIPY", has_scipy)
    R = np.array([[1.0, 2], [2, 1]])
    with pytest.raises(np.linalg.LinAlgError, match="not positive definite"):
        numerics.inverse_cholesky(R)
    assert R.tolist() == [[1, 2], [2, 1]]
