"""Sums over niches that skip the pairs of a point and a niche which add nothing.

A grid may have a million niches, but any one point is likely to land in only a few of them.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

from ..core.improvement import z_score
from ..notation import Array, Indices
from ..spaces.niches import Niches

MAX_Z_SCORE = 4.0  # a niche further than this many standard deviations away is left out
MIN_PROBABILITY = 1e-5  # and so is a niche whose probability is below this
MAX_NICHES_PER_POINT = 100  # roughly: this bounds the work for a point, however fine the grid
MIN_RUNS = 3  # along a feature, so that there is a middle and a tail on each side


class Pairs(NamedTuple):
    """A sparse matrix with a value for some pairs of a point and a niche, and 0 for the rest."""

    point: Indices
    niche: Indices
    value: Array

    def sums(self, q: int) -> Array:
        """For each of q points, the sum of its values over the niches."""
        return np.bincount(self.point, weights=self.value, minlength=q).astype(float)

    def largest(self, q: int) -> tuple[Array, Indices]:
        """For each of q points, its largest value and the niche of that value, or -1 for none."""
        largest = np.zeros(q)
        np.maximum.at(largest, self.point, self.value)
        is_largest = self.value == largest[self.point]
        niche = np.full(q, -1)
        niche[self.point[is_largest]] = self.niche[is_largest]
        return largest, niche


def likely_niches(feature_mean: Array, feature_std: Array, niches: Niches) -> Pairs:
    """The entries of `niche_probability` that matter, at a cost that does not grow with the grid.

    Where a point could land in very many niches, neighbouring cells are merged into runs, and the
    middle cell of a run stands for all of it.
    """
    # The features share the allowance, and a lone feature gets no more than one of two would.
    n_features = max(len(niches.shape) - len(niches.outcomes), 2)
    max_runs = max(MIN_RUNS, round(MAX_NICHES_PER_POINT ** (1 / n_features)))

    # Each point starts as one pair. Each feature then splits every pair among its point's runs.
    point = np.arange(len(feature_mean))
    niche = np.zeros_like(point)
    probability = np.ones(len(point))
    for edges, mean, std in zip(niches.edges, feature_mean.T, feature_std.T):
        middle_cells, run_probabilities = _runs_of_cells(edges, mean, std, max_runs)
        joint = run_probabilities.take(point, axis=0) * probability[:, None]
        kept = np.flatnonzero(joint > MIN_PROBABILITY)
        parent = kept // joint.shape[1]
        cell = middle_cells.take(point, axis=0).take(kept)

        n_cells = len(edges) - 1
        point = point[parent]
        niche = niche[parent] * n_cells + cell
        probability = joint.take(kept)
    return Pairs(point, niche, probability)


def _runs_of_cells(edges: Array, mean: Array, std: Array, max_runs: int) -> tuple[Indices, Array]:
    """Split the cells that each point may reach along one feature into runs of neighbours.

    Returns the middle cell and the probability of each run, with a row for each point. A point
    that needs fewer runs than there are columns gets empty runs, of probability 0.
    """
    boundaries = edges[1:-1]
    reach = MAX_Z_SCORE * std
    first_cell = boundaries.searchsorted(mean - reach, side="right")
    end_cell = boundaries.searchsorted(mean + reach, side="right") + 1

    # These arrays have a column for each point, since NumPy is quickest along long rows.
    n_cells = end_cell - first_cell
    n_runs = min(max_runs, n_cells.max(initial=1))
    run_length = (n_cells - 1) // max_runs + 1
    run_edges = first_cell + run_length * np.arange(n_runs + 1)[:, None]
    run_edges = np.minimum(run_edges, end_cell)
    middle_cells = (run_edges[1:] + run_edges[:-1] - 1) // 2

    cumulative = ndtr(z_score(edges.take(run_edges) - mean, std))
    return middle_cells.T, (cumulative[1:] - cumulative[:-1]).T
