r"""Choosing a GP's hyperparameters by maximum likelihood, and the paper's model.

There is a shortcut. Write the covariance as :math:`K = \sigma^2 R`. For any
correlation matrix :math:`R`, the likeliest variance is :math:`\sigma^2 = y^T R^{-1} y / n`, so
only :math:`R` has to be searched for. Up to a constant, that leaves the *cost*

.. math:: -\log p(y) = \tfrac n2 \log \sigma^2 + \tfrac12 \log |R|
"""

import numpy as np
from scipy.spatial.distance import cdist

from ..checks import floats
from ..notation import Array
from .gp import GP, JITTER
from .kernels import KERNELS

TINY = 1e-300  # keeps the logarithm of a zero variance finite


def costs(r2: Array, y: Array, scales: Array) -> Array:
    """The cost of each of several RBF length-scales, from one batch of factorisations.

    With `y` as an extra row of the matrix, the last row of the factor is :math:`L^{-1} y`.
    """
    n = len(y)
    bordered = np.empty((len(scales), n + 1, n + 1))
    bordered[:, :n, :n] = KERNELS["rbf"](r2 / scales[:, None, None] ** 2) + JITTER * np.eye(n)
    bordered[:, n, :n] = bordered[:, :n, n] = y
    bordered[:, n, n] = 1 + 10 * (y @ y) / JITTER  # large enough to keep it positive definite
    L = np.linalg.cholesky(bordered)
    variance = (L[:, n, :n] ** 2).mean(axis=1)
    return n / 2 * np.log(variance + TINY) + np.log(L.diagonal(0, 1, 2)[:, :n]).sum(axis=1)


class FittedGP(GP):
    """A GP that takes its variance from the data."""

    def rescale(self) -> None:
        """The likeliest variance. Data that never vary say nothing of it, so then it is 1."""
        self.variance = float(self.whitened @ self.whitened / len(self.whitened)) or 1.0


class PaperGP(FittedGP):
    """The paper's model: RBF, zero mean, no noise, one length-scale, by maximum likelihood.

    The search is in one dimension, so a grid that zooms in stands in for the paper's restarts.

    Parameters
    ----------
    bounds : (float, float)
        The range of the length-scale, in the units of the inputs.
    """

    def __init__(self, *, bounds: tuple[float, float] = (0.001, 2.0)) -> None:
        super().__init__()
        self.bounds = floats(bounds, "bounds")
        if self.bounds.shape != (2,) or not 0 < self.bounds[0] < self.bounds[1]:
            raise ValueError(f"bounds must be (low, high) with 0 < low < high, got {bounds!r}")

    def tune(self, X: Array, y: Array) -> None:
        r2 = cdist(X, X, "sqeuclidean")
        # Below a sixth of the smallest gap the points are unrelated, and the cost is flat.
        flat = np.sqrt(r2.min(initial=np.inf, where=r2 > 0)) / 6
        low, high = np.log(np.clip(flat, *self.bounds)), np.log(self.bounds[1])
        for size in (24, 7, 7):
            grid = np.linspace(low, high, size)
            cost = costs(r2, y, np.exp(grid))
            best = int(cost.argmin())
            low, high = grid[max(best - 1, 0)], grid[min(best + 1, size - 1)]
        log_scale = grid[best]
        if 0 < best < size - 1:  # finish at the bottom of the parabola through three points
            left, right = cost[[best - 1, best + 1]] - cost[best]
            log_scale += (high - low) / 4 * (left - right) / (left + right)
        self.length_scale = np.array(np.exp(log_scale))
