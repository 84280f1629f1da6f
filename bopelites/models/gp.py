r"""Exact Gaussian process regression at given hyperparameters. `fitting` chooses them.

The covariance of the observations is written :math:`K = \sigma^2 R`. The code uses these letters:

- `Z` holds the inputs, centred and divided by their length-scales.
- `R` is the correlation matrix of the fitted points. Its diagonal includes the *nugget*, which is
  the noise variance as a share of :math:`\sigma^2`.
- `L` is the Cholesky factor of `R`, so that :math:`L L^T = R`.
- `W` is :math:`L^{-1}`, so that :math:`R^{-1} = W^T W`. Multiplying by `W` *whitens* values: it
  takes their correlation out.
"""

import copy
from typing import Literal, Self, overload

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import blas, lapack
from scipy.sparse import csr_array
from scipy.spatial.distance import cdist

from ..checks import floats, in_order, matrix, named_columns, number
from ..notation import Array
from .kernels import KERNELS, add_trend, augment, column_dots, squared_distances, squared_row_norms
from .noise import PRIOR_REPEATS, is_repeat, point_numbers

# Added to the correlation matrix's diagonal, so that it can be factorised. It has to be this
# small: at 1e-6 the posterior is too blurred to tell neighbouring candidates apart.
JITTER = 1e-10

# When rounding spoils a factorisation, the nugget grows by this factor. Eleven attempts take it
# from `JITTER` to 1, where the noise is as large as the signal.
NUGGET_GROWTH = 10.0
MAX_FACTORISATIONS = 11

SAME_POINT = 1e-10  # a squared distance below this, in length-scales, is rounding error


def inverse_cholesky(R: Array, nugget: float) -> Array:
    r"""Return :math:`W = L^{-1}`, where :math:`L L^T = R + \text{nugget} \cdot I`.

    If rounding spoils the factorisation, it is tried again with ten times the nugget.
    The diagonal of `R` is overwritten.
    """
    diagonal = R.diagonal().copy()
    nuggets = nugget * NUGGET_GROWTH ** np.arange(MAX_FACTORISATIONS)
    for added in nuggets:
        np.fill_diagonal(R, diagonal + added)
        # R is symmetric, and its transpose is in the column-major order that LAPACK works in.
        L, failed = lapack.dpotrf(R.T, lower=True)
        if not failed:
            W, _ = lapack.dtrtri(L, lower=True, overwrite_c=True)
            return W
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
        The RBF kernel suits very smooth functions, and the Matérn 5/2 kernel rougher ones.
    """

    nugget: float  # the noise variance as a share of `variance`, plus the jitter
    centred: Array  # the fitted values minus the prior mean
    whitened: Array  # `centred` with its correlation taken out
    trend = 0.0  # the weight of the kernel's linear part, which only a fitted model has
    repeat_correlation = 0.0  # between the errors of two readings of one point; see `noise`
    # Microscale variation is real, but too fine for neighbouring points to share any of it. This is
    # its weight in the kernel, where it joins each point to itself alone.
    microscale = 0.0
    noisy = True  # if False, the nugget stands for real detail that the kernel cannot follow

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
        self.variance = number(variance, "variance")
        self.mean = number(mean, "mean")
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
        self._input_names = _column_names(X)
        X, y = _training_data(self._in_fitted_order(X), y)

        self.tune(X, y)
        d = X.shape[1]
        if self.length_scale.shape not in [(), (d,)]:
            raise ValueError(f"length_scale must be one number or {d}, one for each input")

        self._input_mean = X.mean(axis=0)
        Z = self._scaled(X)
        W = self._factorised(Z)
        self._store(Z, W)
        self.centred = y - self.mean
        self.whitened = W @ self.centred
        self.rescale()
        return self

    @overload
    def predict(self, X: ArrayLike, return_std: Literal[False] = False) -> Array: ...
    @overload
    def predict(self, X: ArrayLike, return_std: Literal[True]) -> tuple[Array, Array]: ...
    @overload
    def predict(self, X: ArrayLike, return_std: bool) -> Array | tuple[Array, Array]: ...

    def predict(self, X: ArrayLike, return_std: bool = False) -> Array | tuple[Array, Array]:
        """The posterior mean at `X`, or the mean and the standard deviation, each shape (q,)."""
        if not hasattr(self, "_W"):
            raise RuntimeError("call fit before predict")
        X = floats(self._in_fitted_order(X), "X")
        X = matrix(X, self._Z.shape[1], "X")
        mean, std = self.posterior(X)
        if return_std:
            return mean, std
        return mean

    def log_likelihood(self) -> float:
        r"""The log marginal likelihood: the log density of the fitted data under the prior.

        .. math:: -\tfrac12 (y-\mu)^T K^{-1} (y-\mu) - \tfrac12 \log |K| - \tfrac n2 \log 2\pi
        """
        n = len(self._Z)
        misfit = self.whitened @ self.whitened / self.variance
        # log |K| = n log σ² - 2 log |W|, and W is triangular.
        log_det_W = np.log(self._W.diagonal()).sum()
        normalisation = n * np.log(2 * np.pi * self.variance)
        return float(log_det_W - (misfit + normalisation) / 2)

    # What a search calls. These methods take arrays of shape (q, d), and do not check them.

    def posterior(self, X: Array) -> tuple[Array, Array]:
        r"""The posterior mean and standard deviation (Kent & Branke, eqs. 2 and 3).

        .. math:: \bar f = \mu + k^T K^{-1} (y - \mu), \qquad s^2 = \sigma^2 - k^T K^{-1} k

        As :math:`K^{-1} = W^T W / \sigma^2`, both are dot products with :math:`v = W k / \sigma^2`.
        """
        Z = self._scaled(X)
        correlations = self._correlation_with_fitted(Z)
        # This is W @ correlations.T, in half the time because W is triangular.
        v = blas.dtrmm(1.0, self._W, correlations.T, lower=True, overwrite_b=True)
        mean = self.mean + self.whitened @ v

        explained = column_dots(v, v)
        unexplained = np.maximum(self._kernel_diagonal(Z) - explained, 0)
        return mean, np.sqrt(self.variance * unexplained)

    def predict_mean(self, X: Array) -> Array:
        """The posterior mean alone, in :math:`O(n)` for each point."""
        return self.mean + self.correlations(X) @ self.weights

    def predict_mean_std(self, X: Array) -> tuple[Array, Array]:
        """The mean and the standard deviation that a search should go by.

        If the observations have no noise, the nugget is detail of the function that the kernel
        has missed. It then counts as uncertainty about the function.
        """
        mean, std = self.posterior(X)
        return mean, self._with_missed_detail(std)

    def predict_fitted(self, X: Array) -> tuple[Array, Array]:
        r"""`predict_mean_std` at all the fitted points `X`, in :math:`O(n)` for each.

        There the function is the reading minus its error, so it is enough to predict the errors.
        Their prior covariance takes the place of the kernel, and nearly all of it is 0.
        """
        v = self._W * self._independent_nugget  # the errors' whitened covariance with the readings
        if self.repeat_correlation:
            point = point_numbers(X)
            is_of_point = csr_array((np.ones(len(X)), (point, np.arange(len(X)))))
            summed_over_repeats = is_of_point @ self._W.T
            v += self.nugget * self.repeat_correlation * summed_over_repeats[point].T
        mean = self.mean + self.centred - self.whitened @ v
        unexplained = np.maximum(self.nugget - column_dots(v, v), 0)
        return mean, self._with_missed_detail(np.sqrt(self.variance * unexplained))

    @property
    def weights(self) -> Array:
        r""":math:`R^{-1} (y - \mu)`, the weight of each fitted point's correlation in the mean."""
        return self.whitened @ self._W

    def correlations(self, X: Array) -> Array:
        """The correlation of each point of `X` with each fitted point, shape (q, n)."""
        return self._correlation_with_fitted(self._scaled(X))

    def solve(self, Y: Array) -> tuple[Array, Array]:
        """Return :math:`R^{-1} Y` and the diagonal of :math:`R^{-1}`.

        The first gives the `weights` for other values `Y` at the fitted points. The second is
        needed to predict each point from all the others.
        """
        weights = self._W.T @ (self._W @ Y)
        precision = column_dots(self._W, self._W)
        return weights, precision

    def condition_on(self, X: Array, y: Array | None = None) -> Self:
        r"""A copy that has also seen `y` at `X`, in :math:`O(n^2)` for each new point.

        Without `y`, the copy has seen its own predictions. This is the *kriging believer*: the mean
        stays as it was, and the variance shrinks.

        Let :math:`B` be the whitened correlations of the old points with the new ones. What the old
        points leave unexplained about the new is :math:`S = R_\text{new} - B^T B`, the Schur
        complement. Only :math:`S` has to be factorised.
        """
        n = len(self._Z)
        Z_new = self._scaled(X)
        Z_all = np.vstack([self._Z, Z_new])
        B = blas.dtrmm(1.0, self._W, self._correlation(Z_new, self._Z).T, lower=True)
        schur = self._correlation(Z_new, Z_new) - B.T @ B

        predicted = self.whitened @ B
        observed = predicted if y is None else y - self.mean
        updated = copy.copy(self)
        updated.centred = np.append(self.centred, observed)

        if _is_positive_definite(schur, added=self._independent_nugget / 2):
            V = inverse_cholesky(schur, self._independent_nugget)
            W = _extend_inverse_cholesky(self._W, B, V)
            residuals = updated.centred[n:] - predicted
            updated.whitened = np.append(self.whitened, V @ residuals)
        else:
            # A variance below minus half the nugget means that rounding errors have outgrown it.
            # The whole matrix is factorised afresh, with a larger one.
            updated.nugget = NUGGET_GROWTH * self.nugget
            W = updated._factorised(Z_all)  # noqa: SLF001 (a copy of itself)
            updated.whitened = W @ updated.centred

        updated._store(Z_all, W)  # noqa: SLF001 (a copy of itself)
        if y is not None:
            updated.rescale()
        return updated

    def with_microscale(self) -> Self:
        """A copy for which what repeats have in common is microscale variation, and no error.

        The readings' covariance is the same either way, so the data cannot tell the two apart.
        A few repeats may agree by chance, so a part stays error until there are many.
        """
        if not self.repeat_correlation:
            return self
        n_repeats = int(is_repeat(self._Z).sum())
        shared = self.nugget * self.repeat_correlation
        real = shared * n_repeats / (n_repeats + PRIOR_REPEATS)
        other = copy.copy(self)
        other.microscale = self.microscale + real
        other.nugget = self.nugget - real
        other.repeat_correlation = (shared - real) / other.nugget
        return other

    # What a subclass overrides in order to learn its hyperparameters.

    def tune(self, X: Array, y: Array) -> None:
        """Choose hyperparameters. `fit` calls this before it factorises the correlation matrix."""

    def rescale(self) -> None:
        """Choose the variance. This is called whenever new values have been whitened."""

    def _with_missed_detail(self, std: Array) -> Array:
        return std if self.noisy else np.sqrt(std * std + self.noise)

    def _in_fitted_order(self, X: ArrayLike) -> ArrayLike:
        """If the model is fitted to a table, match the columns of `X` to it by name."""
        if self._input_names:
            return in_order(X, self._input_names, "X")
        return X

    @property
    def _independent_nugget(self) -> float:
        """The part of the nugget that a reading does not share with its repeats."""
        return self.nugget * (1 - self.repeat_correlation)

    def _factorised(self, Z: Array) -> Array:
        """`W` for readings at these scaled inputs."""
        return inverse_cholesky(self._correlation(Z, Z), self._independent_nugget)

    def _store(self, Z: Array, W: Array) -> None:
        """Keep the scaled inputs, and the inverse Cholesky factor of their correlation matrix."""
        self._Z = Z
        self._augmented_Z = augment(Z)
        self._W = W

    def _scaled(self, X: Array) -> Array:
        """Inputs in length-scales. Centring them first keeps the digits of their differences."""
        return (X - self._input_mean) / self.length_scale

    def _correlation(self, A: Array, B: Array) -> Array:
        """The correlations between two sets of readings, exact enough to be factorised."""
        r2 = cdist(A, B, "sqeuclidean")
        k = self._kernel(r2, A, B)
        if self.repeat_correlation:
            k[r2 == 0] += self.nugget * self.repeat_correlation
        return k

    def _correlation_with_fitted(self, Z: Array) -> Array:
        """The function's correlations with the fitted readings, by a quick and less exact sum."""
        r2 = squared_distances(Z, self._augmented_Z)
        return self._kernel(r2, Z, self._Z)

    def _kernel(self, r2: Array, A: Array, B: Array) -> Array:
        k = KERNELS[self.kernel](r2)
        if self.microscale:
            k[r2 < SAME_POINT] += self.microscale
        if self.trend:
            return add_trend(k, A, B, self.trend)
        return k

    def _kernel_diagonal(self, Z: Array) -> Array | float:
        """The kernel of each point with itself: its prior variance, as a multiple of `variance`."""
        if self.trend:
            # The kernel gives 1, the trend's level another 1, and its slopes the rest.
            return 2 + self.microscale + self.trend * squared_row_norms(Z)
        return 1 + self.microscale


def _is_positive_definite(S: Array, added: float) -> bool:
    """Whether `S` has a Cholesky factor once `added` is on its diagonal."""
    _, failed = lapack.dpotrf(S + added * np.eye(len(S)), lower=True)
    return not failed


def _extend_inverse_cholesky(W: Array, B: Array, V: Array) -> Array:
    r"""Add rows for new points to `W`. `V` is the inverse Cholesky factor of the Schur complement.

    .. math:: \begin{pmatrix} W & 0 \\ -V B^T W & V \end{pmatrix}
    """
    n = len(W)
    size = n + len(V)
    extended = np.zeros((size, size), order="F")  # BLAS would copy a matrix in any other order
    extended[:n, :n] = W
    extended[n:, :n] = -V @ B.T @ W
    extended[n:, n:] = V
    return extended


def _column_names(X: ArrayLike) -> list[str]:
    """The names of the columns if `X` is a table, leaving out any that are not text."""
    columns = named_columns(X) or {}
    return [name for name in columns if isinstance(name, str)]


def _training_data(X: ArrayLike, y: ArrayLike) -> tuple[Array, Array]:
    """Checked copies of `X` and `y`, of shapes (n, d) and (n,)."""
    X = floats(X, "X")
    y = floats(y, "y")
    has_points = X.size > 0 and X.ndim in (1, 2)
    if not has_points or y.shape != (len(X),):
        raise ValueError(f"X and y need shapes (n, d) and (n,), got {X.shape} and {y.shape}")
    return X.reshape(len(y), -1), y
