import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import bopelites as bop
from bopelites.algorithms.sparse import likely_niches
from bopelites.core.acquisition import probability_in

NICHES = bop.Niches([[-1, 0, 2], [0.5]])


def test_at_zero_variance_everything_is_certain():
    assert bop.expected_improvement([0, 1, 3], 0, 1).tolist() == [0, 0, 2]
    probability = bop.niche_probability([-5, 0, 1], [0, 0, 0], bop.Niches([0, 1]))
    assert probability.tolist() == np.eye(3).tolist()


def test_probability_and_ejie_agree_with_monte_carlo():
    rng, incumbents = np.random.default_rng(0), np.linspace(0, 2, 8)
    niche = NICHES.index(rng.normal([0.3, 0.2], [1.5, 0.7], (400_000, 2)))
    gain = np.maximum(rng.normal(1, 0.8, len(niche)) - incumbents[niche], 0)
    probability = bop.niche_probability([[0.3, 0.2]], [[1.5, 0.7]], NICHES)
    np.testing.assert_allclose(probability[0], np.bincount(niche) / len(niche), atol=3e-3)
    terms = bop.niche_expected_improvement([1], [0.8], probability, incumbents)
    np.testing.assert_allclose(terms[0], np.bincount(niche, gain) / len(niche), atol=3e-3)
    assert bop.ejie([1], [0.8], probability, incumbents) == pytest.approx(gain.mean(), abs=4e-3)


@given(st.integers(0, 1000))
def test_the_sparse_forms_agree_with_the_dense_one(seed):
    rng = np.random.default_rng(seed)
    mean, std = rng.normal(size=(6, 2)), rng.choice([0, 0.01, 0.5, 5], (6, 2))
    dense, sparse = bop.niche_probability(mean, std, NICHES), np.zeros((6, 8))
    point, niche, probability = likely_niches(mean, std, NICHES)
    sparse[point, niche] = probability
    np.testing.assert_allclose(dense.sum(axis=1), 1)
    np.testing.assert_allclose(sparse, dense, atol=1e-4)
    some = rng.integers(8, size=6)
    np.testing.assert_allclose(probability_in(mean, std, NICHES, some), dense[range(6), some])


def test_the_work_for_a_point_does_not_grow_with_the_grid():
    niches = bop.Niches.grid([(0, 1)] * 2, 1000)
    probability = likely_niches(np.full((1, 2), 0.5), np.full((1, 2), 0.3), niches)[2]
    assert len(probability) <= 100
    assert probability.sum() == pytest.approx(1, abs=1e-3)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: bop.expected_improvement(0, -1, 0), "std must not be negative"),
        (lambda: bop.expected_improvement([0, 1], [1, 1, 1], 0), "mean has shape"),
        (lambda: bop.niche_probability([1, 2, 3], [1, 1, 1], NICHES), "feature_mean"),
        (lambda: bop.ejie([0], [1], [[0.5, 0.5]], [0]), "incumbents"),
    ],
)
def test_bad_input_names_the_argument(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_merged_cells_are_represented_by_their_middle():
    niches = bop.Niches.grid([(0, 1)], 1000)
    _, niche, probability = likely_niches(np.array([[0.5]]), np.array([[0.1]]), niches)
    assert niche @ probability == pytest.approx(499.5, abs=1)
