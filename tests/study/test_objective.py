"""The objective's name and its total gain, and how a study shows itself."""

import re

import numpy as np
import pandas as pd
import pytest
from helpers import ALGORITHMS, QUARTERS, SQUARE, bowl, drive, run
from hypothesis import given
from hypothesis import strategies as st

import bopelites as bop

SHEET = pd.DataFrame({"x0": [0.1, 0.9], "x1": [0.2, 0.3], "Cost": [7, 5], "feature": [0.1, 0.9]})


@pytest.mark.parametrize("algorithm", ALGORITHMS)
@pytest.mark.parametrize("noisy", [False, True])
def test_the_name_is_in_every_table_and_survives_a_file_and_a_revision(algorithm, noisy, tmp_path):
    opt = algorithm(SQUARE, QUARTERS, objective="cost", minimize=True, noisy=noisy)
    opt.tell(SHEET)
    opt.save(tmp_path / "study.json")
    for study in (opt, algorithm.load(tmp_path / "study.json"), opt.revised(niches=QUARTERS)):
        assert study.history["cost"].tolist() == [7, 5]
        tables = [study.elites, study.elites_under(bop.Niches([0.5])), study.predict([0.5, 0.5])]
        assert all("cost" in table and "objective" not in table for table in tables)
        assert "cost_std" in tables[2] and study.qd_score == study.elites["cost"].sum()


def test_optimize_takes_the_name_and_a_checkpoint_keeps_it(tmp_path):
    path = tmp_path / "study.json"
    opt = run(bowl, 4, objective="cost", history=SHEET, checkpoint=path)
    assert opt.history["cost"][:2].tolist() == [7, 5] and "Cost" not in opt.history
    with pytest.raises(ValueError, match="objective changed"):
        run(bowl, 5, checkpoint=path)
    with pytest.raises(AttributeError, match="cannot change"):
        opt.objective = "price"


def test_a_sheet_with_another_name_for_the_objective_says_what_to_do():
    with pytest.raises(ValueError, match="objective='Cost'"):
        bop.BOPElites(SQUARE, QUARTERS).tell(SHEET)


@pytest.mark.parametrize("name", ["x0", "Feature", "feature_std", "status", " ", 3, None])
def test_a_name_that_cannot_be_a_column_of_its_own_is_refused(name):
    with pytest.raises(ValueError, match="clash|must be a name"):
        bop.BOPElites(SQUARE, QUARTERS, objective=name)


def test_a_note_cannot_take_the_objectives_column():
    opt = bop.BOPElites(SQUARE, QUARTERS, objective="cost")
    opt.tell([0.1, 0.1], 3, 0.1, info={"cost": "high"})
    assert opt.history[["cost", "cost (info)"]].values.tolist() == [[3, "high"]]


@given(st.integers(0, 1000), st.booleans(), st.sampled_from([None, 5.0]))
def test_the_total_gain_agrees_with_brute_force(seed, minimize, f_min):
    rng = np.random.default_rng(seed)
    x, y = rng.random((9, 2)), rng.normal(5, 1, size=9)
    opt = bop.BOPElites(SQUARE, QUARTERS, minimize=minimize, f_min=f_min)
    opt.tell(x, y, x[:, 0])
    sign = -1 if minimize else 1
    floor = sign * f_min if f_min else min(sign * y) - np.ptp(y) / 2
    margins, totals = np.zeros(4), [0]
    for niche, value in zip((4 * x[:, 0]).astype(int), sign * y):
        margins[niche] = max(margins[niche], value - floor)
        totals.append(margins.sum())
    np.testing.assert_allclose(opt.progress["total_gain"], totals)


def test_the_total_gain_of_nothing_is_zero_and_a_penalty_does_not_set_the_floor():
    opt = bop.BOPElites(SQUARE, QUARTERS)
    assert opt.progress["total_gain"].tolist() == [0]
    opt.tell([0.5, 0.5], None, reason="it broke")
    assert opt.progress["total_gain"].tolist() == [0, 0]
    opt.tell(np.linspace(0, 0.4, 10).reshape(5, 2), [1, 2, 3, -1e9, -1e9], [0, 0, 0, 1, 1])
    assert opt.progress["total_gain"].tolist() == [0, 0, 1, 2, 3, 3, 3]


@pytest.mark.parametrize("noisy", [False, True])
def test_with_noise_the_bar_and_the_summary_say_what_they_count(noisy, capsys):
    opt = bop.optimize(bowl, SQUARE, QUARTERS, budget=3, noisy=noisy)
    assert ("(by readings)" in capsys.readouterr().err) == ("(by estimates)" in repr(opt)) == noisy


def test_the_display_of_three_features_has_no_long_label_and_loses_no_column():
    niches = bop.Niches(dict.fromkeys("abc", [0.3, 0.6]))
    opt = drive(bop.BOPElites(SQUARE, niches, seed=0, noisy=True), lambda x: (9, [*x, x[0]]), 4)
    shown = re.findall("<th>(.*?)</th>", opt._repr_html_())
    assert shown == ["niche", "objective", "a", "b", "c", "x0", "x1", "probability"]
    assert "9 ± " in opt._repr_html_()
