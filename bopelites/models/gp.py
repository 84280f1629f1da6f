"""`GP` and `PaperGP`: the core's GP as a regressor with scikit-learn's `fit` and `predict`."""

from typing import Literal, Self, overload

import numpy as np
from numpy.typing import ArrayLike

from ..checks import floats, in_order, matrix, named_columns, number
from ..core.fitting import PAPER_BOUNDS, likeliest_length_scale
from ..core.gp import training_data
from ..core.kernels import JITTER
from ..notation import Array
from .growing import GrowingGP
from .kernels import KERNELS, Kernel
from .model import GPModel
from .noise import Noise


class GP(GPModel):
    """A Gaussian process with the hyperparameters that you give it.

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
        self._errors = Noise(JITTER + noise / variance)

    @property
    def noise(self) -> float:
        """The variance of the error in each observation."""
        return self._errors.beyond_jitter * self.variance

    def fit(self, X: ArrayLike, y: ArrayLike) -> Self:
        """Condition on inputs `X`, of shape (n,) or (n, d), and values `y`, of shape (n,)."""
        names = _column_names(X)
        X, y = training_data(_checked_inputs(X, names), floats(y, "y"))
        gp = self.prior(X, y).fit(X, y)

        self.gp = gp
        self._input_names = names
        self.kernel = gp.kernel.name
        self.length_scale = np.array(gp.kernel.length_scale)
        self.variance = gp.variance
        self.mean = gp.mean
        self._errors = gp.noise
        return self

    def prior(self, X: Array, y: Array) -> GrowingGP:
        """The GP to fit to these data. A subclass overrides this to learn its hyperparameters."""
        d = X.shape[1]
        if np.shape(self.length_scale) not in [(), (d,)]:
            raise ValueError(f"length_scale must be one number or {d}, one for each input")
        kernel = Kernel(self.kernel, self.length_scale)
        return GrowingGP(kernel, self._errors, variance=self.variance, mean=self.mean)

    @overload
    def predict(self, X: ArrayLike, return_std: Literal[False] = False) -> Array: ...
    @overload
    def predict(self, X: ArrayLike, return_std: Literal[True]) -> tuple[Array, Array]: ...
    @overload
    def predict(self, X: ArrayLike, return_std: bool) -> Array | tuple[Array, Array]: ...

    def predict(self, X: ArrayLike, return_std: bool = False) -> Array | tuple[Array, Array]:
        """The posterior mean at `X`, or the mean and the standard deviation, each shape (q,)."""
        gp = self._fitted("predict")
        X = matrix(_checked_inputs(X, self._input_names), gp.X.shape[1], "X")
        mean, std = gp.predict(X)
        if return_std:
            return mean, std
        return mean

    def log_likelihood(self) -> float:
        """The log marginal likelihood: the log density of the fitted data under the prior."""
        return self._fitted("log_likelihood").log_likelihood()

    def _fitted(self, method: str) -> GrowingGP:
        if not hasattr(self, "gp"):
            raise RuntimeError(f"call fit before {method}")
        return self.gp


class PaperGP(GP):
    """The paper's model: RBF, zero mean, no noise, one length-scale, by maximum likelihood.

    The paper restarts a gradient search many times. Only the length-scale needs a search, so this
    model tries a grid of length-scales instead, and then finer grids around the best.

    Parameters
    ----------
    bounds : (float, float)
        The range of the length-scale, in the units of the inputs.
    """

    def __init__(self, *, bounds: tuple[float, float] = PAPER_BOUNDS) -> None:
        super().__init__()
        self.bounds = floats(bounds, "bounds")
        if self.bounds.shape != (2,) or not 0 < self.bounds[0] < self.bounds[1]:
            raise ValueError(f"bounds must be (low, high) with 0 < low < high, got {bounds!r}")

    def prior(self, X: Array, y: Array) -> GrowingGP:
        low, high = self.bounds
        length_scale = likeliest_length_scale(X, y, (low, high))
        return GrowingGP(Kernel("rbf", length_scale), Noise())


def _column_names(X: ArrayLike) -> list[str]:
    """The names of the columns if `X` is a table, leaving out any that are not text."""
    columns = named_columns(X) or {}
    return [name for name in columns if isinstance(name, str)]


def _checked_inputs(X: ArrayLike, names: list[str]) -> Array:
    """`X` as numbers. If the model is fitted to a table, the columns are matched by name."""
    if names:
        X = in_order(X, names, "X")
    return floats(X, "X")
