"""The game on the front page, in which the reader competes with BOP-Elites."""

from ...problems import PaperProblem
from ...widgets.state import State, between, switch
from .parts import dial_setting, dial_settings, problem_state

STARTING_TRIALS = (2.0, 4.5, 8.0)
TRIALS_TO_SPEND = 8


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
