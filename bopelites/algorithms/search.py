"""Finding where a score is highest, niche by niche."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from ..core.archive import best_of_each
from ..notation import Array, Indices, Mask
from ..spaces.regions import Region
from .evidence import Evidence

# Takes rows, and returns each one's value and the niche that most of the value comes from.
Score = Callable[[Array], tuple[Array, Indices]]

CHUNK = 1024  # rows scored at a time, which bounds the memory
RANDOM_STARTS = 64
MUTATED_ELITES = 96
NICHES_KEPT = 48
ROUNDS = 5  # for up to five inputs and 200 evaluations; beyond those, there are more
CHILDREN = 96  # in each round, for up to five inputs
MOMENTUM_SHARE = 0.25  # of the children, which repeat their parent's step so as to follow ridges
MOMENTUM_RANGE = (-1, 3)  # the multiple of that step that they take


class Found(NamedTuple):
    """The best row found for each niche, best first."""

    rows: Array
    values: Array
    niches: Indices


def in_chunks(function: Callable[[Array], tuple], rows: Array) -> tuple:
    """``function(rows)``, whose arrays each have an entry for every row, a chunk at a time."""
    if len(rows) <= CHUNK:
        return function(rows)
    parts = [function(rows[i : i + CHUNK]) for i in range(0, len(rows), CHUNK)]
    return tuple(np.concatenate(part) for part in zip(*parts))


def maximise(
    score: Score, evidence: Evidence, more_starts: Callable[[Generator], Array] | None = None
) -> Found:
    """Evolve the last step's best, random points, mutated elites, and any `more_starts`."""
    region = evidence.region
    rng = evidence.rng()

    def starts() -> Array:
        rows = [evidence.warm_starts, region.scatter(RANDOM_STARTS, rng)]
        if len(evidence.elites):
            elites = evidence.rows[rng.choice(evidence.elites, MUTATED_ELITES)]
            mutants, _ = region.mutate(elites, np.zeros_like(elites), rng)
            rows.append(mutants)
        if more_starts:
            rows.append(more_starts(rng))
        return np.vstack(rows)

    # More inputs need a wider and longer search. So do the fine gains late in a run.
    for_inputs = np.sqrt(np.clip(region.cube.d / 5, 1, 9))
    for_lateness = np.clip(len(evidence.rows) / 200, 1, 2)
    rounds = round(ROUNDS * for_inputs * for_lateness)
    size = round(CHILDREN * for_inputs)
    return evolve(score, region, starts, rng, keep=NICHES_KEPT, rounds=rounds, size=size)


def evolve(
    score: Score,
    region: Region,
    starts: Callable[[], Array],
    rng: Generator,
    *,
    keep: int,
    rounds: int,
    size: int,
    greed: float = 2,
) -> Found:
    """A small MAP-Elites on the score. It begins with the region's whole list, or else `starts`.

    It holds the best point of each of the `keep` best niches, and tries `size` children of them
    in each round. A `greed` of 1 picks parents evenly, and more favours the best.
    """
    rows = region.listing(starts)
    last_steps = np.zeros(rows.shape)  # the step that led to each point
    values, niches = in_chunks(score, rows)
    best = best_of_each(values, niches)[:keep]
    for _ in range(rounds):
        ranks = len(best) * rng.random(size) ** greed
        parents = best[ranks.astype(int)]
        drift = _momentum(last_steps[parents], rng)
        children, steps = region.mutate(rows[parents], drift, rng)
        if not len(children):
            break
        child_values, child_niches = in_chunks(score, children)
        rows = np.concatenate([rows[best], children])
        last_steps = np.concatenate([last_steps[best], steps])
        values = np.concatenate([values[best], child_values])
        niches = np.concatenate([niches[best], child_niches])
        best = best_of_each(values, niches)[:keep]
    return Found(rows[best], values[best], niches[best])


def _momentum(last_steps: Array, rng: Generator) -> Array:
    """For some of the children, a multiple of the step that led to their parent."""
    shape = (len(last_steps), 1)
    multiple = rng.uniform(*MOMENTUM_RANGE, shape)
    has_momentum = rng.random(shape) < MOMENTUM_SHARE
    return np.where(has_momentum, last_steps * multiple, 0.0)


def farthest(evidence: Evidence, is_wanted: Callable[[Array], Mask] | None = None) -> Array:
    """Of some random open points, the farthest from all that are known.

    If any of them `is_wanted`, it is one of those.
    """
    count = RANDOM_STARTS if is_wanted is None else CHUNK
    rows = evidence.region.sample(count, evidence.rng())
    if is_wanted is not None:
        wanted = rows[is_wanted(rows)]
        rows = wanted[:RANDOM_STARTS] if len(wanted) else rows
    if not len(evidence.rows) + len(evidence.pending):
        return rows[0]
    return rows[evidence.gaps(rows).argmax()]
