"""JSON files that are written whole or not at all, and read with care."""

import hashlib
import json
from os import PathLike
from pathlib import Path
from typing import Any

from . import safe_files

MOST_BYTES = 100 * 2**20


def stamp(path: str | PathLike[str]) -> bytes | None:
    """A checksum of the file, if there is one."""
    try:
        with open(path, "rb") as file:
            return hashlib.sha256(file.read(MOST_BYTES)).digest()
    except FileNotFoundError:
        return None


def write_json(document: dict[str, Any], path: Path) -> bytes:
    """Write a line for each entry and each item of a list, and return the file's stamp."""

    def line(value: Any) -> str:
        return json.dumps(value, allow_nan=False)

    def block(value: Any) -> str:
        if isinstance(value, list) and value:
            return "[\n" + ",\n".join(f"    {line(item)}" for item in value) + "\n  ]"
        return line(value)

    text = "{\n" + ",\n".join(f"  {line(k)}: {block(v)}" for k, v in document.items()) + "\n}\n"
    if len(text) > MOST_BYTES:
        raise ValueError(f"the study needs {len(text):,} bytes, past the limit of {MOST_BYTES:,}")
    content = text.encode()
    safe_files.replace(path, content)
    return hashlib.sha256(content).digest()


def read_json(path: str | PathLike[str]) -> tuple[Any, bytes]:
    """Read UTF-8, -16 or -32, with or without a byte-order mark, and give the stamp too."""
    if (size := Path(path).stat().st_size) > MOST_BYTES:
        raise ValueError(f"{path} is too large for a study: {size:,} bytes, over {MOST_BYTES:,}")
    with open(path, "rb") as file:
        content = file.read(MOST_BYTES)
    try:
        return json.loads(content), hashlib.sha256(content).digest()
    except RecursionError:
        raise ValueError(f"{path} is nested too deeply to be a study") from None
    except ValueError as error:
        raise ValueError(f"{path} is cut short, or is not JSON: {error}") from None
