"""A check for each function of the problem, the archive and the loop."""

from itertools import product

import numpy as np

from ...core.arrays import Array
from ...core.experiment import ALGORITHMS
from ...core.problems import N_INITIAL, PaperProblem
from .judging import Mistake, attempt, compare, numbers, parts_of
from .model_checks import NEW, ROBOT, Function, library_terms

ITERATIONS = 17  # enough for a niche to get a turn after it has been solved
SEARCHED_PROBLEMS = (6, 1)
# A choice counts as right if it has this share of the highest acquisition, or lacks very little.
NEAR_TIE = 0.97
NEGLIGIBLE_GAIN = 0.01


def make_problem(function: Function) -> None:
    for index in (6, 17):
        problem = PaperProblem(index)
        evaluate, start = parts_of(attempt(function, index), "a function", "the starting points")
        if not callable(evaluate):
            raise Mistake("The first thing that it returns should be the function itself.")
        objective, feature = problem(NEW)
        mistakes = {"The objective's knots are the first row.": (feature, objective)}
        compare("What evaluate gives", attempt(evaluate, NEW), (objective, feature), mistakes)
        compare("The starting points", start, problem.initial)


def niche_of(function: Function) -> None:
    feature = np.array([-1.0, 4.0, 7.99, 8.0, 13.0, 25.0])
    right = ROBOT.niches.locate(feature)
    below_boundary = ROBOT.niches.locate(feature - 1e-9)
    mistakes = {
        "Number the niches from 0.": right + 1,
        "Count from 0, and put a value on a boundary in the niche above.": below_boundary + 1,
        "A value on a boundary belongs to the niche above.": below_boundary,
    }
    result = attempt(function, feature)
    compare("The niches", result, right, mistakes)
    if np.asarray(result).dtype.kind not in "iu":
        raise Mistake("The niches should be integers, so that they can be used as indices.")


def incumbents(function: Function) -> None:
    objective = np.array([6.0, 9.5, 7.0, -2.0, 3.0])
    feature = np.array([3.0, 1.0, 2.0, 9.0, 20.0])
    mistakes: dict[str, list[float]] = {
        "The best trial in a niche counts, and not the last.": [7, 0, 0, 0, 3],
        "The best trial in a niche counts, and not the first.": [6, 0, 0, 0, 3],
        "A result below F_MIN counts as F_MIN.": [9.5, 0, -2, 0, 3],
        "An empty niche is worth F_MIN.": [9.5, -np.inf, -2, -np.inf, 3],
        "Its array holds integers, which lose the decimals.": [9, 0, 0, 0, 3],
    }
    compare("The incumbents", attempt(function, objective, feature), [9.5, 0, 0, 0, 3], mistakes)


def total_error(function: Function) -> None:
    for problem in (ROBOT, PaperProblem(17)):  # the second has a niche that is out of reach
        right = problem.total_error(problem.initial)
        qd_score = problem.total_error([]) - right
        mistakes = {
            "Subtract the incumbents from the optima, not the other way.": -right,
            "That is the QD score. Subtract it from the sum of the optima.": qd_score,
            "Add up the niches' regrets, in place of averaging them.": right / len(problem.niches),
        }
        compare("The total error", attempt(function, problem, problem.initial), right, mistakes)


def search(function: Function) -> None:
    for index, algorithm in product(SEARCHED_PROBLEMS, ALGORITHMS):
        _check_run(function, PaperProblem(index), algorithm)
    try:
        attempt(function, ROBOT, ROBOT.initial, 1, "Simulated annealing")
    except Mistake as mistake:
        if isinstance(mistake.__cause__, ValueError):
            return
    raise Mistake("An unknown algorithm should raise a ValueError.")


def _check_run(function: Function, problem: PaperProblem, algorithm: str) -> None:
    evaluated: list[float] = []

    def evaluate(x: Array) -> tuple[Array, Array]:
        if np.ndim(x) != 1:
            raise Mistake("It should give evaluate a flat array, even for one point.")
        evaluated.extend(x)
        return problem(x)

    result = attempt(function, evaluate, problem.initial, ITERATIONS, algorithm)
    elites, tried = parts_of(result, "the elites", "the points tried")
    tried = numbers("The points tried", tried)
    count = len(problem.initial) + ITERATIONS
    if tried.shape != (count,):
        raise Mistake(
            f"After {ITERATIONS} iterations it should have tried {count} points, with the "
            f"starting ones first, but their array has the shape {tried.shape}."
        )
    if len(set(tried)) < count:
        raise Mistake(f"{algorithm} tries a candidate twice.")
    if len(evaluated) > count:
        raise Mistake(
            f"It makes {len(evaluated)} evaluations for {count} points. Keep the results."
        )
    _check_choices(problem, tried, algorithm)
    _check_elites(problem, elites, tried)


def _check_choices(problem: PaperProblem, tried: Array, algorithm: str) -> None:
    """Judge each choice by the reader's own earlier trials, so that a near tie does no harm."""
    compare("The first points tried", tried[:N_INITIAL], problem.initial)
    for done in range(ITERATIONS):
        earlier = tried[: N_INITIAL + done]
        value = _acquisition(problem, earlier, algorithm)
        value[np.isin(problem.x, earlier)] = 0
        x = tried[N_INITIAL + done]
        chosen = value[np.abs(problem.x - x).argmin()]
        if chosen < NEAR_TIE * value.max() - NEGLIGIBLE_GAIN:
            raise Mistake(
                f"After {done} iterations, {algorithm} should try {problem.x[value.argmax()]:.2f}, "
                f"whose acquisition is {value.max():.3g}. It tries {x:.2f}, which has {chosen:.3g}."
            )


def _acquisition(problem: PaperProblem, tried: Array, algorithm: str) -> Array:
    n_niches = len(problem.niches)
    initial = tried[:N_INITIAL]
    chosen = tried[N_INITIAL:]
    turn = len(chosen) % n_niches
    seen = tried
    if algorithm == "Independent":
        seen = np.append(initial, chosen[turn::n_niches])
    probability, over_elites = library_terms(seen, *problem(seen))
    gains = probability * over_elites
    return gains.sum(axis=1) if algorithm == "BOP-Elites" else gains[:, turn]


def _check_elites(problem: PaperProblem, elites: object, tried: Array) -> None:
    archive = problem.evaluate(tried)
    filled = list(archive.elites())
    if not isinstance(elites, dict) or set(elites) != set(filled):
        raise Mistake(f"The elites should be a dict with a key for each filled niche: {filled}.")
    for c, best in archive.elites().items():
        right = [tried[best], archive.objective[best], archive.features[best, 0]]
        compare(f"The elite of niche {c}", elites[c], right)


LOOP_CHECKS = {
    check.__name__: check for check in (make_problem, niche_of, incumbents, total_error, search)
}
