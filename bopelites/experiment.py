"""The paper's experiment: three algorithms, on many random problems, from the same start."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from joblib import Parallel, delayed
from tqdm.auto import tqdm

from .checks import whole
from .models.fitting import PaperGP
from .notation import Array
from .problems import N_CANDIDATES, N_INITIAL, PaperProblem
from .study.optimizer_types import BOPElites, Independent, Sequential

ALGORITHMS = {"BOP-Elites": BOPElites, "Sequential": Sequential, "Independent": Independent}
# No candidate is evaluated twice, so a run can last only as long as some are left.
MAX_ITERATIONS = N_CANDIDATES - N_INITIAL


def paper_run(
    problem: PaperProblem, iterations: int, algorithm: str = "BOP-Elites", **options: Any
) -> BOPElites:
    """Run an optimiser with the paper's settings on `problem`, and return the optimiser.

    It is told the problem's initial points, and then chooses `iterations` more. `algorithm` is
    "BOP-Elites", "Sequential" or "Independent". `options` override the settings.

    Examples
    --------
    >>> import bopelites as bop
    >>> opt = bop.paper_run(bop.PaperProblem(0), iterations=3)
    >>> len(opt.history)  # the 5 initial points, and 3 more
    8
    """
    if algorithm not in ALGORITHMS:
        raise ValueError(f"algorithm must be one of {list(ALGORITHMS)}, got {algorithm!r}")
    settings: dict[str, Any] = {
        "surrogate": PaperGP(),
        "f_min": problem.f_min,
        "plain": True,
        "n_initial": len(problem.initial),
        "seed": 0,
    }
    settings.update(options)
    optimizer_type = ALGORITHMS[algorithm]
    opt = optimizer_type(problem.space, problem.niches, **settings)
    opt.tell(problem.initial, *problem(problem.initial))
    for _ in range(whole(iterations, "iterations")):
        x = opt.ask()
        opt.tell(x, *problem(x))
    return opt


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

    def problem(self, index: int) -> PaperProblem:
        """One of the problems. Give it to `paper_run` to get any step's optimiser back."""
        n_problems = len(self.x["BOP-Elites"])
        if whole(index, "index") >= n_problems:
            raise ValueError(f"index must be below {n_problems}, got {index}")
        return PaperProblem(index, seed=self.seed)


def run_experiment(
    n_problems: int = 100,
    iterations: int = 40,
    seed: int = 0,
    *,
    surrogate: Any = None,
    n_jobs: int = -1,
    progress: bool = True,
) -> ExperimentResult:
    """Run BOP-Elites, Sequential and Independent on each of `n_problems` random problems.

    `surrogate` replaces `PaperGP`. The problems run side by side on `n_jobs` workers of joblib's
    current backend (-1 for all), and the result does not depend on how many there are.
    """
    n_problems = whole(n_problems, "n_problems", least=1)
    seed = whole(seed, "seed")
    if whole(iterations, "iterations") > MAX_ITERATIONS:
        raise ValueError(
            f"iterations must be at most {MAX_ITERATIONS}, the candidates left, got {iterations}"
        )
    if surrogate is None:
        surrogate = PaperGP()

    job = delayed(_run_algorithms)
    jobs = (job(index, seed, iterations, surrogate) for index in range(n_problems))
    finishing = Parallel(n_jobs=n_jobs, return_as="generator")(jobs)
    progress_bar = tqdm(finishing, total=n_problems, disable=not progress, unit="problem")
    runs_by_problem = list(progress_bar)

    total_error = {}
    x = {}
    for name in ALGORITHMS:
        runs = [by_name[name] for by_name in runs_by_problem]
        total_error[name] = np.array([run.total_error for run in runs])
        x[name] = np.array([run.x for run in runs])
    return ExperimentResult(total_error, x, seed)


class _Run(NamedTuple):
    """What one algorithm did on one problem: a row of each array of `ExperimentResult`."""

    total_error: Array
    x: Array


def _run_algorithms(index: int, seed: int, iterations: int, surrogate: Any) -> dict[str, _Run]:
    """Run every algorithm on one problem."""
    problem = PaperProblem(index, seed=seed)
    n_initial = len(problem.initial)
    runs = {}
    for name in ALGORITHMS:
        opt = paper_run(problem, iterations, name, surrogate=surrogate)
        x = opt.record.rows[:, 0].copy()
        total_error = problem.total_errors(x)[n_initial:]
        runs[name] = _Run(total_error, x)
    return runs
