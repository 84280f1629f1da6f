"""BOP-Elites and its two baselines (Kent and Branke, 2020), in NumPy."""

import math

import numpy as np

CANDIDATES = np.linspace(0, 10, 1000)
EDGES = np.array([-np.inf, 4, 8, 12, 16, np.inf])
NICHES = len(EDGES) - 1
F_MIN = 0.0  # what an empty niche is worth
JITTER = 1e-10
ALGORITHMS = ("BOP-Elites", "Sequential", "Independent")


def normal_cdf(z):
    """The probability that a standard normal value is below `z`."""
    return np.vectorize(math.erfc)(-z / np.sqrt(2)) / 2


def correlation(a, b, scale):
    """A matrix with a row for each point of `a`, and a column for each of `b`."""
    difference = a[:, None] - b
    return np.exp(-(difference**2) / (2 * scale**2))


def factorise(x, y, scale):
    """The lower Cholesky factor of the correlation matrix, and `y` whitened by it."""
    R = correlation(x, x, scale) + JITTER * np.eye(len(x))
    L = np.linalg.cholesky(R)
    return L, np.linalg.solve(L, y)


def cost(x, y, scale):
    """Minus the log marginal likelihood at the best variance, without its constant."""
    L, whitened = factorise(x, y, scale)
    variance = np.mean(whitened**2)
    return len(y) / 2 * np.log(variance) + np.log(L.diagonal()).sum()


def fit(x, y):
    """The length-scale of highest marginal likelihood, from 0.001 to 2."""
    # Below a sixth of the smallest gap between two trials, the cost is flat.
    shortest = np.clip(np.diff(np.sort(x)).min() / 6, 0.001, 2)
    around = shortest, 2
    for size in (30, 7, 7, 7, 7, 7):
        grid = np.geomspace(*around, size)
        best = np.argmin([cost(x, y, scale) for scale in grid])
        around = grid[max(best - 1, 0)], grid[min(best + 1, size - 1)]
    return grid[best]


def posterior(x, y, new, scale):
    """The posterior mean and standard deviation at the points `new`."""
    L, whitened = factorise(x, y, scale)
    variance = np.mean(whitened**2)
    v = np.linalg.solve(L, correlation(x, new, scale))
    unexplained = np.maximum(1 - (v**2).sum(axis=0), 1e-16)
    return v.T @ whitened, np.sqrt(variance * unexplained)


def make_problem(index):
    """A function from points to their objectives and features, and five points."""
    rng = np.random.default_rng([0, index])
    knots = rng.uniform(0, 20, (2, 11))

    def evaluate(x):
        objective, _ = posterior(np.arange(11), knots[0], x, scale=1)
        feature, _ = posterior(np.arange(11), knots[1], x, scale=1)
        return objective, feature

    return evaluate, rng.choice(CANDIDATES, 5, replace=False)


def niche_of(feature):
    """The number of each value's niche, counting from 0."""
    return np.searchsorted(EDGES, feature, side="right") - 1


def incumbents(objective, feature):
    """An array with the best objective of each niche."""
    best = np.full(NICHES, F_MIN)
    np.maximum.at(best, niche_of(feature), objective)
    return best


def total_error(evaluate, x):
    """The simple regret of the trials `x`, summed over the niches."""
    optima = incumbents(*evaluate(CANDIDATES))
    found = incumbents(*evaluate(x))
    return np.sum(optima - found)


def expected_improvement(mean, std, incumbent):
    """How far a normal value is expected to exceed the incumbent."""
    z = (mean - incumbent) / std
    density = np.exp(-(z**2) / 2) / np.sqrt(2 * np.pi)
    return std * (z * normal_cdf(z) + density)


def niche_probability(mean, std):
    """A table with a row for each point and a column for each niche."""
    below_edge = normal_cdf((EDGES - mean[:, None]) / std[:, None])
    return np.diff(below_edge, axis=1)


def constrained_ei(x, objective, feature):
    """P × EI, with a row for each candidate and a column for each niche."""
    f_mean, f_std = posterior(x, objective, CANDIDATES, fit(x, objective))
    g_mean, g_std = posterior(x, feature, CANDIDATES, fit(x, feature))
    to_beat = incumbents(objective, feature)
    ei = expected_improvement(f_mean[:, None], f_std[:, None], to_beat)
    return niche_probability(g_mean, g_std) * ei


def search(evaluate, start, iterations, algorithm="BOP-Elites"):
    """The elites, as {niche: (x, objective, feature)}, and every point tried."""
    if algorithm not in ALGORITHMS:
        raise ValueError(f"algorithm must be one of {ALGORITHMS}, got {algorithm!r}")
    trials = np.column_stack([start, *evaluate(start)])  # a row for each trial
    owner = np.full(len(start), -1)  # whose turn each was made on; -1 is everyone's

    for iteration in range(iterations):
        turn = iteration % NICHES
        seen = trials
        if algorithm == "Independent":
            seen = trials[np.isin(owner, [-1, turn])]
        gains = constrained_ei(*seen.T)
        value = gains.sum(axis=1) if algorithm == "BOP-Elites" else gains[:, turn]
        value[np.isin(CANDIDATES, trials[:, 0])] = -1  # never the same one twice
        x = CANDIDATES[[value.argmax()]]
        trials = np.vstack([trials, np.column_stack([x, *evaluate(x)])])
        owner = np.append(owner, turn)

    elites = {}
    worst_first = trials[trials[:, 1].argsort()]
    for niche, trial in zip(niche_of(worst_first[:, 2]), worst_first):
        elites[int(niche)] = tuple(trial.tolist())  # a better one overwrites it
    return dict(sorted(elites.items())), trials[:, 0]


def demonstrate(index=6, iterations=13):
    """Search one problem with each algorithm, and print BOP-Elites' archive."""
    evaluate, start = make_problem(index)
    print(f"Problem {index}, after {iterations} iterations")
    for algorithm in ALGORITHMS:
        _, tried = search(evaluate, start, iterations, algorithm)
        error = abs(total_error(evaluate, tried))  # rounding can make a zero negative
        print(f"{algorithm:11} total error {error:.2f}")

    elites, _ = search(evaluate, start, iterations)
    print("The elites of BOP-Elites")
    for niche, (x, objective, feature) in elites.items():
        print(f"niche {niche}: f({x:.2f}) = {objective:.2f}, feature {feature:.2f}")


if __name__ == "__main__":
    demonstrate()
