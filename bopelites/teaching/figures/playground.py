"""The games in which the reader competes with BOP-Elites, on one dial and on two."""

from ...problems import PaperProblem
from ...widgets.state import Numbers, State, between, switch
from .parts import dial_setting, dial_settings, problem_state, random_seed

STARTING_TRIALS = (2.0, 4.5, 8.0)
TRIALS_TO_SPEND = 8
TRIALS_TO_SPEND_ON_A_MAP = 12


def playground(source: PaperProblem) -> State:
    """Models of efficiency and speed along a dial, where a click spends one of eight trials."""
    given = len(STARTING_TRIALS)
    lengths = between(given, given + TRIALS_TO_SPEND)
    return {
        **problem_state(source),
        "tried": dial_settings(STARTING_TRIALS, lengths),
        "cursor": dial_setting(5.0),
        "hint": switch("Show the hint"),
    }


def rematch(source: PaperProblem) -> State:
    """A square of two dials beside a map of nine niches. A click spends one of twelve trials."""
    rows = between(0, TRIALS_TO_SPEND_ON_A_MAP)
    return {
        "tried": Numbers([], low=0, high=1, shape=(rows, 2)),
        "cursor": Numbers([0.5, 0.5], low=0, high=1, shape=(2,)),
        "hint": switch("Show the hint"),
        "seed": random_seed(),
    }
