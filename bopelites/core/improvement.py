"""Expected improvement: what an evaluation is worth to an ordinary Bayesian optimiser."""

import numpy as np

from .arrays import Array
from .numerics import erfcx

MAX_Z_SCORE = 40.0  # this many standard deviations out, the normal density is zero in float64


def expected_improvement(mean: Array, std: Array, incumbent: Array) -> Array:
    r"""How far a normal value is expected to exceed `incumbent` (eq. 5). Arguments broadcast.

    .. math:: \mathrm{EI} = s\,[z\,\Phi(z) + \phi(z)], \qquad z = (\bar f - f(\hat e)) / s

    It is computed as the gain that would be certain at :math:`s = 0`, plus what the uncertainty
    adds, which is :math:`s\,[\phi(z) - |z|\,\Phi(-|z|)]`. Far into the tail, the two terms in the
    brackets are tiny and nearly equal. Their common factor :math:`e^{-z^2/2}` is taken out before
    they are subtracted, so that no digits are lost.
    """
    gap = np.subtract(mean, incumbent)
    z = np.abs(z_score(gap, std))
    density_term = 1 / np.sqrt(2 * np.pi)
    tail_term = z / 2 * erfcx(z / np.sqrt(2))
    bracket = np.exp(-z * z / 2) * (density_term - tail_term)
    return np.maximum(gap, 0) + np.multiply(std, bracket)


def z_score(gap: Array, std: Array) -> Array:
    """Return `gap` / `std`, kept finite even where `std` is 0.

    0 / 0 counts as far below zero. A value that is certain to lie on a boundary then belongs to
    the niche above, since a niche holds its lower boundary.
    """
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        z = gap / std
        z = np.fmax(z, -MAX_Z_SCORE)  # unlike `maximum`, `fmax` replaces NaN
        return np.minimum(z, MAX_Z_SCORE)
