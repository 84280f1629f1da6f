"""Test problems: the paper's random ones, and three from its authors' later work."""

import numpy as np
from numpy.typing import ArrayLike

from . import core
from .checks import floats, refuse_core
from .core.problems import NICHE_BOUNDARIES
from .notation import Array
from .spaces.niches import Niches
from .spaces.pool import Pool

# Mishra's bird function is searched from 0 down to these values of its two variables.
MISHRA_LOWER_BOUNDS = (-10, -6)
# Its least value is about -106.76, so this offset lifts nearly all of it above 0.
MISHRA_OFFSET = 106.7


class PaperProblem(core.PaperProblem):
    """One of the paper's random problems, on 1,000 candidates from 0 to 10.

    The objective and the feature are each a GP's mean through 11 knots at 0, 1, …, 10, whose
    heights are uniform from 0 to 20. Call it like a function: ``objective, feature = problem(x)``.

    Parameters
    ----------
    index : int
        Which problem. ``PaperProblem(i, seed=s)`` is problem i of ``run_experiment(seed=s)``.
    seed : int
    niches : Niches, optional
        By default, five with the boundaries 4, 8, 12 and 16.

    Attributes
    ----------
    x, objective, feature, niche : arrays of shape (1000,)
        The candidates, and the truth about each.
    knots : array of shape (2, 11)
    initial : array of shape (5,)
        The random candidates that every algorithm starts from.
    optima : array of shape (C,)
        The best objective in each niche, by exhaustive search. NaN if no candidate reaches it.
    space : Pool
    niches : Niches

    Examples
    --------
    >>> import bopelites as bop
    >>> problem = bop.PaperProblem(0)
    >>> objective, feature = problem([2.5, 7.5])
    >>> objective.shape
    (2,)

    Evaluating every candidate finds the best of every niche, which leaves no error.

    >>> problem.total_error(problem.x)
    0.0
    """

    niches: Niches

    def __init__(self, index: int = 0, *, seed: int = 0, niches: Niches | None = None) -> None:
        refuse_core(niches, "niches", "Niches")
        if niches is None:
            niches = Niches(list(NICHE_BOUNDARIES))
        super().__init__(index, seed=seed, niches=niches)
        self.space = Pool(self.x)
        self.objective, self.feature = self(self.x)
        self.niche = self.niches.index(self.feature)

    def __call__(self, x: ArrayLike) -> tuple[Array, Array]:
        """The objective and the feature at each value of `x`, as two flat arrays."""
        return super().__call__(floats(x, "x"))


def arm_joints(x: ArrayLike) -> Array:
    """Where the base and each joint of the planar arm are, shape (..., d + 1, 2).

    The arm stands at (½, ½), its d links have a total length of ½, and x holds each joint's
    angle in turns.
    """
    turns = np.cumsum(floats(x, "x"), axis=-1)
    angles = 2 * np.pi * turns
    n_links = angles.shape[-1]
    directions = np.stack([np.cos(angles), np.sin(angles)], axis=-1)
    links = directions / (2 * n_links)
    # A first link of no length makes the base the first of the positions.
    links = np.insert(links, 0, 0.0, axis=-2)
    return 0.5 + np.cumsum(links, axis=-2)


def arm(x: ArrayLike) -> tuple[Array, Array]:
    """The planar arm, usually on [0, 1]⁴, with the position of its hand as the features.

    The objective is 1 − std(x), which is highest when all the joints have the same angle.

    Like `mishra` and `rosenbrock`, it is defined as in Kent, Gaier, Mouret & Branke (2023), takes
    one point or a batch, is maximised, and has two features in [0, 1].
    """
    evenness = 1 - np.std(floats(x, "x"), axis=-1)
    hand = arm_joints(x)[..., -1, :]
    return evenness, hand


def mishra(x: ArrayLike) -> tuple[Array, Array]:
    """Mishra's bird function on [0, 1]², with the mirrored inputs as features."""
    features = 1 - floats(x, "x")
    u, v = (features * MISHRA_LOWER_BOUNDS).T
    first_wave = np.sin(v) * np.exp((1 - np.cos(u)) ** 2)
    second_wave = np.cos(u) * np.exp((1 - np.sin(v)) ** 2)
    bird = first_wave + second_wave + (u - v) ** 2
    return bird + MISHRA_OFFSET, features


def rosenbrock(x: ArrayLike) -> tuple[Array, Array]:
    """A form of Rosenbrock's function on [0, 1]⁶, whose best points lie on the bounds."""
    x = floats(x, "x")
    current = x[..., :-1]
    following = x[..., 1:]
    valley = 100 * (2 * following - 2 * current**2) ** 2
    slope = (1 - 2 * current) ** 2
    objective = (valley + slope).sum(axis=-1)

    first_feature = (x[..., 0] + x[..., 1]) / 2
    second_feature = (x[..., 2] - 1) ** 2
    features = np.stack([first_feature, second_feature], axis=-1)
    return objective, features
