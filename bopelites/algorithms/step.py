"""One step of Algorithm 1, laid open so that its parts can be exchanged."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from ..notation import Array
from ..spaces.niches import Niches
from .evidence import Evidence
from .posterior import Posterior
from .search import Found, Score
from .sparse import Pairs


class Features(NamedTuple):
    """Some candidate rows, and the posterior of their features, each of shape (q, m)."""

    rows: Array
    mean: Array
    std: Array


# The probability that each candidate lands in each niche.
Probabilities = Callable[[Features, Niches], Pairs]
# What a candidate is worth to a niche, from its mean, std, probability and the incumbent.
Acquisition = Callable[[Array, Array, Array, Array], Array]
# The value that each pair of a candidate and a niche has to beat.
Hurdles = Callable[[Features, Pairs], Array]
# A factor for each pair of a candidate and a niche, from the candidates' rows and the pairs.
Weight = Callable[[Array, Pairs], Array]
# The best rows that a search for a high score finds.
Maximiser = Callable[[Score, Evidence], Found]


@dataclass(frozen=True)
class Step:
    """All that one choice goes by. `paper.fit` makes one, and a `Rule` may then refine it."""

    evidence: Evidence
    posterior: Posterior
    niches: Niches
    incumbents: Array
    probabilities: Probabilities
    acquisition: Acquisition
    maximise: Maximiser
    weights: tuple[Weight, ...] = ()
    hurdles: Hurdles | None = None  # only if the value to beat depends on the candidate too
    fallback_niche: int = -1  # the target of a point that promises no gain to any niche

    def to_beat(self, features: Features, pairs: Pairs) -> Array:
        """For each pair of a candidate and a niche, the incumbent or else its hurdle."""
        if self.hurdles:
            return self.hurdles(features, pairs)
        return self.incumbents[pairs.niche]
