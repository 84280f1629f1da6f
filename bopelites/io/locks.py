"""Locks that make the writers of one file take turns."""

import errno
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import BaseFileLock, FileLock, SoftFileLock, Timeout

from .safe_files import hidden_beside

NO_FLOCK = {errno.ENOSYS, errno.ENOLCK, errno.EOPNOTSUPP, errno.ENOTSUP}
FOR_EVERYONE = 0o666  # colleagues must be able to take the lock


@contextmanager
def locked(path: Path, purpose: str, patience: float, busy: str) -> Iterator[None]:
    """Hold a lock beside a file, or after `patience` seconds raise an error that says `busy`.

    The operating system frees the lock if the process dies. Some network disks offer no such lock.
    There the existence of a file stands in for it, and a process that dies can leave it behind.
    """
    if not path.parent.is_dir():
        raise FileNotFoundError(f"cannot save to {path}: there is no folder {path.parent}")
    file = hidden_beside(path, purpose)
    lock: BaseFileLock = FileLock(file, mode=FOR_EVERYONE, fallback_to_soft=False)
    try:
        _acquire(lock, patience, busy)
    except OSError as error:
        if error.errno not in NO_FLOCK:
            raise
        marker = hidden_beside(path, f"{purpose}.held")
        lock = SoftFileLock(marker, mode=FOR_EVERYONE)
        advice = f"If nothing else is using it, a process has left its lock behind: delete {marker}"
        _acquire(lock, patience, f"{busy} {advice}")
    try:
        yield
    finally:
        with suppress(OSError):  # Windows refuses, and there filelock removes it
            file.unlink()
        lock.release()


def _acquire(lock: BaseFileLock, patience: float, busy: str) -> None:
    try:
        lock.acquire(timeout=patience)
    except Timeout:
        if patience:
            raise TimeoutError(busy) from None
        raise RuntimeError(busy) from None
