"""The workshop's checks, on the book's answers and on those answers with one slip each."""

import re

import pytest
from tasks import FROM_SCRATCH as ANSWERS
from tasks import TASKS

from bopelites.workshop import Workshop

NAMES = [name for name, task in TASKS.items() if task.page == "09-from-scratch"]
FLOOR = "np.maximum(1 - (v**2).sum(axis=0), 1e-16)"
WITH_SCIPY = {
    "import math": "from scipy import linalg, optimize, special",
    "np.vectorize(math.erfc)(-z / np.sqrt(2)) / 2": "special.ndtr(z)",
    "np.linalg.cholesky(R)": "linalg.cholesky(R, lower=True)",
    "np.linalg.solve(L, y)": "linalg.solve_triangular(L, y, lower=True)",
    "(30, 7, 7, 7, 7, 7)": "(30,)",
    "grid[best]\n": "optimize.minimize_scalar(lambda s: cost(x, y, s), bounds=around).x\n",
}


def with_scipy():
    answers = ANSWERS
    for ours, theirs in WITH_SCIPY.items():
        assert answers.count(ours) == 1
        answers = answers.replace(ours, theirs)
    return answers


def verdict(name, capsys, right="", wrong="", answers=ANSWERS):
    assert right in answers
    functions = {"__name__": "answers"}
    exec(answers.replace(right, wrong), functions)
    Workshop().check(functions[name])
    return capsys.readouterr().out


@pytest.mark.parametrize("name", NAMES)
def test_the_books_answer_is_right_and_so_is_one_with_scipy(name, capsys):
    assert verdict(name, capsys) == f"{name} is right.\n"
    assert verdict(name, capsys, answers=with_scipy()) == f"{name} is right.\n"


@pytest.mark.parametrize(
    ("name", "right", "wrong", "advice"),
    [
        ("factorise", "cholesky(R, lower=True)", "cholesky(R)", "upper triangular"),
        ("factorise", "(L, y, lower=True)", "(L, y)", "lower=True too"),
        ("fit", "bounds=around).x", "bounds=around)", "result's x"),
        ("fit", "bounds=around", "bounds=(0.001, 2)", "lower cost|flat"),
    ],
)
def test_a_slip_with_scipy_is_named(name, right, wrong, advice, capsys):
    assert re.search(advice, verdict(name, capsys, right, wrong, with_scipy()))


@pytest.mark.parametrize(
    "style",
    [
        ("", ""),
        ("+ JITTER *", "+ 1e-10 *"),
        ("a[:, None] - b", "a.astype(float)[:, None] - b"),
    ],
)
@pytest.mark.parametrize("without", ["1 - (v**2).sum(axis=0)", FLOOR.replace("1e-16", "0")])
def test_a_missing_floor_is_found_however_the_rest_is_written(style, without, capsys):
    assert style[0] in ANSWERS
    answers = ANSWERS.replace(*style)
    assert verdict("posterior", capsys, answers=answers) == "posterior is right.\n"
    assert "floor of 1e-16" in verdict("posterior", capsys, FLOOR, without, answers)


def test_checking_the_floor_leaves_the_readers_jitter_as_it_was():
    functions = {"__name__": "answers"}
    exec(ANSWERS, functions)
    Workshop().check(functions["posterior"])
    assert functions["JITTER"] == 1e-10


@pytest.mark.parametrize("name", ["fit", "constrained_ei", "search"])
def test_another_grid_is_right_too(name, capsys):
    other = verdict(name, capsys, "(30, 7, 7, 7, 7, 7)", "(80, 20)")
    assert other == f"{name} is right.\n"


@pytest.mark.parametrize(
    ("name", "right", "wrong", "advice"),
    [
        ("correlation", "(2 * scale**2)", "scale**2", "2 is missing"),
        ("correlation", "(2 * scale**2)", "(2 * scale)", "should be squared"),
        ("correlation", "(2 * scale**2)", "2 * scale**2", "brackets"),
        ("correlation", "a[:, None] - b", "b[:, None] - a", "transposed"),
        ("correlation", "a[:, None] - b", "a - b", "raises ValueError"),
        ("correlation", "return np.exp(-(diff", "np.exp(-(diff", "returns None"),
        ("correlation", "difference = a", "a += 1\n    difference = a", "changes an array"),
        ("factorise", "cholesky(R)", "cholesky(R).T", "upper triangular"),
        ("factorise", "(L, y)", "(L.T, y)", "transpose"),
        ("factorise", " + JITTER * np.eye(len(x))", "", "Add JITTER"),
        ("factorise", "+ JITTER *", "+ 1e-6 *", "jitter of 1e-06"),
        ("posterior", "JITTER = 1e-10", "JITTER = 1e-4", "JITTER is 0.0001"),
        ("fit", "/ 6, 0.001, 2)", "/ 6, 0, 2)", "from 0.001 to 2"),
        ("fit", "np.sort(x)", "x", "Sort the trials"),
        ("posterior", "np.mean(whitened**2)", "np.mean(y**2)", "from the whitened values"),
        ("factorise", "return L, np", "return np", "2 things"),
        ("cost", "np.mean(whitened**2)", "np.sum(whitened**2)", "not a sum"),
        ("cost", " + np.log(L.diagonal()).sum()", "", "is missing"),
        ("cost", "len(y) / 2", "len(y)", r"should be [\d.]+, but is"),
        ("fit", "(30, 7, 7, 7, 7, 7)", "(30,)", "lower cost|should be"),
        ("fit", "around = shortest", "around = 0.001", "flat"),
        ("fit", "np.argmin", "np.argmax", "lower cost"),
        ("fit", "return grid", "return -grid", "from 0.001 to 2"),
        ("posterior", "np.sqrt(variance * unexplained)", "variance * unexplained", "square root"),
        ("posterior", "variance * unexplained", "unexplained", "best variance"),
        ("posterior", "v.T @ whitened", "v.T @ y", "not by y"),
        ("posterior", "1e-16", "1e-3", "floor"),
        ("posterior", "variance * unexplained", "-unexplained", "NaN"),
        ("make_problem", "return objective, feature", "return feature, objective", "first row"),
        ("niche_of", ', side="right") - 1', ") - 1", "niche above"),
        ("niche_of", ', side="right") - 1', ")", "Count from 0"),
        ("incumbents", "NICHES, F_MIN", "NICHES, -np.inf", "empty niche"),
        ("incumbents", "np.maximum.at(best, ", "np.add.at(best, ", r"index \[0\] should be 9.5"),
        ("total_error", "optima - found", "found - optima", "other way"),
        ("expected_improvement", "(mean - incumbent)", "(incumbent - mean)", "wrong sign"),
        ("expected_improvement", " / np.sqrt(2 * np.pi)", "", "dividing"),
        ("niche_probability", "np.diff(below_edge, axis=1)", "below_edge", "shape"),
        ("constrained_ei", "niche_probability(g_mean, g_std) * ei", "ei", "probability"),
        ("constrained_ei", "fit(x, objective)", "1", "should be"),
        ("constrained_ei", "fit(x, feature)", "fit(x, objective)", "should be"),
        ("search", "gains.sum(axis=1)", "gains.max(axis=1)", "BOP-Elites should try"),
        ("search", "iteration % NICHES", "(iteration + 1) % NICHES", "Sequential should try"),
        ("search", "seen = trials[np.isin(owner, [-1, turn])]", "pass", "Independent should try"),
        ("search", "trials[:, 0])] = -1", "[])] = -1", "twice"),
        ("search", "[[value.argmax()]]", "[value.argmax()]", "flat array"),
        ("search", "(*seen.T)", "(seen[:, 0], *evaluate(seen[:, 0]))", "Keep the results"),
        ("search", "algorithm not in ALGORITHMS", "False", "ValueError"),
        ("search", "trials[trials[:, 1].argsort()]", "trials", "elite of niche"),
    ],
)
def test_a_slip_is_named(name, right, wrong, advice, capsys):
    said = verdict(name, capsys, right, wrong)
    assert said.startswith(f"{name} is not right yet.") and re.search(advice, said)


def test_the_readers_function_is_kept_only_while_it_passes(capsys):
    workshop = Workshop()

    def written(body):
        functions = {}
        exec(f"import numpy as np\ndef niche_of(feature): {body}", functions)
        return functions["niche_of"]

    answer, mine = written("pass"), written("return np.digitize(feature, [4, 8, 12, 16])")
    assert workshop.unless_solved(answer) is answer
    workshop.check(mine)
    assert workshop.unless_solved(answer) is mine and workshop.solved == ["niche_of"]
    workshop.check(written("raise NotImplementedError"))
    assert workshop.unless_solved(answer) is answer and workshop.solved == []
    assert capsys.readouterr().out == "niche_of is right.\nniche_of is not written yet.\n"
    with pytest.raises(ValueError, match="one of the names.*'correlation'"):
        workshop.check(len)
