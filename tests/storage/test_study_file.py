import json
import os
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from helpers import ALGORITHMS, DEPTHS, MIXED, QUARTERS, SQUARE, bowl, drive, files_in, run, tuning

import bopelites as bop
from bopelites.storage import json_file, study_file

FIXTURE = Path(__file__).parents[1] / "released" / "v1" / "space.json"
TABLE = pd.DataFrame(bop.RandomSearch(MIXED, DEPTHS, seed=0).ask(60)).fillna("none")
PROBLEMS = {
    "box": (SQUARE, QUARTERS, bowl),
    "space": (MIXED, DEPTHS, tuning),
    "array": (bop.Pool(np.random.default_rng(0).random((60, 2))), QUARTERS, bowl),
    "table": (bop.Pool(TABLE.assign(on=TABLE["depth"] > 5)), DEPTHS, tuning),
}


@pytest.fixture
def path(tmp_path):
    return tmp_path / "study.json"


@pytest.mark.parametrize(
    ("algorithm", "problem", "options"),
    [(algorithm, "box", {}) for algorithm in ALGORITHMS]
    + [(bop.BOPElites, name, {"minimize": True, "f_min": 9}) for name in PROBLEMS]
    + [(bop.BOPElites, "space", {"noisy": True}), (bop.MapElites, "table", {"sigma": 0.3})],
)
def test_a_resumed_study_is_identical_to_an_unbroken_one(algorithm, problem, options, path):
    space, niches, fn = PROBLEMS[problem]
    opt = drive(algorithm(space, niches, **options, seed=3), fn, 12)
    opt.tell(opt.ask(), np.inf, None)
    opt.ask(2)
    opt.save(path)
    resumed = algorithm.load(path)
    assert drive(resumed, fn, 12).history.equals(drive(opt, fn, 12).history)
    np.testing.assert_equal(resumed.pending, opt.pending)


def test_the_version_1_file_opens_whole_and_goes_on(path):
    opt, saved = bop.BOPElites.load(FIXTURE), json.loads(FIXTURE.read_text())
    assert opt.points(opt.history) == [told["x"] for told in saved["evaluations"]]
    assert opt.history["objective"][:12].tolist() == [
        t["objective"] for t in saved["evaluations"][:12]
    ]
    assert opt.history["reason"].iloc[-1] == "out of memory"
    assert opt.pending == [asked["x"] for asked in saved["pending"]] and len(opt.pending) == 2
    assert opt.elites["label"].tolist() == ["small", "medium", "large"]
    assert len(drive(opt, tuning, 2).history) == 15


def test_what_cannot_be_stored_is_asked_for_by_name(path, monkeypatch):
    monkeypatch.setattr(study_file, "MOST_STORED_CELLS", 10)
    space = PROBLEMS["array"][0]
    again = {"surrogate": bop.GP(), "known_features": {"feature": lambda x: x[0]}}
    again["acquisition"] = lambda mean, std, probability, incumbent: probability * std
    opt = run(bowl, 12, space, **again)
    opt.save(path)
    again["space"] = space
    for key in again:
        with pytest.raises(ValueError, match=f"{key}="):
            bop.BOPElites.load(path, **again | {key: None})
    with pytest.raises(ValueError, match="space= is not what"):
        bop.BOPElites.load(path, **again | {"space": bop.Pool(space.candidates / 2)})
    np.testing.assert_array_equal(bop.BOPElites.load(path, **again).ask(), opt.ask())


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_byte_order_mark_and_windows_line_ends_change_nothing(encoding, path):
    path.write_text(FIXTURE.read_text(), encoding=encoding, newline="\r\n")
    assert bop.BOPElites.load(path).history.equals(bop.BOPElites.load(FIXTURE).history)


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda text: text[:900], "cut short"),
        (lambda text: "", "cut short"),
        (lambda text: '{"name": "something else"}', "not a bopelites study"),
        (lambda text: "[1, 2]", "not a bopelites study"),
        (lambda text: "[" * 10**6, "nested too deeply"),
        (lambda text: text.replace('"version": 1', '"version": 99'), "newer.*upgrade"),
        (lambda text: text.replace('"pending"', '"waiting"'), "lacks 'pending'"),
        (lambda text: text.replace('"BOPElites"', '"MapElites"'), "use MapElites.load"),
        (lambda text: text.replace('"aim": -1', '"aim": 99'), "aim must be"),
        (lambda text: text.replace('"objective": null', '"objective": Infinity'), "finite"),
    ],
)
def test_a_bad_file_gets_a_clear_error(spoil, message, path):
    path.write_text(spoil(FIXTURE.read_text()))
    with pytest.raises(ValueError, match=message):
        bop.BOPElites.load(path)


def test_an_entry_of_the_wrong_type_never_escapes_as_another_error(path):
    saved = json.loads(FIXTURE.read_text())
    for key in ("algorithm", "options", "space", "niches", "evaluations", "pending", "asked"):
        for junk in (None, -1.5, "text", [[1]], {"a": 1}):
            path.write_text(json.dumps(saved | {key: junk}))
            with pytest.raises(ValueError, match="cannot load"):
                bop.BOPElites.load(path)


def test_an_oversized_file_is_refused_unread(path):
    with open(path, "wb") as file:
        file.truncate(json_file.MOST_BYTES + 1)
    with pytest.raises(ValueError, match="too large"):
        bop.BOPElites.load(path)


def test_a_failed_save_leaves_the_old_file_and_no_litter(path, monkeypatch):
    opt = run(bowl, 3)
    opt.save(path)
    before = path.read_bytes()

    def full(descriptor):
        raise OSError("no space left")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(OSError, match="no space"):
        drive(opt, bowl, 1).save(path)
    assert path.read_bytes() == before and files_in(path.parent) == [path]


def test_a_pool_too_large_to_store_must_come_back_with_the_same_names(path, monkeypatch):
    def pool(names):
        return bop.Pool(pd.DataFrame({"id": names, "mass": [1, 2]}), id="id")

    monkeypatch.setattr(study_file, "MOST_STORED_CELLS", 1)
    bop.BOPElites(pool(["a", "b"]), QUARTERS).save(path)
    assert bop.BOPElites.load(path, space=pool(["a", "b"])).history.empty
    with pytest.raises(ValueError, match="space= is not what"):
        bop.BOPElites.load(path, space=pool(["a", "c"]))
