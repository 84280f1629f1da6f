import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from scipy.optimize import brentq

from bopelites.spaces.polytope import Polytope


def simplex(d, least=0.0):
    return Polytope(np.ones((1, d)), np.ones(1), np.ones(1), np.full(d, least), np.ones(d))


def walked(polytope, log=False):
    rng = np.random.default_rng(0)
    return polytope.walk(polytope.vertices(rng), 2000, np.full(len(polytope.lower), log), rng)


@given(st.lists(st.floats(0, 1), min_size=2, max_size=12))
def test_the_projection_onto_a_mixture_is_the_nearest_point(values):
    x = np.array(values)
    shift = brentq(lambda t: np.maximum(x - t, 0).sum() - 1, -2, 2, xtol=1e-14)
    projected = simplex(len(x)).project(x[None], np.ones(len(x)))[0]
    np.testing.assert_allclose(projected, np.maximum(x - shift, 0), atol=1e-9)


def test_the_walk_on_a_mixture_is_dirichlet():
    x = walked(simplex(6))
    np.testing.assert_allclose(x.sum(axis=1), 1)
    assert max(stats.kstest(column, stats.beta(1, 5).cdf).statistic for column in x.T) < 0.05


def test_the_walk_matches_rejection_on_a_log_scale():
    limited = simplex(2, 0.01)._replace(low=np.array([-np.inf]), high=np.array([0.5]))
    drawn = 10 ** np.random.default_rng(1).uniform(-2, 0, (20_000, 2))
    kept = drawn[drawn.sum(axis=1) <= 0.5]
    assert stats.ks_2samp(walked(limited, log=True)[:, 0], kept[:, 0]).statistic < 0.08


def test_two_inequalities_that_pinch_leave_a_line_to_walk_on():
    weights, free = np.array([[1.0, 1.0], [-2.0, -2.0]]), np.full(2, -np.inf)
    x = walked(Polytope(weights, free, np.array([1.0, -2.0]), np.zeros(2), np.ones(2)))
    np.testing.assert_allclose(x.sum(axis=1), 1)
    assert stats.kstest(x[:, 0], "uniform").statistic < 0.05


def test_an_extreme_point_keeps_a_stepped_input_on_its_strides():
    x = simplex(2).extreme(np.array([1.0, 0]), stride=np.array([0.3, 0]))
    np.testing.assert_allclose(x, [0.9, 0.1])
