"""Refinements that multiply the terms of EJIE. Each returns its weight, or None if it has none."""

import numpy as np
from scipy.optimize import linear_sum_assignment
from scipy.spatial.distance import cdist

from ...notation import Array, Mask
from ...spaces.cube import COPY_DISTANCE
from ...spaces.niches import Niches
from ..evidence import Evidence
from ..sparse import Pairs
from ..step import Step, Weight

MISS_DISCOUNT = 0.5  # a niche's weight is multiplied by this for each proposal that misses it
# The probability of success is raised to this power. A true probability would need a power of 1,
# but this one is overconfident at the points that a search picks, so the power is a safety margin.
SUCCESS_EXPONENT = 16
MAX_PENDING_COPIES = 3  # a triplicate
ROUNDING_WINDOW = 20  # rounding is judged from this many of the latest results
ROUNDED_SHARE = 0.25  # it is allowed for if more than this share of them were rounded
LARGEST_ROUNDING = 0.25  # in the unit cube: a result farther from its suggestion was not rounded
ROUNDING_MARGIN = 1.25  # rounding can reach a little farther than it has so far


def penalise_misses(step: Step) -> Weight:
    """A niche just out of reach keeps drawing trials, so each miss since its last elite counts."""
    evidence = step.evidence
    target = evidence.target_niches
    since_last_elite = np.arange(len(target)) > evidence.elite_index[target]
    counted = _missed(evidence, step.niches) & since_last_elite
    misses = np.bincount(target[counted], minlength=len(step.niches))
    niche_weights = np.power(MISS_DISCOUNT, misses)

    def weight(rows: Array, pairs: Pairs) -> Array:
        return niche_weights[pairs.niche]

    return weight


def _missed(evidence: Evidence, niches: Niches) -> Mask:
    """Which evaluations had a target niche, and failed or landed outside it.

    Landing in another class is no miss: nothing points to a new class, so it takes many trials.
    """
    target_cells = niches.cells(np.maximum(evidence.target_niches, 0))
    landed_cells = niches.cells(np.maximum(evidence.niche, 0))
    missed = ~evidence.competes
    for name, target_cell, landed_cell in zip(niches.names, target_cells, landed_cells):
        if name not in niches.classes:
            missed |= target_cell != landed_cell
    had_target = evidence.target_niches >= 0
    return missed & had_target & ~evidence.unmeasured


def avoid_failures(step: Step) -> Weight | None:
    """A trial that fails gains nothing, so weigh each point by its probability of success."""
    if step.posterior.failure is None:
        return None

    def weight(rows: Array, pairs: Pairs) -> Array:
        return step.posterior.success(rows)[pairs.point] ** SUCCESS_EXPONENT

    return weight


def limit_copies(step: Step) -> Weight | None:
    """With noise a point may be repeated, but only a few times before any result is back.

    Pending points are believed to come out as predicted, so no surprise ever stops their copies.
    """
    evidence = step.evidence
    if not evidence.noisy or len(evidence.pending) < MAX_PENDING_COPIES:
        return None
    cube = evidence.region.cube
    pending = cube.encode(evidence.pending) / cube.spans

    def weight(rows: Array, pairs: Pairs) -> Array:
        distances = cdist(cube.encode(rows) / cube.spans, pending, "chebyshev")
        copies = np.sum(distances <= COPY_DISTANCE, axis=1)
        return np.where(copies < MAX_PENDING_COPIES, 1.0, 0.0)[pairs.point]

    return weight


def allow_for_rounding(step: Step) -> Weight | None:
    """If suggestions get rounded, one that would be rounded to a known point gains nothing."""
    evidence = step.evidence
    errors = _rounding_errors(evidence)
    if np.mean(errors.any(axis=1)) <= ROUNDED_SHARE:
        return None
    units = evidence.region.cube.units
    reach = np.maximum(ROUNDING_MARGIN * errors.max(axis=0), 1e-9)  # it is divided by
    known = units(np.vstack([evidence.rows, evidence.pending])) / reach

    def weight(rows: Array, pairs: Pairs) -> Array:
        distances = cdist(units(rows) / reach, known, "chebyshev")
        is_out_of_reach = distances.min(axis=1) > 1
        return np.where(is_out_of_reach, 1.0, 0.0)[pairs.point]

    return weight


def _rounding_errors(evidence: Evidence) -> Array:
    """How far each of the latest results lies from its suggestion along each input, or else 0.

    A result that answers no suggestion is paired with one that was cancelled.
    """
    units = evidence.region.cube.units
    told = units(evidence.rows[-ROUNDING_WINDOW:])
    errors = np.abs(told - units(evidence.suggested[-ROUNDING_WINDOW:]))
    unpaired = np.flatnonzero(np.isnan(errors[:, 0]))
    if len(unpaired) and len(evidence.cancelled):
        gaps = np.abs(told[unpaired, None] - units(evidence.cancelled))
        distances = np.minimum(gaps.max(axis=2), LARGEST_ROUNDING)
        result, suggestion = linear_sum_assignment(distances)
        errors[unpaired[result]] = gaps[result, suggestion]
    was_rounded = errors.max(axis=1) < LARGEST_ROUNDING  # false for NaN too
    errors[~was_rounded] = 0
    return errors
