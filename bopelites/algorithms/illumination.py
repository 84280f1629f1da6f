"""Reading the models: which niche a point is expected in, and the best point for each niche."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from ..maths.niches import Niches
from ..maths.penalties import penalties
from ..maths.sparse import probability_in
from ..maths.warps import Warp
from ..notation import Array, Indices
from .evidence import Evidence
from .models import Posterior
from .search import evolve, in_chunks


class Outlook(NamedTuple):
    """The outputs' means and deviations, the niche of the mean, and the chance of being in it."""

    mean: Array
    std: Array
    niche: Indices
    probability: Array


def outlook(posterior: Posterior, niches: Niches) -> Callable[[Array], Outlook]:
    """A function from rows to what is expected of them, on the models' scales."""
    niches = posterior.warped(posterior.between_steps(niches))

    def at(rows: Array) -> Outlook:
        mean, std = posterior.predict(rows)
        niche = niches.locate(mean[:, 1:])
        probability = probability_in(mean[:, 1:], std[:, 1:], niches, niche)
        for model in posterior.classifiers.values():
            probability *= model.class_probabilities(posterior.cube.encode(rows)).max(axis=1)
        return Outlook(mean, std, niche, probability)

    return lambda rows: Outlook(*in_chunks(at, rows))


def forecast(evidence: Evidence, niches: Niches, rows: Array) -> Outlook:
    """What is expected of `rows`, on the scales of the results as they were told."""
    screened = evidence.screened()
    posterior = evidence.models.fit(screened.rows, screened.outputs, screened.unmeasured)
    mean, std, *_ = expected = outlook(posterior, niches)(rows)
    for j, warp in enumerate(posterior.warps):
        if warp != Warp():
            low, mean[:, j], high = (warp.inverse(mean[:, j] + k * std[:, j]) for k in (-2, 0, 2))
            std[:, j] = np.maximum(high - mean[:, j], mean[:, j] - low) / 2
    return expected if screened is evidence else _with_penalties(expected, evidence, niches, rows)


def _with_penalties(expected: Outlook, evidence: Evidence, niches: Niches, rows: Array) -> Outlook:
    """Predict the likelier of a penalty and a measurement. The 95% band holds both if it must."""
    marked, told = penalties(evidence.outputs), ~np.isnan(evidence.outputs[:, 0])
    told &= ~evidence.region.cube.remote(evidence.rows)
    marked[:, list(evidence.models.known)] = False
    penalty = partial(evidence.models.penalty, evidence.rows[told], marked[told, 0])
    (chance,) = in_chunks(lambda part: (penalty(part),), rows)
    (mean, std, niche, probability), likely = expected, chance > 0.5
    for j in np.flatnonzero(marked.any(axis=0)):
        values = evidence.outputs[marked[:, j], j]
        reach = np.abs(mean[:, j] - np.median(values)) * (np.abs(chance - 0.5) < 0.475)
        std[:, j] = np.hypot(std[:, j] + reach / 2, values.std() * (chance > 0.025))
        mean[likely, j] = np.median(values)
    if marked[:, 1:].any():
        niche = np.where(likely, niches.locate(mean[:, 1:]), niche)
        probability = np.where(likely, chance, probability * (1 - chance))
    return Outlook(mean, std, niche, probability)


def worth(gain: Array, probability: Array) -> Array:
    """The gain over an empty niche that a point is expected to bring. Doubt never helps a loss."""
    return np.where(gain > 0, gain * probability, gain)


def best_points(evidence: Evidence, niches: Niches) -> Array:
    """The row of greatest `worth` that a search finds for each niche, evaluated or not."""
    evidence = evidence.screened()
    posterior = evidence.models.fit(evidence.rows, evidence.outputs, evidence.unmeasured)
    empty = evidence.warped(posterior).empty_niche_value
    at, rng = outlook(posterior, niches), np.random.default_rng(evidence.seed)
    region = evidence.region.given(evidence.pending, repeats=True)
    size = int(np.clip(4 * len(niches), 1000, 20_000))

    def score(rows: Array) -> tuple[Array, Indices]:
        mean, _, niche, probability = at(rows)
        return worth(mean[:, 0] - empty, probability * posterior.success(rows)), niche

    def starts() -> Array:
        return np.vstack([region.within(evidence.rows), region.sample(size, rng)])

    return evolve(score, region, starts, rng, keep=len(niches), rounds=60, size=size, greed=1).rows
