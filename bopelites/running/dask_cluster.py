"""Watching a Dask cluster, which runs a deadly evaluation again on each worker that it has."""

import time
import warnings
from contextlib import suppress
from typing import Any

PATIENCE = 45.0  # seconds to wait for a worker, after one evaluation has killed several


class DaskCluster:
    """The workers behind a Dask client."""

    def __init__(self, client: Any) -> None:
        self._client = client
        self._empty_since: float | None = None
        self._lost_an_evaluation = False

    def threads(self) -> int:
        """How many evaluations can run at once."""
        count = sum(self._client.nthreads().values())
        if count:
            self._empty_since = None
        return count

    def gave_up(self, error: BaseException | None) -> bool:
        """Whether Dask gave up on an evaluation because workers kept dying, perhaps of another."""
        killed = type(error).__name__ == "KilledWorker"
        self._lost_an_evaluation |= killed
        return killed

    def abandoned(self) -> bool:
        """Whether evaluations have killed every worker for good. Call it while waiting.

        A cluster that is empty for any other reason may be in a job queue, and is waited for.
        """
        self._restart_local_workers()
        if self.threads():
            return False
        if self._empty_since is None:
            self._empty_since = time.monotonic()
            warnings.warn("the Dask cluster has no workers: waiting for one to join", stacklevel=4)
        return time.monotonic() - self._empty_since > PATIENCE and self._has_met_a_killer()

    def _restart_local_workers(self) -> None:
        """A worker that dies just as it starts is not restarted, and its cluster forgets it."""
        cluster = self._client.cluster
        is_local = type(cluster).__name__ == "LocalCluster"
        if is_local and cluster.plan - cluster.requested and self._has_met_a_killer():
            cluster.scale(len(cluster.plan))

    def _has_met_a_killer(self) -> bool:
        def most_deaths(dask_scheduler: Any) -> int:
            return max((task.suspicious for task in dask_scheduler.tasks.values()), default=0)

        with suppress(Exception):  # a scheduler may refuse to run a client's code
            return self._lost_an_evaluation or self._client.run_on_scheduler(most_deaths) > 1
        return False
