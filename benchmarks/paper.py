"""The paper's experiment on several seeds, and the core's CPU time beside the optimisers'."""

import sys
import time

from suite import spread

import bopelites as bop


def cpu_seconds(seed, **options):
    start = time.process_time()
    bop.run_experiment(10, seed=seed, n_jobs=1, progress=False, **options)
    return time.process_time() - start


if __name__ == "__main__":
    for seed in range(int(sys.argv[1]) if len(sys.argv) > 1 else 5):
        start = time.perf_counter()
        errors = bop.run_experiment(seed=seed, progress=False).total_error
        ours = errors["BOP-Elites"]
        print(
            f"seed {seed}: {1 - ours[:, 13].mean() / ours[:, 0].mean():.1%} removed by 13,",
            f"{(ours[:, 18] == 0).sum()} solved by 18, mean error at 13",
            " < ".join(f"{e[:, 13].mean():.2f}" for e in errors.values()),
            f"({time.perf_counter() - start:.0f} s)",
            flush=True,
        )
    # With a surrogate, even the paper's own, the runs are made by the optimisers. The two take
    # turns, because a shared machine's speed drifts.
    ratios = [cpu_seconds(seed) / cpu_seconds(seed, surrogate=bop.PaperGP()) for seed in range(10)]
    print(f"the core's loops take {spread(ratios)} of the optimisers' CPU time")
