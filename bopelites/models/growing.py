"""The core's GP, with what a long search needs: new points join it without a new factorisation.

The letters `R` and `W` are those of `core.gp`, and `Z` holds inputs in length-scales.
"""

import copy
from dataclasses import replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import lapack
from scipy.sparse import csr_array

from .. import core
from ..core.fitting import likeliest_variance
from ..core.numerics import inverse_cholesky, triangular_product
from ..notation import Array
from .kernels import Kernel, augment, column_dots, quick_squared_distances
from .noise import PRIOR_REPEATS, Noise, is_repeat, point_numbers

# When rounding spoils a factorisation, the nugget grows by this factor. Eleven attempts take it
# from `JITTER` to 1, where the noise is as large as the signal.
NUGGET_GROWTH = 10.0
MAX_FACTORISATIONS = 11


class GrowingGP(core.GP):
    """A GP that can take in more points. If its `variance` is None, it takes the likeliest one.

    Apart from `fit`, its methods take arrays of shape (q, d), and do not check them.
    """

    kernel: Kernel
    noise: Noise

    def __init__(
        self, kernel: Kernel, noise: Noise, *, variance: float | None = None, mean: float = 0.0
    ) -> None:
        super().__init__(kernel, noise, variance=1.0 if variance is None else variance, mean=mean)
        self._learns_variance = variance is None

    @property
    def noise_variance(self) -> float:
        """The variance of the error in each reading."""
        return self.noise.beyond_jitter * self.variance

    def fit(self, X: ArrayLike, y: ArrayLike) -> Self:
        self.kernel = replace(self.kernel, origin=np.asarray(X).mean(axis=0))
        super().fit(X, y)
        self.centred = self.y - self.mean
        self._prepare_distances()
        self._learn_variance()
        return self

    def factorise(self, X: Array) -> Array:
        """`W`, with a larger nugget if the noise alone is too little."""
        try:
            return super().factorise(X)
        except np.linalg.LinAlgError:
            return safe_inverse_cholesky(self._between_readings(X, X), self.noise.independent)

    def predict(self, X: ArrayLike) -> tuple[Array, Array]:
        Z = self.kernel.scaled(np.asarray(X))
        return self.posterior(self._with_fitted(Z), self.kernel.diagonal_of_scaled(Z))

    def predict_mean_std(self, X: Array) -> tuple[Array, Array]:
        """`predict`, with any detail that the kernel has missed counted as uncertainty."""
        mean, std = self.predict(X)
        return mean, self._with_missed_detail(std)

    def predict_mean(self, X: Array) -> Array:
        """The posterior mean alone, in :math:`O(n)` for each point."""
        return self.mean + self.correlations(X) @ self.weights

    def predict_fitted(self) -> tuple[Array, Array]:
        r"""`predict_mean_std` at all the fitted points, in :math:`O(n)` for each.

        There the function is the reading minus its error, so it is enough to predict the errors.
        Their prior covariance takes the place of the kernel, and nearly all of it is 0.
        """
        v = self.W * self.noise.independent  # the errors' whitened covariance with the readings
        if self.noise.shared:
            n = len(self.X)
            point = point_numbers(self.X)
            is_of_point = csr_array((np.ones(n), (point, np.arange(n))))
            summed_over_repeats = is_of_point @ self.W.T
            v += self.noise.shared * summed_over_repeats[point].T
        errors = self.whitened @ v
        std = self.std_left(self.noise.nugget, v)
        return self.mean + self.centred - errors, self._with_missed_detail(std)

    def correlations(self, X: Array) -> Array:
        """The correlation of each point of `X` with each fitted point, shape (q, n)."""
        return self._with_fitted(self.kernel.scaled(X))

    def solve(self, Y: Array) -> tuple[Array, Array]:
        """Return :math:`R^{-1} Y` and the diagonal of :math:`R^{-1}`.

        The first gives the `weights` for other values `Y` at the fitted points. The second is
        needed to predict each point from all the others.
        """
        weights = self.W.T @ (self.W @ Y)
        precision = column_dots(self.W, self.W)
        return weights, precision

    def condition_on(self, X: Array, y: Array | None = None) -> Self:
        r"""A copy that has also seen `y` at `X`, in :math:`O(n^2)` for each new point.

        Without `y`, the copy has seen its own predictions. This is the *kriging believer*: the mean
        stays as it was, and the variance shrinks.

        Let :math:`B` be the whitened correlations of the old points with the new ones. What the old
        points leave unexplained about the new is :math:`S = R_\text{new} - B^T B`, the Schur
        complement. Only :math:`S` has to be factorised.
        """
        B = triangular_product(self.W, self._between_readings(X, self.X).T)
        schur = self._between_readings(X, X) - B.T @ B
        predicted = self.whitened @ B
        observed = predicted if y is None else y - self.mean

        updated = copy.copy(self)
        updated.X = np.vstack([self.X, X])
        updated.centred = np.append(self.centred, observed)
        updated.y = self.mean + updated.centred
        if _is_positive_definite(schur, added=self.noise.independent / 2):
            V = safe_inverse_cholesky(schur, self.noise.independent)
            updated.W = _extend_inverse_cholesky(self.W, B, V)
            updated.whitened = np.append(self.whitened, V @ (observed - predicted))
        else:
            # A variance below minus half the nugget means that rounding errors have outgrown it.
            # The whole matrix is factorised afresh, with a larger one.
            updated.noise = replace(self.noise, nugget=NUGGET_GROWTH * self.noise.nugget)
            updated.W = updated.factorise(updated.X)
            updated.whitened = updated.W @ updated.centred

        updated._prepare_distances()  # noqa: SLF001 (a copy of itself)
        if y is not None:
            updated._learn_variance()  # noqa: SLF001 (a copy of itself)
        return updated

    def of_readings(self) -> Self:
        """A copy that predicts readings. It counts the whole nugget as uncertainty."""
        other = copy.copy(self)
        other.noise = replace(self.noise, is_error=False)
        return other

    def with_microscale(self) -> Self:
        """A copy for which what repeats have in common is microscale variation, and no error.

        The readings' covariance is the same either way, so the data cannot tell the two apart.
        A few repeats may agree by chance, so a part stays error until there are many.
        """
        if not self.noise.shared:
            return self
        n_repeats = int(is_repeat(self.X).sum())
        real = self.noise.shared * n_repeats / (n_repeats + PRIOR_REPEATS)
        other = copy.copy(self)
        other.kernel = replace(self.kernel, microscale=self.kernel.microscale + real)
        other.noise = self.noise.without_shared(real)
        return other

    def _learn_variance(self) -> None:
        if self._learns_variance:
            self.variance = likeliest_variance(self.whitened)

    def _prepare_distances(self) -> None:
        self._Z = self.kernel.scaled(self.X)
        self._augmented_Z = augment(self._Z)

    def _with_fitted(self, Z: Array) -> Array:
        """The function's correlations with the fitted readings, by a quick and less exact sum."""
        r2 = quick_squared_distances(Z, self._augmented_Z)
        return self.kernel.of_scaled(Z, self._Z, r2)

    def _between_readings(self, A: Array, B: Array) -> Array:
        """The correlations between different readings, exact enough to be factorised."""
        return self.noise.add_shared(self.kernel(A, B), A, B)

    def _with_missed_detail(self, std: Array) -> Array:
        if self.noise.is_error:
            return std
        return np.sqrt(std * std + self.noise_variance)


def safe_inverse_cholesky(R: Array, nugget: float) -> Array:
    """`W` for `R` with `nugget` on its diagonal, which is overwritten.

    If rounding spoils the factorisation, it is tried again with ten times the nugget.
    """
    diagonal = R.diagonal().copy()
    for added in nugget * NUGGET_GROWTH ** np.arange(MAX_FACTORISATIONS):
        np.fill_diagonal(R, diagonal + added)
        try:
            return inverse_cholesky(R)
        except np.linalg.LinAlgError:
            continue
    raise np.linalg.LinAlgError("the covariance matrix is not positive definite")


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
