"""Inputs that apply only sometimes, such as a dose that matters only if there is an additive.

Where an input does not apply, its row holds one fixed code, which is called its *resting* code. Two
points that differ only in such an input are therefore the same row, to the search and the models.
"""

import graphlib
from collections.abc import Mapping

import numpy as np

from ..notation import Array, Mask
from .cube import Cube
from .inputs import Categorical, Input


class Conditions:
    """Which inputs of a space apply at which rows. The object is false if all always apply.

    Attributes
    ----------
    conditional : mask of shape (d,)
        The inputs that have a condition.
    order : list of int
        The positions of the inputs, with each after those that it depends on.
    resting : array of shape (d,)
        The middle of each input's range, or its first choice if the choices have no order.
    """

    def __init__(self, inputs: Mapping[str, Input], cube: Cube) -> None:
        names = list(inputs)
        self.conditional = np.array([kind.when is not None for kind in inputs.values()])
        middle = cube.rows(np.full((1, cube.d), 0.5))[0]
        self.resting = np.where(cube.unordered, 0.0, middle)

        # Each requirement is an input, one that it depends on, and the codes that this must have.
        self._requirements: list[tuple[int, int, list[float]]] = []
        self.order = [names.index(name) for name in _parents_first(inputs)]
        for name in [names[j] for j in self.order]:
            for parent, values in (inputs[name].when or {}).items():
                codes = _codes(name, parent, values, inputs[parent])
                self._requirements.append((names.index(name), names.index(parent), codes))

    def __bool__(self) -> bool:
        return bool(self._requirements)

    def apply(self, rows: Array) -> Mask:
        """Return which inputs apply. One whose condition is on an input that does not, does not."""
        applies = np.ones(rows.shape, dtype=bool)
        for j, parent, codes in self._requirements:
            applies[..., j] &= applies[..., parent] & np.isin(rows[..., parent], codes)
        return applies

    def may_apply(self, row: Array) -> Mask:
        """Return which inputs could apply at a row in which NaN stands for any value."""
        may = np.ones(len(row), dtype=bool)
        for j, parent, codes in self._requirements:
            may[j] &= may[parent] and (np.isnan(row[parent]) or row[parent] in codes)
        return may

    def settled(self, rows: Array) -> Array:
        """Return `rows` with the resting code for each input that does not apply."""
        if not self:
            return rows
        return np.where(self.apply(rows), rows, self.resting)


def _parents_first(inputs: Mapping[str, Input]) -> list[str]:
    """Return the names in such an order that each follows the inputs that it depends on."""
    parents = {name: list(kind.when or {}) for name, kind in inputs.items()}
    for name in inputs:
        unknown = [parent for parent in parents[name] if parent not in inputs]
        if unknown:
            raise ValueError(
                f"when= of {name!r} names {unknown}, and the inputs are {list(inputs)}"
            )
    try:
        return list(graphlib.TopologicalSorter(parents).static_order())
    except graphlib.CycleError as error:
        circle = " → ".join(error.args[1])
        raise ValueError(f"the conditions in when= go in a circle: {circle}") from None


def _codes(name: str, parent: str, values: list, kind: Input) -> list[float]:
    """Return the codes of the values of `parent` for which the input `name` applies."""
    if not isinstance(kind, Categorical) and not kind.stride:
        raise ValueError(
            f"when= of {name!r} names {parent!r}, which is continuous, and so would never have "
            "exactly those values. A condition must be on choices, whole numbers or steps."
        )
    where = f"{parent!r} in when= of {name!r}"
    codes = [kind.code(value, where) for value in values]
    if not isinstance(kind, Categorical) and not all(kind.low <= c <= kind.high for c in codes):
        raise ValueError(f"{where} must be from {kind.low} to {kind.high}, got {values}")
    return codes
