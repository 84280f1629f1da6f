"""What to say of a study in which no result meets the constraints."""

import numpy as np

from .record import Record


def nearest_miss(record: Record) -> str:
    """A sentence on the result that comes nearest, or "" if some result is feasible.

    Outcomes have different units, so each miss is measured in its outcome's standard deviations.
    """
    joint = record.columns.niches.joint
    values = record.outputs[:, 1:]
    if not joint.constraints or len(record.competitors):
        return ""
    is_limited = np.isin(joint.names, list(joint.constraints))
    is_measured = ~np.isnan(values[:, is_limited]).any(axis=1)
    complete = np.flatnonzero(is_measured & ~record.feasible)
    if not len(complete) or record.feasible.any():
        return (
            "no niche is filled, because no result is feasible, is in the space, and has a value "
            "for every output"
        )

    values = np.where(is_limited, values, 0.0)
    low, high = joint.limits.T
    misses = np.maximum(low - values[complete], values[complete] - high).clip(min=0)
    spread = values[complete].std(axis=0)
    nearest = np.argmin(np.sum(misses / np.where(spread > 0, spread, 1.0), axis=1))
    row = complete[nearest]
    faults = []
    for j in np.flatnonzero(misses[nearest]):
        limit = f"at least {low[j]:g}" if values[row, j] < low[j] else f"at most {high[j]:g}"
        faults.append(f"{joint.names[j]} is {values[row, j]:.6g} and must be {limit}")
    return (
        f"no result is feasible. The nearest miss is row {row} of history (trial "
        f"{record.evaluations[row].trial_id}), where {', and '.join(faults)}"
    )
