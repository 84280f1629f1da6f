import numpy as np
import pytest

from bopelites.models.penalties import penalties

GOOD = np.column_stack([np.linspace(1, 2, 8), np.linspace(0, 1, 8)])
NAN = np.nan


@pytest.mark.parametrize(
    ("bad", "expected"),
    [
        ([[-1e6, 0.3]], [True, True]),
        ([[-1e6, 0.3], [-1e6, 0.6]], [True, False]),
        ([[-1e6, NAN], [-1e6, NAN]], [True, False]),
        ([[-1e6, -1e6], [-2e6, -2e6], [-1e9, -1e9]], [True, True]),
        ([[-10, 0.3], [-10, 0.6]], [True, False]),
        ([[0, 0]] * 3, [True, True]),
        ([[-10, 0.3]], [False, False]),
        ([[-900, 0.3]], [False, False]),
        ([[-1100, 0.3]], [True, True]),
        ([[-1.5, 0.3], [-1.5, 0.6]], [False, False]),
        ([[-2.5, 0.3], [-2.5, 0.6]], [True, False]),
        ([[0, 0.1], [0, 0.2], [0, 0.3]], [False, False]),
        ([[-100, 0.1], [-105, 0.2], [-103, 0.3]], [False, False]),
        ([[NAN, NAN]], [False, False]),
    ],
)
def test_what_counts_as_a_penalty(bad, expected):
    for scale, shift in [(1, 0), (1e-6, 0), (1, 1e3)]:
        marked = penalties(np.vstack([GOOD, bad]) * scale + shift)
        assert not marked[:8].any() and marked[8:].tolist() == [expected] * len(bad)


@pytest.mark.parametrize(
    "objective", [-np.logspace(-6, 6, 30), np.r_[np.linspace(0, 1, 20), 2 + np.arange(4) * 1e-9]]
)
def test_a_long_tail_or_a_plateau_at_the_top_makes_no_penalties(objective):
    assert not penalties(np.column_stack([objective, objective])).any()


def test_penalties_that_differ_slightly_may_outnumber_the_real_values():
    objective = np.r_[1.0, 1.5, 2, -1e6 - np.arange(9)]
    assert penalties(objective[:, None])[:, 0].tolist() == [False] * 3 + [True] * 9
