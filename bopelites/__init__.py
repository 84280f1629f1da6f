"""BOP-Elites: the best solution in every niche, from few expensive evaluations.

Figures are in `bopelites.plots` and `bopelites.widgets`, which are loaded on first use.
"""

import importlib
from types import ModuleType

from . import diagnostics, problems
from .algorithms.acquisition import (
    ejie,
    expected_improvement,
    niche_expected_improvement,
    niche_probability,
)
from .experiment import paper_run, run_experiment
from .models.auto import AutoGP
from .models.fitting import PaperGP
from .models.gp import GP
from .problems import PaperProblem
from .running.optimize import optimize
from .sheets.reading import read_table
from .spaces.constraints import Linear
from .spaces.inputs import Categorical, Integer, Ordinal, Real
from .spaces.niches import Niches
from .spaces.pool import Pool
from .spaces.regions import Exhausted
from .spaces.space import Box, Space
from .study.optimizer_types import BOPElites, Independent, MapElites, RandomSearch, Sequential

__version__ = "0.3.0"
__all__ = [
    "GP", "AutoGP", "BOPElites", "Box", "Categorical", "Exhausted", "Independent", "Integer",
    "Linear", "MapElites", "Niches", "Ordinal", "PaperGP", "PaperProblem", "Pool", "RandomSearch",
    "Real", "Sequential", "Space", "diagnostics", "ejie", "expected_improvement",
    "niche_expected_improvement", "niche_probability", "optimize", "paper_run", "problems",
    "read_table", "run_experiment",
]  # fmt: skip


def __getattr__(name: str) -> ModuleType:
    if name in ("plots", "widgets", "workshop"):
        return importlib.import_module(f"{__name__}.{name}")
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
