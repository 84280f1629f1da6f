"""A figure that shows a search by the reader's own acquisition function, beside the book's."""

import sys

from ...problems import PaperProblem
from ...widgets.state import Numbers, OneOf, State, between, player
from ..workshop.racing import race
from .parts import DIAL, MAX_TRIALS, problem_state

LARGEST_NUMBER = sys.float_info.max


def own_rule(source: PaperProblem) -> State:
    """Two searches, by your rule and by the book's, with their acquisitions and their errors."""
    greedy = race(lambda mean, *_: mean, source)
    steps = between(1, MAX_TRIALS - len(source.initial))
    trials = between(len(source.initial) + 1, MAX_TRIALS)
    scores_shape = (2, steps, len(source.x))
    return {
        **problem_state(source),
        "against": OneOf("EJIE", "EI"),
        "runs": Numbers(greedy["runs"], *DIAL, shape=(2, trials)),
        "scores": Numbers(greedy["scores"], -LARGEST_NUMBER, LARGEST_NUMBER, shape=scores_shape),
        "errors": Numbers(greedy["errors"], 0, LARGEST_NUMBER, shape=(2, steps)),
        "step": player("Iteration", 0, low=0, high=steps[-1] - 1),
    }
