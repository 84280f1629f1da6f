"""Refinements of where the boundaries lie, and of the scale on which outputs are compared."""

from typing import NamedTuple

import numpy as np

from ...models.warps import Warp
from ...notation import Array
from ...spaces.niches import Niches
from ..evidence import Evidence
from ..posterior import Posterior


class Scale(NamedTuple):
    """Everything in a step that is measured in the units of the outputs."""

    evidence: Evidence
    niches: Niches
    incumbents: Array


def cut_between_steps(posterior: Posterior, niches: Niches) -> Niches:
    """Move boundaries off the values that a feature takes, where no model can pick a side."""
    return posterior.between_steps(niches)


def follow_warps(posterior: Posterior, told: Scale) -> Scale:
    """Take results, boundaries and incumbents to the warped scales on which the models predict."""
    if all(warp == Warp() for warp in posterior.warps):
        return told
    evidence = told.evidence.warped(posterior)
    # The value of an empty niche is not warped, but worked out again from the warped results.
    is_filled = told.incumbents > told.evidence.empty_niche_value
    warp_objective = posterior.warps[0]
    incumbents = np.where(is_filled, warp_objective(told.incumbents), evidence.empty_niche_value)
    return Scale(evidence, posterior.warped(told.niches), incumbents)
