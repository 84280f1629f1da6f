"""Should I stop? Only if the later half of the run gained little, and little more is expected.

Neither test will do alone. The models expect nothing whenever they are wrongly sure of themselves.
And where an output is rough, a search can gain nothing for a long time and then be lucky again.
"""

from typing import NamedTuple

import numpy as np

from ..algorithms.evidence import Evidence
from ..checks import number
from ..core.archive import raised
from ..notation import Array, Indices
from ..study.nearest_miss import nearest_miss
from ..study.optimizer import Optimizer
from ..study.process import one_thread
from .fitted import require_study
from .gains import against, prospects, rule_without_fantasies

TOLERANCE = 0.05
MIN_RECENT_RESULTS = 20  # fewer can pass without a gain by chance
# The forecast repeats the gain of the best next point for a whole run, although gains diminish. It
# may therefore be this many times the tolerance.
FORECAST_ALLOWANCE = 2


class Verdict(NamedTuple):
    """Whether to stop, and why in a sentence."""

    converged: bool
    reason: str


def converged(opt: Optimizer, *, tolerance: float = TOLERANCE) -> bool:
    """Whether the search has stopped paying. It can be given to `optimize` as `callback`.

    The rule asks how much of the progress was made in the later half of the run. Results that the
    study started from, or had when it was `revised`, are not part of the run. A niche's *climb* is
    the distance from its worst result to its elite. The search has converged if all of these hold:

    - The later half has at least 20 successful results, and none of the initial points.
    - The share of the climb that came in the later half, averaged over the filled niches, is less
      than `tolerance`. A niche that was first filled in that half has a share of 1.
    - If the search uses models, they expect little more. The share that they expect the best next
      point to bring, averaged over the filled niches and multiplied by the number of evaluations so
      far, is less than twice `tolerance`.

    Suppose that a niche's worst result is 2, and that its elite was 9.8 halfway and is 10 now. Its
    share is 0.2 / 8, or 2.5%. If the only other niche has not improved, the average is 1.25%, which
    is under the default 5%. After 100 evaluations, the best next point must also be expected to
    bring less than 0.1%.

    A search has also converged once every point of a finite space has been evaluated.

    The rule cannot know of a narrow peak or a niche that no result has hinted at. It says that this
    algorithm has stalled, not that no other could do better. If the worst results are very bad, a
    small share of the climb may still matter to you, so lower the `tolerance`. With noise the rule
    goes by the readings, and a lucky reading delays the stop.

    Examples
    --------
    >>> import bopelites as bop
    >>> space = bop.Box([(0, 1), (0, 1)])
    >>> niches = bop.Niches([0.5])
    >>> opt = bop.optimize(
    ...     lambda x: (x[1], x[0]), space, niches,
    ...     budget=500, seed=0, progress=False, callback=bop.diagnostics.converged,
    ... )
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

    miss = nearest_miss(opt.record)
    if miss or (evidence.niches.constraints and not evidence.competes.any()):
        return Verdict(False, f"So far, {miss or 'no result is feasible'}.")

    halfway = _halfway(evidence, opt.record.revised_at)
    recent_results = np.sum(evidence.eligible[halfway:])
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
    has_searched_models = len(evidence.warm_starts) > 0
    if share >= tolerance or not has_searched_models:
        return Verdict(share < tolerance, reason)
    if forecast_share(opt, evidence) >= FORECAST_ALLOWANCE * tolerance:
        return Verdict(False, f"{reason} But the models expect more from the next evaluations.")
    return Verdict(True, f"{reason} The models expect little more.")


def recent_share(objective: Array, niche: Indices, halfway: int) -> float:
    r"""The mean, over the filled niches, of the share of their climb that came after `halfway`.

    .. math:: \frac{\text{best now} - \text{best then}}{\text{best now} - \text{worst}}

    Each niche is measured on its own scale, so that none can drown out the others.
    """
    count = niche.max() + 1
    best_now = _best(objective, niche, count)
    best_then = _best(objective[:halfway], niche[:halfway], count)
    worst = -_best(-objective, niche, count)

    is_filled = np.isfinite(best_now)
    was_filled = np.isfinite(best_then)
    shares = np.where(was_filled, 0.0, 1.0)
    improved = was_filled & (best_now > best_then)
    shares[improved] = (best_now[improved] - best_then[improved]) / (best_now - worst)[improved]
    return float(shares[is_filled].mean())


def forecast_share(opt: Optimizer, evidence: Evidence) -> float:
    """The share that the best next point is expected to bring, times the evaluations so far.

    The candidates are the last search's finds, so no new search is needed. Empty niches are left
    out. One that is just out of reach keeps some probability however often it has been missed.
    """
    objective = evidence.outputs[:, 0]
    best = _best(objective, evidence.niche, len(evidence.niches))
    worst = -_best(-objective, evidence.niche, len(evidence.niches))
    is_filled = np.isfinite(best)
    incumbents = np.where(is_filled, best, evidence.empty_niche_value)
    climbs = np.where(is_filled, best - worst, np.inf)  # so that an empty niche's share is 0

    rows = evidence.warm_starts
    with one_thread():
        step = rule_without_fantasies(opt).step(evidence)
        pairs, improvement = prospects(step, against(incumbents), rows)
    # As in `recent_share`, a gain is a share of the whole climb, which then includes that gain.
    new_climbs = climbs[pairs.niche] + improvement
    shares = np.divide(
        improvement, new_climbs, out=np.zeros(len(improvement)), where=new_climbs > 0
    )
    per_point = pairs._replace(value=pairs.value * shares).sums(len(rows))
    return float(len(objective) * per_point.max() / is_filled.sum())


def _best(values: Array, niche: Indices, count: int) -> Array:
    """The highest value in each of `count` niches, or minus infinity if it has none."""
    competes = niche >= 0
    return raised(np.full(count, -np.inf), niche[competes], values[competes])


def _halfway(evidence: Evidence, revised_at: int) -> int:
    """Where the later half of the run begins. It starts at the first suggestion, or a revision."""
    suggested = np.flatnonzero(evidence.was_suggested)
    first_suggestion = int(suggested[0]) if len(suggested) else 0
    start = max(first_suggestion, revised_at)
    return (start + len(evidence.rows)) // 2
