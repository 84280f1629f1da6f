"""The points of a box that obey linear constraints: moving onto them, and sampling them."""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from scipy.linalg import null_space
from scipy.optimize import milp

from ..notation import Array, Mask

ROUNDING_TOLERANCE = 1e-12  # a constraint is met within this share of the size of its terms
NEGLIGIBLE = 1e-9  # as a share of a span or of a step: a shorter length counts as none

# A constraint that is inactive or redundant makes the equations of a projection singular. These
# are added to their diagonal: a share of the trace, and a floor for when the trace is 0.
RELATIVE_RIDGE = 1e-13
ABSOLUTE_RIDGE = 1e-100

MAX_MILP_NODES = 10_000  # an integer programme could otherwise take exponential time

# A walk needs more steps to forget its start when it has more inputs to move.
WALK_STEPS = 20
WALK_STEPS_PER_INPUT = 10


class Polytope(NamedTuple):
    """All `x` from `lower` to `upper` with ``low ≤ weights @ x ≤ high``.

    For k constraints on d inputs, `weights` has shape (k, d). `low` and `high` limit the weighted
    sums and have shape (k,). `lower` and `upper` are the corners of the box, of shape (d,).
    """

    weights: Array
    low: Array
    high: Array
    lower: Array
    upper: Array

    @property
    def spans(self) -> Array:
        """The width of the box along each input."""
        return self.upper - self.lower

    @property
    def constrained(self) -> Mask:
        """Which inputs appear in some constraint and have room to move."""
        return self.weights.any(axis=0) & (self.upper > self.lower)

    @property
    def reach(self) -> Array:
        """How far each constraint's sum can vary within the box, or 1 if it cannot."""
        reach = np.abs(self.weights) @ self.spans
        return np.where(reach > 0, reach, 1.0)

    def shortfalls(self, x: Array, give: Array | float = 0.0) -> Array:
        """What has to be added to each point's sums to bring them within their limits.

        A violation that is no larger than `give`, or than a rounding error, counts as 0.
        """
        sums = x @ self.weights.T
        shortfall = np.clip(sums, self.low, self.high) - sums
        size_of_terms = np.abs(x) @ np.abs(self.weights.T)
        is_violated = np.abs(shortfall) > give + ROUNDING_TOLERANCE * size_of_terms
        return shortfall * is_violated

    # Moving points onto the polytope

    def project(self, x: Array, scale: Array) -> Array:
        """Move points onto the polytope, each input in proportion to its `scale` squared.

        Each round takes the shortest step that meets every constraint violated so far. An input
        that would leave the box stays on its bound from then on. For a mixture, that finds the
        nearest point (Michelot 1986). With several constraints it may fail, so check the result.
        """
        x = x.copy()
        scale = scale * self.constrained * np.ones(x.shape)  # 0 for an input that may not move
        is_equality = self.low == self.high
        active = np.tile(is_equality, (len(x), 1))

        # A round that does not finish pins an input or activates a constraint.
        max_rounds = self.constrained.sum() + len(self.low) + 2
        for _ in range(max_rounds):
            shortfall = self.shortfalls(x) / self.reach
            can_improve = shortfall.any(axis=1) & scale.any(axis=1)
            rows = np.flatnonzero(can_improve)
            if not len(rows):
                break
            active |= shortfall != 0
            step = self._shortest_step(shortfall[rows], active[rows], scale[rows])
            target = x[rows] + step
            x[rows] = self._stop_at_bounds(x[rows], target)
            is_free = x[rows] == target
            scale[rows] *= is_free
        return x

    def _shortest_step(self, shortfall: Array, active: Mask, scale: Array) -> Array:
        """For each point, the shortest step that makes up the `shortfall` of its `active` sums.

        In units of `scale`, the step is the least-norm solution of ``A @ step = shortfall``, which
        is :math:`A^T (A A^T)^{-1}` times the shortfall.
        """
        normalised_weights = self.weights / self.reach[:, None]
        A = normalised_weights * active[:, :, None] * scale[:, None, :]
        gram = A @ A.mT
        ridge = RELATIVE_RIDGE * np.linalg.trace(gram) + ABSOLUTE_RIDGE
        gram += ridge[:, None, None] * np.eye(len(self.low))
        multipliers = np.linalg.solve(gram, shortfall[:, :, None])
        return scale * (A.mT @ multipliers)[..., 0]

    def _stop_at_bounds(self, start: Array, target: Array) -> Array:
        """Clip `target` to the box. A step that all but reaches a bound ends on it too."""
        margin = NEGLIGIBLE * np.abs(target - start)
        stopped = np.where(target > self.upper - margin, self.upper, target)
        return np.where(target < self.lower + margin, self.lower, stopped)

    # Finding its vertices

    def extreme(self, direction: Array, stride: Array | float = 0.0) -> Array | None:
        """The point that lies farthest in `direction`, or None if no point is found.

        An input with a positive `stride` has to be a whole number of strides above its lower bound.
        `direction` measures such an input in strides, and any other in spans.
        """
        is_stepped = stride > 0
        spans = self.spans
        unit = np.where(spans > 0, spans, 1.0)
        unit = np.where(is_stepped, stride, unit)
        # The slack keeps a rounding error from cutting off an input's last step.
        slack = np.where(is_stepped, NEGLIGIBLE, 0.0)

        # The solver's tolerances are absolute, so each constraint is divided by its reach.
        reach = self.reach
        sums_at_lower = self.weights @ self.lower
        weights = self.weights * unit / reach[:, None]
        low = (self.low - sums_at_lower) / reach
        high = (self.high - sums_at_lower) / reach
        result = milp(
            -direction,
            constraints=(weights, low, high),
            bounds=(0, spans / unit + slack),
            integrality=is_stepped,
            options={"node_limit": MAX_MILP_NODES},
        )
        if result.x is None:
            return None
        return self.lower + unit * result.x

    def vertices(self, rng: Generator) -> Array:
        """Vertices that span the polytope, one to a row. There are none if it is empty.

        Each round picks a direction at right angles to all that the vertices so far span, and adds
        the two extremes along it. The rounds end when the polytope is flat in that direction.
        """
        tied = self.constrained
        d = len(tied)
        first = self.extreme(np.zeros(d))
        if first is None:
            return np.empty((0, d))

        corners = [first]
        spanned = np.eye(d)[~tied]  # the inputs that are not tied need no vertices
        unit = np.where(tied, self.spans, 1.0)
        for _ in range(tied.sum()):
            unspanned = null_space(spanned) if len(spanned) else np.eye(d)
            direction = unspanned @ rng.standard_normal(unspanned.shape[1])
            ends = np.array([self.extreme(direction), self.extreme(-direction)], dtype=float)
            chord = (ends[0] - ends[1]) * tied / unit
            if direction @ chord < NEGLIGIBLE:
                break
            corners.extend(ends)
            spanned = np.vstack([spanned, chord])
        return np.array(corners)

    # Sampling it

    def walk(self, corners: Array, count: int, log: Mask, rng: Generator) -> Array:
        """Random points, uniform in the logarithms of the `log` inputs and in the other inputs.

        This is hit-and-run (Smith 1984): move to a random place on a chord through the point, and
        repeat. Chords run parallel to the line between two `vertices`, so equalities stay met.
        """
        tied = self.constrained
        log = log & tied
        faces = self._faces()
        x = np.tile(corners.mean(axis=0), (count, 1))
        for _ in range(WALK_STEPS + WALK_STEPS_PER_INPUT * tied.sum()):
            head, tail = corners[rng.integers(len(corners), size=(2, count))]
            direction = (head - tail) * tied
            backward, forward = faces.chord(x, direction)
            distance = backward + (forward - backward) * rng.random(count)
            distance = np.nan_to_num(distance)  # a corner drawn twice gives no direction
            proposal = np.clip(x + distance[:, None] * direction, self.lower, self.upper)

            # This is a Metropolis step. A density that is uniform in log x is proportional to 1/x.
            density_ratio = np.prod(x[:, log] / proposal[:, log], axis=1)
            accepted = rng.random(count) < density_ratio
            x[accepted] = proposal[accepted]
        return x

    def _faces(self) -> "Faces":
        tied = self.constrained
        box_normals = np.eye(len(tied))[tied]
        normals = np.vstack([self.weights, box_normals])
        return Faces(
            normals=normals,
            low=np.concatenate([self.low, self.lower[tied]]),
            high=np.concatenate([self.high, self.upper[tied]]),
            min_rate=NEGLIGIBLE * np.abs(normals) @ self.spans,
        )


class Faces(NamedTuple):
    """A polytope's constraints and its box in one form: ``low ≤ normals @ x ≤ high``."""

    normals: Array
    low: Array
    high: Array
    min_rate: Array  # a direction that changes a sum more slowly is parallel to that face

    def chord(self, x: Array, direction: Array) -> tuple[Array, Array]:
        """The lowest and the highest t for which each ``x + t * direction`` is in the polytope."""
        sums = x @ self.normals.T
        rates = direction @ self.normals.T
        # A parallel face is never reached. It becomes NaN, which `fmax` and `fmin` pass over.
        rates[np.abs(rates) <= self.min_rate] = np.nan
        to_low = (self.low - sums) / rates
        to_high = (self.high - sums) / rates
        behind, ahead = np.sort([to_low, to_high], axis=0)
        return np.fmax.reduce(behind, axis=1), np.fmin.reduce(ahead, axis=1)
