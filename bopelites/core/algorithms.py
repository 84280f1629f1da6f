"""BOP-Elites (Algorithm 1) and the paper's two baselines. Each returns its archive."""

import numpy as np

from .acquisition import Acquisition, Models, ejie, value_for_niche
from .archive import Archive
from .arrays import Array, as_rows, whole
from .fitting import fit_gp
from .numerics import squared_distances
from .problems import Problem

EXPLORATION_DRAWS = 64  # how many random candidates compete when no candidate promises a gain
SAME_POINT = 1e-24  # points with a squared distance below this differ only by rounding


def bop_elites(problem: Problem, iterations: int, *, acquisition: Acquisition = ejie) -> Archive:
    """Evaluate the initial points, and then `iterations` times the candidate of highest EJIE.

    ``acquisition(models, x)`` takes the fitted `Models` and the untried candidates, and returns a
    score for each candidate. Give a function of your own to try it in place of `ejie`.
    Like the two baselines, it returns the `Archive` of all the evaluated points.
    """
    run = Run(problem, iterations)
    for _ in range(iterations):
        models = fit_models(run.archive, problem.f_min)
        run.evaluate_best(acquisition(models, run.untried.copy()))
    return run.archive


def sequential(problem: Problem, iterations: int) -> Archive:
    """The niches take turns, and each maximises its own constrained EI. They share the models."""
    run = Run(problem, iterations)
    for iteration in range(iterations):
        niche = iteration % len(problem.niches)
        models = fit_models(run.archive, problem.f_min)
        run.evaluate_best(value_for_niche(models, run.untried, niche))
    return run.archive


def independent(problem: Problem, iterations: int) -> Archive:
    """Like `sequential`, but a niche's models see only the initial points and its own choices."""
    run = Run(problem, iterations)
    own_archives = [run.archive] * len(problem.niches)
    for iteration in range(iterations):
        niche = iteration % len(problem.niches)
        models = fit_models(own_archives[niche], problem.f_min)
        result = run.evaluate_best(value_for_niche(models, run.untried, niche))
        own_archives[niche] = own_archives[niche].joined(result)
    return run.archive


def fit_models(archive: Archive, f_min: float) -> Models:
    """Fit a GP to the objective and to each feature, and note each niche's value to beat."""
    objective = fit_gp(archive.x, archive.objective)
    features = [fit_gp(archive.x, values) for values in archive.features.T]
    return Models(objective, features, archive.niches, archive.incumbents(f_min))


class Run:
    """How far a search has come: its `archive`, and the candidates that are still `untried`."""

    def __init__(self, problem: Problem, iterations: int) -> None:
        self._problem = problem
        candidates = np.unique(problem.x, axis=0)
        self.untried = candidates[self._gaps(candidates, problem.initial) > SAME_POINT]
        if whole(iterations, "iterations") > len(self.untried):
            raise ValueError(f"iterations must be at most {len(self.untried)}, the candidates left")
        self.archive = problem.evaluate(problem.initial)

    def evaluate_best(self, scores: Array) -> Archive:
        """Evaluate the untried candidate with the highest score, and return that one result."""
        self._check(scores)
        best = np.argmax(scores) if np.any(np.not_equal(scores, 0)) else self._least_known()
        result = self._problem.evaluate(self.untried[[best]])
        self.archive = self.archive.joined(result)
        self.untried = np.delete(self.untried, best, axis=0)
        return result

    def _check(self, scores: Array) -> None:
        wanted = "acquisition must return a number for each point"
        count = len(self.untried)
        if scores is None:
            raise ValueError(f"{wanted}, and it returned None: is `return` missing?")
        if np.shape(scores) != (count,):
            raise ValueError(f"{wanted}, in the shape ({count},), and not {np.shape(scores)}")
        if missing := np.isnan(scores).sum():
            raise ValueError(f"{wanted}, and it gave NaN for {missing} of the {count}")

    def _least_known(self) -> np.intp:
        """The paper has no rule for scores that are all 0. We try a point far from the others."""
        iteration = len(self.archive.x) - len(self._problem.initial)
        drawn = np.random.default_rng([0, iteration]).choice(len(self.untried), EXPLORATION_DRAWS)
        return drawn[self._gaps(self.untried[drawn], self.archive.x).argmax()]

    def _gaps(self, x: Array, tried: Array) -> Array:
        """Each point's squared distance from the nearest tried one, as if every range were 1."""
        spans = np.ptp(self._problem.x, axis=0)
        spans = np.where(spans > 0, spans, 1.0)
        r2 = squared_distances(as_rows(x / spans, "x"), as_rows(tried / spans, "initial"))
        return r2.min(axis=1)
