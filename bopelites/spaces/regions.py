"""What a space offers a search: the points that may still be proposed, which are called *open*.

Some spaces can be listed and some cannot. `Listing` and `continuum.Continuum` answer the same
questions, each in its own way, so that no algorithm has to know which it was given.
"""

import copy
import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Self

import numpy as np
from numpy.random import Generator

from ..notation import Array, Indices, Mask
from .cube import Cube, rounding_tolerance

# Random starts are drawn from this far around the unit cube, and then clipped to it. Some of them
# therefore land on the bounds, where features often have their extremes.
SCATTER_MARGIN = 0.1
# Each initial point of a listed space is the least crowded of this many random ones.
N_SPREAD_CANDIDATES = 64
# Two rows that are each within the slack of one listed point can be twice the slack apart.
# Only rows within this many slacks of each other are looked up in the list, which is slow.
COPY_SLACKS = 3
# This is added to a squared distance, so that a point on top of another has finite crowding.
CROWDING_JITTER = 1e-9
# The position of a row that is not in the list.
NOT_LISTED = -1


class Exhausted(RuntimeError):
    """Raised by `ask` when every point of a finite space is evaluated or pending."""


class Region(ABC):
    """A space without its used and pending points. With `repeats`, those stay open too."""

    used: set[bytes] | Mask

    def __init__(self, cube: Cube) -> None:
        self.cube = cube
        self.pending = np.empty((0, cube.d))
        self.repeats = False

    def for_step(self, pending: Array, repeats: bool) -> Self:
        """Return the region for one step. It shares its used points with this one."""
        view = copy.copy(self)
        view.pending = pending
        view.repeats = repeats
        return view

    def fresh(self) -> Self:
        """Return a copy whose points can be used up without changing this region."""
        other = copy.copy(self)
        other.used = copy.copy(self.used)
        return other

    def scatter(self, count: int, rng: Generator) -> Array:
        """Return random starts for a search, some of which lie on the bounds."""
        shape = (count, self.cube.d)
        units = rng.uniform(-SCATTER_MARGIN, 1 + SCATTER_MARGIN, shape)
        return self.cube.rows(units)

    def within(self, rows: Array) -> Array:
        """Move known rows, which may have been told from outside the space, into its bounds."""
        return self.cube.rows(self.cube.units(rows))

    def thinned(self, count: int, keep: Array, rng: Callable[[], Generator]) -> "Region":
        """Return about `count` of the listed points at random, and those of `keep` that are open.

        A region that lists no more than `count` points, or lists none, is returned as it is.
        """
        return self

    @abstractmethod
    def use(self, row: Array, asked: Array | None = None) -> None:
        """Note that a row has been evaluated, in answer to the row `asked` if there is one."""

    @abstractmethod
    def n_open(self) -> float:
        """Return how many points may still be proposed, or infinity if they are not counted."""

    @abstractmethod
    def spacing(self) -> float:
        """Return how far, in the unit cube, a proposal should keep from any known point."""

    @abstractmethod
    def copies(self, row: Array, others: Array) -> Mask:
        """Return which of `others` could have been written down, with rounding, as `row`."""

    @abstractmethod
    def sample(self, count: int, rng: Generator) -> Array:
        """Return up to `count` open points at random, and at least one."""

    @abstractmethod
    def space_filling_point(self, index: int, seed: int, rng: Generator) -> Array:
        """Return point number `index` of a space-filling sequence."""

    @abstractmethod
    def nearest(self, row: Array) -> Array | None:
        """Return the open point to propose in place of `row`, or None if there is none."""

    @abstractmethod
    def listing(self, instead: Callable[[], Array]) -> Array:
        """Return every open point, or if there are too many, the rows that `instead` gives."""

    @abstractmethod
    def mutate(self, rows: Array, drift: Array, rng: Generator) -> tuple[Array, Array]:
        """Return points near `rows` that `listing` did not give, and the steps to them.

        The steps are in the unit cube. Each is its row's `drift` plus a random part.
        """


class Listing(Region):
    """A region with few enough points to try them all."""

    used: Mask

    def __init__(self, cube: Cube, rows: Array) -> None:
        super().__init__(cube)
        self._rows = rows
        self.used = np.zeros(len(rows), dtype=bool)

    def use(self, row: Array, asked: Array | None = None) -> None:
        """A row that is not listed uses up the point that was asked for, or that rounds to it."""
        position = self._position(row)
        if position == NOT_LISTED:
            position = self.original(row) if asked is None else self._position(asked)
        if position != NOT_LISTED:
            self.used[position] = True

    def n_open(self) -> float:
        if self.repeats:
            return math.inf
        return len(self._new_positions())

    def spacing(self) -> float:
        return 0.0

    def copies(self, row: Array, others: Array) -> Mask:
        """One listed point is never a copy of another, however close the two are."""
        position = self._position(row)
        if position == NOT_LISTED:
            return self.cube.copies(row, others)
        if self.cube.unmodelled.any():
            return self._has_same_name(row, others)
        tolerance = COPY_SLACKS * self.cube.tolerance(row)
        is_copy = np.all(np.abs(others - row) <= tolerance, axis=1)
        for i in np.flatnonzero(is_copy):
            is_copy[i] = self._position(others[i]) == position
        return is_copy

    def original(self, row: Array) -> int:
        """Return the position of the nearest listed point that rounds to `row`, or `NOT_LISTED`."""
        cube = self.cube
        positions = np.arange(len(self._rows))
        # Narrowing down by one column at a time avoids a copy of a large pool.
        for j, tolerance in enumerate(rounding_tolerance(row)):
            differences = np.abs(self._rows[positions, j] - row[j])
            positions = positions[differences <= tolerance]
        positions = positions[cube.copies(row, self._rows[positions])]
        if not len(positions):
            return NOT_LISTED
        offsets = cube.units(self._rows[positions]) - cube.units(row)
        distances = np.abs(offsets).sum(axis=1)
        return int(positions[distances.argmin()])

    def sample(self, count: int, rng: Generator) -> Array:
        """Even with `repeats`, a point is drawn again only when no new one is left."""
        new = self._new_positions()
        if len(new):
            return self._rows[rng.choice(new, count)]
        return self._rows[rng.choice(len(self._rows), count)]

    def space_filling_point(self, index: int, seed: int, rng: Generator) -> Array:
        known = np.vstack([self._rows[self.used], self.pending])
        candidates = self.sample(N_SPREAD_CANDIDATES, rng)
        return least_crowded(candidates, known, self.cube.unordered)

    def nearest(self, row: Array) -> Array | None:
        cube = self.cube
        rows = self._open_rows()
        offsets = cube.encode(rows) - cube.encode(row[None])
        offsets /= cube.spans
        squared_distances = (offsets**2).sum(axis=1)
        return rows[squared_distances.argmin()].copy()

    def listing(self, instead: Callable[[], Array]) -> Array:
        return self._open_rows()

    def mutate(self, rows: Array, drift: Array, rng: Generator) -> tuple[Array, Array]:
        """Return no points, because `listing` has given them all."""
        return rows[:0], drift[:0]

    def thinned(self, count: int, keep: Array, rng: Callable[[], Generator]) -> Region:
        if len(self._rows) <= count:
            return self
        positions = np.arange(len(self._rows)) if self.repeats else self._new_positions()
        is_kept = np.isin(_signatures(self._rows), _signatures(keep))
        n_open = len(positions)
        is_drawn = rng().random(n_open) * n_open < count
        chosen = positions[is_kept[positions] | is_drawn]
        return Listing(self.cube, self._rows[chosen])

    def _open_rows(self) -> Array:
        if self.repeats:
            return self._rows
        return self._rows[self._new_positions()]

    def _new_positions(self) -> Indices:
        """Return the positions of the points that are neither used nor pending."""
        is_new = ~self.used
        for row in self.pending:
            position = self._position(row)
            if position != NOT_LISTED:
                is_new[position] = False
        return np.flatnonzero(is_new)

    def _position(self, row: Array) -> int:
        """Return where a row stands in the list, or `NOT_LISTED`. A named row goes by its name."""
        if self.cube.unmodelled.any():
            positions = np.flatnonzero(self._has_same_name(row, self._rows))
            return int(positions[0]) if len(positions) else NOT_LISTED

        # The first column rules out most rows, so that only a few are compared in full.
        slack = self.cube.tolerance(row)
        first_agrees = np.abs(self._rows[:, 0] - row[0]) <= slack[0]
        positions = np.flatnonzero(first_agrees)
        differences = np.abs(self._rows[positions] - row)
        is_same = np.all(differences <= slack, axis=1)
        if not is_same.any():
            return NOT_LISTED
        distances = differences[is_same].sum(axis=1)
        return int(positions[is_same][distances.argmin()])

    def _has_same_name(self, row: Array, others: Array) -> Mask:
        name_column = self.cube.unmodelled.argmax()
        return others[:, name_column] == row[name_column]


def least_crowded(rows: Array, known: Array, choice: Mask) -> Array:
    """Return the one of `rows` that has the most room among the `known` points.

    Each known point adds ``distance**-4`` to a row's crowding, so the nearest count the most.
    Distances are measured in ranks, so that an outlier gains no room by lying far out. In the
    inputs that `choice` marks, two values are 1 apart if they differ at all.
    """
    # scipy.stats is slow to load, so it is imported only when it is needed.
    from scipy.stats import rankdata

    together = np.vstack([rows, known])
    ranks = rankdata(together, axis=0) / len(together)
    n_rows = len(rows)
    squared_distances = np.zeros((n_rows, len(known)))
    for column, is_unordered in zip(ranks.T, choice):
        differences = column[:n_rows, None] - column[n_rows:]
        if is_unordered:
            squared_distances += differences != 0
        else:
            squared_distances += differences**2
    squared_distances += CROWDING_JITTER
    crowding = (squared_distances**-2).sum(axis=1)
    return rows[crowding.argmin()]


def _signatures(rows: Array) -> Array:
    """Return one number for each row. The weights are irrational, so rows seldom share one."""
    d = rows.shape[1]
    weights = np.sqrt(np.arange(2, 2 + d)) / np.pi
    return np.einsum("ij,j->i", rows, weights)
