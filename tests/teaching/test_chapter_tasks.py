"""The task of each chapter but the ninth: its answer passes, and a slip in it is named."""

import numpy as np
import pytest
from scipy import stats
from sklearn.gaussian_process.kernels import RBF
from tasks import SLIPS, TASKS

from bopelites import core
from bopelites.teaching.workshop.session import CHECKS
from bopelites.workshop import Workshop


def defined(name, source):
    functions = {"np": np, "core": core}
    exec(source, functions)
    return functions[name]


def verdict(function, capsys):
    Workshop().check(function)
    return capsys.readouterr().out


def test_every_check_has_its_task_and_at_least_eight_other_chapters_have_one():
    assert TASKS.keys() == CHECKS.keys()
    others = {name: task.page for name, task in TASKS.items() if task.page != "09-from-scratch"}
    assert others.keys() == SLIPS.keys() and len(set(others.values())) >= 8


@pytest.mark.parametrize("name", SLIPS)
def test_the_books_answer_is_right(name, capsys):
    assert verdict(defined(name, TASKS[name].answer), capsys) == f"{name} is right.\n"


@pytest.mark.parametrize(
    ("name", "right", "wrong", "advice"),
    [(name, *slip) for name, slips in SLIPS.items() for slip in slips],
)
def test_a_slip_is_named(name, right, wrong, advice, capsys):
    assert right in TASKS[name].answer
    said = verdict(defined(name, TASKS[name].answer.replace(right, wrong)), capsys)
    assert said.startswith(f"{name} is not right yet.") and advice in said


def condition(observed, means, stds, rho):
    covariance = np.outer(stds, stds) * [[1, rho], [rho, 1]]
    second = np.linspace(-40, 60, 20_001)
    pairs = np.column_stack([np.full_like(second, observed), second])
    weights = stats.multivariate_normal(means, covariance).pdf(pairs)
    mean = np.average(second, weights=weights)
    return mean, np.average((second - mean) ** 2, weights=weights) ** 0.5


def log_evidence(K, y):
    return stats.multivariate_normal(cov=K).logpdf(y)


def probability_of_improvement(mean, std, incumbent):
    return stats.norm(mean, std).sf(incumbent)


def paired_standard_error(a, b):
    return np.mean(a - b) / stats.ttest_rel(a, b).statistic


def ard_rbf(A, B, scales):
    return RBF(scales)(A, B)


def log_jacobian(y, centre, width):
    step = 1e-5
    above, below = (width * np.arcsinh((y + d - centre) / width) for d in (step, -step))
    return np.log((above - below) / (2 * step)).sum()


def probability_of_feasibility(mean, std, low, high):
    return (stats.norm(mean, std).sf(low) - stats.norm(mean, std).sf(high)).prod(axis=1)


@pytest.mark.parametrize(
    "function",
    [
        condition,
        log_evidence,
        probability_of_improvement,
        paired_standard_error,
        ard_rbf,
        log_jacobian,
        probability_of_feasibility,
    ],
)
def test_an_answer_by_another_method_is_right_too(function, capsys):
    assert verdict(function, capsys) == f"{function.__name__} is right.\n"
