"""A space's geometry: rows as the search moves them, and as the models see them."""

from collections.abc import Sequence

import numpy as np

from ..checks import within_limit
from ..notation import Array, Mask
from .inputs import STEP_TOLERANCE, Categorical, Input, Ordinal

# Two values are the same if they differ by this share of their size, which is what float32 keeps.
RELATIVE_TOLERANCE = 1e-7
# For that purpose a value's size counts as at most this many widths of its input's range.
# Otherwise all the values of a narrow range that lies far from 0 would be the same.
MAX_SIZE_IN_WIDTHS = 10
# A value within this distance of a suggested value, in the unit cube, is a copy of it.
COPY_DISTANCE = 0.005
# Rounding explains a larger distance, up to this one. Without a limit, 0 would be a copy of 0.5.
MAX_ROUNDING_DISTANCE = 0.1
# Rounding moves a value by up to half of its last digit. The rest allows for floating-point error.
HALF_A_DIGIT = 0.51
POWERS_OF_TEN = 10.0 ** np.arange(1, 8)
TINY = 1e-300  # A smaller value counts as 0, since a float could not hold its seventh digit.
# A row is remote beyond this many widths of an input's range. Models square distances, and the
# square of this one still leaves a float some digits.
REMOTE_WIDTHS = 1e6
# 10**22 is the largest power of ten that a float holds exactly.
MAX_DECIMALS = 22


class Cube:
    """Maps rows to `units` and back, and encodes them as `X` (see `notation`).

    Attributes
    ----------
    d : int
        The number of inputs.
    log : mask of shape (d,)
        The inputs that are on a log scale.
    unordered : mask of shape (d,)
        The inputs whose values have no order.
    stepped : mask of shape (d,)
        The inputs that go in whole steps.
    unmodelled : mask of shape (d,)
        The inputs that no model sees, such as the names of a pool's candidates.
    low, high : arrays of shape (d,)
        Each input's first and last value on offer.
    stride : array of shape (d,)
        Each input's step, or 0 if it has none.
    spans : array of shape (width,)
        The range of each column of `X`.
    input_of_column : array of shape (width,)
        The input that each column of `X` comes from.
    groups : array of shape (width,)
        The same, but counting only the inputs that the models see.
    """

    def __init__(self, kinds: Sequence[Input]) -> None:
        widths = [kind.width for kind in kinds]
        within_limit(sum(widths), "inputs", "space")
        self.d = len(kinds)

        self.log = np.array([kind.log for kind in kinds])
        self.unordered = np.array([_is_unordered(kind) for kind in kinds])
        self.unmodelled = np.equal(widths, 0)
        self._log_columns = np.flatnonzero(self.log)
        has_choices = [isinstance(kind, Categorical) for kind in kinds]
        self._columns_with_choices = np.flatnonzero(has_choices)

        self.low = np.array([kind.low for kind in kinds], dtype=float)
        self._upper_bound = np.array([kind.high for kind in kinds], dtype=float)
        self.stride = np.array([kind.stride for kind in kinds], dtype=float)
        self.stepped = self.stride > 0
        self._stepped_columns = np.flatnonzero(self.stepped)
        decimals = np.array([kind.digits for kind in kinds], dtype=float)
        self._decimal_scale = 10 ** np.minimum(decimals, MAX_DECIMALS)
        self.high = self._last_values()

        self._origin, self._extent = self._edges()
        # A fixed input has no range, so its size stands in for its width, or 1 if its size is 0.
        size = np.abs(self._origin)
        stand_in = np.where(size > 0, size, 1.0)
        self._width = np.where(self._extent > 0, self._extent, stand_in)

        self.input_of_column = np.repeat(np.arange(self.d), widths)
        _, self.groups = np.unique(self.input_of_column, return_inverse=True)
        self.spans = np.where(self.unordered, 1.0, self._width)[self.input_of_column]
        # An unordered input has a column of `X` for each choice. These are the codes they mark.
        self._one_hot_codes = np.concatenate([np.arange(width) for width in widths])

    def units(self, rows: Array) -> Array:
        """Return where rows lie in the unit cube. An input that no model sees lies at 0."""
        units = self._logged(rows) - self._origin
        units /= self._width
        units *= ~self.unmodelled
        return units

    def rows(self, units: Array) -> Array:
        """Return the rows of the space that are nearest to `units`, which may lie outside it."""
        rows = self._origin + _clipped(units, 0, 1) * self._extent
        j = self._log_columns
        if len(j):
            rows[:, j] = np.exp(rows[:, j])
        return self.snapped(rows)

    def snapped(self, rows: Array) -> Array:
        """Return `rows` with each value moved to the nearest that is on a step and in bounds."""
        j = self._stepped_columns
        if len(j):
            steps = (rows[:, j] - self.low[j]) / self.stride[j]
            rows = rows.copy()
            rows[:, j] = self._values_after(np.rint(steps))
        return _clipped(rows, self.low, self.high)

    def encode(self, rows: Array) -> Array:
        """Return rows as the models see them: with logarithms, and a column for each category."""
        if not self.unordered.any():
            return self._logged(rows)
        X = self._logged(rows)[:, self.input_of_column]
        one_hot = self._one_hot_codes == X
        return np.where(self.unordered[self.input_of_column], one_hot, X)

    def tolerance(self, rows: Array) -> Array:
        """Return how far each value may be from another and still be the same.

        An input that goes in steps has no slack.
        """
        size = np.minimum(np.abs(rows), MAX_SIZE_IN_WIDTHS * self._width)
        return RELATIVE_TOLERANCE * size * ~self.stepped

    def inside(self, rows: Array) -> Mask:
        """Return which rows are within the bounds, and have only choices that are on offer."""
        slack = self.tolerance(rows)
        in_bounds = rows >= self.low - slack
        in_bounds &= rows <= self._upper_bound + slack
        # The code of an Ordinal's retired level lies between two whole numbers.
        codes = rows[:, self._columns_with_choices]
        on_offer = codes == np.rint(codes)
        return in_bounds.all(axis=1) & on_offer.all(axis=1)

    def slight_rounding(self, row: Array) -> Array:
        """Return how far rounding may have moved each value, if by `COPY_DISTANCE` at most.

        An input that goes in steps has nothing to round.
        """
        reach = COPY_DISTANCE * self._width * np.where(self.log, np.abs(row), 1.0)
        return np.minimum(rounding_tolerance(row), reach) * ~self.stepped

    def remote(self, rows: Array) -> Mask:
        """Return which rows lie so far outside the bounds that a model's arithmetic would fail."""
        distance = np.abs(self._logged(rows) - self._origin)
        is_remote = distance / REMOTE_WIDTHS > self._width
        is_remote &= ~self.unmodelled
        return np.asarray(is_remote.any(axis=1))

    def copies(self, row: Array, others: Array) -> Mask:
        """Return which of `others` could have been written down, with rounding, as `row`.

        Each value must be within `COPY_DISTANCE` of the other in the unit cube, or else be what the
        other rounds to and lie within `MAX_ROUNDING_DISTANCE` of it. Unordered choices must be
        equal.
        """
        distances = np.abs(self.units(others) - self.units(row))
        is_close = distances <= COPY_DISTANCE
        is_rounded = np.abs(others - row) <= rounding_tolerance(row)
        is_rounded &= distances <= MAX_ROUNDING_DISTANCE
        is_similar = (is_close | is_rounded) & ~self.unordered
        is_equal = others == row
        return np.all(is_similar | is_equal, axis=1)

    def _last_values(self) -> Array:
        """Return each input's last value on offer, which steps may leave short of its bound."""
        j = self._stepped_columns
        steps = (self._upper_bound[j] - self.low[j]) / self.stride[j]
        whole_steps = np.floor(steps + STEP_TOLERANCE)
        last = self._upper_bound.copy()
        last[j] = self._values_after(whole_steps)
        return last

    def _edges(self) -> tuple[Array, Array]:
        """Return where each side of the unit cube starts, and its length, on the input's scale.

        Each step owns the stretch that rounds to it, so the cube reaches half a step past the
        first and the last value. On a log scale it reaches down at most halfway to 0.
        """
        room_below = np.where(self.log, self.low, np.inf)
        margin_below = np.minimum(self.stride, room_below) / 2
        margin_above = self.stride / 2
        start = self._logged(self.low - margin_below)
        end = self._logged(self.high + margin_above)
        return start, end - start

    def _values_after(self, steps: Array) -> Array:
        """Return the values of the inputs that have steps, after that many `steps` from `low`."""
        j = self._stepped_columns
        stride = self.stride[j]
        values = self.low[j] + steps * stride
        # Rounding to the step's last decimal makes 7 steps of 0.05 come to exactly 0.35.
        scale = self._decimal_scale[j]
        rounded = np.rint(values * scale) / scale
        rounded += 0.0  # Adding 0 turns -0 into 0.
        is_on_step = np.abs(rounded - values) < STEP_TOLERANCE * stride
        return np.where(is_on_step, rounded, values)

    def _logged(self, rows: Array) -> Array:
        """Return `rows` with the logarithm of each input that is on a log scale."""
        j = self._log_columns
        if len(j):
            rows = rows.copy()
            rows[..., j] = np.log(rows[..., j])
        return rows


def rounding_tolerance(values: Array) -> Array:
    """Return how far rounding may have moved each value: just over half of its last digit.

    That is the last digit that is not 0, among the first seven. The last digit of 0.35 is worth
    0.01, and that of 1200 is worth 100. The value 0 counts as a whole number.
    """
    has_digits = np.abs(values) > TINY
    sizes = np.where(has_digits, np.abs(values), 1.0)
    seventh_digit = 10.0 ** (np.floor(np.log10(sizes)) - 6)
    digits = np.rint(sizes / seventh_digit)
    trailing_zeros = np.sum(digits[..., None] % POWERS_OF_TEN == 0, axis=-1)
    return HALF_A_DIGIT * seventh_digit * 10.0**trailing_zeros


def _is_unordered(kind: Input) -> bool:
    return isinstance(kind, Categorical) and not isinstance(kind, Ordinal)


def _clipped(values: Array, low: Array | float, high: Array | float) -> Array:
    """Do what `np.clip` does, with less overhead on the small arrays of a search."""
    return np.minimum(np.maximum(values, low), high)
