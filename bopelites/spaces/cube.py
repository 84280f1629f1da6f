"""A space's geometry: rows as the search moves them, and as the models see them."""

from collections.abc import Sequence

import numpy as np

from ..checks import within_limit
from ..notation import Array, Mask
from .inputs import ON_STEP, Categorical, Ordinal, Real

SAME = 1e-7  # two values are the same within this share of their size: float32 keeps that much
CLOSE = 0.005  # in the unit cube: any value this near to a suggestion's is a copy of it
REMOTE = 1e6  # in widths of an input's range: the square of this still leaves a float some digits


class Cube:
    """Maps rows to `units` and back, and encodes them as `X` (see `notation`).

    Attributes
    ----------
    log, choice, whole, unseen : masks of shape (d,)
        The inputs that are on a log scale, that have no order, that go in whole steps, and that
        no model sees.
    low, high, stride : arrays of shape (d,)
        Each input's first and last value on offer, and its step or 0.
    spans : array
        The range of each column of `X`.
    source, groups : arrays
        The input that each column of `X` comes from, among all and among those that models see.
    """

    def __init__(self, kinds: Sequence[Real | Categorical]) -> None:
        widths = [k.width for k in kinds]
        within_limit(sum(widths), "inputs", "space")
        self.d = len(kinds)
        self.log = np.array([k.log for k in kinds])
        self.choice = np.array(
            [isinstance(k, Categorical) and not isinstance(k, Ordinal) for k in kinds]
        )
        self._listed = np.flatnonzero([isinstance(k, Categorical) for k in kinds])
        self.unseen = np.equal(widths, 0)
        table = [(k.low, k.high, k.stride, k.digits) for k in kinds]
        self.low, self._bound, self.stride, digits = np.array(table, dtype=float).T
        self.whole = self.stride > 0
        self._logs, self._steps = np.flatnonzero(self.log), np.flatnonzero(self.whole)
        # Steps are counted in units of their last decimal, so that 7 steps of 0.05 make 0.35.
        self._scale = 10 ** np.minimum(digits, 22)
        count = np.floor((self._bound - self.low) / np.where(self.whole, self.stride, 1) + ON_STEP)
        self.high = self._bound.copy()
        self.high[self._steps] = self._stepped(count[self._steps])
        # In the unit cube each step owns the stretch that rounds to it.
        below = np.minimum(self.stride, np.where(self.log, self.low, np.inf)) / 2
        self._origin = self._logged(self.low - below)
        self._extent = self._logged(self.high + self.stride / 2) - self._origin
        # A fixed input has no range, so its size stands in.
        size = np.abs(self._origin)
        self._width = np.where(self._extent > 0, self._extent, np.where(size > 0, size, 1.0))
        self.source = np.repeat(np.arange(self.d), widths)
        self.groups = np.unique(self.source, return_inverse=True)[1]
        self._level = np.concatenate([np.arange(width) for width in widths])  # its choice
        self.spans = np.where(self.choice, 1.0, self._width)[self.source]

    def units(self, rows: Array) -> Array:
        """Where rows lie in the unit cube."""
        return (self._logged(rows) - self._origin) / self._width * ~self.unseen

    def rows(self, units: Array) -> Array:
        """The rows of the space that are nearest to `units`, which may lie outside the cube."""
        rows = self._origin + np.minimum(np.maximum(units, 0), 1) * self._extent
        if len(self._logs):
            rows[:, self._logs] = np.exp(rows[:, self._logs])
        return self.snapped(rows)

    def snapped(self, rows: Array) -> Array:
        """`rows`, each value moved to the nearest that is on a step and within its bounds."""
        if len(j := self._steps):
            rows = rows.copy()
            rows[:, j] = self._stepped(np.rint((rows[:, j] - self.low[j]) / self.stride[j]))
        return np.minimum(np.maximum(rows, self.low), self.high)

    def encode(self, rows: Array) -> Array:
        """Rows as the models see them: logarithms where asked for, and a column per category."""
        if not self.choice.any():
            return self._logged(rows)
        X = self._logged(rows)[:, self.source]
        return np.where(self.choice[self.source], self._level == X, X)

    def slack(self, rows: Array) -> Array:
        """How far each value may be from another and still be the same."""
        return SAME * np.minimum(np.abs(rows), 10 * self._width) * ~self.whole

    def inside(self, rows: Array) -> Mask:
        """Which rows are within the bounds, and have only choices that are on offer."""
        slack = self.slack(rows)
        bounded = np.all((rows >= self.low - slack) & (rows <= self._bound + slack), axis=1)
        codes = rows[:, self._listed]  # that of a retired level lies between two whole numbers
        return bounded & np.all(codes == np.rint(codes), axis=1)

    def remote(self, rows: Array) -> Mask:
        """Which rows lie so far outside the bounds that a model's arithmetic would fail."""
        distance = np.abs(self._logged(rows) - self._origin)
        return np.asarray(np.any((distance / REMOTE > self._width) & ~self.unseen, axis=1))

    def copies(self, row: Array, others: Array) -> Mask:
        """Of which `others` `row` is a rounded copy.

        Each value is within 0.005 in the unit cube, or within half of its last digit and 0.1.
        """
        gaps = np.abs(self.units(others) - self.units(row))
        rounded = np.abs(others - row) <= rounding(row)
        close = ((gaps <= CLOSE) | (rounded & (gaps <= 0.1))) & ~self.choice
        return np.all(close | (others == row), axis=1)

    def _stepped(self, count: Array) -> Array:
        """The values of the inputs that have steps, after `count` of them."""
        j = self._steps
        values = self.low[j] + count * self.stride[j]
        clean = np.rint(values * self._scale[j]) / self._scale[j] + 0.0
        return np.where(np.abs(clean - values) < ON_STEP * self.stride[j], clean, values)

    def _logged(self, rows: Array) -> Array:
        if len(self._logs):
            rows = rows.copy()
            rows[..., self._logs] = np.log(rows[..., self._logs])
        return rows


def rounding(row: Array) -> Array:
    """Just over half of each value's last digit, which is 0.01 for 0.35 and 100 for 1200."""
    written = (f"{value:.6e}".split("e") for value in row)
    return 0.51 * 10.0 ** np.array([int(e) - len(m.split(".")[1].rstrip("0")) for m, e in written])
