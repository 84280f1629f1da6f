import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bopelites.models.warps import Warp, candidates, evenly_spacing_warp, log_jacobians


@given(st.floats(-5, 5), st.floats(1e-3, 1e3))
def test_a_warp_rises_and_can_be_undone(centre, width):
    y, warp = np.linspace(-100, 100, 41), Warp(centre, width)
    assert np.all(np.diff(warp(y)) > 0)
    np.testing.assert_allclose(warp.inverse(warp(y)), y, atol=1e-9)


def test_the_stretch_of_dense_values_is_the_jacobian_by_finite_differences():
    y, warps = np.linspace(1, 9, 2000), [Warp(), Warp(0, 0.5), Warp(5, 1), Warp(12, 3)]
    numeric = [np.log((warp(y + 1e-6) - warp(y - 1e-6)) / 2e-6).sum() for warp in warps]
    np.testing.assert_allclose(log_jacobians(warps, y), numeric, atol=0.01)


def test_stretching_a_value_that_many_share_gains_a_bounded_amount():
    y = np.r_[np.zeros(50), 1.0, 2, 3, 4]
    warps = [Warp(-width, width) for width in (1e-3, 1e-9)]
    spread = [len(y) * np.log(warp(y).std()) for warp in warps]
    slight, extreme = log_jacobians(warps, y) - spread
    assert extreme < slight + 0.2 * len(y)
    assert min(warp.width for warp in candidates(y)) > 0.1


def test_three_values_get_no_warp():
    assert candidates(np.array([0.0, 1, 1e6, 1])) == [Warp()]


@pytest.mark.parametrize("sign", [1, -1])
def test_a_column_spaced_by_decades_is_evened_and_an_even_one_is_not(sign):
    values = 7 + sign * 10.0 ** np.arange(6)
    steps = np.abs(np.diff(evenly_spacing_warp(values)(values)))
    assert steps.max() < 1.3 * steps.min()
    assert evenly_spacing_warp(np.arange(9.0)) == evenly_spacing_warp(np.array([0.0, 1])) == Warp()
