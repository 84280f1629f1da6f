"""What an evaluation is expected to be worth. Equation numbers are Kent & Branke's (2020)."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import erfcx, ndtr

from ..checks import floats, in_order, matrix
from ..notation import Array
from .niches import Niches

TAIL = 40.0  # this many standard deviations out, the normal density is zero in float64


def standardised(gap: Array, std: Array) -> Array:
    """`gap` / `std`, where a zero gap at zero `std` is negative: a niche holds its lower edge."""
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        return np.minimum(np.fmax(gap / std, -TAIL), TAIL)


def improvement(gap: Array, std: Array) -> Array:
    """EI as the certain part plus a tail term, with the density factored out to keep its digits."""
    z = np.abs(standardised(gap, std))
    tail = np.exp(-z * z / 2) * (1 / np.sqrt(2 * np.pi) - z / 2 * erfcx(z / np.sqrt(2)))
    return np.maximum(gap, 0) + std * tail


def between(low: Array, high: Array, mean: Array, std: Array) -> Array:
    """P(low ≤ value < high), from the nearer tail: the other way would be 1 minus 1."""
    a, b = standardised(low - mean, std), standardised(high - mean, std)
    return ndtr(np.minimum(b, -a)) - ndtr(np.minimum(a, -b))


def _normal(mean: ArrayLike, std: ArrayLike, prefix: str = "") -> tuple[Array, Array]:
    mean, std = floats(mean, prefix + "mean"), floats(std, prefix + "std")
    if np.any(std < 0):
        raise ValueError(f"{prefix}std must not be negative, got {std.min()}")
    try:
        mean, std = np.broadcast_arrays(mean, std)
    except ValueError:
        raise ValueError(f"{prefix}mean has shape {mean.shape}, {prefix}std {std.shape}") from None
    return mean, std


def expected_improvement(mean: ArrayLike, std: ArrayLike, incumbent: ArrayLike) -> Array:
    r"""How far a normal value is expected to exceed `incumbent` (eq. 5). Arguments broadcast.

    .. math:: \mathrm{EI} = s\,[z\,\Phi(z) + \phi(z)], \qquad z = (\bar f - f(\hat e)) / s
    """
    mean, std = _normal(mean, std)
    return improvement(mean - floats(incumbent, "incumbent"), std)


def niche_probability(feature_mean: ArrayLike, feature_std: ArrayLike, niches: Niches) -> Array:
    r"""The probability that each of q points lies in each niche (eq. 6), shape (q, C).

    .. math:: P(x \in c) = \prod_j \left[ \Phi\Big(\frac{u_{cj} - \bar g_j}{s_j}\Big)
                                        - \Phi\Big(\frac{l_{cj} - \bar g_j}{s_j}\Big) \right]

    `feature_mean` and `feature_std` have shape (q, m), or (q,) for one feature.
    """
    feature_mean = in_order(feature_mean, niches.names, "feature_mean")
    feature_std = in_order(feature_std, niches.names, "feature_std")
    normal = _normal(feature_mean, feature_std, "feature_")
    mean, std = (matrix(part, len(niches.shape), "feature_mean") for part in normal)
    joint = np.ones((len(mean), 1))
    for j, edges in enumerate(niches.edges):
        along = between(edges[:-1], edges[1:], mean[:, [j]], std[:, [j]])
        joint = np.repeat(joint, along.shape[1], axis=1) * np.tile(along, joint.shape[1])
    return joint


def niche_expected_improvement(
    mean: ArrayLike, std: ArrayLike, probability: ArrayLike, incumbents: ArrayLike
) -> Array:
    r"""Each niche's constrained EI (eq. 7), shape (q, C).

    It is the EI over the niche's elite, times the chance of landing there.

    .. math:: \mathrm{CEI}_c(x) = P(x \in c)\,\mathrm{EI}_c(x)

    `mean` and `std` have shape (q,), `probability` (q, C) and `incumbents` (C,).
    """
    mean, std = (part.reshape(-1, 1) for part in _normal(mean, std))
    probability, incumbents = floats(probability, "probability"), floats(incumbents, "incumbents")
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
