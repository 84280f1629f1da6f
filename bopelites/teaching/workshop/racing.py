"""A reader's acquisition function beside the book's, on one problem."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ... import core
from ...core.arrays import Array, whole

Rule = Callable[..., Any]

SMALLEST_STD = 1e-12  # so that a rule may divide by the sd
DIGITS = 4  # of the scores that are kept for drawing
SMALLEST_SCORE = 1e-100  # a curve that stays below this is kept as 0


def race(
    rule: Rule, problem: core.PaperProblem, *, against: str = "EJIE", iterations: int = 12
) -> dict[str, Any]:
    """Search `problem` with `rule` and with the book's rule, from the same five trials.

    Parameters
    ----------
    rule : callable
        Returns a score for each of q candidates, and the highest is tried. Against EI it is called
        as ``rule(mean, std, incumbent)``, with the objective's posterior, of shape (q,), and the
        best result so far. Against EJIE it is ``rule(mean, std, probability, incumbents)``, where
        the last two have the shapes (q, C) and (C,) for C niches.
    problem : core.PaperProblem
    against : "EI" or "EJIE"
    iterations : int

    Returns
    -------
    dict
        The state of the live figure "own-rule". Its ``"errors"`` have a row for `rule` and one for
        the book's rule, and a column for the start and for each iteration. They are simple regrets
        against EI, and total errors against EJIE. Its ``"runs"`` are the points tried, followed by
        the one that would be next, and its ``"scores"`` are the acquisitions that chose them.

    Examples
    --------
    >>> from bopelites import core
    >>> def greedy(mean, std, incumbent):
    ...     return mean
    >>> race(greedy, core.PaperProblem(6), against="EI")["errors"].shape
    (2, 13)
    """
    if against not in ("EI", "EJIE"):
        raise ValueError(f"against must be 'EI' or 'EJIE', got {against!r}")
    if not callable(rule):
        raise ValueError(f"rule must be a function, without brackets after it, got {rule!r:.60}")
    if not isinstance(problem, core.PaperProblem):
        raise ValueError(f"problem must be a PaperProblem, got {problem!r:.60}")
    iterations = whole(iterations, "iterations")

    books_rule = core.expected_improvement if against == "EI" else _ejie
    runs, scores = zip(*(_search(r, problem, against, iterations) for r in (rule, books_rule)))
    start = len(problem.initial)
    errors = [_errors(problem, x[:-1], against)[start - 1 :] for x in runs]
    return {
        "against": against,
        "knots": problem.knots,
        "boundaries": problem.niches.boundaries[0],
        "runs": np.array(runs),
        "scores": np.array(scores),
        "errors": np.array(errors),
    }


def _ejie(mean: Array, std: Array, probability: Array, incumbents: Array) -> Array:
    over_elites = core.expected_improvement(mean[:, None], std[:, None], incumbents)
    return (probability * over_elites).sum(axis=1)


def _search(
    rule: Rule, problem: core.PaperProblem, against: str, iterations: int
) -> tuple[Array, list[Array]]:
    """Return the points that `rule` tries, and its scores over all the candidates at each step."""
    curves = []

    def acquisition(models: core.Models, x: Array) -> Array:
        scores = _checked(rule(*_arguments(models, x, against)), len(x))
        curves.append(np.interp(problem.x, x, _for_drawing(scores)))
        return scores

    archive = core.bop_elites(problem, iterations + 1, acquisition=acquisition)
    return archive.x, [_rounded(curve) for curve in curves]


def _arguments(models: core.Models, x: Array, against: str) -> tuple[Any, ...]:
    mean, std = models.objective.predict(x)
    std = np.maximum(std, SMALLEST_STD)
    if against == "EI":
        return mean, std, models.objective.y.max()
    probability = core.niche_probability(*models.predict_features(x), models.niches)
    return mean, std, probability, models.incumbents


def _checked(result: Any, count: int) -> Array:
    if result is None:
        raise ValueError("the rule returns None. Is the return statement missing?")
    scores = np.asarray(result, dtype=float)
    if scores.shape != (count,):
        raise ValueError(
            f"the rule must return one score for each of the {count} candidates, but its result "
            f"has the shape {scores.shape}"
        )
    if np.isnan(scores).any():
        raise ValueError(
            "the rule returns NaN. Look for the root or logarithm of a negative number"
        )
    return scores


def _for_drawing(scores: Array) -> Array:
    """An infinite score, such as the logarithm of 0, is drawn level with the nearest finite one."""
    finite = scores[np.isfinite(scores)]
    if not finite.size:
        return np.zeros_like(scores)
    return np.clip(scores, finite.min(), finite.max())


def _rounded(curve: Array) -> Array:
    """A web page holds every curve as text, so needless digits would make it heavy."""
    size = max(np.abs(curve).max(), SMALLEST_SCORE)
    return curve.round(DIGITS - int(np.ceil(np.log10(size))))


def _errors(problem: core.PaperProblem, x: Array, against: str) -> Array:
    """The error after 1, 2, 3, … of the points `x`."""
    if against == "EJIE":
        return problem.total_errors(x)[1:]
    objective, _ = problem(x)
    return np.nanmax(problem.optima) - np.maximum.accumulate(objective)
