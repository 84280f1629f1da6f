"""What a run believes about points that it has not evaluated: a model for each output.

One rule holds throughout: a model depends on the evaluations alone, never on when it was asked
for. That is why a resumed study, or one whose predictions were looked at, goes on as it would have.
"""

import copy
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy.special import ndtr

from ..checks import within_limit
from ..maths.adaptive import Adaptive
from ..maths.auto import AutoGP
from ..maths.classifier import Classifier
from ..maths.gp import GP
from ..maths.lattice import between_steps
from ..maths.niches import Niches
from ..maths.warps import Warp
from ..notation import Array, Mask
from ..spaces.cube import Cube
from .surrogates import Regressor

Known = Mapping[int, Callable[[Array], Array]]  # from rows to values, by the column in `outputs`
Growing = AutoGP | Adaptive | Classifier  # the models that can take more data without a new fit
BLOCK = 32  # how many new points join a kept factorisation at a time
REFIT_SURPRISE = (
    5.0  # a result this many standard deviations from its prediction calls for a new fit
)
PATIENCE = 16  # but that waits until the data have grown by one part in this many


def tuning_size(n: int) -> int:
    """How many of `n` points hyperparameters are chosen on: more each time n grows by a quarter."""
    size = 1
    while (larger := size + max(size // 4, 1)) <= n:
        size = larger
    return size if n > 20 else n


class _Tuned:
    """A fit whose hyperparameters were chosen on the first `size` points, and which then grows.

    A point's surprise is how far its value lay from the prediction of the points before it. That of
    a point in a full block is recorded once, since a later refactorisation would change it. The
    last few points, which fill no block yet, are judged afresh at each call.
    """

    def __init__(self, template: Growing, X: Array, y: Array) -> None:
        self.size = len(y)
        self._kept = copy.copy(template).fit(X, y)
        self._limit = REFIT_SURPRISE * np.sqrt(_gp(self._kept).variance)
        self._surprises = np.empty(0)

    @property
    def shocked_for_good(self) -> bool:
        """Whether a recorded surprise is a shock, which no later data can undo."""
        return bool(np.any(self._surprises > self._limit))

    def grown(self, X: Array, y: Array) -> tuple[Growing, float]:
        """The model of all the data, and the size at which a shock calls for a new fit, if any."""
        done = self.size + len(self._surprises)
        while done + BLOCK <= len(y):
            block = slice(done, done + BLOCK)
            self._kept = self._kept.condition_on(X[block], y[block])
            self._surprises = np.append(self._surprises, np.abs(_gp(self._kept).whitened[block]))
            done += BLOCK
        model = self._kept.condition_on(X[done:], y[done:]) if done < len(y) else self._kept
        shocks = np.append(self._surprises, np.abs(_gp(model).whitened[done:])) > self._limit
        if not shocks.any():
            return model, np.inf
        return model, self.size + max(int(shocks.argmax()) + 1, self.size // PATIENCE)


class CachedFit:
    """Fits one output, and reuses what it can for as long as the data only grow."""

    def __init__(self, template: Regressor) -> None:
        self._template, self._data = template, np.empty((0, 0))
        self._latest: Regressor | None = None
        self._due = 0  # the `tuning_size` of the latest data
        self._first = 0  # the same, or the size of a later fit that a recorded shock called for
        self._fits: dict[int, _Tuned] = {}

    def fitted(self, X: Array, y: Array) -> Regressor:
        """A copy of the template that has seen `y` at `X`."""
        data = np.column_stack([X, y])
        if not np.array_equal(data[: len(self._data)], self._data):
            self._due, self._latest, self._fits = 0, None, {}
        if self._latest is None or len(data) > len(self._data):
            self._latest, self._data = None, data
            self._latest = self._grown(X, y) or copy.deepcopy(self._template).fit(X, y)
        return self._latest

    def _grown(self, X: Array, y: Array) -> Regressor | None:
        """The fit to the first `tuning_size` points, or up to the last shock, and then extended."""
        template, size = self._template, tuning_size(len(y))
        # From values that are all the same, no hyperparameters could be learnt.
        if not isinstance(template, Growing) or np.ptp(y[:size]) == 0 < np.ptp(y):
            return None
        if size != self._due:
            self._due, self._first, self._fits = size, size, {}
        size = self._first
        while True:
            if size not in self._fits:
                self._fits[size] = _Tuned(template, X[:size], y[:size])
            fit = self._fits[size]
            model, refit_size = fit.grown(X, y)
            if refit_size > len(y):
                return model
            if size == self._first and fit.shocked_for_good:
                self._first = int(refit_size)
                del self._fits[size]
            size = int(refit_size)


def _gp(model: Growing) -> GP:
    return model if isinstance(model, AutoGP) else model.gp


@dataclass(frozen=True)
class Posterior:
    """Fitted models of the outputs, and of failure if there has been any.

    They speak on the models' own scales. `warps` lead there from the values that were told.
    """

    cube: Cube
    known: Known
    values: dict[int, Array]  # what each model was fitted to
    regressors: dict[int, Regressor]
    failure: Regressor | None
    sign: float  # -1 if the objective's model was given values of which less is better

    @property
    def warps(self) -> list[Warp]:
        """One for each output. Most change nothing."""
        models = map(self.regressors.get, range(len(self.regressors) + len(self.known)))
        return [model.warp if isinstance(model, Adaptive) else Warp() for model in models]

    def predict(self, rows: Array) -> tuple[Array, Array]:
        """The means and standard deviations of the outputs, each of shape (q, 1 + m)."""
        X = self.cube.encode(rows)
        mean, std = np.zeros((2, len(self.regressors) + len(self.known), len(rows)))
        for j, regressor in self.regressors.items():
            mean[j], std[j] = regressor.predict_mean_std(X)
        return self._completed(mean, rows), std.T

    def predict_mean(self, rows: Array) -> Array:
        """The means alone, which cost far less."""
        X = self.cube.encode(rows)
        mean = np.zeros((len(self.regressors) + len(self.known), len(rows)))
        for j, regressor in self.regressors.items():
            mean[j] = regressor.predict_mean(X)
        return self._completed(mean, rows)

    def success(self, rows: Array) -> Array:
        """The probability that an evaluation succeeds."""
        if self.failure is None:
            return np.ones(len(rows))
        return _chance(self.failure, self.cube.encode(rows))

    @property
    def classifiers(self) -> dict[int, Classifier]:
        """The models of the features that are classes, by feature."""
        return {j - 1: r for j, r in self.regressors.items() if isinstance(r, Classifier)}

    def between_steps(self, niches: Niches) -> Niches:
        """`niches`, with boundaries off the values that a modelled feature keeps taking."""
        values = {j: y for j, y in self.values.items() if j - 1 not in self.classifiers}
        cuts = enumerate(niches.boundaries, start=1)
        return niches.moved([between_steps(cut, values.get(j, cut[:0])) for j, cut in cuts])

    def warped(self, niches: Niches) -> Niches:
        """`niches` on the models' scales. A warp only rises, so every value keeps its niche."""
        return niches.moved([warp(cut) for warp, cut in zip(self.warps[1:], niches.boundaries)])

    def fantasise(self, rows: Array) -> Self:
        """The beliefs if `rows` had been evaluated and had come out as predicted."""
        if not len(rows):
            return self
        X = self.cube.encode(rows)
        return replace(self, regressors={j: r.condition_on(X) for j, r in self.regressors.items()})

    def _completed(self, mean: Array, rows: Array) -> Array:
        for j, function in self.known.items():
            mean[j] = function(rows)
        mean[0] *= self.sign
        return mean.T


class OutputModels:
    """Turns a run's evaluations into `Beliefs`. Each output uses every row that measured it.

    There is a template for each output. The objective is multiplied by `sign` on its way to it.
    """

    def __init__(
        self, cube: Cube, templates: list[Regressor], known: Known, sign: float = 1.0
    ) -> None:
        self.known, self.adaptive = known, isinstance(templates[0], Adaptive)
        self._cube, self._signs = cube, np.r_[sign, np.ones(len(templates) - 1)]
        self._outputs = {j: CachedFit(each) for j, each in enumerate(templates) if j not in known}
        self._failure, self._penalty = (CachedFit(AutoGP(spans=cube.spans)) for _ in range(2))

    def fit(self, rows: Array, outputs: Array, unmeasured: Mask | None = None) -> Posterior:
        """The beliefs after these evaluations. `unmeasured` ones say nothing about failure."""
        within_limit(len(rows), "modelled evaluations", "history")
        usable = ~self._cube.remote(rows)
        X, measured = self._cube.encode(rows), ~np.isnan(outputs) & usable[:, None]
        if not measured.any(axis=0).all():
            raise RuntimeError("there is nothing to predict from: tell a successful result first")
        values = {j: outputs[measured[:, j], j] * self._signs[j] for j in self._outputs}
        regressors = {j: self._outputs[j].fitted(X[measured[:, j]], y) for j, y in values.items()}
        judged = usable if unmeasured is None else usable & ~unmeasured
        worked, failure = measured[judged].all(axis=1), None
        if not worked.all():
            failure = self._failure.fitted(X[judged], np.where(worked, 1.0, -1.0))
        return Posterior(self._cube, self.known, values, regressors, failure, self._signs[0])

    def penalty(self, told: Array, penalised: Mask, rows: Array) -> Array:
        """The probability of a penalty at `rows`, from where one was returned among `told`."""
        model = self._penalty.fitted(self._cube.encode(told), np.where(penalised, 1.0, -1.0))
        return _chance(model, self._cube.encode(rows), 0.4)  # a GP is too sure where an edge lies


def _chance(model: Regressor, X: Array, blur: float = 1e-12) -> Array:
    """The probability that a GP through ±1 is positive."""
    mean, std = model.predict_mean_std(X)
    return ndtr(mean / (std + blur))
