"""Tables of any library as pandas DataFrames, which are what the rest of the code reads."""

from typing import Any

import narwhals.stable.v1 as nw
import pandas as pd

from ..checks import named_columns


def as_pandas(value: Any) -> Any:
    """Convert a data frame or a structured array to pandas. Anything else stays as it is."""
    if isinstance(value, pd.DataFrame):
        return value
    columns = named_columns(value)
    if columns is None:
        return value
    table = pd.DataFrame(columns)
    # The columns came as plain values, which do not show that they were declared as categories.
    for name in _categorical_columns(value):
        table[name] = table[name].astype("category")
    return table


def _categorical_columns(value: Any) -> list[str]:
    frame = nw.from_native(value, pass_through=True)
    if not isinstance(frame, nw.DataFrame | nw.LazyFrame):
        return []
    schema = frame.collect_schema()
    return [name for name in schema if schema[name] in (nw.Categorical, nw.Enum)]
