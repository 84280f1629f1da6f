"""Tables of any library as pandas DataFrames, which are what the rest of the code reads."""

from typing import Any

import narwhals.stable.v1 as nw
import pandas as pd

from ..checks import named_columns


def as_pandas(value: Any) -> Any:
    """A data frame or a structured array as a pandas DataFrame. Anything else stays as it is."""
    if isinstance(value, pd.DataFrame):
        return value
    columns = named_columns(value)
    if columns is None:
        return value
    table = pd.DataFrame(columns)
    frame = nw.from_native(value, pass_through=True)
    if isinstance(frame, nw.DataFrame | nw.LazyFrame):
        for name, dtype in frame.collect_schema().items():
            if dtype in (nw.Categorical, nw.Enum):
                table[name] = table[name].astype("category")
    return table
