"""Tables of any library as pandas DataFrames, which are what the rest of the code reads."""

from typing import Any

import narwhals.stable.v1 as nw
import pandas as pd

from ..checks import as_narwhals, named_columns


def as_pandas(value: Any) -> Any:
    """Convert a data frame or a structured array to pandas. Anything else stays as it is."""
    if isinstance(value, pd.DataFrame):
        return value
    columns = named_columns(value)
    if columns is None:
        return value
    table = pd.DataFrame({name: _exact(values) for name, values in columns.items()})
    # The columns came as plain values, which do not show that they were declared as categories.
    for name in _categorical_columns(value):
        table[name] = table[name].astype("category")
    return table


def _exact(values: Any) -> Any:
    """A column in a form that keeps its whole numbers. Beside a gap they would be floats."""
    if isinstance(values, list) and {type(value) for value in values} == {int, type(None)}:
        return pd.Series(values, dtype=object)
    return values


def _categorical_columns(value: Any) -> list[str]:
    frame = as_narwhals(value)
    if frame is None:
        return []
    schema = frame.collect_schema()
    return [name for name in schema if schema[name] in (nw.Categorical, nw.Enum)]
