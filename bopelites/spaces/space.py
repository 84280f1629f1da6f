"""Spaces of named inputs, which turn a user's points into rows and back."""

import copy
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Self

import numpy as np

from ..checks import as_named, by_name, floats, matrix, text_names, within_limit
from ..maths.warps import Warp
from ..notation import Array, Mask, Point
from .constraints import Constraints
from .cube import Cube
from .feasible import region_of
from .inputs import Categorical, Name, Real
from .regions import Region
from .sheet_values import folded


class Space:
    """Named inputs of any kind. A point is a dict of plain Python values.

    Parameters
    ----------
    inputs : dict
        A `Real`, `Integer`, `Ordinal` or `Categorical` for each name.
    constraints : sequence, optional
        What every proposal obeys. Each is a `Linear`, or a quick function that takes a point and
        returns whether it is allowed.
    """

    named = True  # whether a point is a dict, and not an array

    def __init__(
        self, inputs: Mapping[str, Real | Categorical], *, constraints: Sequence[Any] = ()
    ) -> None:
        if not isinstance(inputs, Mapping) or not all(
            isinstance(kind, Real | Categorical) for kind in inputs.values()
        ):
            raise ValueError(f"inputs must map names to kinds such as Real(0, 1), got {inputs}")
        self.names = text_names(list(inputs), "inputs")
        self.inputs = dict(inputs)
        self.cube = Cube(list(inputs.values()))
        self.constraints = Constraints(constraints, self.inputs, self.cube, self.points)
        self._whole = region_of(self.constraints) if self.constraints else None  # or it is refused

    @property
    def retired(self) -> dict[str, dict[Any, float]]:
        """For each input that has any, the former choices that results may have, with codes."""
        return {
            name: kind.retired
            for name, kind in self.inputs.items()
            if isinstance(kind, Categorical) and kind.retired
        }

    def with_retired(self, retired: Mapping[str, Mapping[Any, float]]) -> Self:
        """The same space, in which results may also have these former choices and no others."""
        if retired == self.retired:
            return self
        other = copy.copy(self)
        other.inputs = {
            name: kind.with_retired(retired.get(name, {}))
            if isinstance(kind, Categorical)
            else kind
            for name, kind in self.inputs.items()
        }
        constraints = [*self.constraints.linear, *self.constraints.predicates]
        Space.__init__(other, other.inputs, constraints=constraints)
        return other

    def region(self, fixed: Array | None = None) -> Region:
        """The space before any point is used, or its part that has the `fixed` values."""
        if fixed is not None:
            return region_of(self.constraints.holding(fixed))
        return (self._whole or region_of(self.constraints)).fresh()

    def inside(self, rows: Array) -> Mask:
        """Which results are of points that the space allows, give or take rounding."""
        inside = self.cube.inside(rows)
        if self.constraints:
            inside[inside] = self.constraints.allow(rows[inside], rounded=True)
        return inside

    def fixing(self, fixed: Any) -> Array:
        """Check values for some of the inputs, and return them as a row with NaN for the rest."""
        if not isinstance(fixed, Mapping) or not set(fixed) <= set(self.names):
            raise ValueError(f"fixed must be a dict over some of {list(self.names)}, got {fixed!r}")
        row = np.full(self.cube.d, np.nan)
        for name, value in fixed.items():
            j, kind = self.names.index(name), self.inputs[name]
            row[j] = kind.code(value, f"fixed[{name!r}]")
            if self.cube.snapped(np.nan_to_num(row)[None])[0, j] != row[j]:
                offered = "the pool" if isinstance(kind, Name) else kind
                raise ValueError(f"fixed[{name!r}] is {value!r}, which {offered} does not offer")
        return row

    def completed(self, values: Any) -> Any:
        """A point's values by name, with any that follow from the others filled in."""
        return values

    def input_warps(self) -> tuple[dict[int, Warp], Array]:
        """A warp for each column of `X` that is far from evenly spaced, and the spans after it."""
        return {}, self.cube.spans

    def goes_by(self, keys: Iterable[Any]) -> bool:
        """Whether values under these `keys` are to be read by name, and not in their order."""
        return self.named or not {folded(key) for key in keys}.isdisjoint(self.names)

    def rows(self, x: Any, name: str = "x") -> Array:
        """Check one point or several, and return them as rows. Errors call them `name`."""
        x = as_named(x, self.names)
        points = (
            [as_named(point, self.names) for point in x] if isinstance(x, list | tuple) else [x]
        )
        if points and not self.goes_by(points[0].keys() if hasattr(points[0], "keys") else []):
            return matrix(floats(x, name), len(self.names), name)
        rows = np.empty((len(points), len(self.names)))
        for row, point in zip(rows, points):
            values = zip(self.inputs.items(), by_name(self.completed(point), self.names, name))
            row[:] = [kind.code(value, f"{name}[{key!r}]") for (key, kind), value in values]
        return rows

    def columns(self, rows: Array) -> dict[str, list[Any]]:
        """Rows as a column of the user's own values for each input."""
        columns = zip(self.inputs.items(), rows.T.tolist())
        return {name: [kind.value(code) for code in codes] for (name, kind), codes in columns}

    def dicts(self, rows: Array) -> list[dict[str, Any]]:
        """Rows as dicts of the user's own values."""
        return [dict(zip(self.names, values)) for values in zip(*self.columns(rows).values())]

    def points(self, rows: Array) -> Any:
        """Rows as the user writes them: an array of shape (n, d), or a list of dicts."""
        return self.dicts(rows) if self.named else rows.copy()

    def point(self, row: Array) -> Point:
        """One row as the user writes it."""
        return self.points(row[None])[0]

    def __repr__(self) -> str:
        return f"<{type(self).__name__} of {', '.join(self.names)}>"


class Box(Space):
    """Continuous inputs, named x0, x1, … in tables. A point is an array of shape (d,).

    Parameters
    ----------
    bounds : sequence of (low, high)
        Both ends are included, and equal bounds hold an input fixed.
    constraints : sequence, optional
        As for `Space`.
    """

    named = False

    def __init__(self, bounds: Any, *, constraints: Sequence[Any] = ()) -> None:
        within_limit(len(bounds) if hasattr(bounds, "__len__") else 0, "inputs", "bounds")
        pairs = matrix(floats(bounds, "bounds"), 2, "bounds")
        inputs = {f"x{j}": Real(low, high) for j, (low, high) in enumerate(pairs)}
        super().__init__(inputs, constraints=constraints)
