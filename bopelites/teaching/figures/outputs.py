"""Figures of outputs that are hard to model: a long tail with its warp, and a jump with its cut."""

import numpy as np

from ...problems import PaperProblem
from ...widgets.state import Numbers, State, between, slider, switch
from .parts import dial_setting, dial_settings


def warp(source: PaperProblem) -> State:
    """A model of a beam's deflection on a warped scale, with its niche probabilities."""
    tried = [1.1, 1.9, 3.2, 4.9, 6.8, 9.6]
    return {
        "tried": Numbers(tried, low=1, high=10, shape=(between(3, 12),)),
        "bend": slider("Strength", 0.0, low=0, high=5),
    }


def jump(source: PaperProblem) -> State:
    """A model of a feature with a jump, above its likelihood for each place of a cut."""
    tried = np.linspace(0.3, 9.7, 12)
    return {
        "tried": dial_settings(tried, between(4, 20)),
        "cut": dial_setting(3.0),
        "split": switch("Give the model a cut"),
    }
