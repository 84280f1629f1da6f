"""Constraints on the inputs: how a user states them, and which rows obey them."""

import copy
from collections.abc import Callable, Iterable, Mapping
from dataclasses import KW_ONLY, dataclass
from typing import Any, Self, TypeAlias

import numpy as np

from ..checks import floats, number
from ..notation import Array, Mask, Point
from .conditions import Conditions
from .cube import Cube
from .inputs import Input, Ordinal, Real
from .polytope import Polytope

# Results are often written down with few digits, so that the fractions of a mixture add up to 0.99.
# A result still meets an equality if moving each input by this share of its range would meet it.
ROUNDING_SHARE = 0.005
CORNERS_TRIED = 64  # The same ones every time, so that one result always gets one verdict.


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

    Examples
    --------
    >>> import bopelites as bop
    >>> inputs = {"flour": bop.Real(0, 1), "water": bop.Real(0, 1)}
    >>> mixture = bop.Linear({"flour": 1, "water": 1}, low=1, high=1)
    >>> space = bop.Space(inputs, constraints=[mixture])
    >>> point = bop.BOPElites(space, bop.Niches([0.5]), seed=0).ask()
    >>> round(point["flour"] + point["water"], 6)
    1.0
    """

    weights: Any
    _: KW_ONLY
    low: float | None = None
    high: float | None = None

    def __post_init__(self) -> None:
        self.weights = _checked_weights(self.weights)
        if self.low is not None:
            self.low = number(self.low, "low")
        if self.high is not None:
            self.high = number(self.high, "high")
        has_no_limit = self.low is None and self.high is None
        low, high = self.limits
        if has_no_limit or low > high:
            raise ValueError(f"a constraint needs low, high, or both with low ≤ high, got {self}")

    @property
    def limits(self) -> tuple[float, float]:
        """`low` and `high`, with infinity for one that is not given."""
        low = -np.inf if self.low is None else self.low
        high = np.inf if self.high is None else self.high
        return low, high

    def row(self, inputs: Mapping[str, Input]) -> list[float]:
        """Return a weight for each of `inputs`, with 0 for those that the sum leaves out."""
        weights = self.weights
        if isinstance(weights, list) and len(weights) == len(inputs):
            weights = dict(zip(inputs, weights))
        if isinstance(weights, list) or not set(weights) <= set(inputs):
            raise ValueError(f"the weights of {self} do not match the inputs {list(inputs)}")
        for name, kind in inputs.items():
            is_numeric = isinstance(kind, Real) or _numeric_levels(kind)
            if weights.get(name) and not is_numeric:
                raise ValueError(f"{self} weighs {name!r}, which is no number: use a function")
        return [weights.get(name, 0.0) for name in inputs]


# A predicate's point is an array or a dict, whichever its space uses, so it may ask for either.
Predicate: TypeAlias = Callable[[Any], bool | np.bool_]
Constraint: TypeAlias = Linear | Predicate


class Constraints:
    """Everything that the rows of a space must obey.

    The object is false if rows need only keep to the bounds and the steps.

    A row holds an `Ordinal` as its position in the list of choices, but a linear constraint weighs
    its value. Rows in which those positions are replaced by the values are called *amounts*.

    Attributes
    ----------
    linear, predicates : lists
        The `Linear` constraints, and the functions that say whether a point is allowed.
    conditions : Conditions
        Where each input applies. One that does not has an amount of 0.
    polytope : Polytope
        The amounts that obey the bounds and the linear constraints.
    fixed : array of shape (d,)
        The value at which each input is held, or NaN if the input is free.
    strides : array of shape (d,)
        The step of each amount, or 0 if it has none. An `Ordinal` of numbers has none, because
        its values need not be evenly spaced.
    """

    def __init__(
        self,
        given: Iterable[Constraint],
        inputs: Mapping[str, Input],
        cube: Cube,
        points: Callable[[Array], Iterable[Point]],
    ) -> None:
        listed = _checked_constraints(given)
        self.linear = [each for each in listed if isinstance(each, Linear)]
        self.predicates = [each for each in listed if not isinstance(each, Linear)]
        self.cube = cube
        self.fixed = np.full(cube.d, np.nan)
        self.conditions = Conditions(inputs, cube)
        self._points = points

        self._levels = _levels_by_column(inputs)
        self.strides = cube.stride.copy()
        self.strides[list(self._levels)] = 0

        self.polytope = self._build_polytope(inputs)
        self._rounding_tolerance = _rounding_tolerance(self.polytope)

    def __bool__(self) -> bool:
        return bool(self.linear or self.predicates or self.conditions or self.holds_inputs)

    @property
    def holds_inputs(self) -> bool:
        """Whether some input is held at a fixed value."""
        return not np.isnan(self.fixed).all()

    def holding(self, fixed: Array) -> Self:
        """Return a copy that holds inputs at their values in `fixed`. NaN leaves an input free."""
        is_free = np.isnan(fixed)
        amounts = self._with_levels(fixed[None])[0]
        lower = np.where(is_free, self.polytope.lower, amounts)
        upper = np.where(is_free, self.polytope.upper, amounts)

        other = copy.copy(self)
        other.fixed = fixed
        other.polytope = self.polytope._replace(lower=lower, upper=upper)
        return other

    def without_predicates(self) -> Self:
        """Return a copy that has only the linear constraints and the conditions."""
        other = copy.copy(self)
        other.predicates = []
        return other

    def allow(self, rows: Array, rounded: bool = False) -> Mask:
        """Return which rows obey. Rows that were `rounded` may miss an equality by a little.

        A predicate sees only the rows that obey the linear constraints and the earlier predicates.
        """
        tolerance = self._rounding_tolerance if rounded else 0.0
        violations = self.polytope.shortfalls(self.amounts(rows), tolerance)
        allowed = np.count_nonzero(violations, axis=1) == 0
        if self.conditions:  # an input that is held at a value has to apply
            allowed &= np.all(self.conditions.apply(rows) | np.isnan(self.fixed), axis=1)
        for predicate in self.predicates:
            points = self._points(rows[allowed])
            allowed[allowed] = [_verdict(predicate, point) for point in points]
        return allowed

    def allow_nearby(self, row: Array, slack: Array) -> bool:
        """Return whether moving each input by at most its `slack` would make a row obey.

        A predicate cannot be solved, so it is tried at some corners of that small box.
        """
        give = np.maximum(self._rounding_tolerance, np.abs(self.polytope.weights) @ slack)
        if self.polytope.shortfalls(self.amounts(row[None]), give).any():
            return False
        if not self.predicates:
            return True
        signs = np.random.default_rng(0).choice([-1.0, 1.0], (CORNERS_TRIED, self.cube.d))
        corners = np.clip(row + signs * slack, self.cube.low, self.cube.high)
        return bool(self.allow(corners, rounded=True).any())

    def amounts(self, rows: Array) -> Array:
        """Return rows as the linear constraints weigh them."""
        amounts = self._with_levels(rows)
        if self.conditions:
            amounts[~self.conditions.apply(rows)] = 0.0
        return amounts

    def _with_levels(self, rows: Array) -> Array:
        amounts = rows.copy()
        for j, levels in self._levels.items():
            positions = np.arange(len(levels))
            amounts[..., j] = np.interp(rows[..., j], positions, levels)
        return amounts

    def rows(self, amounts: Array) -> Array:
        """Return the rows on the steps that are nearest to `amounts`, with the fixed values."""
        rows = amounts.copy()
        for j, levels in self._levels.items():
            distances = np.abs(amounts[:, [j]] - levels)
            rows[:, j] = distances.argmin(axis=1)
        return self.held(self.cube.snapped(rows))

    def held(self, rows: Array) -> Array:
        """Return `rows` with the fixed values, and with the inputs that do not apply at rest."""
        return self.conditions.settled(np.where(np.isnan(self.fixed), rows, self.fixed))

    def _build_polytope(self, inputs: Mapping[str, Input]) -> Polytope:
        cube = self.cube
        weight_rows = [each.row(inputs) for each in self.linear]
        weights = np.reshape(weight_rows, (-1, cube.d))
        limits = [each.limits for each in self.linear]
        low, high = np.reshape(limits, (-1, 2)).T
        # The levels of an Ordinal may descend, so its first amount need not be its least.
        ends = self._with_levels(np.array([cube.low, cube.high]))
        lower, upper = np.sort(ends, axis=0)
        conditional = self.conditions.conditional
        lower[conditional] = np.minimum(lower[conditional], 0)
        upper[conditional] = np.maximum(upper[conditional], 0)
        return Polytope(weights, low, high, lower, upper)


def _checked_weights(weights: Any) -> dict[str, float] | list[float]:
    """Return the user's weights as plain floats: in a dict if they have names, else in a list."""
    if hasattr(weights, "_asdict"):  # This is a named tuple.
        weights = weights._asdict()
    is_named = hasattr(weights, "keys")
    given = list(dict(weights).values()) if is_named else weights
    values = floats(given, "weights")
    if values.ndim != 1 or not values.any():
        raise ValueError(f"weights must be numbers that are not all 0, got {weights!r}")
    if is_named:
        return dict(zip(weights.keys(), values.tolist()))
    return values.tolist()


def _checked_constraints(given: Any) -> list[Constraint]:
    """Return the user's constraints as a list. A single one may be given on its own."""
    listed = list(given) if np.iterable(given) else [given]
    for each in listed:
        if not (isinstance(each, Linear) or callable(each)):
            raise ValueError(f"constraints must be a list of Linear and functions, got {given!r}")
    return listed


def _numeric_levels(kind: Input) -> list[float]:
    """Return the choices of an `Ordinal` of numbers, and an empty list for any other input."""
    if isinstance(kind, Ordinal) and kind.numeric:
        return kind.choices
    return []


def _levels_by_column(inputs: Mapping[str, Input]) -> dict[int, Array]:
    """Return the values of each `Ordinal` of numbers, by its column in a row."""
    by_column = {}
    for j, kind in enumerate(inputs.values()):
        levels = _numeric_levels(kind)
        if levels:
            by_column[j] = np.array(levels, dtype=float)
    return by_column


def _rounding_tolerance(polytope: Polytope) -> Array:
    """Return how far a rounded result may miss each constraint. Only equalities get any room."""
    spans = polytope.upper - polytope.lower
    range_of_sum = np.abs(polytope.weights) @ spans
    is_equality = polytope.low == polytope.high
    return np.where(is_equality, ROUNDING_SHARE * range_of_sum, 0.0)


def _verdict(predicate: Predicate, point: Point) -> bool:
    verdict = predicate(point)
    if not isinstance(verdict, bool | np.bool_):
        raise ValueError(f"a constraint must return True or False, got {verdict!r} at {point}")
    return bool(verdict)
