"""Replacing a file whole or not at all, and keeping a copy of it first."""

import glob
import os
import shutil
import stat
import time
import uuid
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

PAUSES = (0.01, 0.03, 0.1, 0.3, 1.0)  # Windows cannot replace a file while a scanner has it open
ANY_WRITE_BIT = stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH


def hidden_beside(path: Path, ending: str) -> Path:
    """The name of a hidden file that belongs to `path`, such as its lock."""
    return path.parent / f".{path.name[:100]}.{ending}"


def require_writable(path: Path) -> None:
    """Refuse a read-only file. A rename would replace it, since that asks only the folder."""
    if path.is_dir():
        raise IsADirectoryError(f"cannot save to {path}: it is a folder")
    if path.exists() and not (os.access(path, os.W_OK) and path.stat().st_mode & ANY_WRITE_BIT):
        raise PermissionError(f"cannot save to {path}: it is read-only. Save under another name.")


def replace(path: Path, content: bytes) -> None:
    """Give a file new content. The caller holds its lock."""
    with _drafting(path, like=path) as draft:
        draft.write(content)


def back_up(path: Path) -> Path:
    """Copy a file to a name that no file has had, and return it. The caller holds its lock."""
    unique = f"{time.strftime('%Y%m%d-%H%M%S')}-{uuid.uuid4().hex[:8]}"
    backup = path.with_name(f"{path.stem[:100]}.backup-{unique}{path.suffix[:20]}")
    with open(path, "rb") as original, _drafting(backup, like=path) as draft:
        shutil.copyfileobj(original, draft)
    return backup


@contextmanager
def _drafting(target: Path, like: Path) -> Iterator[BinaryIO]:
    """A file to write, which then takes the name `target`. It has the permissions of `like`."""
    # Writers take turns, so any other draft is that of a process that died.
    pattern = glob.escape(str(hidden_beside(like, ""))) + "[0-9a-f]" * 8 + ".tmp"
    for abandoned in glob.glob(pattern):
        with suppress(OSError):
            os.unlink(abandoned)
    draft = hidden_beside(like, f"{uuid.uuid4().hex[:8]}.tmp")
    try:
        with open(draft, "xb") as file:
            if like.is_file():
                _copy_permissions(like, draft)
            yield file
            file.flush()
            os.fsync(file.fileno())
        _rename(draft, target)
    finally:
        draft.unlink(missing_ok=True)


def _copy_permissions(original: Path, draft: Path) -> None:
    """Copy the group, the mode and any access list. Only an administrator can keep the owner."""
    wanted = original.stat()
    if hasattr(os, "chown"):
        with suppress(OSError):
            os.chown(draft, -1, wanted.st_gid)
            os.chown(draft, wanted.st_uid, -1)
    shutil.copystat(original, draft)

    group_rights = (wanted.st_mode >> 3) & 0o7
    public_rights = wanted.st_mode & 0o7
    if draft.stat().st_gid != wanted.st_gid and group_rights != public_rights:
        warnings.warn(
            f"{original} cannot keep its group {wanted.st_gid}, which you are not in. "
            "The members of that group may lose their access.",
            stacklevel=2,
        )


def _rename(draft: Path, target: Path) -> None:
    for pause in PAUSES:
        with suppress(PermissionError):
            return os.replace(draft, target)
        time.sleep(pause)
    os.replace(draft, target)
