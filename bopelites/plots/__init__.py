"""Figures. Each takes matplotlib axes, or makes its own, and returns them."""

from .coordinates import parallel
from .diagram import flow
from .effects import importance
from .elite_map import archive
from .forecasts import gains
from .one_input import acquisition, by_niche, posterior, problem, step
from .results import progress, total_error
from .slice_panels import slices
from .status_map import reachability
from .style import key, line_styles, niche_colours, panels
from .validation import cross_validation

__all__ = [
    "acquisition",
    "archive",
    "by_niche",
    "cross_validation",
    "flow",
    "gains",
    "importance",
    "key",
    "line_styles",
    "niche_colours",
    "panels",
    "parallel",
    "posterior",
    "problem",
    "progress",
    "reachability",
    "slices",
    "step",
    "total_error",
]
