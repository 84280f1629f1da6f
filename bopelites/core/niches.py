"""Niches: the cells into which boundaries cut the feature space."""

import math

import numpy as np
from numpy.typing import ArrayLike

from .arrays import Array, Indices


class Niches:
    """A grid of niches. Each argument has the rising inner boundaries of one feature.

    A niche holds its lower boundary and not its upper one, and the outermost niches are
    open-ended. Niches are numbered from 0, with the last feature changing fastest.

    Examples
    --------
    >>> niches = Niches([4, 8, 12, 16])
    >>> niches.locate([3.0, 8.0, 25.0]).tolist()
    [0, 2, 4]
    """

    def __init__(self, *boundaries: ArrayLike) -> None:
        self.boundaries = tuple(np.array(cuts, dtype=float) for cuts in boundaries)
        for cuts in self.boundaries:
            if cuts.ndim != 1 or not np.isfinite(cuts).all() or np.any(np.diff(cuts) <= 0):
                raise ValueError(f"a feature's boundaries must be a rising sequence, got {cuts}")
        self.shape = tuple(len(cuts) + 1 for cuts in self.boundaries)
        self.edges = with_open_ends(self.boundaries)

    def __len__(self) -> int:
        return math.prod(self.shape)

    def locate(self, features: ArrayLike) -> Indices:
        """The niche of each row of `features`, which has shape (n, m), or (n,) for one feature."""
        if np.ndim(features) == 1 and len(self.shape) == 1:
            features = np.asarray(features)[:, None]
        if np.shape(features)[1:] != (len(self.shape),):
            shape = np.shape(features)
            raise ValueError(f"features must have shape (n, {len(self.shape)}), got {shape}")
        niche = np.zeros(np.shape(features)[0], dtype=np.intp)
        for cuts, n_cells, values in zip(self.boundaries, self.shape, np.transpose(features)):
            cell = cuts.searchsorted(values, side="right")
            niche = niche * n_cells + cell
        return niche

    def cells(self, niche: Indices) -> tuple[Indices, ...]:
        """For each feature, which of its intervals these niches lie in."""
        return np.unravel_index(niche, self.shape)

    def intervals(self, niche: Indices) -> list[tuple[Array, Array]]:
        """For each feature, the lower and the upper boundary of these niches."""
        return [(edges[k], edges[k + 1]) for edges, k in zip(self.edges, self.cells(niche))]


def with_open_ends(boundaries: tuple[Array, ...]) -> tuple[Array, ...]:
    """Each feature's boundaries with an infinite one at each end, so that every cell has two."""
    return tuple(np.concatenate([[-np.inf], cuts, [np.inf]]) for cuts in boundaries)
