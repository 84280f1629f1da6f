"""What bopelites is measured against: pyribs' three algorithms, and two ways to sample."""

import warnings

import numpy as np
from ribs import emitters, schedulers
from ribs.archives import GridArchive
from scipy.stats import qmc
from sklearn.exceptions import ConvergenceWarning
from suite import UNIT, grid

warnings.simplefilter("ignore", ConvergenceWarning)
warnings.filterwarnings("ignore", "The balance properties of Sobol")


def _archive(problem, side, seed, **options):
    dim = len(problem.bounds)
    return GridArchive(solution_dim=dim, dims=[side] * 2, ranges=UNIT * 2, seed=seed, **options)


def _bounds(problem):
    return dict(zip(("lower_bounds", "upper_bounds"), np.transpose(problem.bounds)))


def bop_elites(problem, side, seed, **options):
    """pyribs' BOP-Elites. `options` must say how it starts, as its emitter has no default."""
    archive = _archive(problem, side, seed)
    # The emitter keeps its incumbents in an array of min_obj's type. With its default, the
    # integer 0, every incumbent would lose its decimals.
    emitter = emitters.BayesianOptimizationEmitter(
        archive, **_bounds(problem), min_obj=0.0, seed=seed, **options
    )
    return schedulers.BayesianOptimizationScheduler(archive, [emitter])


def map_elites(problem, side, seed, sigma, n_initial):
    """MAP-Elites, for a problem on the unit cube."""
    archive = _archive(problem, side, seed)
    start = np.random.default_rng(seed).random((n_initial, len(problem.bounds)))
    emitter = emitters.GaussianEmitter(
        archive, sigma=sigma, initial_solutions=start, batch_size=10, seed=seed
    )
    return schedulers.Scheduler(archive, [emitter])


def cma_mae(problem, side, seed, sigma, n_emitters):
    """CMA-MAE, for a problem on the unit cube. A lone emitter starts at the centre."""
    archive = _archive(problem, side, seed, learning_rate=0.1, threshold_min=0.0)
    rng = np.random.default_rng(seed)
    starts = rng.random((n_emitters, len(problem.bounds)))
    if n_emitters == 1:
        starts[:] = 0.5
    team = [
        emitters.EvolutionStrategyEmitter(
            archive, x0=start, sigma0=sigma, ranker="imp", selection_rule="mu",
            restart_rule="basic", batch_size=10, seed=int(rng.integers(2**32)),
        )
        for start in starts
    ]  # fmt: skip
    return schedulers.Scheduler(archive, team, _archive(problem, side, seed))


def clipped(x, low, high):
    """Points moved onto the bounds, which helps where the optima lie there."""
    return np.clip(x, low, high)


def reflected(x, low, high):
    """Points mirrored at the bounds, so that large steps do not pile up on them."""
    width = high - low
    return high - np.abs(np.mod(x - low, 2 * width) - width)


def run(scheduler, problem, budget, into_bounds=clipped):
    """Drive a scheduler, and return the first `budget` points that it evaluated.

    The bounds are kept here, since the resampling of pyribs' CMA-ES can stall in a corner.
    """
    points = []
    while len(points) < budget:
        x = into_bounds(scheduler.ask(), *np.transpose(problem.bounds))
        scheduler.tell(*problem.fn(x))
        points.extend(x)
    return np.array(points[:budget])


def uniform(problem, budget, seed):
    shape = (budget, len(problem.bounds))
    return np.random.default_rng(seed).uniform(*np.transpose(problem.bounds), shape)


def sobol(problem, budget, seed):
    units = qmc.Sobol(len(problem.bounds), rng=seed).random_base2(budget.bit_length())[:budget]
    return qmc.scale(units, *np.transpose(problem.bounds))


def score(problem, side, points):
    """The QD score of some points, by the same rule for every method."""
    objective, features = problem.fn(points)
    best = np.zeros(side * side)
    np.maximum.at(best, grid(side).index(features), objective)
    return best.sum()
