"""The book's live figures, in one file for each topic.

A figure has two halves. The half here is a function, which takes the problem or the experiment to
be shown and returns the figure's state: its starting values, their ranges and their controls. The
function's docstring is the figure's alt text. The other half, which computes and draws, has the
same name in ``teaching/js/figures``.
"""

from collections.abc import Callable
from typing import Any

from ...widgets.state import State
from . import (
    algorithm,
    arm,
    catalogue,
    designs,
    ejie,
    family,
    gaussian,
    improvement,
    limits,
    mishaps,
    noisy,
    outputs,
    own_rule,
    paired,
    plane,
    playground,
)

# Each function takes a `PaperProblem`, except that "experiment" takes an `ExperimentResult`.
FIGURES: dict[str, Callable[[Any], State]] = {
    "playground": playground.playground,
    "catalogue": catalogue.catalogue,
    "luck": catalogue.luck,
    "map-elites": catalogue.map_elites,
    "pair": gaussian.pair,
    "kernel": gaussian.kernel,
    "posterior": gaussian.posterior,
    "sequence": gaussian.sequence,
    "likelihood": gaussian.likelihood,
    "problem": catalogue.problem,
    "improvement": improvement.improvement,
    "optimise": improvement.optimise,
    "wrong-elite": improvement.wrong_elite,
    "chances": ejie.chances,
    "cells": ejie.cells,
    "sweep": ejie.sweep,
    "stack": ejie.stack,
    "doubt": ejie.doubt,
    "own-rule": own_rule.own_rule,
    "algorithm": algorithm.algorithm,
    "race": algorithm.race,
    "experiment": algorithm.experiment,
    "plane": plane.plane,
    "climb": plane.climb,
    "arm": arm.arm,
    "poses": arm.poses,
    "rematch": playground.rematch,
    "recut": arm.recut,
    "pending": mishaps.pending,
    "failure": mishaps.failure,
    "noise": noisy.noise,
    "hurdle": noisy.hurdle,
    "warp": outputs.warp,
    "jump": outputs.jump,
    "aerofoil": designs.aerofoil,
    "aerofoils": designs.aerofoils,
    "forests": designs.forests,
    "mixture": designs.mixture,
    "limit": limits.limit,
    "family": family.family,
    "paired": paired.paired,
}
