"""Results that come back from a spreadsheet."""

import io

import numpy as np
import pandas as pd
import pytest
from helpers import DEPTHS, MIXED, drive, tuning

import bopelites as bop


@pytest.fixture(scope="module")
def history():
    opt = drive(bop.RandomSearch(MIXED, DEPTHS, seed=0), tuning, 8)
    opt.tell(opt.ask(), None, None, reason="spilt")
    return opt.history


def told(table):
    opt = bop.BOPElites(MIXED, DEPTHS)
    opt.tell(table)
    return opt.history


def padded(table):
    return table.map(lambda cell: f" {cell} " if isinstance(cell, str) else cell)


@pytest.mark.parametrize(
    "change",
    [
        lambda t: t,
        lambda t: t[t.columns[::-1]],
        lambda t: t.rename(columns=lambda name: f"  {name.upper()} "),
        lambda t: t.assign(notes="fine", loss=t["loss"].str.upper()),
        lambda t: t.reindex([99, *t.index[:4], 100, *t.index[4:], 101]),
        lambda t: t.astype({"rate": str}),
        padded,
    ],
)
def test_a_trip_through_a_spreadsheet_changes_nothing(history, change):
    table = pd.read_csv(io.StringIO(history.to_csv()))
    pd.testing.assert_frame_equal(told(change(table)), history)


@pytest.mark.parametrize("column", ["rate", "objective", "size"])
def test_decimal_commas_are_refused_with_the_column_and_the_cure(history, column):
    table = history.astype({column: object})
    table.loc[5, column] = "1,5"
    opt = bop.BOPElites(MIXED, DEPTHS)
    with pytest.raises(ValueError, match=rf"'{column}', row 5.*decimal=','"):
        opt.tell(table)
    assert opt.history.empty


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda t: t.drop(columns="depth"), r"no column for \['depth'\]"),
        (lambda t: t.assign(**{"objective.1": 1}), "2 columns for 'objective'"),
        (lambda t: t.assign(objective="#DIV/0!"), "Put a number there"),
        (lambda t: t.assign(Depth=1), "2 columns for 'depth'"),
        (lambda t: t.assign(depth=np.nan), "'depth', row 0, is empty"),
        (lambda t: t.assign(loss="huber"), "not clearly one of"),
    ],
)
def test_what_cannot_be_read_is_named(history, change, message):
    with pytest.raises(ValueError, match=message):
        told(change(history))


def test_names_that_clash_keep_separate_columns():
    space = bop.Space({"size": bop.Real(0, 1), "label": bop.Real(0, 1)})
    opt, again = (bop.BOPElites(space, DEPTHS) for _ in range(2))
    opt.tell({"size": 0.5, "label": 0.25}, 1, 6)
    again.tell(opt.history)
    row = again.elites.iloc[0]
    assert [row[c] for c in ("size", "label (input)", "size (feature)")] == [0.5, 0.25, 6]
    assert row["label"] == "medium"


def test_a_row_marked_as_failed_is_a_failure_whatever_its_numbers(history):
    assert (
        told(history.assign(status=" Failed", reason="drift"))["reason"].tolist() == ["drift"] * 9
    )


def test_an_input_named_like_a_result_is_read_back_from_its_own_column():
    opt = bop.BOPElites(bop.Space({"niche": bop.Integer(0, 9), "size": bop.Real(0, 9)}), DEPTHS)
    opt.tell(pd.DataFrame({"niche (input)": [7, 2], "size": [1, 5], "objective": [1, 2]}))
    assert opt.predict(opt.elites)["niche (input)"].tolist() == [7, 2]


def test_points_and_results_are_read_by_the_same_rules(history):
    history = history.round({"rate": 10})  # pandas 2 does not read every last digit
    table = padded(pd.read_csv(io.StringIO(history.to_csv()))).rename(columns=str.upper)
    opt = bop.BOPElites(MIXED, DEPTHS)
    assert None in history["loss"].tolist()
    assert opt.points(table) == opt.points(told(table)) == opt.points(history)


def test_inputs_that_differ_only_in_case_keep_their_own_columns():
    opt = bop.BOPElites(bop.Space({"t": bop.Real(0, 9), "T": bop.Real(0, 9)}), DEPTHS)
    opt.tell(pd.DataFrame({"T": [1], "t": [2], "objective": [3], "size": [4]}))
    assert opt.points(opt.history) == [{"t": 2, "T": 1}]


def test_the_warning_about_an_unknown_status_points_at_the_line_that_called(history):
    opt = bop.BOPElites(MIXED, DEPTHS)
    with pytest.warns(UserWarning, match="'dubious'") as caught:
        opt.tell(history[:2].assign(status="dubious"))
    assert [warning.filename for warning in caught] == [__file__]
