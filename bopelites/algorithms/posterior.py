"""What a run believes about points that it has not evaluated."""

from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy.special import ndtr

from ..models.lattice import between_steps, limit_between_steps
from ..models.model import Model
from ..models.warps import Warp
from ..notation import Array, Mask
from ..spaces.cube import Cube
from ..spaces.niches import Niches

Known = Mapping[int, Callable[[Array], Array]]  # from rows to values, by the column in `outputs`

Z_95 = 1.959964  # 95% of a normal distribution lies within this many standard deviations


@dataclass(frozen=True)
class Posterior:
    """Fitted models of the outputs, and of failure if there has been any.

    They predict on their own scales. `warps` lead there from the values that were told.
    """

    cube: Cube
    known: Known
    fitted_rows: Array  # the evaluations, and then any fantasies
    is_fitted: Mask  # for each of those rows and each output, whether its model has seen it
    training_values: dict[int, Array]  # by the column in `outputs`, as are the regressors
    regressors: dict[int, Model]
    failure: Model | None
    sign: float  # -1 if the objective's model was given values of which less is better

    @property
    def n_outputs(self) -> int:
        """The objective and the features, whether they are modelled or known."""
        return len(self.regressors) + len(self.known)

    @property
    def warps(self) -> list[Warp]:
        """One for each output. Most change nothing."""
        warps = [Warp()] * self.n_outputs
        for j, model in self.regressors.items():
            warps[j] = model.warp
        return warps

    @property
    def noise_std(self) -> Array:
        """Each output's learnt noise. It is NaN for a class, or if a user's model does not say."""
        std = np.zeros(self.n_outputs)  # a known feature has none
        for j, model in self.regressors.items():
            std[j] = model.noise_std
        return std

    @property
    def classifiers(self) -> dict[int, Model]:
        """The models of the features that are classes, by feature."""
        return {j - 1: model for j, model in self.regressors.items() if model.n_classes}

    def predict(self, rows: Array) -> tuple[Array, Array]:
        """The means and standard deviations of the outputs, each of shape (q, 1 + m)."""
        X = self.cube.encode(rows)
        mean = np.zeros((self.n_outputs, len(rows)))
        std = np.zeros((self.n_outputs, len(rows)))
        for j, regressor in self.regressors.items():
            mean[j], std[j] = regressor.predict_mean_std(X)
        return self._completed(mean, rows), std.T

    def predict_fitted(self) -> tuple[Array, Array]:
        """`predict` at the `fitted_rows`, at far less cost. An output that a row lacks is NaN."""
        rows = self.fitted_rows
        X = self.cube.encode(rows)
        mean = np.full((self.n_outputs, len(rows)), np.nan)
        std = np.zeros((self.n_outputs, len(rows)))
        for j, regressor in self.regressors.items():
            seen = self.is_fitted[:, j]
            mean[j, seen], std[j, seen] = regressor.predict_fitted(X[seen])
        return self._completed(mean, rows), std.T

    def predict_mean(self, rows: Array) -> Array:
        """The means alone, which cost far less."""
        X = self.cube.encode(rows)
        mean = np.zeros((self.n_outputs, len(rows)))
        for j, regressor in self.regressors.items():
            mean[j] = regressor.predict_mean(X)
        return self._completed(mean, rows)

    def interval(self, rows: Array) -> tuple[Array, Array, Array]:
        """The low end, the median and the high end of each output's 95% credible interval.

        These are in the units of the results. A warp only rises, so it keeps every quantile.
        """
        mean, std = self.predict(rows)
        low = self.unwarped(mean - Z_95 * std)
        high = self.unwarped(mean + Z_95 * std)
        return low, self.unwarped(mean), high

    def unwarped(self, outputs: Array) -> Array:
        """Values on the models' scales, taken back to the units of the results."""
        return np.column_stack([warp.inverse(z) for warp, z in zip(self.warps, outputs.T)])

    def success(self, rows: Array) -> Array:
        """The probability that an evaluation succeeds."""
        if self.failure is None:
            return np.ones(len(rows))
        return probability_positive(self.failure, self.cube.encode(rows))

    def between_steps(self, niches: Niches) -> Niches:
        """The joint grid, with its edges off the values that a modelled output keeps taking."""
        joint = niches.joint
        modelled = {j - 1: values for j, values in self.training_values.items() if j > 0}
        modelled = {axis: modelled[axis] for axis in modelled if axis not in self.classifiers}

        def off_steps(axis: int, cuts: Array) -> Array:
            return between_steps(cuts, modelled[axis]) if axis in modelled else cuts

        limits = joint.limits.copy()
        for axis, side in np.argwhere(np.isfinite(limits)):
            # A high limit is inclusive too, so it is a low limit on the negated values.
            sign = -1 if side else 1
            if axis in modelled:
                moved = limit_between_steps(sign * limits[axis, side], sign * modelled[axis])
                limits[axis, side] = sign * moved
        return joint.transformed(off_steps, limits)

    def warped(self, niches: Niches) -> Niches:
        """The joint grid on the models' scales. A warp only rises, so a value keeps its niche."""
        warps = self.warps[1:]
        return niches.transformed(lambda axis, values: warps[axis](values))

    def fantasise(self, rows: Array) -> Self:
        """The posterior if `rows` had been evaluated and had come out as predicted."""
        if not len(rows):
            return self
        X = self.cube.encode(rows)
        regressors = {j: model.condition_on(X) for j, model in self.regressors.items()}
        fitted_rows = np.vstack([self.fitted_rows, rows])
        is_fitted = np.vstack([self.is_fitted, np.ones((len(rows), self.n_outputs), dtype=bool)])
        return replace(self, regressors=regressors, fitted_rows=fitted_rows, is_fitted=is_fitted)

    def without(self, columns: Collection[int]) -> Self:
        """The posterior with 0 for these outputs, which are then neither predicted nor computed."""
        regressors = {j: model for j, model in self.regressors.items() if j not in columns}
        return replace(self, regressors=regressors, known={**self.known, **blanks(columns)})

    def of_readings(self) -> Self:
        """The posterior of what an evaluation will report, which includes the noise."""
        regressors = {j: model.of_readings() for j, model in self.regressors.items()}
        return replace(self, regressors=regressors)

    def with_microscale(self) -> Self:
        """The posterior if what the repeats of a point have in common is real, and no error."""
        regressors = {j: model.with_microscale() for j, model in self.regressors.items()}
        return replace(self, regressors=regressors)

    def _completed(self, mean: Array, rows: Array) -> Array:
        """The means with the known features filled in, and with a row for each point."""
        for j, function in self.known.items():
            mean[j] = function(rows)
        mean[0] *= self.sign
        return mean.T


def blanks(columns: Iterable[int]) -> Known:
    """Functions that give 0 for these outputs, so that they need no model."""
    return dict.fromkeys(columns, lambda rows: np.zeros(len(rows)))


def probability_positive(model: Model, X: Array, extra_std: float = 1e-12) -> Array:
    """The probability that a GP through labels of ±1 is positive."""
    mean, std = model.predict_mean_std(X)
    return ndtr(mean / (std + extra_std))
