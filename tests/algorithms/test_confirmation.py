import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import norm

import bopelites as bop
from bopelites.algorithms.confirmation import confirmation_probability

NICHES = bop.Niches([0, 1.5])


def confirmation(mean, std, noise, niche):
    arrays = np.array([[mean]], float), np.array([[std]], float), np.array([noise], float)
    return confirmation_probability(*arrays, NICHES, np.array([niche])).item()


def simulated(mean, std, noise, niche):
    """Draw a truth and a reading, update by Bayes' rule, and average over the truths inside."""
    rng = np.random.default_rng(0)
    low, high = NICHES.edges[0][niche : niche + 2]
    truth = rng.normal(mean, std, 400_000)
    reading = rng.normal(truth[(low <= truth) & (truth < high)], noise)
    variance = 1 / (1 / std**2 + 1 / noise**2)
    later = norm(variance * (mean / std**2 + reading / noise**2), np.sqrt(variance))
    return np.mean(later.cdf(high) - later.cdf(low))


@pytest.mark.parametrize("niche", range(3))
@pytest.mark.parametrize("case", [(0.7, 1, 0.5), (0, 1, 0.1), (1.4, 0.6, 2), (-2, 4, 3)])
def test_it_is_what_a_simulated_reading_leaves(case, niche):
    assert confirmation(*case, niche) == pytest.approx(simulated(*case, niche), abs=0.012)


@given(st.floats(-5, 5), st.floats(0.01, 9), st.floats(1e-3, 1e3), st.integers(0, 2))
def test_it_lies_between_todays_probability_and_one(mean, std, noise, niche):
    today = bop.niche_probability([mean], [std], NICHES)[0, niche]
    assert today - 0.01 <= confirmation(mean, std, noise, niche) <= 1


def test_an_exact_reading_confirms_in_full_and_a_useless_one_changes_nothing():
    assert confirmation(0.1, 1, 0, 1) == 1
    assert confirmation(0.1, 1, 1e-9, 1) == pytest.approx(1)
    assert confirmation(0, 1, 1e6, 0) == pytest.approx(0.5, abs=0.01)
    assert confirmation(0.1, 0, 1, 1) == pytest.approx(1)


def test_features_multiply():
    niches = bop.Niches([[0, 1.5], [0, 1.5]])
    mean, std, noise = np.array([[0.2, 1.4]]), np.array([[1, 0.5]]), np.array([0.3, 0.8])
    both = confirmation_probability(mean, std, noise, niches, np.array([1 * 3 + 2]))
    assert both == pytest.approx(confirmation(0.2, 1, 0.3, 1) * confirmation(1.4, 0.5, 0.8, 2))
