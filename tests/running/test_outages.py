"""Functions that stop working, workers that die, and searches that are ended early."""

import os
import subprocess
import sys
import threading
import time
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor, ThreadPoolExecutor
from multiprocessing import get_context

import numpy as np
import pytest
from helpers import QUARTERS, SQUARE, bowl, run

import bopelites as bop
from bopelites.running.outages import OutageDetector

forks = pytest.mark.skipif(os.name != "posix", reason="it forks")


@pytest.fixture
def path(tmp_path):
    return tmp_path / "s.json"


def expiring(calls, after, failure=lambda: {}["licence"]):
    def fn(x):
        calls.append(x)
        return bowl(x) if len(calls) <= after else failure()

    return fn


@pytest.mark.parametrize(("budget", "workers"), [(100, 0), (19, 0), (100, 4)])
def test_an_outage_costs_no_budget_and_its_points_run_again(path, budget, workers):
    calls, pool = [], ThreadPoolExecutor(workers) if workers else None
    with pytest.warns(UserWarning, match="KeyError: 'licence'.*after 15 evaluations"):
        opt = run(expiring(calls, 15), budget, checkpoint=path, executor=pool)
    assert len(calls) <= 15 + 8 + workers and opt.history["status"].tolist() == ["ok"] * 15
    mended = run(bowl, 30, checkpoint=path)
    assert mended.history["status"].tolist() == ["ok"] * 30 and not len(mended.pending)
    np.testing.assert_array_equal(
        mended.points(mended.history[15:])[: len(opt.pending)], opt.pending
    )


def test_an_outage_that_shows_as_none_is_one_too():
    with pytest.warns(UserWarning, match="fails even at points where it worked"):
        assert len(run(expiring([], 12, lambda: None), 100).history) == 12


@forks
def test_a_function_that_cannot_be_sent_to_its_workers_teaches_nothing(path):
    run(bowl, 12, checkpoint=path)
    with ProcessPoolExecutor(2) as pool, pytest.warns(UserWarning, match="pickle|local object"):
        assert len(run(lambda x: bowl(x), 13, checkpoint=path, executor=pool).history) == 12


def test_a_function_that_never_worked_gets_its_points_again(path):
    with pytest.raises(RuntimeError, match="licence"):
        run(expiring([], 0), 20, checkpoint=path)
    waiting = bop.BOPElites.load(path).sheet()["trial_id"]
    resumed, fresh = run(bowl, 20, checkpoint=path).history, run(bowl, 20).history
    assert resumed.drop(columns="trial_id").equals(fresh.drop(columns="trial_id"))
    assert resumed["trial_id"][:10].tolist() == waiting.tolist()


@pytest.mark.parametrize("algorithm", [bop.BOPElites, bop.RandomSearch])
def test_a_large_region_that_fails_is_no_outage(algorithm, capsys):
    calls = []

    def fn(x):
        calls.append(x)
        return bowl(x) if x[1] < 0.15 else 1 / 0

    options = {"budget": 60, "seed": 0, "n_initial": 30, "algorithm": algorithm}
    history = bop.optimize(fn, SQUARE, QUARTERS, **options).history
    failed = history["status"] == "failed"
    assert len(history) == 60 < len(calls) <= 70 and failed.equals(history["x1"] >= 0.15)
    assert f"failed={failed.sum()}" in capsys.readouterr().err


def deadly(x):
    time.sleep(0.05)
    if x[0] > 0.9:
        os._exit(1)
    return bowl(x)


@forks
def test_a_point_that_kills_its_worker_is_named_and_then_fails_alone(path):
    points = bop.BOPElites(SQUARE, QUARTERS, seed=0).ask(8)
    (killer,), messages = points[points[:, 0] > 0.9], []
    for _ in range(3):
        with ProcessPoolExecutor(3, mp_context=get_context("fork")) as pool:
            try:
                opt = run(deadly, 8, checkpoint=path, executor=pool)
            except BrokenExecutor as error:
                messages.append(str(error))
    assert len(messages) == 2 and all(str(killer) in message for message in messages)
    failed = opt.history[opt.history["status"] != "ok"]
    np.testing.assert_array_equal(opt.points(failed), [killer])
    assert len(opt.history) == 8 and "worker died" in failed["reason"].item()


@pytest.mark.parametrize("raises", [True, False])
@pytest.mark.parametrize("delay", [0, 0.1])
def test_ctrl_c_leaves_points_pending_whose_subprocesses_it_stopped(path, ctrl_c, delay, raises):
    children, together = [], threading.Barrier(3, timeout=60)

    def fn(x):
        if len(children) == 3:  # a check of a good point, which has nobody to wait for
            return time.sleep(0.3)
        with subprocess.Popen([sys.executable, "-S", "-c", "input()"], stdin=subprocess.PIPE) as p:
            children.append(p)
            if together.wait() == 0:
                threading.Timer(delay, ctrl_c).start()
                for child in children:
                    child.kill()
            p.wait()
        if raises:
            raise subprocess.CalledProcessError(p.returncode, "solver")

    def slow(opt):
        for _ in range(1000 * (len(opt.history) == 7)):  # the search must not end before Ctrl-C
            time.sleep(0.01)

    run(bowl, 4, checkpoint=path)
    with ThreadPoolExecutor(3) as pool, pytest.warns(UserWarning, match="interrupted after 4"):
        run(fn, 7, checkpoint=path, executor=pool, callback=slow)
    saved = bop.BOPElites.load(path)
    assert (len(saved.history), len(saved.pending)) == (4, 3)


def test_a_callback_sees_each_result_and_can_end_the_search():
    seen = []
    opt = run(bowl, 50, callback=lambda opt: seen.append(len(opt.history)) or len(seen) == 12)
    assert seen == list(range(1, 13)) and len(opt.history) == 12 and not len(opt.pending)


def test_what_is_running_at_the_timeout_is_kept_and_nothing_more_starts():
    with ThreadPoolExecutor(2) as pool:
        opt = run(lambda x: time.sleep(1.1) or bowl(x), 50, executor=pool, workers=5, timeout=1)
    assert len(opt.history) == 2 and not len(opt.pending)
    assert run(bowl, 5, timeout=0).history.empty


def test_a_point_that_was_chosen_too_late_is_not_started():
    slow = {"feature": lambda x: time.sleep(0.002) or x[0]}
    opt = run(bowl, 50, n_initial=2, known_features=slow, timeout=0.3)
    assert len(opt.history) <= 2 and not len(opt.pending)


def test_info_from_fn_is_kept_and_a_bad_one_does_not_cost_the_result():
    assert run(lambda x: (*bowl(x), {"at": x[0]}), 3).history.eval("at == x0").all()
    with pytest.warns(UserWarning, match="kept without its info"):
        assert run(lambda x: (*bowl(x), {"at": object()}), 1).history["status"].item() == "ok"


def test_an_outage_that_ends_during_the_check_leaves_no_failure():
    calls = []

    def fn(x):
        calls.append(x)
        return {}["licence"] if 16 <= len(calls) <= 22 else bowl(x)

    assert run(fn, 25).history["status"].tolist() == ["ok"] * 25


def test_an_outage_is_not_saved_when_the_time_or_the_callback_ends_the_search():
    def slow():
        time.sleep(2.1 * (len(calls) == 9))
        raise KeyError("licence")

    for options in ({"timeout": 2}, {"callback": lambda opt: len(opt.history) == 8}):
        calls = []
        fn = expiring(calls, 5, slow) if "timeout" in options else expiring(calls, 5)
        with pytest.warns(UserWarning, match="licence"):
            assert len(run(fn, 50, **options).history) == 5


def test_a_forgotten_return_costs_nothing_at_the_start_or_on_resuming(path):
    with pytest.raises(RuntimeError, match="initial evaluations failed"):
        run(lambda x: None, 12, checkpoint=path)
    run(bowl, 12, checkpoint=path)
    with pytest.warns(UserWarning, match="after 12"):
        assert set(run(lambda x: None, 14, checkpoint=path).history["status"]) == {"ok"}


def test_a_function_that_refuses_repeats_is_not_taken_for_an_outage():
    seen = set()

    def fn(x):
        if tuple(x) in seen:
            raise FileExistsError("its folder exists")
        seen.add(tuple(x))
        return bowl(x) if x[1] < 0.15 else 1 / 0

    assert len(run(fn, 60, algorithm=bop.RandomSearch, n_initial=30).history) == 60


def test_a_tightened_predicate_binds_old_points_too(path):
    def space(limit):
        return bop.Box([(0, 1)] * 2, constraints=[lambda x: x[0] < limit])

    opt = run(bowl, 6, space(1))
    opt.ask(4)
    opt.save(path)
    opt = run(bowl, 12, space(0.2), checkpoint=path)
    assert opt.history["x0"][6:].max() < 0.2 and opt.elites["x0"].max() < 0.2


def test_nothing_starts_beside_a_point_that_has_lost_a_worker(path):
    opt, lock, active, company = run(bowl, 4), threading.Lock(), [], []
    suspect = opt.ask(3)[0]
    opt.record.count_crash(opt.record.pending[0])
    opt.save(path)

    def fn(x):
        with lock:
            active.append(x.tolist())
            if suspect.tolist() in active:
                company.append(len(active) - 1)
        time.sleep(0.2)
        active.remove(x.tolist())
        return bowl(x)

    with ThreadPoolExecutor(3) as pool:
        run(fn, 7, checkpoint=path, executor=pool)
    assert company == [0]


def test_the_two_checks_of_an_outage_use_different_good_points():
    calls = []
    with pytest.warns(UserWarning, match="licence"):
        run(expiring(calls, 5), 50)
    np.testing.assert_array_equal(calls[-2:], [calls[4], calls[3]])


def test_a_point_gets_only_one_more_try_after_a_short_outage():
    detector, told = OutageDetector(), run(bowl, 1).record.evaluations[0]
    retries = []
    for _ in range(2):
        detector.note_failure(told, None)
        detector.note_failed_check(None)
        retries.append(len(detector.note_success(started=time.monotonic())))
    assert retries == [1, 0]
