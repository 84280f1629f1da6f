"""Two writers who have each done something to the same trials."""

import json
import shutil
from pathlib import Path

import pandas as pd
import pytest
from helpers import QUARTERS, SQUARE, bowl, lab, run, said, told_three

import bopelites as bop
from bopelites import checks

pytestmark = pytest.mark.filterwarnings("error")
load = bop.BOPElites.load
RELEASED = Path(__file__).parents[1] / "released"


@pytest.fixture
def path(tmp_path):
    return tmp_path / "s.json"


@pytest.fixture(params=["ids", "asked", "unasked"])
def sheet(request, path):
    opt, sheet = told_three(asked=request.param != "unasked", with_ids=request.param == "ids")
    opt.save(path)
    return sheet


@pytest.fixture(params=[1, -1])
def joined(request, path):
    """Saves the writers in either order until they agree, and gives the study in the file."""

    def joined(*writers):
        for opt in writers[:: request.param] * 2:
            opt.save(path)
        tables = [opt.history.sort_values(["trial_id", opt.objective]) for opt in writers]
        tables = [table.sort_index(axis=1).reset_index(drop=True) for table in tables]
        pd.testing.assert_frame_equal(*tables)
        return load(path)

    return joined


def objectives(opt):
    return sorted(opt.history["objective"])


def test_notes_that_both_add_double_nothing_and_none_is_lost(path, sheet, joined):
    one, two = load(path), load(path)
    said(one.tell, sheet.assign(note=["same", "mine", None]), info="note")
    said(two.tell, sheet.assign(note=["same", "yours", "only"]), info="note")
    history = joined(one, two).history
    assert history["note"][::2].tolist() == ["same", "only"]
    assert {history["note"][1], history["note (other writer)"][1]} == {"mine", "yours"}


def test_an_edited_note_wins_over_the_old_one(path, sheet, joined):
    first = load(path)
    said(first.tell, sheet.assign(note="old"), info="note")
    first.save(path)
    one, two = load(path), load(path)
    said(one.tell, sheet.assign(note="new"), info="note")
    assert joined(one, two).history.filter(like="note").values.tolist() == [["new"]] * 3


def test_a_withdrawal_stands_against_a_writer_who_adds_notes(path, sheet, joined):
    one, two = load(path), load(path)
    one.withdraw(1)
    said(two.tell, sheet.assign(note="checked"), info="note")
    assert joined(one, two).history[["objective", "note"]].values.tolist() == [
        [1.5, "checked"],
        [3.5, "checked"],
    ]


@pytest.mark.parametrize("way", ["arguments", "table", "correct"])
@pytest.mark.parametrize("values", [(2.5, 2.5), (2.5, 2.7)])
def test_one_correction_counts_once_and_two_are_both_kept(path, sheet, joined, way, values):
    writers = [load(path), load(path)]
    trial_ids = set(writers[0].history["trial_id"])
    for opt, value in zip(writers, values):
        if way != "correct":
            opt.withdraw(1)
        if way == "arguments":
            opt.tell({"a": sheet["a"][1]}, value, sheet["f"][1])
        else:
            said(opt.tell, sheet.assign(objective=[1.5, value, 3.5]), correct=way == "correct")
    study = joined(*writers)
    assert objectives(study) == sorted({1.5, 3.5, *values}) and not len(study.pending)
    assert set(study.history["trial_id"]) == trial_ids


@pytest.mark.parametrize("sheet", ["asked", "unasked"], indirect=True)
def test_a_changed_row_counts_once_if_only_one_writer_calls_it_a_correction(path, sheet, joined):
    one, two = load(path), load(path)
    changed = sheet.assign(objective=[1.5, 2.5, 3.5])
    said(one.tell, changed, correct=True)
    said(two.tell, changed.assign(note="seen"), info="note")
    history = joined(one, two).history
    assert sorted(history["objective"]) == [1.5, 2.5, 3.5] and set(history["note"]) == {"seen"}


@pytest.mark.parametrize("way", ["ids", "asked", "unasked", "kept elsewhere"])
def test_a_rounded_copy_of_a_sheet_counts_once_and_brings_nothing_back(path, joined, way):
    opt = lab()
    opt.ask(3)
    sheet = opt.sheet().assign(objective=[1.52, 99.13, 3.47], f=0.5)
    (opt if way in ("ids", "asked") else lab()).save(path)
    one, two = load(path), load(path)
    if way == "ids":
        rounded = sheet.round({"objective": 1})
    else:
        sheet = sheet.drop(columns="trial_id")
        rounded = sheet.round(3)
    one.tell(sheet), two.tell(rounded)
    one.withdraw(1)
    if way == "kept elsewhere":
        two.save(path.with_name("copy.json"))
    assert objectives(joined(one, two)) == [1.52, 3.47]


def test_a_withdrawal_follows_a_row_that_a_colleague_has_joined_with_a_correction(path, sheet):
    one, two = load(path), load(path)
    changed = sheet.drop(columns="trial_id", errors="ignore").assign(objective=[1.5, 2.5, 3.5])
    said(one.tell, changed, correct=True)
    said(two.tell, changed)
    two.save(path)
    two.withdraw(-1)
    for opt in (one, two):
        opt.save(path)
    assert objectives(load(path)) == [1.5, 3.5]


def test_replicates_keep_their_ids_when_an_old_writer_withdraws_one(path):
    document = json.loads((RELEASED / "v3" / "box.json").read_text())
    twins = [document["evaluations"][0] | {"objective": y, "proposal": None} for y in (1, 2, 3)]
    path.write_text(json.dumps(document | {"evaluations": twins}))
    opt = load(path)
    before = opt.history
    path.write_text(json.dumps(document | {"evaluations": twins[1:], "withdrawn": twins[:1]}))
    opt.save(path)
    assert opt.history.equals(before[1:].reset_index(drop=True))


def test_a_correction_takes_the_notes_that_a_colleague_has_added(path, sheet, joined):
    one, two = load(path), load(path)
    said(one.tell, sheet.assign(objective=[1.5, 2.5, 3.5]), correct=True)
    said(two.tell, sheet.assign(note=list("abc")), info="note")
    history = joined(one, two).history
    assert history["objective"].tolist() == [1.5, 2.5, 3.5] and "".join(history["note"]) == "abc"


def test_a_result_that_is_told_again_on_purpose_stands_until_it_is_withdrawn_again(
    path, sheet, joined
):
    one, two = load(path), load(path)
    one.withdraw(1)
    one.tell({"a": sheet["a"][1]}, 99, sheet["f"][1])
    assert objectives(joined(one, two)) == [1.5, 3.5, 99]
    two.withdraw(int(two.history["objective"].idxmax()))
    assert objectives(joined(one, two)) == [1.5, 3.5]


def test_the_same_suggestion_from_the_same_record_is_one_trial(path, joined):
    run(bowl, 12).save(path)
    one, two, alone = load(path), load(path), load(path)
    one.ask(2), two.ask(3), alone.ask(3)
    study = joined(one, two)
    assert study.sheet().equals(alone.sheet()) and study.record.asked == 15


def test_what_two_writers_measure_by_themselves_has_ids_of_its_own(path, joined):
    lab().save(path)
    one, two = load(path), load(path)
    for opt, sample in [(one, "S1"), (two, "S2")]:
        opt.tell({"a": 0.5}, 1, 0.5)
        opt.tell(pd.DataFrame({"a": [0.1], "objective": 2, "f": 0, "id": sample}), info="id")
    history = joined(one, two).history
    assert len(history) == 4 and history["trial_id"].is_unique


def test_a_sheet_that_reaches_a_colleague_before_the_file_does_counts_once(path, joined):
    for with_ids in (True, False):
        lab().save(path, overwrite=True)
        one, two = load(path), load(path)
        one.ask(3)
        sheet = one.sheet().assign(objective=[1.5, 99, 3.5], f=0.5)
        two.tell(sheet if with_ids else sheet.drop(columns="trial_id"))
        assert not len(joined(one, two).pending)
        one.tell(sheet)
        assert objectives(joined(one, two)) == [1.5, 3.5, 99]


def test_an_old_copy_in_the_files_place_ends_no_pending_trial(path, tmp_path):
    opt = lab()
    opt.save(path)
    shutil.copy(path, tmp_path / "old")
    opt.ask(2)
    opt.save(path)
    shutil.copy(tmp_path / "old", path)
    opt.save(path)
    assert len(load(path).pending) == 2


@pytest.mark.parametrize("has_seen_the_file", [True, False])
@pytest.mark.parametrize("points", [0, 4])
def test_a_revision_that_an_older_copy_replaces_is_kept(path, sheet, points, has_seen_the_file):
    older = load(path if has_seen_the_file else shutil.copy(path, path.with_name("copy")))
    revised = load(path).revised(niches=bop.Niches({"f": [0.2, 0.8]}))
    for _ in range(points):
        revised.ask()
    revised.save(path)
    remark = said(older.save, path)
    (backup,) = path.parent.glob("*backup*")
    assert str(backup) in remark and "a revision" in remark
    assert len(load(backup).niches) == 3 and load(backup).sheet().equals(revised.sheet())


@pytest.mark.parametrize("change", [lambda opt: opt.ask(), lambda opt: opt.withdraw(1)])
def test_a_revision_does_not_silently_undo_what_a_colleague_has_done(path, sheet, change):
    revised, colleague = load(path).revised(niches=bop.Niches({"f": [0.2]})), load(path)
    change(colleague)
    colleague.save(path)
    assert "kept as" in said(revised.save, path)


def test_a_copy_that_has_only_gained_values_needs_no_backup(path):
    opt = lab()
    opt.ask(2)
    plan = opt.sheet()
    said(opt.tell, plan.assign(objective=[1, None]))
    opt.save(path)
    later = load(path).revised(niches=bop.Niches({"f": [0.2]}))
    later.tell(plan.assign(objective=[1, 2], f=0.5, note="done").round(3), info="note")
    later.save(path)
    assert not list(path.parent.glob("*backup*"))


def test_whatever_can_be_saved_can_be_loaded(path, monkeypatch):
    monkeypatch.setitem(checks.LIMITS, "modelled evaluations", 20)
    opt = bop.BOPElites(SQUARE, QUARTERS)
    opt.ask(3)
    opt.tell([[2e-3 * i, 0] for i in range(19)], [1] * 19, [0] * 19)
    opt.save(path)
    one, two = load(path), load(path)
    assert (len(one.history), len(one.pending)) == (19, 3)
    one.tell([1, 1], 1, 1), two.tell([1, 0], 1, 1)
    one.save(path)
    with pytest.raises(ValueError, match="cannot save.*21 modelled evaluations is past the limit"):
        two.save(path)
    assert len(load(path).history) == len(two.history) == 20


@pytest.mark.parametrize("name", ["v1/mixed", "v2/half-filled-sheet", "v3/sheets-with-gaps"])
def test_writers_who_load_one_old_file_get_the_same_ids(path, name, joined):
    shutil.copy(RELEASED / f"{name}.json", path)
    one, two = load(path), load(path)
    trial_ids = [*one.history["trial_id"], *one.sheet()["trial_id"]]
    assert one.history.equals(two.history) and one.sheet().equals(two.sheet())
    one.withdraw(trial_ids[0])
    study = joined(one, two)
    assert sorted([*study.history["trial_id"], *study.sheet()["trial_id"]]) == sorted(
        set(trial_ids)
    )
    assert len(study.history) == len(load(RELEASED / f"{name}.json").history) - 1


def test_an_old_files_withdrawal_stands_and_its_ids_outlast_an_old_writers_change(path):
    document = json.loads((RELEASED / "v3" / "box.json").read_text())
    shutil.copy(RELEASED / "v3" / "box.json", path)
    opt = load(path)
    (gone,) = document["withdrawn"]
    row = gone["x"] | gone["features"] | {"objective": gone["objective"]}
    assert opt.sheet()["trial_id"][1] in said(opt.tell, pd.DataFrame([row]))

    document["evaluations"].append(gone | {"objective": 5})
    del document["pending"][1]
    path.write_text(json.dumps(document))
    opt.save(path)
    assert (len(opt.history), len(opt.pending)) == (14, 1)


def test_a_file_with_a_damaged_id_is_refused(path, sheet):
    path.write_text(path.read_text().replace(load(path).history["trial_id"][0], "<b>"))
    with pytest.raises(ValueError, match="trial_id must be"):
        load(path)
