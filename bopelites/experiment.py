"""The core's experiment on several processes, and any one of its runs as a full study."""

from typing import Any

from joblib import Parallel, delayed
from tqdm.auto import tqdm

from . import core
from .checks import refuse_core, whole
from .core.experiment import run_algorithms, tabulate
from .core.problems import N_CANDIDATES, N_INITIAL
from .models.gp import PaperGP
from .notation import Array
from .problems import PaperProblem
from .study.optimizer_types import BOPElites, Independent, Sequential
from .study.process import one_thread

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
    refuse_core(problem, "problem", "PaperProblem")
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


class ExperimentResult(core.ExperimentResult):
    """What `run_experiment` found, by the name of each algorithm.

    Attributes
    ----------
    total_error : dict of arrays of shape (n_problems, 1 + iterations)
        Column 0 is the error of the initial points.
    x : dict of arrays of shape (n_problems, 5 + iterations)
        The points in the order of their evaluation.
    seed : int
    """

    def problem(self, index: int) -> PaperProblem:
        """One of the problems. Give it to `paper_run` to get any step's optimiser back.

        That run has the same points, unless rounding settles an exact tie the other way.
        """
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

    The runs are those of the core's loops, unless a `surrogate` is given to replace the paper's GP.
    The problems run side by side on `n_jobs` workers of joblib's current backend (-1 for all), and
    the result does not depend on how many there are.
    """
    n_problems = whole(n_problems, "n_problems", least=1)
    seed = whole(seed, "seed")
    if whole(iterations, "iterations") > MAX_ITERATIONS:
        raise ValueError(
            f"iterations must be at most {MAX_ITERATIONS}, the candidates left, got {iterations}"
        )

    problems = [core.PaperProblem(index, seed=seed) for index in range(n_problems)]
    if surrogate is None:
        jobs = (delayed(_run_core)(problem, iterations) for problem in problems)
    else:
        jobs = (delayed(_run_studies)(i, seed, iterations, surrogate) for i in range(n_problems))
    finishing = Parallel(n_jobs=n_jobs, return_as="generator")(jobs)
    runs = list(tqdm(finishing, total=n_problems, disable=not progress, unit="problem"))
    return ExperimentResult(*tabulate(problems, runs), seed)


def _run_core(problem: core.PaperProblem, iterations: int) -> dict[str, Array]:
    """The points that each algorithm evaluates on one problem, with the paper's model."""
    with one_thread():
        return run_algorithms(problem, iterations)


def _run_studies(index: int, seed: int, iterations: int, surrogate: Any) -> dict[str, Array]:
    """The same with another model, for which the core's loop has no place."""
    problem = PaperProblem(index, seed=seed)
    runs = {name: paper_run(problem, iterations, name, surrogate=surrogate) for name in ALGORITHMS}
    return {name: opt.record.rows[:, 0].copy() for name, opt in runs.items()}
