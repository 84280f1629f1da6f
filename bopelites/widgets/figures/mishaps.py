"""Figures of what the models predict after a noisy reading, a pending trial and a failure."""

import numpy as np

from ...experiment import paper_run
from ...problems import PaperProblem
from ..state import Numbers, State, between, player, slider
from .parts import DIAL, dial_settings, problem_state, trials_state

TRUE_NOISE_STD = 2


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


def pending(source: PaperProblem) -> State:
    """The model's band and EJIE, before and after pending trials are taken to have come back."""
    opt = paper_run(source, iterations=0)
    first_proposal = opt.ask()
    return {
        **trials_state(source),
        "pending": dial_settings(first_proposal, between(0, 6)),
    }


def failure(source: PaperProblem) -> State:
    """A model of where the robot falls, the chance of success, and EJIE weighted by that chance."""
    return {
        **trials_state(source),
        "falls": Numbers([3.2, 4.4], *DIAL, shape=(2,), rising=True),  # it falls between these
        "power": slider("Power k", 1, low=0, high=32),
        "step": player("Iteration", 4, low=0, high=20),
    }
