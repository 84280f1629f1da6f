"""The default model's kernel: the RBF or the Matérn 5/2, with a linear trend.

Each function in `KERNELS` takes `r2`, the squared distance :math:`r^2` between two points, measured
in length-scales, and returns their correlation :math:`k`. Those in `SLOPES` return the derivative
:math:`-2\\,dk/d(r^2)`, which is needed to fit the length-scales.
"""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import blas

from ..core.kernels import rbf
from ..core.numerics import squared_distances
from ..notation import Array

SAME_POINT = 1e-10  # a squared distance below this, in length-scales, is rounding error


@dataclass(frozen=True, eq=False)
class Kernel:
    """A kernel for the core's GP. `name` is one of `KERNELS`."""

    name: str
    length_scale: Array | float  # one for each input, or one for all
    trend: float = 0.0  # the weight of the linear part
    # Microscale variation is real, but too fine for neighbouring points to share any of it. This is
    # its weight in the kernel, where it joins each point to itself alone.
    microscale: float = 0.0
    origin: Array | float = 0.0  # the trend turns about it, and distances near it keep their digits

    def __call__(self, A: Array, B: Array) -> Array:
        A = self.scaled(A)
        B = self.scaled(B)
        return self.of_scaled(A, B, squared_distances(A, B))

    def diagonal(self, A: Array) -> Array | float:
        """The kernel of each point with itself."""
        return self.diagonal_of_scaled(self.scaled(A))

    def scaled(self, X: Array) -> Array:
        """Points measured from the origin, in length-scales."""
        return (X - self.origin) / self.length_scale

    def of_scaled(self, A: Array, B: Array, r2: Array) -> Array:
        """The kernel between scaled points, whose squared distances are `r2`."""
        k = KERNELS[self.name](r2)
        if self.microscale:
            k[r2 < SAME_POINT] += self.microscale
        if self.trend:
            return add_trend(k, A, B, self.trend)
        return k

    def diagonal_of_scaled(self, Z: Array) -> Array | float:
        """`diagonal`, for points that are scaled already."""
        if self.trend:
            # The kernel gives 1, the trend's level another 1, and its slopes the rest.
            return 2 + self.microscale + self.trend * squared_row_norms(Z)
        return 1 + self.microscale


def matern52(r2: Array) -> Array:
    r"""For rougher functions: :math:`k = (1 + s + s^2/3)\,e^{-s}`, with :math:`s = \sqrt5\,r`."""
    # A search spends more time here than anywhere else, so the arrays are updated in place.
    minus_s = np.sqrt(r2)
    minus_s *= -np.sqrt(5)
    k = r2 * (5 / 3)
    k -= minus_s
    k += 1
    k *= np.exp(minus_s, out=minus_s)
    return k


def matern52_slope(r2: Array) -> Array:
    r"""The slope of `matern52`: :math:`-2\,dk/d(r^2) = \tfrac53 (1 + s)\,e^{-s}`."""
    s = np.sqrt(5 * r2)
    return 5 / 3 * (1 + s) * np.exp(-s)


KERNELS = {"rbf": rbf, "matern52": matern52}
SLOPES = {"rbf": rbf, "matern52": matern52_slope}  # the RBF kernel is its own slope


def add_trend(k: Array, A: Array, B: Array, weight: float) -> Array:
    r"""Add the covariance of a linear function with an unknown level and unknown slopes.

    .. math:: k(a, b) + 1 + \text{weight} \cdot a^T b

    `k` has a row for each point of `A` and a column for each point of `B`. It is overwritten.
    """
    k += 1
    if not k.size:
        return k
    # BLAS multiplies and adds in one pass. It works in column-major order, hence the transposes.
    return blas.dgemm(weight, B.T, A.T, 1.0, k.T, trans_a=True, overwrite_c=True).T


def augment(B: Array) -> Array:
    r"""Prepare points for `quick_squared_distances`, each as :math:`(-2b,\ |b|^2,\ 1)`."""
    squared_norms = (B * B).sum(axis=1)
    return np.vstack([-2 * B.T, squared_norms, np.ones(len(B))])


def quick_squared_distances(A: Array, augmented_B: Array) -> Array:
    r"""The squared distance from each point of `A` to each point of `B`, given ``augment(B)``.

    .. math:: |a - b|^2 = -2 a \cdot b + |b|^2 + |a|^2

    With each point of `A` as a row :math:`(a,\ 1,\ |a|^2)`, one matrix product gives all pairs.
    """
    augmented_A = np.ones((len(A), len(augmented_B)))
    augmented_A[:, :-2] = A
    augmented_A[:, -1] = squared_row_norms(A)
    r2 = augmented_A @ augmented_B
    return np.abs(r2, out=r2)  # rounding can leave a tiny negative number


def squared_row_norms(A: Array) -> Array:
    """The sum of squares along each row, without a temporary array of the size of `A`."""
    return np.einsum("ij,ij->i", A, A)


def column_dots(A: Array, B: Array) -> Array:
    """The dot product of each column of `A` with the same column of `B`."""
    return np.einsum("ij,ij->j", A, B)
