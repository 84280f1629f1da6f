"""Locks that make the writers of one file take turns."""

import errno
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import BaseFileLock, FileLock, SoftFileLock, Timeout

from .safe_files import hidden_beside

# The errors with which a disk says that it has no locks.
LOCKS_UNSUPPORTED = {errno.ENOSYS, errno.ENOLCK, errno.EOPNOTSUPP, errno.ENOTSUP}
# Everyone may read and write a lock file, because colleagues must be able to take the lock.
LOCK_FILE_MODE = 0o666


@contextmanager
def locked(path: Path, purpose: str, patience: float, busy: str) -> Iterator[None]:
    """Hold a lock beside a file, or after `patience` seconds raise an error that says `busy`.

    The operating system frees the lock if the process dies. Some network disks offer no such lock.
    There the existence of a file stands in for it, and a process that dies can leave it behind.
    """
    if not path.parent.is_dir():
        raise FileNotFoundError(f"cannot save to {path}: there is no folder {path.parent}")
    lock_file = hidden_beside(path, purpose)
    lock: BaseFileLock = FileLock(lock_file, mode=LOCK_FILE_MODE, fallback_to_soft=False)
    try:
        _acquire(lock, patience, busy)
    except OSError as error:
        if error.errno not in LOCKS_UNSUPPORTED:
            raise
        marker = hidden_beside(path, f"{purpose}.held")
        lock = SoftFileLock(marker, mode=LOCK_FILE_MODE)
        advice = f"If nothing else is using it, a process has left its lock behind: delete {marker}"
        _acquire(lock, patience, f"{busy} {advice}")
    try:
        yield
    finally:
        # Windows refuses to remove an open file. There filelock removes it on release.
        with suppress(OSError):
            lock_file.unlink()
        lock.release()


def _acquire(lock: BaseFileLock, patience: float, busy: str) -> None:
    """Take the lock. Failing to do so is a timeout only if the caller was prepared to wait."""
    try:
        lock.acquire(timeout=patience)
    except Timeout:
        if patience:
            raise TimeoutError(busy) from None
        raise RuntimeError(busy) from None
