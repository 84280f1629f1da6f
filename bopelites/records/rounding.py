"""Whether one number is another with fewer digits.

A number does not show how it was rounded, since 2.0 and 2 are the same float. The other numbers in
its column do show it. Beside 3.5, the number 2 stands for 2.0, and is no rounding of 1.7.
"""

import math
from collections.abc import Iterable
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from ..notation import Array
from ..spaces.cube import rounding_tolerance

SAME_NUMBER = 2e-7  # relative: a float32 keeps no more than this
HALF = 0.500001  # of the last digit, with some room for floating-point error
DIGITS_READ = 12  # the digits after these may be noise from arithmetic, as in 0.1 + 0.2
FEWEST_SIGNIFICANT = 3  # 1230 may be a rounding of 1234, but 100 is no rounding of 104
WHOLE_NUMBERS_AS_PROOF = 3  # this many, with no fraction among them, show that a column has none
COMPUTED_DIGITS = 6  # a number with this many digits came from a program, and not from a keyboard


class Digits(NamedTuple):
    """How a column of numbers may have been rounded: to decimals, or to significant digits."""

    decimals: int | None  # None if it has only a few whole numbers, which could be chance
    significant: int


def digits_of(column: Iterable[float]) -> Digits:
    """The most digits that any number in a column has."""
    distinct = {value for value in column if math.isfinite(value)}
    written = [_written(value) for value in distinct]
    decimals = max([0, *(-exponent for _, exponent in written)])
    significant = max([FEWEST_SIGNIFICANT, *(count for count, _ in written)])
    if decimals == 0 and len(distinct) < WHOLE_NUMBERS_AS_PROOF:
        return Digits(None, significant)
    return Digits(decimals, significant)


def is_same(one: float, other: float) -> bool:
    """Whether two numbers differ by no more than a change of format could cause."""
    return abs(one - other) <= SAME_NUMBER * abs(other)


def is_rounding(short: float, full: float, digits: Digits | None = None) -> bool:
    """Whether `full` could have been written as `short`, in a column that has these `digits`."""
    if is_same(short, full):
        return True
    if full == 0:
        return False
    decimals, significant = digits or digits_of([short])
    last_digit = 10.0 ** (math.floor(math.log10(abs(full))) + 1 - significant)
    if decimals is not None:
        last_digit = max(last_digit, 10.0**-decimals)
    elif short != 0:
        # Without proof, 12 may stand for 12.3, but 2 stands only for what rounds to 2.0.
        last_digit = max(last_digit, 1.0 if abs(full) >= 10 else 0.1)
    return abs(short - full) <= HALF * last_digit


def reach_of(values: Array) -> Array:
    """For each value, a bound on how far it can be from any that it is a rounding of."""
    sizes = np.abs(np.nan_to_num(values))
    return rounding_tolerance(sizes) + 2 * SAME_NUMBER * sizes


def is_computed(value: float) -> bool:
    """Whether a number has more digits than a person would type."""
    count, _ = _written(value)
    return count >= COMPUTED_DIGITS


def _written(value: float) -> tuple[int, int]:
    """How many significant digits a number has, and the power of ten of the last one."""
    _, digits, exponent = Decimal(f"{value:.{DIGITS_READ}g}").normalize().as_tuple()
    return len(digits), int(exponent)
