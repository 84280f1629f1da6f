import numpy as np
import pytest
from sklearn.gaussian_process import GaussianProcessRegressor
from sklearn.gaussian_process.kernels import RBF

from bopelites import PaperProblem, problems


def test_curves_are_the_gp_means_through_the_knots():
    problem = PaperProblem(4, seed=2)
    gp = GaussianProcessRegressor(RBF(1.0), optimizer=None).fit(np.c_[0:11], problem.knots.T)
    curves = gp.predict(problem.x[:, None]).T
    np.testing.assert_allclose([problem.objective, problem.feature], curves, atol=1e-7)


@pytest.mark.parametrize("index", range(12))
def test_total_error_agrees_with_brute_force_and_never_rises(index):
    problem = PaperProblem(index)
    found = np.isin(problem.x, problem.initial)
    expected = sum(
        problem.objective[problem.niche == c].max(initial=0)
        - problem.objective[found & (problem.niche == c)].max(initial=0)
        for c in range(5)
    )
    assert problem.total_error(problem.initial) == pytest.approx(expected)
    errors = problem.total_errors(problem.x)
    assert errors[-1] == 0 and np.all(np.diff(errors) <= 0)


def test_values_worked_out_from_the_definitions():
    objective, hand = problems.arm([0.25, 0, 0.25, 0])  # two links up, then two to the left
    assert (objective, *hand) == pytest.approx((0.875, 0.25, 0.75))
    objective, features = problems.mishra([1, 1])  # u = v = 0
    assert (objective, *features) == pytest.approx((np.e + 106.7, 0, 0))
    objective, features = problems.rosenbrock([0, 1, 0, 0, 0, 0])
    assert (objective, *features) == pytest.approx((805, 0.5, 1))


@pytest.mark.parametrize(
    ("fn", "d"), [(problems.arm, 4), (problems.mishra, 2), (problems.rosenbrock, 6)]
)
def test_a_batch_equals_its_points(fn, d):
    x = np.random.default_rng(0).random((d, d))
    for together, alone in zip(fn(x), zip(*map(fn, x))):
        np.testing.assert_allclose(together, alone)


def test_mishras_bird_has_its_published_minimum():
    u, v = -3.1302468, -1.5821422
    objective, _ = problems.mishra([1 + u / 10, 1 + v / 6])
    assert objective == pytest.approx(106.7 - 106.7645367, abs=1e-6)
