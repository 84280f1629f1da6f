"""The region of a space that has more points than can be listed."""

import math
from collections.abc import Callable
from functools import lru_cache

import numpy as np
from numpy.random import Generator

from ..notation import Array, Mask
from .cube import Cube
from .regions import Exhausted, Region

# Two points that are closer than this in the unit cube teach the models the same thing.
MIN_SPACING = 1e-5
# After this many draws without a new point, the space counts as exhausted.
MAX_DRAWS = 1000
# The range of a mutation's size, in powers of ten of the unit cube's side. The small sizes refine
# a peak, and the large ones can reach another.
LOG10_MUTATION_SIZES = (-3.3, -0.5)
# A sparse mutation moves about this many inputs, and on average no more than this share of them.
SPARSE_MUTATION_INPUTS = 2
SPARSE_MUTATION_MAX_SHARE = 0.5
# If all inputs go in steps, a mutation draws this many of them afresh, on average.
REDRAWN_INPUTS = 0.5
# Setting up a Sobol sequence takes far longer than drawing from it, so this many points are drawn
# at a time.
SOBOL_BLOCK = 64


class Continuum(Region):
    """A region with more points than can be listed."""

    used: set[bytes]

    def __init__(self, cube: Cube) -> None:
        super().__init__(cube)
        self.used = set()

    def use(self, row: Array, asked: Array | None = None) -> None:
        self.used.add(_key(row))
        if asked is not None:
            self.used.add(_key(asked))

    def n_open(self) -> float:
        return math.inf

    def spacing(self) -> float:
        return 0.0 if self.repeats else MIN_SPACING

    def copies(self, row: Array, others: Array) -> Mask:
        return self.cube.copies(row, others)

    def sample(self, count: int, rng: Generator) -> Array:
        for _ in range(MAX_DRAWS):
            units = rng.random((count, self.cube.d))
            rows = self.cube.rows(units)
            open_rows = [row for row in rows if self.is_open(row)]
            if open_rows:
                return np.array(open_rows)
        raise Exhausted(
            f"the space is exhausted: {MAX_DRAWS:,} random points were all known already"
        )

    def space_filling_point(self, index: int, seed: int, rng: Generator) -> Array:
        """Follow a Sobol sequence, and draw at random where its point is already known."""
        block, position = divmod(index, SOBOL_BLOCK)
        units = _sobol_block(self.cube.d, seed, block)
        row = self.cube.rows(units[position, None])[0]
        if self.is_new(row):
            return row
        return self.sample(1, rng)[0]

    def nearest(self, row: Array) -> Array | None:
        return row if self.is_open(row) else None

    def listing(self, instead: Callable[[], Array]) -> Array:
        return instead()

    def mutate(self, rows: Array, drift: Array, rng: Generator) -> tuple[Array, Array]:
        """Take Gaussian steps of every size from fine to coarse."""
        cube = self.cube
        n, d = rows.shape
        steps = _gaussian_steps(n, d, rng)
        steps *= ~cube.unordered  # A step has no meaning among unordered choices.

        units = cube.units(rows)
        children = units + drift + steps
        # A small step would be rounded back to the same whole number, so some values are redrawn.
        if cube.stepped.any():
            redraw = rng.random((n, d)) < REDRAWN_INPUTS / d
            redraw &= cube.stepped
            children = np.where(redraw, rng.random((n, d)), children)

        steps_taken = np.clip(children, 0, 1) - units
        return cube.rows(children), steps_taken

    def is_open(self, row: Array) -> bool:
        """Return whether a row may be proposed."""
        return self.repeats or self.is_new(row)

    def is_new(self, row: Array) -> bool:
        """Return whether a row is neither used nor pending."""
        if _key(row) in self.used:
            return False
        is_pending = np.all(self.pending == row, axis=1).any()
        return not is_pending


@lru_cache(maxsize=8)
def _sobol_block(d: int, seed: int, block: int) -> Array:
    """Return one block of the scrambled Sobol sequence that `seed` gives in `d` dimensions."""
    # scipy.stats is slow to load, so it is imported only when it is needed.
    from scipy.stats import qmc

    sobol = qmc.Sobol(d, rng=seed)
    if block:
        sobol.fast_forward(block * SOBOL_BLOCK)
    return sobol.random(SOBOL_BLOCK)


def _gaussian_steps(n: int, d: int, rng: Generator) -> Array:
    """Draw `n` steps of random sizes. Every other one is sparse: it moves only a few inputs."""
    steps = rng.standard_normal((n, d))
    log_sizes = rng.uniform(*LOG10_MUTATION_SIZES, (n, 1))
    steps *= 10**log_sizes

    sparse_steps = steps[::2]  # This is a view, so a change to it is a change to `steps`.
    share_moved = min(SPARSE_MUTATION_MAX_SHARE, SPARSE_MUTATION_INPUTS / d)
    is_moved = rng.random(sparse_steps.shape) < share_moved
    sparse_steps *= is_moved
    return steps


def _key(row: Array) -> bytes:
    """Return a row in a form that a set can hold. Adding 0 turns -0 into 0."""
    return (row + 0.0).tobytes()
