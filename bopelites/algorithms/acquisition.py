"""What an evaluation is expected to be worth. Equation numbers are Kent & Branke's (2020)."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import erfcx, ndtr

from ..checks import floats, in_order, matrix
from ..notation import Array
from ..spaces.niches import Niches

MAX_Z_SCORE = 40.0  # this many standard deviations out, the normal density is zero in float64


def expected_improvement(mean: ArrayLike, std: ArrayLike, incumbent: ArrayLike) -> Array:
    r"""How far a normal value is expected to exceed `incumbent` (eq. 5). Arguments broadcast.

    .. math:: \mathrm{EI} = s\,[z\,\Phi(z) + \phi(z)], \qquad z = (\bar f - f(\hat e)) / s
    """
    mean, std = _checked_normal(mean, std)
    incumbent = floats(incumbent, "incumbent")
    return improvement(mean - incumbent, std)


def niche_probability(feature_mean: ArrayLike, feature_std: ArrayLike, niches: Niches) -> Array:
    r"""The probability that each of q points lies in each niche (eq. 6), shape (q, C).

    .. math:: P(x \in c) = \prod_j \left[ \Phi\Big(\frac{u_{cj} - \bar g_j}{s_j}\Big)
                                        - \Phi\Big(\frac{l_{cj} - \bar g_j}{s_j}\Big) \right]

    `feature_mean` and `feature_std` have shape (q, m), or (q,) for one feature.
    """
    feature_mean = in_order(feature_mean, niches.names, "feature_mean")
    feature_std = in_order(feature_std, niches.names, "feature_std")
    mean, std = _checked_normal(feature_mean, feature_std, prefix="feature_")
    n_features = len(niches.shape)
    mean = matrix(mean, n_features, "feature_mean")
    std = matrix(std, n_features, "feature_mean")

    joint = np.ones((len(mean), 1))
    for j, edges in enumerate(niches.edges):
        marginal = interval_probability(edges[:-1], edges[1:], mean[:, [j]], std[:, [j]])
        # Combine every cell so far with every cell of this feature, which changes fastest.
        cells_so_far = joint.shape[1]
        joint = np.repeat(joint, marginal.shape[1], axis=1)
        joint *= np.tile(marginal, cells_so_far)
    return joint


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
    return probability * improvement(mean - incumbents, std)


def ejie(mean: ArrayLike, std: ArrayLike, probability: ArrayLike, incumbents: ArrayLike) -> Array:
    r"""The expected joint improvement of elites (eq. 8), shape (q,).

    .. math:: \mathrm{EJIE}(x) = \sum_c P(x \in c)\,\mathrm{EI}_c(x)

    The arguments are those of `niche_expected_improvement`.
    """
    return niche_expected_improvement(mean, std, probability, incumbents).sum(axis=1)


# The arithmetic behind those formulas. A search calls it directly, without the checks.


def improvement(gap: Array, std: Array) -> Array:
    r"""The expected improvement, where `gap` is the mean minus the incumbent.

    It is the gain that would be certain at :math:`s = 0`, plus what the uncertainty adds:

    .. math:: \mathrm{EI} = \max(\text{gap}, 0) + s\,[\phi(z) - |z|\,\Phi(-|z|)]

    Far into the tail, the two terms in the brackets are tiny and nearly equal. Their common factor
    :math:`e^{-z^2/2}` is taken out before they are subtracted, so that no digits are lost.
    """
    z = np.abs(z_score(gap, std))
    density_term = 1 / np.sqrt(2 * np.pi)
    tail_term = z / 2 * erfcx(z / np.sqrt(2))
    bracket = np.exp(-z * z / 2) * (density_term - tail_term)
    return np.maximum(gap, 0) + std * bracket


def interval_probability(low: Array, high: Array, mean: Array, std: Array) -> Array:
    """The probability that a normal value is at least `low` and below `high`."""
    z_low = z_score(low - mean, std)
    z_high = z_score(high - mean, std)
    # Far above the mean, both cumulative probabilities would round to 1. An interval that lies
    # mostly above the mean is therefore mirrored into the lower tail, where they keep their digits.
    upper = np.minimum(z_high, -z_low)
    lower = np.minimum(z_low, -z_high)
    return ndtr(upper) - ndtr(lower)


def z_score(gap: Array, std: Array) -> Array:
    """Return `gap` / `std`, kept finite even where `std` is 0.

    0 / 0 counts as far below zero. A value that is certain to lie on a boundary then belongs to
    the niche above, since a niche holds its lower boundary.
    """
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        z = gap / std
        z = np.fmax(z, -MAX_Z_SCORE)  # unlike `maximum`, `fmax` replaces NaN
        return np.minimum(z, MAX_Z_SCORE)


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
