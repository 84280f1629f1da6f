"""Penalty values: results that a function returns to say "no", and that measure nothing.

A penalty such as -1e9 would wreck a GP's fit to the real values, so it has to be recognised.
"""

import numpy as np

from ..notation import Array, Mask

# How far a penalty lies from the real values, in ranges of those values. A value that has come
# more than once is more suspect, so it need not lie as far.
MIN_GAP = 1000.0
MIN_GAP_IF_REPEATED = 3.0

# If most of the distinct values are to be penalties, their gap to the real values must be this
# many times their own range.
MIN_GAP_IF_MAJORITY = 10

MIN_IDENTICAL_ROWS = 3  # the worst result is a penalty if every output has repeated this often


def penalties(outputs: Array) -> Mask:
    """Mark the penalties in `outputs`, of shape (n, 1 + m). Higher is better in column 0.

    A feature can be a penalty only in a row whose objective is one.
    """
    is_penalty = np.zeros(outputs.shape, dtype=bool)
    penalised = outputs[:, 0] <= _highest_penalty(outputs)
    if not penalised.any():
        return is_penalty

    is_penalty[:, 0] = penalised
    for j in range(1, outputs.shape[1]):
        measured = ~np.isnan(outputs[:, j])
        suspect = penalised & measured
        trusted = ~penalised & measured
        if suspect.any() and trusted.any():
            is_penalty[suspect, j] = _feature_is_penalty(outputs[suspect, j], outputs[trusted, j])
    return is_penalty


def _feature_is_penalty(suspects: Array, trusted: Array) -> bool:
    """Whether a feature is the same in all penalised rows, or strays far from its other values."""
    is_constant = np.ptp(suspects) == 0
    farthest = np.abs(suspects - np.median(trusted)).max()
    return is_constant or farthest > MIN_GAP_IF_REPEATED * np.ptp(trusted)


def _highest_penalty(outputs: Array) -> float:
    """The highest objective that is a penalty, or minus infinity if there is none."""
    objective = outputs[:, 0]
    levels = np.unique(objective[~np.isnan(objective)])
    if len(levels) < 3:
        return -np.inf

    far_below = _levels_below_a_wide_gap(levels)
    if len(far_below):
        return float(far_below.max())
    worst_rows = outputs[objective == levels[0]]
    if _is_repeated_penalty(worst_rows, levels):
        return float(levels[0])
    return -np.inf


def _levels_below_a_wide_gap(levels: Array) -> Array:
    """Those of the sorted `levels` above which there is a gap that marks them as penalties."""
    # Try each way to split the levels in two that leaves at least three above the gap.
    gap_bottoms = levels[:-3]
    gap_tops = levels[1:-2]
    gaps = gap_tops - gap_bottoms
    range_below = gap_bottoms - levels[0]
    range_above = levels[-1] - gap_tops
    is_wide = gaps > MIN_GAP * range_above

    # A few good results that nearly tie also stand far from the rest. But then the rest are the
    # majority, and they vary as real values do.
    is_minority = np.arange(len(gaps)) < len(levels) // 2
    is_clustered = range_below < gaps / MIN_GAP_IF_MAJORITY
    return gap_bottoms[is_wide & (is_minority | is_clustered)]


def _is_repeated_penalty(worst_rows: Array, levels: Array) -> bool:
    """Whether the worst objective has come often enough, and in such a way, as to be a penalty."""
    gap = levels[1] - levels[0]
    range_above = levels[-1] - levels[1]
    if len(worst_rows) > 1 and gap > MIN_GAP_IF_REPEATED * range_above:
        return True
    all_identical = bool(np.all(worst_rows == worst_rows[0]))
    return all_identical and len(worst_rows) >= MIN_IDENTICAL_ROWS
