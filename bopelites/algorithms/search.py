"""Finding where a score is highest, niche by niche."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from ..notation import Array, Indices
from ..spaces.regions import Region
from .evidence import Evidence

# Takes rows, and returns each one's value and the niche that most of the value comes from.
Score = Callable[[Array], tuple[Array, Indices]]
CHUNK = 1024  # rows scored at a time, which bounds the memory


class Found(NamedTuple):
    """The best row found for each niche, best first."""

    rows: Array
    values: Array
    niches: Indices


def best_of_each(values: Array, niches: Indices) -> Indices:
    """The position of the highest value in each niche, highest first."""
    order = np.argsort(-values, kind="stable")
    return order[np.sort(np.unique(niches[order], return_index=True)[1])]


def in_chunks(function: Callable[[Array], tuple], rows: Array) -> tuple:
    """``function(rows)``, whose arrays each have an entry for every row, a chunk at a time."""
    if len(rows) <= CHUNK:
        return function(rows)
    parts = [function(rows[i : i + CHUNK]) for i in range(0, len(rows), CHUNK)]
    return tuple(np.concatenate(part) for part in zip(*parts))


def maximise(score: Score, evidence: Evidence, *hints: Callable[[Generator], Array]) -> Found:
    """Evolve last step's best, random points, mutated elites, and whatever the `hints` give."""
    region, rng = evidence.region, evidence.rng()

    def starts() -> Array:
        rows = [evidence.warm_starts, region.scatter(64, rng)]
        if len(evidence.elites):
            elites = evidence.rows[rng.choice(evidence.elites, 96)]
            rows.append(region.mutate(elites, np.zeros_like(elites), rng)[0])
        return np.vstack(rows + [hint(rng) for hint in hints])

    # More inputs need a wider and longer search. So do the fine gains late in a run.
    wider = np.sqrt(np.clip(region.cube.d / 5, 1, 9))
    later = np.clip(len(evidence.rows) / 200, 1, 2)
    rounds, size = round(5 * wider * later), round(96 * wider)
    return evolve(score, region, starts, rng, keep=48, rounds=rounds, size=size)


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
    moves = np.zeros(rows.shape)  # the step that led to each point
    values, niches = in_chunks(score, rows)
    best = best_of_each(values, niches)[:keep]
    for _ in range(rounds):
        parents = best[(len(best) * rng.random(size) ** greed).astype(int)]
        # A quarter of the children repeat some multiple of their parent's step, to follow ridges.
        onward = moves[parents] * rng.uniform(-1, 3, (size, 1)) * (rng.random((size, 1)) < 0.25)
        children, steps = region.mutate(rows[parents], onward, rng)
        if not len(children):
            break
        new_values, new_niches = in_chunks(score, children)
        rows = np.concatenate([rows[best], children])
        moves = np.concatenate([moves[best], steps])
        values = np.concatenate([values[best], new_values])
        niches = np.concatenate([niches[best], new_niches])
        best = best_of_each(values, niches)[:keep]
    return Found(rows[best], values[best], niches[best])


def farthest(evidence: Evidence) -> Array:
    """Of some random open points, the farthest from all that are known."""
    rows = evidence.region.sample(64, evidence.rng())
    return rows[evidence.gaps(rows).argmax()]
