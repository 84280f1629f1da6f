import numpy as np
import pandas as pd
import pytest

from bopelites.checks import floats, in_order, within_limit

SMALL = np.float32([0.7])


@pytest.mark.parametrize(
    "value", [SMALL, [SMALL], [(SMALL[0],)], pd.Series(SMALL), pd.Series(SMALL, dtype="Float32")]
)
def test_a_float32_is_its_decimal_however_it_is_wrapped(value):
    assert floats(value, "value").item() == 0.7


@pytest.mark.parametrize(
    "value", [[1, None], [1, pd.NA], pd.array([1, None]), np.ma.array([1, 9], mask=[0, 1])]
)
def test_every_kind_of_missing_value_is_nan(value):
    np.testing.assert_equal(floats(value, "value", finite=False), [1, np.nan])


@pytest.mark.parametrize(
    "value", ["1", ["1"], [1j], [[1], [1, 2]], {"a": 1}, pd.Series(["1"]), np.datetime64("2020")]
)
def test_what_is_not_a_number_is_refused(value):
    with pytest.raises(ValueError, match="value must hold numbers"):
        floats(value, "value")


def test_named_rows_and_tables_are_read_by_name_and_others_by_position():
    assert in_order({"b": 2, "a": 1}, ["a", "b"], "value") == [1, 2]
    table = pd.DataFrame({"b": [2, 4], "a": [1, 3]})
    assert in_order(table, ["a", "b"], "value") == [[1, 2], [3, 4]]
    assert in_order(table, ["x", "y"], "value") is table
    with pytest.raises(ValueError, match="value must be a dict with the keys"):
        in_order(table, ["a", "c"], "value")


def test_a_size_may_reach_its_limit_but_not_pass_it():
    within_limit(200, "inputs", "space")
    with pytest.raises(ValueError, match="space: 201 inputs is past the limit of 200"):
        within_limit(201, "inputs", "space")
