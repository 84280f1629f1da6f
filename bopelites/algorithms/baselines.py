"""What BOP-Elites is compared with: the paper's two baselines, and two with no model."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.random import Generator

from ..notation import Array
from . import refinements, start
from .evidence import Choice, Evidence
from .rule import BOP_ELITES

MUTATION_ATTEMPTS = 100  # if this many mutants are all known already, any open point will do


def take_turns(evidence: Evidence) -> int:
    """The niche whose turn it is. The first guided point is for the first that is open."""
    niches = evidence.niches
    turn = evidence.handed_out - evidence.n_initial
    if not niches.constraints:
        return turn % len(niches)
    # A niche that only touches a limit can be filled if its feature is a count.
    open_niches = np.flatnonzero(niches.is_open() | (evidence.elite_index >= 0))
    if not len(open_niches):
        return turn % len(niches)
    return int(open_niches[turn % len(open_niches)])


def own_samples(evidence: Evidence) -> Evidence:
    """The initial points, and those chosen for the niche whose turn it is."""
    targets = [-1, take_turns(evidence)]
    told = np.isin(evidence.target_niches, targets)
    pending = np.isin(evidence.pending_targets, targets)
    return evidence.only(told, pending)


# The budget is split evenly among the niches, however often one has been missed.
_EVEN_HANDED = BOP_ELITES.without(refinements.penalise_misses, refinements.spread_when_lost)
SEQUENTIAL = replace(_EVEN_HANDED, turn=take_turns)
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
        """An initial point, or once there are enough of them, a mutant of a random elite."""
        if not start.ready(evidence):
            return start.initial(evidence)
        rng = evidence.rng()
        if len(evidence.elites):
            for _ in range(MUTATION_ATTEMPTS):
                row = evidence.region.nearest(self._mutant(evidence, rng))
                if row is not None:
                    return Choice(row)
        return Choice(evidence.region.sample(1, rng)[0])

    def _mutant(self, evidence: Evidence, rng: Generator) -> Array:
        """Numbers take a Gaussian step. A category has no neighbours, so it may be drawn anew."""
        cube = evidence.region.cube
        elites = evidence.elites
        chosen = elites[rng.integers(len(elites))]
        parent = cube.units(evidence.rows[chosen, None])
        step = rng.normal(0, self.sigma, cube.d)
        child = parent + np.where(cube.unordered, 0.0, step)
        is_redrawn = cube.unordered & (rng.random(cube.d) < self.sigma)
        child = np.where(is_redrawn, rng.random(cube.d), child)
        return cube.rows(child)[0]
