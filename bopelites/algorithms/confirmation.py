r"""How sure one noisy reading can make us that a point is in a niche.

Today a point is in a niche with probability :math:`p`. After one more reading the model will say
:math:`p'`, which is random until that reading is in. If the point truly is in the niche, we can
expect :math:`p'` to be

.. math:: q = \mathbb E[p' \mid \text{in the niche}] = \mathbb E[p'^2] / p

This *confirmation probability* lies between :math:`p`, for a reading that says nothing, and 1, for
an exact one.
"""

import numpy as np
from numpy.polynomial.legendre import leggauss
from scipy.special import erf, ndtr

from ..core.improvement import z_score
from ..notation import Array, Indices
from ..spaces.niches import Niches

N_NODES = 3  # of the quadrature, which then gives q to within about 0.01
MAX_DIFFERENCE = 2.8  # in standard deviations: the nodes are not spent on anything rarer
MIN_CONFIRMATION = 1e-9  # it is divided by

_NODES, _WEIGHTS = leggauss(N_NODES)
_NODES = (_NODES[:, None] + 1) / 2  # from 0 to 1


def confirmation_probability(
    feature_mean: Array, feature_std: Array, noise_std: Array, niches: Niches, niche: Indices
) -> Array:
    """Return :math:`q` for one given niche at each point. `noise_std` has shape (m,).

    The features are independent, so it is a product over them. One that is known, or that is read
    without noise, confirms in full.
    """
    confirmation = np.ones(len(niche))
    for j, (lower, upper) in enumerate(niches.intervals(niche)):
        if noise_std[j] == 0:
            continue
        mean = feature_mean[:, j]
        std = feature_std[:, j]
        low = z_score(lower - mean, std)
        high = z_score(upper - mean, std)
        unexplained = noise_std[j] ** 2 / (std**2 + noise_std[j] ** 2)
        confirmation *= _second_draw_inside(low, high, unexplained)
    return np.clip(confirmation, MIN_CONFIRMATION, 1)


def _second_draw_inside(low: Array, high: Array, unexplained: Array) -> Array:
    r"""Return :math:`\mathbb E[p'^2] / p` for a standard normal value and an interval.

    :math:`p'^2` is the probability that two draws from the later posterior are both inside. Seen
    from today, they are standard normals whose correlation is the share of the variance that the
    reading explains. Write them as :math:`aS \pm bD`, with independent standard normal :math:`S`
    and :math:`D`. Both are inside if :math:`aS` is inside by a margin of :math:`b|D|`, so one
    integral over :math:`|D|` is left.
    """
    # As in `interval_probability`, the lower tail is the one that keeps its digits.
    low, high = np.minimum(low, -high), np.minimum(high, -low)
    a = np.sqrt(1 - unexplained / 2)
    b = np.sqrt(unexplained / 2)

    largest = z_score((high - low) / 2, b)  # beyond this difference, the interval has no room
    difference = _NODES * np.clip(largest, 0, MAX_DIFFERENCE)
    weights = _WEIGHTS[:, None] * np.exp(-(difference**2) / 2)
    weights *= erf(largest / np.sqrt(2)) / weights.sum(axis=0)

    margin = b * difference
    inside_by_margin = ndtr((high - margin) / a) - ndtr((low + margin) / a)
    both_inside = (weights * inside_by_margin).sum(axis=0)
    inside = ndtr(high) - ndtr(low)
    return np.divide(both_inside, inside, out=np.zeros(len(inside)), where=inside > 0)
