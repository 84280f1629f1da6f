"""What real use adds to Algorithm 1, in a file for each group of stages.

`rule.BOP_ELITES` puts each refinement at its stage, and ``benchmarks/ablation.py`` leaves out each
in turn.
"""

from .fantasies import believe_pending, close_failures, raised_by_predictions
from .feasibility import head_for_feasibility
from .noise import allow_for_noise
from .probabilities import only_niche, skip_far_niches, weigh_classes
from .scales import Scale, cut_between_steps, follow_warps
from .searching import keep_apart, sample_large_pools, send_scouts, spread_when_lost
from .weights import allow_for_rounding, avoid_failures, limit_copies, penalise_misses

__all__ = [
    "Scale",
    "allow_for_noise",
    "allow_for_rounding",
    "avoid_failures",
    "believe_pending",
    "close_failures",
    "cut_between_steps",
    "follow_warps",
    "head_for_feasibility",
    "keep_apart",
    "limit_copies",
    "only_niche",
    "penalise_misses",
    "raised_by_predictions",
    "sample_large_pools",
    "send_scouts",
    "skip_far_niches",
    "spread_when_lost",
    "weigh_classes",
]
