"""A model of a feature that is a class, such as a gait, whose values have no order."""

import copy
from typing import Self

import numpy as np
from scipy.special import log_softmax, softmax

from ..notation import Array, Indices
from .gp import GP
from .likelihood import JointLikelihood, even_sample, typical_scale

SOFTNESS = np.geomspace(0.03, 0.5, 12)  # in units of the prior's standard deviation


class Classifier:
    """A GP for each class, through 1 where it was seen and 0 elsewhere. They share one kernel.

    A class's chance goes as exp(mean / (softness × deviation)): certain at a known point, and
    even far from all of them, so that classes never seen keep a share. The softness is the one
    under which each result is best predicted from the others.
    """

    def __init__(self, count: int, noisy: bool, spans: Array, groups: Indices) -> None:
        self._count, self._noisy, self._spans, self._groups = count, noisy, spans, groups

    def fit(self, X: Array, y: Array) -> Self:
        """Choose the hyperparameters, and condition on the classes, given by their positions."""
        sample, groups = even_sample(len(y)), self._groups
        Y = np.equal.outer(y[sample], np.unique(y[sample])).astype(float)
        likelihood = JointLikelihood(
            X[sample] / self._spans, Y, np.zeros(1), groups, typical_scale(groups.max() + 1),
            self._noisy,
        )  # fmt: skip
        self.gp = GP()  # it holds the kernel and gives the deviations, which need no values
        self.gp.noisy = self._noisy
        likelihood.apply(likelihood.best(), self.gp, np.zeros(1), self._spans)
        self.gp.fit(X, np.zeros(len(y)))
        return self._solved(y)

    def class_probabilities(self, X: Array) -> Array:
        """The probability of each class, shape (q, K)."""
        std = self.gp.predict_mean_std(X)[1][:, None]
        return softmax(self._means(X) / (self._softness * std + 1e-9), axis=1)

    def predict_mean(self, X: Array) -> Array:
        """The position of the likeliest class."""
        return self._means(X).argmax(axis=1).astype(float)

    def predict_mean_std(self, X: Array) -> tuple[Array, Array]:
        """The likeliest class as if it were certain. The doubt is in `chances`."""
        return self.predict_mean(X), np.zeros(len(X))

    def condition_on(self, X: Array, y: Array | None = None) -> Self:
        """As `GP.condition_on`."""
        new = copy.copy(self)
        new.gp = self.gp.condition_on(X)
        return new if y is None else new._solved(np.append(self._y, y))  # noqa: SLF001 (a copy)

    def _solved(self, y: Array) -> Self:
        self._y, self._fitted = y, self.gp
        Y = np.equal.outer(y, np.arange(self._count)).astype(float)
        self._weights, precision = self.gp.solve(Y)
        # Rasmussen & Williams, eq. 5.12: each point's mean and deviation, had it been left out.
        scores = (Y - self._weights / precision[:, None]) * np.sqrt(precision)[:, None]
        fits = [(log_softmax(scores / softness, axis=1) * Y).sum() for softness in SOFTNESS]
        self._softness = SOFTNESS[np.argmax(fits)]
        return self

    def _means(self, X: Array) -> Array:
        return self._fitted.correlations(X) @ self._weights
