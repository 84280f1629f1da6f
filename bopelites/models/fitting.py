r"""Choosing a GP's hyperparameters by maximum likelihood, and the paper's model.

The variance needs no search. Write the covariance as :math:`K = \sigma^2 R`. For any correlation
matrix :math:`R`, the likeliest variance is :math:`\sigma^2 = y^T R^{-1} y / n`, so only :math:`R`
has to be searched for. With that variance put in, and up to a constant, the negative log marginal
likelihood is

.. math:: -\log p(y) = \tfrac n2 \log \sigma^2 + \tfrac12 \log |R|
"""

import numpy as np
from scipy.spatial.distance import cdist

from ..checks import floats
from ..notation import Array
from .gp import GP, JITTER
from .kernels import rbf

VARIANCE_FLOOR = 1e-300  # keeps the logarithm of a zero variance finite

# How many length-scales `PaperGP` tries in each round. The first grid covers the whole range, and
# each later one covers the two intervals beside the best length-scale so far.
GRID_SIZES = (24, 7, 7)

# Points this many length-scales apart have an RBF correlation of 1e-8, which is as good as none.
UNCORRELATED_DISTANCE = 6


def neg_log_likelihoods(r2: Array, y: Array, length_scales: Array) -> Array:
    """The negative log marginal likelihood of `y` under each of several RBF length-scales.

    `r2` holds the squared distances between the points. Each correlation matrix gets `y` as an
    extra row and column. The last row of its Cholesky factor is then :math:`L^{-1} y`, so one batch
    of factorisations does all the work.
    """
    n = len(y)
    squared_scales = length_scales[:, None, None] ** 2
    bordered = np.empty((len(length_scales), n + 1, n + 1))
    bordered[:, :n, :n] = rbf(r2 / squared_scales) + JITTER * np.eye(n)
    bordered[:, n, :n] = y
    bordered[:, :n, n] = y
    # The matrix is positive definite if its corner exceeds yᵀR⁻¹y, which is at most yᵀy / JITTER.
    bordered[:, n, n] = 1 + 10 * (y @ y) / JITTER
    L = np.linalg.cholesky(bordered)

    whitened = L[:, n, :n]
    variance = (whitened**2).mean(axis=1)
    diagonals = L.diagonal(axis1=1, axis2=2)[:, :n]
    half_log_det = np.log(diagonals).sum(axis=1)
    return n / 2 * np.log(variance + VARIANCE_FLOOR) + half_log_det


class FittedGP(GP):
    """A GP that takes its variance from the data."""

    def rescale(self) -> None:
        """Take the likeliest variance. Data that never vary say nothing of it, so then it is 1."""
        n = len(self.whitened)
        variance = float(self.whitened @ self.whitened / n)
        self.variance = variance if variance != 0 else 1.0


class PaperGP(FittedGP):
    """The paper's model: RBF, zero mean, no noise, one length-scale, by maximum likelihood.

    The paper restarts a gradient search many times. Only the length-scale needs a search, so this
    model tries a grid of length-scales instead, and then finer grids around the best.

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
        """Choose the likeliest length-scale, on finer and finer grids of its logarithm."""
        r2 = cdist(X, X, "sqeuclidean")
        low = np.log(self._shortest_useful_scale(r2))
        high = np.log(self.bounds[1])
        for size in GRID_SIZES:
            grid = np.linspace(low, high, size)
            losses = neg_log_likelihoods(r2, y, np.exp(grid))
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
        self.length_scale = np.array(np.exp(log_scale))

    def _shortest_useful_scale(self, r2: Array) -> float:
        """Below this length-scale no two points are correlated, so the likelihood is flat."""
        smallest_gap = np.sqrt(r2.min(initial=np.inf, where=r2 > 0))
        return np.clip(smallest_gap / UNCORRELATED_DISTANCE, *self.bounds)
