"""A check for the task of each chapter but the ninth. Each raises a `Mistake` or passes."""

import numpy as np

from ... import core
from ...core.acquisition import interval_probability
from .judging import attempt, compare, parts_of
from .model_checks import OBJECTIVE, VARIANCE, Function, R

# With this many pairs, it makes no difference whether an sd divides by N or by N − 1.
PAIRS = 10_000


def qd_score(function: Function) -> None:
    """Chapter 1."""
    objective = np.array([6.0, 8.5, 7.0, 3.0, -5.0])
    feature = np.array([2.0, 4.9, 1.0, 5.0, 12.0])
    boundaries = np.array([5.0, 10.0, 15.0])
    mistakes = {
        "Only the best trial of each niche counts, and not every trial.": 19.5,
        "The best trial in a niche counts, and not the last.": 6,
        "The best trial in a niche counts, and not the first.": 5,
        "A feature on a boundary belongs to the niche above.": 2.5,
        "An empty niche counts as f_min. There is one more niche than there are boundaries.": 9.5,
        "That has five niches. Count them from the boundaries that you are given.": 5.5,
        "An elite below f_min counts as f_min.": 4.5,
        "An empty niche counts as f_min, and so does an elite below f_min.": 6.5,
        "Use the f_min that you are given, which need not be 0.": 11.5,
        "Add up the niches, in place of averaging them.": 7.5 / 4,
    }
    cases = [(boundaries, -2.0, 7.5, mistakes), (boundaries[1:], 2.0, 12.5, {})]
    for cuts, f_min, right, known in cases:
        what = (
            f"With the objectives {objective.tolist()}, the features {feature.tolist()}, the "
            f"boundaries {cuts.tolist()} and an f_min of {f_min:g}, the score"
        )
        compare(what, attempt(function, objective, feature, cuts, f_min), right, known)


def condition(function: Function) -> None:
    """Chapter 2."""
    means = np.array([10.0, 8.0])
    stds = np.array([4.0, 3.0])
    for observed, rho in [(16.0, 0.6), (3.0, -0.3)]:
        mean, std = parts_of(attempt(function, observed, means, stds, rho), "the mean", "the sd")
        surprise = (observed - means[0]) / stds[0]
        shift = rho * surprise * stds[1]
        right_std = stds[1] * np.sqrt(1 - rho**2)
        mistakes = {
            "Return the mean first, and then the sd.": right_std,
            "Add the second value's own mean at the end.": shift,
            "Subtract the first value's mean from the observation.": (
                means[1] + rho * observed / stds[0] * stds[1]
            ),
            "Divide by the first value's sd, and multiply by the second's.": (
                means[1] + rho * (observed - means[0])
            ),
            "The two sds are swapped.": means[1] + shift * (stds[0] / stds[1]) ** 2,
            "The mean follows only part of the way: multiply by rho.": means[1] + shift / rho,
        }
        compare("The mean", mean, means[1] + shift, mistakes)
        mistakes = {
            "That is the variance. Return its square root.": right_std**2,
            "1 − ρ² is a variance, so take its square root.": stds[1] * (1 - rho**2),
            "Multiply by the second value's sd.": right_std / stds[1],
            "Multiply by the second value's sd, and not the first's.": (
                right_std * stds[0] / stds[1]
            ),
            "The correlation should be squared.": stds[1] * np.sqrt(1 - rho),
        }
        compare("The sd", std, right_std, mistakes)


def log_evidence(function: Function) -> None:
    """Chapter 3."""
    K = VARIANCE * R
    y = OBJECTIVE
    misfit = y @ np.linalg.solve(K, y) / 2
    penalty = np.linalg.slogdet(K)[1] / 2
    constant = len(y) / 2 * np.log(2 * np.pi)
    right = -misfit - penalty - constant
    mistakes = {
        "It has the wrong sign. All three terms are subtracted.": -right,
        "The constant is missing.": right + constant,
        "The constant needs its factor of n.": right + constant - constant / len(y),
        "The misfit needs its factor of a half.": right - misfit,
        "The log determinant needs its factor of a half.": right - penalty,
        "The term with the log determinant is missing.": right + penalty,
        "The first result of slogdet is a sign. Use the second.": right + penalty - 1 / 2,
        "Solve with K, in place of multiplying by it.": right + misfit - y @ K @ y / 2,
        "Take the logarithm of the determinant.": right + penalty - np.linalg.det(K) / 2,
    }
    compare("The log density", attempt(function, K, y), right, mistakes)


def probability_of_improvement(function: Function) -> None:
    """Chapter 5."""
    mean = np.array([12.2, 10.0, 15.0])
    std = np.array([0.2, 5.0, 2.0])
    incumbent = 12.0
    z = (mean - incumbent) / std
    right = core.normal_cdf(z)
    mistakes = {
        "z has the wrong sign. It is the mean minus the incumbent.": 1 - right,
        "That is z. Return Φ of it.": z,
        "Divide by the sd, and not by the variance.": core.normal_cdf(z / std),
        "Divide the whole gap by the sd.": core.normal_cdf(mean - incumbent),
        "That is the density φ(z). Use Φ(z).": np.exp(-(z**2) / 2) / np.sqrt(2 * np.pi),
        "That is EI, which also counts the size of a gain.": (
            core.expected_improvement(mean, std, np.array(incumbent))
        ),
    }
    compare("The probability", attempt(function, mean, std, incumbent), right, mistakes)


def expected_joint_improvement(function: Function) -> None:
    """Chapter 6."""
    mean = np.array([12.0, 7.0, 15.0, 10.0])
    std = np.array([2.0, 4.0, 0.5, 3.0])
    probability = np.array([[0.7, 0.2, 0.1], [0.1, 0.5, 0.4], [0.0, 0.1, 0.9], [0.6, 0.3, 0.1]])
    incumbents = np.array([12.0, 0.0, 9.0])
    over_elites = core.expected_improvement(mean[:, None], std[:, None], incumbents)
    terms = probability * over_elites
    right = terms.sum(axis=1)
    certain_gain = np.maximum(mean[:, None] - incumbents, 0)
    likeliest = probability.argmax(axis=1)
    mistakes = {
        "Those are the constrained EIs. Add them up over the niches.": terms,
        "Add up along axis 1, over the niches, and not over the candidates.": terms.sum(axis=0),
        "Add up each candidate's own row, with axis=1.": terms.sum(),
        "Weight each niche's EI by its probability.": over_elites.sum(axis=1),
        "Add up the niches, in place of taking the best one.": terms.max(axis=1),
        "Add up the niches, in place of averaging them.": terms.mean(axis=1),
        "Each niche has its own incumbent, in place of the overall best.": over_elites.min(axis=1),
        "Use the EI, which allows for the sd, and not the mean's own gain.": (
            (probability * certain_gain).sum(axis=1)
        ),
        "That counts only the likeliest niche. Count them all.": (
            over_elites[np.arange(len(mean)), likeliest]
        ),
    }
    compare("EJIE", attempt(function, mean, std, probability, incumbents), right, mistakes)


def next_trial(function: Function) -> None:
    """Chapter 7."""
    candidates = np.arange(7) + 0.5
    gains = np.array([[6, 5], [0.1, 0.1], [1, 1], [1, 2], [7, 0], [4, 4], [2, 2]])
    tried = np.array([2.5, 0.5])
    mistakes = {
        "That candidate has been tried already. Leave out those in `tried`.": 0.5,
        "Add up the niches' gains, in place of taking the largest.": 4.5,
        "A position among the untried candidates is not a position among them all.": 3.5,
        "That is the candidate's position in the array. Return the candidate itself.": 5,
        "That is a position among the untried candidates. Return the candidate itself.": 3,
        "That is the candidate's EJIE. Return the candidate itself.": 8,
        "Take the highest EJIE, and not the lowest.": 1.5,
    }
    compare("The next trial", attempt(function, candidates, gains, tried), 5.5, mistakes)
    # Late in a search, nothing may promise any gain.
    chosen = attempt(function, candidates, np.zeros_like(gains), candidates[:-1])
    mistakes = {"A tried candidate must lose even to one whose EJIE is 0. Give it −1.": 0.5}
    compare("The next trial", chosen, candidates[-1], mistakes)


def paired_standard_error(function: Function) -> None:
    """Chapter 8."""
    difficulty, a_luck, b_luck = np.random.default_rng(0).exponential(300, (3, PAIRS))
    a = 2 * difficulty + a_luck
    b = 2 * difficulty + 1.5 * b_luck
    std = np.std(a - b)
    root = np.sqrt(PAIRS)
    mistakes = {
        "That treats the runs as unrelated. Take each problem's difference first.": (
            np.sqrt(a.var() + b.var()) / root
        ),
        "Take the sd of the differences, and not the difference of the sds.": (
            (a.std() - b.std()) / root
        ),
        "That is the sd of one difference. Divide it by √N.": std,
        "Divide by the square root of N, and not by N.": std / PAIRS,
        "That is the variance of the mean. Return its square root.": std**2 / PAIRS,
        "The differences keep their signs.": np.std(np.abs(a - b)) / root,
    }
    compare("The standard error", attempt(function, a, b), std / root, mistakes, tolerance=1e-3)


def ard_rbf(function: Function) -> None:
    """Chapter 10."""
    A = np.array([[0.1, 0.9], [0.5, 0.2], [0.8, 0.6], [0.3, 0.4]])
    B = np.array([[0.2, 0.3], [0.7, 0.8], [0.4, 0.1]])
    scales = np.array([0.3, 0.8])
    differences = A[:, None] - B
    r2 = ((differences / scales) ** 2).sum(axis=2)
    right = np.exp(-r2 / 2)
    mistakes = {
        "It is transposed: give it a row for each of A, and a column for each of B.": right.T,
        "The 2 is missing from the denominator of the exponent.": right**2,
        "The exponent has the squared distance r², and not r.": np.exp(-np.sqrt(r2) / 2),
        "Divide each difference by its length-scale before squaring it.": (
            np.exp(-(differences**2 / scales).sum(axis=2) / 2)
        ),
        "Divide by the length-scales, in place of multiplying.": (
            np.exp(-((differences * scales) ** 2).sum(axis=2) / 2)
        ),
        "Add up the inputs' terms, in place of averaging them.": np.exp(-r2 / 4),
        "Square each input's term before adding them up.": (
            np.exp(-((differences / scales).sum(axis=2) ** 2) / 2)
        ),
    }
    compare("The matrix", attempt(function, A, B, scales), right, mistakes)


def cautious_ejie(function: Function) -> None:
    """Chapter 12."""
    ejie = np.array([5.0, 2.0, 9.0])
    mean = np.array([0.9, 0.4, -0.2])
    std = np.array([0.5, 0.3, 0.8])
    power = 3
    success = core.normal_cdf(mean / std)
    mistakes = {
        "Raise the probability of success to the power.": ejie * success,
        "Raise only the probability to the power, and not EJIE.": (ejie * success) ** power,
        "Multiply by EJIE.": success**power,
        "That uses the probability of a fall. A success is a positive value.": (
            ejie * (1 - success) ** power
        ),
        "Divide the mean by the sd, and not by the variance.": (
            ejie * core.normal_cdf(mean / std**2) ** power
        ),
        "Divide the mean by the sd.": ejie * core.normal_cdf(mean) ** power,
    }
    compare("The value", attempt(function, ejie, mean, std, power), ejie * success**power, mistakes)


def log_jacobian(function: Function) -> None:
    """Chapter 15."""
    y = np.array([0.5, 1.2, 4.0, 90.0])
    centre = 1.0
    width = 0.4
    slopes = 1 / np.hypot(1, (y - centre) / width)
    right = np.log(slopes).sum()
    warped = width * np.arcsinh((y - centre) / width)
    mistakes = {
        "Add up the trials' terms.": np.log(slopes),
        "Add up the trials' terms, in place of averaging them.": right / len(y),
        "Take the logarithm of each slope before adding them up.": slopes.sum(),
        "Take the logarithm of each slope, and not of their sum.": np.log(slopes.sum()),
        "It has the wrong sign. The slope is one over the root.": -right,
        "The slope has a square root in it.": 2 * right,
        "Measure each value from the centre.": -np.log(np.hypot(1, y / width)).sum(),
        "The width cancels from the front of the slope.": right + len(y) * np.log(width),
        "Those are the warped values. Use the warp's slopes.": warped.sum(),
    }
    compare("The log Jacobian", attempt(function, y, centre, width), right, mistakes)


def probability_of_feasibility(function: Function) -> None:
    """Chapter 16."""
    # With an even number of constraints, a wrong sign in each would cancel.
    mean = np.array([[480.0, 62.0, 3.0], [520.0, 62.5, 2.2]])
    std = np.array([[30.0, 1.5, 0.8], [40.0, 0.5, 0.3]])
    low = np.array([-np.inf, 61.0, 2.0])
    high = np.array([500.0, 63.0, np.inf])
    each = interval_probability(low, high, mean, std)
    mistakes = {
        "Those are the probabilities of the single constraints. Multiply along each row.": each,
        "Multiply along axis 1, over the outcomes, and not the candidates.": each.prod(axis=0),
        "Subtract the low limit's term from the high one's, not the other way.": -each.prod(axis=1),
        "Every constraint must hold, so multiply, in place of adding.": each.sum(axis=1),
        "Every constraint must hold, so multiply, in place of averaging.": each.mean(axis=1),
        "Multiply the probabilities, in place of taking the least.": each.min(axis=1),
        "Subtract the probability of lying below the low limit.": (
            core.normal_cdf((high - mean) / std).prod(axis=1)
        ),
        "Divide by the sd, and not by the variance.": (
            interval_probability(low, high, mean, std**2).prod(axis=1)
        ),
    }
    result = attempt(function, mean, std, low, high)
    compare("The probability", result, each.prod(axis=1), mistakes)


CHAPTER_CHECKS = {
    check.__name__: check
    for check in (
        qd_score,
        condition,
        log_evidence,
        probability_of_improvement,
        expected_joint_improvement,
        next_trial,
        paired_standard_error,
        ard_rbf,
        cautious_ejie,
        log_jacobian,
        probability_of_feasibility,
    )
}
