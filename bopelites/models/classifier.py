"""A model of a feature that is a class, such as a gait, whose values have no order."""

from typing import Self

import numpy as np
from scipy.special import log_softmax, softmax

from ..notation import Array, Indices
from .hyperparameters import typical_scale
from .likelihood import JointLikelihood, even_sample
from .model import GPModel

# The softmax temperatures to choose from, in units of the prior's standard deviation.
TEMPERATURES = np.geomspace(0.03, 0.5, 12)
TEMPERATURE_FLOOR = 1e-9  # avoids a division by zero at a point that has been evaluated


class Classifier(GPModel):
    """Least-squares classification, with a GP for each class. The GPs share one kernel.

    A class's GP is fitted to 1 where that class was seen, and to 0 elsewhere. The class's
    probability is proportional to exp(mean / (temperature × std)). So the class is certain at an
    evaluated point. Far from all such points the classes are equally likely, and even one that was
    never seen keeps a share. The temperature is the one under which each result is best predicted
    from the others.

    A class is given by its position, from 0 to ``count - 1``.
    """

    def __init__(self, count: int, noisy: bool, spans: Array, groups: Indices) -> None:
        self.n_classes = count
        self._noisy = noisy
        self._spans = spans
        self._groups = groups

    def fit(self, X: Array, y: Array) -> Self:
        """Choose the hyperparameters, and condition on the classes `y`."""
        sample = even_sample(X, self._noisy)
        classes_seen = np.unique(y[sample])
        likelihood = JointLikelihood(
            units=X[sample] / self._spans,
            Y=_one_hot(y[sample], classes_seen),
            warp_penalty=np.zeros(1),
            groups=self._groups,
            typical_scale=typical_scale(self._groups),
            noisy=self._noisy,
        )
        fit = likelihood.best_fit()

        # This GP holds the kernel and gives the standard deviations. Neither depends on the
        # values, so it is fitted to zeros.
        zeros = np.zeros(len(y))
        prior = fit.prior(self._groups, zeros, self._noisy, spans=self._spans, variance=1.0)
        self.gp = prior.fit(X, zeros)
        self._learn_classes(y)
        return self

    def class_probabilities(self, X: Array) -> Array:
        """The probability of each class at each point, shape (q, count)."""
        _, std = self.gp.predict_mean_std(X)
        temperature = self._temperature * std[:, None] + TEMPERATURE_FLOOR
        return softmax(self._class_means(X) / temperature, axis=1)

    def predict_mean(self, X: Array) -> Array:
        """The position of the likeliest class."""
        return self._class_means(X).argmax(axis=1).astype(float)

    def predict_mean_std(self, X: Array) -> tuple[Array, Array]:
        """The likeliest class as if it were certain. `class_probabilities` has the uncertainty."""
        return self.predict_mean(X), np.zeros(len(X))

    def predict_fitted(self, X: Array) -> tuple[Array, Array]:
        """The same at the points that it was fitted to."""
        return self.predict_mean_std(X)

    def condition_on(self, X: Array, y: Array | None = None) -> Self:
        """A copy that has also seen `y` at `X`. Without `y`, only the uncertainty shrinks."""
        updated = super().condition_on(X)
        if y is not None:
            updated._learn_classes(np.append(self._y, y))  # noqa: SLF001 (a copy of itself)
        return updated

    @property
    def growing(self) -> Self:
        return self

    # The nugget of `gp` is that of the zeros and ones. A class itself has no size of error.

    @property
    def noise_std(self) -> float:
        return np.nan

    def of_readings(self) -> Self:
        return self

    def with_microscale(self) -> Self:
        return self

    def _learn_classes(self, y: Array) -> None:
        """Set the weights of each class's mean, and the temperature."""
        self._y = y
        self._labelled_gp = self.gp  # `gp` may go on to take in points that have no class yet
        Y = _one_hot(y, np.arange(self.n_classes))
        self._weights, precision = self.gp.solve(Y)

        # Each point's mean and variance, had it been left out (Rasmussen & Williams, eq. 5.12).
        # The variance is 1 / precision, so the scores are means in standard deviations.
        left_out_means = Y - self._weights / precision[:, None]
        scores = left_out_means * np.sqrt(precision)[:, None]
        log_likelihoods = []
        for temperature in TEMPERATURES:
            log_probabilities = log_softmax(scores / temperature, axis=1)
            log_likelihoods.append((log_probabilities * Y).sum())
        self._temperature = TEMPERATURES[np.argmax(log_likelihoods)]

    def _class_means(self, X: Array) -> Array:
        return self._labelled_gp.correlations(X) @ self._weights


def _one_hot(y: Array, classes: Array | Indices) -> Array:
    """A column for each of `classes`, which is 1 where `y` is that class and 0 elsewhere."""
    return np.equal.outer(y, classes).astype(float)
