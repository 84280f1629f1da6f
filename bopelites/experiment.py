"""The paper's experiment: three algorithms, on many random problems, from the same start."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from joblib import Parallel, delayed
from tqdm.auto import tqdm

from .checks import whole
from .maths.fitting import PaperGP
from .notation import Array
from .problems import PaperProblem
from .study.optimizer_types import BOPElites, Independent, Sequential

ALGORITHMS = {"BOP-Elites": BOPElites, "Sequential": Sequential, "Independent": Independent}


def paper_run(
    problem: PaperProblem, iterations: int, algorithm: str = "BOP-Elites", **options: Any
) -> BOPElites:
    """An optimiser with the paper's settings, `iterations` after the problem's initial points.

    `algorithm` is "BOP-Elites", "Sequential" or "Independent". `options` override the settings.
    """
    if algorithm not in ALGORITHMS:
        raise ValueError(f"algorithm must be one of {list(ALGORITHMS)}, got {algorithm!r}")
    paper: dict[str, Any] = {"surrogate": PaperGP(), "f_min": problem.f_min, "plain": True}
    paper |= {"n_initial": len(problem.initial), "seed": 0}
    opt = ALGORITHMS[algorithm](problem.space, problem.niches, **paper | options)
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
        if whole(index, "index") >= (count := len(self.x["BOP-Elites"])):
            raise ValueError(f"index must be below {count}, got {index}")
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
    count, seed = whole(n_problems, "n_problems", 1), whole(seed, "seed")
    if whole(iterations, "iterations") > 995:
        raise ValueError(f"iterations must be at most 995, the candidates left, got {iterations}")
    model = PaperGP() if surrogate is None else surrogate
    jobs = (delayed(_solve)(index, seed, iterations, model) for index in range(count))
    runs = Parallel(n_jobs=n_jobs, return_as="generator")(jobs)
    done = list(tqdm(runs, total=count, disable=not progress, unit="problem"))
    errors, x = ({a: np.array([run[a][i] for run in done]) for a in ALGORITHMS} for i in (0, 1))
    return ExperimentResult(errors, x, seed)


def _solve(index: int, seed: int, iterations: int, model: Any) -> dict[str, tuple[Array, Array]]:
    problem, found = PaperProblem(index, seed=seed), {}
    for name in ALGORITHMS:
        x = paper_run(problem, iterations, name, surrogate=model).record.rows[:, 0].copy()
        found[name] = problem.total_errors(x)[len(problem.initial) :], x
    return found
