import numpy as np
import pytest

from bopelites import Niches
from bopelites.models.lattice import between_steps, lattice


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        ([1, 2, 4, 7], (1, 1)),
        ([0.5, 0.75, 1.5, 2], (0.5, 0.25)),
        ([0.1, 0.37, 0.52, 0.9], None),
        ([1, 2], None),
    ],
)
def test_evenly_spaced_features_are_recognised(values, expected):
    assert lattice(np.array(values)) == expected


def test_moving_boundaries_between_steps_changes_no_niche():
    niches, values = Niches([2, 3.5, 7]), np.arange(-1.0, 10)[:, None]
    moved = niches.moved([between_steps(niches.boundaries[0], np.arange(5.0))])
    assert moved.boundaries[0].tolist() == [1.5, 3.5, 6.5]
    assert moved.locate(values).tolist() == niches.locate(values).tolist()


def test_a_boundary_moves_off_a_repeated_value_and_no_other():
    values = np.array([0, 0, 0.13, 0.4, 0.55, 0.55, 1])
    moved = between_steps(np.array([0, 0.13, 0.5, 0.55]), values)
    np.testing.assert_allclose(moved, [-0.1, 0.13, 0.5, 0.525])


def test_whole_numbers_are_a_lattice_even_if_no_two_are_neighbours():
    assert lattice(np.array([0.0, 2, 5, 9])) == (0, 1)
