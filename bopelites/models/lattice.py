"""Features that sit on a boundary again and again, such as counts, or amounts that are often 0.

Of a value that lies exactly on a boundary, a GP can only say that each side is equally likely. So
the boundaries are moved off such values, in a way that leaves every value in its niche.
"""

import numpy as np

from ..notation import Array

STEP_TOLERANCE = 1e-6  # in steps: a value this close to a lattice point is on it
MAX_STEPS = 1e6  # a lattice with more steps than this is as good as continuous

# Fewer distinct values than this can be evenly spaced by chance. They count as a lattice only if
# they have each come more than twice, on average.
MIN_LEVELS = 4

# Nothing lies below the lowest value, so a neighbour is imagined this fraction of the range away.
RANGE_DIVISOR = 5


def lattice(values: Array) -> tuple[float, float] | None:
    """The origin and the step, if every value is the origin plus a whole number of steps."""
    levels = np.unique(values)
    if len(levels) < 2:
        return None
    often_repeated = len(values) > 2 * len(levels)
    if len(levels) < MIN_LEVELS and not often_repeated:
        return None

    # Whole numbers such as 0, 2 and 5 have a step of 1, although no two of them are that close.
    smallest_gap = np.diff(levels).min()
    for step in (smallest_gap, 1.0):
        if _has_step(levels, step):
            return levels[0], step
    return None


def _has_step(levels: Array, step: float) -> bool:
    """Whether the sorted `levels` are all a whole number of steps apart."""
    if not 0.5 * step < np.ptp(levels) < MAX_STEPS * step:
        return False
    steps = (levels - levels[0]) / step
    error = np.abs(steps - np.rint(steps)).max()
    # The tolerance shrinks with the first gap, so that two close values do not pass as one.
    return error < STEP_TOLERANCE * min(steps[1], 1)


def between_steps(boundaries: Array, values: Array) -> Array:
    """Move `boundaries` midway between the steps of `values`, or else off any repeated value."""
    found = lattice(values)
    if found is None:
        return _off_repeated_values(boundaries, values)
    origin, step = found
    steps = (boundaries - origin) / step
    first_step_above = np.ceil(steps - STEP_TOLERANCE)
    return origin + step * (first_step_above - 0.5)


def limit_between_steps(low: float, values: Array) -> float:
    """Move an inclusive low limit likewise. If every value is on it, they are taken for a count."""
    if np.all(values == low):
        return low - 0.5
    return float(between_steps(np.array([low]), values)[0])


def _off_repeated_values(boundaries: Array, values: Array) -> Array:
    """Move each boundary that several values sit on halfway to the next value or boundary below."""
    values = np.sort(values)
    count_below = values.searchsorted(boundaries)
    count_up_to = values.searchsorted(boundaries, side="right")
    is_repeated = count_up_to - count_below > 1
    if not is_repeated.any():
        return boundaries

    below_lowest = values[0] - np.ptp(values) / RANGE_DIVISOR
    value_below = np.append(below_lowest, values)[count_below]
    boundary_below = np.append(-np.inf, boundaries[:-1])
    neighbour = np.maximum(value_below, boundary_below)
    return np.where(is_repeated, (neighbour + boundaries) / 2, boundaries)
