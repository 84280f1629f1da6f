import warnings

import numpy as np
import pandas as pd
import pytest
from helpers import DEPTHS, MIXED, QUARTERS, drive, tuning
from hypothesis import given
from hypothesis import strategies as st

import bopelites as bop


@given(st.lists(st.floats(0, 1), min_size=3, max_size=3))
def test_any_place_in_the_unit_cube_is_a_point_of_plain_values(units):
    rows = MIXED.cube.rows(np.array([units]))
    point = MIXED.points(rows)[0]
    assert type(point["rate"]) is float and 1e-4 <= point["rate"] <= 1
    assert type(point["depth"]) is int and 1 <= point["depth"] <= 12
    assert point["loss"] in ("l1", "l2", None)
    np.testing.assert_array_equal(MIXED.rows(dict(reversed(point.items()))), rows)


def test_sampling_is_even_over_decades_whole_numbers_and_choices():
    rows = MIXED.cube.rows(np.random.default_rng(0).random((24_000, 3)))
    for column, kinds in zip([np.floor(np.log10(rows[:, 0])), *rows.T[1:]], [4, 12, 3]):
        np.testing.assert_allclose(np.unique(column, return_counts=True)[1], 24_000 / kinds, 0.08)


def test_a_mixed_search_finds_the_best_of_each_size():
    elites = drive(bop.BOPElites(MIXED, DEPTHS, seed=0), tuning, 45).elites
    assert elites["depth"].tolist() == [3, 7, 12]
    assert elites["loss"].tolist() == ["l2"] * 3
    np.testing.assert_allclose(np.log10(elites["rate"]), -2, atol=0.25)


def test_a_pool_from_a_table_gives_dicts_and_counts_equal_rows_once():
    table = pd.DataFrame({"n": [1, 2, 1], "w": [0.5, 1.5, 0.5], "kind": list("aba"), "on": True})
    assert bop.Pool(table).candidates == table[:2].to_dict("records")
    assert [type(value) for value in bop.Pool(table).candidates[0].values()] == [
        int,
        float,
        str,
        bool,
    ]


def test_a_pool_does_not_follow_later_changes_to_the_callers_array():
    array = np.arange(3.0)
    pool = bop.Pool(array)
    array[:] = 9
    assert bop.RandomSearch(pool, QUARTERS).ask(3).sum() == 3


@pytest.mark.parametrize(
    "cells", [["1,5", "2,5"], ["1.5", "2"], ["1 200", "n/a", "3,5"], [1, "2,5"]]
)
def test_numbers_held_as_text_are_never_taken_for_categories(cells):
    with pytest.raises(ValueError, match=r"'dose'.*decimal=','"):
        bop.Pool(pd.DataFrame({"dose": cells}))


def test_numbers_as_text_can_be_declared_categories():
    pool = bop.Pool(pd.DataFrame({"lot": ["01", "02"]}).astype("category"))
    assert pool.candidates == [{"lot": "01"}, {"lot": "02"}]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: bop.Pool([]), "candidates"),
        (lambda: bop.Pool(pd.DataFrame({"a": []})), "candidates"),
        (lambda: bop.Pool([[1, 2], [3]]), "candidates"),
        (lambda: bop.Pool([1, np.nan]), "candidates"),
        (lambda: bop.Pool(np.zeros((2, 2, 2))), "candidates"),
        (lambda: bop.Pool(pd.DataFrame({"a": [1, None], "b": [1, 2]})), "'a'.* no value in row 1"),
        (lambda: bop.Pool(np.broadcast_to(0.0, (10**9, 2))), "past the limit"),
        (lambda: bop.Box([(0, 1)] * 201), "past the limit"),
        (lambda: bop.Box([(1, 0)]), "bounds"),
        (lambda: bop.Box([(0, np.inf)]), "bounds"),
        (lambda: bop.Box([(0, 1, 2)]), "bounds"),
        (lambda: bop.Box([]), "bounds"),
        (lambda: bop.Real(0, 1, log=True), "low must be positive"),
        (lambda: bop.Integer(0.5, 3), "low must be a whole number"),
        (lambda: bop.Categorical("ab"), "choices"),
        (lambda: bop.Categorical(["a", "a"]), "choices"),
        (lambda: bop.Categorical([len]), "choices"),
        (lambda: bop.Space({"a": (0, 1)}), "inputs"),
        (lambda: MIXED.rows({"rate": 0.1, "depth": 2}), "x must be a dict with the keys"),
        (lambda: MIXED.rows({"rate": 0.1, "depth": 2.5, "loss": "l1"}), "'depth'.* whole"),
        (lambda: MIXED.rows({"rate": 0.1, "depth": 2, "loss": "l3"}), "'loss'.* one of"),
    ],
)
def test_bad_input_names_the_argument(call, message):
    with pytest.raises(ValueError, match=message):
        call()


@pytest.mark.parametrize("wrap", [np.asarray, lambda a: pd.DataFrame({"t": a})])
def test_a_float32_pool_knows_its_own_rows(wrap):
    candidates = wrap(np.float32([300.1, 300.7, 301.3, 305.3]))
    opt = bop.BOPElites(bop.Pool(candidates), QUARTERS)
    opt.tell(candidates, [1, 2, 3, 4], [0.1, 0.3, 0.6, 0.9])
    assert opt.elites.iloc[:, 0].tolist() == [300.1, 300.7, 301.3, 305.3]
    with pytest.raises(bop.Exhausted):
        opt.ask()


@pytest.mark.parametrize(
    "wrap", [dict, pd.Series, lambda p: [p], lambda p: pd.DataFrame([p]).rename(columns=str.upper)]
)
def test_names_are_never_read_by_order_even_in_a_box(wrap):
    opt = bop.BOPElites(bop.Box([(0, 1)] * 2), QUARTERS)
    assert opt.points(wrap({"x1": 0.9, "x0": 0.1})).tolist() == [[0.1, 0.9]]
    with pytest.raises(ValueError, match="'x1'"):
        opt.points(wrap({"row": 0.9, "x0": 0.1}))


@pytest.mark.parametrize(
    "column",
    [[f"mix{i}" for i in range(300)], pd.date_range("2020", periods=3), [2**60 + 1, 2**60]],
)
def test_a_column_that_cannot_be_an_input_is_named(column):
    with pytest.raises(ValueError, match="'id'"):
        bop.Pool(pd.DataFrame({"id": column}))


def test_the_last_step_is_offered_although_the_division_falls_short_of_it():
    space = bop.Space({"a": bop.Real(0, 0.3, step=0.1)})  # 0.3 / 0.1 is 2.9999999999999996
    points = bop.RandomSearch(space, QUARTERS).ask(4)
    assert {point["a"] for point in points} == {0, 0.1, 0.2, 0.3}


def test_a_narrow_range_far_from_zero_keeps_its_bounds():
    space = bop.Box([(1e9, 1e9 + 1)])
    assert space.inside(np.array([[1e9 + 1], [1e9 + 2]])).tolist() == [True, False]


def test_a_retired_level_never_takes_the_code_of_a_new_one():
    kind = bop.Ordinal(["low", "new", "high"])
    code = kind.codes_for(["old"], order=["low", "old", "high"])["old"]
    assert 0 < code < 2 and code != 1


def test_a_last_row_called_max_is_a_candidate_unless_it_follows_a_summary():
    rows = [("eco", 1.0), ("normal", 3.0)]
    with warnings.catch_warnings(action="error"):
        bop.Pool(pd.DataFrame([*rows, ("max", 3.0)], columns=["mode", "power"]))
    with pytest.warns(UserWarning, match="counts as a candidate") as caught:
        bop.Pool(pd.DataFrame([*rows, ("mean", 2.0), ("max", 3.0)], columns=["mode", "power"]))
    assert [warning.filename for warning in caught] == [__file__] * 2
