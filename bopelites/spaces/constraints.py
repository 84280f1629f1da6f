"""Constraints on the inputs: how a user states them, and which rows obey them."""

import copy
from collections.abc import Callable, Iterable, Mapping
from dataclasses import KW_ONLY, dataclass
from typing import Any, Self

import numpy as np

from ..checks import floats, number
from ..maths.polytope import Polytope
from ..notation import Array, Mask
from .cube import Cube
from .inputs import Categorical, Ordinal, Real

ROUNDED = 0.005  # a result meets an equality if moving each input by this share of its range would


@dataclass
class Linear:
    """A weighted sum of inputs must be at least `low` and at most `high`.

    Equal limits make an equality, as for the fractions of a mixture.

    Parameters
    ----------
    weights : dict or sequence
        A weight for each of some inputs by name, or for all of them in order.
    low, high : float, optional
        At least one must be given.
    """

    weights: Any
    _: KW_ONLY
    low: float | None = None
    high: float | None = None

    def __post_init__(self) -> None:
        if hasattr(self.weights, "_asdict"):  # a named tuple
            self.weights = self.weights._asdict()
        named = hasattr(self.weights, "keys")
        values = floats(list(dict(self.weights).values()) if named else self.weights, "weights")
        if values.ndim != 1 or not values.any():
            raise ValueError(f"weights must be numbers that are not all 0, got {self.weights!r}")
        self.weights = dict(zip(self.weights.keys(), values.tolist())) if named else values.tolist()
        self.low = None if self.low is None else number(self.low, "low")
        self.high = None if self.high is None else number(self.high, "high")
        if (self.low is None and self.high is None) or self.limits[0] > self.limits[1]:
            raise ValueError(f"a constraint needs low, high, or both with low ≤ high, got {self}")

    @property
    def limits(self) -> tuple[float, float]:
        """`low` and `high`, with infinity for one that is not given."""
        return -np.inf if self.low is None else self.low, np.inf if self.high is None else self.high

    def row(self, inputs: Mapping[str, Real | Categorical]) -> list[float]:
        """A weight for each of `inputs`."""
        weights = self.weights
        if isinstance(weights, list) and len(weights) == len(inputs):
            weights = dict(zip(inputs, weights))
        if isinstance(weights, list) or not set(weights) <= set(inputs):
            raise ValueError(f"the weights of {self} do not match the inputs {list(inputs)}")
        for name, kind in inputs.items():
            if weights.get(name) and not (isinstance(kind, Real) or _numeric_levels(kind)):
                raise ValueError(f"{self} weighs {name!r}, which is no number: use a function")
        return [weights.get(name, 0.0) for name in inputs]


class Constraints:
    """All that a space's rows must obey. It is false if that is only the bounds and the steps.

    The linear part is the `polytope`. It speaks of *amounts*: rows in which an `Ordinal` has its
    value, in place of its position.
    """

    def __init__(
        self,
        given: Iterable[Any],
        inputs: Mapping[str, Real | Categorical],
        cube: Cube,
        points: Callable[[Array], Any],
    ) -> None:
        listed = list(given) if np.iterable(given) else [given]
        if not all(isinstance(each, Linear) or callable(each) for each in listed):
            raise ValueError(f"constraints must be a list of Linear and functions, got {given!r}")
        self.linear = [each for each in listed if isinstance(each, Linear)]
        self.predicates = [each for each in listed if not isinstance(each, Linear)]
        self.cube, self._points = cube, points
        self.fixed = np.full(cube.d, np.nan)
        self._levels = {
            j: np.array(levels, dtype=float)
            for j, kind in enumerate(inputs.values())
            if (levels := _numeric_levels(kind))
        }
        self.strides = np.where(np.isin(np.arange(cube.d), list(self._levels)), 0, cube.stride)
        weights = np.reshape([each.row(inputs) for each in self.linear], (-1, cube.d))
        low, high = np.reshape([each.limits for each in self.linear], (-1, 2)).T
        box = np.sort(self.amounts(np.array([cube.low, cube.high])), axis=0)
        self.polytope = Polytope(weights, low, high, *box)
        self._give = ROUNDED * (np.abs(weights) @ (box[1] - box[0])) * (low == high)

    def __bool__(self) -> bool:
        return bool(self.linear or self.predicates or not np.isnan(self.fixed).all())

    def holding(self, fixed: Array) -> Self:
        """The same, with inputs held at their values in `fixed`, where those are not NaN."""
        other, amounts, old = copy.copy(self), self.amounts(fixed[None])[0], self.polytope
        lower, upper = (np.where(np.isnan(fixed), end, amounts) for end in (old.lower, old.upper))
        other.fixed, other.polytope = fixed, old._replace(lower=lower, upper=upper)
        return other

    def allow(self, rows: Array, rounded: bool = False) -> Mask:
        """Which rows obey. A predicate sees only those that passed all before it."""
        misses = self.polytope.misses(self.amounts(rows), self._give * rounded)
        allowed = np.count_nonzero(misses, axis=1) == 0
        for predicate in self.predicates:
            allowed[allowed] = [_verdict(predicate, x) for x in self._points(rows[allowed])]
        return allowed

    def amounts(self, rows: Array) -> Array:
        """Rows as the linear constraints weigh them."""
        rows = rows.copy()
        for j, levels in self._levels.items():
            rows[..., j] = np.interp(rows[..., j], np.arange(len(levels)), levels)
        return rows

    def rows(self, amounts: Array) -> Array:
        """The rows on the steps that are nearest to `amounts`, with the fixed values."""
        rows = amounts.copy()
        for j, levels in self._levels.items():
            rows[:, j] = np.abs(amounts[:, [j]] - levels).argmin(axis=1)
        return self.held(self.cube.snapped(rows))

    def held(self, rows: Array) -> Array:
        """`rows` with the fixed values in place of their own."""
        return np.where(np.isnan(self.fixed), rows, self.fixed)


def _numeric_levels(kind: Real | Categorical) -> list[float]:
    return kind.choices if isinstance(kind, Ordinal) and kind.numeric else []


def _verdict(predicate: Callable[[Any], Any], x: Any) -> bool:
    verdict = predicate(x)
    if not isinstance(verdict, bool | np.bool_):
        raise ValueError(f"a constraint must return True or False, got {verdict!r} at {x}")
    return bool(verdict)
