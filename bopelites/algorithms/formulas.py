"""The core's formulas as users call them: with checks, and with features by name."""

import numpy as np
from numpy.typing import ArrayLike

from .. import core
from ..checks import floats, in_order, matrix, refuse_core
from ..core.acquisition import constrained_ei
from ..notation import Array
from ..spaces.niches import Niches


def expected_improvement(mean: ArrayLike, std: ArrayLike, incumbent: ArrayLike) -> Array:
    r"""How far a normal value is expected to exceed `incumbent` (eq. 5). Arguments broadcast.

    .. math:: \mathrm{EI} = s\,[z\,\Phi(z) + \phi(z)], \qquad z = (\bar f - f(\hat e)) / s
    """
    mean, std = _checked_normal(mean, std)
    incumbent = floats(incumbent, "incumbent")
    return core.expected_improvement(mean, std, incumbent)


def niche_probability(feature_mean: ArrayLike, feature_std: ArrayLike, niches: Niches) -> Array:
    r"""The probability that each of q points lies in each niche (eq. 6), shape (q, C).

    .. math:: P(x \in c) = \prod_j \left[ \Phi\Big(\frac{u_{cj} - \bar g_j}{s_j}\Big)
                                        - \Phi\Big(\frac{l_{cj} - \bar g_j}{s_j}\Big) \right]

    `feature_mean` and `feature_std` have shape (q, m), or (q,) for one feature.
    """
    refuse_core(niches, "niches", "Niches")
    feature_mean = in_order(feature_mean, niches.names, "feature_mean")
    feature_std = in_order(feature_std, niches.names, "feature_std")
    mean, std = _checked_normal(feature_mean, feature_std, prefix="feature_")
    n_features = len(niches.shape)
    mean = matrix(mean, n_features, "feature_mean")
    std = matrix(std, n_features, "feature_std")
    return core.niche_probability(mean, std, niches)


def niche_expected_improvement(
    mean: ArrayLike, std: ArrayLike, probability: ArrayLike, incumbents: ArrayLike
) -> Array:
    r"""Each niche's constrained EI (eq. 7), shape (q, C).

    It is the EI over the niche's elite, times the probability of landing there.

    .. math:: \mathrm{CEI}_c(x) = P(x \in c)\,\mathrm{EI}_c(x)

    `mean` and `std` have shape (q,), `probability` (q, C) and `incumbents` (C,).
    """
    mean, std = _checked_normal(mean, std)
    mean = mean.reshape(-1, 1)
    std = std.reshape(-1, 1)
    probability = floats(probability, "probability")
    incumbents = floats(incumbents, "incumbents")
    if incumbents.ndim != 1 or probability.shape != (len(mean), len(incumbents)):
        raise ValueError(
            f"for {len(mean)} means, probability must have shape ({len(mean)}, C) and incumbents "
            f"(C,), got {probability.shape} and {incumbents.shape}"
        )
    return constrained_ei(mean, std, probability, incumbents)


def ejie(mean: ArrayLike, std: ArrayLike, probability: ArrayLike, incumbents: ArrayLike) -> Array:
    r"""The expected joint improvement of elites (eq. 8), shape (q,).

    .. math:: \mathrm{EJIE}(x) = \sum_c P(x \in c)\,\mathrm{EI}_c(x)

    The arguments are those of `niche_expected_improvement`.
    """
    return niche_expected_improvement(mean, std, probability, incumbents).sum(axis=1)


def _checked_normal(mean: ArrayLike, std: ArrayLike, prefix: str = "") -> tuple[Array, Array]:
    """`mean` and `std` as arrays of one shape. An error puts `prefix` before their names."""
    mean = floats(mean, prefix + "mean")
    std = floats(std, prefix + "std")
    if np.any(std < 0):
        raise ValueError(f"{prefix}std must not be negative, got {std.min()}")
    try:
        mean, std = np.broadcast_arrays(mean, std)
    except ValueError:
        raise ValueError(f"{prefix}mean has shape {mean.shape}, {prefix}std {std.shape}") from None
    return mean, std
