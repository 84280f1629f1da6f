"""Figures with two inputs: a Gaussian process over a plane, and the search for the highest EJIE."""

import numpy as np

from ...problems import PaperProblem
from ...widgets.state import Numbers, State, between, choice, player, slider
from .parts import random_seed

# Repeating this step, and wrapping round at the edges, covers the unit square evenly. The points
# are the low-discrepancy sequence that is known as R2.
SEQUENCE_STEP = np.array([0.7549, 0.5698])
SEQUENCE_START = 0.3

SHOWN_AS = {"Prior draw": "Prior sample", "Doubt": "Uncertainty"}


def plane(source: PaperProblem) -> State:
    """A Gaussian process over two inputs as a coloured map, with the RBF kernel and with Matérn."""
    return {
        "tried": spread_trials(16),
        "stride_scale": slider("ℓ, stride", 0.15, low=0.05, high=2, log=True),
        "posture_scale": slider("ℓ, posture", 0.15, low=0.05, high=2, log=True),
        "show": choice("Show", "Prior draw", "Mean", "Doubt", "Truth", shown_as=SHOWN_AS),
    }


def climb(source: PaperProblem) -> State:
    """EJIE over two inputs with a search climbing it, beside the best value found by each round."""
    return {
        "tried": spread_trials(9),
        "step": player("Round", 0, low=0, high=8),
        "seed": random_seed(),
    }


def spread_trials(count: int) -> Numbers:
    """Return a list of trials, which starts as `count` points spread over the unit square."""
    steps_taken = np.arange(count)[:, None]
    points = (SEQUENCE_START + steps_taken * SEQUENCE_STEP) % 1
    rows = between(3, 30)
    return Numbers(points.round(2), low=0, high=1, shape=(rows, 2))
