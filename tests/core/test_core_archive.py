import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bopelites import core
from bopelites.core.archive import best_of_each, raised

BOUNDARIES = ([1, 3], [], [0, 0.5, 4])
NICHES = core.Niches(*BOUNDARIES)


def boxes():
    """Each niche's interval of each feature, in the order in which niches are numbered."""
    ends = [[-np.inf, *cuts, np.inf] for cuts in BOUNDARIES]
    return list(itertools.product(*(itertools.pairwise(each) for each in ends)))


def archive_of(seed, n):
    """Whole numbers, so that results tie and lie on boundaries."""
    rng = np.random.default_rng(seed)
    objective, features = rng.integers(-2, 3, n), rng.integers(-1, 6, (n, 3))
    return core.Archive(NICHES, rng.random((n, 2)), objective * 1.0, features * 1.0)


@given(st.integers(0, 1000))
def test_a_result_falls_in_the_one_box_that_holds_it(seed):
    features = archive_of(seed, 20).features
    for values, niche in zip(features, NICHES.locate(features)):
        holds = [all(low <= v < high for v, (low, high) in zip(values, box)) for box in boxes()]
        assert np.flatnonzero(holds).tolist() == [niche]


def test_the_intervals_are_those_of_the_boxes():
    assert len(NICHES) == 12 and NICHES.shape == (3, 1, 4)
    intervals = NICHES.intervals(np.arange(12))
    np.testing.assert_array_equal(np.transpose(intervals, (2, 0, 1)), boxes())


@pytest.mark.parametrize("cuts", [[2, 1], [1, 1], [0, np.nan], [0, np.inf], [[0, 1]], 3])
def test_boundaries_must_rise(cuts):
    with pytest.raises(ValueError, match="rising sequence"):
        core.Niches([0], cuts)


def test_only_a_single_feature_may_be_flat():
    assert core.Niches([4, 8]).locate([9, 4, 3.9]).tolist() == [2, 1, 0]
    with pytest.raises(ValueError, match=r"shape \(n, 3\), got \(3,\)"):
        NICHES.locate([1, 2, 3])


def test_features_of_the_wrong_width_are_refused():
    with pytest.raises(ValueError, match=r"features must have shape \(n, 3\), got \(4, 2\)"):
        NICHES.locate(np.zeros((4, 2)))


@given(st.integers(0, 1000), st.integers(0, 40))
def test_elites_and_incumbents_agree_with_brute_force_and_a_tie_goes_to_the_earlier(seed, n):
    archive = archive_of(seed, n)
    elites, incumbents = {}, [-1.5] * 12
    for position, (y, niche) in enumerate(zip(archive.objective, NICHES.locate(archive.features))):
        if niche not in elites or y > archive.objective[elites[niche]]:
            elites[niche] = position
        incumbents[niche] = max(incumbents[niche], y)
    assert list(archive.elites().items()) == sorted(elites.items())
    assert archive.incumbents(-1.5).tolist() == incumbents


def test_an_f_min_that_is_an_int_does_not_round_the_incumbents():
    archive = core.Archive(core.Niches([0]), np.zeros(1), np.array([0.7]), np.ones((1, 1)))
    assert archive.incumbents(0).tolist() == [0, 0.7]


def test_the_best_of_each_come_highest_first():
    assert best_of_each(np.array([1.0, 5, 3, 4]), np.array([0, 2, 1, 2])).tolist() == [1, 2, 0]


def test_raising_leaves_the_callers_incumbents_alone():
    incumbents = np.zeros(2)
    assert raised(incumbents, np.array([1, 1]), np.array([3.0, 2])).tolist() == [0, 3]
    assert not incumbents.any()


def test_joining_keeps_the_order_of_evaluation():
    first, second = archive_of(0, 3), archive_of(1, 2)
    both = first.joined(second)
    for name in ("x", "objective", "features"):
        assert getattr(both, name).tolist() == [
            *getattr(first, name).tolist(),
            *getattr(second, name).tolist(),
        ]
