"""The region that constraints leave: listed if its points are few, and else reached by repair.

To repair a point is to move it to a nearby one that obeys the linear constraints. A predicate
cannot say which way to move, so the points that it refuses are dropped after the repair.
"""

from collections.abc import Callable

import numpy as np
from numpy.random import Generator

from ..notation import Array, Indices, Mask
from .constraints import Constraints
from .continuum import Continuum
from .cube import MAX_DECIMALS
from .enumeration import every_row
from .regions import Exhausted, Listing, Region, least_crowded

# To find points that obey, batches of these sizes are drawn in turn until one has any.
BATCH_SIZES = (64, 512, 4096, 16_384, 32_768)
# If a batch of this size has none, the region is narrow, and known points are mutated as well.
MAX_PURELY_RANDOM_BATCH = 512
# Random walks are slow, so a batch that needs more of them than this uses each several times.
MAX_WALKS = 4096
# An initial point that breaks a constraint is replaced by the least crowded of this many.
N_REPLACEMENT_CANDIDATES = 16
# This many random points from within the polytope join the starts of a search.
N_INTERIOR_STARTS = 32
# A repaired value keeps this many digits. A float has about 16, and a repair disturbs the last.
SIGNIFICANT_DIGITS = 14
# Violations that agree to this many decimals are tied, so floating-point error picks no winner.
VIOLATION_DECIMALS = 12


def region_of(constraints: Constraints) -> Region:
    """Return the points that obey. If none is found, the constraints are refused."""
    rows = every_row(constraints)
    if rows is not None:
        if not len(rows):
            raise _infeasible_error(constraints)
        return Listing(constraints.cube, rows)
    if constraints:
        return Feasible(constraints)
    return Continuum(constraints.cube)


class Feasible(Continuum):
    """A continuum with constraints, whose points are repaired and then filtered."""

    def __init__(self, constraints: Constraints) -> None:
        super().__init__(constraints.cube)
        self._constraints = constraints
        self._polytope = constraints.polytope

        # An input with two values is a switch. A repair leaves it alone and moves the others.
        cube = self.cube
        spans_several_steps = cube.high - cube.low > 1.5 * cube.stride
        self._adjustable = ~cube.stepped | spans_several_steps

        # The seed is fixed, so that the same constraints are always accepted or always refused.
        rng = np.random.default_rng(0)
        if constraints.linear:
            self._corners = self._polytope.vertices(rng)
            if not len(self._corners):
                raise _infeasible_error(constraints)
        self._known_feasible = self._find_feasible_rows(rng)

    def sample(self, count: int, rng: Generator) -> Array:
        """Draw at random, and if that keeps failing, also look near the points known to obey."""
        for size in BATCH_SIZES:
            rows = self._draw(max(count, size), rng)
            if size > MAX_PURELY_RANDOM_BATCH:
                rows = np.vstack([rows, self._draw_near_known(size, rng)])
            open_rows = [row for row in rows if self.is_open(row)]
            if open_rows:
                return np.array(open_rows[:count])
        raise Exhausted("the space is exhausted: no new point was found that obeys the constraints")

    def space_filling_point(self, index: int, seed: int, rng: Generator) -> Array:
        """Follow the sequence where it obeys, and elsewhere take an uncrowded point that does."""
        row = super().space_filling_point(index, seed, rng)
        row = self._constraints.held(row)
        obeys = self._constraints.allow(row[None])[0]
        if obeys and self.is_new(row):
            return row
        known = np.vstack([self._used_rows(), self.pending])
        candidates = self.sample(N_REPLACEMENT_CANDIDATES, rng)
        return least_crowded(candidates, known, self.cube.unordered)

    def nearest(self, row: Array) -> Array | None:
        repaired, _ = self._repair_and_filter(row[None])
        if not len(repaired):
            return None
        return super().nearest(repaired[0])

    def listing(self, instead: Callable[[], Array]) -> Array:
        """Repairs end on the polytope's faces, so some points from within it are added."""
        rng = np.random.default_rng([len(self.used), len(self.pending)])
        repaired, _ = self._repair_and_filter(instead())
        interior = self.sample(N_INTERIOR_STARTS, rng)
        return np.vstack([repaired, interior])

    def mutate(self, rows: Array, drift: Array, rng: Generator) -> tuple[Array, Array]:
        children, _ = super().mutate(rows, drift, rng)
        children, kept = self._repair_and_filter(children)
        steps = self.cube.units(children) - self.cube.units(rows[kept])
        return children, steps

    def _used_rows(self) -> Array:
        """Return the used points as rows. They are sorted, as a set's order varies between runs."""
        packed = b"".join(sorted(self.used))
        return np.frombuffer(packed).reshape(-1, self.cube.d)

    def _find_feasible_rows(self, rng: Generator) -> Array:
        """Return some rows that obey, or refuse the constraints."""
        for size in BATCH_SIZES:
            rows = self._draw(size, rng)
            is_first_batch = size == BATCH_SIZES[0]
            if not len(rows) and is_first_batch and self._constraints.linear:
                rows = self._solve_on_steps()
            if len(rows):
                return rows
        raise ValueError(
            f"none of {sum(BATCH_SIZES):,} random points obeys the constraints. "
            "If some point does, narrow the bounds, or state an equality as a Linear."
        )

    def _draw(self, count: int, rng: Generator) -> Array:
        """Draw `count` random points, and return those that obey after a repair."""
        units = rng.random((count, self.cube.d))
        drawn = self._constraints.held(self.cube.rows(units))
        outside = self._outside_polytope(drawn)

        rows = drawn.copy()
        if outside.any():
            rows[outside] = self._redraw_in_polytope(drawn[outside], rng)
        rows, _ = self._repair_and_filter(rows)

        # A predicate may allow only the polytope's faces, as "at most three ingredients" does.
        # A walk never ends on a face, but the repair of a point from outside does.
        if not len(rows) and outside.any():
            rows, _ = self._repair_and_filter(drawn)
        return rows

    def _redraw_in_polytope(self, rows: Array, rng: Generator) -> Array:
        """Take the inputs that linear constraints weigh from random walks within the polytope."""
        polytope = self._polytope
        n_walks = min(len(rows), MAX_WALKS)
        walked = polytope.walk(self._corners, n_walks, self.cube.log, rng)
        walked = np.resize(walked, rows.shape)

        redrawn = polytope.constrained & self._adjustable
        amounts = self._constraints.amounts(rows)
        amounts = np.where(redrawn, walked, amounts)
        return self._constraints.rows(amounts)

    def _draw_near_known(self, count: int, rng: Generator) -> Array:
        """Mutate `count` points that are used or known to obey, and return those that obey."""
        used = self.within(self._used_rows())
        known = np.vstack([self._known_feasible, used])
        parents = rng.choice(known, count)
        no_drift = np.zeros_like(parents)
        children, _ = self.mutate(parents, no_drift, rng)
        return children

    def _solve_on_steps(self) -> Array:
        """Find a point by integer programming, for when the steps leave too few for a repair."""
        constraints = self._constraints
        any_direction = np.zeros(self.cube.d)
        amounts = self._polytope.extreme(any_direction, constraints.strides)
        if amounts is None:
            raise _infeasible_error(constraints)
        rows, _ = self._repair_and_filter(constraints.rows(amounts[None]))
        return rows

    def _outside_polytope(self, rows: Array) -> Mask:
        amounts = self._constraints.amounts(rows)
        violations = self._polytope.shortfalls(amounts)
        return np.asarray(violations.any(axis=1))

    def _repair_and_filter(self, rows: Array) -> tuple[Array, Indices]:
        """Return the rows that obey after a repair, and their positions among `rows`."""
        constraints = self._constraints
        rows = constraints.held(rows)
        if constraints.linear:
            rows = self._repair(rows)
        allowed = constraints.allow(rows)
        return rows[allowed], np.flatnonzero(allowed)

    def _repair(self, rows: Array) -> Array:
        """Move rows onto the polytope and onto the steps. For some rows this may fail."""
        constraints = self._constraints
        polytope = self._polytope
        cube = self.cube

        # The larger an input's scale, the more it moves. On a log scale, small values move little.
        amounts = constraints.amounts(rows)
        spans = polytope.upper - polytope.lower
        log_scale = np.sqrt(np.abs(amounts) * spans)
        scale = np.where(cube.log, log_scale, spans)
        scale = scale * constraints.conditions.apply(rows)
        amounts = polytope.project(amounts, scale * self._adjustable)
        rows = constraints.rows(amounts)

        # Rounding to the steps undoes part of the projection. The continuous inputs make up for
        # that where they can, and single steps do the rest.
        if (cube.stepped & polytope.constrained).any():
            amounts = constraints.amounts(rows)
            amounts = polytope.project(amounts, scale * ~cube.stepped)
            rows = self._repair_by_steps(constraints.rows(amounts))

        rows = cube.snapped(_without_float_error(rows))
        return constraints.held(rows)

    def _repair_by_steps(self, rows: Array) -> Array:
        """Move rows in place by one step at a time, each time the step that violates least."""
        cube = self.cube
        can_step = cube.stepped & self._polytope.constrained
        steps_up = np.diag(cube.stride)[can_step]
        moves = np.vstack([steps_up, -steps_up])
        for turn in range(len(moves)):
            outside = np.flatnonzero(self._outside_polytope(rows))
            if not len(outside):
                break
            # Each row tries the moves in a random order, so that ties favour no input.
            rng = np.random.default_rng(turn)
            order = rng.random((len(outside), len(moves))).argsort()
            neighbours = rows[outside, None] + moves[order]
            neighbours = np.clip(neighbours, cube.low, cube.high)
            best_move = self._total_violation(neighbours).argmin(axis=1)
            best = neighbours[np.arange(len(outside)), best_move]
            rows[outside] = cube.snapped(best)
        return rows

    def _total_violation(self, rows: Array) -> Array:
        """Add up how far each row misses the linear constraints, as shares of their ranges."""
        amounts = self._constraints.amounts(rows)
        violations = self._polytope.shortfalls(amounts) / self._polytope.reach
        total = np.abs(violations).sum(axis=-1)
        return total.round(VIOLATION_DECIMALS)


def _without_float_error(rows: Array) -> Array:
    """Round to `SIGNIFICANT_DIGITS`, so that 1 - 0.3 - 0.35 is the same 0.35 in any order."""
    size = np.abs(rows) + 1e-300  # The tiny term keeps the logarithm of 0 finite.
    digits_before_point = np.ceil(np.log10(size))
    decimals = np.clip(SIGNIFICANT_DIGITS - digits_before_point, 0, MAX_DECIMALS)
    scale = 10**decimals
    rounded = np.rint(rows * scale) / scale
    # A value so small that its scale would not be exact stays as it is.
    return np.where(scale < 10.0**MAX_DECIMALS, rounded, rows)


def _infeasible_error(constraints: Constraints) -> ValueError:
    message = "no point obeys the constraints together with the bounds and steps"
    if constraints.holds_inputs:
        message += ", and the fixed values"
    return ValueError(message)
