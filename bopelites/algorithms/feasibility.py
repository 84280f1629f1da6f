r"""The probability of feasibility, which is the niche probability (eq. 6) over again.

A constraint keeps an outcome :math:`h_k` between :math:`l_k` and :math:`u_k`, as a niche keeps a
feature between its boundaries. Each outcome has a GP of its own, so

.. math:: P(\text{feasible}) = \prod_k \left[ \Phi\Big(\frac{u_k - \bar h_k}{s_k}\Big)
                                           - \Phi\Big(\frac{l_k - \bar h_k}{s_k}\Big) \right]

EJIE needs no code for this. `Niches.joint` gives each outcome an axis with a single cell, and eq. 6
over that grid is the probability of being feasible and in the niche. This file has only the
logarithm, for searches that must find their way in from where the probability rounds to 0.
"""

import numpy as np
from scipy.special import log_ndtr

from ..notation import Array
from ..spaces.niches import Niches

# A known outcome has no uncertainty, and so no slope. It is given this share of its spread.
LEAST_STD = 1e-6
SMALLEST_SHARE = 1e-300  # keeps the logarithm finite for a window of no width


def log_feasibility(mean: Array, std: Array, joint: Niches, spread: Array) -> Array:
    """The logarithm of that probability at q points, from posteriors of shape (q, m + k).

    `spread` has the typical size of each axis's variation.
    """
    total = np.zeros(len(mean))
    for j, (low, high) in enumerate(joint.limits):
        if joint.names[j] not in joint.constraints:
            continue
        scale = np.maximum(std[:, j], LEAST_STD * (spread[j] or 1.0))
        z_low = (low - mean[:, j]) / scale
        z_high = (high - mean[:, j]) / scale
        # As in `interval_probability`, the lower tail is the one that keeps its digits.
        upper = log_ndtr(np.minimum(z_high, -z_low))
        lower = log_ndtr(np.minimum(z_low, -z_high))
        total += upper + np.log(np.maximum(-np.expm1(lower - upper), SMALLEST_SHARE))
    return total
