r"""What is assumed about the errors in the readings: how large they are, and whether repeats share.

Five samples of one recipe have five errors. Five meter readings of one sample have mostly the same
error, which is the sample's own. Nobody tells a model which it has been given, so it learns the
correlation :math:`\rho` between the errors of two readings of one point. The mean of :math:`k` such
readings then has the variance

.. math:: \sigma_n^2 \, \Big(\rho + \frac{1 - \rho}{k}\Big)

which falls with every repeat if :math:`\rho = 0`, and not at all if :math:`\rho = 1`.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from ..core.kernels import JITTER, WhiteNoise
from ..core.numerics import squared_distances
from ..notation import Array, Indices, Mask

# Where noise is expected, its variance has a log-normal prior. It is measured against the variance
# of the values, not that of the kernel. If the trend explains most of the values, the kernel's
# variance is tiny, and a prior on a share of it would let the kernel follow the noise.
NOISE_PRIOR_MEDIAN = 0.15**2
NOISE_PRIOR_STD = 1.5
# It takes this many repeats before half of what they have in common may count as real.
PRIOR_REPEATS = 2
# Where no noise is expected, the nugget's prior charges this many nats for each factor of e.
NOISELESS_NUGGET_SLOPE = 0.3

NO_PAIRS = (np.empty(0, dtype=int), np.empty(0, dtype=int))  # `repeat_pairs` without any repeats


@dataclass(frozen=True)
class Noise:
    """A noise for the core's GP, of which the repeats of a point may share a part."""

    nugget: float = JITTER  # the errors' variance as a share of the GP's, with the jitter
    repeat_correlation: float = 0.0  # ρ
    is_error: bool = True  # if False, the nugget stands for real detail that the kernel has missed

    @property
    def shared(self) -> float:
        """The part of the nugget that a reading shares with its repeats."""
        return self.nugget * self.repeat_correlation

    @property
    def independent(self) -> float:
        """The rest of the nugget."""
        return self.nugget * (1 - self.repeat_correlation)

    @property
    def beyond_jitter(self) -> float:
        """The nugget without the part that is there only for the arithmetic."""
        return max(self.nugget - JITTER, 0.0)

    def add_to(self, R: Array, X: Array) -> Array:
        """The kernel's matrix `R` of the points `X`, plus their errors. `R` is overwritten."""
        return WhiteNoise(self.independent).add_to(self.add_shared(R, X, X), X)

    def add_shared(self, R: Array, A: Array, B: Array) -> Array:
        """The same for different readings, at the points `A` and at the points `B`."""
        if self.shared:
            R[squared_distances(A, B) == 0] += self.shared
        return R

    def without_shared(self, part: float) -> Self:
        """The noise that is left once `part` has been taken from what repeats share."""
        nugget = self.nugget - part
        return replace(self, nugget=nugget, repeat_correlation=(self.shared - part) / nugget)


class Penalty(NamedTuple):
    """A negative log prior, and its derivatives."""

    loss: float
    by_log_nugget: float
    by_log_variance: float = 0.0


def noisy_prior(log_nugget: float, log_variance: float) -> Penalty:
    """The prior for noisy values of variance 1. The noise is the nugget times the variance."""
    z_score = (log_nugget + log_variance - np.log(NOISE_PRIOR_MEDIAN)) / NOISE_PRIOR_STD
    slope = z_score / NOISE_PRIOR_STD
    return Penalty(z_score**2 / 2, by_log_nugget=slope, by_log_variance=slope)


def noiseless_prior(log_nugget: float, log_variance: float) -> Penalty:
    """The prior for exact values, which get a nugget only if they insist on one."""
    return Penalty(NOISELESS_NUGGET_SLOPE * log_nugget, NOISELESS_NUGGET_SLOPE)


def point_numbers(X: Array) -> Indices:
    """A number for each row of `X`, which the repeats of one point have in common."""
    _, numbers = np.unique(X, axis=0, return_inverse=True)
    return numbers.ravel()


def is_repeat(X: Array) -> Mask:
    """Which rows of `X` are the same as an earlier one."""
    _, first_readings = np.unique(X, axis=0, return_index=True)
    repeats = np.ones(len(X), dtype=bool)
    repeats[first_readings] = False
    return repeats


def repeat_pairs(X: Array) -> tuple[Indices, Indices]:
    """The positions, in a matrix over the rows of `X`, that pair a reading with a repeat of it."""
    point = point_numbers(X)
    same_point = point[:, None] == point
    np.fill_diagonal(same_point, False)
    first, second = same_point.nonzero()
    return first, second
