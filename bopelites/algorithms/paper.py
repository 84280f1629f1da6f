"""The core's Algorithm 1, with parts to exchange. One iteration is ``choose(fit(evidence))``."""

from functools import partial

from ..core.acquisition import constrained_ei, niche_probability
from ..notation import Array, Indices
from ..spaces.niches import Niches
from .evidence import Choice, Evidence
from .search import farthest, maximise
from .sparse import Pairs
from .step import Features, Step


def fit(evidence: Evidence) -> Step:
    """Model the objective and each feature, and note each niche's value to beat."""
    posterior = evidence.posterior()
    niches = evidence.niches
    incumbents = evidence.incumbents()
    return Step(evidence, posterior, niches, incumbents, probabilities, constrained_ei, maximise)


def probabilities(features: Features, niches: Niches) -> Pairs:
    """Eq. 6: the probability that each point lands in each niche."""
    probability = niche_probability(features.mean, features.std, niches)
    point, niche = probability.nonzero()
    return Pairs(point, niche, probability[point, niche])


def ejie(step: Step, rows: Array) -> tuple[Array, Indices]:
    """Eq. 8: each point's sum over the niches, and the niche that adds most."""
    mean, std = step.posterior.predict(rows)  # eqs. 2 and 3; column 0 is the objective
    features = Features(rows, mean[:, 1:], std[:, 1:])
    pairs = step.probabilities(features, step.niches)
    point, niche, probability = pairs
    incumbent = step.to_beat(features, pairs)
    gain = step.acquisition(mean[point, 0], std[point, 0], probability, incumbent)  # eq. 7
    for weight in step.weights:  # the paper has none
        gain = gain * weight(rows, pairs)
    terms = Pairs(point, niche, gain)
    _, target_niches = terms.largest(len(rows))
    return terms.sums(len(rows)), target_niches


def _least_known(step: Step) -> Array:
    """The point that is farthest from all others, among those expected to meet any constraints."""
    if not step.niches.constraints:
        return farthest(step.evidence)
    posterior = step.posterior.without([0])
    return farthest(
        step.evidence, lambda rows: step.niches.feasible(posterior.predict_mean(rows)[:, 1:])
    )


def choose(step: Step) -> Choice:
    """The point of highest EJIE, or if none has any, where least is known."""
    rows, values, target_niches = step.maximise(partial(ejie, step), step.evidence)
    best = values.argmax()
    if values[best] <= 0:
        return Choice(_least_known(step), step.fallback_niche, warm_starts=rows)
    return Choice(rows[best], int(target_niches[best]), warm_starts=rows)
