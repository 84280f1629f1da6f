"""Figures of expected improvement (EI), and of ordinary Bayesian optimisation."""

from ...problems import PaperProblem
from ...widgets.state import Numbers, State, Words, choice, player, slider, switch
from .parts import default_names, dial_setting, niche_names, trials_state

PURE_RULES = {"Mean only": "Greedy", "Doubt only": "Uncertainty"}


def improvement(source: PaperProblem) -> State:
    """A normal density, the improvement, and their product, whose area is the EI."""
    return {
        "mean": slider("Posterior mean", 10.0, low=6, high=16),
        "sd": slider("Posterior sd", 3.0, low=0.1, high=6),
        "incumbent": Numbers(12.0, low=4, high=20),
    }


def optimise(source: PaperProblem) -> State:
    """The steps of Bayesian optimisation: the model of efficiency above the acquisition."""
    return {
        **trials_state(source),
        "rule": choice("Rule", "EI", "UCB", "Thompson", *PURE_RULES, shown_as=PURE_RULES),
        "step": player("Iteration", 0, low=0, high=12),
        "quiz": switch("Guess first"),
    }


def wrong_elite(source: PaperProblem) -> State:
    """EI over one chosen elite, beside EI over the right elite and the true gain."""
    # A program chooses an elite by its niche's default name, whatever label its button shows.
    options = default_names(len(source.niches))
    labels = dict(zip(options, niche_names(source)))
    return {
        **trials_state(source),
        "elite": choice("Beat", *options, shown_as=labels),
        "_options": Words(*options),
        "cursor": dial_setting(7.3),
    }
