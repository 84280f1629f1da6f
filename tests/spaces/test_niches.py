import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bopelites import Niches


def test_a_niche_holds_its_lower_boundary_and_the_ends_are_open():
    niches = Niches([4, 8, 12, 16])
    assert niches.index([-1e30, 3.999, 4, 8, 16, 1e30]).tolist() == [0, 0, 1, 2, 4, 4]
    assert [niches.label(c) for c in (0, 1, 4)] == [
        "feature < 4",
        "4 ≤ feature < 8",
        "feature ≥ 16",
    ]


def test_labels_read_as_in_the_paper():
    labels = {"strength": ["Weak", "Strong"], "speed": ["Slow", "Fast"]}
    niches = Niches({"speed": [2], "strength": [2]}, labels=labels)
    assert niches.label(niches.index([2, 2])) == "Fast and Strong"
    assert niches.label(niches.index([1, 2])) == "Slow and Strong"


@given(st.lists(st.sets(st.integers(-5, 5), max_size=4).map(sorted), min_size=2, max_size=4))
def test_index_agrees_with_counting_boundaries(cuts):
    features = np.random.default_rng(0).integers(-6, 7, (20, len(cuts)))
    cells = [[sum(b <= v for b in cut) for v in column] for cut, column in zip(cuts, features.T)]
    niches = Niches(cuts)
    assert niches.index(features).tolist() == np.ravel_multi_index(cells, niches.shape).tolist()


@pytest.mark.parametrize("kind", [np.float32, np.float64])
def test_a_value_on_a_grid_line_is_in_the_upper_cell_at_any_precision(kind):
    values = (np.arange(10) / 10).astype(kind)
    assert Niches.grid([(0, 1)], 10).index(values).tolist() == list(range(10))
    assert Niches([0.25, 0.5]).index(kind(0.25)) == 1


def test_a_grid_line_at_zero_has_no_sign():
    assert Niches.grid([(-0.25, 0.05)], 6).label(5) == "feature ≥ 0"


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Niches([2, 1]), "boundaries"),
        (lambda: Niches([1, 1]), "boundaries"),
        (lambda: Niches([1, np.inf]), "boundaries must be finite"),
        (lambda: Niches([[1], [np.nan]]), "boundaries must be finite"),
        (lambda: Niches("abc"), "boundaries"),
        (lambda: Niches([1], labels=["one"]), "labels"),
        (lambda: Niches({"a": [1]}, labels={"b": ["x", "y"]}), "labels"),
        (lambda: Niches.grid([(1, 0)], 3), "ranges"),
        (lambda: Niches.grid([(0, 1)] * 2, (3,)), "shape"),
        (lambda: Niches.grid([(0, 1)] * 2, (10**9, 10**9)), "shape: .* past the limit"),
        (lambda: Niches([[1], [1]]).index([1, 2, 3]), "features"),
    ],
)
def test_bad_input_names_the_argument(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_a_log_grid_has_equal_ratios_for_the_features_that_it_names():
    niches = Niches.grid({"a": (1, 1000), "b": (1, 1000)}, 3, log=["a"])
    assert [cuts.tolist() for cuts in niches.boundaries] == [[10, 100], [334, 667]]
