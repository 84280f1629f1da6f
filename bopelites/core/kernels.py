"""The two parts of a GP's covariance: a kernel for the function, and a noise for its readings.

Both are in units of the GP's variance, so the kernel gives correlations. Any object with the same
methods can take the place of either.
"""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from .arrays import Array
from .numerics import squared_distances

# Exact readings still get this much noise, so that their correlation matrix can be factorised. It
# has to be this small: at 1e-6 the posterior is too blurred to tell neighbouring candidates apart.
JITTER = 1e-10

# A correlation of exp(-200) is as good as zero. Smaller ones are raised to it, because arithmetic
# is slow on numbers that underflow.
MIN_LOG_CORRELATION = -200.0


class Kernel(Protocol):
    """How strongly a function's values at two points are correlated."""

    def __call__(self, A: Array, B: Array) -> Array:
        """A new matrix, with a row for each point of `A` and a column for each point of `B`."""

    def diagonal(self, A: Array) -> Array | float:
        """The kernel of each point with itself."""


class Noise(Protocol):
    """The errors in the readings."""

    def add_to(self, R: Array, X: Array) -> Array:
        """The kernel's matrix `R` of the points `X`, plus the covariance of their errors."""


@dataclass(frozen=True)
class RBF:
    r"""The paper's kernel, for very smooth functions: :math:`e^{-|a - b|^2 / 2\ell^2}`."""

    length_scale: float = 1.0

    def __post_init__(self) -> None:
        if not self.length_scale > 0:
            raise ValueError(f"length_scale must be positive, got {self.length_scale}")

    def __call__(self, A: Array, B: Array) -> Array:
        return rbf(squared_distances(A / self.length_scale, B / self.length_scale))

    def diagonal(self, A: Array) -> float:
        return 1.0


def rbf(r2: Array) -> Array:
    """The RBF kernel, from the squared distance between two points in length-scales."""
    exponent = -0.5 * r2
    if exponent.min(initial=0) < MIN_LOG_CORRELATION:
        np.maximum(exponent, MIN_LOG_CORRELATION, out=exponent)
    return np.exp(exponent, out=exponent)


@dataclass(frozen=True)
class WhiteNoise:
    """Independent errors. The `nugget` is their variance, as a share of the GP's variance."""

    nugget: float = JITTER

    def __post_init__(self) -> None:
        if not self.nugget >= 0:
            raise ValueError(f"nugget must not be negative, got {self.nugget}")

    def add_to(self, R: Array, X: Array) -> Array:
        return R + self.nugget * np.eye(len(X))
