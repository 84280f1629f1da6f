"""A user's regressor, made to offer what a search needs of a model."""

import copy
import inspect
import warnings
from contextlib import suppress
from typing import Any, Protocol, Self

import numpy as np

from ..notation import Array
from .model import Model


class Surrogate(Protocol):
    """What a user may give as a model. Its `predict` must accept ``return_std=True``."""

    def fit(self, X: Any, y: Any) -> object: ...
    def predict(self, X: Any) -> object: ...


class SklearnAdapter(Model):
    """A regressor with scikit-learn's `fit` and `predict`, as a `Model`."""

    def __init__(self, regressor: Any) -> None:
        self._regressor = regressor

    def fit(self, X: Array, y: Array) -> Self:
        self._X = X
        self._y = y
        self._regressor.fit(X.copy(), y.copy())
        return self

    def predict_mean_std(self, X: Array) -> tuple[Array, Array]:
        mean, std = self._regressor.predict(X, return_std=True)
        if not np.isfinite(mean + std).all():
            raise ValueError("surrogate.predict returned values that are not finite")
        return np.ravel(mean), np.ravel(std)

    def condition_on(self, X: Array, y: Array | None = None) -> Self:
        if y is None:
            y = self.predict_mean(X)
        return copy.deepcopy(self).fit(np.vstack([self._X, X]), np.append(self._y, y))


def adopt(surrogate: Any, example: Array, seed: int) -> Model:
    """A checked copy of a user's regressor, which leaves the global random state alone.

    `example` holds a few points like those that it will be fitted to.
    """
    has_methods = hasattr(surrogate, "fit") and hasattr(surrogate, "predict")
    if isinstance(surrogate, type) or not has_methods:
        raise ValueError(f"surrogate must be an object with fit and predict, got {surrogate!r}")
    surrogate = copy.deepcopy(surrogate)
    if isinstance(surrogate, Model):
        return surrogate
    if hasattr(surrogate, "get_params"):
        for key, value in surrogate.get_params().items():
            if key.endswith("random_state") and value is None:
                surrogate.set_params(**{key: seed % 2**32})
    if not _gives_std(surrogate, example):
        raise ValueError(f"surrogate.predict must accept return_std, unlike that of {surrogate!r}")
    return SklearnAdapter(surrogate)


def _gives_std(surrogate: Any, X: Array) -> bool:
    """The signature tells, unless it hands its keywords on. Then only a trial does."""
    arguments = inspect.signature(surrogate.predict).parameters
    if "return_std" in arguments:
        return True
    if not any(each.kind == each.VAR_KEYWORD for each in arguments.values()):
        return False
    rng = np.random.default_rng(0)
    trial = copy.deepcopy(surrogate)
    with suppress(ValueError), warnings.catch_warnings(action="ignore"):  # the data may not suit
        trial.fit(X, rng.uniform(1, 2, len(X)))
        try:
            return len(trial.predict(X, return_std=True)) == 2
        except (TypeError, AttributeError):
            return False
    return True
