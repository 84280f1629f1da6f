"""QD scores as a share of the best known: bopelites, pyribs' MAP-Elites and CMA-MAE, sampling."""

import sys
from itertools import product

import numpy as np
import rivals
from suite import PROBLEMS, best_known, over_seeds, share, spread

CASES = [("arm", 10, 250), ("arm", 10, 500), ("arm", 25, 1250), ("Mishra", 10, 150)]
CASES += [(name, 10, 250) for name in PROBLEMS if name not in ("arm", "Mishra")]
SIGMAS = (0.05, 0.1, 0.2, 0.4, 0.8)
BOUND_RULES = (rivals.clipped, rivals.reflected)
# Each rival is shown at the best of its settings: a way to keep the bounds, a step size, and the
# number of initial points or of emitters.
SETTINGS = {
    rivals.map_elites: list(product(BOUND_RULES, SIGMAS, (40, 100))),
    rivals.cma_mae: list(product(BOUND_RULES, SIGMAS, (1, 5))),
}


def searched(seed, method, name, side, budget, into_bounds, *arguments):
    problem = PROBLEMS[name].on_unit_cube()
    points = rivals.run(method(problem, side, seed, *arguments), problem, budget, into_bounds)
    return rivals.score(problem, side, points)


def sampled(seed, method, name, side, budget):
    problem = PROBLEMS[name]
    return rivals.score(problem, side, method(problem, budget, seed))


def rivals_medians(seeds, *case):
    """The median QD score of MAP-Elites, CMA-MAE, Sobol sampling and uniform sampling."""
    medians = []
    for method, settings in SETTINGS.items():
        tries = [over_seeds(seeds, searched, method, *case, *setting) for setting in settings]
        medians.append(np.median(tries, axis=1).max())
    for method in (rivals.sobol, rivals.uniform):
        medians.append(np.median(over_seeds(seeds, sampled, method, *case)))
    return medians


if __name__ == "__main__":
    seeds = int(sys.argv[1]) if len(sys.argv) > 1 else 10
    print("| problem | grid | evaluations | bopelites | MAP-Elites | CMA-MAE | Sobol | random |")
    for name, side, budget in CASES:
        best = best_known(name, side)
        our_seeds = seeds if budget < 1000 else max(seeds * 4 // 10, 1)
        cells = [spread(over_seeds(our_seeds, share, name, best, side, budget))]
        cells += [f"{100 * each / best:.0f}" for each in rivals_medians(seeds, name, side, budget)]
        print(f"| {name} | {side}×{side} | {budget} | {' | '.join(cells)} |", flush=True)
