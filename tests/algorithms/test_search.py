import numpy as np

import bopelites as bop
from bopelites.algorithms.search import evolve
from bopelites.core.archive import best_of_each


def two_hills(rows):
    niche = (rows[:, 0] >= 0.5).astype(int)
    return niche - ((rows - [[0.2, 0.7], [0.8, 1.3]][0] - niche[:, None] * 0.6) ** 2).sum(
        axis=1
    ), niche


def test_best_of_each_is_ordered_by_value():
    assert best_of_each(np.array([1.0, 5, 2, 4]), np.array([0, 1, 0, 1])).tolist() == [1, 2]


def test_a_listed_space_is_searched_in_chunks_as_by_brute_force():
    rng = np.random.default_rng(0)
    rows = rng.random((3000, 2))
    region = bop.Pool(rows).region()
    for row in rows[1::2]:
        region.use(row)
    values, niche = two_hills(rows[::2])
    found = evolve(two_hills, region, None, rng, keep=2, rounds=15, size=100)
    assert found.values.tolist() == [values[niche == c].max() for c in (1, 0)]


def test_evolve_finds_each_niches_peak_inside_or_on_a_bound():
    rng, region = np.random.default_rng(0), bop.Box([(0, 1)] * 2).region()
    found = evolve(two_hills, region, lambda: rng.random((20, 2)), rng, keep=2, rounds=15, size=100)
    np.testing.assert_allclose(found.rows, [[0.8, 1], [0.2, 0.7]], atol=2e-3)
