"""The figure of a limit on an outcome, for a coil spring."""

from ...problems import PaperProblem
from ...widgets.state import Numbers, State
from .plane import spread_trials


def limit(source: PaperProblem) -> State:
    """The probability that a spring meets a limit on stress, beside EJIE and the niches' elites."""
    return {
        "tried": spread_trials(12),
        "limit": Numbers(500, low=100, high=1200),  # in MPa
    }
