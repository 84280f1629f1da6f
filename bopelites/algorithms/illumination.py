"""Reading the models: which niche a point is expected in, and the best point for each niche."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from ..core.acquisition import probability_in
from ..models.penalties import penalties
from ..models.warps import Warp
from ..notation import Array, Indices, Mask
from ..spaces.niches import Niches
from .evidence import Evidence
from .feasibility import log_feasibility
from .posterior import Posterior
from .search import evolve, in_chunks

TAIL = 0.025  # the probability beyond either end of a 95% interval
ROUNDS = 60  # of the search for each niche's best point
LEAST_FEASIBILITY = 0.5  # a point is recommended only if it is likelier to be feasible than not
# Any other point scores below this. It is kept in the search, so that it can find its way in.
INFEASIBLE_SCORE = -1e150


class Prediction(NamedTuple):
    """The outputs' means and deviations, the niche of the mean, and the probability of that."""

    mean: Array
    std: Array
    niche: Indices
    probability: Array


def predictor(posterior: Posterior, niches: Niches) -> Callable[[Array], Prediction]:
    """A function from rows to what is expected of them, on the models' scales."""
    niches = posterior.warped(posterior.between_steps(niches))

    def predict_chunk(rows: Array) -> Prediction:
        return located(posterior, niches, rows, *posterior.predict(rows))

    return lambda rows: Prediction(*in_chunks(predict_chunk, rows))


def located(
    posterior: Posterior, niches: Niches, rows: Array, mean: Array, std: Array
) -> Prediction:
    """The posterior at `rows`, with the niche of each mean. `niches` are on the models' scales."""
    niche = niches.locate(mean[:, 1:])
    probability = probability_in(mean[:, 1:], std[:, 1:], niches, niche)
    for classifier in posterior.classifiers.values():
        X = posterior.cube.encode(rows)
        probability *= classifier.class_probabilities(X).max(axis=1)
    return Prediction(mean, std, niche, probability)


def predict(evidence: Evidence, niches: Niches, rows: Array) -> Prediction:
    """What is expected of `rows`, on the scales of the results as they were told."""
    screened = evidence.screened()
    posterior = screened.reported_posterior()
    prediction = predictor(posterior, niches)(rows)
    mean, std, _, _ = prediction
    for j, warp in enumerate(posterior.warps):
        if warp != Warp():
            mean[:, j], std[:, j] = _unwarped(warp, mean[:, j], std[:, j])
    if screened is evidence:
        return prediction
    return _with_penalties(prediction, evidence, niches, rows)


def _unwarped(warp: Warp, mean: Array, std: Array) -> tuple[Array, Array]:
    """The median, and half the distance from it to the farther end of the 95% interval."""
    low = warp.inverse(mean - 2 * std)
    median = warp.inverse(mean)
    high = warp.inverse(mean + 2 * std)
    return median, np.maximum(high - median, median - low) / 2


def _with_penalties(
    prediction: Prediction, evidence: Evidence, niches: Niches, rows: Array
) -> Prediction:
    """Predict the likelier of a penalty and a measurement. The 95% interval may hold both."""
    is_penalty = penalties(evidence.outputs)
    is_penalty[:, list(evidence.models.known)] = False
    penalty_probability = _penalty_probability(evidence, is_penalty[:, 0], rows)
    is_likely = penalty_probability > 0.5
    is_possible = penalty_probability > TAIL
    is_undecided = np.abs(penalty_probability - 0.5) < 0.5 - TAIL

    mean, std, niche, probability = prediction
    for j in np.flatnonzero(is_penalty.any(axis=0)):
        values = evidence.outputs[is_penalty[:, j], j]
        distance = np.where(is_undecided, np.abs(mean[:, j] - np.median(values)), 0.0)
        spread = np.where(is_possible, values.std(), 0.0)
        std[:, j] = np.hypot(std[:, j] + distance / 2, spread)
        mean[is_likely, j] = np.median(values)
    if is_penalty[:, 1:].any():
        niche = np.where(is_likely, niches.joint.locate(mean[:, 1:]), niche)
        if_measured = probability * (1 - penalty_probability)
        probability = np.where(is_likely, penalty_probability, if_measured)
    return Prediction(mean, std, niche, probability)


def _penalty_probability(evidence: Evidence, is_penalty: Mask, rows: Array) -> Array:
    has_objective = ~np.isnan(evidence.outputs[:, 0])
    usable = has_objective & ~evidence.region.cube.remote(evidence.rows)
    at = partial(evidence.models.penalty, evidence.rows[usable], is_penalty[usable])
    (probability,) = in_chunks(lambda chunk: (at(chunk),), rows)
    return probability


def expected_gain(gain: Array, probability: Array) -> Array:
    """A point's gain over an empty niche, times the probability that it is in the niche.

    A loss is not scaled, or an uncertain niche would make a poor point look better.
    """
    return np.where(gain > 0, gain * probability, gain)


def best_points(evidence: Evidence, niches: Niches) -> Array:
    """The row of greatest `expected_gain` that a search finds for each niche, evaluated or not."""
    evidence = evidence.screened()
    posterior = evidence.reported_posterior()
    warped = evidence.warped(posterior)
    empty_niche_value = warped.empty_niche_value
    predict_at = predictor(posterior, niches)
    rng = np.random.default_rng(evidence.seed)
    region = evidence.region.for_step(evidence.pending, repeats=True)
    size = int(np.clip(4 * len(niches), 1000, 20_000))  # a few children for each niche

    joint = posterior.warped(posterior.between_steps(niches))
    spread = np.nanstd(warped.outputs[:, 1:], axis=0)

    def score(rows: Array) -> tuple[Array, Indices]:
        mean, std, niche, probability = predict_at(rows)
        gain = expected_gain(mean[:, 0] - empty_niche_value, probability * posterior.success(rows))
        log_probability = log_feasibility(mean[:, 1:], std[:, 1:], joint, spread)
        is_safe = log_probability >= np.log(LEAST_FEASIBILITY)
        is_safe &= joint.feasible(mean[:, 1:])
        return np.where(is_safe, gain, INFEASIBLE_SCORE * (1 - log_probability)), niche

    def starts() -> Array:
        return np.vstack([region.within(evidence.rows), region.sample(size, rng)])

    found = evolve(score, region, starts, rng, keep=len(niches), rounds=ROUNDS, size=size, greed=1)
    return found.rows[found.values > INFEASIBLE_SCORE]
