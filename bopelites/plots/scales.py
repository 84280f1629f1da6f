"""Choosing an axis for values that may have a long tail, or be penalties."""

from typing import TypeAlias

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.ticker import Formatter, MaxNLocator, NullLocator, SymmetricalLogLocator

from ..models.penalties import penalties
from ..notation import Array, Mask
from ..study.optimizer import Optimizer
from .words import number_texts

Limits: TypeAlias = tuple[float, float]

MIN_LOG_RATIO = 100  # values must span two decades to get a log scale
# They must also crowd together on a linear one, with half of them below this share of the largest.
# Values that are spread evenly from nearly 0 to 1 span decades too, but read well as they are.
MAX_MEDIAN_SHARE = 0.15
MIN_COLOUR_RATIO = 30  # the eye tells fewer colours apart than positions, so they need one sooner
MAX_LOG_TICKS = 5
MAX_SHORT_TICKS = 4
ROUNDING = 1e-9  # a tick this close to 0, as a share of the axis, is meant to be 0


def has_long_tail(values: Array, ratio: float = MIN_LOG_RATIO) -> bool:
    """Return whether values share a sign and span decades, so that they need a log scale."""
    shares_sign = np.all(values > 0) or np.all(values < 0)
    if not len(values) or not shares_sign:
        return False
    sizes = np.abs(values)
    spans_decades = sizes.max() >= ratio * sizes.min()
    return bool(spans_decades and np.median(sizes) < MAX_MEDIAN_SHARE * sizes.max())


def needs_log_colours(values: Array) -> bool:
    """Return whether values are positive, and most would look alike on an even colour scale."""
    return has_long_tail(values, MIN_COLOUR_RATIO) and bool(values[0] > 0)


def fit_scale(ax: Axes, side: str, readings: Array, predictions: Array) -> None:
    """Give the "x" or "y" `side` a log scale if the `readings` have a long tail.

    A plain log scale has no place for negative readings, or for `predictions` that cross zero.
    Those get one that is logarithmic on both sides of zero, and linear in the gap between.
    """
    if not has_long_tail(readings):
        return
    set_scale = getattr(ax, f"set_{side}scale")
    axis = getattr(ax, f"{side}axis")
    if np.all(readings > 0) and np.all(predictions > 0):
        set_scale("log")
    else:
        gap = 10 ** np.floor(np.log10(np.abs(readings).min()))
        set_scale("symlog", linthresh=gap)
        axis.set_major_locator(SymmetricalLogLocator(linthresh=gap, base=10))
    axis.get_major_locator().set_params(numticks=MAX_LOG_TICKS)
    axis.set_minor_locator(NullLocator())


def mark_short_axis(axis: Axis, *, whole: bool = False) -> None:
    """Give a panel's linear axis a few ticks, each written in full with no offset or factor."""
    axis.set_major_locator(MaxNLocator(MAX_SHORT_TICKS, steps=[1, 2, 5, 10], integer=whole))
    axis.set_major_formatter(_InFull())


class _InFull(Formatter):
    def __call__(self, x: float, pos: int | None = None) -> str:
        return number_texts(np.array([x]))[0]

    def format_ticks(self, values: list[float]) -> list[str]:
        ticks = np.array(values)
        is_zero = np.abs(ticks) < ROUNDING * np.ptp(ticks)
        return number_texts(np.where(is_zero, 0, ticks))


def round_values(low: float, high: float, count: int, *, log: bool = False) -> Array:
    """Return up to `count` round values from `low` to `high`, as ticks for a short axis."""
    candidates = np.asarray(MaxNLocator(count, steps=[1, 2, 5, 10]).tick_values(low, high))
    if log and high >= 10 * low:
        exponents = np.arange(np.floor(np.log10(low)), np.ceil(np.log10(high)) + 1)
        multiples = [1] if high >= 100 * low else [1, 3]
        candidates = np.outer(10**exponents, multiples).ravel()
    is_at_an_end = np.isclose(candidates[:, None], [low, high], rtol=1e-12, atol=0).any(axis=1)
    inside = candidates[is_at_an_end | ((candidates > low) & (candidates < high))]
    stride = max(len(inside) - 1, 0) // count + 1
    return inside[::stride]


def is_penalty(opt: Optimizer, objective: Array) -> Mask:
    """Return which values of the objective, in the user's sign, are the study's penalty values."""
    outputs = opt.record.outputs
    marked = penalties(outputs)[:, 0]
    return np.isin(objective * opt.columns.sign[0], outputs[marked, 0])
