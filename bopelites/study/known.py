"""Features that the user computes, so that they need no model."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import numpy as np

from ..algorithms.posterior import Known
from ..checks import number
from ..notation import Array
from ..spaces.niches import Niches
from ..spaces.space import Space

# By a feature's name, a function from a point to its value, or to its class.
KnownFeatures = Mapping[str, Callable[[Any], float | str]]


def known_functions(given: KnownFeatures | None, space: Space, niches: Niches) -> Known:
    """The user's functions of a point, by name, as functions of rows, by column of `outputs`."""
    if given is None:
        return {}
    advice = f"known_features must map some of {list(niches.joint.names)} to functions"
    if not isinstance(given, Mapping):
        raise ValueError(advice)
    functions = {}
    for name, function in given.items():
        if name not in niches.joint.names or not callable(function):
            raise ValueError(advice)
        column = 1 + niches.joint.names.index(name)
        functions[column] = partial(_values, function, name, space, niches)
    return functions


def _values(
    function: Callable[[Any], float | str], name: str, space: Space, niches: Niches, rows: Array
) -> Array:
    values = niches.code(name, [function(point) for point in space.points(rows)])
    are_plain_numbers = all(isinstance(value, float | int) for value in values)
    if are_plain_numbers and np.isfinite(values).all():  # the usual case, which needs no conversion
        return np.array(values, dtype=float)
    return np.array([number(value, "the value of one of known_features") for value in values])
