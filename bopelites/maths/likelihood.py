"""The cost that `fitting` describes, with priors and a gradient, for many hyperparameters."""

from operator import itemgetter
from typing import NamedTuple

import numpy as np
from scipy.linalg import lapack
from scipy.optimize import minimize
from scipy.spatial.distance import cdist

from ..notation import Array, Indices
from .fitting import TINY
from .gp import GP, JITTER, inverse_factor
from .kernels import KERNELS, SLOPES, add_trend

MOST_POINTS = 400  # hyperparameters come from a sample of at most this many points
SCALES = (0.005, 100.0)  # the range of a length-scale, in spans
SCALE_SPREAD = 0.8  # the standard deviation of the prior on its logarithm
TREND, TREND_SPREAD = 0.3, 1.5  # the prior on the trend's weight, likewise
RBF_PRICE = 3.0  # in nats: where the RBF kernel is wrong it is far too sure, so it must win clearly
HOPELESS = 1.0  # Matérn is not fitted if it starts this many nats a point behind


def even_sample(n: int) -> Indices:
    """Which of `n` points to choose hyperparameters on."""
    return np.linspace(0, n - 1, min(n, MOST_POINTS)).astype(int)


class Fit(NamedTuple):
    """The best hyperparameters found, and the `version` of the values that they suit."""

    cost: float
    kernel: str
    theta: Array  # the logarithms of each group's length-scale, of the trend and of the nugget
    version: int


class Likelihood:
    """The cost of values at `units`, which are inputs divided by their spans.

    Each column of `Y` is a version of the values, such as a warp of them, and the cheapest counts
    once its `handicap` is added. One factorisation serves them all. Inputs with the same number
    in `groups` share a length-scale, whose prior is centred on `typical`.
    """

    def __init__(
        self, units: Array, Y: Array, handicap: Array, groups: Indices, typical: float, noisy: bool
    ) -> None:
        self.units, self.groups, self.noisy = units - units.mean(axis=0), groups, noisy
        self.Y, self.handicap = Y - Y.mean(axis=0), handicap
        self.varies = np.ptp(Y[:, 0]) ** 2 > TINY
        if self.varies:
            spread = self.Y.std(axis=0)
            self.Y, self.handicap = self.Y / spread, handicap + len(Y) * np.log(spread / spread[0])
        # Two choices of a category are far apart, at a distance of √2, so they get twice the scale.
        scales = typical * np.where(np.bincount(groups) > 1, 2.0, 1.0)
        self.centre = np.log(np.append(scales, TREND))
        self._spread = np.append(np.full(len(scales), SCALE_SPREAD), TREND_SPREAD)

    def best(self) -> Fit:
        """The better of the two kernels, each at the minimum that L-BFGS finds."""
        if not self.varies:
            return Fit(0.0, "matern52", np.append(self.centre, np.log(JITTER)), 0)
        cost, kernel, theta = self._descend(self._start(), "rbf")
        longer = theta + np.log([2.0] * (len(theta) - 2) + [1, 0.1])  # as Matérn needs
        if self.costs(self.factor(longer, "matern52")).min() < cost + HOPELESS * len(self.Y) + 20:
            rough = self._descend(longer, "matern52")
            cost, kernel, theta = min(rough, (cost + RBF_PRICE, kernel, theta), key=itemgetter(0))
        return Fit(cost, kernel, theta, int(self.costs(self.factor(theta, kernel)).argmin()))

    def apply(self, fit: Fit, gp: GP, y: Array, spans: Array | float = 1.0) -> None:
        """Give `gp` the fit's hyperparameters, and the mean of `y`."""
        gp.kernel, gp.length_scale = fit.kernel, np.exp(fit.theta[self.groups]) * spans
        gp.trend, gp.nugget = np.exp(fit.theta[-2:]).tolist()
        gp.mean = float(y.mean() if np.ptp(y) else y[0])

    def factor(self, theta: Array, kernel: str) -> Array:
        """The inverse factor of the correlation matrix."""
        return self._parts(theta, kernel)[2]

    def cost(self, theta: Array, kernel: str) -> tuple[float, Array]:
        r"""The cost with its priors, and its gradient.

        With :math:`\alpha = R^{-1} y` and :math:`G = R^{-1} - \alpha\alpha^T / \sigma^2`, the
        cost's derivative is :math:`\tfrac12 \sum_{ij} G_{ij}\,\partial R_{ij}`.
        """
        Z, r2, W = self._parts(theta, kernel)
        costs, (trend, nugget) = self.costs(W), np.exp(theta[-2:])
        misfit = self.misfit(W, int(costs.argmin()))
        G = lapack.dlauum(W, lower=True, overwrite_c=True)[0]  # the lower half of R⁻¹
        G = G + G.T
        G.flat[:: len(G) + 1] /= 2
        G -= misfit
        by_nugget, by_line = nugget * G.trace() / 2, trend * np.einsum("ij,ij->j", Z, G @ Z)
        G *= SLOPES[kernel](r2)
        by_scale = G.sum(axis=1) @ Z**2 - np.einsum("ij,ij->j", Z, G @ Z) - by_line
        gradient = np.append(np.bincount(self.groups, by_scale), by_line.sum() / 2)

        off, (prior, pull) = (theta[:-1] - self.centre) / self._spread, self._noise(theta[-1])
        gradient = np.append(gradient + off / self._spread, by_nugget + pull)
        return costs.min() + off @ off / 2 + prior, gradient

    def misfit(self, W: Array, version: int) -> Array:
        r""":math:`\alpha\alpha^T / \sigma^2`, the part of the gradient that the values set."""
        whitened = W @ self.Y[:, version]
        alpha, variance = whitened @ W, whitened @ whitened / len(whitened) + TINY
        return np.outer(alpha, alpha / variance)

    def _start(self) -> Array:
        """The likelihood often has one peak for "rough" and one for "noisy": find the higher."""
        Z, tried = self.units / np.exp(self.centre[self.groups]), []
        r2 = cdist(Z, Z, "sqeuclidean")
        for scale in (0.2, 0.5, 1.2, 3.0):
            R = add_trend(KERNELS["rbf"](r2 / scale**2), Z, Z, TREND / scale**2)
            for nugget in [1e-3, 3e-2, 0.3] if self.noisy else [1e-9, 1e-5, 1e-2]:
                cost = self.costs(inverse_factor(R.copy(), nugget)).min()
                tried.append((cost + self._noise(np.log(nugget))[0], scale, nugget))
        _, scale, nugget = min(tried)
        return np.append(self.centre[:-1] + np.log(scale), np.log([TREND, nugget]))

    def _descend(self, theta: Array, kernel: str) -> tuple[float, str, Array]:
        """L-BFGS, until a step gains under 0.02 nats.

        The cost curves about n times as sharply along a length-scale as along the rest. Units
        that even this out cut the steps by half.
        """
        unit = np.append(np.full(len(theta) - 2, 1.2 / np.sqrt(len(self.Y))), [1, 1])
        bounds = np.log([SCALES] * (len(theta) - 2) + [(1e-4, 100.0), (JITTER, 10.0)])

        def lifted(point: Array) -> tuple[float, Array]:  # SciPy's tolerance is relative
            cost, gradient = self.cost(point * unit, kernel)
            return cost + 1e6, gradient * unit

        found = minimize(
            lifted, theta / unit, method="L-BFGS-B", jac=True, bounds=bounds / unit[:, None],
            options={"maxfun": 60, "ftol": 0.02 / 1e6, "gtol": 0.1},
        )  # fmt: skip
        return found.fun - 1e6, kernel, found.x * unit

    def _parts(self, theta: Array, kernel: str) -> tuple[Array, Array, Array]:
        Z, (trend, nugget) = self.units / np.exp(theta[self.groups]), np.exp(theta[-2:])
        r2 = cdist(Z, Z, "sqeuclidean")
        return Z, r2, inverse_factor(add_trend(KERNELS[kernel](r2), Z, Z, trend), nugget)

    def costs(self, W: Array) -> Array:
        """Each version's cost, without the priors."""
        variance = ((W @ self.Y) ** 2).mean(axis=0)
        return len(W) / 2 * np.log(variance + TINY) - np.log(W.diagonal()).sum() + self.handicap

    def _noise(self, log_nugget: float) -> tuple[float, float]:
        """The prior's cost and slope: log-normal around 1% if noisy, or else a pull to none."""
        off = (log_nugget - np.log(1e-2)) / 3
        return (off**2 / 2, off / 3) if self.noisy else (0.3 * log_nugget, 0.3)


class JointLikelihood(Likelihood):
    """The mean cost of all the columns of `Y`, which are to share their hyperparameters."""

    def costs(self, W: Array) -> Array:
        return super().costs(W).mean(keepdims=True)

    def misfit(self, W: Array, version: int) -> Array:
        whitened = W @ self.Y
        alpha = W.T @ whitened / np.sqrt((whitened**2).mean(axis=0) + TINY)
        return alpha @ alpha.T / self.Y.shape[1]


def typical_scale(d: int) -> float:
    """A length-scale to expect with `d` inputs: distances in a unit cube grow as its root."""
    return 0.3 * np.sqrt(d)
