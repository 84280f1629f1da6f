"""Noticing a choice that a constraint function never lets the search try."""

import warnings
from collections.abc import Mapping

import numpy as np

from ..notation import Array, Value
from .constraints import Constraints
from .feasible import region_of
from .inputs import Categorical, Input
from .regions import Region

# A choice is looked for among this many random points, and if it is not there, among this many.
SAMPLE_SIZES = (256, 8192)


def warn_of_shut_out_choices(
    inputs: Mapping[str, Input], constraints: Constraints, region: Region
) -> None:
    """Name each choice that only the functions keep out of `region`."""
    if not constraints.predicates:
        return
    missing = _missing_choices(inputs, constraints, region)
    if not missing:
        return
    without_functions = region_of(constraints.without_predicates())
    ruled_out_anyway = _missing_choices(inputs, constraints, without_functions)
    shut_out = [
        f"{name}={choice!r}" for name, choice in missing if (name, choice) not in ruled_out_anyway
    ]
    if shut_out:
        warnings.warn(
            f"the constraint functions allow {', '.join(shut_out)} at none of the points that were "
            "sampled, so the search may never try it. If another input matters only for some "
            "choices, give that input when=. If a choice is not wanted, remove it.",
            stacklevel=3,
        )


def _missing_choices(
    inputs: Mapping[str, Input], constraints: Constraints, region: Region
) -> list[tuple[str, Value]]:
    missing = []
    for j, (name, kind) in enumerate(inputs.items()):
        if isinstance(kind, Categorical):
            missing += [(j, code, name, choice) for code, choice in enumerate(kind.choices)]
    rng = np.random.default_rng(0)  # the same space always gets the same verdict
    for size in SAMPLE_SIZES:
        if not missing:
            break
        rows = _sample(region, size, rng)
        codes = np.where(constraints.conditions.apply(rows), rows, np.nan)
        missing = [each for each in missing if each[1] not in codes[:, each[0]]]
    return [(name, choice) for _, _, name, choice in missing]


def _sample(region: Region, size: int, rng: np.random.Generator) -> Array:
    """Every point of a listed region, or else those of `size` random ones that obey."""
    return region.listing(lambda: region.sample(size, rng))
