"""What a search needs of the model of one output."""

import copy
from abc import ABC, abstractmethod
from typing import Self

import numpy as np

from ..notation import Array
from .growing import GrowingGP
from .warps import Warp


class Model(ABC):
    """A model's methods take arrays of shape (q, d), and do not check them.

    The defaults suit a model of which nothing is known but its predictions.
    """

    warp = Warp()  # from the values that it is given to the scale on which it predicts
    n_classes = 0  # if its output is a class, how many there are
    screens_penalties = False  # whether penalty values are to be kept from it, as failures

    @abstractmethod
    def fit(self, X: Array, y: Array) -> Self:
        """Learn from the values `y` at `X`."""

    @abstractmethod
    def predict_mean_std(self, X: Array) -> tuple[Array, Array]:
        """The mean and the standard deviation that a search should go by."""

    @abstractmethod
    def condition_on(self, X: Array, y: Array | None = None) -> Self:
        """A copy that has also seen `y` at `X`, or without `y`, its own predictions there."""

    def predict_mean(self, X: Array) -> Array:
        """The mean alone, which may cost less."""
        mean, _ = self.predict_mean_std(X)
        return mean

    def predict_fitted(self, X: Array) -> tuple[Array, Array]:
        """`predict_mean_std` at all the points `X` that it has seen, which may cost less."""
        return self.predict_mean_std(X)

    def class_probabilities(self, X: Array) -> Array:
        """The probability of each class at each point, shape (q, n_classes)."""
        return np.empty((len(X), 0))

    @property
    def noise_std(self) -> float:
        """The standard deviation of a reading's error, or NaN if the model does not say."""
        return np.nan

    @property
    def growing(self) -> "GPModel | None":
        """The model itself, if its hyperparameters may be kept while more results join it."""
        return None

    def calibrated(self, X: Array) -> Self:
        """The model with the error bars to report. `X` is what it was fitted to."""
        return self

    def of_readings(self) -> Self:
        """The model of what an evaluation will report, which includes the noise."""
        return self

    def with_microscale(self) -> Self:
        """The model if what the repeats of a point have in common is real, and no error."""
        return self


class GPModel(Model):
    """A model that answers through its fitted `gp`."""

    gp: GrowingGP

    def predict_mean_std(self, X: Array) -> tuple[Array, Array]:
        return self.gp.predict_mean_std(X)

    def condition_on(self, X: Array, y: Array | None = None) -> Self:
        return self.with_gp(self.gp.condition_on(X, y))

    def predict_mean(self, X: Array) -> Array:
        return self.gp.predict_mean(X)

    def predict_fitted(self, X: Array) -> tuple[Array, Array]:
        return self.gp.predict_fitted()

    @property
    def noise_std(self) -> float:
        return float(np.sqrt(self.gp.noise_variance))

    def of_readings(self) -> Self:
        return self.with_gp(self.gp.of_readings())

    def with_microscale(self) -> Self:
        return self.with_gp(self.gp.with_microscale())

    def with_gp(self, gp: GrowingGP) -> Self:
        """A copy that has another GP."""
        other = copy.copy(self)
        other.gp = gp
        return other
