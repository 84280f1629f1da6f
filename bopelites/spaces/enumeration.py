"""Listing every point of a space, where its steps and constraints leave few enough."""

import numpy as np

from ..notation import Array, Mask
from .constraints import Constraints

# A space with no more points than this is searched by trying them all.
MAX_LISTED = 20_000
# Linear constraints may rule out most rows, so with them this many are built before giving up.
MAX_BEFORE_PRUNING = 50 * MAX_LISTED
# A row is pruned only if it misses a limit by more than this share of the size of the sum's terms,
# so that floating-point error never loses a point.
PRUNING_TOLERANCE = 1e-9


def every_row(constraints: Constraints) -> Array | None:
    """Return every row that obeys the constraints, or None if there are too many to list.

    The rows are built one input at a time. After each input, those that no values of the
    remaining inputs could bring within the linear constraints are pruned.
    """
    cube = constraints.cube
    ends = np.array([cube.low, cube.high])
    low, high = np.where(np.isnan(constraints.fixed), ends, constraints.fixed)
    is_continuous = ~cube.stepped & (high > low)
    if is_continuous.any():
        return None

    max_rows = MAX_BEFORE_PRUNING if constraints.linear else MAX_LISTED
    rows = low[None]
    for j, stride in enumerate(cube.stride):
        n_values = 1
        if stride:
            n_values += round((high[j] - low[j]) / stride)
        if n_values * len(rows) > max_rows:
            return None
        steps = np.repeat(np.arange(n_values), len(rows))
        rows = np.tile(rows, (n_values, 1))
        rows[:, j] += stride * steps
        if not constraints.conditions:  # or an input that comes later could change the sums
            rows = rows[_can_be_completed(rows, j + 1, constraints)]
        if len(rows) > MAX_LISTED:
            return None

    rows = cube.snapped(rows)
    if constraints.conditions:
        rows = np.unique(constraints.conditions.settled(rows), axis=0)
    return rows[constraints.allow(rows)]


def _can_be_completed(rows: Array, n_chosen: int, constraints: Constraints) -> Mask:
    """Return which rows can still meet each linear constraint, given their first inputs."""
    polytope = constraints.polytope
    terms_at_lower = polytope.weights * polytope.lower
    terms_at_upper = polytope.weights * polytope.upper
    least_terms = np.minimum(terms_at_lower, terms_at_upper)
    greatest_terms = np.maximum(terms_at_lower, terms_at_upper)
    term_sizes = np.abs(least_terms) + np.abs(greatest_terms)
    tolerance = PRUNING_TOLERANCE * term_sizes.sum(axis=1)

    chosen = constraints.amounts(rows)[:, :n_chosen]
    sum_so_far = chosen @ polytope.weights[:, :n_chosen].T
    least_to_come = least_terms[:, n_chosen:].sum(axis=1)
    most_to_come = greatest_terms[:, n_chosen:].sum(axis=1)
    can_meet = sum_so_far + least_to_come <= polytope.high + tolerance
    can_meet &= sum_so_far + most_to_come >= polytope.low - tolerance
    return can_meet.all(axis=1)
