import inspect
import itertools

import numpy as np
import pytest
from sklearn.gaussian_process import GaussianProcessRegressor
from sklearn.gaussian_process.kernels import RBF

import bopelites as bop
from bopelites import core
from bopelites.core.experiment import ALGORITHMS

GRID = np.array(list(itertools.product(np.linspace(0, 4, 21), repeat=2)))
QUARTERS = core.Niches([2], [2])


def bowl(X):
    return 10 - ((X - [1, 2.6]) ** 2).sum(axis=1), X


def own_problem(function=bowl, x=GRID, initial=GRID[[0, 100, 300, 440]], **options):
    return core.Problem(function, x, initial, QUARTERS, **options)


def test_a_problem_is_the_papers():
    problem = core.PaperProblem(4, seed=2)
    assert problem.x.tolist() == np.linspace(0, 10, 1000).tolist()
    assert problem.niches.boundaries[0].tolist() == [4, 8, 12, 16]
    gp = GaussianProcessRegressor(RBF(1.0), optimizer=None).fit(np.c_[0:11], problem.knots.T)
    np.testing.assert_allclose(problem(problem.x), gp.predict(problem.x[:, None]).T, atol=1e-7)


def test_knots_are_uniform_from_0_to_20_and_the_five_initial_points_differ():
    problems = [core.PaperProblem(index) for index in range(600)]
    knots = np.array([problem.knots for problem in problems])
    np.testing.assert_allclose(np.quantile(knots, [0, 0.5, 1]), [0, 10, 20], atol=0.3)
    assert {len(set(problem.initial)) for problem in problems} == {5}


def test_a_problem_depends_on_its_index_and_its_seed_which_are_both_0_by_default():
    first, *others = [core.PaperProblem(i, seed=s).knots for i, s in [(0, 0), (0, 1), (1, 0)]]
    assert (core.PaperProblem().knots == first).all()
    assert len({knots[0, 0] for knots in [first, *others]}) == 3


@pytest.mark.parametrize("index", range(12))
def test_total_error_agrees_with_brute_force(index):
    problem = core.PaperProblem(index, niches=core.Niches([4, 10, 16, 99]))
    y, feature = problem(problem.x)
    niche = np.digitize(feature, [4, 10, 16, 99])
    assert np.isnan(problem.optima).tolist() == [c not in niche for c in range(5)]

    def brute_force(x):
        found = np.isin(problem.x, x)
        return sum(
            y[niche == c].max(initial=0) - y[found & (niche == c)].max(initial=0) for c in range(5)
        )

    expected = [brute_force(problem.initial[:n]) for n in range(6)]
    np.testing.assert_allclose(problem.total_errors(problem.initial), expected)
    assert problem.total_error(problem.initial) == pytest.approx(expected[-1])
    assert problem.total_error(problem.x) == 0


@pytest.mark.parametrize("name", ALGORITHMS)
@pytest.mark.parametrize("index", range(4))
def test_the_core_and_paper_run_choose_the_same_points(name, index):
    archive = ALGORITHMS[name](core.PaperProblem(index), 13)
    opt = bop.paper_run(bop.PaperProblem(index), 13, name)
    assert archive.x.tolist() == opt.history["x0"].tolist()
    assert archive.x[list(archive.elites().values())].tolist() == opt.elites["x0"].tolist()


def test_they_also_agree_where_no_candidate_promises_a_gain():
    niches = [10, 1e9]  # nothing reaches the last niche, so in its turns all the scores are 0
    archive = core.sequential(core.PaperProblem(1, niches=core.Niches(niches)), 9)
    opt = bop.paper_run(bop.PaperProblem(1, niches=bop.Niches(niches)), 9, "Sequential")
    assert archive.x.tolist() == opt.history["x0"].tolist()


@pytest.mark.parametrize("algorithm", ALGORITHMS.values())
def test_a_problem_of_ones_own_with_two_inputs_and_two_features_is_solved(algorithm):
    problem = own_problem()
    archive = algorithm(problem, 40)
    assert len(np.unique(archive.x, axis=0)) == 44
    best = problem.evaluate(GRID).incumbents(0)
    np.testing.assert_allclose(archive.incumbents(0), best, atol=0.3)


def test_an_acquisition_of_ones_own_gets_the_fitted_models_and_the_untried_candidates():
    calls = []

    def last_candidate(models, x):
        calls.append((len(models.objective.y), len(x), models.incumbents.tolist()))
        np.testing.assert_allclose(models.predict_features(GRID[:1])[0], 0, atol=1e-5)
        return np.arange(len(x)) - 1e6

    problem = own_problem(initial=GRID[:1], f_min=-7)
    archive = core.bop_elites(problem, 2, acquisition=last_candidate)
    assert archive.x.tolist() == GRID[[0, -1, -2]].tolist()
    first, second, _ = archive.objective
    assert calls == [(1, 440, [first, -7, -7, -7]), (2, 439, [first, -7, -7, second])]


def test_an_empty_niche_is_worth_0_unless_a_subclass_says_otherwise():
    class Demanding(core.PaperProblem):
        f_min = 100

    assert own_problem().f_min == core.PaperProblem().f_min == 0
    assert Demanding().total_error([]) == 0 < core.PaperProblem().total_error([])


def test_a_function_gets_floats_even_from_whole_numbers():
    problem = core.Problem(lambda x: (x**-1, x), [1, 2, 4], [2], core.Niches([3]))
    assert sorted(core.bop_elites(problem, 2).objective) == [0.25, 0.5, 1]
    assert core.fit_gp([1, 2], [True, False]).predict([1])[0] == pytest.approx(1)
    assert core.fit_gp([1, 2], [3, 4]).y.dtype == problem.niches.boundaries[0].dtype == float


def test_by_default_the_experiment_is_the_papers():
    parameters = inspect.signature(core.run_experiment).parameters.values()
    assert [each.default for each in parameters] == [100, 40, 0, core.ejie]


def test_scores_that_are_all_zero_lead_far_from_the_tried_points_in_any_units():
    def chosen(unit):
        x = np.column_stack([GRID * unit, np.ones(len(GRID))])
        problem = own_problem(lambda X: bowl(X[:, :2] / unit), x, x[:1])
        archive = core.bop_elites(problem, 3, acquisition=lambda models, x: np.zeros(len(x)))
        return archive.x[:, :2] / unit

    x = chosen(1)
    assert min(np.linalg.norm(a - b) for a, b in itertools.combinations(x, 2)) > 2.5
    np.testing.assert_allclose(chosen([2**-10, 2**10]), x)


def test_every_candidate_can_be_tried_once_even_if_it_is_listed_twice():
    problem = own_problem(x=GRID[[0, 1, 1, 2]], initial=GRID[:1])
    assert sorted(core.bop_elites(problem, 2).x.tolist()) == GRID[:3].tolist()
    with pytest.raises(ValueError, match="iterations must be at most 2"):
        core.bop_elites(problem, 3)


def test_a_function_that_changes_its_argument_spoils_nothing():
    def careless(X):
        results = bowl(X.copy())
        X[:] = 0
        return results

    expected = core.bop_elites(own_problem(), 3).x
    np.testing.assert_array_equal(core.bop_elites(own_problem(careless), 3).x, expected)


def test_an_acquisition_that_changes_its_argument_spoils_nothing():
    def careless(models, x):
        x -= 100
        return list(x[:, 0] + x[:, 1])

    assert core.bop_elites(own_problem(), 1, acquisition=careless).x[-1].sum() == pytest.approx(7.8)


def test_a_function_may_use_its_arrays_again():
    objective, features = np.zeros(1), np.zeros((1, 2))

    def thrifty(X):
        objective[:], features[:] = bowl(X)
        return objective, features

    archive = core.bop_elites(own_problem(thrifty, initial=GRID[:1]), 1)
    np.testing.assert_equal((archive.objective, archive.features), bowl(archive.x))


def test_an_initial_point_that_is_a_candidate_but_for_rounding_is_not_tried_again():
    x = np.linspace(0, 1, 11)
    assert 0.3 not in x
    problem = core.Problem(lambda x: (x, x), x, 0.3, core.Niches([0.5]))
    assert sorted(core.bop_elites(problem, 10).x.round(9)) == x.round(9).tolist()
    with pytest.raises(ValueError, match="at most 10"):
        core.bop_elites(problem, 11)
    assert problem.evaluate([1, 0]).objective.tolist() == [1, 0]


@pytest.mark.parametrize(
    "call",
    [
        lambda: bop.BOPElites(bop.Pool(GRID), QUARTERS),
        lambda: bop.paper_run(bop.PaperProblem(), 0).elites_under(core.Niches([1])),
        lambda: bop.PaperProblem(niches=core.Niches([1])),
        lambda: bop.niche_probability([1], [1], core.Niches([1])),
        lambda: bop.paper_run(core.PaperProblem(), 0),
        lambda: bop.plots.problem(core.PaperProblem()),
        lambda: bop.widgets.live("experiment", core.run_experiment(1, 0)),
    ],
)
def test_the_toolkit_says_what_to_use_in_place_of_the_cores_object(call):
    with pytest.raises(ValueError, match=r"is a core\.\w+, .* use bopelites\.\w+ here"):
        call()


def test_the_core_takes_the_toolkits_problem_and_the_toolkit_plots_the_cores_experiment():
    expected = core.bop_elites(core.PaperProblem(), 2).x
    np.testing.assert_array_equal(core.bop_elites(bop.PaperProblem(), 2).x, expected)
    result = core.run_experiment(2, 2)
    first_curve = bop.plots.total_error(result).lines[0].get_ydata()
    np.testing.assert_allclose(first_curve, result.total_error["BOP-Elites"].mean(axis=0))


def search(function=bowl, acquisition=core.ejie):
    return core.bop_elites(own_problem(function), 1, acquisition=acquisition)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: own_problem(initial=[0, 1]), "initial must hold points like those of x"),
        (lambda: own_problem(initial=GRID[:0]), "initial must hold points like those of x"),
        (lambda: search(lambda X: (X[:, 0] * np.nan, X)), "the objective must be finite"),
        (lambda: own_problem(f_min=-np.inf), "f_min must be finite, got -inf"),
        (lambda: core.Problem(bowl, GRID, GRID[:1], [1, 2]), "niches must be a Niches"),
        (lambda: search(lambda X: X[:2, 0]), "function must return two arrays"),
        (lambda: search(lambda X: (X, X, X)), "function must return two arrays"),
        (lambda: search(lambda X: (X, X)), r"the objective must have shape \(n, 1\)"),
        (lambda: search(lambda X: (X[:, 0], X[:, 0])), r"the features must have shape \(n, 2\)"),
        (lambda: search(lambda X: (X[:1, 0], X)), "results for each of the 4 points"),
        (lambda: search(lambda X: (X[:, 0], X[:1])), "results for each of the 4 points"),
        (
            lambda: search(acquisition=lambda models, x: x),
            r"for each point.*not \(\d+, 2\)",
        ),
        (lambda: search(acquisition=lambda models, x: None), "is `return` missing"),
        (lambda: search(acquisition=lambda models, x: x[:, 0] * np.nan), "gave NaN for"),
        (lambda: core.sequential(own_problem(), -1), "iterations must be at least 0"),
        (lambda: core.independent(own_problem(), 1.5), "iterations must be a whole number"),
        (lambda: core.PaperProblem(True), "index must be a whole number"),
        (lambda: core.PaperProblem()([np.nan]), "x must be finite"),
        (lambda: core.run_experiment(1, 0, seed=-1), "seed must be at least 0"),
        (lambda: core.run_experiment(0), "n_problems must be at least 1"),
    ],
)
def test_bad_input_names_the_cause(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_the_experiment_tabulates_each_algorithms_own_runs():
    result = core.run_experiment(3, 4, seed=7)
    assert list(result.x) == ["BOP-Elites", "Sequential", "Independent"] and result.seed == 7
    problem = core.PaperProblem(2, seed=7)
    for name, algorithm in zip(result.x, [core.bop_elites, core.sequential, core.independent]):
        x = algorithm(problem, 4).x
        assert result.x[name][2].tolist() == x.tolist()
        expected = [problem.total_error(x[:n]) for n in range(5, 10)]
        assert result.total_error[name][2].tolist() == expected


def test_the_experiment_gives_an_acquisition_to_bop_elites_alone():
    usual = core.run_experiment(1, 2)
    own = core.run_experiment(1, 2, acquisition=lambda models, x: x)
    assert own.x["BOP-Elites"][0, 5:].tolist() == core.PaperProblem().x[[-1, -2]].tolist()
    assert all((own.x[name] == usual.x[name]).all() for name in ("Sequential", "Independent"))
