"""The initial points, which fill the space before there is anything to learn from."""

from functools import partial

import numpy as np

from ..notation import Array, Mask
from .evidence import Choice, Evidence
from .search import farthest


def ready(evidence: Evidence) -> bool:
    """Whether the initial points are all handed out, and enough are back to learn from."""
    all_handed_out = evidence.handed_out >= evidence.n_initial
    half_are_back = 2 * len(evidence.rows) >= evidence.n_initial
    successes_needed = 2 if evidence.n_initial > 1 else 1
    return all_handed_out and half_are_back and evidence.successes >= successes_needed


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
