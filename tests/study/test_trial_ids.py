"""Every trial has an id for life, and a row that names it belongs to it."""

import io
import json
import pickle

import numpy as np
import pandas as pd
import pytest
from helpers import DEPTHS, MIXED, QUARTERS, SQUARE, bowl, drive, lab, run, said, told_three
from hypothesis import given
from hypothesis import strategies as st

import bopelites as bop
from bopelites.records.trial_ids import ALPHABET, as_id, new_id

pytestmark = pytest.mark.filterwarnings("error")
load = bop.BOPElites.load


def ids(table):
    return table["trial_id"].tolist()


def objectives(opt):
    return opt.history["objective"].tolist()


@given(st.integers(), st.integers(1, 11), st.sampled_from(ALPHABET))
def test_an_id_is_short_text_and_a_slip_in_it_is_noticed(seed, position, character):
    trial_id = new_id(seed, is_taken=lambda _: False)
    assert len(trial_id) == 12 and as_id(f" {trial_id.upper()}") == trial_id
    assert pd.isna(pd.to_numeric(trial_id, errors="coerce"))
    mistyped = trial_id[:position] + character + trial_id[position + 1 :]
    assert mistyped == trial_id or not as_id(mistyped)
    assert new_id(seed, is_taken=lambda text: text == trial_id) != trial_id


def test_the_sheet_has_ids_inputs_and_an_empty_column_for_what_must_be_measured():
    niches = bop.Niches({"size": [4], "gait": ["walk", "hop"], "cost": [1]})
    opt = bop.BOPElites(MIXED, niches, objective="score", known_features={"cost": lambda x: 2})
    headers = ["trial_id", *MIXED.names, "score", "size", "gait"]
    assert list(opt.sheet()) == headers and opt.sheet().empty
    points = opt.ask(2)
    plan = opt.sheet()
    assert opt.points(plan) == points and plan[headers[4:]].isna().all(axis=None)
    plan.loc[1, ["score", "size", "gait"]] = 1.5, 3, "hop"
    opt.tell(plan, missing="unmeasured")
    assert (
        ids(opt.history) == ids(opt.elites) == ids(plan)[1:] and ids(opt.sheet()) == ids(plan)[:1]
    )


def test_an_id_lasts_through_saving_revising_and_withdrawing(tmp_path):
    opt, sheet = told_three()
    opt.tell({"a": 0.5}, 1, 0.5, info={"lot": "A"})
    opt.withdraw(ids(sheet)[1])
    opt.save(tmp_path / "s.json")
    wider = bop.Space({"a": bop.Real(0, 2), "b": bop.Real(0, 1)})
    revised = opt.revised(space=wider, niches=bop.Niches({"f": [0.2]}), fill={"b": 0})
    for twin in (load(tmp_path / "s.json"), pickle.loads(pickle.dumps(opt)), revised):
        assert ids(twin.history) == ids(opt.history) and ids(twin.sheet()) == ids(sheet)[1:2]
    assert list(opt.history)[-2:] == list(opt.elites)[-2:] == ["lot", "trial_id"]


def test_ids_follow_from_the_record(tmp_path):
    opt = run(bowl, 11)
    opt.save(tmp_path / "s.json")
    twins = [opt, load(tmp_path / "s.json")]
    for twin in twins:
        twin.tell([0.5, 0.5], 1, 1)
        drive(twin, bowl, 2)
    assert twins[0].history.equals(twins[1].history) and opt.history["trial_id"].is_unique


def test_studies_that_try_the_same_points_share_no_id():
    def first_ids(niches=QUARTERS, kind=bop.RandomSearch, result=1, **options):
        opt = kind(bop.Pool([[0.5, 0.5]]), niches, **{"seed": 0, "noisy": True} | options)
        return ids(drive(opt, lambda x: (result, 0), 2).history)

    others = [{"seed": 1}, {"niches": bop.Niches([0.5])}, {"kind": bop.MapElites}, {"f_min": 0}]
    found = [trial_id for options in [{}, *others] for trial_id in first_ids(**options)]
    assert len(set(found)) == 10 and first_ids(result=2)[1] not in found


def test_a_row_belongs_to_its_trial_wherever_it_stands_and_whatever_its_point():
    opt = lab()
    opt.ask(3)
    plan = opt.sheet().assign(objective=[1, 2, 3], f=0.5)
    plan.loc[0, "a"] = plan.loc[1, "a"]
    opt.tell(plan[::-2])
    assert ids(opt.history) == ids(plan[::-2]) and ids(opt.sheet()) == ids(plan[1:2])
    opt.tell(plan[1:2].drop(columns="a"))
    assert opt.history["a"].iloc[-1] == plan["a"][1] and not len(opt.pending)


def test_replicates_with_equal_values_stay_apart_by_their_ids():
    opt = bop.BOPElites(bop.Pool([[0.5, 0.5]]), QUARTERS, noisy=True)
    opt.ask(3)
    plan = opt.sheet().assign(objective=1, feature=0.5)
    for rows in (plan[2:], plan[1:], plan[1:]):
        opt.tell(rows)
    assert ids(opt.history) == ids(plan)[:0:-1] and ids(opt.sheet()) == ids(plan)[:1]


@pytest.mark.parametrize("correct", [False, True])
@pytest.mark.parametrize("digits", ["%.17g", "%.6g", "%.3g", "%.2f", "%.1f"])
def test_a_rounded_copy_is_the_same_result(digits, correct):
    opt = run(lambda x: (1000 * x[1] ** 4, x[0]), 10)
    before = opt.history
    opt.tell(pd.read_csv(io.StringIO(before.to_csv(float_format=digits))), correct=correct)
    assert opt.history.equals(before) and not opt.record.withdrawn


@pytest.mark.parametrize("alone", [False, True])
@pytest.mark.parametrize(
    ("old", "new"),
    [(99, 9.9), (99, 100), (104, 100), (1.7, 2), (1.5, 1.52), (0.003, 0), (1000001, 1000002)],
)
def test_other_values_are_a_further_reading_until_they_are_called_a_correction(
    old, new, alone, tmp_path
):
    opt, sheet = told_three(objectives=[1.5, old, 3.5004])
    sheet.loc[1, "objective"] = new
    table = sheet[1:2] if alone else sheet
    remark = said(opt.tell, table)
    assert ids(sheet)[1] in remark and "correct=True" in remark
    assert objectives(opt) == [1.5, old, 3.5004, new] and ids(opt.history)[3] == ids(sheet)[1]
    opt.tell(table)
    opt.tell(table, correct=True)
    assert objectives(opt) == [1.5, 3.5004, new]
    opt.save(tmp_path / "s.json")
    (kept,) = json.loads((tmp_path / "s.json").read_text())["withdrawn"]
    assert (kept["trial_id"], kept["objective"]) == (ids(sheet)[1], old)


@pytest.mark.parametrize("with_ids", [False, True])
def test_a_correction_keeps_its_place_and_only_another_undoes_it(with_ids):
    opt, sheet = told_three()
    trial_ids = ids(sheet)
    sheet = sheet if with_ids else sheet.drop(columns="trial_id")
    said(opt.tell, sheet.assign(objective=[1.5, 2.5, 3.5], f=np.nan), correct=True)
    assert objectives(opt) == [1.5, 2.5, 3.5] and opt.history["f"].equals(sheet["f"])
    assert "stay out" in said(opt.tell, sheet) and objectives(opt) == [1.5, 2.5, 3.5]
    said(opt.tell, sheet, correct=True)
    assert objectives(opt) == [1.5, 99, 3.5] and ids(opt.history) == trial_ids


def test_a_point_a_failure_and_a_result_told_by_arguments_can_be_corrected():
    opt, sheet = told_three()
    opt.tell(sheet[:1].assign(a=0.125), correct=True)
    opt.tell(sheet[1:2].assign(status="failed", reason="burnt"), correct=True)
    opt.tell({"a": sheet["a"][2]}, 7, 0.5, correct=True)
    assert opt.history["a"][0] == 0.125 and opt.history["reason"].tolist() == ["", "burnt", ""]
    assert objectives(opt)[2] == 7 and ids(opt.history) == ids(sheet)


def test_a_correction_by_arguments_may_shorten_a_typed_value_or_move_a_point_a_little():
    opt = bop.BOPElites(bop.Space({"a": bop.Real(1000, 1010)}), QUARTERS)
    opt.tell({"a": 1004}, 1.52, 0.5)
    opt.tell({"a": 1004}, 1.5, 0.5, correct=True)
    opt.tell(opt.history.assign(a=1000), correct=True)
    assert opt.history[["a", "objective"]].values.tolist() == [[1000, 1.5]]


def test_measuring_an_elite_again_by_arguments_adds_a_reading_without_a_warning():
    opt, sheet = told_three()
    opt.tell(sheet[1:2], 98, 0.5)
    assert objectives(opt)[3] == 98 and ids(opt.history)[3] == ids(sheet)[1]


def test_a_row_that_is_copied_for_each_sample_gives_a_reading_for_each():
    opt = lab()
    opt.ask()
    plan = pd.concat([opt.sheet()] * 3, ignore_index=True).assign(f=0, sample=["S1", "S2", "S3"])
    for values in ([np.nan, 7, 7], [5, 7, 7]):
        said(opt.tell, plan.assign(objective=values), info="sample", missing="unmeasured")
    assert objectives(opt) == [5, 7, 7] and opt.history["sample"].equals(plan["sample"])
    other = lab()
    assert "in row 1, and they count once" in said(other.tell, plan.assign(objective=[7, 7, 8]))
    assert objectives(other) == [7, 8]


@pytest.mark.parametrize(
    ("change", "remark"),
    [
        ({"objective": [1.5, 2.0, 3.5]}, "are a rounding of the old ones"),
        ({"reason": [None, "contaminated", None]}, "'contaminated' in row 1"),
        ({"objective": np.nan, "f": np.nan, "status": "cancelled"}, "withdraw it"),
    ],
)
def test_a_change_to_a_row_that_has_no_effect_is_named(change, remark):
    opt, sheet = told_three([1.5, 2.04, 3.5])
    before = opt.history
    assert remark in said(opt.tell, sheet.assign(**change), correct=True)
    assert opt.history.equals(before)


def test_ids_are_found_in_the_index_and_under_a_persons_spelling():
    opt = lab()
    opt.ask(2)
    plan = opt.sheet().assign(a=0.125, objective=[1, 2], f=0)
    opt.tell(plan[:1].set_index("trial_id"))
    opt.tell(plan[1:].rename(columns={"trial_id": "Trial ID"}))
    assert ids(opt.history) == ids(plan)
    opt.withdraw(plan["trial_id"])
    assert opt.history.empty


def test_a_correction_that_could_be_for_two_trials_is_refused():
    opt = lab()
    opt.tell([{"a": 0.5}] * 2, [1, 2], [0, 0])
    with pytest.raises(ValueError, match="say which one"):
        opt.tell(pd.DataFrame({"a": [0.5], "objective": 3, "f": 0}), correct=True)
    assert objectives(opt) == [1, 2]


@pytest.mark.parametrize("correct", [False, True])
def test_a_withdrawal_stands_against_a_table_and_not_against_arguments(correct):
    opt, sheet = told_three()
    opt.withdraw(ids(sheet)[1])
    assert ids(sheet)[1] in said(opt.tell, sheet, correct=correct) and objectives(opt) == [1.5, 3.5]
    opt.tell(opt.pending[0], 99, sheet["f"][1])
    opt.tell(sheet)
    assert objectives(opt) == [1.5, 3.5, 99] and ids(opt.history)[2] == ids(sheet)[1]


def test_a_withdrawn_objective_does_not_return_beside_a_later_value_but_a_rerun_counts():
    opt = lab()
    opt.ask()
    plan = opt.sheet()
    opt.tell(plan.assign(objective=99), missing="unmeasured")
    opt.withdraw(0)
    assert "stay out" in said(opt.tell, plan.assign(objective=99, f=0.5))
    opt.tell(plan.assign(f=0.5, reason="burnt"))
    opt.withdraw(0)
    opt.tell(plan.assign(objective=2, f=0.5))
    assert objectives(opt) == [2]


def test_an_id_withdraws_every_reading_and_an_index_only_one():
    opt, sheet = told_three()
    said(opt.tell, pd.concat([sheet[:1].assign(objective=7), sheet[:1].assign(objective=8)]))
    opt.withdraw(0)
    assert objectives(opt) == [99, 3.5, 7, 8] and not len(opt.pending)
    opt.withdraw(ids(sheet)[0].upper())
    assert objectives(opt) == [99, 3.5] and ids(opt.sheet()) == ids(sheet)[:1]


@pytest.mark.parametrize(
    "choose",
    [lambda plan: plan["trial_id"][1], lambda plan: plan[1:2], lambda plan: plan.loc[1]]
    + [lambda plan: plan["trial_id"][1:2], lambda plan: ids(plan)[1:2]],
)
def test_a_cancelled_trial_stays_so_until_its_result_arrives(choose):
    opt = lab()
    opt.ask(3)
    plan = opt.sheet()
    opt.cancel(choose(plan))
    for blank in (plan[1:2], plan[1:2].drop(columns="trial_id")):
        opt.tell(blank)
    assert ids(opt.sheet()) == ids(plan)[::2] and opt.history.empty
    opt.tell(plan[1:2].assign(objective=1, f=0))
    assert ids(opt.history) == ids(plan)[1:2]


def test_the_status_cancelled_cancels_and_an_id_may_be_given_as_answers():
    opt = lab()
    opt.ask(2)
    plan = opt.sheet()
    opt.tell(plan[:1].assign(status="Cancelled", reason="no tins"))
    opt.tell({"a": 0.99}, 1, 0, answers=ids(plan)[1])
    assert ids(opt.history) == ids(plan)[1:] and not len(opt.pending)


def test_a_wrong_id_is_named_and_changes_nothing():
    opt, sheet = told_three()
    opt.ask()
    (waiting,) = ids(opt.sheet())
    for action, x, message in [
        (opt.withdraw, waiting, "is pending, and cancel"),
        (opt.withdraw, "sample 7", "no trial 'sample 7'"),
        (opt.cancel, "sample 7", "no trial 'sample 7'"),
        (opt.tell, run(bowl, 1).history[["trial_id", "objective"]], "row 0 has no id that"),
        (opt.cancel, [waiting, ids(sheet)[0]], "has a result"),
        (opt.cancel, ids(run(bowl, 1).history)[0], "has no trial"),
    ]:
        with pytest.raises(ValueError, match=message):
            action(x)
    assert len(opt.history) == 3 and ids(opt.sheet()) == [waiting]


def test_ids_from_another_study_are_kept_and_double_nothing():
    _, sheet = told_three()
    fresh, informed = lab(seed=1), lab(seed=1)
    informed.tell(sheet.drop(columns="trial_id"))
    for opt in (fresh, fresh, informed):
        opt.tell(sheet)
    assert ids(fresh.history) == ids(sheet) and objectives(informed) == [1.5, 99, 3.5]


def test_a_row_with_a_mistyped_id_is_matched_by_its_values():
    opt = lab()
    opt.ask(2)
    plan = opt.sheet().assign(objective=1, f=0)
    assert "['t123']" in said(opt.tell, plan.assign(trial_id=[ids(plan)[0], "t123"]))
    assert ids(opt.history) == ids(plan)


@pytest.mark.parametrize("name", ["trial_id", "Trial_ID"])
@pytest.mark.parametrize("owner", ["input", "feature", "objective", "note"])
def test_the_users_own_column_keeps_its_name(owner, name):
    a, f, objective, note = [
        name if owner == k else k[0] for k in ("input", "feature", "objective", "note")
    ]
    opt = bop.BOPElites(bop.Space({a: bop.Real(0, 9)}), bop.Niches({f: [1]}), objective=objective)
    opt.tell(pd.DataFrame({a: [7], f: 7, objective: 7, note: 7}), info=note)
    opt.ask()
    plan = opt.sheet().assign(**{a: 7, f: 7, objective: 7, note: 7})
    for _ in range(2):
        opt.tell(plan, info=note)
    assert opt.history[name].tolist() == [7, 7] and not len(opt.pending)
    assert opt.history["trial_id (study)"][1] == plan["trial_id (study)"][0]


def test_naming_our_column_in_info_makes_no_note_and_a_users_ids_in_history_stay_notes():
    opt = lab()
    opt.ask(2)
    opt.tell(opt.sheet().assign(objective=1, f=0), info=["trial_id"])
    assert list(opt.history)[-2:] == ["reason", "trial_id"]
    own = pd.DataFrame({"x0": [0, 1], "x1": 0, "objective": 1, "feature": 0, "trial_id": [4, 5]})
    assert ids(run(bowl, 2, history=own).history) == [4, 5]


def test_a_sheet_may_be_given_as_a_plan_and_survives_a_workbook(tmp_path):
    opt = bop.BOPElites(MIXED, DEPTHS, seed=0)
    opt.ask(3)
    opt.sheet().assign(objective=1, size=2).to_excel(tmp_path / "plan.xlsx", index=False)
    plan = opt.sheet()
    opt.tell(bop.read_table(tmp_path / "plan.xlsx"))
    assert ids(opt.history) == ids(plan)
    planner = bop.BOPElites(SQUARE, QUARTERS, seed=5)
    planner.ask(2)
    assert ids(run(bowl, 2, history=planner.sheet()).history) == ids(planner.sheet())


@pytest.mark.parametrize("is_warned_first", [False, True])
def test_a_correction_keeps_the_trials_notes(is_warned_first, tmp_path):
    opt = bop.BOPElites(bop.Box([(0, 1)]), bop.Niches([0.5]), seed=0)
    opt.ask(2)
    sheet = opt.sheet().assign(objective=[1.0, 2.0], feature=0.2, batch=7, lot="1.10")
    opt.tell(sheet, info=["batch", "lot"])
    sheet.loc[0, "objective"] = 5.0
    if is_warned_first:
        with pytest.warns(UserWarning, match="further reading"):
            opt.tell(sheet)
    opt.tell(sheet, correct=True)
    opt.save(tmp_path / "study.json")
    for study in (opt, bop.BOPElites.load(tmp_path / "study.json")):
        rows = study.history.sort_values("objective")[["objective", "batch", "lot"]]
        assert rows.to_numpy().tolist() == [[2, 7, "1.10"], [5, 7, "1.10"]]
