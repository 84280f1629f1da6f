import numpy as np
import pytest

import bopelites as bop


@pytest.fixture(scope="module")
def result():
    return bop.run_experiment(4, 6, seed=7, n_jobs=1, progress=False)


def test_every_algorithm_starts_from_the_same_points(result):
    assert list(result.total_error) == ["BOP-Elites", "Sequential", "Independent"]
    for name, errors in result.total_error.items():
        assert errors.shape == (4, 7)
        np.testing.assert_array_equal(result.x[name][2, :5], result.problem(2).initial)
        assert errors[2, -1] == result.problem(2).total_error(result.x[name][2])


def test_a_single_run_can_be_had_back(result):
    opt = bop.paper_run(result.problem(3), 6, "Sequential")
    assert opt.history["x0"].tolist() == result.x["Sequential"][3].tolist()


def test_the_result_does_not_depend_on_the_workers(result, capsys):
    parallel = bop.run_experiment(4, 6, seed=7, n_jobs=2)
    np.testing.assert_equal(parallel.total_error, result.total_error)
    assert "4/4" in capsys.readouterr().err


@pytest.mark.parametrize("options", [{"n_problems": 0}, {"iterations": 996}, {"seed": None}])
def test_bad_input_names_the_argument(options):
    with pytest.raises(ValueError, match=next(iter(options))):
        bop.run_experiment(**options)


def test_options_override_the_papers_settings():
    problem = bop.PaperProblem(0)
    assert bop.paper_run(problem, 0).seed == 0
    assert bop.paper_run(problem, 0, seed=3).seed == 3


def test_the_core_makes_the_runs_unless_there_is_another_surrogate(result, monkeypatch):
    def run(**options):
        return bop.run_experiment(4, 6, seed=7, n_jobs=1, progress=False, **options).x

    with monkeypatch.context() as patch:
        patch.delattr(bop.experiment, "paper_run")
        np.testing.assert_equal(run(), bop.core.run_experiment(4, 6, seed=7).x)
    monkeypatch.delattr(bop.experiment, "run_algorithms")
    np.testing.assert_equal(run(surrogate=bop.PaperGP()), result.x)
    rough = run(surrogate=bop.GP(length_scale=0.05))
    assert (rough["BOP-Elites"] != result.x["BOP-Elites"]).any()
