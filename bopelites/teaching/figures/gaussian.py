"""Figures of Gaussian processes: two values, many values, the posterior and the likelihood."""

import numpy as np

from ...problems import PaperProblem
from ...widgets.state import Numbers, State, between, choice, player, slider, switch
from .parts import dial_setting, problem_state, random_seed

MAX_OBSERVATIONS = 20
POSTERIOR_VIEWS = {"Band": "Interval", "Draws": "Samples", "Bumps": "Kernels"}


def pair(source: PaperProblem) -> State:
    """Two correlated normal values, as a cloud of points and as lines between two posts."""
    return {
        "correlation": slider("Correlation", 0.8, low=-0.99, high=0.99),
        "measured": switch("Observe the first value"),
        "first": Numbers(1.5, low=-3, high=3),
    }


def kernel(source: PaperProblem) -> State:
    """A kernel, the covariance matrix that it gives a row of settings, and samples."""
    return {
        "heights": slider("Settings", 11, low=2, high=61),
        "length_scale": slider("Length-scale ℓ", 1.0, low=0.2, high=3),
        "sd": slider("Prior sd σ", 10.0, low=2, high=12),
        "cursor": dial_setting(4.0),
        "seed": random_seed(),
    }


def posterior(source: PaperProblem) -> State:
    """A Gaussian process's posterior, through observations that can be added and dragged."""
    return {
        **problem_state(source),
        "points": _observations(source, fewest=0),
        "length_scale": slider("Length-scale ℓ", 1.0, low=0.15, high=3),
        "sd": slider("Prior sd σ", 10.0, low=1, high=15),
        "show": choice("Show", "Band", "Draws", "Bumps", shown_as=POSTERIOR_VIEWS),
        "truth": switch("Truth"),
    }


def sequence(source: PaperProblem) -> State:
    """A forecast of one result from the earlier ones, above the log density of each result."""
    return {
        "points": _observations(source, fewest=2),
        "step": player("Trial", 1, low=1, high=MAX_OBSERVATIONS),
        "length_scale": slider("Length-scale ℓ", 1.0, low=0.1, high=2),
        "sd": Numbers(10.0, low=2, high=50),
    }


def likelihood(source: PaperProblem) -> State:
    """A Gaussian process, above its log marginal likelihood and that sum's two costs."""
    return {
        "points": _observations(source, fewest=2),
        "length_scale": slider("Length-scale ℓ", 0.4, low=0.1, high=2),
        "sd": slider("Prior sd σ", 10.0, low=2, high=50, log=True),
    }


def _observations(source: PaperProblem, fewest: int) -> Numbers:
    """Return pairs (x, y), which start as the problem's initial points and their objectives."""
    objective, _ = source(source.initial)
    points = np.column_stack([source.initial, objective])
    rows = between(fewest, MAX_OBSERVATIONS)
    return Numbers(points, shape=(rows, 2))
