"""Kernels: how strongly a function's values at two points are correlated.

Each kernel takes `r2`, the squared distance :math:`r^2` between the points, measured in
length-scales. The functions in `KERNELS` return the correlation :math:`k`. Those in `SLOPES` return
the derivative :math:`-2\\,dk/d(r^2)`, which is needed to fit the length-scales.
"""

import numpy as np
from scipy.linalg import blas

from ..notation import Array

# A correlation of exp(-200) is as good as zero. Smaller ones are raised to it, because arithmetic
# is slow on numbers that underflow.
MIN_LOG_CORRELATION = -200.0


def rbf(r2: Array) -> Array:
    r"""The paper's kernel, for very smooth functions: :math:`k = e^{-r^2/2}`."""
    exponent = -0.5 * r2
    is_safe = exponent.min(initial=0) > MIN_LOG_CORRELATION
    if not is_safe:
        np.maximum(exponent, MIN_LOG_CORRELATION, out=exponent)
    return np.exp(exponent, out=exponent)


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
    r"""Prepare points for `squared_distances`: each becomes a column :math:`(-2b,\ |b|^2,\ 1)`."""
    squared_norms = (B * B).sum(axis=1)
    return np.vstack([-2 * B.T, squared_norms, np.ones(len(B))])


def squared_distances(A: Array, augmented_B: Array) -> Array:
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
