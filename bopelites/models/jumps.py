r"""Jumps: planes across which an output changes abruptly.

A jump adds :math:`b\,s` to the values, where :math:`s` is 1 on one side and 0 on the other. Once
:math:`y` and :math:`s` have both been whitened by a GP, the best :math:`b` is a least-squares
slope. So one factorisation scores thousands of planes, by the share of :math:`y` that they explain.

An array of k planes has shape (d + 1, k). Each column is a unit normal, followed by an offset.
"""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from ..notation import Array, Mask
from .kernels import column_dots

NORMAL = slice(None, -1)  # the rows of an array of planes
OFFSET = -1

# A plane's score is the log likelihood that it gains, in nats, minus a penalty for its freedom.
PENALTY_PER_INPUT = 3.0  # for each input that the plane depends on
MIN_SCORE = 3.0  # a plane that scores less is not worth a full fit of the GP
SCORE_DECIMALS = 6  # scores are rounded, so that rounding errors do not break ties
SCORE_TOLERANCE = 1e-3  # planes whose scores are this close fit equally well
MIN_UNEXPLAINED = 1e-12  # keeps the gain of a perfect fit finite
MIN_POINTS_PER_SIDE = 2  # one point alone is an outlier, and not a side

# The planes that the search starts from.
MIN_LEVELS_TO_CUT = 5  # a GP can follow any change between fewer values of an input
LEVEL_DECIMALS = 9  # values that agree to this many decimals are the same
N_SLANTED = 512
MAX_SLANTED_INPUTS = 3

# Each round of the search keeps the best planes as parents, and tries mutants of them.
N_PARENTS = 32
N_MUTANTS = 256
LOG10_MUTATION_SIZES = (-1.5, 0)  # from a fine adjustment to a new direction
OFFSET_MUTATION = 0.3  # how far the offset moves, as a share of how far the normal does
INPUTS_ADDED = 0.5  # about how many inputs a mutant takes up
INPUTS_DROPPED = 0.3  # and how many it drops, at most, on average

# A plane that is a little off explains nothing of a sheer step. So the first rounds score a ramp
# in place of the step, and the ramp narrows from round to round.
SHEER = 1e-12
RAMP_WIDTHS = (0.2, 0.15, 0.1, 0.07, 0.05, 0.03, SHEER, SHEER, SHEER, SHEER)
GIVE_UP_ROUND = 3  # most outputs have no jump, so stop here if no plane has earned its penalty


class Jump(NamedTuple):
    """Planes that split the data in the same way. Between them, a point's side is uncertain."""

    planes: Array
    size: float  # how much the values change across the jump
    penalty: float  # in nats, for the inputs that the planes depend on

    def probability_above(self, units: Array) -> Array:
        """For each point, the share of the planes that have it on their upper side."""
        is_above = signed_distances(units, self.planes) > 0
        return is_above.mean(axis=1)


def signed_distances(units: Array, planes: Array) -> Array:
    """How far each of n points is above each of k planes, shape (n, k)."""
    return units @ planes[NORMAL] - planes[OFFSET]


def find(units: Array, y: Array, W: Array, is_numeric: Mask) -> Jump | None:
    """The likeliest jump in `y`, or None if no plane explains enough.

    `W` is the inverse Cholesky factor of a smooth GP. A plane may depend only on the inputs that
    are marked in `is_numeric`. The search starts from every cut across one input and from some
    slanted planes, and it mutates the best.
    """
    cuts = _axis_cuts(units, is_numeric)
    if not cuts.size:
        return None

    rng = np.random.default_rng(0)  # a model must depend on its data alone
    regression = StepRegression(units, y, W)
    planes = np.hstack([cuts, _slanted_planes(units, is_numeric, rng)])
    for round_index, ramp_width in enumerate(RAMP_WIDTHS):
        scores, _ = regression.fit(planes, ramp_width)
        parents = np.argsort(-scores, kind="stable")[:N_PARENTS]
        if round_index == GIVE_UP_ROUND and scores[parents[0]] < 0:
            return None
        chosen = rng.choice(parents, N_MUTANTS)
        mutants = _mutate(planes[:, chosen], is_numeric, rng)
        planes = np.hstack([mutants, planes[:, parents]])

    # The cuts compete again, since a ramp may have ranked the right one too low.
    return _best_jump(np.hstack([planes, cuts]), units, regression)


class StepRegression:
    """Generalised least squares of `y` on a constant and a step, for many steps at once."""

    def __init__(self, units: Array, y: Array, W: Array) -> None:
        self._units = units
        # A step must get no credit for what a constant explains, so the constant is projected out.
        constant = W.sum(axis=1)
        constant = constant / np.linalg.norm(constant)
        self._W = W - np.outer(constant, constant @ W)
        self._whitened = self._W @ y

    def fit(self, planes: Array, ramp_width: float = SHEER) -> tuple[Array, Array]:
        """Each plane's score, and the signed size of the step across it."""
        n = len(self._units)
        sides = np.clip(signed_distances(self._units, planes) / ramp_width + 0.5, 0, 1)
        imbalance = np.abs(sides.sum(axis=0) - n / 2)
        splits_data = imbalance <= n / 2 - MIN_POINTS_PER_SIDE

        steps = self._W @ sides
        overlaps = self._whitened @ steps
        # Dividing by infinity gives a size of 0 to a plane that does not split the data.
        squared_norms = np.where(splits_data, column_dots(steps, steps), np.inf)
        sizes = overlaps / squared_norms

        explained = sizes * overlaps / (self._whitened @ self._whitened)
        unexplained = np.maximum(1 - explained, MIN_UNEXPLAINED)
        gains = -n / 2 * np.log(unexplained)
        scores = gains - _penalties(planes)
        return scores.round(SCORE_DECIMALS), sizes


def _penalties(planes: Array) -> Array:
    return PENALTY_PER_INPUT * np.count_nonzero(planes[NORMAL], axis=0)


def _best_jump(planes: Array, units: Array, regression: StepRegression) -> Jump | None:
    """The best of `planes`, together with those that the data cannot tell from it."""
    scores, _ = regression.fit(planes)
    if scores.max() < MIN_SCORE:
        return None
    best = scores.argmax()
    is_above = signed_distances(units, planes) > 0
    same_split = (is_above == is_above[:, [best]]).all(axis=0)
    same_score = scores > scores[best] - SCORE_TOLERANCE
    equivalent = planes[:, same_split & same_score]

    best_plane = planes[:, [best]]
    _, sizes = regression.fit(best_plane)
    return Jump(
        planes=equivalent[:, :N_PARENTS],
        size=abs(sizes[0]),
        penalty=_penalties(best_plane)[0],
    )


def _axis_cuts(units: Array, is_numeric: Mask) -> Array:
    """Planes across one input each, midway between every two neighbouring values of it."""
    d = len(is_numeric)
    all_cuts = [np.empty((d + 1, 0))]
    for j in np.flatnonzero(is_numeric):
        levels = np.unique(units[:, j].round(LEVEL_DECIMALS))
        if len(levels) < MIN_LEVELS_TO_CUT:
            continue
        cuts = np.zeros((d + 1, len(levels) - 1))
        cuts[j] = 1
        cuts[OFFSET] = (levels[1:] + levels[:-1]) / 2
        all_cuts.append(cuts)
    return np.hstack(all_cuts)


def _slanted_planes(units: Array, is_numeric: Mask, rng: Generator) -> Array:
    """Random planes over a few inputs. Each passes midway between two of the points."""
    shape = (MAX_SLANTED_INPUTS, N_SLANTED)
    inputs = rng.choice(np.flatnonzero(is_numeric), shape)
    normals = np.zeros((len(is_numeric), N_SLANTED))
    normals[inputs, np.arange(N_SLANTED)] = rng.standard_normal(shape)
    normals /= np.linalg.norm(normals, axis=0)

    pairs = rng.integers(len(units), size=(2, N_SLANTED))
    midpoints = units[pairs].mean(axis=0)
    offsets = np.einsum("ij,ji->i", midpoints, normals)
    return np.vstack([normals, offsets])


def _mutate(planes: Array, is_numeric: Mask, rng: Generator) -> Array:
    """Tilt and shift `planes` at random. A few take up another input, or drop a minor one."""
    normals = planes[NORMAL]
    d, count = normals.shape
    sizes = 10 ** rng.uniform(*LOG10_MUTATION_SIZES, count)

    is_added = rng.random((d, count)) < INPUTS_ADDED / is_numeric.sum()
    is_used = (normals != 0) | is_added
    may_move = is_used & is_numeric[:, None]
    tilts = sizes * rng.standard_normal((d, count))
    normals = normals + may_move * tilts

    # The largest component is never dropped, so that a normal cannot become zero.
    magnitudes = np.abs(normals)
    is_largest = magnitudes == magnitudes.max(axis=0)
    is_spared = rng.random((d, count)) > INPUTS_DROPPED / d
    normals *= is_largest | is_spared

    shifts = OFFSET_MUTATION * sizes * rng.standard_normal(count)
    offsets = planes[OFFSET] + shifts
    return np.vstack([normals, offsets]) / np.linalg.norm(normals, axis=0)
