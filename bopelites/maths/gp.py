"""Exact Gaussian process regression at given hyperparameters. `fitting` chooses them."""

import copy
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import blas, lapack
from scipy.spatial.distance import cdist

from ..checks import floats, in_order, matrix, named_columns, number
from ..notation import Array
from .kernels import KERNELS, add_trend, lifted, squared_distances

# Added to the correlation matrix's diagonal, so that it can be factorised. It has to be this
# small: at 1e-6 the posterior is too blurred to tell neighbouring candidates apart.
JITTER = 1e-10


def inverse_factor(R: Array, nugget: float) -> Array:
    """:math:`W = L^{-1}`, where :math:`L L^T = R + \\text{nugget} \\cdot I`. Overwrites `R`.

    If rounding spoils the factorisation, it is tried again with ten times the nugget.
    """
    diagonal = R.diagonal().copy()
    for extra in nugget * 10.0 ** np.arange(11):
        np.fill_diagonal(R, diagonal + extra)
        L, failed = lapack.dpotrf(R.T, lower=True)
        if not failed:
            return lapack.dtrtri(L, lower=True, overwrite_c=True)[0]
    raise np.linalg.LinAlgError("the covariance matrix is not positive definite")


class GP:
    r"""A Gaussian process with the hyperparameters that you give it.

    Parameters
    ----------
    length_scale : float or array of shape (d,)
        The distance over which the function changes: one for all inputs, or one for each.
    variance : float
        The prior variance of the function's values.
    noise : float
        The variance of the error in each observation.
    mean : float
        The prior mean.
    kernel : {"rbf", "matern52"}
    """

    nugget: float  # noise and jitter, as a share of the variance
    centred: Array  # the fitted values, less the prior mean
    whitened: Array  # the same, with their correlation taken out
    trend = 0.0  # the weight of a linear part, which only a fit adds
    noisy = True  # if not, what the nugget absorbs is real detail

    def __init__(
        self,
        *,
        length_scale: ArrayLike = 1.0,
        variance: float = 1.0,
        noise: float = 0.0,
        mean: float = 0.0,
        kernel: str = "rbf",
    ) -> None:
        self.length_scale = floats(length_scale, "length_scale")
        self.variance, self.mean = number(variance, "variance"), number(mean, "mean")
        if np.any(self.length_scale <= 0) or variance <= 0 or number(noise, "noise") < 0:
            raise ValueError("length_scale and variance must be positive, and noise not negative")
        if kernel not in KERNELS:
            raise ValueError(f"kernel must be one of {list(KERNELS)}, got {kernel!r}")
        self.kernel = kernel
        self.nugget = JITTER + noise / variance

    @property
    def noise(self) -> float:
        """The variance of the error in each observation."""
        return max(self.nugget - JITTER, 0.0) * self.variance

    def fit(self, X: ArrayLike, y: ArrayLike) -> Self:
        """Condition on inputs `X`, of shape (n,) or (n, d), and values `y`, of shape (n,)."""
        self._names = [name for name in named_columns(X) or [] if isinstance(name, str)]
        if self._names:
            X = in_order(X, self._names, "X")
        X, y = floats(X, "X"), floats(y, "y")
        if y.ndim != 1 or not X.size or X.ndim > 2 or X.shape[:1] != y.shape:
            raise ValueError(f"X and y need shapes (n, d) and (n,), got {X.shape} and {y.shape}")
        X = X.reshape(len(y), -1)
        self.tune(X, y)
        if self.length_scale.shape not in [(), X.shape[1:]]:
            raise ValueError(f"length_scale must be one number or {X.shape[1]}, one for each input")
        self._centre = X.mean(axis=0)
        Z = self._scaled(X)
        self._hold(Z, inverse_factor(self._correlation(Z, Z), self.nugget))
        self.centred = y - self.mean
        self.whitened = self._W @ self.centred
        self.rescale()
        return self

    def predict(self, X: ArrayLike, return_std: bool = False) -> Any:
        """The posterior mean at `X`, or the mean and the standard deviation, each shape (q,)."""
        if not hasattr(self, "_W"):
            raise RuntimeError("call fit before predict")
        if self._names:
            X = in_order(X, self._names, "X")
        mean, std = self.posterior(matrix(floats(X, "X"), self._Z.shape[1], "X"))
        return (mean, std) if return_std else mean

    def log_likelihood(self) -> float:
        r"""The log density of the fitted data under the prior.

        .. math:: -\tfrac12 (y-\mu)^T K^{-1} (y-\mu) - \tfrac12 \log |K| - \tfrac n2 \log 2\pi
        """
        misfit = self.whitened @ self.whitened / self.variance
        volume = len(self._Z) * np.log(2 * np.pi * self.variance)
        return float(np.log(self._W.diagonal()).sum() - (misfit + volume) / 2)

    @property
    def weights(self) -> Array:
        """:math:`R^{-1} (y - \\mu)`: what each point's correlation is multiplied by in the mean."""
        return self.whitened @ self._W

    def posterior(self, X: Array) -> tuple[Array, Array]:
        r"""Kent & Branke, eqs. 2 and 3, with :math:`K^{-1} = W^T W / \sigma^2`.

        .. math:: \bar f = \mu + k^T K^{-1} (y - \mu), \qquad s^2 = \sigma^2 - k^T K^{-1} k
        """
        Z = self._scaled(X)
        v = blas.dtrmm(1.0, self._W, self._with_fitted(Z).T, lower=True, overwrite_b=True)
        prior = 2 + self.trend * np.einsum("ij,ij->i", Z, Z) if self.trend else 1
        unexplained = np.maximum(prior - np.einsum("ij,ij->j", v, v), 0)
        return self.mean + self.whitened @ v, np.sqrt(self.variance * unexplained)

    def predict_mean(self, X: Array) -> Array:
        """The posterior mean alone, in :math:`O(n)` for each point."""
        return self.mean + self.correlations(X) @ self.weights

    def correlations(self, X: Array) -> Array:
        """Those of each point with each fitted point, shape (q, n)."""
        return self._with_fitted(self._scaled(X))

    def solve(self, Y: Array) -> tuple[Array, Array]:
        """`weights` for other values at the fitted points, and the diagonal of :math:`R^{-1}`."""
        return self._W.T @ (self._W @ Y), np.einsum("ij,ij->j", self._W, self._W)

    def predict_mean_std(self, X: Array) -> tuple[Array, Array]:
        """The mean and the standard deviation that a search should go by."""
        mean, std = self.posterior(X)
        return mean, std if self.noisy else np.sqrt(std * std + self.noise)

    def condition_on(self, X: Array, y: Array | None = None) -> Self:
        r"""A copy that has also seen `y` at `X`, in :math:`O(n^2)` for each new point.

        Without `y` it has seen its own predictions: the mean stays and the variance shrinks.
        The factor gains rows, :math:`[-V B^T W \;\; V]`, where :math:`B = W k` and :math:`V`
        is the inverse factor of what the old points leave unexplained about the new.
        """
        n, Z = len(self._Z), self._scaled(X)
        B = blas.dtrmm(1.0, self._W, self._correlation(Z, self._Z).T, lower=True)
        predicted, new, both = self.whitened @ B, copy.copy(self), np.vstack([self._Z, Z])
        new.centred = np.append(self.centred, predicted if y is None else y - self.mean)
        left = self._correlation(Z, Z) - B.T @ B
        if np.linalg.eigvalsh(left)[0] > -self.nugget / 2:
            V, W = inverse_factor(left, self.nugget), np.zeros((len(both),) * 2, order="F")
            W[:n, :n], W[n:, :n], W[n:, n:] = self._W, -V @ B.T @ self._W, V
            new.whitened = np.append(self.whitened, V @ (new.centred[n:] - predicted))
        else:  # a variance is negative, so rounding has outgrown the nugget: start afresh with more
            new.nugget = 10 * self.nugget
            W = inverse_factor(self._correlation(both, both), new.nugget)
            new.whitened = W @ new.centred
        new._hold(both, W)  # noqa: SLF001 (a copy of itself)
        if y is not None:
            new.rescale()
        return new

    def tune(self, X: Array, y: Array) -> None:
        """Where a subclass chooses hyperparameters, before the data are factorised."""

    def rescale(self) -> None:
        """Where a subclass chooses the variance, after the data are factorised."""

    def _hold(self, Z: Array, W: Array) -> None:
        """Keep the scaled inputs, and the inverse factor of their correlation matrix."""
        self._Z, self._lifted, self._W = Z, lifted(Z), W

    def _scaled(self, X: Array) -> Array:
        return (X - self._centre) / self.length_scale

    def _with_fitted(self, Z: Array) -> Array:
        return self._kernel(squared_distances(Z, self._lifted), Z, self._Z)

    def _correlation(self, A: Array, B: Array) -> Array:
        """Slower than `squared_distances`, and exact enough to factorise."""
        return self._kernel(cdist(A, B, "sqeuclidean"), A, B)

    def _kernel(self, r2: Array, A: Array, B: Array) -> Array:
        k = KERNELS[self.kernel](r2)
        return add_trend(k, A, B, self.trend) if self.trend else k
