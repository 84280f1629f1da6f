"""Reading what a user's function has returned or raised."""

import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np

from ..checks import detached
from ..records.info import notes
from ..records.plain import Info
from .workers import described

LONGEST_REASON = 1000  # characters: some errors quote a whole log


def objective_and_features(result: Any) -> tuple[Any, Any]:
    """The two parts of a result. Features that were left out are ``...``, as for `tell`."""
    is_pair = isinstance(result, tuple | list) and len(result) == 2
    if is_pair or _has_info(result):
        return result[0], result[1]
    is_one_value = not isinstance(result, dict) and np.size(detached(result)) == 1
    if is_one_value:
        return result, ...
    raise ValueError(f"got {result!r}")


def info(result: Any) -> Info:
    """The third part of a result. A note that cannot be kept is no reason to lose the result."""
    if not _has_info(result):
        return {}
    try:
        return notes(result[2], 1)[0]
    except ValueError as error:
        warnings.warn(f"{error}, so this result is kept without its info", stacklevel=2)
        return {}


def reason(error: BaseException | None) -> str:
    """What the history says of an evaluation that raised `error`."""
    if error is None:
        return ""
    return described(error)[:LONGEST_REASON]


def _has_info(result: Any) -> bool:
    is_triple = isinstance(result, tuple | list) and len(result) == 3
    return is_triple and isinstance(result[2], Mapping | None)
