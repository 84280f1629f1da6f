"""Tables without ids: every row is recorded, recognised or named, and so is each column."""

import numpy as np
import pandas as pd
import pytest
from helpers import QUARTERS, SQUARE, bowl, lab, run, said, told_three

import bopelites as bop
from bopelites import checks
from bopelites.study.tables import table_cells

pytestmark = pytest.mark.filterwarnings("error")
ROW = pd.DataFrame({"x0": [0.5], "x1": 0.5, "objective": 1.0, "feature": 0.5})
PLANNED = ROW.assign(objective=np.nan, feature=np.nan)


@pytest.mark.parametrize("asked", [True, False])
@pytest.mark.parametrize("digits", [17, 2])
def test_a_withdrawn_row_stays_out_when_its_sheet_is_told_again(asked, digits, tmp_path):
    opt, sheet = told_three(asked=asked, with_ids=False)
    opt.withdraw(1)
    opt.save(tmp_path / "s.json")
    opt = bop.BOPElites.load(tmp_path / "s.json")
    assert "withdrawn or corrected, in row 1 " in said(opt.tell, sheet.round(digits))
    assert opt.history["objective"].tolist() == [1.5, 3.5] and len(opt.pending) == asked


@pytest.mark.parametrize("asked", [True, False])
@pytest.mark.parametrize("rounded", [["a"], ["objective"], ["a", "objective", "f"]])
@pytest.mark.parametrize("order", [1, -1])
def test_a_sheet_told_rounded_and_in_full_counts_once(asked, rounded, order):
    opt = lab()
    full = pd.DataFrame((opt if asked else lab()).ask(4))
    full = full.assign(objective=np.exp(3 * full["a"]), f=full["a"])
    first, second = [full.round(dict.fromkeys(rounded, 1)), full][::order]
    opt.tell(first)
    assert "4 rows that the study already holds" in said(opt.tell, second)
    assert len(opt.history) == 4 and not len(opt.pending)


def test_typed_values_that_happen_to_round_to_each_other_are_two_results():
    opt = bop.BOPElites(SQUARE, QUARTERS)
    opt.tell(ROW.assign(objective=1.52))
    for objective in (1.5, 1.523):
        assert "but for rounding" in said(opt.tell, ROW.assign(objective=objective))
    assert len(opt.history) == 3


def test_a_whole_column_of_rounded_values_is_recognised_and_brings_nothing_back():
    opt, sheet = told_three([1.52, 99.13, 3.47], with_ids=False)
    opt.withdraw(1)
    assert "stay out" in said(opt.tell, sheet.round({"objective": 1}))
    assert opt.history["objective"].tolist() == [1.52, 3.47]


@pytest.mark.parametrize("shift", [0, 0.01])
def test_a_plan_that_was_copied_from_old_rows_is_evaluated_once(shift, tmp_path):
    old = run(bowl, 2).history[["x0", "x1", "objective", "feature", "trial_id"]]
    plan = old.assign(x0=old["x0"] + shift, objective=np.nan, feature=np.nan)
    options = {"history": pd.concat([old, plan]), "checkpoint": tmp_path / "s.json", "seed": 1}
    for budget in (3, 5):
        history = run(bowl, budget, **options).history
    assert history["x0"][2:4].tolist() == plan["x0"].tolist() and history["trial_id"].is_unique
    assert history["x1"][4] not in set(plan["x1"])


@pytest.mark.parametrize("key", ["id", "Sample", "vial no"])
@pytest.mark.parametrize("first", [np.nan, 1.0])
def test_two_samples_at_one_point_are_both_kept(key, first):
    opt = bop.BOPElites(SQUARE, QUARTERS)
    opt.tell(ROW.assign(objective=first, **{key: "S1"}), info=[key], missing="unmeasured")
    remark = said(opt.tell, ROW.assign(**{key: "S2"}), info=[key])
    assert opt.history[key].tolist() == ["S1", "S2"] and ("uncertain" in remark) == (first == 1)
    said(opt.tell, ROW.assign(**{key: "S1"}), info=[key])
    assert opt.history["objective"].tolist() == [1, 1] and opt.history["trial_id"].is_unique


def test_a_match_that_rests_on_a_guess_is_called_uncertain():
    opt = bop.BOPElites(SQUARE, QUARTERS)
    opt.tell(ROW.assign(note="cloudy"), info="note")
    assert "other notes under ['note']" in said(opt.tell, ROW.assign(note="clear"), info="note")
    assert opt.history["note"].tolist() == ["clear"]

    halves = pd.concat([PLANNED, PLANNED]).assign(x0=0.9, feature=[0.1, 0.2])
    opt.tell(halves, missing="unmeasured")
    late = PLANNED.assign(x0=0.9, objective=3)
    assert "another trial at that point" in said(opt.tell, late, missing="unmeasured")

    opt.start_from(pd.DataFrame({"x0": [0.21, 0.18], "x1": 0.1}))
    remark = said(opt.tell, ROW.assign(x0=0.2, x1=0.1))
    assert f"trial {opt.sheet()['trial_id'][0]} rounds to the same" in remark


def test_rows_that_are_left_out_are_named():
    opt = bop.BOPElites(SQUARE, QUARTERS)
    table = pd.concat([ROW, PLANNED.assign(x0=0.1), pd.DataFrame({"note": ["lost"]})])
    remark = said(opt.tell, table.set_axis(["p", "q", "r"]), missing="unmeasured")
    assert "no results in row q" in remark and "rows ['r']" in remark and len(opt.history) == 1


def test_every_column_of_a_history_is_kept():
    table = ROW.assign(Label="mine", objective_std=0.2, niche=9, reason="contaminated")
    table[7] = "x"
    known = {"feature": lambda x: 0.6}
    with pytest.warns(UserWarning, match="'contaminated' in row 0.*counts as a result"):
        history = run(bowl, 1, history=table, known_features=known).history
    kept = ["Label", "objective_std (info)", "niche (info)", "reason (info)", "feature (info)", "7"]
    assert history[kept].values.tolist() == [["mine", 0.2, 9, "contaminated", 0.5, "x"]]


def test_the_niches_in_another_studys_history_are_worked_out_afresh():
    earlier = run(bowl, 4).history
    assert list(run(bowl, 4, niches=bop.Niches([0.1]), history=earlier).history) == list(earlier)


@pytest.mark.parametrize("status", ["cancelled", "Skipped: no stock", "on hold"])
@pytest.mark.parametrize("planned", ["", "To do"])
def test_a_planned_row_is_evaluated_unless_its_status_says_otherwise(status, planned):
    table = pd.concat([PLANNED.assign(status=status), PLANNED.assign(x0=0.1, status=planned)])
    with pytest.warns(UserWarning, match="no results in row 0.*left out"):
        history = run(bowl, 2, history=table.reset_index(drop=True)).history
    assert history["x0"][0] == 0.1 and 0.5 not in set(history["x0"])


def test_a_planned_row_that_was_cancelled_stays_so_when_the_script_runs_again(tmp_path):
    opt = bop.BOPElites(SQUARE, QUARTERS, seed=0)
    opt.start_from(PLANNED)
    opt.cancel(opt.sheet())
    opt.save(tmp_path / "s.json")
    assert 0.5 not in set(
        run(bowl, 2, history=PLANNED, checkpoint=tmp_path / "s.json").history["x0"]
    )


@pytest.mark.parametrize("missing", ["failed", "unmeasured"])
def test_a_table_past_the_limit_is_refused_before_it_is_read(missing, monkeypatch):
    monkeypatch.setitem(checks.LIMITS, "modelled evaluations", 20)
    opt = bop.BOPElites(SQUARE, QUARTERS)
    table = pd.concat([ROW] * 40, ignore_index=True).assign(x0=np.linspace(0, 1, 40))
    mostly_empty = table.astype(object)
    mostly_empty.loc[5:, ["objective", "feature"]] = "n/a"
    said(opt.tell, mostly_empty, missing="unmeasured")
    assert len(opt.history) == 5

    monkeypatch.delattr(table_cells, "read_lines")
    for tell in (opt.start_from, lambda table: opt.tell(table, missing=missing)):
        with pytest.raises(ValueError, match="40 modelled evaluations is past the limit"):
            tell(table)


def test_dropping_a_feature_leaves_a_failure_standing(tmp_path):
    opt = bop.BOPElites(SQUARE, bop.Niches({"f": [0.5], "g": [0.5]}))
    opt.tell([0, 0], 9, [0.1, None], reason="it cracked")
    opt.tell([1, 1], 1, [0.1, None], missing="unmeasured")
    opt.revised(niches=bop.Niches({"f": [0.5]})).save(tmp_path / "s.json")
    later = bop.BOPElites.load(tmp_path / "s.json")
    assert later.history[["status", "reason"]].values.tolist() == [
        ["partial", "it cracked"],
        ["ok", ""],
    ]
    assert later.elites["objective"].tolist() == [1] and "(1 failed)" in repr(later)


LIMITED = [bop.Linear([1, 1], high=93), lambda x: x[0] + x[1] <= 93]


@pytest.mark.parametrize("constraint", LIMITED)
@pytest.mark.parametrize(
    ("suggested", "tried", "counts"),
    [
        ([46.4, 46.3], [50, 50], False),
        ([46.55, 46.45], [46.6, 46.5], True),
        ([46.55, 46.45], [46.61, 46.52], False),
        ([89.96, 1], [90, 1], True),
        ([89.9, 1], [90.1, 1], False),
    ],
)
def test_one_history_gives_one_archive_and_only_slight_rounding_may_break_a_limit(
    constraint, suggested, tried, counts
):
    space = bop.Box([(0, 89.97), (0, 100)], constraints=[constraint])
    opt, again = bop.BOPElites(space, QUARTERS), bop.BOPElites(space, QUARTERS)
    opt.start_from(pd.DataFrame([suggested], columns=space.names))
    remarks = [said(opt.tell, tried, 1, 0.5), said(again.tell, opt.history)]
    assert not len(opt.pending) and len(opt.elites) == counts and again.elites.equals(opt.elites)
    assert ["outside the space" in remark for remark in remarks] == [not counts] * 2
