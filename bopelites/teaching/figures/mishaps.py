"""Figures of what the models predict after a pending trial and after a failure."""

from ...experiment import paper_run
from ...problems import PaperProblem
from ...widgets.state import Numbers, State, between, player, slider
from .parts import DIAL, dial_settings, trials_state


def pending(source: PaperProblem) -> State:
    """The posterior and EJIE, before and after pending trials are taken to have come back."""
    opt = paper_run(source, iterations=0)
    first_proposal = opt.ask()
    return {
        **trials_state(source),
        "pending": dial_settings(first_proposal, between(0, 6)),
    }


def failure(source: PaperProblem) -> State:
    """A model of where the robot falls, the probability of success, and EJIE weighted by it."""
    return {
        **trials_state(source),
        "falls": Numbers([3.2, 4.4], *DIAL, shape=(2,), rising=True),  # it falls between these
        "power": slider("Power γ", 1, low=0, high=32),
        "step": player("Iteration", 4, low=0, high=20),
    }
