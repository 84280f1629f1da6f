import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad
from scipy.stats import norm

from bopelites import core
from bopelites.core.acquisition import value_for_niche

NICHES = core.Niches([-1, 0, 2], [0.5])


def models_of(seed):
    rng = np.random.default_rng(seed)
    objective, *features = [
        core.GP(core.RBF(), variance=variance).fit([0, 2, 4], rng.normal(size=3))
        for variance in (2, 3, 1)
    ]
    return core.Models(objective, features, NICHES, rng.uniform(-1, 1, 8))


@pytest.mark.parametrize("z", [-35, -20, -6, -1, 0, 0.5, 8, 30, 100])
def test_expected_improvement_agrees_with_quadrature_far_into_the_tails(z):
    ends = max(z - 12, 0), max(z, 0) + 12
    exact = quad(lambda t: t * norm.pdf(t - z), *ends, epsabs=0, limit=200)[0]
    assert core.expected_improvement(1 + 2 * z, 2, 1) == pytest.approx(2 * exact, rel=1e-7, abs=0)


def test_at_zero_variance_everything_is_certain_and_a_niche_holds_its_lower_boundary():
    assert core.expected_improvement([0, 1, 3], 0, 1).tolist() == [0, 0, 2]
    assert core.expected_improvement([0, 3], 1e-320, 1).tolist() == [0, 2]
    probability = core.niche_probability([-5, 0, 1], [0, 0, 0], core.Niches([0, 1]))
    assert probability.tolist() == np.eye(3).tolist()


@given(st.floats(-1e6, 1e6), st.floats(0, 1e6), st.floats(1e-3, 10))
def test_expected_improvement_is_at_least_the_sure_gain_and_grows_with_uncertainty(mean, std, more):
    value = core.expected_improvement(mean, std, 0)
    assert max(mean, 0) <= value <= core.expected_improvement(mean, std + more, 0)


def test_probability_keeps_its_digits_in_both_tails():
    probability = core.niche_probability([0], [1], core.Niches([-31, -30, 30, 31]))[0]
    np.testing.assert_allclose(probability[[1, 3]], norm.sf(30) - norm.sf(31), rtol=1e-10)


@pytest.mark.parametrize("name", ["feature_mean", "feature_std"])
def test_probability_needs_a_column_for_each_feature(name):
    arguments = {"feature_mean": [[0, 0]], "feature_std": [[1, 1]], name: [1]}
    with pytest.raises(ValueError, match=rf"{name} must have shape \(n, 2\)"):
        core.niche_probability(**arguments, niches=NICHES)


def test_ejie_and_its_terms_are_the_mean_rise_of_the_elites_in_a_simulation():
    models, x, n = models_of(0), np.array([1.0, 3.3]), 400_000
    rng = np.random.default_rng(0)
    for i in range(2):
        y, *features = [
            rng.normal(*gp.predict(x[i]), n) for gp in (models.objective, *models.features)
        ]
        niche = NICHES.locate(np.column_stack(features))
        rise = np.maximum(y - models.incumbents[niche], 0)
        probability = core.niche_probability(*models.predict_features(x), NICHES)[i]
        np.testing.assert_allclose(probability, np.bincount(niche) / n, atol=3e-3)
        terms = [value_for_niche(models, x, c)[i] for c in range(8)]
        np.testing.assert_allclose(terms, np.bincount(niche, rise) / n, atol=3e-3)
        assert core.ejie(models, x)[i] == pytest.approx(rise.mean(), abs=4e-3)


@given(st.integers(0, 1000))
def test_ejie_is_the_sum_of_what_the_baselines_maximise(seed):
    models, x = models_of(seed), np.linspace(-1, 5, 9)
    terms = [value_for_niche(models, x, niche) for niche in range(8)]
    np.testing.assert_allclose(core.ejie(models, x), np.sum(terms, axis=0), rtol=1e-12)
