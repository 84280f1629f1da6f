"""Refinements that put predictions in the place of results: pending or failed ones."""

import numpy as np

from ...core.archive import raised
from ...notation import Array
from ..evidence import Evidence
from ..search import in_chunks
from ..step import Step

CLOSED_FAILURES = 64  # the latest ones; the model of failure keeps the search from older ones


def believe_pending(evidence: Evidence) -> Array:
    """Count pending points as having come out as predicted, so that a batch spreads out.

    This is the kriging believer. A suggestion that has come back with some output unmeasured is
    still under way, and counts too.
    """
    under_way = evidence.was_suggested & evidence.unmeasured
    return np.vstack([evidence.pending, evidence.suggested[under_way]])


def close_failures(evidence: Evidence) -> Array:
    """A failure teaches the models nothing, so remove the uncertainty that drew the search."""
    is_incomplete = np.isnan(evidence.outputs).any(axis=1)
    rows = evidence.rows[is_incomplete & ~evidence.unmeasured]
    rows = rows[~evidence.region.cube.remote(rows)]
    return rows[-CLOSED_FAILURES:]


def raised_by_predictions(step: Step, rows: Array) -> Array:
    """The incumbents, after each of `rows` has competed at its predicted value and niche."""
    if not len(rows):
        return step.incumbents
    (mean,) = in_chunks(lambda chunk: (step.posterior.predict_mean(chunk),), rows)
    mean = mean[step.niches.feasible(mean[:, 1:])]
    predicted_niche = step.niches.locate(mean[:, 1:])
    return raised(step.incumbents, predicted_niche, mean[:, 0])
