"""Figures of noisy readings: what the models make of them, and which one to take next."""

import numpy as np

from ...problems import PaperProblem
from ...widgets.state import Numbers, State, between, slider
from .parts import MAX_TRIALS, dial_setting, dial_settings, problem_state

TRUE_NOISE_STD = 2
MAX_ERROR = 6  # in standard deviations


def noise(source: PaperProblem) -> State:
    """A Gaussian process through noisy readings, one of which is lucky and can be dragged."""
    x = np.linspace(0.2, 9.8, 25)
    objective, _ = source(x)
    rng = np.random.default_rng(1)
    readings = rng.normal(objective, TRUE_NOISE_STD)
    points = np.column_stack([x, readings])
    return {
        **problem_state(source),
        "points": Numbers(points, shape=(between(2, 60), 2)),
        "lucky": Numbers([4.4, 21.0], low=-9, high=27, shape=(2,)),  # one more pair (x, y)
        "sd": slider("Noise sd", 0.02, low=0.02, high=8, log=True),
    }


def hurdle(source: PaperProblem) -> State:
    """Two models of noisy readings above the acquisition, with its terms at a cursor."""
    # Each trial, made or still to come, has an error of efficiency and one of speed. They are in
    # standard deviations, so that the slider scales them.
    errors = np.random.default_rng(0).normal(size=(MAX_TRIALS, 2))
    return {
        **problem_state(source),
        "tried": dial_settings(np.linspace(0.25, 9.75, 20), between(2, MAX_TRIALS)),
        "errors": Numbers(errors, -MAX_ERROR, MAX_ERROR, shape=(MAX_TRIALS, 2)),
        "sd": slider("Noise sd", 1.5, low=0.02, high=4, log=True),
        "cursor": dial_setting(5.0),
    }
