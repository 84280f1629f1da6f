"""Should I stop? If the last doubling of the evaluations gained little, the next seldom gains more.

The rule looks back at what was gained, and not forward at EJIE. EJIE sees one evaluation ahead, its
scale changes with the warp, and it is small whenever a model is wrongly sure of itself.
"""

from typing import NamedTuple

import numpy as np

from ..algorithms.evidence import Evidence
from ..checks import number
from ..notation import Array, Indices
from ..study.optimizer import Optimizer
from .fitted import require_study

TOLERANCE = 0.04
MIN_RECENT_RESULTS = 20  # fewer can pass without a gain by chance


class Verdict(NamedTuple):
    """Whether to stop, and why in a sentence."""

    converged: bool
    reason: str


def converged(opt: Optimizer, *, tolerance: float = TOLERANCE) -> bool:
    """Whether the search has stopped paying. It can be given to `optimize` as `callback`.

    Each niche's elite has climbed some way from the worst result in that niche. The search has
    converged if, on average over the filled niches, the later half of the run brought less than
    the share `tolerance` of that climb. A niche that was first filled in the later half counts in
    full. That half must hold at least 20 successful results, and none of the initial points.
    Results that the study started from, or had when it was `revised`, are not part of the run.

    This is a forecast from the past. It cannot know of a narrow peak or a niche that no result has
    hinted at, and it says that this algorithm has stalled, not that no other could do better. With
    noise it goes by the readings, so lucky ones count as gains and delay the stop.

    Examples
    --------
    >>> import bopelites as bop
    >>> opt = bop.optimize(lambda x: (x[1], x[0]), bop.Box([(0, 1), (0, 1)]), bop.Niches([0.5]),
    ...                    budget=500, seed=0, progress=False, callback=bop.diagnostics.converged)
    >>> len(opt.history)
    39
    """
    return verdict(opt, tolerance).converged


def verdict(opt: Optimizer, tolerance: float = TOLERANCE) -> Verdict:
    """What `converged` decides, with its reason."""
    require_study(opt)
    if not 0 < number(tolerance, "tolerance") < 1:
        raise ValueError(f"tolerance must be between 0 and 1, got {tolerance}")
    evidence = opt.evidence().screened()
    if not len(evidence.pending) and not evidence.region.n_open():
        return Verdict(True, "Every point of the space has been evaluated.")

    halfway = _halfway(evidence, opt.record.revised_at)
    recent_results = np.sum(evidence.niche[halfway:] >= 0)
    if recent_results < MIN_RECENT_RESULTS:
        reason = (
            f"There are too few results to tell. The later half of the run has {recent_results}, "
            f"and {MIN_RECENT_RESULTS} are needed."
        )
        return Verdict(False, reason)
    if halfway < evidence.n_initial:
        return Verdict(False, "It is too early to tell: over half of the run is initial points.")

    share = recent_share(evidence.outputs[:, 0], evidence.niche, halfway)
    reason = (
        f"In the average niche, the last {len(evidence.rows) - halfway} evaluations brought "
        f"{100 * share:.1f}% of the climb from the worst result to the best. A search counts as "
        f"converged below {100 * tolerance:g}%."
    )
    return Verdict(share < tolerance, reason)


def recent_share(objective: Array, niche: Indices, halfway: int) -> float:
    r"""The mean, over the filled niches, of the share of their climb that came after `halfway`.

    .. math:: \frac{\text{best now} - \text{best then}}{\text{best now} - \text{worst}}

    Each niche is measured on its own scale, so that none can drown out the others.
    """
    index = np.flatnonzero(niche >= 0)
    filled, group = np.unique(niche[index], return_inverse=True)
    values = objective[index]
    is_early = index < halfway

    best_now, best_then = np.full((2, len(filled)), -np.inf)
    worst = np.full(len(filled), np.inf)
    np.maximum.at(best_now, group, values)
    np.maximum.at(best_then, group[is_early], values[is_early])
    np.minimum.at(worst, group, values)

    is_new = np.isinf(best_then)
    has_improved = ~is_new & (best_now > best_then)
    shares = np.where(is_new, 1.0, 0.0)
    np.divide(best_now - best_then, best_now - worst, out=shares, where=has_improved)
    return float(shares.mean())


def _halfway(evidence: Evidence, revised_at: int) -> int:
    """Where the later half of the run begins. It starts at the first suggestion, or a revision."""
    suggested = np.flatnonzero(evidence.was_suggested)
    first_suggestion = int(suggested[0]) if len(suggested) else 0
    start = max(first_suggestion, revised_at)
    return (start + len(evidence.rows)) // 2
