"""A real Dask cluster on loopback, which loses a worker on the way."""

import os
import threading
import time
from concurrent.futures import BrokenExecutor, Executor
from contextlib import contextmanager
from types import SimpleNamespace

import joblib
import numpy as np
import pytest
from distributed import Client, LocalCluster, get_worker
from distributed.utils import sync
from helpers import bowl, run

import bopelites as bop
from bopelites.running import dask_cluster

restarts = pytest.mark.filterwarnings("ignore:the Dask cluster has no workers")


@contextmanager
def cluster_of(workers, threads):
    cluster = LocalCluster(
        n_workers=workers,
        threads_per_worker=threads,
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
    )
    with cluster, Client(cluster) as client:
        yield client


@pytest.fixture
def client():
    with cluster_of(2, 1) as client:
        yield client


@pytest.fixture
def die_once(tmp_path):
    marker = tmp_path / "died"

    def die():
        try:
            marker.touch(exist_ok=False)
        except FileExistsError:
            return
        os._exit(1)

    yield die
    assert marker.exists()


def test_optimize_loses_no_evaluation_with_a_worker(client, die_once, tmp_path):
    def fn(x):
        if x[0] > 0.75:
            die_once()
        return os.getpid(), x[0]

    opt = run(fn, 24, executor=client.get_executor(pure=False), checkpoint=tmp_path / "s.json")
    assert opt.history["status"].tolist() == ["ok"] * 24 and len(opt.pending) == 0
    assert os.getpid() not in set(opt.history["objective"])


def test_the_experiment_gives_the_same_result_on_dask(client, die_once):
    class Fragile(bop.PaperGP):
        def fit(self, X, y):
            if len(y) == 7:
                die_once()
            return super().fit(X, y)

    with joblib.parallel_config(backend="dask"):
        result = bop.run_experiment(6, 4, surrogate=Fragile(), progress=False)
    expected = bop.run_experiment(6, 4, n_jobs=1, progress=False)
    np.testing.assert_equal(result.total_error, expected.total_error)


def test_dasks_default_executor_really_repeats_a_point(client):
    def fn(x):
        return np.random.default_rng().random(), 0.5

    opt = run(fn, 16, bop.Pool([1, 2, 3]), noisy=True, executor=client.get_executor())
    assert opt.history["objective"].nunique() == 16


def test_an_empty_cluster_is_reported_and_does_not_outlast_the_timeout():
    with cluster_of(0, 1) as client, pytest.warns(UserWarning, match="no workers"):
        opt = run(np.sum, 5, executor=client.get_executor(), timeout=1.5)
    assert opt.history.empty and len(opt.pending) == 1


@restarts
def test_only_the_point_that_kills_a_shared_worker_is_blamed():
    def fn(x):
        return os._exit(1) if x[0] == 1 else time.sleep(0.3) or (1, 1)

    with cluster_of(1, 3) as client:
        opt = run(fn, 3, bop.Pool([1, 2, 3]), executor=client.get_executor(), timeout=400)
    assert opt.history.sort_values("x0")["status"].tolist() == ["failed", "ok", "ok"]


def dies_for_good_twice(folder):
    """Dask does not always restart a worker that dies. This one sees to it that it never does."""

    def fn(x):
        if len(list(folder.iterdir())) == 2:
            return 1, 1
        worker = get_worker()
        (folder / str(os.getpid())).touch()

        async def no_restart():
            await worker.rpc(worker.nanny).close_gracefully()

        sync(worker.loop, no_restart)
        os._exit(1)

    return fn


@restarts
def test_local_workers_that_dask_has_given_up_are_started_again(client, tmp_path):
    opt = run(
        dies_for_good_twice(tmp_path), 2, executor=client.get_executor(), workers=1, timeout=90
    )
    assert opt.history["status"].tolist() == ["ok"] * 2


@restarts
def test_a_cluster_whose_workers_stay_dead_stops_the_search(client, tmp_path, monkeypatch):
    monkeypatch.setattr(dask_cluster, "PATIENCE", 1)
    message = "workers have died.*no point is blamed"
    with (
        Client(client.scheduler.address) as remote,
        pytest.raises(BrokenExecutor, match=message) as caught,
    ):
        run(dies_for_good_twice(tmp_path), 2, executor=remote.get_executor(), workers=1, timeout=60)
    assert caught.value.optimizer.history.empty and len(caught.value.optimizer.pending) == 1


def test_a_function_that_kills_every_worker_stops_the_search():
    class KilledWorker(Exception):
        pass

    class Cluster(Executor):
        _client = SimpleNamespace(nthreads=lambda: {"worker": 2})

        def submit(self, fn, x, pure):
            raise KilledWorker

    with pytest.raises(BrokenExecutor, match="every point") as caught:
        run(bowl, 50, executor=Cluster())
    assert caught.value.optimizer.history.empty and len(caught.value.optimizer.pending) == 3


def test_a_function_that_dask_cannot_send_is_an_outage(client, tmp_path):
    run(bowl, 5, checkpoint=tmp_path / "s.json")
    lock, options = threading.Lock(), {"checkpoint": tmp_path / "s.json"}
    with pytest.warns(UserWarning, match="serialize.*after 5"):
        run(lambda x: lock and bowl(x), 20, executor=client.get_executor(), **options)
