"""The archive: the points that have been evaluated, and the best of them in each niche."""

from dataclasses import dataclass

import numpy as np

from .arrays import Array, Indices
from .niches import Niches


@dataclass(frozen=True)
class Archive:
    """The points `x` in the order of their evaluation, with their `objective` and `features`."""

    niches: Niches
    x: Array  # shape (n, d), or (n,) for one input
    objective: Array  # shape (n,)
    features: Array  # shape (n, m)

    def elites(self) -> dict[int, int]:
        """For each filled niche, the position of its best point."""
        niche = self.niches.locate(self.features)
        best = best_of_each(self.objective, niche)
        return dict(sorted(zip(niche[best].tolist(), best.tolist())))

    def incumbents(self, f_min: float) -> Array:
        """The value to beat in each niche: its elite's objective, and at least `f_min`."""
        niche = self.niches.locate(self.features)
        return raised(np.full(len(self.niches), float(f_min)), niche, self.objective)

    def joined(self, other: "Archive") -> "Archive":
        """This archive with the points of another after its own."""
        x = np.concatenate([self.x, other.x])
        objective = np.concatenate([self.objective, other.objective])
        features = np.concatenate([self.features, other.features])
        return Archive(self.niches, x, objective, features)


def best_of_each(values: Array, niche: Indices) -> Indices:
    """The position of the highest value in each niche, highest first. In a tie, the first wins."""
    order = np.argsort(-values, kind="stable")
    _, first_of_each_niche = np.unique(niche[order], return_index=True)
    return order[np.sort(first_of_each_niche)]


def raised(incumbents: Array, niche: Indices, values: Array) -> Array:
    """A copy of `incumbents`, after each of `values` has competed in its `niche`."""
    best = incumbents.copy()
    np.maximum.at(best, niche, values)
    return best
