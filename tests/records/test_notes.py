import datetime
import json
from decimal import Decimal
from pathlib import PurePosixPath

import numpy as np
import pandas as pd
import pytest

from bopelites.records.info import notes
from bopelites.records.plain import joined_notes


def test_joined_notes_keep_both_reports_and_an_empty_one_erases_nothing():
    earlier = {"operator": "A", "batch": 1, "oven": 2}
    later = {"batch": 7, "oven": None, "file": "x.csv", "comment": None}
    expected = {"operator": "A", "batch": 7, "oven": 2, "file": "x.csv", "comment": None}
    assert joined_notes(earlier, later) == expected


@pytest.mark.parametrize(
    ("value", "kept"),
    [
        (PurePosixPath("runs/1.csv"), "runs/1.csv"),
        (datetime.date(2024, 5, 6), "2024-05-06"),
        (Decimal("1.5"), 1.5),
        (np.arange(2), [0, 1]),
        ({"inner": np.float32(0.5)}, {"inner": 0.5}),
        (np.inf, "inf"),
        *[(missing, None) for missing in (np.nan, pd.NA, pd.NaT)],
    ],
)
def test_a_note_becomes_a_value_that_json_can_hold(value, kept):
    assert json.loads(json.dumps(notes({"a": value}, 1), allow_nan=False)) == [{"a": kept}]


def test_one_dict_is_shared_out_among_several_results():
    assert notes({"day": 1, "well": ["A", "B"]}, 2) == [{"day": 1, "well": w} for w in "AB"]
    with pytest.raises(ValueError, match=r"info\['well'\] must have a value for each of the 3"):
        notes({"well": ["A", "B"]}, 3)
