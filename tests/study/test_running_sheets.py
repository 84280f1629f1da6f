"""One sheet that is told several times as it fills up, and cells that nobody has measured."""

import io
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from helpers import QUARTERS, SQUARE, bowl, run, said
from hypothesis import given, settings
from hypothesis import strategies as st

import bopelites as bop
from bopelites.algorithms.evidence import Choice

pytestmark = pytest.mark.filterwarnings("error")
RESULTS = ["objective", "feature"]


def sheet_of(points):
    sheet = pd.DataFrame(points, columns=["x0", "x1"])
    return sheet.assign(objective=bowl(np.transpose(points))[0], feature=sheet["x0"])


def blanked(sheet, rows, columns=RESULTS):
    sheet = sheet.copy()
    sheet.loc[rows, columns] = np.nan
    return sheet


@pytest.fixture
def opt():
    return bop.BOPElites(SQUARE, QUARTERS, seed=0)


@pytest.mark.parametrize("digits", [17, 2])
@pytest.mark.parametrize("answers", [False, True])
@pytest.mark.parametrize("missing", ["failed", "unmeasured"])
def test_a_sheet_told_half_filled_and_then_complete_counts_once(
    opt, missing, answers, digits, tmp_path
):
    plan = opt.ask(6)
    sheet = sheet_of(plan).round(digits)
    options = {"missing": missing, "answers": plan if answers else None}
    remark = said(opt.tell, blanked(sheet, [3, 4, 5]), **options)
    assert ("3 rows with a blank" in remark) == (missing == "failed")
    assert len(opt.pending) == (3 if missing == "unmeasured" else 0)
    opt.save(tmp_path / "s.json")
    opt = bop.BOPElites.load(tmp_path / "s.json")
    assert "3 rows that the study already holds" in said(opt.tell, sheet, **options)
    assert opt.history[list(sheet)].equals(sheet) and set(opt.history["status"]) == {"ok"}
    for _ in range(6):
        opt.withdraw(0)
    np.testing.assert_array_equal(opt.pending, plan)


@settings(max_examples=60)
@given(st.integers(0, 10**6), st.sampled_from(["failed", "unmeasured"]), st.booleans())
def test_however_a_sheet_fills_up_the_study_ends_with_its_rows(seed, missing, replicates):
    rng = np.random.default_rng(seed)
    space = bop.Pool([[0.1, 0.2], [0.7, 0.9]]) if replicates else SQUARE
    opt = bop.RandomSearch(space, QUARTERS, seed=seed, noisy=True)
    sheet = sheet_of(opt.ask(5))
    sheet[RESULTS] += rng.normal(size=(5, 2))
    measured_on = rng.integers(0, 4, size=(5, 2))
    for day in [0, 1, 1, 2, 0, 3, 3]:
        so_far = sheet.copy()
        so_far[RESULTS] = sheet[RESULTS].where(measured_on <= day)
        text = so_far.sample(frac=1, random_state=rng).to_csv(float_format="%.9g")
        said(opt.tell, pd.read_csv(io.StringIO(text)), missing=missing)
    assert set(opt.history["status"]) == {"ok"} and not len(opt.pending)
    # Which replicate a lone value belongs to cannot be known, so compare a column at a time.
    for column in RESULTS:
        told, true = (t.sort_values(column)[["x0", column]] for t in (opt.history, sheet))
        np.testing.assert_allclose(told, true, rtol=1e-7)


def test_a_blank_is_replaced_by_a_single_result_or_a_reason_or_is_taken_back(opt):
    plan = opt.ask(3)
    sheet = blanked(sheet_of(plan), [0, 1, 2])
    said(opt.tell, sheet)
    opt.tell(plan[0].round(3), 5, 0.5)
    opt.tell(sheet[1:2].assign(reason="burnt"))
    opt.tell(sheet[2:], missing="unmeasured")
    assert opt.history["reason"].tolist() == ["", "burnt"] and opt.history["objective"][0] == 5
    np.testing.assert_array_equal(opt.pending, plan[2:])


@pytest.mark.parametrize("why", [{"reason": "burnt"}, {"status": "failed"}, {"objective": np.inf}])
def test_a_stated_failure_draws_no_warning_and_stands(opt, why):
    sheet = sheet_of(opt.ask(1))
    failed = blanked(sheet, [0]).assign(**why)
    opt.tell(failed, missing="unmeasured")
    assert "already holds" in said(opt.tell, failed)
    opt.tell(sheet)
    assert opt.history["status"].tolist() == ["failed", "ok"]


def test_results_told_one_at_a_time_are_all_recorded(opt):
    for result in [(None, None), (1, 1), (1, 1), (None, None)]:
        opt.tell([0.5, 0.5], *result)
    opt.tell([[0.5, 0.5]] * 2, [1, 1], [1, 1])
    assert opt.history["status"].tolist() == ["failed", "ok", "ok", "failed", "ok", "ok"]


def test_equal_rows_count_as_often_as_the_fullest_table_has_them(opt):
    sheet = sheet_of([[0.5, 0.5]] * 3)
    opt.tell(sheet[:2])
    assert "2 rows that the study already holds" in said(opt.tell, sheet) and len(opt.history) == 3


def test_an_equal_row_counts_if_it_answers_a_pending_point():
    opt = bop.BOPElites(bop.Pool([[0.5, 0.5]]), QUARTERS, noisy=True)
    for _ in range(2):
        opt.tell(sheet_of(opt.ask(1)))
    assert len(opt.history) == 2 and not len(opt.pending)


def test_an_old_row_does_not_answer_a_suggestion_that_merely_lies_near_it(opt):
    old = sheet_of([opt.ask() + 0.001])
    opt.tell(old)
    twin = bop.BOPElites(SQUARE, QUARTERS, seed=0).ask()
    opt.record.propose(Choice(twin), study="another")
    assert "already holds" in said(opt.tell, old) and len(opt.history) == 1
    np.testing.assert_array_equal(opt.pending, [twin])


def test_a_changed_value_in_a_sheet_that_is_told_again_is_pointed_out(opt):
    sheet = sheet_of(opt.ask(3))
    opt.tell(sheet)
    sheet.loc[1, "objective"] = 9
    assert (
        "other values for the points in row 1 " in said(opt.tell, sheet) and len(opt.history) == 4
    )


def test_a_warning_that_is_an_error_changes_nothing(opt):
    with pytest.raises(UserWarning, match="blank"):
        opt.tell(blanked(sheet_of(opt.ask(2)), [1]))
    assert opt.history.empty and len(opt.pending) == 2
    with pytest.raises(ValueError, match="missing must be"):
        opt.tell([0, 0], 1, 1, missing="skip")


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize("asked", [True, False])
@pytest.mark.parametrize("told_before", [True, False])
def test_colleagues_who_tell_one_sheet_count_it_once(opt, order, asked, told_before, tmp_path):
    path = tmp_path / "s.json"
    sheet = sheet_of(opt.ask(4) if asked else np.random.default_rng(0).random((4, 2)))
    if told_before:
        said(opt.tell, blanked(sheet, [1, 2, 3]))
    opt.save(path)
    one, two = bop.BOPElites.load(path), bop.BOPElites.load(path)
    said(one.tell, blanked(sheet, [2, 3]))
    said(two.tell, sheet)
    for each in [one, two][::order] * 2:
        each.save(path)
    history = bop.BOPElites.load(path).history
    assert sorted(history["objective"]) == sorted(sheet["objective"])


def test_a_half_filled_sheet_from_format_version_2_can_be_completed(tmp_path):
    fixture = Path(__file__).parents[1] / "released" / "v2" / "half-filled-sheet.json"
    opt = bop.BOPElites.load(shutil.copy(fixture, tmp_path))
    sheet = opt.history[["x0", "x1"]]
    said(opt.tell, sheet.assign(objective=sheet["x0"], feature=sheet["x1"]))
    assert opt.history["status"].tolist() == ["ok"] * 6


def test_unmeasured_rows_train_the_other_outputs_and_not_the_model_of_failure(tmp_path):
    opt = run(bowl, 10)
    opt.tell([0.1, 0.1], None, None)
    before = opt.evidence()
    failure = before.models.fit(before.rows, before.outputs, before.unmeasured).success(before.rows)
    opt.tell(
        pd.DataFrame({"x0": [0.5], "x1": 0.9, "objective": None, "feature": 0.8}),
        missing="unmeasured",
    )
    after = opt.evidence()
    posterior = after.models.fit(after.rows, after.outputs, after.unmeasured)
    np.testing.assert_array_equal(posterior.success(before.rows), failure)
    assert opt.predict([0.5, 0.9])["feature"][0] > 0.6 and "(1 failed)" in repr(opt)

    opt.save(tmp_path / "s.json")
    again = bop.BOPElites(SQUARE, QUARTERS)
    again.tell(opt.history)
    for other in (bop.BOPElites.load(tmp_path / "s.json"), again):
        assert other.history.equals(opt.history) and "(1 failed)" in repr(other)


def test_a_salt_that_was_never_assayed_is_still_tried():
    salts = {"NaCl": 0.0, "KCl": 0.2, "LiCl": 1.0}
    space = bop.Space({"salt": bop.Categorical(list(salts)), "dose": bop.Real(0, 1, step=0.05)})
    old = pd.DataFrame([(s, d / 20) for s in salts for d in range(21)], columns=space.names)
    old = old[(old["salt"] == "LiCl") | (old.index % 3 == 0)]
    old = old.assign(objective=old["salt"].map(salts) + old["dose"], feature=old["dose"])
    old.loc[old["salt"] == "LiCl", "objective"] = np.nan
    opt = bop.BOPElites(space, QUARTERS, seed=0)
    opt.tell(old, missing="unmeasured")
    for _ in range(20):
        x = opt.ask()
        opt.tell(x, salts[x["salt"]] + x["dose"], x["dose"])
    assert opt.elites["salt"].tolist() == ["LiCl"] * 4


def test_suggestions_that_come_back_unmeasured_are_not_made_again():
    opt = run(bowl, 10)
    for _ in range(4):
        x = opt.ask()
        opt.tell(x, None, x[0], missing="unmeasured")
    points = opt.points(opt.history[10:])
    assert min(np.linalg.norm(a - b) for i, a in enumerate(points) for b in points[:i]) > 1e-3


@pytest.mark.parametrize("word", ["FAIL", "Failure", "error: no signal", "crashed", "not OK"])
def test_other_words_for_a_failure_are_understood(opt, word):
    opt.tell(sheet_of(np.eye(2)).assign(status=[word, "Done"]))
    assert opt.history["status"].tolist() == ["failed", "ok"]


def test_a_status_that_is_not_understood_is_named(opt):
    assert "'kaputt'" in said(opt.tell, sheet_of(np.eye(2)).assign(status=["kaputt", "ok"]))


@pytest.mark.parametrize("missing", ["failed", "unmeasured"])
@pytest.mark.parametrize("digits", [2, 5])
def test_a_sheet_may_come_back_with_its_inputs_rounded(opt, missing, digits):
    sheet = sheet_of(opt.ask(6))
    said(opt.tell, blanked(sheet, [3, 4, 5]), missing=missing)
    said(opt.tell, sheet.round({"x0": digits, "x1": digits}))
    assert opt.history["objective"].equals(sheet["objective"]) and not len(opt.pending)


def test_a_neighbour_with_the_same_values_is_another_result(opt):
    for x0 in (0.53, 0.5):
        opt.tell(pd.DataFrame({"x0": [x0], "x1": 0.5, "objective": 0, "feature": 0}))
    assert len(opt.history) == 2


def test_a_sheet_may_be_told_by_its_columns(opt):
    sheet = sheet_of(opt.ask(4))
    for table in (blanked(sheet, [2, 3]), sheet):
        with pytest.warns(UserWarning):
            opt.tell(table[["x0", "x1"]], table["objective"], table[["feature"]])
    assert opt.history[list(sheet)].equals(sheet)


def test_values_typed_into_an_exported_history_are_results(opt):
    sheet = sheet_of(opt.ask(3))
    said(opt.tell, blanked(sheet, [1, 2]))
    said(opt.tell, opt.history.assign(**sheet[RESULTS]))
    assert opt.history[list(sheet)].equals(sheet)


def test_a_sheets_old_row_does_not_answer_a_replicate_that_is_still_under_way():
    opt = bop.RandomSearch(bop.Pool([[0, 0], [0, 1], [1, 1]]), QUARTERS, noisy=True, seed=0)
    sheet = sheet_of(opt.ask(3))
    opt.tell(sheet)
    opt.ask()
    said(opt.tell, sheet)
    assert (len(opt.history), len(opt.pending)) == (3, 1)


def test_a_note_that_is_written_later_is_kept_and_a_late_rejection_is_pointed_out(opt):
    sheet = sheet_of(opt.ask(1))
    opt.tell(sheet)
    said(opt.tell, sheet.assign(note="cloudy"), info="note")
    assert opt.history["note"].tolist() == ["cloudy"]
    assert "withdraw the old" in said(opt.tell, sheet.assign(status="failed"))


def test_one_output_may_be_told_today_and_the_other_tomorrow(opt):
    sheet = sheet_of(opt.ask(2))
    for column in RESULTS:
        opt.tell(blanked(sheet, [0, 1], [column]), missing="unmeasured")
    assert opt.history[list(sheet)].equals(sheet)


def test_the_surest_match_is_made_first(opt):
    near = sheet_of([[0.5, 0.5], [0.501, 0.5]])
    opt.start_from(near[["x0", "x1"]])
    opt.tell(near[:1])
    said(opt.tell, blanked(near[:1], [0]))  # an old copy of the sheet does not fail the neighbour
    assert len(opt.history) == 1
    said(opt.tell, pd.concat([sheet_of([[0.502, 0.5]]), near[1:]], ignore_index=True))
    opt.withdraw(-1)
    np.testing.assert_array_equal(opt.pending, [[0.501, 0.5]])

    twins = sheet_of([[0.9, 0.9]] * 2).assign(objective=[1, np.nan])
    opt.tell(twins, missing="unmeasured")
    assert "2 rows that the study already holds" in said(
        opt.tell, twins[::-1], missing="unmeasured"
    )


@pytest.mark.parametrize("split", [True, False])
def test_colleagues_may_tell_other_columns_and_notes_of_one_sheet(opt, split, tmp_path):
    path, sheet = tmp_path / "s.json", sheet_of(opt.ask(3)).assign(objective_by="A", feature_by="B")
    opt.save(path)
    writers = [bop.BOPElites.load(path) for _ in RESULTS]
    for writer, mine, yours in zip(writers, RESULTS, RESULTS[::-1]):
        part = blanked(sheet, sheet.index, [yours]) if split else sheet
        writer.tell(part, missing="unmeasured", info=f"{mine}_by")
    for writer in writers * 2:
        writer.save(path)
    assert bop.BOPElites.load(path).history[list(sheet)].equals(sheet)
