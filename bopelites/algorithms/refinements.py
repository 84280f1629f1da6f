"""What real use adds to Algorithm 1. Each refinement returns the step with one part exchanged.

`rule.BOP_ELITES` lists them, and ``benchmarks/ablation.py`` leaves out each in turn.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np
from numpy.random import Generator
from scipy.optimize import linear_sum_assignment
from scipy.spatial.distance import cdist

from ..maths.niches import Niches
from ..maths.sparse import LEAST, Pairs, likely_niches
from ..maths.warps import Warp
from ..notation import Array, Indices
from . import start
from .evidence import Evidence
from .search import Found, Score, evolve, in_chunks
from .step import Step

MISS_DISCOUNT = 0.5  # a niche's weight shrinks by this for each proposal that misses it
SUCCESS_EXPONENT = 16  # the power of the chance of success: at 1, the unknown outbids the risk
SCOUT = 4  # one step in this many may look for a way into the empty niches
LOST = 0.6  # the search is lost if it misses by this share of what a blind trial would
NEAR = 0.05  # in the unit cube, a trial this near to an earlier one should hold no surprise
RECENT = 64  # how many failures are closed: the model of failure keeps the search from older ones
STRAY = 0.25  # in the unit cube, a result farther than this from a suggestion is no rounding of it
HABIT = 0.25  # rounding is a habit if more than this share of the latest results show it
POOL_SAMPLE_SIZE = 100_000  # about how many rows of a larger pool are scored in a step


def skip_far_niches(step: Step) -> Step:
    """Sum over the likely niches only, so that a step's cost does not grow with the grid."""
    return replace(step, chances=likely_niches)


def cut_between_steps(step: Step) -> Step:
    """Move boundaries off the values that a feature takes, where no model can pick a side."""
    return replace(step, niches=step.posterior.between_steps(step.niches))


def follow_warps(step: Step) -> Step:
    """Take boundaries and values to beat to the models' scales, where all that follows works."""
    posterior, told = step.posterior, step.evidence
    if all(warp == Warp() for warp in posterior.warps):
        return step
    evidence, filled = told.warped(posterior), step.incumbents > told.empty_niche_value
    incumbents = np.where(filled, posterior.warps[0](step.incumbents), evidence.empty_niche_value)
    niches = posterior.warped(step.niches)
    return replace(step, evidence=evidence, niches=niches, incumbents=incumbents)


def penalise_misses(step: Step) -> Step:
    """A niche just out of reach keeps drawing trials, so each miss since its last elite counts.

    Landing in another class is no miss: nothing points to a new class, so it takes many trials.
    """
    evidence, niches = step.evidence, step.niches
    target_niches, best, landed = evidence.target_niches, evidence.elite_index, evidence.niche
    cells = np.array(np.unravel_index(np.maximum([target_niches, landed], 0), niches.shape))
    cells = cells[[name not in niches.classes for name in niches.names]]
    missed = (landed < 0) | np.any(cells[:, 0] != cells[:, 1], axis=0)
    missed &= (
        (target_niches >= 0)
        & (np.arange(len(target_niches)) > best[target_niches])
        & ~evidence.unmeasured
    )
    weights = np.power(MISS_DISCOUNT, np.bincount(target_niches[missed], minlength=len(best)))
    return _weighted(step, lambda rows, pairs: weights[pairs.niche])


def send_scouts(step: Step) -> Step:
    """Once gains are small, also start the search from the points nearest to the empty niches.

    Sharp models give a small pocket of an empty niche no EJIE around it for a search to climb.
    Blurring the features gives it a slope.
    """
    evidence, empty = step.evidence, step.evidence.elite_index < 0
    if evidence.asked % SCOUT or not empty.any() or not len(evidence.warm_starts):
        return step

    def scouts(score: Score, rng: Generator) -> Array:
        average = np.nanmean(evidence.outputs[:, 0]) - evidence.empty_niche_value
        if score(evidence.warm_starts)[0].max() > average / 10:
            return evidence.warm_starts[:0]
        blur = np.nanstd(evidence.outputs[:, 1:], axis=0) * 10 ** rng.uniform(-1.3, -0.5)

        def nearness(rows: Array) -> tuple[Array, Indices]:
            mean, std = step.posterior.predict(rows)
            point, niche, chance = step.chances(mean[:, 1:], std[:, 1:] + blur, step.niches)
            return Pairs(point, niche, chance * empty[niche]).largest(len(rows))

        def starts() -> Array:
            return np.vstack([region.within(evidence.rows[-256:]), region.scatter(256, rng)])

        region = evidence.region
        return evolve(nearness, region, starts, rng, keep=24, rounds=6, size=128, greed=1).rows

    def maximise(score: Score, evidence: Evidence) -> Found:
        return step.maximise(score, evidence, partial(scouts, score))

    return replace(step, maximise=maximise)


def spread_when_lost(step: Step) -> Step:
    """A model that takes a feature for noise keeps trying one spot, so fill the space instead."""
    if not step.evidence.region.spacing() or not _lost(step.evidence):
        return step

    def maximise(score: Score, evidence: Evidence) -> Found:
        rows = start.initial(evidence).row[None]
        return Found(rows, *score(rows))

    return replace(step, maximise=maximise)


def _lost(evidence: Evidence) -> bool:
    """Whether trials miss empty niches by nearly as far as blind ones would, even on known ground.

    Far from known points a miss is no bad sign: the models are still learning from it.
    """
    landed = evidence.niche >= 0
    recent = np.flatnonzero(landed & (evidence.target_niches >= 0))[-6:]
    target_niches = evidence.target_niches[recent]
    if len(target_niches) < 3 or np.mean(evidence.elite_index[target_niches] < 0) < 0.3:
        return False
    sets = target_niches, evidence.niche[recent], evidence.niche[landed]
    for target_niche, hit, anywhere in zip(
        *(np.unravel_index(c, evidence.niches.shape) for c in sets)
    ):
        if (
            np.abs(target_niche - hit).mean()
            <= LOST * np.abs(target_niche[:, None] - anywhere).mean()
        ):
            return False  # the model of this feature is of some use
    units = evidence.region.cube.units(evidence.rows[-20:])
    known_ground = np.tril(cdist(units, units) < NEAR, -1).any(axis=1)
    return bool(np.sum(known_ground & (evidence.target_niches != evidence.niche)[-20:]) >= 2)


def sample_large_pools(step: Step) -> Step:
    """Score a fresh sample of a huge pool. The last step's best join it, so finds add up."""

    def maximise(score: Score, evidence: Evidence) -> Found:
        region = evidence.region.thinned(POOL_SAMPLE_SIZE, evidence.warm_starts, evidence.rng)
        return step.maximise(score, replace(evidence, region=region))

    return replace(step, maximise=maximise)


def keep_apart(step: Step) -> Step:
    """Pass over a point that all but repeats a known one. This guarantees that none is repeated."""

    def maximise(score: Score, evidence: Evidence) -> Found:
        rows, values, target_niches = step.maximise(score, evidence)
        return Found(
            rows, values * (evidence.gaps(rows) >= evidence.region.spacing()), target_niches
        )

    return replace(step, maximise=maximise)


def allow_for_rounding(step: Step) -> Step:
    """If suggestions get rounded, one that would be rounded to a known point gains nothing."""
    evidence = step.evidence
    if not (reach := _rounding(evidence)).any():
        return step
    units, reach = evidence.region.cube.units, np.maximum(reach, 1e-9)
    known = units(np.vstack([evidence.rows, evidence.pending])) / reach

    def clear(rows: Array, pairs: Pairs) -> Array:
        return (cdist(units(rows) / reach, known, "chebyshev").min(axis=1) > 1)[pairs.point]

    return _weighted(step, clear)


def _rounding(evidence: Evidence) -> Array:
    """Along each input, how far in the unit cube the latest results lie from their suggestions.

    A result that answers none is paired with a suggestion that was cancelled.
    """
    units, latest = evidence.region.cube.units, slice(-20, None)
    told = units(evidence.rows[latest])
    strays = np.abs(told - units(evidence.suggested[latest]))
    if len(loose := np.flatnonzero(np.isnan(strays[:, 0]))) and len(evidence.cancelled):
        gaps = np.abs(told[loose, None] - units(evidence.cancelled))
        i, j = linear_sum_assignment(np.minimum(gaps.max(axis=2), STRAY))
        strays[loose[i]] = gaps[i, j]
    strays[~(strays.max(axis=1) < STRAY)] = 0
    habit = np.mean(strays.any(axis=1)) > HABIT
    return habit * 1.25 * strays.max(axis=0)  # the margin: rounding can reach past what was seen


def weigh_classes(step: Step) -> Step:
    """For a feature that is a class, take each class as given, and weigh it by its chance."""
    if not step.posterior.classifiers:
        return step

    def terms(final: Step, rows: Array) -> Pairs:
        def chances(mean: Array, std: Array, niches: Niches) -> Pairs:
            point, weight = np.arange(len(rows)), np.ones(len(rows))
            for j, model in final.posterior.classifiers.items():
                joint = (
                    model.class_probabilities(final.posterior.cube.encode(rows))[point]
                    * weight[:, None]
                )
                entry, position = np.nonzero(joint > LEAST)
                point, weight, mean = point[entry], joint[entry, position], mean[entry]
                mean[:, j] = position
            entry, niche, chance = final.chances(mean, std[point], niches)
            kept = chance > 0
            return Pairs(point[entry[kept]], niche[kept], (chance * weight[entry])[kept])

        return step.terms(replace(final, chances=chances), rows)

    return replace(step, terms=terms)


def distrust_lucky_readings(step: Step) -> Step:
    """With noise the best reading is partly luck, so the value to beat is the best prediction."""
    evidence = step.evidence
    if not evidence.noisy:
        return step
    blank = replace(step, incumbents=np.full(len(step.niches), evidence.empty_niche_value))
    return _as_predicted(blank, evidence.rows[evidence.niche >= 0])


def believe_pending(step: Step) -> Step:
    """Count pending points as having come out as predicted, so that a batch spreads out.

    A suggestion that has come back with some output unmeasured is still under way, and counts too.
    """
    evidence = step.evidence
    was_suggested = ~np.isnan(evidence.suggested[:, 0])
    pending = np.vstack([evidence.pending, evidence.suggested[was_suggested & evidence.unmeasured]])
    return replace(_as_predicted(step, pending), posterior=step.posterior.fantasise(pending))


def avoid_failures(step: Step) -> Step:
    """A trial that fails gains nothing, so weigh each point by its chance of success."""
    if step.posterior.failure is None:
        return step
    return _weighted(
        step, lambda rows, pairs: step.posterior.success(rows)[pairs.point] ** SUCCESS_EXPONENT
    )


def close_failures(step: Step) -> Step:
    """A failure teaches the models nothing, so remove the doubt there that drew the search."""
    evidence = step.evidence
    rows = evidence.rows[np.isnan(evidence.outputs).any(axis=1) & ~evidence.unmeasured]
    rows = rows[~evidence.region.cube.remote(rows)]
    return replace(step, posterior=step.posterior.fantasise(rows[-RECENT:]))


def _weighted(step: Step, weight: Callable[[Array, Pairs], Array]) -> Step:
    def terms(final: Step, rows: Array) -> Pairs:
        pairs = step.terms(final, rows)
        return Pairs(pairs.point, pairs.niche, pairs.value * weight(rows, pairs))

    return replace(step, terms=terms)


def _as_predicted(step: Step, rows: Array) -> Step:
    """The step with each of `rows` competing at its predicted value, in its predicted niche."""
    if not len(rows):
        return step
    (mean,) = in_chunks(lambda part: (step.posterior.predict_mean(part),), rows)
    incumbents = step.incumbents.copy()
    np.maximum.at(incumbents, step.niches.locate(mean[:, 1:]), mean[:, 0])
    return replace(step, incumbents=incumbents)
