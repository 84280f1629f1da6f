"""What a space offers a search: the points that may still be proposed.

Some spaces can be listed and some cannot. `Listing` and `Continuum` answer the same questions,
each in its own way, so that no algorithm has to know which it was given.
"""

import copy
import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any, Self

import numpy as np
from numpy.random import Generator
from scipy.stats import qmc, rankdata

from ..notation import Array, Indices, Mask
from .cube import Cube, rounding

STEPS = (-3.3, -0.5)  # the range of a mutation's size, in powers of ten of the unit cube's side
APART = 1e-5  # in the unit cube, two points of a continuum closer than this teach the same


class Exhausted(RuntimeError):
    """Raised by `ask` when every point of a finite space is evaluated or pending."""


class Region(ABC):
    """A space, less its used and pending points. With `repeats`, those stay open too."""

    used: Any

    def __init__(self, cube: Cube) -> None:
        self.cube, self.pending, self.repeats = cube, np.empty((0, cube.d)), False

    def given(self, pending: Array, repeats: bool) -> Self:
        """The region for one step."""
        view = copy.copy(self)
        view.pending, view.repeats = pending, repeats
        return view

    def fresh(self) -> Self:
        """A copy whose points can be used up without touching these."""
        other = copy.copy(self)
        other.used = copy.copy(self.used)
        return other

    def scatter(self, count: int, rng: Generator) -> Array:
        """Random starts for a search. Some land on the bounds, where features have extremes."""
        return self.cube.rows(rng.uniform(-0.1, 1.1, (count, self.cube.d)))

    def within(self, rows: Array) -> Array:
        """Starts for a search from known rows, which may have been told from outside the space."""
        return self.cube.rows(self.cube.units(rows))

    def thinned(self, count: int, keep: Array, rng: Callable[[], Generator]) -> "Region":
        """If more than `count` points are listed, about that many and any of `keep` still open."""
        return self

    @abstractmethod
    def use(self, row: Array, asked: Array | None = None) -> None:
        """Note that a row has been evaluated, in answer to the row `asked` if there is one."""

    @abstractmethod
    def left(self) -> float:
        """How many points may still be proposed, or infinity if they are not counted."""

    @abstractmethod
    def spacing(self) -> float:
        """The least distance, in the unit cube, that a proposal should keep from a known point."""

    @abstractmethod
    def copies(self, row: Array, others: Array) -> Mask:
        """The `others` that `row` could be a rounded copy of."""

    @abstractmethod
    def sample(self, count: int, rng: Generator) -> Array:
        """Up to `count` open points at random, and at least one."""

    @abstractmethod
    def spread(self, index: int, seed: int, rng: Generator) -> Array:
        """Point number `index` of a sequence that fills the space."""

    @abstractmethod
    def nearest(self, row: Array) -> Array | None:
        """The open point that stands for `row`, if there is one."""

    @abstractmethod
    def listing(self, instead: Callable[[], Array]) -> Array:
        """Every open point, or where they are too many, the rows that `instead` gives."""

    @abstractmethod
    def mutate(self, rows: Array, drift: Array, rng: Generator) -> tuple[Array, Array]:
        """Points near `rows` that `listing` did not give, and the steps to them in the unit cube.

        Each step is its row's `drift` plus a random part.
        """


class Continuum(Region):
    """More points than can be listed."""

    def __init__(self, cube: Cube) -> None:
        super().__init__(cube)
        self.used: set[bytes] = set()

    def use(self, row: Array, asked: Array | None = None) -> None:
        self.used |= {_key(row), _key(row if asked is None else asked)}

    def left(self) -> float:
        return math.inf

    def spacing(self) -> float:
        return 0.0 if self.repeats else APART

    def copies(self, row: Array, others: Array) -> Mask:
        return self.cube.copies(row, others)

    def sample(self, count: int, rng: Generator) -> Array:
        for _ in range(1000):
            rows = self.cube.rows(rng.random((count, self.cube.d)))
            if new := [row for row in rows if self.repeats or self.is_new(row)]:
                return np.array(new)
        raise Exhausted("the space is exhausted: 1,000 random points were all known already")

    def spread(self, index: int, seed: int, rng: Generator) -> Array:
        sobol = qmc.Sobol(self.cube.d, rng=seed)
        row = self.cube.rows((sobol.fast_forward(index) if index else sobol).random(1))[0]
        return row if self.is_new(row) else self.sample(1, rng)[0]

    def nearest(self, row: Array) -> Array | None:
        return row if self.repeats or self.is_new(row) else None

    def listing(self, instead: Callable[[], Array]) -> Array:
        return instead()

    def mutate(self, rows: Array, drift: Array, rng: Generator) -> tuple[Array, Array]:
        """Gaussian steps of every size from fine to coarse, half of them along a few inputs."""
        cube, (n, d) = self.cube, rows.shape
        units = cube.units(rows)
        steps = rng.standard_normal((n, d)) * 10 ** rng.uniform(*STEPS, (n, 1))
        steps[::2] *= rng.random(steps[::2].shape) < min(0.5, 2 / d)
        children = units + drift + steps * ~cube.choice
        if cube.whole.any():  # small steps would never leave a whole number, so some are redrawn
            redraw = cube.whole & (rng.random((n, d)) < 0.5 / d)
            children = np.where(redraw, rng.random((n, d)), children)
        return cube.rows(children), np.clip(children, 0, 1) - units

    def is_new(self, row: Array) -> bool:
        """Whether a row is neither used nor pending."""
        return _key(row) not in self.used and not np.all(self.pending == row, axis=1).any()


class Listing(Region):
    """Few enough points to try them all."""

    def __init__(self, cube: Cube, rows: Array) -> None:
        super().__init__(cube)
        self._rows, self.used = rows, np.zeros(len(rows), dtype=bool)

    def use(self, row: Array, asked: Array | None = None) -> None:
        if (position := self._position(row)) < 0:
            position = self.original(row) if asked is None else self._position(asked)
        if position >= 0:
            self.used[position] = True

    def left(self) -> float:
        return math.inf if self.repeats else len(self._unused())

    def spacing(self) -> float:
        return 0.0

    def copies(self, row: Array, others: Array) -> Mask:
        """One listed point is never a copy of another."""
        if (position := self._position(row)) < 0:
            return self.cube.copies(row, others)
        names = self.cube.unseen
        if names.any():
            return others[:, names.argmax()] == row[names.argmax()]
        copies = np.all(np.abs(others - row) <= 3 * self.cube.slack(row), axis=1)
        copies[copies] = [self._position(other) == position for other in others[copies]]
        return copies

    def original(self, row: Array) -> int:
        """Where the nearest point stands that rounds to `row`, or -1."""
        cube, found = self.cube, np.arange(len(self._rows))
        for j, reach in enumerate(rounding(row)):  # a column at a time spares a large pool's memory
            found = found[np.abs(self._rows[found, j] - row[j]) <= reach]
        found = found[cube.copies(row, self._rows[found])]
        gaps = np.abs(cube.units(self._rows[found]) - cube.units(row)).sum(axis=1)
        return int(found[gaps.argmin()]) if len(found) else -1

    def sample(self, count: int, rng: Generator) -> Array:
        unused = self._unused()  # these come first, even with `repeats`
        return self._rows[rng.choice(unused if len(unused) else len(self._rows), count)]

    def spread(self, index: int, seed: int, rng: Generator) -> Array:
        known = np.vstack([self._rows[self.used], self.pending])
        return least_crowded(self.sample(64, rng), known, self.cube.choice)

    def nearest(self, row: Array) -> Array | None:
        rows = self._open()
        gaps = (self.cube.encode(rows) - self.cube.encode(row[None])) / self.cube.spans
        return rows[(gaps**2).sum(axis=1).argmin()].copy()

    def listing(self, instead: Callable[[], Array]) -> Array:
        return self._open()

    def mutate(self, rows: Array, drift: Array, rng: Generator) -> tuple[Array, Array]:
        return rows[:0], drift[:0]

    def thinned(self, count: int, keep: Array, rng: Callable[[], Generator]) -> Region:
        if len(self._rows) <= count:
            return self
        places = np.arange(len(self._rows)) if self.repeats else self._unused()
        weights = np.sqrt(np.arange(2, 2 + self.cube.d)) / np.pi  # sums that tell rows apart
        kept = np.isin(*(np.einsum("ij,j->i", rows, weights) for rows in (self._rows, keep)))
        chosen = kept[places] | (rng().random(len(places)) * len(places) < count)
        return Listing(self.cube, self._rows[places[chosen]])

    def _open(self) -> Array:
        return self._rows if self.repeats else self._rows[self._unused()]

    def _unused(self) -> Indices:
        unused = ~self.used
        unused[[p for row in self.pending if (p := self._position(row)) >= 0]] = False
        return np.flatnonzero(unused)

    def _position(self, row: Array) -> int:
        """Where a row stands in the list, or -1. A name, if it has one, settles that."""
        if (names := self.cube.unseen).any():
            found = np.flatnonzero(self._rows[:, names.argmax()] == row[names.argmax()])
            return int(found[0]) if len(found) else -1
        slack = self.cube.slack(row)
        found = np.flatnonzero(np.abs(self._rows[:, 0] - row[0]) <= slack[0])
        gaps = np.abs(self._rows[found] - row)
        close = np.all(gaps <= slack, axis=1)
        return int(found[close][gaps[close].sum(axis=1).argmin()]) if close.any() else -1


def least_crowded(rows: Array, known: Array, choice: Mask) -> Array:
    """The one of `rows` with the most room. Distances go by rank, so outliers gain none."""
    ranks = rankdata(np.vstack([rows, known]), axis=0) / (len(rows) + len(known))
    gaps = np.zeros((len(rows), len(known)))
    for column, unordered in zip(ranks.T, choice):
        gap = column[: len(rows), None] - column[len(rows) :]
        gaps += gap != 0 if unordered else gap**2
    return rows[((gaps + 1e-9) ** -2).sum(axis=1).argmin()]


def _key(row: Array) -> bytes:
    return (row + 0.0).tobytes()  # adding 0 turns -0 into 0
