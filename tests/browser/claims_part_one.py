"""What the links of part one claim. See test_claims.py."""

import numpy as np
import pytest

X = np.linspace(0, 10, 1000)
CREEP, STROLL, WALK, TROT, RUN = range(5)


def at(x):
    return np.abs(X - x).argmin()


def cursor(v):
    return at(v.state.cursor)


def optimum_x(v, niche):
    return X[np.where(v.truth.niche == niche, v.truth.objective, -np.inf).argmax()]


def elite_x(trials, niche):
    return trials.x[np.where(trials.niche == niche, trials.objective, -np.inf).argmax()]


def target(v):
    return v.constrained[at(v.next)].argmax()


def lands(v):
    return v.truth.niche[at(v.next)]


def forecast(v):
    return v.forecasts[-1]


def surprise(v, i):
    return abs(v.state.points[i, 1] - v.forecasts[i].mean) / v.forecasts[i].std


def neighbours(v):
    return v.matrix[0, 1] / v.matrix[0, 0]


def below_diagonal(v):
    return np.mean(v.pairs[:, 1] < v.pairs[:, 0])


def candidates_from_optimum(v, trials):
    """How far the elite with the largest regret is from its optimum."""
    best = np.zeros((2, 5))
    np.maximum.at(best[0], v.truth.niche, v.truth.objective)
    np.maximum.at(best[1], trials.niche, trials.objective)
    niche = (best[0] - best[1]).argmax()
    return abs(at(elite_x(trials, niche)) - at(optimum_x(v, niche)))


CLAIMS = {
    # Quality-diversity
    "Turn the dial to 5.8": [
        ("at its most efficient", lambda v: v.truth.objective.argmax() == cursor(v)),
        ("a speed of 1.2", lambda v: v.truth.feature[cursor(v)]),
    ],
    "Turn it to 3.02": [
        ("an efficiency of only 10.8", lambda v: v.truth.objective[cursor(v)]),
        ("the robot runs", lambda v: v.truth.niche[cursor(v)] == RUN),
        (
            "no other setting runs much",
            lambda v: v.optima[RUN] < v.truth.objective[cursor(v)] + 0.1,
        ),
    ],
    "lower the first boundary": [
        ("from 14.7 to 16.6", lambda v: [v.before.optima[STROLL], v.optima[STROLL]]),
        ("The best Stroll", lambda v: v.truth.niche[cursor(v)] == STROLL),
    ],
    "Twenty trials": [("down to 16.7", lambda v: v.error), ("is 68", lambda v: v.optima.sum())],
    "320 trials": [("an error of 0.4", lambda v: v.error)],
    "The first child": [
        ("a Walk for its parent", lambda v: v.trials.niche[v.parent] == WALK),
        ("the empty Run niche", lambda v: np.flatnonzero(v.trials.niche == RUN).tolist() == [5]),
    ],
    "The third child": [
        ("is forgotten", lambda v: not v.isKept),
        ("a little worse", lambda v: 0 < v.trials.objective[v.parent] - v.trials.objective[-1] < 2),
    ],
    "After 200 iterations": [
        ("an error of 3.4", lambda v: v.errors[-1]),
        ("around one hill", lambda v: all(elite_x(v.trials, c) > 3.5 for c in range(5))),
        ("three of the optima", lambda v: sum(optimum_x(v, c) < 3.5 for c in range(5)) == 3),
    ],
    "tiny mutations": [("still 19.0", lambda v: v.errors[-1])],
    "huge ones": [
        ("falls to 0.5", lambda v: v.errors[-1]),
        ("cover the whole dial", lambda v: np.histogram(v.trials.x, range(11))[0].all()),
    ],
    # Gaussian processes
    "raise the correlation": [("to a diagonal", lambda v: np.diff(v.draws).std() < 0.25)],
    "With no correlation": [("is round", lambda v: abs(np.corrcoef(v.draws.T)[0, 1]) < 0.15)],
    "observe the first value": [
        ("it is 1.5", lambda v: v.draws[:, 0].mean()),
        ("a mean of 1.2, and narrows to an sd of 0.6", lambda v: [v.mean, v.std]),
    ],
    "the first value is −2": [("to −1.6, and its sd is still 0.6", lambda v: [v.mean, v.std])],
    "shorten the length-scale": [("to its diagonal", lambda v: neighbours(v) < 0.001)],
    "Lengthen it": [("a correlation of 0.95", neighbours)],
    "use 61 settings": [
        ("61 settings", lambda v: len(v.x)),
        ("smooth", lambda v: neighbours(v) > 0.98),
    ],
    "Show some samples": [
        (
            "pass through the results",
            lambda v: all(
                np.interp(x, v.x, draw) == pytest.approx(y, abs=0.05)
                for x, y in v.state.points
                for draw in v.draws
            ),
        ),
        ("whole curves", lambda v: len(v.draws) > 1),
    ],
    "Show the kernels": [
        ("a sum of bumps", lambda v: np.allclose(v.bumps.sum(axis=0), v.mean)),
        (
            "large bumps of opposite sign",
            lambda v: v.bumps[v.state.points[:, 0] < 1, 0].prod() < -(30**2),
        ),
    ],
    "a length-scale of 0.15": [("covers 100%", lambda v: v.coverage)],
    "a length-scale of 3": [("covers only 9%", lambda v: v.coverage)],
    # Fitting
    "the first forecast": [
        ("is 0 ± 10", lambda v: [forecast(v).mean, forecast(v).std]),
        ("only −3.4", lambda v: forecast(v).logDensity),
    ],
    "The second trial": [
        ("6.5 ± 1.7", lambda v: [forecast(v).mean, forecast(v).std]),
        ("a better −1.8", lambda v: forecast(v).logDensity),
    ],
    "After all twelve": [("add up to −37.1", lambda v: v.total)],
    "a short length-scale": [
        ("total is −43.1", lambda v: v.total),
        ("as vague as the first", lambda v: sum(each.std > 9.9 for each in v.forecasts) == 11),
    ],
    "the tenth": [
        ("earns −0.8", lambda v: forecast(v).logDensity),
        ("best score yet", lambda v: np.argmax([each.logDensity for each in v.forecasts]) == 9),
    ],
    "the twelfth": [
        ("7.8 ± 0.8", lambda v: [forecast(v).mean, forecast(v).std]),
        ("result is 2.7", lambda v: v.state.points[-1, 1]),
        ("−21.5, and the total is −63.5", lambda v: [forecast(v).logDensity, v.total]),
        ("about three sd", lambda v: round(surprise(v, 8)) == round(surprise(v, 10)) == 3),
    ],
    "a length-scale of 0.2": [
        ("4.8 and the complexity penalty is 27.3", lambda v: [v.now.misfit, v.now.penalty]),
    ],
    "Raise it to 0.95": [
        ("falls to 21.2", lambda v: v.now.penalty),
        ("still 4.8", lambda v: v.now.misfit),
    ],
    "By 1.3": [("up to 37.3", lambda v: v.now.misfit)],
    "the best sd for a length-scale of 0.5": [("misfit is 6.0", lambda v: v.now.misfit)],
    "the best for 1.2": [("6.0 again", lambda v: v.now.misfit)],
    # Problems
    "its highest knots pulled down": [
        ("only 4 niches", lambda v: v.reached),
        ("stays under 16", lambda v: v.truth.feature.max() < 16),
    ],
    # Expected improvement
    "the safe bet": [("is 84%", lambda v: v.chance), ("spike of 0.22", lambda v: v.gain)],
    "the long shot": [("falls to 34%", lambda v: v.chance), ("grows to 1.15", lambda v: v.gain)],
    "the sd is understated as 2": [("only 0.17", lambda v: v.gain)],
    "At the start": [("the hill at 5.6", lambda v: v.next)],
    "Next": [("at 10.0", lambda v: v.next)],
    "After four iterations": [
        ("the hill, 17.35", lambda v: v.best),
        ("gap on the left", lambda v: 1 < v.next < 4.5),
    ],
    "By the end": [("EI is flat", lambda v: v.scores.max() < 0.001)],
    "Uncertainty sampling": [
        ("is 16.39", lambda v: v.best),
        ("learns the whole curve", lambda v: np.abs(v.model.mean - v.truth.objective).max() < 0.2),
    ],
    "The greedy rule": [("and stays there", lambda v: np.ptp(v.tried[5:]) < 0.5)],
    "On another robot": [("far below the top", lambda v: v.truth.objective.max() - v.best > 3)],
    "upper confidence bound": [
        ("high but plausible", lambda v: np.allclose(v.scores, v.model.mean + 2 * v.model.std)),
    ],
    "Thompson sampling": [
        ("tries its highest point", lambda v: v.scores.argmax() == at(v.next)),
        ("from the posterior", lambda v: np.all(abs(v.scores - v.model.mean) < 4 * v.model.std)),
    ],
    "EI over it": [
        ("it is 0.0", lambda v: v.chosen[cursor(v)]),
        ("gain 13.2", lambda v: v.trueGain[cursor(v)]),
        ("almost zero everywhere", lambda v: v.chosen.max() < 1),
    ],
    "EI over that": [
        ("reaches 17.3", lambda v: v.chosen[cursor(v)]),
        ("gain almost nothing", lambda v: v.trueGain[cursor(v)] < 0.1),
    ],
    "At 7.3": [
        ("4.1 and the true gain is 0.0", lambda v: [v.right[cursor(v)], v.trueGain[cursor(v)]]),
    ],
    # EJIE
    "our speed of 11 ± 3": [("only 47%", lambda v: v.chance[WALK])],
    "little uncertainty": [("nearly everything", lambda v: v.chance.max() > 0.99)],
    "on a boundary": [("has 50%", lambda v: v.chance[WALK]), ("50%", lambda v: v.chance[TROT])],
    "a large sd": [
        ("Run, at 27%", lambda v: v.chance[RUN]),
        ("likelier than", lambda v: v.chance[RUN] > v.chance[WALK]),
    ],
    "in the middle of the widest gap": [
        ("Creep, at 0.53", lambda v: v.chance[cursor(v), CREEP]),
        ("adds only 0.4", lambda v: v.constrained[cursor(v), CREEP]),
        ("less than half as likely", lambda v: v.chance[cursor(v), STROLL] < 0.53 / 2),
        (
            "four times as much",
            lambda v: round(np.divide(*v.constrained[cursor(v), [STROLL, CREEP]])) == 4,
        ),
        ("Even Run adds something", lambda v: v.constrained[cursor(v), RUN] > 0.1),
    ],
    "move to a trial": [
        ("falls to 0.0", lambda v: v.ejie[cursor(v)]),
        ("goes to 1", lambda v: v.chance[cursor(v)].max()),
    ],
    "go to the highest point": [
        ("EJIE is 7.5", lambda v: v.ejie[cursor(v)]),
        ("highest point", lambda v: v.next == cursor(v)),
    ],
    "Pretend that we have found a good Stroll": [("moves to 5.3", lambda v: X[v.next])],
    "make Stroll narrow": [("falls to 4.0", lambda v: v.ejie.max())],
    "put a sharp prediction on a corner": [
        ("gets 25%", lambda v: v.chance.max()),
        ("four niches", lambda v: np.sum(v.chance > 0.24) == 4),
    ],
    "make both sds large": [("only 8%", lambda v: v.chance[WALK, 1])],
    "With no uncertainty": [
        ("2.5 and counts on a gain of 18", lambda v: [X[v.next], v.ejie[v.next]]),
        ("gains nothing", lambda v: v.trueGain == 0),
    ],
    "restore the uncertainty": [
        ("8.2, and gains 16", lambda v: [X[v.next], v.trueGain]),
        (
            "6.7 ± 0.1 and the truth is 5.4",
            lambda v: np.array([*vars(v.posteriors.feature).values(), v.truth.feature])[:, v.next],
        ),
        (
            "about half its height",
            lambda v: 0.4 < v.ejie[v.before.next] / v.before.ejie.max() < 0.6,
        ),
    ],
    # The algorithm
    "the first trial": [
        ("gain of 13.3", lambda v: v.scores.max()),
        ("Stroll as its target", lambda v: target(v) == STROLL),
        ("lands in Creep", lambda v: lands(v) == CREEP),
    ],
    "The second": [("gets the Stroll", lambda v: lands(v) == STROLL)],
    "The third": [
        ("the weak Trot", lambda v: target(v) == TROT),
        ("to get the Run", lambda v: lands(v) == RUN),
    ],
    "the fifth trial": [
        ("very last Stroll", lambda v: v.truth.niche[at(v.next) + 1] != lands(v) == STROLL),
        ("optimum", lambda v: at(v.next) == at(optimum_x(v, STROLL))),
    ],
    "The seventh trial": [("at 9.6", lambda v: v.next)],
    "The ninth": [("at 2.5", lambda v: v.next)],
    "the last trial": [
        ("error is 0.06", lambda v: v.error),
        ("one candidate away", lambda v: candidates_from_optimum(v, v.trials) == 1),
    ],
    "Go to iteration 8": [
        ("0.25, and yet the total error is 3.3", lambda v: [v.scores.max(), v.error]),
    ],
    "One trial later": [("up to 1.6", lambda v: v.scores.max())],
    "On Stroll’s first turn": [
        ("a gain of 10.0", lambda v: v.scores.max()),
        ("one colour", lambda v: np.flatnonzero(v.constrained.max(axis=0)).tolist() == [STROLL]),
    ],
    "Independent at the same iteration": [
        (
            "the 20 trials so far they have seen only 8",
            lambda v: [len(v.trials.x) + len(v.unseen.x), len(v.trials.x)],
        ),
        ("still wide", lambda v: v.posteriors.objective.std.max() > 5),
    ],
    "skip to the end": [
        (
            "after 13 iterations, Sequential after 18 and Independent after 35",
            lambda v: (v.errors > 0).sum(axis=1),
        ),
    ],
    "at iteration 9": [("lowest error", lambda v: v.errors[:, v.state.step].argmin() == 1)],
    ("07-algorithm", "At iteration 15"): [
        ("Creep’s turn", lambda v: v.turn == CREEP),
        ("the panel is empty", lambda v: v.scores.max() < 0.0005),
    ],
    # The experiment
    "At iteration 10": [("About two thirds", lambda v: 0.6 < below_diagonal(v) < 0.73)],
    "a problem far above the diagonal": [
        ("BOP-Elites losing", lambda v: np.diff(v.pairs[v.state.problem])[0] > 3),
    ],
    "a problem that is nearly solved": [
        ("a few hundredths", lambda v: np.all(abs(v.pairs[v.state.problem] - 0.05) < 0.04)),
        ("a few candidates", lambda v: max(candidates_from_optimum(v, t) for t in v.trials) <= 4),
    ],
    "By iteration 16": [("most points", lambda v: np.mean(v.pairs[:, 1] == 0) > 0.8)],
    "Against Independent": [("nearly every point", lambda v: below_diagonal(v) > 0.95)],
    "At iteration 13": [
        ("beyond the outermost trial", lambda v: optimum_x(v, WALK) < v.trials.x.min()),
        (
            "far out of the credible interval",
            lambda v: (
                (v.truth.objective - v.posteriors.objective.mean)[0]
                > 3 * v.posteriors.objective.std[0]
            ),
        ),
    ],
    "one of those trials": [
        ("less than a tenth", lambda v: v.scores.max() < 0.1 and v.next > 1),
        ("error is 3.4", lambda v: v.error),
    ],
    ("08-experiment", "At iteration 15"): [("the left end", lambda v: v.next < 0.1)],
    "At iteration 18": [("is perfect", lambda v: v.error == 0)],
}
