"""The paper's acquisition function: the expected joint improvement of elites (EJIE)."""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np

from .arrays import Array, Indices, as_rows
from .gp import GP
from .improvement import expected_improvement, z_score
from .niches import Niches
from .numerics import normal_cdf


class Models(NamedTuple):
    """All that an acquisition function goes by: a GP for each output, and the values to beat."""

    objective: GP
    features: list[GP]
    niches: Niches
    incumbents: Array  # shape (C,)

    def predict_features(self, x: Array) -> tuple[Array, Array]:
        """The features' posterior means and standard deviations at `x`, each of shape (q, m)."""
        means, stds = zip(*(gp.predict(x) for gp in self.features))
        return np.column_stack(means), np.column_stack(stds)


# From the models and q candidates, a score for each candidate. The highest is evaluated next.
Acquisition: TypeAlias = Callable[[Models, Array], Array]


def ejie(models: Models, x: Array) -> Array:
    r"""The expected joint improvement of elites (eq. 8) at the points `x`, shape (q,).

    .. math:: \mathrm{EJIE}(x) = \sum_c P(x \in c)\,\mathrm{EI}_c(x)
    """
    mean, std = models.objective.predict(x)
    probability = niche_probability(*models.predict_features(x), models.niches)
    terms = constrained_ei(mean[:, None], std[:, None], probability, models.incumbents)
    return terms.sum(axis=1)


def value_for_niche(models: Models, x: Array, niche: int) -> Array:
    """One niche's term of that sum, which is what the baselines maximise."""
    mean, std = models.objective.predict(x)
    probability = probability_in(*models.predict_features(x), models.niches, np.array([niche]))
    return constrained_ei(mean, std, probability, models.incumbents[niche])


def constrained_ei(mean: Array, std: Array, probability: Array, incumbent: Array) -> Array:
    """Eq. 7: the probability of landing in a niche, times the EI over that niche's elite."""
    return probability * expected_improvement(mean, std, incumbent)


def niche_probability(feature_mean: Array, feature_std: Array, niches: Niches) -> Array:
    r"""The probability that each of q points lies in each niche (eq. 6), shape (q, C).

    .. math:: P(x \in c) = \prod_j \left[ \Phi\Big(\frac{u_{cj} - \bar g_j}{s_j}\Big)
                                        - \Phi\Big(\frac{l_{cj} - \bar g_j}{s_j}\Big) \right]

    `feature_mean` and `feature_std` have shape (q, m), or (q,) for one feature.
    """
    mean = as_rows(feature_mean, "feature_mean", width=len(niches.shape))
    std = as_rows(feature_std, "feature_std", width=len(niches.shape))
    cells = niches.cells(np.arange(len(niches)))
    probability = np.ones((len(mean), len(niches)))
    for j, edges in enumerate(niches.edges):
        by_interval = interval_probability(edges[:-1], edges[1:], mean[:, [j]], std[:, [j]])
        probability *= by_interval.take(cells[j], axis=1)
    return probability


def probability_in(mean: Array, std: Array, niches: Niches, niche: Indices) -> Array:
    """The entry of `niche_probability` for one given niche at each point, shape (q,)."""
    probability = np.ones(len(mean))
    for j, (low, high) in enumerate(niches.intervals(niche)):
        probability *= interval_probability(low, high, mean[:, j], std[:, j])
    return probability


def interval_probability(low: Array, high: Array, mean: Array, std: Array) -> Array:
    """The probability that a normal value is at least `low` and below `high`."""
    z_low = z_score(low - mean, std)
    z_high = z_score(high - mean, std)
    # Far above the mean, both cumulative probabilities would round to 1. An interval that lies
    # mostly above the mean is therefore mirrored into the lower tail, where they keep their digits.
    upper = np.minimum(z_high, -z_low)
    lower = np.minimum(z_low, -z_high)
    return normal_cdf(upper) - normal_cdf(lower)
