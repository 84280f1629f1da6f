"""What the links of part two claim. See test_claims.py.

A long search may take another path on another processor, so a claim about one has a wide margin.
"""

import numpy as np

STROLL, WALK = 1, 2
RBF, MATERN = 0, 1
DIAL = np.linspace(0, 10, 251)


def steps_along(values, axis):
    """The mean size of the change from one tile of a map to the next. Axis 0 is posture."""
    return np.abs(np.diff(np.reshape(values, (32, 32)), axis=axis)).mean()


def fine_detail(values):
    return np.abs(np.diff(np.reshape(values, (32, 32)), n=3)).mean()


def share_of_grid(v):
    return v.found[-1] / v.map.objective.max()


def elites(v):
    """The elites of a figure of an archive, by their column and row."""
    cells = vars(getattr(v, "best", v))
    return {tuple(map(int, key.split(","))): each for key, each in cells.items() if "," in key}


def chosen(v):
    return elites(v)[tuple(int(each) for each in v.state.cursor)]


def near_next_trial(v, method):
    return np.abs(v.truth.x - v.runs[method].next) < 0.015


def total(results):
    return sum(each.objective for each in results)


def near_a_boundary(v):
    gaps = [np.abs(each.hand[:, None] - v.state.across).min() for each in v.best]
    return np.mean(np.array(gaps) < 0.01)


def choice(v):
    return v.believed.argmax()


def at_cursor(v, table, niche):
    return table[np.abs(DIAL - v.state.cursor).argmin(), niche]


def arch(v):
    return chosen(v).shape[:3].mean()


def camber_line(v):
    return (v.upper + v.lower) / 2


def lives(v):
    return [each.life for each in v.samples]


CLAIMS = {
    # Maps
    "a sample from each prior": [
        (
            "Matérn has finer detail",
            lambda v: fine_detail(v.models[MATERN].draw) > 1.5 * fine_detail(v.models[RBF].draw),
        ),
    ],
    "Lengthen the length-scale of posture": [
        (
            "ridges",
            lambda v: steps_along(v.models[0].draw, 1) > 3 * steps_along(v.models[0].draw, 0),
        ),
    ],
    "The truth": [
        (
            "posture changes it slowly",
            lambda v: steps_along(v.truth, 1) > 3 * steps_along(v.truth, 0),
        ),
    ],
    "With equal length-scales": [
        ("−42.1 and an RMSE of 1.72", lambda v: [v.models[RBF].logLikelihood, v.models[RBF].error]),
    ],
    "0.25 for stride and 1 for posture": [
        ("rises to −30.5", lambda v: v.models[RBF].logLikelihood),
        ("falls to 0.42", lambda v: v.models[RBF].error),
    ],
    "The uncertainty": [
        ("whole stripe", lambda v: v.models[RBF].std.mean() < v.before.models[RBF].std.mean() / 2),
    ],
    "swap the two length-scales": [
        ("6.28, where Matérn’s is 3.38", lambda v: [each.error for each in v.models]),
        ("off the colour scale", lambda v: np.abs(v.models[RBF].mean - 10).max() > 10),
    ],
    "The first round": [("has 63%", share_of_grid), ("24 random", lambda v: len(v.children))],
    "After two more rounds": [
        ("has 102%", share_of_grid),
        ("the very edge", lambda v: v.parents.x[v.parents.objective.argmax()].max() > 0.99),
    ],
    "Evaluate the best point": [("falls to 1.46", lambda v: v.map.objective.max())],
    "A gentle curl": [
        ("evenness of 1", lambda v: v.objective),
        ("top of the table", lambda v: v.hand[1] > 0.85),
    ],
    "a pose that does": [
        ("only 0.73", lambda v: v.objective),
        ("halfway", lambda v: np.allclose(v.hand, [0.75, 0.5], atol=0.02)),
    ],
    "an almost straight arm": [("score 0.52", lambda v: v.objective)],
    "After 50 evaluations": [("about half", lambda v: 35 <= len(elites(v)) <= 50)],
    "after 100": [("nearly all of the 88", lambda v: 80 <= len(elites(v)) <= 88)],
    "by 250": [
        ("yellow", lambda v: np.median([each.objective for each in elites(v).values()]) > 0.95),
    ],
    "The patch to the right of the base": [("stays dark", lambda v: chosen(v).objective < 0.85)],
    # Illumination
    "With these boundaries": [("many of the elites", lambda v: near_a_boundary(v) > 0.35)],
    "zoom in on the awkward spot": [("about half", lambda v: 4 < len(v.best) < 16)],
    "Add the models’ suggestions": [
        ("The gaps close", lambda v: len(v.best) >= 23),
        ("roughly doubles", lambda v: 1.5 < total(v.best) / total(v.measuredBest) < 3),
        ("are dark", lambda v: min(each.objective for each in v.best) < 0.75),
    ],
    # Batches and failures
    "With nothing pending": [("height 13.3 at 5.62", lambda v: [v.after.ejie.max(), v.next])],
    "make that trial pending": [
        ("only 2.0", lambda v: v.after.ejie.max()),
        ("collapses", lambda v: v.after.posteriors.objective.std[561] < 0.01),
    ],
    "the four pending trials": [
        ("well apart", lambda v: np.diff(np.sort(v.state.pending)).min() > 0.4),
    ],
    ("12-batches-failures", "After four iterations"): [
        ("been 1 fall", lambda v: len(v.fell)),
        ("hill over the red zone", lambda v: 3.2 < DIAL[v.ejie.argmax()] < 4.4),
    ],
    "Run that search to the end": [("17 of its 25", lambda v: [len(v.fell), len(v.tried)])],
    "With a power of 1": [("only 1 trial", lambda v: len(v.fell))],
    "a higher power": [("no further difference", lambda v: len(v.fell) == 1)],
    # Noise
    "With no noise allowed": [
        ("20.9 and a true efficiency of 10.6", lambda v: [v.believed.max(), v.real[choice(v)]]),
    ],
    "tell the model the true noise": [("is 17.3", lambda v: v.real[choice(v)])],
    "The cursor starts at 5": [
        ("where EJIE would go", lambda v: DIAL[v.ejie.argmax()] == v.state.cursor),
        ("worth 9.7", lambda v: v.bestWorths[WALK]),
        ("probability of 0.76", lambda v: at_cursor(v, v.confirmation, WALK)),
        ("hurdle is 12.7", lambda v: at_cursor(v, v.hurdles, WALK)),
        ("hurdle is 27", lambda v: at_cursor(v, v.hurdles, STROLL)),
    ],
    "Move it a little to the left": [
        ("is 0.91", lambda v: at_cursor(v, v.confirmation, WALK)),
        ("drops to 10.6", lambda v: at_cursor(v, v.hurdles, WALK)),
        ("over three times", lambda v: v.total[122] == v.total.max() > 3 * v.total[125]),
    ],
    "Take the noise away": [("the same trial", lambda v: v.ejie.argmax() == v.total.argmax())],
    "make the best trial": [
        ("new Walk elite", lambda v: [e.c for e in v.elites if e.x == v.before.next] == [WALK]),
    ],
    # Aerofoils
    "Set the three cambers to zero": [("symmetric", lambda v: np.allclose(camber_line(v), 0))],
    "pull the back one below zero and raise the other two": [
        ("a shallow S", lambda v: camber_line(v)[15] > 0 > camber_line(v)[50]),
    ],
    "At its top left": [("hardly arched", lambda v: arch(v) < 0.1)],
    "towards its bottom right": [("strongly arched", lambda v: arch(v) > 0.15)],
    "Low in the column": [("camber at the back", lambda v: chosen(v).shape[2] > 0.15)],
    "High in the column": [
        ("flat or turned up", lambda v: chosen(v).shape[2] < 0.08 < chosen(v).shape[:2].max()),
    ],
    "After 30 evaluations": [("over a quarter", lambda v: len(elites(v)) > 42 / 4)],
    # Hardware niches
    "In the highest filled niche of the column": [
        ("only a few leaves", lambda v: chosen(v).leaves < 10),
        ("less accurate", lambda v: chosen(v).objective < elites(v)[0, 1].objective),
    ],
    "A model of under 1,000 nodes": [("nine digits in ten", lambda v: chosen(v).objective > 0.89)],
    "the largest committee": [
        (
            "only a few percentage points",
            lambda v: 0 < chosen(v).objective - elites(v)[2, 1].objective < 0.08,
        ),
    ],
    "Random search": [("misses some", lambda v: len(elites(v)) < len(elites(v.before)))],
    # Outputs
    "With no warp": [("gets 27%", lambda v: v.right)],
    "At a strength of 3.5": [("gets 87%", lambda v: v.right)],
    "A still stronger warp": [("gives 88%", lambda v: v.right)],
    "Without a cut": [("length-scale of 1", lambda v: v.scale)],
    "A cut in the wrong gap": [("gains nothing", lambda v: v.now <= v.uncut)],
    "In the right gap": [
        ("by 17 and the length-scale grows to 8", lambda v: [v.now - v.uncut, v.scale]),
        ("all but vanishes", lambda v: v.model.std.mean() < 0.05),
    ],
    "Another cut in the same gap": [("just as likely", lambda v: np.isclose(v.now, v.along.max()))],
    # The campaign
    "The first two batches": [
        ("3 do not cure", lambda v: sum(each.failed for each in v.samples)),
        ("lasts 74 hours", lambda v: max(lives(v))),
    ],
    "The third batch": [
        (
            "the last empty grade",
            lambda v: len({each.niche for each in v.samples if not each.failed}) == 5,
        ),
    ],
    "By the last batch": [("over 100 hours", lambda v: max(lives(v)) > 100)],
    # Results
    "Colour the map by the back camber": [
        (
            "back camber",
            lambda v: v.state.study.inputs[int(v.state.colour[-1])].name == "back camber",
        ),
    ],
    "the one on trust": [
        (
            "all three outputs well",
            lambda v: min(row.r2 for row in v.state.answers.Trust.scores) > 0.8,
        ),
    ],
    "the one on stopping": [("has not converged", lambda v: not v.state.answers.Stop.converged)],
    "with the limit at 500": [
        ("Four trials are infeasible", lambda v: np.sum(~v.feasible) == 4 and v.elites[0] is None),
        ("probability of 91%", lambda v: v.feasibility[v.best]),
        ("save 84.8 g", lambda v: v.ejie[v.best]),
    ],
    "tighten the limit to 300": [
        ("Two elites", lambda v: np.sum(v.elites != v.before.elites) == 2),
        ("from 50 g to 133 g", lambda v: [v.before.incumbents[1], v.incumbents[1]]),
    ],
    "loosen it to 800": [
        ("at 30 g", lambda v: v.incumbents[0]),
        ("is 100%", lambda v: v.feasibility[v.best]),
        ("the bottom of the map", lambda v: v.x[v.best][1] < 0.1),
    ],
    # The family
    ("18-family", "At the start"): [
        ("the same curve", lambda v: np.array_equal(v.runs[1].bound, v.runs[2].bound)),
        ("the true niches", lambda v: np.array_equal(v.runs[1].niche, v.truth.niche)),
        ("a guess", lambda v: np.mean(v.runs[2].niche != v.truth.niche) > 0.3),
    ],
    "One step on": [
        ("the turn of Stroll", lambda v: v.runs[2].turn == STROLL),
        ("the very edge", lambda v: np.ptp(v.runs[2].niche[near_next_trial(v, 2)]) > 0),
        ("land in Creep", lambda v: np.all(v.truth.niche[near_next_trial(v, 2)] == 0)),
    ],
    ("18-family", "After four iterations"): [
        ("38.7, 14.5, 12.2 and 5.7", lambda v: v.errors[:, -1]),
    ],
    "After fifteen": [
        ("are perfect", lambda v: v.errors[1:, -1].max() < 0.01),
        ("an error of 18", lambda v: v.errors[0, -1]),
    ],
    "With no optimism": [
        ("an error of 3.2", lambda v: v.errors[1, -1]),
        ("SAIL and SPHEN", lambda v: v.errors[1, -1] == v.errors[2, -1]),
    ],
    "With too much": [("an error of 21", lambda v: v.errors[2, -1])],
}
