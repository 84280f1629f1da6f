"""Finding the readings that lie at or near a result's point, without comparing every pair."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property
from itertools import compress

import numpy as np

from ..notation import Array
from ..records.plain import Evaluation
from ..records.readings import POINT_SLACKS
from ..records.rounding import is_computed, reach_of
from ..spaces.cube import COPY_DISTANCE, rounding_tolerance
from .record import LAST_DIGITS, Record


class Neighbours:
    """For each of `results`, the positions of those of the `held` readings that are near it.

    `measured` has the positions of the outputs that are compared.
    """

    def __init__(
        self, record: Record, held: list[Evaluation], results: list[Evaluation], measured: list[int]
    ) -> None:
        self._record = record
        self._cube = record.columns.space.cube
        self._held = held
        self._results = results
        self._measured = measured

    def at_point(self, i: int) -> list[int]:
        """The readings at the very point of result `i`."""
        return self._at_point[i] if self._held else []

    def rounded(self, i: int) -> list[int]:
        """The readings whose points give that of result `i` when rounded, or the reverse."""
        return self._rounded[i] if self._held else []

    def with_close_values(self, i: int, positions: list[int]) -> list[int]:
        """Those of the readings whose values may be the result's. The rest need no closer look."""
        if not positions:
            return []
        values = self._results[i].outputs[self._measured]
        held_values, held_reach = self._values_and_reach
        index = np.array(positions)
        reach = np.maximum(reach_of(values), held_reach[index])
        differs = np.abs(held_values[index] - values) > reach
        return index[~differs.any(axis=1)].tolist()

    @cached_property
    def _values_and_reach(self) -> tuple[Array, Array]:
        values = np.array([told.outputs for told in self._held])[:, self._measured]
        return values, reach_of(values)

    @cached_property
    def _rows(self) -> Array:
        return np.array([told.row for told in self._results])

    @cached_property
    def _held_rows(self) -> Array:
        return np.array([told.row for told in self._held])

    @cached_property
    def _at_point(self) -> defaultdict[int, list[int]]:
        return _within(self._rows, POINT_SLACKS * self._cube.tolerance(self._rows), self._held_rows)

    @cached_property
    def _rounded(self) -> defaultdict[int, list[int]]:
        rows = self._rows
        held_rows = self._held_rows
        found = defaultdict[int, list[int]](list)
        for i, k in self._within_rounding(rows, held_rows):
            if self._is_rounding(rows[i], held_rows[k], k):
                found[i].append(k)
        for k, i in self._within_rounding(held_rows, rows):
            if k not in found[i] and self._is_rounding(held_rows[k], rows[i], k):
                found[i].append(k)
        return found

    def _within_rounding(self, short: Array, full: Array) -> Iterator[tuple[int, int]]:
        """The pairs of positions at which a row of `full` has more digits than one of `short`."""
        reach = rounding_tolerance(short) * ~self._cube.stepped
        for i, near in _within(short, reach, full).items():
            differs = np.any(full[near] != short[i], axis=1)
            for k in compress(near, differs):
                yield i, k

    def _is_rounding(self, short: Array, full: Array, k: int) -> bool:
        """A computed point may be rounded coarsely. Typed points, such as 0.5 and 0.53, differ."""
        if not self._record.region.copies(short, full[None])[0]:
            return False
        if self._held[k].proposal is not None or any(map(is_computed, full)):
            return True
        gaps = np.abs(self._cube.units(np.array([short])) - self._cube.units(np.array([full])))
        return bool(gaps.max() <= COPY_DISTANCE)


def _within(rows: Array, reach: Array, others: Array) -> defaultdict[int, list[int]]:
    """For each row, the positions of the `others` that are within its `reach` in every input."""
    reach = reach + LAST_DIGITS * np.abs(rows)
    # Equal rows have equal weighted sums, so sorting by one spares comparing every pair.
    weights = np.sqrt(np.arange(2, 2 + rows.shape[1]))
    order = np.argsort(others @ weights, kind="stable")
    sums = others[order] @ weights
    starts = sums.searchsorted((rows - reach) @ weights, side="left")
    ends = sums.searchsorted((rows + reach) @ weights, side="right")
    found = defaultdict(list)
    for i in np.flatnonzero(ends > starts).tolist():
        near = np.sort(order[starts[i] : ends[i]])
        found[i] = near[np.all(np.abs(others[near] - rows[i]) <= reach[i], axis=1)].tolist()
    return found
