"""Should I stop? If the last doubling of the evaluations gained little, the next seldom gains more.

The rule looks back at what was gained, and not forward at EJIE. EJIE sees one evaluation ahead, its
scale changes with the warp, and it is small whenever a model is wrongly sure of itself.
"""

from typing import NamedTuple

import numpy as np

from ..algorithms.evidence import Evidence
from ..checks import number
from ..maths.penalties import penalties
from ..study.optimizer import Optimizer
from .fitted import require_study

TOLERANCE = 0.005
MIN_EVALUATIONS = 40  # before this, half of a run can pass without a gain by chance


class Verdict(NamedTuple):
    """Whether to stop, and why in a sentence."""

    converged: bool
    reason: str


def converged(opt: Optimizer, *, tolerance: float = TOLERANCE) -> bool:
    """Whether the search has stopped paying."""
    return verdict(opt, tolerance).converged


def verdict(opt: Optimizer, tolerance: float = TOLERANCE) -> Verdict:
    """What `converged` decides, with its reason."""
    require_study(opt)
    if not 0 < number(tolerance, "tolerance") < 1:
        raise ValueError(f"tolerance must be between 0 and 1, got {tolerance}")
    evidence = opt.evidence()
    count = len(evidence.rows)
    if count < MIN_EVALUATIONS:
        return Verdict(False, f"There are too few results to tell: {count} of {MIN_EVALUATIONS}.")
    share = recent_share(evidence)
    return Verdict(share < tolerance, f"The later half of the run brought {share:.1%} of the gain.")


def recent_share(evidence: Evidence) -> float:
    index = np.flatnonzero((evidence.niche >= 0) & ~penalties(evidence.outputs)[:, 0])
    margin = evidence.outputs[index, 0] - evidence.outputs[index, 0].min()
    best = np.zeros((2, len(evidence.niches)))
    np.maximum.at(best, ((index >= len(index) // 2) * 1, evidence.niche[index]), margin)
    return float(1 - best[0].sum() / best.max(axis=0).sum())
