"""Algorithm 1 of Kent & Branke (2020). One iteration is ``choose(fit(evidence))``."""

from functools import partial

import numpy as np

from ..notation import Array, Indices
from ..spaces.niches import Niches
from .acquisition import improvement, niche_probability
from .evidence import Choice, Evidence
from .search import farthest, maximise
from .sparse import Pairs
from .step import Features, Step


def fit(evidence: Evidence) -> Step:
    """Model the objective and each feature, and note each niche's value to beat."""
    posterior = evidence.posterior()
    niches = evidence.niches
    incumbents = np.full(len(niches), evidence.empty_niche_value)
    landed = evidence.niche >= 0
    np.maximum.at(incumbents, evidence.niche[landed], evidence.outputs[landed, 0])
    return Step(evidence, posterior, niches, incumbents, probabilities, constrained_ei, maximise)


def probabilities(features: Features, niches: Niches) -> Pairs:
    """Eq. 6: the probability that each point lands in each niche."""
    probability = niche_probability(features.mean, features.std, niches)
    point, niche = probability.nonzero()
    return Pairs(point, niche, probability[point, niche])


def constrained_ei(mean: Array, std: Array, probability: Array, incumbent: Array) -> Array:
    """Eq. 7: that probability, times the EI over the niche's elite (eq. 5)."""
    return probability * improvement(mean - incumbent, std)


def ejie(step: Step, rows: Array) -> tuple[Array, Indices]:
    """Eq. 8: each point's sum over the niches, and the niche that adds most."""
    mean, std = step.posterior.predict(rows)  # eqs. 2 and 3; column 0 is the objective
    features = Features(rows, mean[:, 1:], std[:, 1:])
    pairs = step.probabilities(features, step.niches)
    point, niche, probability = pairs
    incumbent = step.to_beat(features, pairs)
    gain = step.acquisition(mean[point, 0], std[point, 0], probability, incumbent)
    for weight in step.weights:  # the paper has none
        gain = gain * weight(rows, pairs)
    terms = Pairs(point, niche, gain)
    _, target_niches = terms.largest(len(rows))
    return terms.sums(len(rows)), target_niches


def choose(step: Step) -> Choice:
    """The point of highest EJIE, or if none has any, where least is known."""
    rows, values, target_niches = step.maximise(partial(ejie, step), step.evidence)
    best = values.argmax()
    if values[best] <= 0:
        return Choice(farthest(step.evidence), step.fallback_niche, warm_starts=rows)
    return Choice(rows[best], int(target_niches[best]), warm_starts=rows)
