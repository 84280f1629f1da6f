"""Notes that travel with a result, such as a file's name. No model sees them."""

import datetime
import decimal
import math
import os
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from ..checks import detached
from ..spaces.frames import as_pandas
from .records import Info


def notes(info: Any, n: int) -> list[Info]:
    """The info of each of `n` results, as values that a study file can hold."""
    if info is None:
        return [{}] * n
    info = as_pandas(info)
    if isinstance(info, pd.DataFrame):
        info = info.to_dict("records")
    if isinstance(info, Mapping | pd.Series):
        shared = _plain(dict(info), "info")
        lists = {key: value for key, value in shared.items() if isinstance(value, list) and n > 1}
        if uneven := [key for key, value in lists.items() if len(value) != n]:
            raise ValueError(f"info[{uneven[0]!r}] must have a value for each of the {n} points")
        return [shared | {key: value[i] for key, value in lists.items()} for i in range(n)]
    if (
        not isinstance(info, list | tuple)
        or len(info) != n
        or not all(isinstance(each, Mapping | None) for each in info)
    ):
        raise ValueError(f"info must be a dict, or a list of {n} dicts, got {info!r}")
    return [_plain(each or {}, "info") for each in info]


def _plain(value: Any, name: str) -> Any:
    if isinstance(value, Mapping):
        if not all(isinstance(key, str) for key in value):
            raise ValueError(f"the keys of {name} must be text, got {list(value)}")
        return {key: _plain(each, f"{name}[{key!r}]") for key, each in value.items()}
    if isinstance(
        value, os.PathLike | datetime.date | datetime.time | datetime.timedelta | np.datetime64
    ):
        return None if value is pd.NaT else str(value)
    value = float(value) if isinstance(value, decimal.Decimal) else detached(value)
    if hasattr(value, "tolist"):  # an array or a scalar, of NumPy or another library
        value = value.tolist()
    if isinstance(value, list | tuple):
        return [_plain(each, name) for each in value]
    if value is pd.NA or (isinstance(value, float) and not math.isfinite(value)):
        return None if pd.isna(value) else str(value)
    if not isinstance(value, str | int | float | None):
        raise ValueError(f"{name} must be text, a number, a path or a date, got {value!r}")
    return value
