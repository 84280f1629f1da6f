"""SAIL (Gaier and others 2018) and SPHEN (Hagg and others 2020), given this library's models.

Each runs MAP-Elites on an upper confidence bound, and evaluates a spread of the elites. SAIL is
told the features, as `known_features`. SPHEN goes by their predicted means.
"""

import numpy as np
from scipy.stats import qmc

from bopelites.algorithms import start
from bopelites.algorithms.evidence import Choice
from bopelites.algorithms.illumination import predictor
from bopelites.algorithms.search import evolve
from bopelites.study.optimizer import Optimizer

BATCH = 5  # elites evaluated from each map
OPTIMISM = 1.0  # the bound, in standard deviations


class Illuminator:
    limit = "modelled evaluations"

    def __init__(self):
        self.queue = []

    def choose(self, evidence):
        if not start.ready(evidence):
            return start.initial(evidence)
        self.queue = self.queue or spread_of_elites(evidence.screened())
        return Choice(self.queue.pop())


def spread_of_elites(evidence):
    region, niches, rng = evidence.region, evidence.niches, evidence.rng()
    posterior = evidence.posterior()
    at = predictor(posterior, niches)

    def bound(rows):
        mean, std, niche, _ = at(rows)
        allowed = (posterior.success(rows) > 0.5) & (evidence.gaps(rows) >= region.spacing())
        return np.where(allowed, mean[:, 0] + OPTIMISM * std[:, 0], -np.inf), niche

    def starts():
        return np.vstack([evidence.rows, region.scatter(500, rng)])

    found = evolve(bound, region, starts, rng, keep=len(niches), rounds=20, size=200, greed=1)
    elites = {c: row for row, value, c in zip(*found) if value > -np.inf}
    cells = (qmc.Sobol(len(niches.shape), rng=rng).random(256) * niches.shape).astype(int)
    order = dict.fromkeys(np.ravel_multi_index(cells.T, niches.shape))
    return [elites[c] for c in order if c in elites][:BATCH] or list(region.sample(1, rng))


def sail(space, niches, **options):
    return Optimizer(space, niches, Illuminator(), **options)
