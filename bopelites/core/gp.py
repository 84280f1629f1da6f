r"""Gaussian process regression at given hyperparameters. `fitting` chooses them.

The covariance of the readings is written :math:`K = \sigma^2 R`. The code uses these letters:

- `R` is the kernel's matrix of the fitted points, plus the noise.
- `L` is the Cholesky factor of `R`, so that :math:`L L^T = R`.
- `W` is :math:`L^{-1}`, so that :math:`R^{-1} = W^T W`. Multiplying by `W` *whitens* values: it
  takes their correlation out.
"""

from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from .arrays import Array, as_rows
from .kernels import RBF, Kernel, Noise, WhiteNoise
from .numerics import inverse_cholesky, triangular_product

UNIT_RBF = RBF(length_scale=1.0)
NO_NOISE = WhiteNoise()


class GP:
    """A Gaussian process with a `kernel`, a `noise`, a prior `variance` and a prior `mean`.

    Points have shape (n, d), or (n,) if there is one input. After `fit`, the attributes `X` and
    `y` hold the data. `kernels.py` says what a kernel or a noise of your own must offer.

    Examples
    --------
    >>> gp = GP(RBF(length_scale=2)).fit([0, 4], [1, 3])
    >>> mean, std = gp.predict([2, 4])
    >>> mean.round(2).tolist(), std.round(2).tolist()
    ([2.14, 3.0], [0.59, 0.0])
    """

    def __init__(
        self,
        kernel: Kernel = UNIT_RBF,
        noise: Noise = NO_NOISE,
        *,
        variance: float = 1.0,
        mean: float = 0.0,
    ) -> None:
        if not variance > 0:
            raise ValueError(f"variance must be positive, got {variance}")
        if not hasattr(noise, "add_to"):
            raise ValueError(f"noise must be an object such as WhiteNoise(0.1), got {noise!r}")
        self.kernel = kernel
        self.noise = noise
        self.variance = variance
        self.mean = mean

    def fit(self, X: ArrayLike, y: ArrayLike) -> Self:
        """Condition on the values `y` at the points `X`."""
        X, y = training_data(X, y)
        self.W = self.factorise(X)
        self.X = X
        self.y = y
        self.whitened = self.W @ (y - self.mean)
        return self

    def factorise(self, X: Array) -> Array:
        """`W` for readings at the points `X`. This is the one step that takes :math:`O(n^3)`."""
        R = self.noise.add_to(self.kernel(X, X), X)
        return inverse_cholesky(R)

    def predict(self, X: ArrayLike) -> tuple[Array, Array]:
        """The posterior mean and standard deviation at the points `X`, each of shape (q,)."""
        X = self._new_points(X)
        return self.posterior(self.kernel(X, self.X), self.kernel.diagonal(X))

    def posterior(self, k: Array, k_self: Array | float) -> tuple[Array, Array]:
        r"""Eqs. 2 and 3, from new points' kernels with the fitted points and with themselves.

        .. math:: \bar f = \mu + k^T R^{-1} (y - \mu), \qquad
                  s^2 = \sigma^2 \, (k_\text{self} - k^T R^{-1} k)

        As :math:`R^{-1} = W^T W`, both are dot products with :math:`v = W k`. `k` is overwritten.
        """
        v = triangular_product(self.W, k.T)
        return self.mean + self.whitened @ v, self.std_left(k_self, v)

    def std_left(self, k_self: Array | float, v: Array) -> Array:
        """The posterior standard deviation, from the variance that the data do not explain."""
        explained = np.einsum("ij,ij->j", v, v)  # the sum of squares down each column
        unexplained = np.maximum(k_self - explained, 0)  # rounding can leave it just below 0
        return np.sqrt(self.variance * unexplained)

    def covariance(self, X: ArrayLike) -> Array:
        """The posterior covariance between every two of the points `X`, shape (q, q)."""
        X = self._new_points(X)
        v = self.W @ self.kernel(self.X, X)
        return self.variance * (self.kernel(X, X) - v.T @ v)

    @property
    def weights(self) -> Array:
        r""":math:`R^{-1} (y - \mu)`, the weight of each fitted point's kernel in the mean."""
        return self.whitened @ self.W

    def log_likelihood(self) -> float:
        r"""The log marginal likelihood: the log density of the fitted values under the prior.

        .. math:: -\tfrac12 (y-\mu)^T K^{-1} (y-\mu) - \tfrac12 \log |K| - \tfrac n2 \log 2\pi
        """
        misfit = self.whitened @ self.whitened / self.variance
        # log |K| = n log σ² - 2 log |W|, and W is triangular.
        log_det_W = np.log(self.W.diagonal()).sum()
        normalisation = len(self.X) * np.log(2 * np.pi * self.variance)
        return float(log_det_W - (misfit + normalisation) / 2)

    def _new_points(self, X: ArrayLike) -> Array:
        if not hasattr(self, "W"):
            raise RuntimeError("call fit before predict")
        return as_rows(X, "X", width=self.X.shape[1])


def training_data(X: ArrayLike, y: ArrayLike) -> tuple[Array, Array]:
    """Checked copies of `X` and `y`, of shapes (n, d) and (n,)."""
    points = as_rows(X, "X")
    if not points.size or np.shape(y) != (len(points),):
        raise ValueError(f"X and y need shapes (n, d) and (n,), got {np.shape(X)}, {np.shape(y)}")
    return points.copy(), as_rows(y, "y").flatten()
