"""JSON files that are written whole or not at all, and read with care.

A file's stamp is a checksum of its bytes. It shows whether someone else has changed the file.
"""

import hashlib
import json
from os import PathLike
from pathlib import Path
from typing import Any, TypeAlias

from . import safe_files

JsonObject: TypeAlias = dict[str, Any]

# A file is read into memory whole, so a larger one is neither read nor written.
MOST_BYTES = 100 * 2**20


def non_empty(**entries: object) -> JsonObject:
    """The entries that hold something. Optional entries are left out of a file when empty."""
    return {key: value for key, value in entries.items() if value}


def stamp(path: str | PathLike[str]) -> bytes | None:
    """The file's stamp, or None if there is no such file."""
    try:
        with open(path, "rb") as file:
            return _checksum(file.read(MOST_BYTES))
    except FileNotFoundError:
        return None


def write_json(document: JsonObject, path: Path) -> bytes:
    """Write a line for each entry and each item of a list, and return the file's stamp."""
    entries = [f"  {_one_line(key)}: {_laid_out(value)}" for key, value in document.items()]
    text = "{\n" + ",\n".join(entries) + "\n}\n"
    if len(text) > MOST_BYTES:
        raise ValueError(f"the study needs {len(text):,} bytes, past the limit of {MOST_BYTES:,}")
    content = text.encode()
    safe_files.replace(path, content)
    return _checksum(content)


def read_json(path: str | PathLike[str]) -> tuple[Any, bytes]:
    """A file's contents and its stamp. It may be UTF-8, -16 or -32, and have a byte-order mark."""
    size = Path(path).stat().st_size
    if size > MOST_BYTES:
        raise ValueError(f"{path} is too large for a study: {size:,} bytes, over {MOST_BYTES:,}")
    with open(path, "rb") as file:
        content = file.read(MOST_BYTES)
    try:
        document = json.loads(content)
    except RecursionError:
        raise ValueError(f"{path} is nested too deeply to be a study") from None
    except ValueError as error:
        raise ValueError(f"{path} is cut short, or is not JSON: {error}") from None
    return document, _checksum(content)


def _laid_out(value: object) -> str:
    """A value as JSON, with a line for each item if it is a list."""
    if not isinstance(value, list) or not value:
        return _one_line(value)
    items = [f"    {_one_line(item)}" for item in value]
    return "[\n" + ",\n".join(items) + "\n  ]"


def _one_line(value: object) -> str:
    return json.dumps(value, allow_nan=False)


def _checksum(content: bytes) -> bytes:
    return hashlib.sha256(content).digest()
