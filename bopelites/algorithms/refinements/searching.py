"""Refinements of the search for the highest EJIE."""

import numpy as np
from numpy.random import Generator
from scipy.spatial.distance import cdist

from ...notation import Array, Indices, Mask
from ...spaces.regions import Region
from .. import start
from ..evidence import Evidence
from ..search import Score, evolve
from ..sparse import Pairs
from ..step import Features, Step

POOL_SAMPLE_SIZE = 100_000  # about how many rows of a larger pool are scored in a step

SCOUT_PERIOD = 4  # one step in this many may look for a way into the empty niches
SMALL_GAIN_DIVISOR = 10  # gains are small once they are under an average result's over this
LOG10_BLUR = (-1.3, -0.5)  # the range of the blur, in standard deviations of each feature
SCOUT_STARTS = 256  # how many recent points the scouts start from, and how many random ones

TARGET_WINDOW = 6  # whether the search is lost is judged from this many proposals,
LEAST_TARGETS = 3  # of which there must be this many,
EMPTY_TARGET_SHARE = 0.3  # with at least this share of their targets still empty
BLIND_MISS_RATIO = 0.6  # it may be lost if it misses by over this share of a blind trial's miss
FAMILIAR_WINDOW = 20  # among this many of the latest trials,
FAMILIAR_DISTANCE = 0.05  # one this near to an earlier one, in the unit cube, should not miss,
FAMILIAR_MISSES = 2  # and the search is lost if this many do


def sample_large_pools(evidence: Evidence) -> Region:
    """Score a fresh sample of a huge pool. The last step's best join it, so finds add up."""
    return evidence.region.thinned(POOL_SAMPLE_SIZE, evidence.warm_starts, evidence.rng)


def keep_apart(evidence: Evidence, rows: Array) -> Mask:
    """Pass over a point that all but repeats a known one. This guarantees that none is repeated."""
    return evidence.gaps(rows) >= evidence.region.spacing()


def send_scouts(step: Step, score: Score, rng: Generator) -> Array:
    """Once gains are small, also start the search from the points nearest to the empty niches.

    Sharp models give a small pocket of an empty niche no EJIE around it for a search to climb.
    Blurring the features gives it a slope.
    """
    evidence = step.evidence
    region = evidence.region
    is_empty = evidence.elite_index < 0
    is_due = evidence.asked % SCOUT_PERIOD == 0
    if not (is_due and is_empty.any() and _gains_are_small(evidence, score)):
        return evidence.rows[:0]
    feature_spread = np.nanstd(evidence.outputs[:, 1:], axis=0)
    blur = feature_spread * 10 ** rng.uniform(*LOG10_BLUR)
    posterior = step.posterior.without([0])  # the objective plays no part

    def nearness_to_empty_niches(rows: Array) -> tuple[Array, Indices]:
        mean, std = posterior.predict(rows)
        blurred = Features(rows, mean[:, 1:], std[:, 1:] + blur)
        point, niche, probability = step.probabilities(blurred, step.niches)
        probability = np.where(is_empty[niche], probability, 0.0)
        return Pairs(point, niche, probability).largest(len(rows))

    def starts() -> Array:
        recent = region.within(evidence.rows[-SCOUT_STARTS:])
        return np.vstack([recent, region.scatter(SCOUT_STARTS, rng)])

    found = evolve(
        nearness_to_empty_niches, region, starts, rng, keep=24, rounds=6, size=128, greed=1
    )
    return found.rows


def _gains_are_small(evidence: Evidence, score: Score) -> bool:
    if not len(evidence.warm_starts):
        return False
    average_gain = np.nanmean(evidence.outputs[:, 0]) - evidence.empty_niche_value
    values, _ = score(evidence.warm_starts)
    return bool(values.max() <= average_gain / SMALL_GAIN_DIVISOR)


def spread_when_lost(step: Step, evidence: Evidence) -> Array | None:
    """A model that takes a feature for noise keeps trying one spot, so fill the space instead."""
    must_keep_apart = evidence.region.spacing() > 0  # not in a listed space, nor with noise
    if must_keep_apart and is_lost(step.evidence):
        return start.initial(evidence).row
    return None


def is_lost(evidence: Evidence) -> bool:
    """Whether trials miss empty niches by nearly as far as blind ones would, even on known ground.

    Far from known points a miss is no bad sign: the models are still learning from it.
    """
    had_target = evidence.competes & (evidence.target_niches >= 0)
    recent = np.flatnonzero(had_target)[-TARGET_WINDOW:]
    if len(recent) < LEAST_TARGETS:
        return False
    target_is_empty = evidence.elite_index[evidence.target_niches[recent]] < 0
    if target_is_empty.mean() < EMPTY_TARGET_SHARE:
        return False
    if _some_feature_is_predictable(evidence, recent):
        return False
    return _familiar_misses(evidence) >= FAMILIAR_MISSES


def _some_feature_is_predictable(evidence: Evidence, recent: Indices) -> bool:
    """Whether along any feature, the `recent` trials came clearly nearer than blind ones would."""
    cells = evidence.niches.cells
    targets = cells(evidence.target_niches[recent])
    landings = cells(evidence.niche[recent])
    all_landings = cells(evidence.niche[evidence.competes])
    n_features = len(targets) - len(evidence.niches.outcomes)
    for target, landing, anywhere in zip(targets[:n_features], landings, all_landings):
        miss = np.abs(target - landing).mean()
        blind_miss = np.abs(target[:, None] - anywhere).mean()
        if miss <= BLIND_MISS_RATIO * blind_miss:
            return True
    return False


def _familiar_misses(evidence: Evidence) -> int:
    """How many of the latest trials missed, although they lay beside an earlier one of them."""
    units = evidence.region.cube.units(evidence.rows[-FAMILIAR_WINDOW:])
    is_near = cdist(units, units) < FAMILIAR_DISTANCE
    is_near_an_earlier = np.tril(is_near, -1).any(axis=1)
    missed = evidence.target_niches != evidence.niche
    return int(np.sum(is_near_an_earlier & missed[-FAMILIAR_WINDOW:]))
