"""Functions and results that have trouble crossing to a worker or back."""

import asyncio
import os
import subprocess
import sys
import threading
from concurrent import futures
from contextlib import nullcontext
from functools import partial
from multiprocessing import get_context
from pathlib import Path

import numpy as np
import pytest
from helpers import QUARTERS, SQUARE, Tensor, bowl, run
from joblib.externals import loky

import bopelites as bop

pytestmark = pytest.mark.skipif(os.name != "posix", reason="it forks")
EXECUTORS = {
    "none": nullcontext,
    "threads": partial(futures.ThreadPoolExecutor, 2),
    "processes": lambda: futures.ProcessPoolExecutor(2, mp_context=get_context("fork")),
}

NOTEBOOK = """
import sys
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
from multiprocessing import get_context
from helpers import *
def fn(x):
    return bowl(x)
for attempt in range(int(sys.argv[2])):
    with ProcessPoolExecutor(2, mp_context=get_context("spawn")) as pool:
        try:
            run(fn, 14, executor=pool, checkpoint=sys.argv[1])
        except BrokenExecutor as error:
            print(error)
"""


@pytest.mark.parametrize(("earlier", "attempts"), [(0, 5), (3, 2)])
def test_a_function_that_workers_cannot_import_blames_no_point(earlier, attempts, tmp_path):
    path = tmp_path / "s.json"
    if earlier:
        run(bowl, earlier, checkpoint=path)
    command = [sys.executable, "-c", NOTEBOOK, path, str(attempts)]
    printed = subprocess.run(command, cwd=Path(__file__).parents[1], capture_output=True, text=True)
    assert printed.stdout.count("Move it to a module, or use loky") == attempts
    assert len(bop.BOPElites.load(path).history) == earlier
    assert run(bowl, 14, checkpoint=path).history["status"].tolist() == ["ok"] * 14


def test_loky_runs_a_function_that_has_no_module():
    with loky.ProcessPoolExecutor(1) as pool:
        opt = run(lambda x: (x[1], x[0]), 3, executor=pool)
    assert opt.history["objective"].equals(opt.history["x1"])


def test_the_advice_is_given_for_a_lambda_too():
    with EXECUTORS["processes"]() as pool, pytest.raises(RuntimeError, match="use loky"):
        run(lambda x: bowl(x), 3, executor=pool)


def dies_at(point, x):
    return os._exit(1) if np.array_equal(x, point) else bowl(x)


def test_a_deadly_first_point_is_blamed_once_another_has_succeeded(tmp_path):
    first, path = bop.BOPElites(SQUARE, QUARTERS, seed=0).ask(), tmp_path / "s.json"
    seen = []
    for _ in range(3):
        with EXECUTORS["processes"]() as pool, pytest.raises(futures.BrokenExecutor):
            run(partial(dies_at, first), 5, executor=pool, workers=1, checkpoint=path)
        seen.append(bop.BOPElites.load(path).history["status"].tolist())
    assert seen == [[], [], ["ok", "failed"]]


class SolverError(Exception):
    def __init__(self, code, where):
        super().__init__(f"code {code} in {where}")


class LockedError(Exception):
    def __init__(self):
        self.lock = threading.Lock()


ERRORS = {
    "SolverError: code 3 in mesh": partial(SolverError, 3, "mesh"),
    "LockedError: ": LockedError,
    "CancelledError: by me": partial(futures.CancelledError, "by me"),
    "CancelledError: async": partial(asyncio.CancelledError, "async"),
    "BrokenExecutor: my own pool": partial(futures.BrokenExecutor, "my own pool"),
}


def raises_high_up(error, x):
    if x[1] > 0.7:
        raise error()
    return bowl(x)


@pytest.mark.parametrize("reason", ERRORS)
@pytest.mark.parametrize("executor", EXECUTORS)
def test_whatever_the_function_raises_is_a_failure_of_its_point(executor, reason):
    with EXECUTORS[executor]() as pool:
        history = run(partial(raises_high_up, ERRORS[reason]), 8, executor=pool).history
    assert len(history) == 8 and set(history["reason"][history["x1"] > 0.7]) == {reason}


def test_the_workers_traceback_comes_with_the_error():
    def always(pool):
        run(partial(raises_high_up, KeyError), 3, bop.Box([(0, 1), (0.8, 1)]), executor=pool)

    with EXECUTORS["processes"]() as pool, pytest.raises(RuntimeError) as caught:
        always(pool)
    assert "raises_high_up" in caught.value.__cause__.__notes__[0]


def awkward_notes(x):
    return *bowl(x), {"error": SolverError(3, "mesh")}


def test_a_note_that_cannot_be_pickled_does_not_cost_the_result():
    with EXECUTORS["processes"]() as pool:
        history = run(awkward_notes, 1, executor=pool).history
    assert history["status"][0] == "ok" and "mesh" in history["error"][0]


def training(x):
    return Tensor(0.7), {"feature": Tensor(x[0])}, {"epochs": Tensor(3), "curve": Tensor([1, 2])}


@pytest.mark.parametrize("executor", EXECUTORS)
def test_tensors_that_require_a_gradient_are_read_as_numbers(executor):
    with EXECUTORS[executor]() as pool:
        history = run(training, 2, executor=pool).history
    assert history[["objective", "epochs", "curve"]].values.tolist() == [[0.7, 3, [1, 2]]] * 2
    known = {"feature": lambda x: Tensor(x[0])}
    assert run(lambda x: Tensor(0.7), 1, known_features=known).history["objective"][0] == 0.7
