"""Finding a first feasible point, when the constraints on outcomes leave little room."""

import numpy as np

from ...notation import Array, Indices
from ..evidence import Evidence
from ..feasibility import log_feasibility
from ..search import maximise
from ..step import Step


def head_for_feasibility(step: Step, evidence: Evidence) -> Array | None:
    """Until a result is feasible, find the points that are likeliest to be, with the best first.

    Far from the feasible region EJIE rounds to 0, and gives a search nothing to climb. The
    logarithm of the probability of feasibility has a slope everywhere.
    """
    if not step.niches.constraints or len(evidence.elites):
        return None
    posterior = step.posterior.without([0])  # the objective plays no part
    spread = np.nanstd(step.evidence.outputs[:, 1:], axis=0)

    def score(rows: Array) -> tuple[Array, Indices]:
        mean, std = posterior.predict(rows)
        value = log_feasibility(mean[:, 1:], std[:, 1:], step.niches, spread)
        with np.errstate(divide="ignore"):
            value += np.log(posterior.success(rows))
        return value, step.niches.locate(mean[:, 1:])

    return maximise(score, evidence).rows
