"""What BOP-Elites is compared with: the paper's two baselines, and two with no model."""

from dataclasses import dataclass, replace

import numpy as np

from ..maths.niches import Niches
from ..maths.sparse import Pairs, probability_in
from ..notation import Array
from . import refinements, start
from .evidence import Choice, Evidence
from .rule import BOP_ELITES, Rule
from .step import Step


def take_turns(step: Step) -> Step:
    """Only the niche whose turn it is counts, so the sum is its constrained EI (eq. 7)."""
    turn = _turn(step.evidence)

    def chances(feature_mean: Array, feature_std: Array, niches: Niches) -> Pairs:
        point, niche = np.arange(len(feature_mean)), np.full(len(feature_mean), turn)
        return Pairs(point, niche, probability_in(feature_mean, feature_std, niches, niche))

    return replace(step, chances=chances, target_niche=turn)


def own_samples(evidence: Evidence) -> Evidence:
    """The initial points, and those chosen for the niche whose turn it is."""
    mine = [-1, _turn(evidence)]
    return evidence.only(
        np.isin(evidence.target_niches, mine), np.isin(evidence.pending_targets, mine)
    )


def _turn(evidence: Evidence) -> int:
    return (evidence.handed_out - evidence.n_initial) % len(evidence.niches)


# One niche needs no sparse sum, and the budget is split evenly whatever a niche's record.
_SHARED = BOP_ELITES.without(
    refinements.skip_far_niches, refinements.penalise_misses, refinements.spread_when_lost
)
SEQUENTIAL = Rule((take_turns, *_SHARED.refinements))
INDEPENDENT = replace(SEQUENTIAL, view=own_samples)


class Uniform:
    """Random search."""

    limit = "evaluations"

    def choose(self, evidence: Evidence) -> Choice:
        """Any open point."""
        return Choice(evidence.region.sample(1, evidence.rng())[0])


@dataclass(frozen=True)
class Mutation:
    """MAP-Elites (Mouret & Clune 2015), with steps of size `sigma` in the unit cube."""

    sigma: float
    limit = "evaluations"

    def choose(self, evidence: Evidence) -> Choice:
        """A mutant of a random elite, or any open point if a hundred mutants are all known."""
        if not start.ready(evidence):
            return start.initial(evidence)
        region, cube, rng = evidence.region, evidence.region.cube, evidence.rng()
        for _ in range(100 if len(evidence.elites) else 0):
            parent = cube.units(evidence.rows[rng.choice(evidence.elites, 1)])
            child = parent + rng.normal(0, self.sigma, cube.d) * ~cube.choice
            redraw = cube.choice & (rng.random(cube.d) < self.sigma)
            child = np.where(redraw, rng.random(cube.d), child)
            if (row := region.nearest(cube.rows(child)[0])) is not None:
                return Choice(row)
        return Choice(region.sample(1, rng)[0])
