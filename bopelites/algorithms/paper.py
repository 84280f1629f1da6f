"""Algorithm 1 of Kent & Branke (2020). One iteration is ``choose(fit(evidence))``."""

from functools import partial

import numpy as np

from ..maths.acquisition import improvement, niche_probability
from ..maths.niches import Niches
from ..maths.sparse import Pairs
from ..notation import Array, Indices
from .evidence import Choice, Evidence
from .search import farthest, maximise
from .step import Step


def fit(evidence: Evidence) -> Step:
    """Model the objective and each feature, and note each niche's value to beat."""
    posterior = evidence.models.fit(evidence.rows, evidence.outputs, evidence.unmeasured)
    incumbents = np.full(len(evidence.niches), evidence.empty_niche_value)
    filled = evidence.niche >= 0
    np.maximum.at(incumbents, evidence.niche[filled], evidence.outputs[filled, 0])
    parts = chances, constrained_ei, terms, maximise  # a refinement may swap these
    return Step(evidence, posterior, evidence.niches, incumbents, *parts)


def chances(feature_mean: Array, feature_std: Array, niches: Niches) -> Pairs:
    """Eq. 6: the probability that each point lands in each niche."""
    probability = niche_probability(feature_mean, feature_std, niches)
    point, niche = probability.nonzero()
    return Pairs(point, niche, probability[point, niche])


def constrained_ei(mean: Array, std: Array, chance: Array, incumbent: Array) -> Array:
    """Eq. 7: that probability, times the EI over the niche's elite (eq. 5)."""
    return chance * improvement(mean - incumbent, std)


def terms(step: Step, rows: Array) -> Pairs:
    """What each point is worth to each niche. Output 0 is the objective."""
    mean, std = step.posterior.predict(rows)  # eqs. 2 and 3
    point, niche, chance = step.chances(mean[:, 1:], std[:, 1:], step.niches)
    incumbent = step.incumbents[niche]
    worth = step.acquisition(mean[point, 0], std[point, 0], chance, incumbent)
    return Pairs(point, niche, worth)


def ejie(step: Step, rows: Array) -> tuple[Array, Indices]:
    """Eq. 8: each point's sum over the niches, and the niche that adds most."""
    pairs = step.terms(step, rows)
    return pairs.sums(len(rows)), pairs.largest(len(rows))[1]


def choose(step: Step) -> Choice:
    """The point of highest EJIE, or if none has any, where least is known."""
    rows, values, target_niches = step.maximise(partial(ejie, step), step.evidence)
    best = values.argmax()
    if values[best] <= 0:
        return Choice(farthest(step.evidence), step.target_niche, warm_starts=rows)
    return Choice(rows[best], int(target_niches[best]), warm_starts=rows)
