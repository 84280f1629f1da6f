import numpy as np
import pytest
from helpers import QUARTERS, SQUARE, bowl, bowl_error, drive, run

import bopelites as bop


@pytest.mark.parametrize("name", ["Sequential", "Independent"])
def test_a_step_maximises_one_niches_ei_on_the_right_data(name):
    problem = bop.PaperProblem(1)
    opt = bop.paper_run(problem, 7, name)  # next is niche 2, whose one sample so far is row 7
    x = opt.history["x0"].to_numpy()[[0, 1, 2, 3, 4, 7] if name == "Independent" else ...]
    objective, feature = problem(x)
    f, g = (bop.PaperGP().fit(x, y).predict(problem.x, True) for y in (objective, feature))
    incumbent = objective[problem.niches.index(feature) == 2].max(initial=0)
    value = bop.niche_probability(*g, problem.niches)[:, 2] * bop.expected_improvement(
        *f, incumbent
    )
    np.testing.assert_allclose(opt.acquisition(problem.x), value, atol=1e-9)


def test_turns_go_round_within_a_batch():
    opt = run(bowl, 10, algorithm=bop.Sequential)
    assert QUARTERS.index(opt.ask(4)[:, 0]).tolist() == [0, 1, 2, 3]


def test_map_elites_mutates_elites_by_sigma():
    opt = bop.MapElites(bop.Box([(0, 10), (0, 1000)]), QUARTERS, seed=0, n_initial=1, sigma=0.02)
    opt.tell([5, 500], 1, 0.5)
    np.testing.assert_allclose((opt.ask(400) - [5, 500]).std(axis=0), [0.2, 20], rtol=0.12)


def test_map_elites_beats_random_search_in_the_long_run():
    errors = [
        np.mean([bowl_error(run(bowl, 400, algorithm=algorithm, seed=s)) for s in range(4)])
        for algorithm in (bop.MapElites, bop.RandomSearch)
    ]
    assert errors[0] < errors[1]


def test_sigma_must_be_positive():
    with pytest.raises(ValueError, match="sigma"):
        bop.MapElites(SQUARE, QUARTERS, sigma=0)


def test_a_turn_with_nothing_to_gain_still_counts_as_that_niches():
    def nothing(mean, std, probability, incumbent):
        return 0 * mean

    opt = bop.Sequential(SQUARE, QUARTERS, seed=0, n_initial=2, acquisition=nothing)
    assert drive(opt, bowl, 6).record.target_niches[2:].tolist() == [0, 1, 2, 3]
