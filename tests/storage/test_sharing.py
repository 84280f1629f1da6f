"""One study file, and several people or processes."""

import os
import shutil
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from helpers import QUARTERS, SQUARE, bowl, files_in, run
from hypothesis import given
from hypothesis import strategies as st

import bopelites as bop
from bopelites.storage import safe_files

load = bop.BOPElites.load


@pytest.fixture
def path(tmp_path):
    run(bowl, 12).save(tmp_path / "s.json")
    return tmp_path / "s.json"


def add(opt, *objectives):
    for y in objectives:
        opt.tell([y / 1000, 0.5], y, 0.5, info={"run": y})
    return opt


def added(opt):
    return opt.history["objective"][12:].tolist()


def test_each_writer_keeps_what_the_other_added(path):
    one, two = load(path), load(path)
    add(one, 1, 2, 3, 4, 5).save(path)
    add(two, 6).save(path)
    assert added(load(path)) == added(two) == [1, 2, 3, 4, 5, 6]
    for opt in (add(one, 7), one, two):
        opt.save(path)
    assert load(path).history["run"][12:].tolist() == [1, 2, 3, 4, 5, 6, 7]


def test_writers_at_the_same_moment_lose_nothing(path):
    def work(first):
        opt = load(path)
        for y in range(first, first + 10):
            add(opt, y).save(path)

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(work, [10, 20, 30, 40]))
    assert sorted(added(load(path))) == list(range(10, 50))
    assert files_in(path.parent) == [path]


@pytest.mark.parametrize("order", [1, -1])
def test_withdrawals_and_pending_points_are_joined_too(path, order):
    first = load(path)
    x = first.ask(3)
    add(first, 1).save(path)
    one, two = load(path), load(path)
    one.withdraw(-1)
    one.tell(x[0], 2, 0.5)
    two.cancel(x[1])
    new = two.ask()
    for opt in [one, two, one, two][::order]:
        opt.save(path)
    assert added(load(path)) == [2]
    np.testing.assert_array_equal(load(path).pending, [x[2], new])


def test_an_old_copy_in_the_files_place_removes_nothing(path, tmp_path):
    shutil.copy(path, tmp_path / "old")
    opt = add(load(path), 1)
    opt.save(path)
    shutil.copy(tmp_path / "old", path)
    add(opt, 2).save(path)
    assert added(load(path)) == [1, 2]


def test_a_copy_that_comes_back_doubles_nothing(path, tmp_path):
    opt = add(load(path), 1)
    opt.save(tmp_path / "sent")
    add(load(tmp_path / "sent"), 2).save(path)
    opt.save(path)
    assert sorted(added(load(path))) == [1, 2]


@pytest.mark.filterwarnings("ignore:.*the old file is kept")
@pytest.mark.parametrize("other", [run(bowl, 3, seed=5).save, lambda p: p.write_text("notes")])
def test_an_unrelated_file_is_replaced(path, other):
    opt = load(path)
    other(path)
    opt.save(path)
    assert load(path).history.equals(run(bowl, 12).history)
    run(bowl, 2).save(path)
    assert len(load(path).history) == 2


def test_a_second_search_is_refused_but_a_colleagues_result_joins_the_first(path):
    def meddle(opt):
        if len(opt.history) == 13:
            with pytest.raises(RuntimeError, match="in use by another search"):
                run(bowl, 20, checkpoint=path)
            add(load(path), 1).save(path)

    opt = run(bowl, 16, checkpoint=path, callback=meddle)
    assert 1 in added(opt) and opt.history.equals(load(path).history) and len(opt.history) == 16


KILLED = """
import os, sys, time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from helpers import *
def hang(opt):
    os.replace = lambda *names: (print("drafted", flush=True), time.sleep(100))
pool = ProcessPoolExecutor(1, mp_context=get_context("fork"))
run(bowl, 20, checkpoint=sys.argv[1], executor=pool, callback=hang)
"""


@pytest.mark.skipif(os.name != "posix", reason="it forks")
def test_a_killed_search_holds_no_lock_and_leaves_no_draft_even_if_its_workers_live_on(path):
    options = {"cwd": Path(__file__).parents[1], "stdout": subprocess.PIPE}
    command = [sys.executable, "-c", KILLED, path]
    with subprocess.Popen(command, start_new_session=True, **options) as process:
        try:
            assert process.stdout.readline() == b"drafted\n"
            process.kill()
            process.wait()
            assert len(files_in(path.parent)) == 2
            assert len(run(bowl, 15, checkpoint=path).history) == 15
            assert files_in(path.parent) == [path]
        finally:
            os.killpg(process.pid, signal.SIGKILL)


@pytest.mark.parametrize("refusals", [2, 15])
def test_a_file_that_windows_has_locked_does_not_end_a_run(path, monkeypatch, refusals, recwarn):
    replace, calls = os.replace, []

    def busy(*names):
        calls.append(names)
        if 2 < len(calls) <= 2 + refusals:
            raise PermissionError("the file is being used by another process")
        replace(*names)

    monkeypatch.setattr(os, "replace", busy)
    monkeypatch.setattr(safe_files, "RETRY_PAUSES", [0] * 5)
    run(bowl, 16, checkpoint=path)
    assert len(load(path).history) == 16
    assert ["keep trying" in str(w.message) for w in recwarn] == [True] * (refusals > 5)


@pytest.mark.parametrize("name", ["minimize", "noisy", "plain", "niches", "space"])
def test_what_the_models_are_built_on_cannot_be_changed(name):
    with pytest.raises(AttributeError, match=f"{name} cannot change"):
        setattr(bop.BOPElites(SQUARE, QUARTERS), name, True)


def test_one_result_that_both_tell_counts_once(path):
    first = load(path)
    x = first.ask()
    first.save(path)
    for opt in [load(path), load(path)]:
        opt.tell(x, 7, 0.5)
        opt.save(path)
    assert added(load(path)) == [7] and not len(load(path).pending)


def test_one_result_that_both_tell_keeps_the_notes_of_both(path):
    first = load(path)
    x = first.ask()
    first.save(path)
    for opt, info in [(load(path), {"oven": "B"}), (load(path), {"photo": "7.png"})]:
        opt.tell(x, 7, 0.5, info=info)
        opt.save(path)
    assert load(path).history[12:][["oven", "photo"]].to_numpy().tolist() == [["B", "7.png"]]


@given(st.lists(st.tuples(st.integers(0, 2), st.sampled_from("atuwss")), max_size=25))
def test_whatever_three_writers_do_the_file_ends_with_each_standing_result_once(
    tmp_path_factory, actions
):
    path = tmp_path_factory.mktemp("shared") / "s.json"
    bop.RandomSearch(SQUARE, QUARTERS, seed=0).save(path)
    writers, standing = [bop.RandomSearch.load(path) for _ in range(3)], set()
    for number, (who, action) in enumerate(actions):
        opt = writers[who]
        if action == "a":
            opt.ask()
        elif action == "s":
            opt.save(path)
        elif action == "w" and len(opt.history):
            standing.discard(opt.history["objective"].iloc[-1])
            opt.withdraw(-1)
        elif action != "w":
            x = opt.pending[0] if action == "t" and len(opt.pending) else [number / 25, 0.5]
            opt.tell(x, number, 0.5)
            standing.add(number)
    for opt in writers * 2:
        opt.save(path)
    assert all(sorted(opt.history["objective"]) == sorted(standing) for opt in writers)
    assert files_in(path.parent) == [path]


def test_a_writer_takes_over_the_others_count_of_suggestions_and_cancellations(path):
    one, two = load(path), load(path)
    one.cancel(one.ask(2))
    for opt in (one, two):
        opt.save(path)
    assert (load(path).record.asked, len(load(path).record.cancelled)) == (14, 2)


def test_a_suggestion_that_a_colleague_has_already_told_is_not_pending(path):
    one, two = load(path), load(path)
    two.tell(one.ask(), 7, 0.5)
    for opt in (one, two):
        opt.save(path)
    assert added(load(path)) == [7] and not len(load(path).pending)


def test_equal_results_that_each_writer_measured_unasked_are_replicates(path):
    for opt in [load(path), load(path)]:
        add(opt, 7).save(path)
    assert added(load(path)) == [7, 7]


def test_a_search_does_not_run_a_waiting_point_that_a_colleague_has_told(path):
    opt, calls = load(path), []
    first, second = opt.ask(2)
    opt.save(path)

    def fn(x):
        if not calls:
            colleague = load(path)
            colleague.tell(second, *bowl(second))
            colleague.save(path)
        calls.append(x.tolist())
        return bowl(x)

    run(fn, 15, checkpoint=path)
    assert calls[0] == first.tolist() and len(calls) == 2 and second.tolist() not in calls
