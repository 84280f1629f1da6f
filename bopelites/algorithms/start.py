"""The initial points, which fill the space before there is anything to learn from."""

from dataclasses import replace
from functools import partial

import numpy as np

from ..notation import Array, Mask
from .evidence import Choice, Evidence
from .search import farthest


def ready(evidence: Evidence) -> bool:
    """Whether the initial points are all handed out, and enough are back to learn from."""
    return _has_enough(evidence, evidence.successes)


def _has_enough(evidence: Evidence, useful_results: int) -> bool:
    all_handed_out = evidence.handed_out >= evidence.n_initial
    half_are_back = 2 * len(evidence.rows) >= evidence.n_initial
    needed = 2 if evidence.n_initial > 1 else 1
    return all_handed_out and half_are_back and useful_results >= needed


def has_only_outcomes(evidence: Evidence) -> bool:
    """Whether there are enough features and outcomes to learn from, if not enough objectives.

    A design that breaks may have no objective, although its stress has been measured.
    """
    is_measured = ~np.isnan(evidence.outputs[:, 1:]).any(axis=1)
    return bool(evidence.niches.constraints) and _has_enough(evidence, int(is_measured.sum()))


def as_feasibility_problem(evidence: Evidence) -> Evidence:
    """The evidence with an objective that is 1 everywhere, and with no niche filled.

    EJIE is then the probability of feasibility.
    """
    outputs = evidence.outputs.copy()
    outputs[:, 0] = 1.0
    known = {**evidence.models.known, 0: lambda rows: np.ones(len(rows))}
    return replace(
        evidence,
        models=evidence.models.fresh(known, sign=1.0),
        outputs=outputs,
        niche=np.full_like(evidence.niche, -1),
        elite_index=np.full_like(evidence.elite_index, -1),
        target_niches=np.full_like(evidence.target_niches, -1),
        f_min=0.0,
    )


def initial(evidence: Evidence) -> Choice:
    """The next of them. Told points count, so a study rebuilt from its table does not repeat."""
    index = max(evidence.asked, evidence.handed_out)
    row = evidence.region.space_filling_point(index, evidence.seed, evidence.rng())
    if _meets_known_limits(evidence, row[None])[0]:
        return Choice(row)
    return Choice(farthest(evidence, partial(_meets_known_limits, evidence)))


def _meets_known_limits(evidence: Evidence, rows: Array) -> Mask:
    """An outcome that can be computed needs no trial to show that it breaks its limit."""
    joint = evidence.niches
    meets = np.ones(len(rows), dtype=bool)
    for j, function in evidence.models.known.items():
        if joint.names[j - 1] in joint.constraints:
            low, high = joint.limits[j - 1]
            values = function(rows)
            meets &= (low <= values) & (values <= high)
    return meets
