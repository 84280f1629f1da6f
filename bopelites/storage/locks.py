"""Locks that make the writers of one file take turns."""

import errno
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import BaseFileLock, FileLock, SoftFileLock, Timeout

from .safe_files import hidden_beside, require_writable_folder

# The errors with which a disk says that it has no locks.
LOCKS_UNSUPPORTED = {errno.ENOSYS, errno.ENOLCK, errno.EOPNOTSUPP, errno.ENOTSUP}
# Everyone may read and write a lock file, because colleagues must be able to take the lock.
LOCK_FILE_MODE = 0o666


@contextmanager
def locked(path: Path, purpose: str, patience: float, busy: str) -> Iterator[None]:
    """Hold a lock beside a file, or after `patience` seconds raise an error that says `busy`.

    The operating system frees the lock if the process dies. Some network disks offer no such lock.
    There the existence of a file stands in for it, and a process that dies can leave it behind.

    The empty file that the operating system locks is never removed. If it were, one writer could
    lock the old file while another locked a new one of the same name.
    """
    require_writable_folder(path)
    lock_file = hidden_beside(path, purpose)
    # The mode is set here, because filelock would fail on a disk that refuses to set it.
    with suppress(OSError):
        lock_file.touch(exist_ok=False)
        lock_file.chmod(LOCK_FILE_MODE)
    lock: BaseFileLock = FileLock(lock_file, fallback_to_soft=False)
    try:
        _acquire(lock, patience, busy)
    except OSError as error:
        if error.errno not in LOCKS_UNSUPPORTED:
            raise
        marker = hidden_beside(path, f"{purpose}.held")
        lock = SoftFileLock(marker)
        advice = f"If nothing else is using it, a process has left its lock behind: delete {marker}"
        _acquire(lock, patience, f"{busy} {advice}")
    try:
        yield
    finally:
        lock.release()


def _acquire(lock: BaseFileLock, patience: float, busy: str) -> None:
    """Take the lock. Failing to do so is a timeout only if the caller was prepared to wait."""
    try:
        lock.acquire(timeout=patience)
    except Timeout:
        if patience:
            raise TimeoutError(busy) from None
        raise RuntimeError(busy) from None
