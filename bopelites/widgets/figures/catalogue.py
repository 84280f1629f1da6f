"""Figures that show a problem's true curves, with no model of them."""

from ...problems import PaperProblem
from ..state import State, slider
from .parts import dial_setting, problem_state, random_seed


def catalogue(source: PaperProblem) -> State:
    """Efficiency above speed, coloured by speed band, with a star on each band's best setting."""
    return {
        **problem_state(source),
        "cursor": dial_setting(7.0),
    }


def luck(source: PaperProblem) -> State:
    """Random trials on the efficiency curve, above a bar for each niche's shortfall."""
    return {
        **problem_state(source),
        "trials": slider("Trials", 5, low=1, high=1000, log=True),
        "seed": random_seed(),
    }


def problem(source: PaperProblem) -> State:
    """A test problem's objective and feature, each through eleven knots that can be dragged."""
    return problem_state(source)
