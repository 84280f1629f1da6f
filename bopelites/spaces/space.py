"""Spaces of named inputs, which turn a user's points into rows and back."""

import copy
import warnings
from collections.abc import Iterable, Mapping, Sequence, Sized
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from ..checks import as_named, by_name, floats, matrix, text_names, within_limit
from ..models.warps import Warp
from ..notation import Array, Mask, Point, Value
from ..sheets.values import folded, is_nothing
from .constraints import Constraint, Constraints
from .cube import Cube
from .feasible import region_of
from .inputs import Categorical, Input, Name, Real
from .regions import Region
from .shut_out import warn_of_shut_out_choices


class Space:
    """Named inputs of any kind. A point is a dict of plain Python values.

    Parameters
    ----------
    inputs : dict
        A `Real`, `Integer`, `Ordinal` or `Categorical` for each name.
    constraints : sequence, optional
        What every proposal obeys. Each is a `Linear`, or a quick function that takes a point and
        returns whether it is allowed.

    Examples
    --------
    >>> import bopelites as bop
    >>> inputs = {"rate": bop.Real(1e-4, 1, log=True), "depth": bop.Integer(1, 12)}
    >>> space = bop.Space(inputs, constraints=[lambda point: point["depth"] != 7])
    >>> point = bop.BOPElites(space, bop.Niches([0.5]), seed=0).ask()
    >>> {name: type(value) for name, value in point.items()}
    {'rate': <class 'float'>, 'depth': <class 'int'>}
    """

    named = True  # This says whether a point is a dict. If not, it is an array.

    def __init__(
        self, inputs: Mapping[str, Input], *, constraints: Sequence[Constraint] = ()
    ) -> None:
        if not _maps_to_inputs(inputs):
            raise ValueError(f"inputs must map names to kinds such as Real(0, 1), got {inputs}")
        self._build(inputs, constraints)
        if self._feasible_region is not None:
            warn_of_shut_out_choices(self.inputs, self.constraints, self._feasible_region)

    def _build(self, inputs: Mapping[str, Input], constraints: Sequence[Constraint]) -> None:
        self.names = text_names(list(inputs), "inputs")
        self.inputs = dict(inputs)
        self.cube = Cube(list(inputs.values()))
        self.constraints = Constraints(constraints, self.inputs, self.cube, self.points)
        self.conditions = self.constraints.conditions
        # Finding the region here refuses impossible constraints as soon as they are given.
        self._feasible_region: Region | None = None
        if self.constraints:
            self._feasible_region = region_of(self.constraints)

    @property
    def retired(self) -> dict[str, dict[Value, float]]:
        """The former choices that results may have, with their codes, for each input with any."""
        return {
            name: kind.retired
            for name, kind in self.inputs.items()
            if isinstance(kind, Categorical) and kind.retired
        }

    def with_retired(self, retired: Mapping[str, Mapping[Value, float]]) -> Self:
        """Return the same space, in which results may also have exactly these former choices."""
        if retired == self.retired:
            return self
        inputs = dict(self.inputs)
        for name, kind in self.inputs.items():
            if isinstance(kind, Categorical):
                inputs[name] = kind.with_retired(retired.get(name, {}))
        constraints: list[Constraint] = [*self.constraints.linear, *self.constraints.predicates]
        # The copy keeps what a subclass has added, such as a pool's rows. The rest is built anew.
        other = copy.copy(self)
        Space._build(other, inputs, constraints)
        return other

    def region(self, fixed: Array | None = None) -> Region:
        """Return the space before any point is used, or its part that has the `fixed` values."""
        if fixed is not None:
            return region_of(self.constraints.holding(fixed))
        region = self._feasible_region or region_of(self.constraints)
        return region.fresh()

    def inside(self, rows: Array) -> Mask:
        """Return which results are of points that the space allows, give or take rounding."""
        inside = self.cube.inside(rows)
        if self.constraints:
            inside[inside] = self.constraints.allow(rows[inside], rounded=True)
        return inside

    def admits(self, row: Array) -> bool:
        """Return whether a result's point is inside, or is a slight rounding of one that is."""
        if self.inside(row[None])[0]:
            return True
        slack = self.cube.slight_rounding(row)
        in_bounds = np.clip(row, self.cube.low, self.cube.high)
        nearest = np.where(np.abs(in_bounds - row) <= slack, in_bounds, row)
        if not self.cube.inside(nearest[None])[0]:
            return False
        return self.constraints.allow_nearby(nearest, slack)

    def fixed_row(self, fixed: Any) -> Array:
        """Check values for some of the inputs, and return them as a row with NaN for the rest."""
        if not isinstance(fixed, Mapping) or not set(fixed) <= set(self.names):
            raise ValueError(f"fixed must be a dict over some of {list(self.names)}, got {fixed!r}")
        row = np.full(self.cube.d, np.nan)
        for name, value in fixed.items():
            j = self.names.index(name)
            kind = self.inputs[name]
            if kind.when and is_nothing(value):
                continue
            row[j] = kind.code(value, f"fixed[{name!r}]")
            without_nan = np.nan_to_num(row)
            nearest_on_offer = self.cube.snapped(without_nan[None])[0]
            if nearest_on_offer[j] != row[j]:
                owner = "the pool" if isinstance(kind, Name) else kind
                raise ValueError(f"fixed[{name!r}] is {value!r}, which {owner} does not offer")
        for name, may_apply in zip(self.names, self.conditions.may_apply(row)):
            when = self.inputs[name].when
            if when and name in fixed and may_apply == is_nothing(fixed[name]):
                raise ValueError(
                    f"fixed[{name!r}] is {fixed[name]!r}, but that input applies when {when}, and "
                    "only then. Fix the inputs that it depends on to match."
                )
        return row

    def completed(self, values: Any) -> Any:
        """Return a point's values by name, with any that follow from the others filled in."""
        return values

    def input_warps(self) -> tuple[dict[int, Warp], Array]:
        """Return a warp for each column of `X` whose values are far from evenly spaced.

        The spans of all the columns, after those warps, are returned too.
        """
        return {}, self.cube.spans

    def reads_by_name(self, keys: Iterable[object]) -> bool:
        """Return whether values under these `keys` are read by name, and not in their order."""
        if self.named:
            return True
        folded_keys = {folded(key) for key in keys}
        return not folded_keys.isdisjoint(self.names)

    def rows(self, x: Any, name: str = "x") -> Array:
        """Check one point or several, and return them as rows. Errors call them `name`."""
        x = as_named(x, self.names)
        points = [x]
        if isinstance(x, list | tuple):
            points = [as_named(point, self.names) for point in x]
        if points and not self.reads_by_name(_keys_of(points[0])):
            return matrix(floats(x, name), len(self.names), name)
        rows = np.empty((len(points), len(self.names)))
        for i, point in enumerate(points):
            rows[i] = self._codes(point, name)
        return rows

    def _codes(self, point: Any, name: str) -> list[float]:
        """Check a point whose values have names, and return the code of each value."""
        if self.conditions:
            return self._conditional_codes(point, name)
        values = by_name(self.completed(point), self.names, name)
        codes = []
        for (key, kind), value in zip(self.inputs.items(), values):
            codes.append(kind.code(value, f"{name}[{key!r}]"))
        return codes

    def _conditional_codes(self, point: Any, name: str) -> list[float]:
        """The same, where an input that does not apply may be None, or be left out."""
        conditions = self.conditions
        if hasattr(point, "keys"):
            optional = [key for key, kind in self.inputs.items() if kind.when]
            point = dict.fromkeys(optional) | dict(point)
        values = by_name(point, self.names, name)

        row = conditions.resting.copy()
        for j in conditions.order:
            key = self.names[j]
            kind = self.inputs[key]
            where = f"{name}[{key!r}]"
            applies = conditions.apply(row)[j]
            if applies and kind.when and is_nothing(values[j]):
                raise ValueError(f"{where} needs a value, since it applies when {kind.when}")
            if applies:
                row[j] = kind.code(values[j], where)
            elif not is_nothing(values[j]):
                warnings.warn(
                    f"{key!r} applies only when {kind.when}, so a value for it at any other point "
                    "is ignored",
                    stacklevel=2,
                )
        return row.tolist()

    def columns(self, rows: Array) -> dict[str, list[Any]]:
        """Return a column of the user's own values for each input, or None where none applies."""
        columns = {}
        for (name, kind), codes in zip(self.inputs.items(), rows.T.tolist()):
            columns[name] = [kind.value(code) for code in codes]
        if self.conditions:
            for i, j in np.argwhere(~self.conditions.apply(rows)):
                columns[self.names[j]][i] = None
        return columns

    def dicts(self, rows: Array) -> list[dict[str, Any]]:
        """Return rows as dicts of the user's own values."""
        columns = self.columns(rows).values()
        return [dict(zip(self.names, values)) for values in zip(*columns)]

    def points(self, rows: Array) -> Any:
        """Return rows as the user writes them: an array of shape (n, d), or a list of dicts."""
        return self.dicts(rows) if self.named else rows.copy()

    def point(self, row: Array) -> Point:
        """Return one row as the user writes it."""
        return self.points(row[None])[0]

    def __repr__(self) -> str:
        names = ", ".join(self.names)
        return f"<{type(self).__name__} of {names}>"


class Box(Space):
    """Continuous inputs, named x0, x1, … in tables. A point is an array of shape (d,).

    Parameters
    ----------
    bounds : sequence of (low, high)
        Both ends are included, and equal bounds hold an input fixed.
    constraints : sequence, optional
        As for `Space`.

    Examples
    --------
    >>> import bopelites as bop
    >>> space = bop.Box([(0, 1), (-5, 5)])
    >>> space
    <Box of x0, x1>
    >>> bop.BOPElites(space, bop.Niches([0.5]), seed=0).ask().shape
    (2,)
    """

    named = False

    def __init__(self, bounds: ArrayLike, *, constraints: Sequence[Constraint] = ()) -> None:
        if isinstance(bounds, Sized):
            within_limit(len(bounds), "inputs", "bounds")
        pairs = matrix(floats(bounds, "bounds"), 2, "bounds")
        inputs = {}
        for j, (low, high) in enumerate(pairs):
            inputs[f"x{j}"] = Real(low, high)
        super().__init__(inputs, constraints=constraints)


def _maps_to_inputs(inputs: object) -> bool:
    if not isinstance(inputs, Mapping):
        return False
    return all(isinstance(kind, Input) for kind in inputs.values())


def _keys_of(point: object) -> Iterable[object]:
    return point.keys() if hasattr(point, "keys") else []
