"""Inputs that apply only sometimes."""

import io
import itertools
import json

import numpy as np
import pandas as pd
import pytest
from helpers import ALGORITHMS, QUARTERS, drive, run, said

import bopelites as bop

pytestmark = pytest.mark.filterwarnings("error")
KIND = bop.Categorical(["plain", "a", "b"])
SPACE = bop.Space(
    {"kind": KIND, "g": bop.Real(-5, 5, when={"kind": ["a", "b"]}), "x": bop.Real(0, 1)}
)
NESTED = {
    "grit": bop.Ordinal([60, 120], when={"polish": True, "layers": [2, 3]}),
    "polish": bop.Categorical([True, False], when={"kind": "a"}),
    "kind": KIND,
    "layers": bop.Integer(1, 3),
}


def plain_is_best(point):
    value = 2 if point["kind"] == "plain" else 1 - point["g"] ** 2 / 25
    return value, point["x"]


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_an_input_is_none_exactly_where_it_does_not_apply(algorithm, tmp_path):
    opt = drive(algorithm(SPACE, QUARTERS, seed=0), plain_is_best, 20)
    history = opt.history
    assert history["g"].isna().equals(history["kind"] == "plain") and history["g"].isna().any()
    assert not history.duplicated(["kind", "g", "x"]).any()
    opt.ask(2)
    opt.save(tmp_path / "s.json")
    assert json.loads((tmp_path / "s.json").read_text())["version"] == 5
    twin = algorithm.load(tmp_path / "s.json")
    assert drive(twin, plain_is_best, 2).history.equals(drive(opt, plain_is_best, 2).history)


def test_the_choice_without_a_dose_is_found_to_be_best():
    opt = run(plain_is_best, 30, SPACE)
    for table in (opt.elites, opt.illuminate()):
        assert table["kind"].tolist() == ["plain"] * 4 and table["g"].isna().all()


def test_a_point_that_has_nothing_to_vary_is_tried_once():
    space = bop.Space({"kind": KIND, "g": SPACE.inputs["g"]})
    opt = run(lambda point: plain_is_best(point | {"x": 0}), 30, space)
    assert opt.history["kind"].tolist().count("plain") == 1


def test_nested_conditions_list_each_distinct_point_once():
    expected = set()
    for grit, polish, kind, layers in itertools.product(
        [60, 120], [True, False], KIND.choices, [1, 2, 3]
    ):
        polish = polish if kind == "a" else None
        expected.add((grit if polish and layers > 1 else None, polish, kind, layers))
    opt = bop.RandomSearch(bop.Space(NESTED), QUARTERS, seed=0)
    assert {tuple(point.values()) for point in opt.ask(len(expected))} == expected
    with pytest.raises(bop.Exhausted):
        opt.ask()


@pytest.mark.parametrize("step", [None, 0.05])
def test_an_input_that_does_not_apply_counts_as_nothing_in_a_sum(step):
    inputs = {
        "extra": bop.Real(0.1, 0.3, step=step, when={"kind": ["a"]}),
        "base": bop.Real(0, 1, step=step),
        "water": bop.Real(0, 1, step=step),
        "kind": KIND,
    }
    space = bop.Space(inputs, constraints=[bop.Linear([1, 1, 1, 0], low=1, high=1)])
    table = run(lambda x: (x["extra"] or 0, x["base"]), 25, space).history
    np.testing.assert_allclose(table[["extra", "base", "water"]].sum(axis=1), 1)
    assert table["extra"].notna().equals(table["kind"] == "a") and table["kind"].nunique() == 3
    assert table["extra"].dropna().between(0.1, 0.3).all()


def test_a_value_is_ignored_where_it_does_not_apply_and_needed_where_it_does():
    opt = bop.BOPElites(SPACE, QUARTERS)
    assert "'g' applies only when" in said(opt.tell, {"kind": "plain", "g": 3, "x": 0}, 1, 0)
    opt.tell({"kind": "plain", "x": 0}, 1, 0)
    assert opt.history["g"].isna().all() and len(np.unique(opt.record.rows, axis=0)) == 1
    with pytest.raises(ValueError, match=r"x\['g'\] needs a value"):
        opt.tell({"kind": "a", "g": None, "x": 0}, 1, 0)
    with pytest.raises(ValueError, match=r"row 1\['g'\] needs a value"):
        opt.tell(opt.history.assign(kind=["plain", "a"]))


def test_a_sheet_comes_back_through_a_file():
    opt = bop.RandomSearch(bop.Space(NESTED), QUARTERS, seed=0)
    points = opt.ask(12)
    text = opt.sheet().assign(objective=1, feature=0).drop(columns="trial_id").to_csv(index=False)
    opt.tell(pd.read_csv(io.StringIO(text)))
    assert opt.points(opt.history) == points and not len(opt.pending)


def test_a_fixed_input_has_to_apply():
    opt = run(plain_is_best, 12, SPACE)
    assert {point["kind"] for point in opt.ask(4, fixed={"g": 1})} <= {"a", "b"}
    assert [point["g"] for point in opt.ask(2, fixed={"kind": "plain"})] == [None, None]
    assert opt.ask(fixed={"kind": "plain", "g": None})["g"] is None
    for fixed in ({"kind": "plain", "g": 1}, {"g": None}):
        with pytest.raises(ValueError, match="applies when"):
            opt.ask(fixed=fixed)


def test_a_revision_can_add_a_condition_or_an_input_that_has_not_applied_yet():
    opt = run(plain_is_best, 12, SPACE)
    narrower = bop.Space(SPACE.inputs | {"g": bop.Real(-5, 5, when={"kind": "a"})})
    history = opt.revised(space=narrower).history
    assert history["g"].notna().equals(history["kind"] == "a")
    assert history["g"].fillna(history["g (info)"]).equals(opt.history["g"])

    always = opt.revised(space=bop.Space(SPACE.inputs | {"g": bop.Real(-5, 5)}), fill={"g": 4})
    assert always.history["g"].equals(opt.history["g"].fillna(4))

    more = {"kind": bop.Categorical([*KIND.choices, "c"]), "h": bop.Real(0, 1, when={"kind": "c"})}
    later = opt.revised(space=bop.Space(SPACE.inputs | more))
    assert later.history["h"].isna().all() and later.ask(fixed={"kind": "c"})["h"] is not None


@pytest.mark.parametrize(
    ("inputs", "message"),
    [
        (lambda: {"g": bop.Real(0, 1, when={"sort": ["a"]})}, r"names \['sort'\]"),
        (lambda: {"g": bop.Real(0, 1, when={"kind": ["c"]})}, "must be one of"),
        (lambda: {"g": bop.Real(0, 1, when={"x": [0.5]})}, "continuous"),
        (lambda: {"g": bop.Real(0, 1, when={"kind": []})}, "never apply"),
        (lambda: {"g": bop.Real(0, 1, when="a")}, "must be a dict"),
        (lambda: {"g": bop.Categorical([None, 1], when={"kind": "a"})}, "cannot be a choice"),
        (lambda: {"g": bop.Integer(0, 1, when={"g": 1})}, "circle: g → g"),
        (lambda: NESTED | {"kind": bop.Categorical(["a"], when={"grit": 60})}, "circle"),
    ],
)
def test_a_bad_condition_is_refused(inputs, message):
    with pytest.raises(ValueError, match=message):
        bop.Space(SPACE.inputs | inputs())


@pytest.mark.parametrize("g", [bop.Real(-5, 5), bop.Integer(1, 5)])
def test_a_choice_that_a_function_shuts_out_is_named(g):
    with pytest.warns(UserWarning, match="allow kind='plain' at none.*when="):
        bop.Space(
            {"kind": KIND, "g": g}, constraints=[lambda x: x["kind"] != "plain" or x["g"] == 0]
        )


def test_a_choice_that_is_rare_or_that_a_sum_rules_out_draws_no_warning():
    inputs = {"kind": KIND, "g": bop.Real(-5, 5), "size": bop.Ordinal([1, 2, 9])}
    rules = [bop.Linear({"size": 1}, high=5), lambda x: x["kind"] != "plain" or x["g"] > 4.95]
    assert not said(bop.Space, inputs, constraints=rules)
