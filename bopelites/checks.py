"""Checks on what comes in at the door, and the limits on a study's size."""

from collections.abc import Collection, Sequence
from numbers import Integral
from typing import Any

import narwhals.stable.v1 as nw
import numpy as np

from .notation import Array

LIMITS = {
    "inputs": 200,  # as the models see them: a categorical input counts once for each choice
    "niches": 1_000_000,
    "pool rows": 5_000_000,
    "pool cells": 100_000_000,
    "modelled evaluations": 10_000,  # a GP keeps an n-by-n matrix: 0.8 GB for each output
    "evaluations": 250_000,  # for the algorithms that need no model
}
LARGEST = 1e100  # a variance is a square, and has to stay finite


def within_limit(count: int, what: str, name: str) -> None:
    """Refuse a size that is past one of `LIMITS`."""
    if count > LIMITS[what]:
        raise ValueError(f"{name}: {count:,} {what} is past the limit of {LIMITS[what]:,}")


def whole(value: Any, name: str, least: int | None = 0) -> int:
    """`value` as an int, which must be at least `least`."""
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise ValueError(f"{name} must be a whole number, got {value!r}")
    if least is not None and int(value) < least:
        raise ValueError(f"{name} must be at least {least}, got {value!r}")
    return int(value)


def floats(value: Any, name: str, *, finite: bool = True) -> Array:
    """A float64 copy of `value`. With ``finite=False``, None is allowed and becomes NaN.

    A float32 is read as the decimal that it prints as. Its 0.7 would otherwise turn into
    0.69999999, and fall on the other side of a boundary at 0.7.
    """
    try:
        array = _floats(value)
    except (TypeError, ValueError, OverflowError) as error:
        raise ValueError(f"{name} must hold numbers, in rows of equal length: {error}") from None
    if finite and not np.isfinite(array).all():
        raise ValueError(f"{name} must be finite, got {array[~np.isfinite(array)][0]}")
    return array


def _floats(value: Any) -> Array:
    if isinstance(value, list | tuple):
        return np.array([item if type(item) is float else _floats(item) for item in value], float)
    value = detached(value)
    if np.ma.isMaskedArray(value):
        return np.where(value.mask, np.nan, _floats(value.data))
    array = np.asarray(value)
    if array.dtype in (np.float32, np.float16):
        return array.astype(str).astype(float)
    if array.dtype.kind in "biuf":
        return array.astype(float)
    if array.ndim:
        return _floats(list(array))
    if array.dtype != object:
        raise TypeError(f"got {str(value)!r}")
    return np.array(np.nan if repr(value) in ("None", "<NA>") else float(value))  # pandas' NA


def detached(value: Any) -> Any:
    """A PyTorch tensor as an array, without its gradient. Anything else is returned as it is."""
    if not hasattr(value, "detach"):
        return value
    tensor = value.detach().cpu()
    if str(tensor.dtype) == "torch.bfloat16":  # NumPy has no such type
        tensor = tensor.float()
    return tensor.numpy()


def number(value: Any, name: str) -> float:
    """`value` as one finite float."""
    array = floats(value, name)
    if array.ndim:
        raise ValueError(f"{name} must be one number, got shape {array.shape}")
    return float(array)


def matrix(array: Array, width: int, name: str) -> Array:
    """`array` as shape (n, width). A flat array is one row, or one column if `width` is 1."""
    if (array.ndim < 2 and width in (1, array.size)) or array.shape[1:] == (width,):
        return array.reshape(-1, width)
    raise ValueError(f"{name} must have shape ({width},) or (n, {width}), got {array.shape}")


def text_names(names: Sequence[Any], name: str) -> tuple[str, ...]:
    """Names of inputs or features: at least one, all text, none twice."""
    if not names or not all(isinstance(item, str) and item.strip() for item in names):
        raise ValueError(f"{name} needs at least one name, and each must be text, got {names!r}")
    if len(set(names)) < len(names):
        raise ValueError(f"{name} has a name twice: {names!r}")
    return tuple(names)


def by_name(values: Any, names: Sequence[str], name: str) -> list[Any]:
    """The values of a dict, in the order of `names`, which must be its keys."""
    if not hasattr(values, "keys") or set(values.keys()) != set(names):
        came = list(values.keys()) if hasattr(values, "keys") else values
        raise ValueError(f"{name} must be a dict with the keys {list(names)}, got {came!r}")
    return [values[key] for key in names]


def named_columns(value: Any) -> dict[Any, Any] | None:
    """The columns of a data frame of any library or of a structured array, or else None."""
    if isinstance(value, np.ndarray):
        names = value.dtype.names
        return {name: np.ravel(value[name]) for name in names} if names else None
    if isinstance(value, list | tuple | dict | float | int | str | None):
        return None  # the usual arguments, which need no search for their library
    if type(value).__module__.startswith("pandas"):  # narwhals would refuse a repeated name
        return dict(value.items()) if hasattr(value, "columns") else None
    frame = nw.from_native(value, pass_through=True)
    if isinstance(frame, nw.LazyFrame):
        frame = frame.collect()
    if not isinstance(frame, nw.DataFrame):
        return None
    return {name: _values(column) for name, column in frame.to_dict().items()}


def _values(column: nw.Series) -> Any:
    """A list would hide that numbers were float32, and an array that they were whole."""
    return column.to_numpy() if column.dtype.is_float() else column.to_list()


def as_named(value: Any, names: Collection[str]) -> Any:
    """A named tuple, or a row of a structured array, as a dict if it has any of these `names`."""
    fields = value.dtype.names if isinstance(value, np.void) else getattr(value, "_fields", None)
    if not fields or set(fields).isdisjoint(names):
        return value
    return dict(zip(fields, value))


def in_order(value: Any, names: Sequence[Any], name: str) -> Any:
    """A row or a table that goes by some of `names`, as plain values in the order of `names`.

    Anything else has no such names to go by, and is returned as it is.
    """
    value = as_named(value, names)
    if isinstance(value, list | tuple):
        return [item if type(item) is float else in_order(item, names, name) for item in value]
    columns = named_columns(value)
    named = value if columns is None else columns
    if not hasattr(named, "keys") or set(named.keys()).isdisjoint(names):
        return value
    ordered = by_name(named, names, name)
    if all(np.ndim(each) == 0 for each in ordered):
        return ordered
    return [list(row) for row in zip(*ordered, strict=True)]


def refuse_table(value: Any, name: str) -> None:
    """Stop if a list is wanted and a table came, whose items would be its column names."""
    columns = named_columns(value)
    if columns is not None:
        raise ValueError(
            f"{name} must be a list, got a table with the columns {list(columns)}: "
            "give the values of one column"
        )
