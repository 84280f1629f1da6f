"""Which niche each result competes in, and what it is ranked by there."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..algorithms.evidence import Evidence
from ..algorithms.illumination import Prediction, predict
from ..algorithms.utility import standings
from ..core.archive import best_of_each
from ..notation import Array, Indices, Mask
from ..spaces.niches import Niches
from .process import one_thread


def competing_niches(outputs: Array, is_eligible: Mask, niches: Niches) -> Indices:
    """The niche in which each result competes, or -1 if it cannot be an elite.

    To compete, a result needs a value for every output, at a point that the space allows, which
    makes it eligible. It must also meet the constraints.
    """
    competes = is_eligible & niches.feasible(outputs[:, 1:])
    return np.where(competes, niches.joint.locate(outputs[:, 1:]), -1)


class Ranking(NamedTuple):
    """For each evaluation, the niche that it competes in or -1, and its merit there."""

    niche: Indices
    merit: Array
    estimates: Prediction | None = None  # of the `competitors`, if it goes by the posterior

    @property
    def competitors(self) -> Indices:
        """The evaluations that compete."""
        return np.flatnonzero(self.niche >= 0)

    def best_first(self) -> Indices:
        """The evaluations that compete, from the best down. In a tie, the earlier comes first."""
        index = self.competitors
        return index[np.argsort(-self.merit[index], kind="stable")]

    def elites(self) -> Indices:
        """The best evaluation of each filled niche, in the order of the niches."""
        index = self.competitors
        best = index[best_of_each(self.merit[index], self.niche[index])]
        return best[np.argsort(self.niche[best])]


def by_readings(evidence: Evidence, niches: Niches) -> Ranking:
    """The results as they were told, under any boundaries on the study's features."""
    niche = competing_niches(evidence.outputs, evidence.eligible, niches)
    return Ranking(niche, evidence.outputs[:, 0])


def by_posterior(evidence: Evidence, niches: Niches) -> Ranking:
    """Under noise, a result competes in its predicted niche, and is ranked by its expected worth.

    One that holds a penalty value is worth that value.
    """
    readings = by_readings(evidence, niches)
    index = readings.competitors
    if not len(index):
        return readings
    screened = replace(evidence, niche=readings.niche).screened()
    with one_thread():
        predicted = predict(evidence, niches, evidence.rows[index])
        posterior = screened.posterior()
        warped_niches = posterior.warped(posterior.between_steps(niches))
        judged = standings(screened.warped(posterior), posterior, warped_niches)

    # A feasible reading is not enough if the model takes it for luck.
    is_feasible = np.isin(index, judged.position) | ~screened.competes[index]
    niche = readings.niche.copy()
    niche[index] = np.where(is_feasible, predicted.niche, -1)
    merit = readings.merit.copy()
    merit[judged.position] = judged.worth
    return Ranking(niche, merit, Prediction._make(each[is_feasible] for each in predicted))
