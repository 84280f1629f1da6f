"""Figures that replay runs of the paper's three algorithms.

The library supplies the points that each algorithm tried. The browser works out the models, the
acquisitions and the errors from those points.
"""

import numpy as np

from ...experiment import ALGORITHMS, ExperimentResult, paper_run
from ...problems import PaperProblem
from ...widgets.state import Numbers, State, between, choice, counter, player, slider, switch
from .parts import DIAL, KNOTS_SHAPE, OUTPUT_RANGE, niches_state, problem_state

INITIAL_TRIALS = 5
DEFAULT_ITERATIONS = 40  # the length of a run in the paper's experiment
MAX_ITERATIONS = 100  # a browser can keep up with a run of this length

RUN_LENGTHS = between(INITIAL_TRIALS, INITIAL_TRIALS + MAX_ITERATIONS)
RUNS_SHAPE = (len(ALGORITHMS), RUN_LENGTHS)


def algorithm(source: PaperProblem) -> State:
    """One algorithm's models of efficiency and speed above its acquisition, step by step."""
    return {
        "algorithm": choice("Watch", *ALGORITHMS),
        "quiz": switch("Guess first"),
        **_runs_state(source),
    }


def race(source: PaperProblem) -> State:
    """The trials and elites of the three algorithms on one problem, above their total errors."""
    return _runs_state(source)


def experiment(source: ExperimentResult) -> State:
    """Each problem as a point, by a rival's error and BOP-Elites', with one problem opened."""
    runs_by_algorithm = [source.x[name] for name in ALGORITHMS]
    runs = np.stack(runs_by_algorithm, axis=1)
    count = len(runs)
    problems = [source.problem(index) for index in range(count)]
    knots = [problem.knots for problem in problems]
    rivals = [name for name in ALGORITHMS if name != "BOP-Elites"]
    return {
        **niches_state(problems[0]),
        "knots": Numbers(knots, *OUTPUT_RANGE, shape=(count, *KNOTS_SHAPE)),
        "runs": Numbers(runs, *DIAL, shape=(count, *RUNS_SHAPE)),
        "rival": choice("Rival", *rivals),
        "problem": counter("Problem", 0, low=0, high=count - 1),
        "step": slider("Iteration", 10, low=0, high=MAX_ITERATIONS),
    }


def _runs_state(source: PaperProblem) -> State:
    """Run each algorithm on the problem, and return the state that replays those runs."""
    runs = []
    for name in ALGORITHMS:
        opt = paper_run(source, DEFAULT_ITERATIONS, name)
        runs.append(opt.history["x0"])
    return {
        **problem_state(source),
        "runs": Numbers(runs, *DIAL, shape=RUNS_SHAPE),
        "step": player("Iteration", 0, low=0, high=MAX_ITERATIONS),
    }
