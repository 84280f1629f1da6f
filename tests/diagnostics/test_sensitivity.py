import numpy as np
import pandas as pd
import pytest
from helpers import QUARTERS, SQUARE, run

import bopelites as bop
from bopelites.diagnostics import importance


def effects(fn, space, count=60, niches=QUARTERS, **options):
    return importance(run(fn, count, space, niches, n_initial=count, **options))


def test_ishigamis_known_values_and_an_idle_input():
    def ishigami(x):
        return np.sin(x[0]) + 7 * np.sin(x[1]) ** 2 + 0.1 * x[2] ** 4 * np.sin(x[0]), x[1]

    table = effects(ishigami, bop.Box([(-np.pi, np.pi)] * 4), 256)
    assert table["objective"].tolist() == pytest.approx([0.558, 0.442, 0.244, 0], abs=0.03)
    assert table["feature"].tolist() == pytest.approx([0, 1, 0, 0], abs=0.03)


def test_a_category_is_one_input_and_the_answer_is_brute_forces():
    def fn(x):
        return {"a": 0, "b": 3, "c": 1}[x["kind"]] * (1 + x["depth"] / 4) + x["depth"], 0.5

    inputs = {"kind": bop.Categorical(list("abc")), "depth": bop.Integer(1, 4)}
    space = bop.Space(inputs | {"idle": bop.Real(1e-3, 1, log=True)})
    grid = np.array([[fn({"kind": k, "depth": d})[0] for d in range(1, 5)] for k in "abc"])
    wanted = [grid.var(axis=0).mean() / grid.var(), grid.var(axis=1).mean() / grid.var(), 0]
    table = effects(fn, space, minimize=True)
    assert table.index.tolist() == ["kind", "depth", "idle"]
    assert table["objective"].tolist() == pytest.approx(wanted, abs=0.03)
    assert table["feature"].tolist() == [0, 0, 0]


def test_it_is_in_the_units_of_the_results_and_not_on_the_warped_scale():
    grid = np.exp(np.add.outer(4 * np.linspace(0, 1, 500), 2 * np.linspace(0, 1, 500)))
    wanted = [grid.var(axis=axis).mean() / grid.var() for axis in (0, 1)]
    table = effects(lambda x: (np.exp(4 * x[0] + 2 * x[1]), 0), SQUARE)
    assert table["objective"].tolist() == pytest.approx(wanted, abs=0.04)


@pytest.mark.parametrize("rule", [bop.Linear([1, 1], high=1), lambda x: x[0] + x[1] <= 1])
def test_a_known_feature_is_only_called_where_the_constraints_allow(rule):
    def known(x):
        assert x[0] + x[1] <= 1 + 1e-9
        return x[1]

    space = bop.Box([(0, 1)] * 2, constraints=[rule])
    table = effects(lambda x: x[0], space, 20, known_features={"feature": known})
    np.testing.assert_allclose(table, np.eye(2), atol=0.04)


def test_an_input_that_is_confined_to_a_sliver_matters_little():
    space = bop.Box([(0, 1)] * 2, constraints=[bop.Linear([1, 0], high=0.04)])
    table = effects(lambda x: (12.5 * x[0] + x[1], 0), space, 30)
    assert table["objective"].tolist() == pytest.approx([0.2, 0.8], abs=0.04)


@pytest.mark.parametrize("low", [1, 0.97, 0.5])
def test_the_ingredients_of_a_mixture_are_told_apart(low):
    space = bop.Box([(0, 1)] * 4, constraints=[bop.Linear([1, 1, 1, 0], low=low, high=1)])
    table = effects(lambda x: (np.sin(5 * x[0]), x[3]), space)
    np.testing.assert_allclose(table.T, [[1, 0, 0, 0], [0, 0, 0, 1]], atol=0.05)


def test_a_pools_known_feature_is_only_looked_up_in_the_pool():
    rng = np.random.default_rng(0)
    pool = pd.DataFrame(rng.random((300, 3)), columns=["a", "b", "idle"])
    lookup = dict(zip(pool.itertuples(index=False, name=None), pool["b"]))

    def known(x):
        return lookup[x["a"], x["b"], x["idle"]]

    space = bop.Pool(pool.assign(name=[f"n{i}" for i in range(300)]), id="name")
    table = effects(lambda x: x["a"] ** 2, space, 30, known_features={"feature": known})
    assert table.index.tolist() == ["a", "b", "idle"]
    np.testing.assert_allclose(table.T, [[1, 0, 0], [0, 1, 0]], atol=0.03)


def test_the_order_of_classes_means_nothing():
    def fn(x):
        return 0, {"kind": "a" if x[0] < 0.5 else "b" if x[1] < 0.5 else "c"}

    # The indicators' variances add up to 5/8. Given x1 it is 1/2, and given x0, 1/4 on average.
    for order in ("abc", "bac"):
        table = effects(fn, SQUARE, 100, bop.Niches({"kind": list(order)}))
        assert table["kind"].tolist() == pytest.approx([0.8, 0.4], abs=0.06)
