"""Doing a job that is asked for often, without spending much time on it."""

import threading
import time
from collections.abc import Callable

SHORTEST_REST_SECONDS = 0.5  # the eye gains little from more updates than this allows
REST_PER_SECOND_OF_WORK = 20  # so that a job of steady length takes about 5% of the time


class Throttle:
    """Runs `job` when asked, unless it is resting. The job then runs when the rest is over.

    So the last request is always followed by a run, though perhaps on another thread.
    """

    def __init__(self, job: Callable[[], None]) -> None:
        self._job = job
        self._lock = threading.Lock()
        self._rests_until = 0.0
        self._is_running = False
        self._is_wanted = False
        self._timer: threading.Timer | None = None

    def request(self) -> None:
        """Run the job now, or see to it that it runs later."""
        with self._lock:
            self._is_wanted = True
            if self._is_running or self._timer is not None:
                return
            if time.monotonic() < self._rests_until:
                self._start_timer()
                return
            self._is_running = True
        self._run()

    def _start_timer(self) -> None:
        self._timer = threading.Timer(self._rests_until - time.monotonic(), self._wake)
        self._timer.daemon = True  # a script need not wait for it before ending
        self._timer.start()

    def _wake(self) -> None:
        with self._lock:
            self._timer = None
            self._is_running = True
        self._run()

    def _run(self) -> None:
        self._is_wanted = False
        # This thread's own time leaves out any waiting, which has cost the search nothing.
        start = time.thread_time()
        try:
            self._job()
        finally:
            work = time.thread_time() - start
            rest = max(SHORTEST_REST_SECONDS, REST_PER_SECOND_OF_WORK * work)
            with self._lock:
                self._rests_until = time.monotonic() + rest
                self._is_running = False
                if self._is_wanted:
                    self._start_timer()
