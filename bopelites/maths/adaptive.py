"""The default model: a GP on whatever scale suits the values, with a column for each jump."""

import copy
from collections.abc import Mapping
from typing import Self

import numpy as np

from ..notation import Array, Indices
from . import jumps, warps
from .fitting import FittedGP
from .likelihood import MOST_POINTS, Fit, Likelihood, even_sample, typical_scale

HEAD_START = 2.0  # in nats: how much likelier a warp must make the data before it is used
JUMP_HEAD_START = 4.0  # the same for a jump, on top of its plane's price
MOST_JUMPS = 3
BLUR = 1e-3  # the least nugget under which jumps are looked for


class Adaptive:
    """Like `AutoGP`, with a `warp` and `jumps` if they make the data likelier.

    It is given the values as they are, and it predicts on the warped scale. Each column of `X`
    passes through its entry in `bends`, if it has one, and is divided by its span. Columns with
    the same number in `groups` are the choices of one category.
    """

    def __init__(
        self, noisy: bool, spans: Array, groups: Indices, input_warps: Mapping[int, warps.Warp]
    ) -> None:
        self._noisy, self._spans, self._groups, self._input_warps = (
            noisy,
            spans,
            groups,
            input_warps,
        )

    def fit(self, X: Array, y: Array) -> Self:
        """Choose the warp, the jumps and the hyperparameters, and condition on the data."""
        self._origin = self._bent(X).mean(axis=0)
        units, sample = self._units(X), even_sample(len(y))
        likelihood, fit = self._choose(units[sample], y[sample])
        if self.jumps and len(sample) < len(y):  # only the points beside a plane pin it down
            planes = np.hstack([jump.planes for jump in self.jumps])
            near = np.abs(jumps.heights(units, planes)).min(axis=1).argsort()[: MOST_POINTS // 2]
            sample = np.union1d(sample[::2], near)
            likelihood, fit = self._choose(units[sample], y[sample])
        self.gp = FittedGP()
        self.gp.noisy = self._noisy
        likelihood.apply(fit, self.gp, self.warp(y))
        self.gp.fit(self._columns(X)[0], self.warp(y))
        return self

    def predict_mean_std(self, X: Array) -> tuple[Array, Array]:
        """The mean and the standard deviation, which is wider where the side is in doubt."""
        columns, doubt = self._columns(X)
        mean, std = self.gp.predict_mean_std(columns)
        return mean, np.sqrt(std * std + doubt) if self.jumps else std

    def predict_mean(self, X: Array) -> Array:
        """The mean alone."""
        return self.gp.predict_mean(self._columns(X)[0])

    def condition_on(self, X: Array, y: Array | None = None) -> Self:
        """As `GP.condition_on`. The warp and the jumps stay."""
        new = copy.copy(self)
        new.gp = self.gp.condition_on(self._columns(X)[0], None if y is None else self.warp(y))
        return new

    def _choose(self, units: Array, y: Array) -> tuple[Likelihood, Fit]:
        """Fit with every warp at once, then add jumps for as long as each pays its price."""
        options, groups = warps.candidates(y), self._groups
        Y = np.column_stack([warp(y) for warp in options])
        handicap = HEAD_START * (np.arange(len(options)) > 0) - warps.log_stretch(options, y)
        typical, free = typical_scale(groups.max() + 1), np.bincount(groups)[groups] == 1
        likelihood = Likelihood(units, Y, handicap, groups, typical, self._noisy)
        fit = likelihood.best()
        self.jumps: list[jumps.Jump] = []
        while len(self.jumps) < min(MOST_JUMPS, len(y) // 8) and likelihood.varies:
            if fit.kernel == "rbf" and fit.theta[-1] < np.log(1e-6) and len(y) > 40:
                break  # the smoothest kernel passes through many points, so none has jumped
            # A fit that had to follow a jump is too rough to show it, so look under a smoother one.
            scales = np.maximum(fit.theta[:-2] + np.log(2), likelihood.centre[:-1])
            smoother = np.r_[scales, fit.theta[-2], max(fit.theta[-1], np.log(BLUR))]
            W = likelihood.factor(smoother, "matern52")
            if not (jump := jumps.find(units, Y[:, fit.version], W, free)):
                break
            columns = np.column_stack([likelihood.units, jump.chance(units) > 0.5])
            groups = np.append(groups, groups.max() + 1)
            split = Likelihood(columns, Y, handicap, groups, typical, self._noisy)
            if (better := split.best()).cost + jump.price + JUMP_HEAD_START > fit.cost:
                break
            rescaled = jump.size * Y[:, better.version].std() / Y[:, fit.version].std()
            self.jumps.append(jump._replace(size=rescaled))
            likelihood, fit = split, better
        self.warp = options[fit.version]
        return likelihood, fit

    def _bent(self, X: Array) -> Array:
        if self._input_warps:
            X = X.copy()
            for j, bend in self._input_warps.items():
                X[:, j] = bend(X[:, j])
        return X

    def _units(self, X: Array) -> Array:
        return (self._bent(X) - self._origin) / self._spans

    def _columns(self, X: Array) -> tuple[Array, Array | float]:
        """What the GP sees, and the variance that comes of not knowing a point's sides."""
        units = self._units(X)
        if not self.jumps:
            return units, 0.0
        chances = np.column_stack([jump.chance(units) for jump in self.jumps])
        doubt = np.minimum(chances, 1 - chances) @ [jump.size**2 for jump in self.jumps]
        return np.column_stack([units, chances > 0.5]), doubt
