"""Figures. Each takes matplotlib axes, or makes its own, and returns them."""

from .diagram import flow
from .one_input import acquisition, by_niche, posterior, problem, step
from .results import archive, progress, total_error
from .style import key, line_styles, niche_colours, panels

__all__ = [
    "acquisition",
    "archive",
    "by_niche",
    "flow",
    "key",
    "line_styles",
    "niche_colours",
    "panels",
    "posterior",
    "problem",
    "progress",
    "step",
    "total_error",
]
