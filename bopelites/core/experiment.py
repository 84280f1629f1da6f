"""The paper's experiment: three algorithms, on many random problems, from the same start."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from .acquisition import Acquisition, ejie
from .algorithms import bop_elites, independent, sequential
from .arrays import Array, whole
from .problems import N_INITIAL, PaperProblem

ALGORITHMS = {"BOP-Elites": bop_elites, "Sequential": sequential, "Independent": independent}


@dataclass(frozen=True)
class ExperimentResult:
    """What `run_experiment` found, by the name of each algorithm.

    Attributes
    ----------
    total_error : dict of arrays of shape (n_problems, 1 + iterations)
        Column 0 is the error of the initial points.
    x : dict of arrays of shape (n_problems, 5 + iterations)
        The points in the order of their evaluation.
    seed : int
    """

    total_error: dict[str, Array] = field(repr=False)
    x: dict[str, Array] = field(repr=False)
    seed: int


def run_experiment(
    n_problems: int = 100, iterations: int = 40, seed: int = 0, *, acquisition: Acquisition = ejie
) -> ExperimentResult:
    """Run BOP-Elites, Sequential and Independent on each of `n_problems` random problems.

    `acquisition` takes the place of EJIE in BOP-Elites, as in `bop_elites`. The problems depend on
    `seed` alone, so two experiments with one seed can be compared problem by problem.
    """
    n_problems = whole(n_problems, "n_problems", least=1)
    problems = [PaperProblem(index, seed=seed) for index in range(n_problems)]
    runs = [run_algorithms(problem, iterations, acquisition) for problem in problems]
    return ExperimentResult(*tabulate(problems, runs), seed)


def run_algorithms(
    problem: PaperProblem, iterations: int, acquisition: Acquisition = ejie
) -> dict[str, Array]:
    """The points that each algorithm evaluates on one problem."""
    algorithms = ALGORITHMS | {"BOP-Elites": partial(bop_elites, acquisition=acquisition)}
    return {name: algorithm(problem, iterations).x for name, algorithm in algorithms.items()}


def tabulate(
    problems: Sequence[PaperProblem], runs: Sequence[dict[str, Array]]
) -> tuple[dict[str, Array], dict[str, Array]]:
    """The total errors and the points of each algorithm, with a row for each problem."""
    total_error = {}
    points = {}
    for name in runs[0]:
        points[name] = np.array([run[name] for run in runs])
        errors = np.array([problem.total_errors(x) for problem, x in zip(problems, points[name])])
        total_error[name] = errors[:, N_INITIAL:]
    return total_error, points
