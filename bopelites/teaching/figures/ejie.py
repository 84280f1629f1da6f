"""Figures of niche probabilities, and of the expected joint improvement of elites (EJIE)."""

from ...problems import PaperProblem
from ...widgets.state import Numbers, State, slider
from .parts import OUTPUT_RANGE, dial_setting, niches_state, trials_state


def chances(source: PaperProblem) -> State:
    """A normal density over speed, which the boundaries cut into coloured areas."""
    return {
        **niches_state(source),
        "mean": slider("Posterior mean", 11.0, *OUTPUT_RANGE),
        "sd": slider("Posterior sd", 3.0, low=0.2, high=8),
    }


def cells(source: PaperProblem) -> State:
    """A grid of niches over speed and loudness, with the probability of landing in each."""
    return {
        **niches_state(source),
        "mean": Numbers([11.0, 58.0], low=0, high=80, shape=(2,)),  # of speed and of loudness
        "speed_sd": slider("Speed sd", 3.0, low=0.2, high=6),
        "loudness_sd": slider("Loudness sd", 4.0, low=0.4, high=12),
    }


def sweep(source: PaperProblem) -> State:
    """Both models above EJIE, with their densities and each niche's P × EI at a cursor."""
    return {
        **trials_state(source),
        "cursor": dial_setting(3.5),
    }


def stack(source: PaperProblem) -> State:
    """The elites' values, the model of speed, and the constrained EIs stacked into EJIE."""
    # The reader can give each niche another value to beat. None leaves it with its elite's.
    count = len(source.niches)
    unchanged = [None] * count
    return {
        **trials_state(source),
        "pretend": Numbers(unchanged, *OUTPUT_RANGE, shape=(count,), allow_missing=True),
    }


def doubt(source: PaperProblem) -> State:
    """The model of speed with a share of its uncertainty, above the EJIE that follows from it."""
    return {
        **trials_state(source),
        "doubt": slider("Share of uncertainty", 0.0, low=0, high=1),
    }
