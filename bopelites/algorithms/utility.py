r"""What a noisy study hands over. `elites` maximises this utility, and the search raises it.

No reading can be believed, so each evaluated point competes in its predicted niche. With the
probability :math:`p` it is truly there, and is worth its posterior mean. Otherwise the user is left
with the niche's *floor*. The point's expected worth is

.. math:: v = \text{floor} + p \, (\bar f - \text{floor})

and the utility of the study is the sum over the niches of their largest :math:`v`.
"""

from typing import NamedTuple

import numpy as np

from ..core.archive import raised
from ..notation import Array, Indices
from ..spaces.niches import Niches
from .evidence import Evidence
from .illumination import expected_gain, located
from .posterior import Posterior

# Without an `f_min`, a niche's floor lies this many standard deviations of the objective below its
# best estimate. A much lower one would give up large gains to avoid a small risk of a wrong niche.
FLOOR_DEPTH = 1.0


class Standings(NamedTuple):
    """The competition for the niches, in the units of the results."""

    position: Indices  # of each point that competes, among those that the models were fitted to
    niche: Indices  # the predicted niche of each
    worth: Array  # the expected worth of each
    floors: Array  # for each niche


def standings(evidence: Evidence, posterior: Posterior, niches: Niches) -> Standings:
    """Judge the evaluated points, and any that were fantasised after them.

    `evidence` and `niches` are on the scales of `posterior`.
    """
    n_fantasised = len(posterior.fitted_rows) - len(evidence.rows)
    competes = np.append(evidence.competes, np.ones(n_fantasised, dtype=bool))
    position = np.flatnonzero(competes)
    mean, std = posterior.predict_fitted()
    position = position[niches.feasible(mean[position, 1:])]
    rows = posterior.fitted_rows[position]
    mean, _, niche, probability = located(posterior, niches, rows, mean[position], std[position])

    unwarp = posterior.warps[0].inverse
    floors = unwarp(_floors(evidence, mean[:, 0], niche, len(niches)))
    gain = unwarp(mean[:, 0]) - floors[niche]
    return Standings(position, niche, floors[niche] + expected_gain(gain, probability), floors)


def _floors(evidence: Evidence, objective: Array, niche: Indices, n_niches: int) -> Array:
    """What is left of each niche if its elite turns out to lie in another."""
    floors = np.full(n_niches, evidence.empty_niche_value)
    objective_varies = len(objective) > 0 and np.ptp(objective) > 0
    if evidence.f_min is None and objective_varies:
        return raised(floors, niche, objective - FLOOR_DEPTH * objective.std())
    return floors
