"""The types of the core's arrays, and two checks on its arguments.

In a shape, n counts the evaluated points and q the points at which to predict. There are d inputs,
m features and C niches.
"""

from numbers import Integral
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = NDArray[np.intp]  # positions in another array


def as_rows(values: ArrayLike, name: str, width: int | None = None) -> Array:
    """`values` with a row for each point. A flat array holds one number for each point."""
    array = np.asarray(values, dtype=float)
    rows = array.reshape(-1, 1) if array.ndim < 2 else array
    if rows.ndim > 2 or width not in (None, rows.shape[1]):
        raise ValueError(f"{name} must have shape (n, {width or 'd'}), got {array.shape}")
    if not np.isfinite(rows).all():
        raise ValueError(f"{name} must be finite, got {rows[~np.isfinite(rows)][0]}")
    return rows


def whole(value: Any, name: str, least: int | None = 0) -> int:
    """`value` as an int, which must be at least `least`."""
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise ValueError(f"{name} must be a whole number, got {value!r}")
    if least is not None and int(value) < least:
        raise ValueError(f"{name} must be at least {least}, got {value!r}")
    return int(value)
