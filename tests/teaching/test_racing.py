"""A reader's rule beside the book's."""

import numpy as np
import pytest

from bopelites import core
from bopelites.widgets import live
from bopelites.workshop import race

ROBOT = core.PaperProblem(6)


def own_ejie(mean, std, probability, incumbents):
    terms = [
        p * core.expected_improvement(mean, std, best) for p, best in zip(probability.T, incumbents)
    ]
    return sum(terms)


@pytest.mark.parametrize("index", [0, 6, 17])
def test_a_readers_ejie_makes_the_cores_search(index):
    problem = core.PaperProblem(index)
    result = race(own_ejie, problem, iterations=8)
    tried = core.bop_elites(problem, 9).x
    assert result["runs"].tolist() == [tried.tolist()] * 2
    assert result["errors"][0].tolist() == [problem.total_error(tried[: 5 + i]) for i in range(9)]
    for scores, chosen in zip(result["scores"][0], tried[5:]):
        assert scores[problem.x == chosen] == pytest.approx(scores.max())


def test_against_ei_a_rule_sees_the_best_result_and_is_judged_by_simple_regret():
    incumbents = []

    def explore(mean, std, incumbent):
        incumbents.append(incumbent)
        return std

    result = race(explore, ROBOT, against="EI", iterations=4)
    found, _ = ROBOT(result["runs"][0])
    assert incumbents == [found[: 5 + i].max() for i in range(5)]
    assert np.allclose(result["errors"][0], ROBOT(ROBOT.x)[0].max() - incumbents)
    assert result["errors"][1, -1] < result["errors"][0, -1]


@pytest.mark.parametrize(
    "rule",
    [
        lambda mean, *_: 0 * mean,
        lambda mean, *_: np.where(mean > 5, mean, -np.inf),
        lambda mean, *_: np.full_like(mean, -np.inf),
        lambda mean, *_: mean > 5,
        lambda mean, *_: -1e300 * mean,
        lambda mean, *_: 1e-310 * mean,
    ],
)
def test_the_figure_takes_scores_of_any_size(rule):
    figure = live("own-rule", ROBOT, **race(rule, ROBOT, iterations=2))
    assert np.shape(figure.scores) == (2, 3, 1000) and len(set(figure.runs[0])) == 8


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"rule": lambda *_: None}, "return statement"),
        ({"rule": lambda mean, std, probability, _: probability}, r"shape \(995, 5\)"),
        ({"rule": lambda mean, *_: mean * np.nan}, "NaN"),
        ({"rule": 3}, "must be a function"),
        ({"problem": 6}, "PaperProblem"),
        ({"against": "UCB"}, "'EI' or 'EJIE'"),
        ({"iterations": -1}, "iterations"),
    ],
)
def test_a_bad_argument_or_result_is_named(changes, cause):
    with pytest.raises(ValueError, match=cause):
        race(**{"rule": own_ejie, "problem": ROBOT} | changes)
