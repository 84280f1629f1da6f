"""Fitting many hyperparameters at once, by maximising their posterior density.

The loss is the negative log marginal likelihood of `core.fitting`, minus the logarithms of
weak priors. It is measured in nats: a fit that is 1 nat better makes the data e times as likely.
The vector `theta` is laid out in `hyperparameters`, and `Z`, `R` and `W` are as in `growing`.
"""

from itertools import product
from typing import NamedTuple

import numpy as np
from scipy.linalg import lapack
from scipy.optimize import minimize
from scipy.spatial.distance import cdist

from ..core.fitting import VARIANCE_FLOOR, neg_log_likelihood
from ..core.kernels import JITTER, rbf
from ..notation import Array, Indices
from .growing import safe_inverse_cholesky
from .hyperparameters import (
    LOG_NUGGET,
    LOG_SCALES,
    LOG_SCALES_AND_TREND,
    Fit,
    length_scales,
    log_bounds,
    repeat_correlation,
    trend_and_nugget,
)
from .kernels import KERNELS, SLOPES, add_trend, column_dots
from .noise import NO_PAIRS, Penalty, noiseless_prior, noisy_prior, point_numbers, repeat_pairs

MAX_FIT_POINTS = 400  # each evaluation of the loss takes O(n³), so larger data are sampled

# The priors are log-normal. Each has a median, and a standard deviation of the logarithm. Those of
# the errors are in `noise`.
SCALE_SPREAD = 0.8
CATEGORY_SCALE_FACTOR = 2.0  # two choices of a category are far apart, at a distance of √2
TREND_PRIOR_MEDIAN = 0.3
TREND_PRIOR_STD = 1.5

# The descent starts from the best combination of a length-scale, a nugget and odds among these.
START_SCALES = (0.2, 0.5, 1.2, 3.0)  # as multiples of the prior's median
START_NUGGETS_NOISY = (1e-3, 3e-2, 0.3)
START_NUGGETS_NOISELESS = (1e-9, 1e-5, 1e-2)
START_LOG_ODDS = (-2.0, 4.0)  # repeats are nearly independent, or nearly the same

# Where the RBF kernel is wrong it is far too confident, so it has to win by this many nats.
RBF_PENALTY = 3.0
# The Matérn kernel is rougher, so it fits the same data with longer scales and a smaller nugget.
MATERN_SCALE_FACTOR = 2.0
MATERN_NUGGET_FACTOR = 0.1
# To save time, Matérn is not fitted if it starts more nats behind RBF than these two allow.
MAX_DEFICIT = 20
MAX_DEFICIT_PER_POINT = 1.0

# L-BFGS stops when a step gains too little to matter, the loss is nearly flat, or its time is up.
LOSS_TOLERANCE = 0.02
GRADIENT_TOLERANCE = 0.1
MAX_LOSS_EVALUATIONS = 60
# SciPy's tolerance is relative to the loss. Adding a large constant to the loss makes it absolute.
LOSS_OFFSET = 1e6
SCALE_STEP = 1.2  # L-BFGS measures a log length-scale in units of this, divided by √n


def even_sample(X: Array, noisy: bool) -> Indices:
    """The positions of the points to choose hyperparameters on, spread evenly over all of `X`.

    Noisy readings are taken in pairs, with repeats side by side, or the sample would part them.
    """
    n = len(X)
    if n <= MAX_FIT_POINTS or not noisy:
        return np.linspace(0, n - 1, min(n, MAX_FIT_POINTS)).astype(int)
    by_point = np.argsort(point_numbers(X), kind="stable")
    first = np.linspace(0, n - 2, MAX_FIT_POINTS // 2).astype(int)
    return np.union1d(by_point[first], by_point[first + 1])


class Minimum(NamedTuple):
    """Where a descent ended."""

    loss: float
    kernel: str
    theta: Array


class Likelihood:
    """How well any hyperparameters explain some data, and the search for the best ones.

    Parameters
    ----------
    units : array of shape (n, d)
        The inputs, divided by their spans.
    Y : array of shape (n, k)
        The values under each of k warps. Only the warp that fits best counts, and one
        factorisation serves them all.
    warp_penalty : array of shape (k,)
        What is added to each warp's loss before they are compared.
    groups : array of shape (d,)
        Inputs with the same number here share a length-scale, as a category's choices do.
    typical_scale : float
        The median of the prior on each length-scale.
    noisy : bool
        Whether noise is expected.
    """

    def __init__(
        self,
        units: Array,
        Y: Array,
        warp_penalty: Array,
        groups: Indices,
        typical_scale: float,
        noisy: bool,
    ) -> None:
        self.units = units - units.mean(axis=0)
        self.groups = groups

        self._nuggets = START_NUGGETS_NOISY if noisy else START_NUGGETS_NOISELESS
        self._error_prior = noisy_prior if noisy else noiseless_prior
        # Without noise, two values at one point are detail that is missed, not errors to share.
        self._repeats = repeat_pairs(units) if noisy else NO_PAIRS
        self._has_repeats = len(self._repeats[0]) > 0
        self._log_odds = START_LOG_ODDS if self._has_repeats else (-np.inf,)

        self.Y = Y - Y.mean(axis=0)
        self.warp_penalty = warp_penalty
        self.varies = np.ptp(Y[:, 0]) ** 2 > VARIANCE_FLOOR
        if self.varies:
            # Standardising a column changes its density, and the penalty makes up for that.
            std = self.Y.std(axis=0)
            self.Y = self.Y / std
            self.warp_penalty = warp_penalty + len(Y) * np.log(std / std[0])

        is_category = np.bincount(groups) > 1
        scales = typical_scale * np.where(is_category, CATEGORY_SCALE_FACTOR, 1.0)
        self._n_groups = len(scales)
        self._prior_mean = np.log(np.append(scales, TREND_PRIOR_MEDIAN))
        self._prior_std = np.append(np.full(self._n_groups, SCALE_SPREAD), TREND_PRIOR_STD)
        self.prior_log_scales = self._prior_mean[: self._n_groups]

    # The loss

    def neg_log_posterior(self, theta: Array, kernel: str) -> tuple[float, Array]:
        """The loss at `theta`, priors included, and its gradient."""
        Z, r2, W = self._factorise(theta, kernel)
        losses = self.neg_log_likelihoods(W)
        warp_index = int(losses.argmin())
        whitened, variance = self.whiten(W, warp_index)
        penalty = self._error_penalty(theta, variance)
        data_term = self.data_term(W, whitened, variance)
        if penalty.by_log_variance:
            # The data term sets the variance, so a prior on that changes the weight of the term.
            data_term *= 1 + 2 * penalty.by_log_variance / len(W)
        G = _sensitivity(W, data_term)
        gradient = self._likelihood_gradient(G, Z, r2, theta, kernel)

        z_scores = (theta[LOG_SCALES_AND_TREND] - self._prior_mean) / self._prior_std
        gradient[LOG_SCALES_AND_TREND] += z_scores / self._prior_std

        gradient[LOG_NUGGET] += penalty.by_log_nugget
        return losses.min() + z_scores @ z_scores / 2 + penalty.loss, gradient

    def neg_log_likelihoods(self, W: Array) -> Array:
        """Each warp's negative log marginal likelihood plus its penalty, without the priors."""
        variance = ((W @ self.Y) ** 2).mean(axis=0)
        log_det_W = np.log(W.diagonal()).sum()
        return neg_log_likelihood(len(W), variance, -log_det_W) + self.warp_penalty

    def whiten(self, W: Array, warp_index: int) -> tuple[Array, Array]:
        """The whitened values, and their likeliest variance."""
        whitened = W @ self.Y[:, warp_index]
        return whitened, whitened @ whitened / len(W) + VARIANCE_FLOOR

    def data_term(self, W: Array, whitened: Array, variance: Array) -> Array:
        r"""The part of the gradient that depends on the values: :math:`\alpha\alpha^T / \sigma^2`.

        Here :math:`\alpha = R^{-1} y`, and :math:`\sigma^2` is the likeliest variance.
        """
        alpha = whitened @ W
        return np.outer(alpha, alpha / variance)

    def inverse_cholesky(self, theta: Array, kernel: str) -> Array:
        """`W`, the inverse Cholesky factor of the correlation matrix."""
        _, _, W = self._factorise(theta, kernel)
        return W

    def _factorise(self, theta: Array, kernel: str) -> tuple[Array, Array, Array]:
        """The scaled inputs, their squared distances, and `W`."""
        trend, _ = trend_and_nugget(theta)
        Z = self.units / length_scales(theta, self.groups)
        r2 = cdist(Z, Z, "sqeuclidean")
        R = add_trend(KERNELS[kernel](r2), Z, Z, trend)
        return Z, r2, self._with_errors(R, theta)

    def _with_errors(self, R: Array, theta: Array) -> Array:
        """`W`, after the errors' covariance has been added to `R`. `R` is overwritten."""
        _, nugget = trend_and_nugget(theta)
        if self._has_repeats:
            R[self._repeats] += nugget * repeat_correlation(theta)
        return safe_inverse_cholesky(R, nugget)

    def _likelihood_gradient(
        self, G: Array, Z: Array, r2: Array, theta: Array, kernel: str
    ) -> Array:
        """The gradient without the priors, by the chain rule through `R`. `G` is overwritten."""
        trend, nugget = trend_and_nugget(theta)
        # The nugget lies on the diagonal of R, and the share ρ of it between repeats.
        rho = repeat_correlation(theta)
        between_repeats = G[self._repeats].sum()
        by_nugget = nugget * (G.trace() + rho * between_repeats) / 2
        by_odds = nugget * rho * (1 - rho) * between_repeats / 2

        # Each input, as a column z of Z, adds trend × z zᵀ to R.
        trend_terms = trend * column_dots(Z, G @ Z)
        by_trend = trend_terms.sum() / 2

        # An input's length-scale acts on the kernel through (zᵢ - zⱼ)², which is multiplied out
        # here to avoid an n-by-n array for each input. It acts on the trend's term as well.
        G *= SLOPES[kernel](r2)
        kernel_terms = G.sum(axis=1) @ Z**2 - column_dots(Z, G @ Z)
        by_scale = np.bincount(self.groups, weights=kernel_terms - trend_terms)
        return np.append(by_scale, [by_trend, by_nugget, by_odds])

    def _error_penalty(self, theta: Array, variance: Array) -> Penalty:
        log_variance = float(np.log(variance).mean())
        return self._error_prior(theta[LOG_NUGGET], log_variance)

    # The search for its minimum

    def best_fit(self) -> Fit:
        """Minimise the loss under each of the two kernels, and return the better fit."""
        if not self.varies:
            theta = np.append(self._prior_mean, [np.log(JITTER), self._log_odds[0]])
            return Fit(0.0, "matern52", theta, warp_index=0)

        rbf_minimum = self._descend(self._starting_theta(), "rbf")
        loss, kernel, theta = self._challenge_with_matern(rbf_minimum)
        W = self.inverse_cholesky(theta, kernel)
        warp_index = int(self.neg_log_likelihoods(W).argmin())
        return Fit(loss, kernel, theta, warp_index)

    def _starting_theta(self) -> Array:
        """The best point of a coarse grid, under the RBF kernel.

        The likelihood often has two peaks. One explains the data as a rough function, and the other
        as a smooth function with noise. The grid finds the higher, for the descent to start near.
        """
        Z = self.units / np.exp(self.prior_log_scales[self.groups])
        r2 = cdist(Z, Z, "sqeuclidean")
        trials = []
        for scale in START_SCALES:
            R = add_trend(rbf(r2 / scale**2), Z, Z, TREND_PRIOR_MEDIAN / scale**2)
            log_scales = self.prior_log_scales + np.log(scale)
            for nugget, log_odds in product(self._nuggets, self._log_odds):
                theta = np.append(log_scales, [*np.log([TREND_PRIOR_MEDIAN, nugget]), log_odds])
                W = self._with_errors(R.copy(), theta)
                losses = self.neg_log_likelihoods(W)
                _, variance = self.whiten(W, int(losses.argmin()))
                penalty = self._error_penalty(theta, variance)
                trials.append(Minimum(losses.min() + penalty.loss, "rbf", theta))
        return min(trials, key=lambda trial: trial.loss).theta

    def _challenge_with_matern(self, rbf_minimum: Minimum) -> Minimum:
        """Fit the Matérn kernel if it has a chance, starting from the RBF fit. Keep the better."""
        scale_factors = [MATERN_SCALE_FACTOR] * self._n_groups
        start = rbf_minimum.theta + np.log([*scale_factors, 1, MATERN_NUGGET_FACTOR, 1])
        W = self.inverse_cholesky(start, "matern52")
        start_loss = self.neg_log_likelihoods(W).min()

        hopeless_loss = rbf_minimum.loss + MAX_DEFICIT_PER_POINT * len(self.Y) + MAX_DEFICIT
        if start_loss < hopeless_loss:
            matern_minimum = self._descend(start, "matern52")
            penalised_rbf = rbf_minimum._replace(loss=rbf_minimum.loss + RBF_PENALTY)
            return min(matern_minimum, penalised_rbf, key=lambda minimum: minimum.loss)
        return rbf_minimum

    def _descend(self, theta: Array, kernel: str) -> Minimum:
        """Run L-BFGS from `theta` to a nearby minimum of the loss.

        The loss curves about n times as sharply along a length-scale as along the trend or the
        nugget. L-BFGS is given units that even this out, which halves the number of its steps.
        """
        # Only repeats say anything of their correlation. Without them, it stays at 0.
        n_free = len(theta) if self._has_repeats else len(theta) - 1
        unit = np.ones(len(theta))
        unit[LOG_SCALES] = SCALE_STEP / np.sqrt(len(self.Y))
        unit = unit[:n_free]

        def theta_at(point: Array) -> Array:
            return np.concatenate([point * unit, theta[n_free:]])

        def rescaled_loss(point: Array) -> tuple[float, Array]:
            loss, gradient = self.neg_log_posterior(theta_at(point), kernel)
            return loss + LOSS_OFFSET, gradient[:n_free] * unit

        result = minimize(
            rescaled_loss,
            theta[:n_free] / unit,
            method="L-BFGS-B",
            jac=True,
            bounds=log_bounds(self._n_groups)[:n_free] / unit[:, None],
            options={
                "maxfun": MAX_LOSS_EVALUATIONS,
                "ftol": LOSS_TOLERANCE / LOSS_OFFSET,
                "gtol": GRADIENT_TOLERANCE,
            },
        )
        return Minimum(result.fun - LOSS_OFFSET, kernel, theta_at(result.x))


class JointLikelihood(Likelihood):
    """The likelihood of several outputs that share their hyperparameters.

    The columns of `Y` do not compete, as warps do. The loss is the mean over all of them.
    """

    def neg_log_likelihoods(self, W: Array) -> Array:
        return super().neg_log_likelihoods(W).mean(keepdims=True)

    def whiten(self, W: Array, warp_index: int) -> tuple[Array, Array]:
        whitened = W @ self.Y
        return whitened, (whitened**2).mean(axis=0) + VARIANCE_FLOOR

    def data_term(self, W: Array, whitened: Array, variance: Array) -> Array:
        alpha = W.T @ whitened / np.sqrt(variance)
        n_outputs = self.Y.shape[1]
        return alpha @ alpha.T / n_outputs


def _sensitivity(W: Array, data_term: Array) -> Array:
    r"""Return :math:`G = R^{-1} - \alpha\alpha^T / \sigma^2`. `W` is overwritten.

    When `R` changes, the loss changes by :math:`\tfrac12 \sum_{ij} G_{ij}\,\partial R_{ij}`
    (Rasmussen & Williams, eq. 5.9).
    """
    # LAPACK gives the lower triangle of R⁻¹ = WᵀW. Mirroring it counts the diagonal twice.
    lower_triangle, _ = lapack.dlauum(W, lower=True, overwrite_c=True)
    G = lower_triangle + lower_triangle.T
    diagonal = slice(None, None, len(G) + 1)
    G.flat[diagonal] /= 2
    G -= data_term
    return G
