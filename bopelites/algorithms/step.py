"""One step of Algorithm 1, laid open so that its parts can be exchanged."""

from collections.abc import Callable
from dataclasses import dataclass

from ..maths.niches import Niches
from ..maths.sparse import Pairs
from ..notation import Array
from .evidence import Evidence
from .models import Posterior
from .search import Found

Acquisition = Callable[[Array, Array, Array, Array], Array]


@dataclass(frozen=True)
class Step:
    """All that one choice goes by. The four functions start as those in `paper` and `search`."""

    evidence: Evidence
    posterior: Posterior
    niches: Niches
    incumbents: Array
    chances: Callable[[Array, Array, Niches], Pairs]
    acquisition: Acquisition
    terms: Callable[["Step", Array], Pairs]
    maximise: Callable[..., Found]
    target_niche: int = -1  # the niche that a point is for when it promises nothing


Refinement = Callable[[Step], Step]  # returns a copy with some part exchanged
