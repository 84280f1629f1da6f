"""Two things that a step needs from the process around it."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

from threadpoolctl import ThreadpoolController

_controller = cache(ThreadpoolController)
_lock = threading.Lock()
_holders: list[Any] = []  # an entry for each open block; the first can restore the setting


@contextmanager
def one_thread() -> Iterator[None]:
    """Run BLAS on one thread, and restore its setting when the last such block ends.

    NumPy and SciPy each bring a thread pool, and on matrices of this size the two mostly wait
    for each other. One thread also keeps a run's rounding the same on any number of cores.
    """
    with _lock:
        is_first = not _holders
        _holders.append(_controller().limit(limits=1, user_api="blas") if is_first else None)
    try:
        yield
    finally:
        with _lock:
            limit = _holders.pop()
            if limit is not None:
                limit.restore_original_limits()


@contextmanager
def uninterrupted() -> Iterator[None]:
    """Hold back Ctrl-C until the block ends, so that a change is never half made."""
    handler = signal.getsignal(signal.SIGINT)
    if threading.current_thread() is not threading.main_thread() or not callable(handler):
        yield
        return
    held: list[Any] = []
    signal.signal(signal.SIGINT, lambda *arguments: held.append(arguments))
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)
        if held:
            handler(*held[0])
