"""Figures of the robot arm: one pose, a map of poses, and a map whose boundaries move."""

import numpy as np

from ...problems import PaperProblem
from ...widgets.state import Numbers, State, between, switch
from .parts import MAX_TABLE_ROWS, map_state, results_table

JOINT_COUNT = 4
DEFAULT_POSE_COUNT = 250
TENTHS = np.arange(1, 10) / 10


def arm(source: PaperProblem) -> State:
    """An arm with four joints to drag over a grid of niches, beside a bar for each angle."""
    angles = [0.05, 0.2, 0.1, 0.85]
    return {"angles": Numbers(angles, low=0, high=1, shape=(JOINT_COUNT,))}


def poses(source: PaperProblem) -> State:
    """A map of the best pose found for each place of the hand, beside the chosen cell's pose."""
    return {
        "poses": _evaluated_poses(),
        **map_state(TENTHS, TENTHS, cursor=[6.5, 8.5], evaluations=DEFAULT_POSE_COUNT),
    }


def recut(source: PaperProblem) -> State:
    """A finished search's results on a grid whose boundaries can be dragged, with each elite."""
    return {
        "poses": _evaluated_poses(),
        "predicted": results_table(columns=3),  # the hand's x and y, and the evenness
        "across": _even_boundaries(),
        "up": _even_boundaries(),
        # The ranges of the hand's x and y that are on show. Results outside them take no part.
        "window": Numbers([[0, 1], [0, 1]], low=0, high=1, shape=(2, 2), rising=True),
        "models": switch("Add the models' suggestions"),
    }


def _evaluated_poses() -> Numbers:
    """Return a row of angles for each evaluation. They are random unless a chapter gives some."""
    rng = np.random.default_rng(0)
    angles = rng.random((DEFAULT_POSE_COUNT, JOINT_COUNT))
    rows = between(1, MAX_TABLE_ROWS)
    return Numbers(angles, low=0, high=1, shape=(rows, JOINT_COUNT))


def _even_boundaries() -> Numbers:
    """Return the boundaries along one side of the map, which start evenly spaced."""
    boundaries = [0.2, 0.4, 0.6, 0.8]
    return Numbers(boundaries, low=0, high=1, shape=(4,), rising=True)
