r"""Choosing a GP's length-scale and variance by maximum likelihood.

The variance needs no search. For any correlation matrix :math:`R`, the likeliest variance is
:math:`\sigma^2 = y^T R^{-1} y / n`. With that put in, and up to a constant, the negative log
marginal likelihood depends on the length-scale alone:

.. math:: -\log p(y) = \tfrac n2 \log \sigma^2 + \tfrac12 \log |R|

The paper restarts a gradient search 100 times. With one number to find, a grid does as well.
"""

import numpy as np
from numpy.typing import ArrayLike

from .arrays import Array
from .gp import GP, training_data
from .kernels import JITTER, RBF, rbf
from .numerics import squared_distances

PAPER_BOUNDS = (0.001, 2.0)  # on the length-scale, for inputs from 0 to 10
# How many length-scales are tried in each round. The first grid covers the whole range, and each
# later one covers the two intervals beside the best length-scale so far.
GRID_SIZES = (24, 7, 7)
UNCORRELATED_DISTANCE = 6  # points this many length-scales apart have a correlation of 1e-8
VARIANCE_FLOOR = 1e-300  # keeps the logarithm of a zero variance finite


def fit_gp(X: ArrayLike, y: ArrayLike, *, bounds: tuple[float, float] = PAPER_BOUNDS) -> GP:
    """The paper's model of `y` at `X`: a GP with zero mean, no noise and the likeliest RBF kernel.

    `bounds` is the range of the length-scale, in the units of the inputs.
    """
    X, y = training_data(X, y)
    gp = GP(RBF(likeliest_length_scale(X, y, bounds))).fit(X, y)
    gp.variance = likeliest_variance(gp.whitened)
    return gp


def likeliest_variance(whitened: Array) -> float:
    """The mean square of the whitened values. Zeros alone say nothing of it, so then it is 1."""
    variance = float(whitened @ whitened / len(whitened))
    return variance if variance > 0 else 1.0


def likeliest_length_scale(X: Array, y: Array, bounds: tuple[float, float]) -> float:
    """The length-scale of least loss, from finer and finer grids of its logarithm."""
    if not 0 < bounds[0] < bounds[1]:
        raise ValueError(f"bounds must be (low, high) with 0 < low < high, got {bounds!r}")
    r2 = squared_distances(X, X)
    # Once no two points are correlated, a shorter length-scale changes nothing.
    smallest_gap = np.sqrt(r2.min(initial=np.inf, where=r2 > 0))
    low = np.log(np.clip(smallest_gap / UNCORRELATED_DISTANCE, *bounds))
    high = np.log(bounds[1])
    for size in GRID_SIZES:
        grid = np.linspace(low, high, size)
        losses = losses_at(np.exp(grid), r2, y)
        best = int(losses.argmin())
        low = grid[max(best - 1, 0)]
        high = grid[min(best + 1, size - 1)]

    log_scale = grid[best]
    if 0 < best < size - 1:
        # Finish at the bottom of the parabola through the best point and its two neighbours.
        rise_left = losses[best - 1] - losses[best]
        rise_right = losses[best + 1] - losses[best]
        half_step = (high - low) / 4
        log_scale += half_step * (rise_left - rise_right) / (rise_left + rise_right)
    return float(np.exp(log_scale))


def losses_at(length_scales: Array, r2: Array, y: Array) -> Array:
    """The loss at each length-scale. `r2` holds the squared distances between the points.

    Each correlation matrix gets `y` as an extra row and column. The last row of its Cholesky factor
    is then the whitened values, so one batch of factorisations does all the work.
    """
    n = len(y)
    padded = np.zeros((n + 1, n + 1))
    padded[:n, :n] = r2
    bordered = rbf(padded / length_scales[:, None, None] ** 2)
    diagonal = np.arange(n)
    bordered[:, diagonal, diagonal] += JITTER
    bordered[:, n, :n] = y
    bordered[:, :n, n] = y
    # The matrix is positive definite if its corner exceeds yᵀR⁻¹y, which is at most yᵀy / JITTER.
    bordered[:, n, n] = 1 + 10 * (y @ y) / JITTER
    L = np.linalg.cholesky(bordered)

    whitened = L[:, n, :n]
    variance = (whitened**2).sum(axis=1) / n
    log_det_L = np.log(L.diagonal(axis1=1, axis2=2)[:, :n]).sum(axis=1)
    return neg_log_likelihood(n, variance, log_det_L)


def neg_log_likelihood(n: int, variance: Array, log_det_L: Array) -> Array:
    r"""The loss at the top of this file. Since :math:`R = L L^T`, its last term is `log_det_L`."""
    return n / 2 * np.log(variance + VARIANCE_FLOOR) + log_det_L
