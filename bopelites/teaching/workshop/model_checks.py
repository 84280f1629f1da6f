"""A check for each function of the model and the acquisition. Each raises a `Mistake` or passes."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from ... import core
from ...core.algorithms import fit_models
from ...core.arrays import Array
from ...core.fitting import PAPER_BOUNDS, likeliest_length_scale, likeliest_variance, losses_at
from ...core.kernels import JITTER
from ...core.numerics import normal_cdf
from .judging import Mistake, attempt, compare, numbers, parts_of

Function = Callable[..., Any]

ROBOT = core.PaperProblem(6)
# The trials are out of order, and the length-scale is not 1, since either would hide mistakes.
X = np.array([4.7, 0.2, 8.1, 2.0, 6.3, 9.5, 3.3, 7.2, 1.2, 5.5])
OBJECTIVE, _ = ROBOT(X)
NEW = np.array([0.7, 2.6, 9.0])
SCALE = 0.8
FIT_TOLERANCE = 0.01  # any good search for the length-scale comes this near
COST_TOLERANCE = 0.05  # two valleys that differ by less than this are as good as each other
FITTED_PROBLEMS = 12
LARGEST_JITTER = 10 * JITTER
LARGEST_STD_AT_A_TRIAL = 1e-3  # the jitter alone leaves about a tenth of this


def _correlation(a: Array, b: Array) -> Array:
    return core.RBF(SCALE)(a[:, None], b[:, None])


R = _correlation(X, X) + JITTER * np.eye(len(X))
L = np.linalg.cholesky(R)
WHITENED = np.linalg.solve(L, OBJECTIVE)
VARIANCE = likeliest_variance(WHITENED)


def correlation(function: Function) -> None:
    right = _correlation(X, NEW)
    distance = np.abs(X[:, None] - NEW)
    mistakes = {
        "It is transposed: give it a row for each of a, and a column for each of b.": right.T,
        "The 2 is missing from the denominator of the exponent.": right**2,
        "The length-scale should be squared.": right**SCALE,
        "It does not use the length-scale.": right ** (SCALE**2),
        "The distance should be squared.": np.exp(-distance / (2 * SCALE**2)),
        "The exponent needs a minus sign.": 1 / right,
        "Divide by the whole of (2 * scale**2), which needs brackets.": right ** (SCALE**4),
    }
    compare("The matrix", attempt(function, X, NEW, SCALE), right, mistakes)


def factorise(function: Function) -> None:
    factor, whitened = parts_of(attempt(function, X, OBJECTIVE, SCALE), "L", "the whitened values")
    mistakes = {"L is upper triangular. Transpose it, or give SciPy lower=True.": L.T}
    compare("L", factor, L, mistakes)
    mistakes = {
        "SciPy's solve_triangular needs lower=True too.": OBJECTIVE / L.diagonal(),
        "Solve with L, and not with the whole of R.": np.linalg.solve(R, OBJECTIVE),
        "Solve with L, and not with its transpose.": np.linalg.solve(L.T, OBJECTIVE),
        "Solve with L, in place of multiplying by it.": L @ OBJECTIVE,
    }
    compare("The whitened values", whitened, WHITENED, mistakes)
    try:
        factor, _ = attempt(function, np.ones(2), np.ones(2), SCALE)
    except Mistake:
        raise Mistake("It fails on two equal points. Add JITTER to the diagonal.") from None
    its_jitter = numbers("L", factor)[0, 0] ** 2 - 1
    if its_jitter > LARGEST_JITTER:
        raise Mistake(f"Its jitter of {its_jitter:.0e} would blur the posterior. Add JITTER.")


def cost(function: Function) -> None:
    n = len(X)
    misfit = n / 2 * np.log(VARIANCE)
    penalty = np.log(L.diagonal()).sum()
    right = misfit + penalty
    constant = n / 2 * (1 + np.log(2 * np.pi))
    mistakes = {
        "It has the wrong sign. A cost is lower for a better fit.": -right,
        "Leave out the constant, which is the same for every length-scale.": right + constant,
        "The term with the logarithms of L's diagonal is missing.": misfit,
        "The sum over L's diagonal is already half of log det R.": misfit + penalty / 2,
        "Only half of log det R belongs in it.": misfit + 2 * penalty,
        "The best variance is a mean of squares, not a sum.": right + n / 2 * np.log(n),
    }
    compare("The cost", attempt(function, X, OBJECTIVE, SCALE), right, mistakes)


def fit(function: Function) -> None:
    # Between them, these problems have costs with several valleys, and with a flat floor.
    for index in range(FITTED_PROBLEMS):
        problem = core.PaperProblem(index)
        for y in problem(problem.initial):
            _check_fit(function, problem.initial, y)
    # Two trials this close, with results this different, ask for less than the lower bound.
    _check_fit(function, np.array([1.0, 1.003, 6.0]), np.array([5.0, -5.0, 3.0]))
    for y in (OBJECTIVE, X):  # the second is a line, which would like a far longer length-scale
        right = _likeliest_scale(X, y)
        compare("The length-scale", attempt(function, X, y), right, tolerance=FIT_TOLERANCE)


def _likeliest_scale(x: Array, y: Array) -> float:
    return likeliest_length_scale(x[:, None], y, PAPER_BOUNDS)


def _check_fit(function: Function, x: Array, y: Array) -> None:
    result = attempt(function, x, y)
    if type(result).__name__ == "OptimizeResult":
        raise Mistake("It returns all that SciPy found. The length-scale is the result's x.")
    scale = numbers("The length-scale", result)
    if scale.ndim or not 0.001 <= scale <= 2 + FIT_TOLERANCE:
        raise Mistake(f"It should return one length-scale from 0.001 to 2, but returns {result}.")
    best = _likeliest_scale(x, y)
    its_cost, least_cost = losses_at(np.array([scale, best]), (x[:, None] - x) ** 2, y)
    shortfall = its_cost - least_cost
    if shortfall > COST_TOLERANCE:
        raise Mistake(
            f"For x = {x.round(2)} and y = {y.round(1)} it returns {scale:.3f}, but "
            f"{best:.3f} has a lower cost. Try a grid first, and refine its least."
        )
    smallest_gap = np.diff(np.sort(x)).min()
    if scale < (1 - FIT_TOLERANCE) * smallest_gap / 6:
        raise Mistake(
            "It ends where the cost is flat. Sort the trials, and start at a sixth of the "
            "smallest gap."
        )


def posterior(function: Function) -> None:
    mean, std = core.GP(core.RBF(SCALE), variance=VARIANCE).fit(X, OBJECTIVE).predict(NEW)
    result = parts_of(attempt(function, X, OBJECTIVE, NEW, SCALE), "the mean", "the sd")
    v = np.linalg.solve(L, _correlation(X, NEW))
    mistakes = {
        "Return the mean first, and then the sd.": std,
        "Multiply v by the whitened values, and not by y itself.": v.T @ OBJECTIVE,
        "Whiten the correlations too, by solving with L.": _correlation(NEW, X) @ WHITENED,
    }
    compare("The mean", result[0], mean, mistakes)
    mistakes = {
        "That is the variance. Return its square root.": std**2,
        "Multiply by the best variance before taking the root.": std / np.sqrt(VARIANCE),
        "The best variance is a mean of squares, not a sum.": std * np.sqrt(len(X)),
        "The best variance comes from the whitened values, and not from y itself.": (
            std * np.sqrt(np.mean(OBJECTIVE**2) / VARIANCE)
        ),
    }
    compare("The sd", result[1], std, mistakes)

    _, at_trials = attempt(function, X, OBJECTIVE, X, SCALE)
    if np.any(numbers("The sd", at_trials) > LARGEST_STD_AT_A_TRIAL):
        raise Mistake("At a trial the sd should be tiny. Use a floor of 1e-16.")
    for std in _stds_without_cover(function):
        if not np.all(numbers("The sd", std) > 0):
            raise Mistake(
                "The sd can come out as 0 or NaN at a trial, if the jitter does not cover the "
                "rounding. Give 1 − vᵀv a floor of 1e-16."
            )


def _stds_without_cover(function: Function) -> Iterator[Array]:
    """Yield the sds near trials where 1 − vᵀv reaches 0, which the usual jitter prevents."""
    # Single precision rounds by far more than the jitter.
    x = X.astype(np.float32)
    beside_trials = (x[:, None] + np.linspace(0, 1e-4, 9, dtype=np.float32)).ravel()
    yield attempt(function, x, OBJECTIVE, beside_trials, SCALE)[1]

    # A function may convert its arguments to double precision, so we also take the jitter away.
    variables = getattr(function, "__globals__", {})
    if "JITTER" in variables:
        usual = variables["JITTER"]
        variables["JITTER"] = 0.0
        try:
            _, std = attempt(function, X, OBJECTIVE, X, SCALE)
        finally:
            variables["JITTER"] = usual
        yield std


def expected_improvement(function: Function) -> None:
    mean = np.array([[12.2], [10.0], [15.0]])
    std = np.array([[0.2], [5.0], [2.0]])
    incumbent = np.array([12.0, 9.0])
    right = core.expected_improvement(mean, std, incumbent)
    z = (mean - incumbent) / std
    first_term = std * z * normal_cdf(z)
    density_term = right - first_term
    mistakes = {
        "z has the wrong sign. It is the mean minus the incumbent.": right - std * z,
        "Multiply the whole bracket by the sd.": right / std,
        "The term with the density φ(z) is missing.": first_term,
        "The density φ(z) needs dividing by √(2π).": first_term + np.sqrt(2 * np.pi) * density_term,
        "That is the probability of improvement, which ignores a gain's size.": normal_cdf(z),
    }
    compare("EI", attempt(function, mean, std, incumbent), right, mistakes)


def niche_probability(function: Function) -> None:
    mean = np.array([11.0, 1.0, 18.0])
    std = np.array([3.0, 2.0, 0.5])
    right = core.niche_probability(mean, std, ROBOT.niches)
    mistakes = {
        "It is transposed: give it a row for each point, and a column for each niche.": right.T,
        "Subtract the lower boundary's term from the upper one's, not the other way.": -right,
        "These are running totals. Take the differences between neighbours.": right.cumsum(axis=1),
        "Divide by the sd, and not by the variance.": core.niche_probability(
            mean, std**2, ROBOT.niches
        ),
    }
    compare("The table", attempt(function, mean, std), right, mistakes)


def library_terms(x: Array, objective: Array, feature: Array) -> tuple[Array, Array]:
    """The probability of each niche at each candidate, and the EI over that niche's elite."""
    archive = core.Archive(ROBOT.niches, x, objective, feature[:, None])
    models = fit_models(archive, ROBOT.f_min)
    mean, std = models.objective.predict(ROBOT.x)
    probability = core.niche_probability(*models.predict_features(ROBOT.x), ROBOT.niches)
    return probability, core.expected_improvement(mean[:, None], std[:, None], models.incumbents)


def constrained_ei(function: Function) -> None:
    # The two outputs need quite different length-scales.
    x = np.array([4.0, 0.5, 7.5, 1.0, 4.4, 9.5])
    objective = 10 + 6 * np.sin(3 * x)
    feature = 2 * x
    probability, over_elites = library_terms(x, objective, feature)
    over_best = over_elites.min(axis=1, keepdims=True)
    right = probability * over_elites
    mistakes = {
        "That is EJIE. Stop short of the sum, and return a column for each niche.": right.sum(1),
        "Multiply each EI by the probability of its niche.": over_elites,
        "Each niche has its own incumbent, in place of the overall best.": probability * over_best,
    }
    result = attempt(function, x, objective, feature)
    # The reader's length-scales may differ a little from the library's.
    compare("The table", result, right, mistakes, tolerance=10 * FIT_TOLERANCE)


MODEL_CHECKS = {
    check.__name__: check
    for check in (
        correlation,
        factorise,
        cost,
        fit,
        posterior,
        expected_improvement,
        niche_probability,
        constrained_ei,
    )
}
