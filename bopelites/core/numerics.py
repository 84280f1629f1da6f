"""Five numerical routines: SciPy's if it is installed, and slower ones in its place if not."""

import math

import numpy as np

from .arrays import Array

try:
    from scipy import linalg, spatial, special
except ImportError:  # as in a browser
    HAS_SCIPY = False
else:
    HAS_SCIPY = True

ERFCX_SERIES_FROM = 25.0  # a little beyond this, exp(x²) overflows

_erfc = np.vectorize(math.erfc, otypes=[float])


def normal_cdf(z: Array) -> Array:
    r""":math:`\Phi(z)`, the probability that a standard normal value is below `z`."""
    if HAS_SCIPY:
        return special.ndtr(z)
    return _erfc(np.divide(z, -np.sqrt(2))) / 2


def erfcx(x: Array) -> Array:
    r""":math:`e^{x^2} \operatorname{erfc}(x)`, for :math:`x \ge 0`. It never underflows."""
    if HAS_SCIPY:
        return special.erfcx(x)
    near = np.minimum(x, ERFCX_SERIES_FROM)
    by_definition = np.exp(near**2) * _erfc(near)
    far = np.maximum(x, ERFCX_SERIES_FROM)
    t = 1 / (2 * far**2)
    by_series = (1 - t + 3 * t**2 - 15 * t**3 + 105 * t**4) / (far * np.sqrt(np.pi))
    return np.where(x < ERFCX_SERIES_FROM, by_definition, by_series)


def squared_distances(A: Array, B: Array) -> Array:
    """The squared distance from each row of `A` to each row of `B`."""
    if HAS_SCIPY:
        return spatial.distance.cdist(A, B, "sqeuclidean")
    differences = A[:, None] - B
    return (differences**2).sum(axis=2)


def inverse_cholesky(R: Array) -> Array:
    """:math:`L^{-1}`, where :math:`L` is lower triangular and :math:`L L^T = R`."""
    if HAS_SCIPY:
        # R is symmetric, and its transpose is in the column-major order that LAPACK works in.
        L, failed = linalg.lapack.dpotrf(R.T, lower=True)
        if failed:
            raise np.linalg.LinAlgError("Matrix is not positive definite")
        inverse, _ = linalg.lapack.dtrtri(L, lower=True, overwrite_c=True)
        return inverse
    # NumPy's solver swaps no rows of an upper triangular matrix, so its zeros stay exact.
    return np.linalg.inv(np.linalg.cholesky(R).T).T


def triangular_product(W: Array, B: Array) -> Array:
    """``W @ B``, in half the time because `W` is lower triangular. `B` may be overwritten."""
    if HAS_SCIPY:
        return linalg.blas.dtrmm(1.0, W, B, lower=True, overwrite_b=True)
    return W @ B
