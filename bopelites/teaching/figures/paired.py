"""A figure that shows a paired comparison of a reader's acquisition function with EJIE."""

from ...problems import PaperProblem
from ...widgets.state import Numbers, State, between, slider
from ..workshop.racing import race
from .algorithm import MAX_ITERATIONS
from .parts import MAX_TABLE_VALUE


def paired(source: PaperProblem) -> State:
    """The mean total errors of your rule and of EJIE, above your advantage and its interval."""
    errors = race(lambda mean, *_: mean, source)["errors"]  # one problem, until it is given more
    advantage = errors[1] - errors[0]
    shape = (2, between(2, MAX_ITERATIONS + 1))
    return {
        "errors": Numbers(errors, 0, MAX_TABLE_VALUE, shape=shape),
        "interval": Numbers([advantage] * 2, -MAX_TABLE_VALUE, MAX_TABLE_VALUE, shape=shape),
        "step": slider("Iteration", 5, low=0, high=MAX_ITERATIONS),
    }
