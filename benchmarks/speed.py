"""The CPU time of a step (ask and tell) at 100 to 150 arm observations, beside pyribs'."""

import copy
import cProfile
import time

import numpy as np
import rivals
from scipy.linalg import blas
from suite import PROBLEMS, grid, spread
from threadpoolctl import threadpool_limits

import bopelites as bop
from bopelites.algorithms.sparse import likely_niches
from bopelites.core import expected_improvement
from bopelites.models.cached_fit import CachedFit
from bopelites.models.growing import GrowingGP

ARM = PROBLEMS["arm"]
PARTS = {
    "posteriors": GrowingGP.predict,
    "niche probabilities": likely_niches,
    "expected improvement": expected_improvement,
    "fitting and updating": CachedFit.fitted,
    "tell": bop.BOPElites.tell,
}


def started(seed):
    return bop.optimize(ARM.fn, ARM.space, grid(10), budget=100, seed=seed, f_min=0, progress=False)


def fifty_steps(opt):
    for _ in range(50):
        x = opt.ask()
        opt.tell(x, *ARM.fn(x))


def seconds(work, *arguments):
    start = time.process_time()
    work(*arguments)
    return time.process_time() - start


def their_steps(points):
    """Two steps of pyribs at its default settings, from the same observations as ours."""
    scheduler = rivals.bop_elites(ARM, 10, 0, initial_solutions=points)
    rivals.run(scheduler, ARM, len(points))
    return [seconds(rivals.run, scheduler, ARM, 1) for _ in range(2)]


def floor(n=125, candidates=688, outputs=3):
    """What exact posteriors cannot avoid: one triangular product, and an exp for each pair."""
    W, k = np.asfortranarray(np.tril(np.ones((n, n)))), np.asfortranarray(-np.ones((n, candidates)))
    product = seconds(lambda: [blas.dtrmm(1.0, W, k, lower=True) is None for _ in range(100)])
    exp = seconds(lambda: [np.exp(k) is None for _ in range(100)])
    return outputs * product / 100, outputs * exp / 100


if __name__ == "__main__":
    threadpool_limits(1)
    runs = [started(seed) for seed in range(5)]
    finished = started(0)
    fifty_steps(finished)
    points = finished.points(finished.history)
    # A shared machine's speed drifts from one minute to the next, so the two take turns.
    ours, theirs = [], []
    for n in (100, 125, 148):
        ours += [seconds(fifty_steps, copy.deepcopy(opt)) / 50 for opt in runs]
        theirs += their_steps(points[:n])
    ours, theirs = np.array(ours), np.array(theirs)
    for name, times in [("bopelites", ours), ("pyribs", theirs)]:
        print(f"{name}: {spread(times * 1e3, 1)} ms")
    print(f"ratio of medians: {np.median(theirs) / np.median(ours):.0f}")
    product, exp = floor()
    print(f"a step is {ours.mean() / product:.1f} times its triangular products,", end=" ")
    print(f"and {ours.mean() / (product + exp):.1f} times those and its exponentials")
    profile = cProfile.Profile()
    for seed in range(5):
        profile.runcall(fifty_steps, started(seed))
    seconds_in = {entry.code: entry.totaltime for entry in profile.getstats()}
    for part, function in PARTS.items():
        print(f"{part}: {seconds_in[function.__code__] / seconds_in[fifty_steps.__code__]:.0%}")
