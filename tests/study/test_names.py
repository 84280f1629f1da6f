"""Anything that has names is read by them, and a name that is only looked up is not kept."""

from collections import namedtuple
from decimal import Decimal

import numpy as np
import pandas as pd
import polars as pl
import pytest
from helpers import DEPTHS, MIXED, QUARTERS, SQUARE, bowl, drive, run, tuning

import bopelites as bop

PAIR = bop.Niches({"speed": [2], "strength": [2]})
TABLES = {
    "pandas": pd.DataFrame,
    "polars": pl.DataFrame,
    "lazy polars": pl.LazyFrame,
    "structured array": lambda columns: pd.DataFrame(columns).to_records(index=False),
}
ROWS = {
    "named tuples": lambda columns: list(pd.DataFrame(columns).itertuples(index=False)),
    "records": lambda columns: list(pd.DataFrame(columns).to_records(index=False)),
    "dicts": lambda columns: pd.DataFrame(columns).to_dict("records"),
}
INPUTS = {"x1": [0.1, 0.2], "x0": [0.8, 0.9]}
FEATURES = {"strength": [1.0, 1.5], "speed": [3.0, 3.5]}
COLUMNS = INPUTS | FEATURES | {"objective": [5.0, 6.0]}


@pytest.mark.parametrize("make", (TABLES | ROWS).values(), ids=TABLES | ROWS)
def test_points_and_features_are_read_by_name(make):
    opt = bop.BOPElites(SQUARE, PAIR)
    opt.tell(make(INPUTS), [5, 6], make(FEATURES))
    assert opt.history[list(COLUMNS)].to_dict("list") == COLUMNS
    assert opt.predict(make(INPUTS))["x0"].tolist() == INPUTS["x0"]
    assert PAIR.index(make(FEATURES)).tolist() == [2, 2]
    assert bop.niche_probability(make(FEATURES), 0.01, PAIR).argmax(axis=1).tolist() == [2, 2]


@pytest.mark.parametrize("make", TABLES.values(), ids=TABLES)
def test_whole_tables_are_read_by_name(make):
    told = bop.BOPElites(SQUARE, PAIR)
    told.tell(make(COLUMNS))
    for opt in (told, run(bowl, 2, niches=PAIR, history=make(COLUMNS))):
        assert opt.history[list(COLUMNS)].to_dict("list") == COLUMNS
    assert bop.Pool(make(INPUTS)).candidates[0] == {"x0": 0.8, "x1": 0.1}
    swapped = make(dict(reversed(INPUTS.items())))
    assert bop.GP().fit(make(INPUTS), [0, 1]).predict(swapped) == pytest.approx([0, 1], abs=1e-6)
    told.tell(np.eye(2), [1, 1], np.eye(2), info=make({"lot": [7, 8]}))
    assert told.history["lot"][2:].tolist() == [7, 8]


def test_a_polars_table_keeps_its_text_gaps_and_float32_decimals():
    history = drive(bop.RandomSearch(MIXED, DEPTHS, seed=0), tuning, 8).history
    columns = history.drop(columns="niche").astype(object).where(history.notna(), None)
    opt = bop.BOPElites(MIXED, DEPTHS)
    opt.tell(pl.DataFrame(columns.to_dict("list")))
    assert opt.history.equals(history)
    table = pl.DataFrame(
        {"a": pl.Series([0.7], dtype=pl.Float32), "b": pl.Series(["1"], dtype=pl.Categorical)}
    )
    assert bop.Pool(table).candidates == [{"a": 0.7, "b": "1"}]


def test_one_named_tuple_is_read_by_name_unless_its_names_are_others():
    opt = bop.BOPElites(SQUARE, PAIR)
    opt.tell(namedtuple("X", "x1 x0")(0, 1), 1, namedtuple("F", "strength speed")(1, 3))
    opt.tell(namedtuple("X", "a b")(1, 0), 1, namedtuple("F", "u v")(3, 1))
    assert opt.history[["x0", "speed"]].values.tolist() == [[1, 3], [1, 3]]
    with pytest.raises(ValueError, match="keys"):
        opt.tell([0, 0], 1, namedtuple("F", "strength sped")(1, 3))


@pytest.mark.parametrize("make", TABLES.values(), ids=TABLES)
@pytest.mark.parametrize("use", [bop.Categorical, bop.Ordinal, lambda t: bop.Niches({"salt": t})])
def test_a_table_is_not_taken_for_a_list_of_its_column_names(use, make):
    with pytest.raises(ValueError, match=r"table with the columns \['salt'\]"):
        use(make({"salt": ["NaCl", "KCl"]}))


def test_a_mistyped_name_does_not_join_the_pool():
    pool = bop.Pool(pd.DataFrame({"name": ["ab", "cd"], "mass": [1.0, 2.0]}), id="name")
    opt = bop.BOPElites(pool, QUARTERS)
    opt.tell({"name": "ab"}, 1, 1)
    assert opt.predict({"name": "CD ", "mass": 1.5})["name"][0] == "CD "
    for _ in range(2):
        with pytest.raises(ValueError, match="no candidate called 'ax'"):
            opt.predict(pd.DataFrame({"name": ["ax"]}))
    opt.tell(pd.DataFrame({"name": ["CD "], "objective": 2, "feature": 1}))
    assert pool.inputs["name"].choices == opt.history["name"].tolist() == ["ab", "cd"]


@pytest.mark.parametrize("value", [1e8, -1e30, 1e99])
def test_an_input_far_outside_the_space_is_kept_from_the_models(value):
    opt = run(bowl, 12)
    before = opt.predict([0.5, 0.5])
    with pytest.warns(UserWarning, match="Check their units"):
        opt.tell([[value, 0.5], [0.5, value]], [1, None], [0.5, None])
    assert opt.predict([0.5, 0.5]).equals(before) and len(drive(opt, bowl, 3).history) == 17


def test_an_input_past_the_limit_is_refused():
    opt = run(bowl, 3)
    table = pd.DataFrame({"x0": [0], "x1": 1e200, "objective": 1, "feature": 1})
    for call in (
        lambda: opt.tell([0, 1e200], 1, 1),
        lambda: opt.tell(table),
        lambda: opt.predict(table),
    ):
        with pytest.raises(ValueError, match=r"x\['x1'\] must be within"):
            call()
    assert len(opt.history) == 3


@pytest.mark.parametrize("kind", ["polars.DataFrame", "pyarrow.table", "pyarrow.record_batch"])
def test_a_frame_keeps_every_digit_of_whole_numbers_with_gaps_and_may_hold_decimals(kind):
    library, name = kind.split(".")
    frame = getattr(pytest.importorskip(library), name)
    doses, barcode = [Decimal("0.5"), Decimal("1.5")], 2**60 + 1
    opt = bop.BOPElites(bop.Pool(frame({"dose": doses})), bop.Niches([0.5]))
    results = {"dose": doses, "objective": [3, None], "feature": [0, 1], "code": [barcode, None]}
    with pytest.warns(UserWarning, match="blank result"):
        opt.tell(frame(results), info="code")
    assert opt.history["code"].tolist() == [barcode, None]
    assert opt.history["dose"].tolist() == [0.5, 1.5]
    assert opt.history["status"].tolist() == ["ok", "partial"]
