"""Figures that show a problem's true curves, with no model of them."""

from ...problems import PaperProblem
from ...widgets.state import State, player, slider, switch
from .parts import dial_setting, problem_state, random_seed, trials_state


def catalogue(source: PaperProblem) -> State:
    """Efficiency above speed, coloured by niche, with a robot that walks at the cursor's speed."""
    return {
        **problem_state(source),
        "cursor": dial_setting(7.0),
        "still": switch("Hold the robot still"),
    }


def luck(source: PaperProblem) -> State:
    """Random trials on the efficiency curve, above a bar for each niche's regret."""
    return {
        **problem_state(source),
        "trials": slider("Trials", 5, low=1, high=1000, log=True),
        "seed": random_seed(),
    }


def map_elites(source: PaperProblem) -> State:
    """The trials and elites of MAP-Elites on the efficiency curve, above its total error."""
    return {
        **trials_state(source),
        "step": player("Iteration", 0, low=0, high=200, seconds=30),
        "mutation": slider("Mutation sd", 0.5, low=0.02, high=5, log=True),
        "seed": random_seed(),
    }


def problem(source: PaperProblem) -> State:
    """A test problem's objective and feature, each through eleven knots that can be dragged."""
    return problem_state(source)
