"""Niche quality on the real problems, beside SPHEN, MAP-Elites and random search.

``TABLES=folder python benchmarks/real.py [SEEDS] [GROUP ...]``. The group "known" gives the
searches the features, and compares with SAIL. Without the folder, its five tables are left out.
"""

import os
import sys
from functools import partial

import numpy as np
from real_problems import GROUPS, TABLES, load
from sail import sail
from suite import over_seeds, paired

import bopelites as bop

# With so few evaluations, MAP-Elites' defaults barely beat random search. So it has a second
# setting, the best of eight on the development problems, with seeds from 100.
METHODS = {
    "bopelites": [bop.BOPElites],
    "SPHEN": [sail],
    "MAP-Elites": [bop.MapElites, partial(bop.MapElites, sigma=0.2, n_initial=30)],
    "random": [bop.RandomSearch],
}
KNOWN = "arylation dye_lasers nas_macro storm video_encoder cliff regime"  # quick to look up


def quality(seed, name, method, known=False):
    problem = load(name)
    features = enumerate(problem.niches.names if known else [])
    given = {key: partial(lambda j, x: problem.fn(x)[1][j], j) for j, key in features}
    opt = method(problem.space, problem.niches, seed=seed, known_features=given or None)
    for _ in range(problem.budget):
        x = opt.ask()
        opt.tell(x, *problem.fn(x))
    return problem.quality(opt.record.outputs[:, 0], opt.record.outputs[:, 1:])


def at_its_best(seeds, name, settings, known=False):
    """A method's score on each seed, with the setting that does best on this problem."""
    runs = [over_seeds(seeds, quality, name, setting, known) for setting in settings]
    return max(runs, key=np.mean)


def available(names):
    files = {name for name, (source, *_) in TABLES.items() if source == "file"}
    return [name for name in names.split() if "TABLES" in os.environ or name not in files]


def table(seeds, names, methods, known=False):
    """The last column is the advantage over the second method, on the same seeds."""
    print("| problem |", " | ".join(methods), "| advantage |")
    scores = []

    def line(name, runs):
        means = " | ".join(f"{run.mean():.1f}" for run in runs)
        print(f"| {name} | {means} | {paired(runs[0], runs[1], 1)} |", flush=True)

    for name in available(names):
        scores.append([at_its_best(seeds, name, m, known) for m in methods.values()])
        line(name, scores[-1])
    line("mean", np.mean(scores, axis=0))


if __name__ == "__main__":
    seeds = int(sys.argv[1]) if len(sys.argv) > 1 else 10
    for group in sys.argv[2:] or [*GROUPS, "known"]:
        if group == "known":
            table(seeds, KNOWN, {"bopelites": [bop.BOPElites], "SAIL": [sail]}, known=True)
        else:
            table(seeds, GROUPS[group], METHODS)
