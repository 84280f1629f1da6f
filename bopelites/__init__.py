"""BOP-Elites: the best solution in every niche, from few expensive evaluations.

`bopelites.core` is the paper's method, complete in itself. The rest is a toolkit for real use that
is built on it. Each name here is loaded on first use, so the core can be imported without the rest.
"""

import importlib
from typing import TYPE_CHECKING

__version__ = "0.4.0"
__all__ = [
    "GP", "AutoGP", "BOPElites", "Box", "Categorical", "Exhausted", "Independent", "Integer",
    "Linear", "MapElites", "Niches", "Ordinal", "PaperGP", "PaperProblem", "Pool", "RandomSearch",
    "Real", "Sequential", "Space", "diagnostics", "ejie", "expected_improvement",
    "niche_expected_improvement", "niche_probability", "optimize", "paper_run", "problems",
    "read_table", "run_experiment",
]  # fmt: skip

# Editors and type checkers read these imports. Python reads the same list from `_NAMES`.
if TYPE_CHECKING:
    from . import core as core
    from . import diagnostics, problems
    from . import experiment as experiment
    from . import plots as plots
    from . import widgets as widgets
    from . import workshop as workshop
    from .algorithms.formulas import (
        ejie,
        expected_improvement,
        niche_expected_improvement,
        niche_probability,
    )
    from .experiment import paper_run, run_experiment
    from .models.auto import AutoGP
    from .models.gp import GP, PaperGP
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
else:
    _MODULES = ("core", "diagnostics", "experiment", "plots", "problems", "widgets", "workshop")
    _NAMES = {
        ".algorithms.formulas": [
            "ejie", "expected_improvement", "niche_expected_improvement", "niche_probability",
        ],
        ".experiment": ["paper_run", "run_experiment"],
        ".models.auto": ["AutoGP"],
        ".models.gp": ["GP", "PaperGP"],
        ".problems": ["PaperProblem"],
        ".running.optimize": ["optimize"],
        ".sheets.reading": ["read_table"],
        ".spaces.constraints": ["Linear"],
        ".spaces.inputs": ["Categorical", "Integer", "Ordinal", "Real"],
        ".spaces.niches": ["Niches"],
        ".spaces.pool": ["Pool"],
        ".spaces.regions": ["Exhausted"],
        ".spaces.space": ["Box", "Space"],
        ".study.optimizer_types": [
            "BOPElites", "Independent", "MapElites", "RandomSearch", "Sequential",
        ],
    }  # fmt: skip

    def __getattr__(name: str) -> object:
        if name in _MODULES:
            return importlib.import_module(f".{name}", __name__)
        for module, names in _NAMES.items():
            if name in names:
                value = getattr(importlib.import_module(module, __name__), name)
                globals()[name] = value  # so that later uses find it at once
                return value
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__, *_MODULES})
